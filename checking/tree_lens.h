/* The verdict on an annotated lens. It is refuted only by a trial that has been seen to fail. */
#ifndef FOCAL_CHECKING_TREE_LENS_H
#define FOCAL_CHECKING_TREE_LENS_H

#include "checking/random_trials.h"

typedef enum CheckVerdict {
    CHECK_PROVED,
    CHECK_TESTED,
    CHECK_REFUTED,
    CHECK_UNPROVED
} CheckVerdict;

typedef struct Finding {
    CheckVerdict verdict;
    bool has_recursion;
    const Schema
        *views; /* inferred: exactly the views if it is proved, and otherwise at least those */
    Doubt doubt;
    Trials trials;
} Finding;

/* All that the finding holds lives in the context. */
bool lens_check(Context *cx, const Lens *lens, const Tree *const *samples, size_t sample_count,
                Finding *finding);

/* Says why, in lines that each end with a line end. */
void finding_describe(const Finding *finding, Buffer *out);

#endif
