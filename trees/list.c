#include "trees/list.h"

#include "trees/compare.h"

static const Tree *array_node(Context *cx, const Tree *const *items, size_t count, size_t depth) {
    if (count == 0)
        return EMPTY_LIST;
    ArrayNode *array = allocate(cx, count > UINT32_MAX ? SIZE_MAX : sizeof *array);
    if (!array)
        return NULL;
    *array = (ArrayNode){{.kind = TREE_ARRAY, .depth = (uint16_t)depth, .count = (uint32_t)count},
                         items};
    return &array->tree;
}

const Tree *list_tail(Context *cx, const Tree *cell) {
    const Tree *tail =
        cell->kind == TREE_CONS
            ? cons_tail(cell)
            : array_node(cx, ((const ArrayNode *)cell)->items + 1, cell->count - 1, cell->depth);
    if (tail && tree_known_hash(cell))
        list_hash_tail(cell, tail);
    return tail;
}

const Tree *list_cons(Context *cx, const Tree *head, const Tree *tail) {
    if (!head || !tail || !tree_depth_allowed(cx, head->depth))
        return NULL;
    ConsNode *cell = allocate(cx, tail->count == UINT32_MAX ? SIZE_MAX : sizeof *cell);
    if (!cell)
        return NULL;
    uint16_t depth = (uint16_t)larger(head->depth + 1U, tail->depth);
    *cell = (ConsNode){{.kind = TREE_CONS, .depth = depth, .count = tail->count + 1},
                       head,
                       tail->count ? tail : EMPTY_LIST};
    return &cell->tree;
}

const Tree **list_reserve(Context *cx, size_t capacity) {
    return allocate(cx, capacity > UINT32_MAX ? SIZE_MAX : capacity * sizeof(const Tree *));
}

const Tree *list_over(Context *cx, const Tree *const *items, size_t count) {
    if (!items)
        return NULL;
    size_t depth = 0;
    for (size_t i = 0; i < count; i++) {
        if (!items[i])
            return NULL;
        depth = larger(depth, items[i]->depth);
    }
    return tree_depth_allowed(cx, depth) ? array_node(cx, items, count, depth + 1) : NULL;
}

const Tree *list_of(Context *cx, const Tree *const *items, size_t count) {
    if (count == 1)
        return list_cons(cx, items[0], EMPTY_LIST);
    return list_over(cx, allocate_copy(cx, items, count * sizeof(const Tree *)), count);
}

const Tree *list_from_buffer(Context *cx, Buffer *items) {
    size_t count = BUFFER_COUNT(items, const Tree *);
    return list_over(cx, buffer_finish(cx, items), count);
}

const Tree *const *list_items(Context *cx, const Tree *list) {
    if (list->kind == TREE_ARRAY)
        return ((const ArrayNode *)list)->items;
    if (list->count == 1 && !list->is_packed)
        return &((const ConsNode *)list)->head;
    const Tree **items = list_reserve(cx, list->count);
    Cursor cursor = list_cursor(list);
    for (size_t i = 0; items && i < list->count; i++)
        items[i] = cursor_next(&cursor);
    return items;
}

bool list_same_elements(const Tree *a, const Tree *b) {
    if (a->count != b->count || tree_known_to_differ(a, b))
        return false;
    /* A list rebuilt cell by cell is asked this at every cell, so it gets one step only. */
    size_t steps = a->kind == TREE_ARRAY ? a->count : 1;
    Cursor x = list_cursor(a);
    Cursor y = list_cursor(b);
    for (; steps && cursor_address(x) != cursor_address(y); steps--)
        if (cursor_next(&x) != cursor_next(&y))
            return false;
    return !cursor_remaining(x) || cursor_address(x) == cursor_address(y);
}
