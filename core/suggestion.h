/* Finding the name that a misspelt one was meant to be. */
#ifndef FOCAL_CORE_SUGGESTION_H
#define FOCAL_CORE_SUGGESTION_H

#include "core/error.h"

/* Set `written`, and zero the rest. */
typedef struct Suggestion {
    Text written, best;
    size_t distance;
} Suggestion;

void suggestion_consider(Suggestion *self, Text candidate);

/* "; did you mean ...?", or "" if no candidate was near. */
Quoted suggestion_text(const Suggestion *self);

#endif
