/* Elements that a matcher has paired by their place alone, though they share nothing. */
#ifndef FOCAL_COMBINATORS_ALIGNED_UNRELATED_H
#define FOCAL_COMBINATORS_ALIGNED_UNRELATED_H

#include "combinators/aligned/explain.h"

/* Whether PutOptions.needs_evidence forbids the pair. */
bool pair_lacks_evidence(const Run *run, Species species, const Tree *old, const Tree *view);

/* Tells the listener if `result`, the put of `view`, has hidden data from an unrelated element. */
void note_if_unrelated(Run *run, Match match, const Tree *view, const Tree *result);

#endif
