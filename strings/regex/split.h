/* Cutting a string into one part for each of some languages, or into any number for one.
 *
 * Every reading that is still possible is followed at once, and no two are in the same state. So
 * the time is linear in the text, and most often only one is alive. */
#ifndef FOCAL_STRINGS_REGEX_SPLIT_H
#define FOCAL_STRINGS_REGEX_SPLIT_H

#include "strings/regex/dfa.h"

typedef struct SplitPart {
    const Dfa *dfa;
    bool may_follow[BYTE_VALUES]; /* the bytes with which what comes after it can start */
} SplitPart;

typedef struct Splitter {
    const SplitPart *parts;
    size_t count;
    bool repeats;
} Splitter;

/* `parts` is NULL on failure. */
Splitter splitter_new(Context *cx, const Dfa *const *languages, size_t count, bool repeats);

/* Set `cx` to a scratch context, and zero the rest. */
typedef struct Splitting {
    Context *cx;
    Buffer readings, cuts;
} Splitting;

void splitting_free(Splitting *self);

typedef struct Parts {
    const uint32_t *ends; /* in the scratch context; NULL on failure */
    size_t count;
    const char *data;
} Parts;

/* The text must be one that can be cut so. */
Parts split(Splitting *self, const Splitter *splitter, Text text);

static inline Text part_at(Parts parts, size_t index) {
    size_t start = index ? parts.ends[index - 1] : 0;
    return (Text){parts.data + start, parts.ends[index] - start};
}

/* A shortest string that can be cut in two ways. `text.data` is NULL if there is none. */
typedef struct Ambiguity {
    Text text;
    size_t cuts[2]; /* where the first part on which the two disagree ends */
} Ambiguity;

Ambiguity splitter_ambiguity(Context *cx, const Splitter *self);

#endif
