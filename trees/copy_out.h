/* Keeping one tree out of an arena that is about to be freed. */
#ifndef FOCAL_TREES_COPY_OUT_H
#define FOCAL_TREES_COPY_OUT_H

#include "trees/tree.h"

/* The same tree, origins and all, with whatever lay in `old_arena` copied into the context. All
 * else keeps its address, and what was shared stays shared. */
const Tree *tree_copy_out(Context *cx, const Arena *old_arena, const Tree *tree);

/* A copy that shares nothing with the tree, not even its texts. */
const Tree *tree_copy(Context *cx, const Tree *tree);

#endif
