/* The tree: finite, unordered, with labelled edges and no label twice under one node.
 *
 * Trees are immutable and shared, and live in arenas. Every tree has exactly one stored kind,
 * whichever way it was built: {k = {}} is always a value, and a cell {*h, *t} whose tail is a list
 * is always a list. tree_edges and tree_child show any kind as the plain tree that it means.
 *
 * A label is a value, so turning one into the other costs nothing. Edges keep the order in which
 * they were given, for printing only.
 *
 * Most of a document's nodes have one child, which a reader builds just before them. Such a node
 * can be packed into its header alone, with short distances in the place of pointers.
 *
 * MISSING is the paper's Ω. It is never a child, and it is not NULL, which means failure. */
#ifndef FOCAL_TREES_TREE_H
#define FOCAL_TREES_TREE_H

#include "core/buffer.h"

#include <stdatomic.h>

typedef enum TreeKind {
    TREE_MISSING,
    TREE_EMPTY,
    TREE_VALUE,
    TREE_RECORD,
    TREE_ARRAY, /* a list whose elements lie side by side */
    TREE_CONS,  /* an element in front of another list */
} TreeKind;

typedef struct Tree {
    uint8_t kind : 3;
    uint8_t listed : 1;    /* the empty tree here, or under this value, was made as a list */
    uint8_t is_static : 1; /* in read-only memory */
    uint8_t is_packed : 1; /* a record of one edge, or a list of one element */
    uint8_t document;      /* with `offset`, the origin; it takes no part in equality */
    uint16_t depth;        /* at least the longest way down, a whole list counting as one */
    uint32_t count;        /* bytes of a value, edges of a record, elements of a list */
    uint32_t offset;
    union {
        _Atomic uint32_t hash; /* 0 until someone asks */
        struct {
            signed to_label : 24; /* in a packed node: how far before it these lie, in words */
            unsigned to_child : 8;
        };
    };
} Tree;

typedef struct Edge {
    const Tree *label, *child;
} Edge;

typedef struct Edges {
    const Edge *at; /* NULL on failure */
    size_t count;
} Edges;

typedef struct ValueNode {
    Tree tree;
    const char *text;
} ValueNode;

/* A wide record has a hash index after its edges. */
typedef struct RecordNode {
    Tree tree;
    Edge edges[];
} RecordNode;

#define STATIC_VALUE(literal)                                                                      \
    { {.kind = TREE_VALUE, .is_static = 1, .depth = 1, .count = sizeof(literal) - 1}, literal }

extern const Tree tree_missing, tree_empty, tree_empty_list;
extern const ValueNode tree_head_label, tree_tail_label;
#define MISSING (&tree_missing)
#define EMPTY (&tree_empty)
#define EMPTY_LIST (&tree_empty_list)
#define HEAD_LABEL (&tree_head_label.tree)
#define TAIL_LABEL (&tree_tail_label.tree)

static inline bool tree_is_value(const Tree *tree) {
    return tree->kind == TREE_VALUE;
}

static inline bool tree_is_cell(const Tree *tree) {
    return tree->kind == TREE_ARRAY || tree->kind == TREE_CONS;
}

static inline bool tree_is_list(const Tree *tree) {
    return tree->kind == TREE_EMPTY || tree_is_cell(tree);
}

static inline Text tree_text(const Tree *value) {
    return (Text){((const ValueNode *)value)->text, value->count};
}

static inline bool label_equal(const Tree *a, const Tree *b) {
    return a == b || name_equal(tree_text(a), tree_text(b));
}

static inline const Tree *packed_link(const Tree *packed, intptr_t words) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it may lie in another block of the arena
    return (const Tree *)((intptr_t)packed - words * ARENA_ALIGNMENT);
}

static inline Edge record_edge(const Tree *record, size_t index) {
    if (record->is_packed)
        return (Edge){packed_link(record, record->to_label), packed_link(record, record->to_child)};
    return ((const RecordNode *)record)->edges[index];
}

/* The number of children. */
static inline size_t tree_width(const Tree *tree) {
    return tree_is_value(tree) ? 1 : tree_is_cell(tree) ? 2 : tree->count;
}

