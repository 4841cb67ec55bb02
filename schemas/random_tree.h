/* Drawing random trees from a schema. */
#ifndef FOCAL_SCHEMAS_RANDOM_TREE_H
#define FOCAL_SCHEMAS_RANDOM_TREE_H

#include "core/random.h"
#include "schemas/membership.h"
#include "schemas/solver/cases.h"

/* Set `solver`, `membership` and the seed, and zero the rest. */
typedef struct TreeGenerator {
    Solver *solver;
    Membership *membership;
    Random random;
    Buffer examples; /* of Edge, with NULL for a root's label: parts to draw where they fit */
    size_t edges_left;
} TreeGenerator;

/* Adds the tree's parts to the examples. */
bool generator_add_examples(TreeGenerator *self, const Tree *tree);

/* A tree of the schema with about `size` edges at most; NULL if there is none to be found. */
const Tree *random_tree(TreeGenerator *self, const Schema *schema, size_t size);

/* The same, made from `model` by changing a part of it. */
const Tree *random_tree_near(TreeGenerator *self, const Schema *schema, const Tree *model);

#endif
