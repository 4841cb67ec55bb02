/* Sets of labels: finite ones, and their complements. */
#ifndef FOCAL_TREES_NAME_SET_H
#define FOCAL_TREES_NAME_SET_H

#include "trees/tree.h"

typedef struct Names {
    const Tree *listed; /* its labels are the names; NULL on failure */
    bool inverted;      /* every name but those */
} Names;

static inline bool names_contain(Names names, const Tree *label) {
    return tree_has(names.listed, label) != names.inverted;
}

static inline Names names_complement(Names names) {
    return (Names){names.listed, !names.inverted};
}

Names names_union(Context *cx, Names a, Names b);

/* The tree with only the children in the set. MISSING stays MISSING. */
const Tree *tree_restrict(Context *cx, const Tree *tree, Names names);

/* A label of the tree that is not in the set, or NULL. */
const Tree *tree_label_outside(const Tree *tree, Names names);

/* A short label that the tree does not have. `*next` starts at 0, and makes each one different. */
const Tree *unused_label(Context *cx, const Tree *taken, size_t *next);

#endif
