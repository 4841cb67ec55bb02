/* A schema of lists, position by position. Past some position it repeats. */
#ifndef FOCAL_SCHEMAS_LIST_POSITIONS_H
#define FOCAL_SCHEMAS_LIST_POSITIONS_H

#include "schemas/solver/cases.h"

enum { MOST_POSITIONS = 64 };

typedef struct Positions {
    size_t count;
    size_t repeats_from; /* the position that follows the last; `count` if none does */
    const Schema *tails[MOST_POSITIONS]; /* the lists from each position on */
    const Schema *heads[MOST_POSITIONS];
    bool may_end[MOST_POSITIONS];
} Positions;

/* NULL where the solver gives up. */
Positions *positions_of(Solver *solver, const Schema *lists);

/* The lists of the same lengths with any of `heads[i]` at position i. */
const Schema *positions_schema(Solver *solver, const Positions *self);

/* What may stand at any position. */
const Schema *positions_elements(Solver *solver, const Positions *self);

#endif