/* The label of tree_edges' edge number `index`. */
static inline const Tree *tree_label_at(const Tree *tree, size_t index) {
    if (tree_is_cell(tree))
        return index ? TAIL_LABEL : HEAD_LABEL;
    return tree_is_value(tree) ? tree : record_edge(tree, index).label;
}

/* The empty tree under a value. */
static inline const Tree *value_child(const Tree *value) {
    return value->listed ? EMPTY_LIST : EMPTY;
}

/* The child under that label, in a tree that is not a list. */
static inline const Tree *record_child_at(const Tree *tree, size_t index) {
    return tree_is_value(tree) ? value_child(tree) : record_edge(tree, index).child;
}

/* A value over text that lives at least as long as it does. */
const Tree *tree_value(Context *cx, Text text);
const Tree *tree_value_copy(Context *cx, Text text);

/* The value of what the buffer holds. The buffer is freed. */
const Tree *tree_value_from_buffer(Context *cx, Buffer *text);

/* {label = child} */
const Tree *tree_edge(Context *cx, const Tree *label, const Tree *child);

/* The same for readers: the node is packed if it can be. A NULL label makes a list of one. */
const Tree *tree_packed(Context *cx, const Tree *label, const Tree *child);

/* Can the nodes that are made next be packed with this label? */
static inline bool label_is_near(const Context *cx, const Tree *label) {
    const uintptr_t reach = (uintptr_t)ARENA_ALIGNMENT << 22;
    return (uintptr_t)cx->arena.next - (uintptr_t)label + reach < 2 * reach;
}

/* Room for a node's edges. Fill in up to `capacity`, with distinct labels, and call tree_finish. */
Edge *tree_reserve_edges(Context *cx, size_t capacity);
const Tree *tree_finish(Context *cx, Edge *draft, size_t count);

/* The tree with these edges, less any that lead to MISSING. */
const Tree *tree_of(Context *cx, const Edge *edges, size_t count);

/* For readers, whose labels may not be distinct: the index of a repeated one, or the width. */
size_t tree_repeated_label(const Tree *tree);

/* Any tree's edges. Those of a value or a list are made in `spare`. */
Edges tree_edges(Context *cx, const Tree *tree, Edge spare[2]);

/* The label's index among tree_edges, or the tree's width. */
size_t tree_index(const Tree *tree, const Tree *label);

static inline bool tree_has(const Tree *tree, const Tree *label) {
    return tree_index(tree, label) < tree_width(tree);
}

/* MISSING where there is no such child. */
const Tree *tree_child(Context *cx, const Tree *tree, const Tree *label);

/* Of a record or a value. */
static inline Edge tree_first_edge(const Tree *tree) {
    return tree_is_value(tree) ? (Edge){tree, value_child(tree)} : record_edge(tree, 0);
}

/* The edge of a tree that has just one; otherwise both fields are NULL. */
static inline Edge tree_only_edge(const Tree *tree) {
    bool has_one = (tree->kind == TREE_RECORD && tree->count == 1) || tree_is_value(tree);
    return has_one ? tree_first_edge(tree) : (Edge){0};
}

/* The tree with that child replaced, added at the end, or (for MISSING) removed. */
const Tree *tree_set(Context *cx, const Tree *tree, const Tree *label, const Tree *child);

/* The edges of both. Fails if they share a label. */
const Tree *tree_join(Context *cx, const Tree *first, const Tree *second);

/* Gives a node that was just built, and is not yet shared, its origin. */
static inline const Tree *tree_set_origin(const Tree *fresh, Origin origin) {
    if (fresh && !fresh->is_static) {
        ((Tree *)fresh)->document = origin.document;
        ((Tree *)fresh)->offset = origin.offset;
    }
    return fresh;
}

static inline Origin tree_origin(const Tree *tree) {
    return (Origin){tree->document, tree->offset};
}

/* `tree` as the replacement of `old`: `old` itself if they have the very same children, and
 * otherwise with old's origin, unless it has its own in that document. */
const Tree *tree_replacing(Context *cx, const Tree *tree, const Tree *old);

/* A copy of the node itself, which is not packed. */
Tree *tree_copy_node(Context *cx, const Tree *tree);

/* For builders: fails if a node over a child this deep would be too deep. */
bool tree_depth_allowed(Context *cx, size_t child_depth);

#endif
