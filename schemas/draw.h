/* Drawing random trees from a schema. */
#ifndef FOCAL_SCHEMAS_DRAW_H
#define FOCAL_SCHEMAS_DRAW_H

#include "core/random.h"
#include "schemas/cases.h"
#include "schemas/member.h"

/* Set `solver`, `membership` and the seed, and zero the rest. */
typedef struct Drawer {
    Solver *solver;
    Membership *membership;
    Random random;
    Buffer examples; /* of Edge, with NULL for a root's label: parts to draw where they fit */
    size_t edges_left;
} Drawer;

/* Adds the tree's parts to the examples. */
bool drawer_learn(Drawer *self, const Tree *tree);

/* A tree of the schema with about `size` edges at most; NULL if there is none to be found. */
const Tree *draw(Drawer *self, const Schema *schema, size_t size);

/* The same, made from `model` by changing a part of it. */
const Tree *draw_near(Drawer *self, const Schema *schema, const Tree *model);

#endif
