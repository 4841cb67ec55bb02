/* The way from a root to one of its nodes, for messages. */
#ifndef FOCAL_TREES_PATH_H
#define FOCAL_TREES_PATH_H

#include "core/buffer.h"
#include "trees/tree.h"

typedef struct PathStep {
    const Tree *parent;
    const Tree *label; /* NULL for a list's element */
    size_t index;
    const Tree *child;
} PathStep;

/* A stack of PathSteps. */
typedef Buffer Path;

/* Finds the outermost node with this origin. */
bool path_to_origin(const Tree *root, Origin origin, Path *path);

/* Finds the very node. */
bool path_to_node(const Tree *root, const Tree *node, Path *path);

/* Follows two unequal trees to where they first differ, and leaves what each has there. */
void path_to_difference(const Tree **a, const Tree **b, Path *path);

/* As in contents[2]/link/name, counting from 1. */
void path_print(const Path *path, Buffer *out);

/* A list's element by the label of its one edge, with its number among those of that label. */
void path_print_tagged(const PathStep *step, Buffer *out);
void path_print_position(const PathStep *step, Buffer *out); /* the number alone */
void path_print_label(const Tree *label, Buffer *out);

/* A tree as a message shows it: its first few labels, and nothing below them. */
typedef struct TreeSummary {
    char string[400];
} TreeSummary;
TreeSummary tree_summary(const Tree *tree);

#endif
