/* The tree that a fused get is working on.
 *
 * While lenses rename, drop, add and replace its children, it is only an array of edges on the C
 * stack. It becomes a node when a lens needs one, or at the end. Every function here returns false
 * or NULL for what the plain lens must be left to explain. */
#ifndef FOCAL_COMBINATORS_MACHINE_EDGE_BUFFER_H
#define FOCAL_COMBINATORS_MACHINE_EDGE_BUFFER_H

#include "trees/list.h"
#include "trees/name_set.h"

enum { INLINE_EDGES = 8 };

typedef struct EdgeBuffer {
    const Tree *tree; /* NULL once the edges have been changed */
    Edge *edges;      /* NULL until it is opened */
    size_t count, capacity;
    bool holds_heads; /* each child stands for the list of it alone, as `flatten` would give */
    Edge room[INLINE_EDGES];
} EdgeBuffer;

static inline bool edge_buffer_set(EdgeBuffer *buffer, const Tree *tree) {
    buffer->tree = tree;
    buffer->edges = NULL;
    buffer->holds_heads = false;
    return tree && tree != MISSING;
}

/* Starts it as edges, none yet, with room for this many. */
static inline bool edge_buffer_start(Context *cx, EdgeBuffer *buffer, size_t capacity) {
    buffer->tree = NULL;
    buffer->holds_heads = false;
    buffer->count = 0;
    buffer->capacity = larger(capacity, INLINE_EDGES);
    return (buffer->edges =
                capacity <= INLINE_EDGES ? buffer->room : NEW_ARRAY(cx, Edge, capacity));
}

bool edge_buffer_open_tree(Context *cx, EdgeBuffer *buffer);
bool edge_buffer_wrap_heads(Context *cx, EdgeBuffer *buffer);

/* Makes the edges ready for work on their labels alone. */
static inline bool edge_buffer_open_labels(Context *cx, EdgeBuffer *buffer) {
    return buffer->edges || edge_buffer_open_tree(cx, buffer);
}

static inline bool edge_buffer_open(Context *cx, EdgeBuffer *buffer) {
    return buffer->edges ? !buffer->holds_heads || edge_buffer_wrap_heads(cx, buffer)
                         : edge_buffer_open_tree(cx, buffer);
}

const Tree *edge_buffer_build(Context *cx, EdgeBuffer *buffer);

static inline const Tree *edge_buffer_tree(Context *cx, EdgeBuffer *buffer) {
    return buffer->tree ? buffer->tree : edge_buffer_build(cx, buffer);
}

/* The label's index among the open edges, or their count. */
static inline size_t edge_buffer_find(const EdgeBuffer *buffer, const Tree *label) {
    size_t at = 0;
    while (at < buffer->count && !label_equal(buffer->edges[at].label, label))
        at++;
    return at;
}

/* To be called after any change to the edges. A cell is built at once, as that orders its edges. */
static inline bool edge_buffer_changed(Context *cx, EdgeBuffer *buffer) {
    buffer->tree = NULL;
    return buffer->count != 2 || !label_equal(buffer->edges[1].label, HEAD_LABEL) ||
           edge_buffer_set(buffer, edge_buffer_build(cx, buffer));
}

/* MISSING where there is no such child. */
const Tree *edge_buffer_child(Context *cx, EdgeBuffer *buffer, const Tree *label);

bool edge_buffer_copy(Context *cx, EdgeBuffer *copy, const EdgeBuffer *buffer);

/* Drops the children that are not in the set. */
bool edge_buffer_restrict(Context *cx, EdgeBuffer *buffer, Names names);

/* Adds edges whose labels it does not have yet. */
bool edge_buffer_append(Context *cx, EdgeBuffer *buffer, const Edge *edges, size_t count);

#endif
