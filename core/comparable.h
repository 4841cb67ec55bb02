/* Texts as people mean them: two spellings of one thing have the same comparable form. */
#ifndef FOCAL_CORE_COMPARABLE_H
#define FOCAL_CORE_COMPARABLE_H

#include "core/buffer.h"

typedef enum Comparison {
    COMPARE_TEXT,  /* Unicode's composed form, any line ends, no controls, no space at the ends */
    COMPARE_NAME,  /* also any letter case, compatibility characters and runs of white space */
    COMPARE_WORDS, /* also without punctuation */
    COMPARE_PHONE, /* its digits and letters, and any + or 00 before them */
    COMPARE_URL,   /* as a browser would normalise it, and without a final slash */
    COMPARE_SITE,  /* the host of such a URL */
    COMPARE_TIME,  /* an ISO 8601 time without its colons, or any fraction of a second */
} Comparison;

/* Appends the comparable form of a UTF-8 text. A failure sticks in the buffer. */
void comparable_text(Comparison comparison, Text text, Buffer *out);

static inline void add_lower_case(Text text, Buffer *out) {
    char *lower = buffer_extend(out, text.length);
    for (size_t i = 0; lower && i < text.length; i++)
        lower[i] = to_lower(text.data[i]);
}

/* comparable_url.c */
void comparable_url(Text url, Buffer *out);
void comparable_site(Text url, Buffer *out);

#endif
