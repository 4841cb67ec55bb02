/* What `put --explain` says about each aligned element. */
#ifndef FOCAL_COMBINATORS_ALIGNED_EXPLAIN_H
#define FOCAL_COMBINATORS_ALIGNED_EXPLAIN_H

#include "combinators/aligned/matcher.h"
#include "core/buffer.h"

/* An element of the edited view, and the old one that it has been found to be. */
typedef struct Match {
    struct Trace *old; /* NULL for a new element */
    const Lens *lens;  /* the one that made that trace */
    uint32_t position; /* in the old list; UNPAIRED if it came from another */
    Species species;
} Match;

typedef struct Explanation {
    Buffer lines;
    size_t edited, moved, created, deleted;
} Explanation;

/* Each does nothing unless an explanation is wanted. */
bool explain_list(Run *run, const Tree *const *views, const Match *matches, size_t count,
                  size_t old_count);
void explain_deleted(Run *run, const Tree *view);

/* Hands the lines and a summary to the context's listener. */
bool explanation_deliver(Context *cx, Explanation *explanation);

#endif
