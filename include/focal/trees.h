/* Walking and building trees. focal.h says who owns what, and how functions fail.
 *
 * A tree is a set of children under distinct labels. Labels are UTF-8. A value is a tree with one
 * child, which is empty; a list is empty, or has a head under "*h" and a list under "*t". */
#ifndef FOCAL_TREES_H
#define FOCAL_TREES_H

#include "focal/focal.h"

FOCAL_BEGIN_DECLARATIONS

/* The absence of a tree: the paper's Ω. It is not NULL, which means failure. */
const FocalTree *focal_tree_missing(void);

bool focal_tree_equal(const FocalTree *a, const FocalTree *b);

/* A value's text; `data` is NULL, without an error, for any other tree. It has no NUL after it. */
FocalBytes focal_tree_text(const FocalTree *tree);

/* The number of children, and the label of each. */
size_t focal_tree_width(const FocalTree *tree);
FocalBytes focal_tree_label(const FocalTree *tree, size_t index);

/* The child under a label, or focal_tree_missing(). */
const FocalTree *focal_tree_child(FocalContext *context, const FocalTree *tree, FocalBytes label);

bool focal_tree_is_list(const FocalTree *tree);

/* A list's elements side by side, with their number in `*count`. */
const FocalTree *const *focal_tree_elements(FocalContext *context, const FocalTree *list,
                                            size_t *count);

const FocalTree *focal_tree_value(FocalContext *context, FocalBytes text);
const FocalTree *focal_tree_list(FocalContext *context, const FocalTree *const *elements,
                                 size_t count);

typedef struct FocalEdge {
    FocalBytes label;
    const FocalTree *child; /* if it is missing, the edge is left out */
} FocalEdge;

const FocalTree *focal_tree_record(FocalContext *context, const FocalEdge *edges, size_t count);

/* The tree with that child added, replaced or, for focal_tree_missing(), removed. */
const FocalTree *focal_tree_with(FocalContext *context, const FocalTree *tree, FocalBytes label,
                                 const FocalTree *child);

FOCAL_END_DECLARATIONS

#endif
