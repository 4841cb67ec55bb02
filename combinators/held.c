#include "combinators/held.h"

bool held_open_tree(Context *cx, Held *held) {
    const Tree *tree = held->tree;
    Edges edges = tree_edges(cx, tree, held->room);
    if (!edges.at || !held_start(cx, held, edges.count))
        return false;
    for (size_t i = 0; edges.at != held->room && i < edges.count; i++)
        held->edges[i] = edges.at[i];
    held->count = edges.count;
    held->tree = tree;
    return true;
}

bool held_wrap_heads(Context *cx, Held *held) {
    held->holds_heads = false;
    for (size_t i = 0; i < held->count; i++)
        if (!(held->edges[i].child = list_cons(cx, held->edges[i].child, EMPTY_LIST)))
            return false;
    return true;
}

const Tree *held_build(Context *cx, Held *held) {
    Edge *draft = held_open(cx, held) ? tree_draft(cx, held->count) : NULL;
    for (size_t i = 0; draft && i < held->count; i++)
        draft[i] = held->edges[i];
    return held->tree = tree_finish(cx, draft, held->count);
}

const Tree *held_child(Context *cx, Held *held, const Tree *label) {
    if (held->tree)
        return tree_child(cx, held->tree, label);
    size_t at = held_find(held, label);
    if (at == held->count)
        return MISSING;
    const Tree *child = held->edges[at].child;
    return held->holds_heads ? list_cons(cx, child, EMPTY_LIST) : child;
}

bool held_copy(Context *cx, Held *copy, const Held *held) {
    if (held->tree)
        return held_set(copy, held->tree);
    if (!held_start(cx, copy, held->count))
        return false;
    for (; copy->count < held->count; copy->count++)
        copy->edges[copy->count] = held->edges[copy->count];
    copy->holds_heads = held->holds_heads;
    return true;
}

bool held_restrict(Context *cx, Held *held, Names names) {
    if (!held_open_labels(cx, held))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < held->count; i++)
        if (names_have(names, held->edges[i].label))
            held->edges[kept++] = held->edges[i];
    if (kept == held->count)
        return true;
    held->count = kept;
    return held_changed(cx, held);
}

bool held_append(Context *cx, Held *held, const Edge *edges, size_t count) {
    if (!held_open(cx, held))
        return false;
    if (held->count + count > held->capacity) {
        Edge *grown = NEW_ARRAY(cx, Edge, held->capacity = held->count + count + HELD_ROOM);
        if (!grown)
            return false;
        held->edges = memcpy(grown, held->edges, held->count * sizeof *grown);
    }
    for (size_t i = 0; i < count; i++)
        held->edges[held->count++] = edges[i];
    return held_changed(cx, held);
}
