/* Alignment: which element of a new sequence is which of an old one?
 *
 * A Pairing starts empty, and each function here pairs some of what is still unpaired, so they are
 * run in turn from the surest to the loosest. Elements are seen only through their keys, which are
 * trees. Everything is deterministic. The context is for scratch memory, which is given back.
 *
 * Which of them run, and in what order, is up to the lens. Each of the three languages has its own
 * short policy, because a paper or a release fixes it and they pair some inputs differently:
 * - combinators/aligned/matcher.c pairs equal elements, and then follows the program's own rules;
 * - strings/chunks.c follows a chunk's species and threshold, as Boomerang does;
 * - biflux/run/align.c pairs equal keys or positions and nothing else, as BiFluX does. */
#ifndef FOCAL_ALIGNMENT_ALIGN_H
#define FOCAL_ALIGNMENT_ALIGN_H

#include "trees/tree.h"

#define UNPAIRED UINT32_MAX

typedef struct Pairing {
    size_t old_count, new_count, pair_count;
    uint32_t *old_of; /* for each new element, its old one or UNPAIRED */
    uint32_t *new_of; /* and the reverse */
} Pairing;

/* A key for each element. One that is NULL or MISSING matches nothing. */
typedef struct Keys {
    const Tree *const *old;
    const Tree *const *fresh;
} Keys;

bool pairing_init(Context *cx, Pairing *pairing, size_t old_count, size_t new_count);

static inline void pair(Pairing *pairing, size_t old, size_t fresh) {
    pairing->old_of[fresh] = (uint32_t)old;
    pairing->new_of[old] = (uint32_t)fresh;
    pairing->pair_count++;
}

static inline void unpair(Pairing *pairing, size_t fresh) {
    pairing->new_of[pairing->old_of[fresh]] = UNPAIRED;
    pairing->old_of[fresh] = UNPAIRED;
    pairing->pair_count--;
}

/* True once one side has nothing left. */
static inline bool pairing_is_done(const Pairing *pairing) {
    return pairing->pair_count == smaller(pairing->old_count, pairing->new_count);
}

static inline bool is_key(const Tree *key) {
    return key && key != MISSING;
}

/* Pairs the elements that have keys in order, whatever the keys are. */
void align_by_position(Pairing *pairing, Keys keys);

/* Pairs equal keys, repeated ones in order. */
bool align_by_key(Context *cx, Pairing *pairing, Keys keys);

/* Pairs equal keys, telling repeated ones apart by their neighbours. Equal sequences pair up by
 * position. */
bool align_identical(Context *cx, Pairing *pairing, Keys keys);

/* Pairs equal keys that stand between the same two anchors. */
bool align_in_place(Context *cx, Pairing *pairing, Keys keys);

/* Pairs only the keys that each side has once. */
bool align_unique(Context *cx, Pairing *pairing, Keys keys);

typedef enum Measure {
    MEASURE_TEXT,     /* the longest common subsequence of the keys' characters */
    MEASURE_CHILDREN, /* the number of equal children or elements, in any order */
} Measure;

typedef struct Similarity {
    Measure measure;
    unsigned percent; /* of the longer key that must be in common */
    bool keeps_order; /* no pair may cross another, as in a diff */
} Similarity;

enum {
    /* The bound on similarity's work: how much of a key it reads, and how many old elements a new
     * one is compared with. Past ALL_PAIRS_UP_TO pairs, it picks a few likely ones. */
    MOST_SYMBOLS = 512,
    ALL_PAIRS_UP_TO = 256 * 256,
};

/* Pairs keys that are alike, so as to have the most in common overall. */
bool align_similar(Context *cx, Pairing *pairing, Keys keys, Similarity similarity);

/* For each new element, whether it is in a longest run of pairs that kept their order. Any other
 * paired element has moved. The array stays in the context. */
const bool *pairing_anchors(Context *cx, const Pairing *pairing);

/* Undoes the pairs that are not anchors. */
bool pairing_uncross(Context *cx, Pairing *pairing);

#endif
