/* Numbering the states of a product as they are reached. */
#ifndef FOCAL_STRINGS_REGEX_STATE_PAIRS_H
#define FOCAL_STRINGS_REGEX_STATE_PAIRS_H

#include "core/hash_table.h"
#include "strings/regex/dfa.h"

typedef struct StatePair {
    uint32_t first, second, third;
    uint32_t number;
    const struct StatePair *before; /* the pair from which it was first reached, by `byte` */
    unsigned char byte;
} StatePair;

/* Set `scratch` with context_scratch, and zero the rest. */
typedef struct StatePairs {
    Context scratch;
    Buffer all; /* of StatePair * */
    HashTable known;
} StatePairs;

/* The pair with these three states, which is added if it is new. NULL on failure. */
const StatePair *pairs_reach(StatePairs *self, StatePair pair);

/* NULL past the last, and after a failure. */
static inline const StatePair *pairs_at(const StatePairs *pairs, size_t number) {
    return number < BUFFER_COUNT(&pairs->all, StatePair *) && !pairs->scratch.error->raised
               ? BUFFER_ITEMS(&pairs->all, StatePair *)[number]
               : NULL;
}

void pairs_free(StatePairs *self);

#endif
