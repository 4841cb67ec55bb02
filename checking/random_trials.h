/* Trying an annotated lens on trees of its schemas.
 *
 * A trial is a get, or a put and then a get. The lens fails it by refusing, by leaving its schemas
 * or by breaking PutGet. GetPut needs no trial: a put of an unchanged view returns its source. */
#ifndef FOCAL_CHECKING_RANDOM_TRIALS_H
#define FOCAL_CHECKING_RANDOM_TRIALS_H

#include "combinators/typing/typing.h"

typedef struct Trial {
    const Tree *source; /* may be MISSING */
    const Tree *view;   /* NULL for a get alone */
} Trial;

typedef struct Trials {
    size_t gets, puts; /* those that passed */
    size_t refusals;   /* those that a partial lens meant */
    bool has_failed;
    Trial failure; /* shrunk */
    Error error;   /* why it fails */
} Trials;

/* The doubt's trees are tried first. `samples` are sources to start from. */
bool trials_run(Context *cx, const Lens *lens, const Doubt *doubt, const Tree *const *samples,
                size_t sample_count, Trials *trials);

#endif
