/* The three-way merge of an archive with two replicas.
 *
 * It gives three trees. The replicas differ only at conflicts, where each keeps its own and the
 * archive keeps what it had, so that the next merge finds the conflict again. */
#ifndef FOCAL_SYNC_MERGE_MERGE_H
#define FOCAL_SYNC_MERGE_MERGE_H

#include "sync/rules.h"

typedef enum Side { BASE, SIDE_A, SIDE_B, SIDES } Side;

static inline Side other_side(Side side) {
    return side == SIDE_A ? SIDE_B : SIDE_A;
}

typedef struct Triple {
    const Tree *of[SIDES]; /* each may be MISSING */
} Triple;

typedef enum ConflictKind {
    CONFLICT_CHANGES,  /* both changed it, differently */
    CONFLICT_DELETION, /* one deleted it, and the other changed it */
    CONFLICT_MOVES,    /* both moved it, or the moves would put it inside itself */
    CONFLICT_ORDER,
} ConflictKind;

typedef struct Conflict {
    ConflictKind kind;
    Triple trees;
    const char *place;
    const char *text;            /* what each side did, for a person */
    const char *versions[SIDES]; /* each tree in brief */
} Conflict;

typedef struct Judge {
    /* The side that wins, or BASE to leave the conflict. */
    Side (*decide)(void *data, const Conflict *conflict);
    void *data;
} Judge;

/* Replaces the three trees. */
bool tree_merge(Context *cx, const MergeRules *rules, Judge judge, Triple *trees);

#endif
