/* Choosing among possible pairs. Each function fills in an empty pairing. */
#ifndef FOCAL_ALIGNMENT_BEST_PAIRS_H
#define FOCAL_ALIGNMENT_BEST_PAIRS_H

#include "alignment/align.h"

typedef struct Candidate {
    uint32_t old, fresh;
    uint32_t common; /* symbols */
    uint32_t share;  /* of the longer key, in thousandths */
} Candidate;

/* Options come in the order of their new elements. */
typedef struct Candidates {
    Candidate *at;
    size_t count;
} Candidates;

/* The pairs with the most in common overall; past 128 elements a side, the most alike first. */
bool choose_any_order(Context *cx, Candidates candidates, Pairing *pairing);

/* The same among pairs that do not cross. */
bool choose_in_order(Context *cx, Candidates candidates, Pairing *pairing);

#endif
