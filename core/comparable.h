/* Texts as people mean them: two spellings of one thing have the same comparable form. */
#ifndef FOCAL_CORE_COMPARABLE_H
#define FOCAL_CORE_COMPARABLE_H

#include "core/buffer.h"

typedef enum Comparison {
    COMPARE_TEXT,    /* Unicode's composed form, any line ends, and no white space at the ends */
    COMPARE_NAME,    /* also any letter case, compatibility characters and runs of white space */
    COMPARE_WORDS,   /* also without punctuation */
    COMPARE_PHONE,   /* its digits and letters, and any + or 00 before them */
    COMPARE_URL,     /* as a browser would normalise it, and without a final slash */
    COMPARE_SECONDS, /* an ISO 8601 time without its fraction of a second */
} Comparison;

/* Appends the comparable form of a UTF-8 text. A failure sticks in the buffer. */
void comparable_text(Comparison comparison, Text text, Buffer *out);

/* comparable_url.c */
void comparable_url(Text url, Buffer *out);

#endif
