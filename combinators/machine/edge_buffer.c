#include "combinators/machine/edge_buffer.h"

bool edge_buffer_open_tree(Context *cx, EdgeBuffer *buffer) {
    const Tree *tree = buffer->tree;
    Edges edges = tree_edges(cx, tree, buffer->room);
    if (!edges.at || !edge_buffer_start(cx, buffer, edges.count))
        return false;
    for (size_t i = 0; edges.at != buffer->room && i < edges.count; i++)
        buffer->edges[i] = edges.at[i];
    buffer->count = edges.count;
    buffer->tree = tree;
    return true;
}

bool edge_buffer_wrap_heads(Context *cx, EdgeBuffer *buffer) {
    buffer->holds_heads = false;
    for (size_t i = 0; i < buffer->count; i++)
        if (!(buffer->edges[i].child = list_cons(cx, buffer->edges[i].child, EMPTY_LIST)))
            return false;
    return true;
}

const Tree *edge_buffer_build(Context *cx, EdgeBuffer *buffer) {
    Edge *draft = edge_buffer_open(cx, buffer) ? tree_reserve_edges(cx, buffer->count) : NULL;
    for (size_t i = 0; draft && i < buffer->count; i++)
        draft[i] = buffer->edges[i];
    return buffer->tree = tree_finish(cx, draft, buffer->count);
}

const Tree *edge_buffer_child(Context *cx, EdgeBuffer *buffer, const Tree *label) {
    if (buffer->tree)
        return tree_child(cx, buffer->tree, label);
    size_t at = edge_buffer_find(buffer, label);
    if (at == buffer->count)
        return MISSING;
    const Tree *child = buffer->edges[at].child;
    return buffer->holds_heads ? list_cons(cx, child, EMPTY_LIST) : child;
}

bool edge_buffer_copy(Context *cx, EdgeBuffer *copy, const EdgeBuffer *buffer) {
    if (buffer->tree)
        return edge_buffer_set(copy, buffer->tree);
    if (!edge_buffer_start(cx, copy, buffer->count))
        return false;
    for (; copy->count < buffer->count; copy->count++)
        copy->edges[copy->count] = buffer->edges[copy->count];
    copy->holds_heads = buffer->holds_heads;
    return true;
}

bool edge_buffer_restrict(Context *cx, EdgeBuffer *buffer, Names names) {
    if (!edge_buffer_open_labels(cx, buffer))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < buffer->count; i++)
        if (names_contain(names, buffer->edges[i].label))
            buffer->edges[kept++] = buffer->edges[i];
    if (kept == buffer->count)
        return true;
    buffer->count = kept;
    return edge_buffer_changed(cx, buffer);
}

bool edge_buffer_append(Context *cx, EdgeBuffer *buffer, const Edge *edges, size_t count) {
    if (!edge_buffer_open(cx, buffer))
        return false;
    if (buffer->count + count > buffer->capacity) {
        Edge *grown = NEW_ARRAY(cx, Edge, buffer->capacity = buffer->count + count + INLINE_EDGES);
        if (!grown)
            return false;
        buffer->edges = memcpy(grown, buffer->edges, buffer->count * sizeof *grown);
    }
    for (size_t i = 0; i < count; i++)
        buffer->edges[buffer->count++] = edges[i];
    return edge_buffer_changed(cx, buffer);
}
