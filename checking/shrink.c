#include "checking/shrink.h"

#include "trees/list.h"

static bool is_next(size_t *left) {
    return (*left)-- == 0;
}

static const Tree *shrunk(Context *cx, const Tree *tree, size_t *left);

static const Tree *shrunk_list(Context *cx, const Tree *list, size_t *left) {
    size_t count = list->count;
    const Tree *const *old = list_items(cx, list);
    const Tree **items = old ? allocate_copy(cx, old, count * sizeof(const Tree *)) : NULL;
    if (!items)
        return NULL;
    if (count > 2 && is_next(left))
        return list_over(cx, items, count / 2);
    for (size_t i = 0; i < count; i++)
        if (is_next(left)) {
            memmove(items + i, items + i + 1, (count - i - 1) * sizeof(const Tree *));
            return list_over(cx, items, count - 1);
        }
    for (size_t i = 0; i < count; i++) {
        const Tree *element = shrunk(cx, old[i], left);
        if (element != MISSING) {
            items[i] = element;
            return list_over(cx, items, count);
        }
    }
    return MISSING;
}

static const Tree *shrunk(Context *cx, const Tree *tree, size_t *left) {
    static const ValueNode short_value = STATIC_VALUE("x");
    if (tree->kind != TREE_EMPTY && is_next(left))
        return tree_is_cell(tree) ? EMPTY_LIST : EMPTY;
    if (tree_is_cell(tree))
        return shrunk_list(cx, tree, left);
    if (tree_is_value(tree))
        return tree->count > 1 && is_next(left) ? &short_value.tree : MISSING;
    for (size_t i = 0; i < tree->count; i++) {
        Edge edge = record_edge(tree, i);
        if (is_next(left))
            return edge.child;
        if (is_next(left))
            return tree_set(cx, tree, edge.label, MISSING);
    }
    for (size_t i = 0; i < tree->count; i++) {
        Edge edge = record_edge(tree, i);
        const Tree *child = shrunk(cx, edge.child, left);
        if (child != MISSING)
            return tree_set(cx, tree, edge.label, child);
    }
    return MISSING;
}

const Tree *tree_shrunk(Context *cx, const Tree *tree, size_t number) {
    return tree == MISSING ? MISSING : shrunk(cx, tree, &number);
}
