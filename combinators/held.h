/* The tree that a fused get is working on.
 *
 * While lenses rename, drop, add and replace its children, it is only an array of edges on the C
 * stack. It becomes a node when a lens needs one, or at the end. Every function here returns false
 * or NULL for what the plain lens must be left to explain. */
#ifndef FOCAL_COMBINATORS_HELD_H
#define FOCAL_COMBINATORS_HELD_H

#include "trees/list.h"
#include "trees/names.h"

enum { HELD_ROOM = 8 };

typedef struct Held {
    const Tree *tree; /* NULL once the edges have been changed */
    Edge *edges;      /* NULL until it is opened */
    size_t count, capacity;
    bool holds_heads; /* each child stands for the list of it alone, as `flatten` would give */
    Edge room[HELD_ROOM];
} Held;

static inline bool held_set(Held *held, const Tree *tree) {
    held->tree = tree;
    held->edges = NULL;
    held->holds_heads = false;
    return tree && tree != MISSING;
}

/* Starts it as edges, none yet, with room for this many. */
static inline bool held_start(Context *cx, Held *held, size_t capacity) {
    held->tree = NULL;
    held->holds_heads = false;
    held->count = 0;
    held->capacity = larger(capacity, HELD_ROOM);
    return (held->edges = capacity <= HELD_ROOM ? held->room : NEW_ARRAY(cx, Edge, capacity));
}

bool held_open_tree(Context *cx, Held *held);
bool held_wrap_heads(Context *cx, Held *held);

/* Makes the edges ready for work on their labels alone. */
static inline bool held_open_labels(Context *cx, Held *held) {
    return held->edges || held_open_tree(cx, held);
}

static inline bool held_open(Context *cx, Held *held) {
    return held->edges ? !held->holds_heads || held_wrap_heads(cx, held) : held_open_tree(cx, held);
}

const Tree *held_build(Context *cx, Held *held);

static inline const Tree *held_tree(Context *cx, Held *held) {
    return held->tree ? held->tree : held_build(cx, held);
}

/* The label's index among the open edges, or their count. */
static inline size_t held_find(const Held *held, const Tree *label) {
    size_t at = 0;
    while (at < held->count && !label_equal(held->edges[at].label, label))
        at++;
    return at;
}

/* To be called after any change to the edges. A cell is built at once, as that orders its edges. */
static inline bool held_changed(Context *cx, Held *held) {
    held->tree = NULL;
    return held->count != 2 || !label_equal(held->edges[1].label, HEAD_LABEL) ||
           held_set(held, held_build(cx, held));
}

/* MISSING where there is no such child. */
const Tree *held_child(Context *cx, Held *held, const Tree *label);

bool held_copy(Context *cx, Held *copy, const Held *held);

/* Drops the children that are not in the set. */
bool held_restrict(Context *cx, Held *held, Names names);

/* Adds edges whose labels it does not have yet. */
bool held_append(Context *cx, Held *held, const Edge *edges, size_t count);

#endif
