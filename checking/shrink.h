/* Smaller trees, for making a counterexample easy to read. */
#ifndef FOCAL_CHECKING_SHRINK_H
#define FOCAL_CHECKING_SHRINK_H

#include "trees/tree.h"

/* The tree with one part removed or simplified, the largest changes first. MISSING once `number` is
 * past the last of them. */
const Tree *tree_shrunk(Context *cx, const Tree *tree, size_t number);

#endif
