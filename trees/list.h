/* Lists. A list means cons cells, {*h = head, *t = tail}, and is stored as an array, with single
 * cells in front of it where it was built by consing. Head, tail, cons and length cost O(1). */
#ifndef FOCAL_TREES_LIST_H
#define FOCAL_TREES_LIST_H

#include "trees/tree.h"

typedef struct ArrayNode {
    Tree tree;
    const Tree *const *items;
} ArrayNode;

typedef struct ConsNode {
    Tree tree;
    const Tree *head, *tail;
} ConsNode;

static inline const Tree *cons_tail(const Tree *cons) {
    return cons->is_packed ? EMPTY_LIST : ((const ConsNode *)cons)->tail;
}

/* Walks a list without allocating. */
typedef struct Cursor {
    const Tree *list;
    size_t index;
} Cursor;

static inline Cursor list_cursor(const Tree *list) {
    return (Cursor){list, 0};
}

/* The next element, or NULL at the end. */
static inline const Tree *cursor_next(Cursor *cursor) {
    const Tree *list = cursor->list;
    if (list->kind == TREE_CONS) {
        cursor->list = cons_tail(list);
        return list->is_packed ? packed_link(list, list->to_child) : ((const ConsNode *)list)->head;
    }
    return cursor->index < list->count ? ((const ArrayNode *)list)->items[cursor->index++] : NULL;
}

static inline size_t cursor_remaining(Cursor cursor) {
    return cursor.list->count - cursor.index;
}

/* With cursor_remaining, it names the rest of a list however often that tail is taken. */
static inline const void *cursor_address(Cursor cursor) {
    if (cursor.list->kind == TREE_ARRAY)
        return ((const ArrayNode *)cursor.list)->items + cursor.index;
    return cursor.list;
}

static inline const Tree *list_head(const Tree *cell) {
    Cursor cursor = list_cursor(cell);
    return cursor_next(&cursor);
}

const Tree *list_tail(Context *cx, const Tree *cell);

/* `tail` must be a list. */
const Tree *list_cons(Context *cx, const Tree *head, const Tree *tail);

/* Room for elements, to be filled in and given to list_over. */
const Tree **list_reserve(Context *cx, size_t capacity);

/* The list of these elements, which must never change again. */
const Tree *list_over(Context *cx, const Tree *const *items, size_t count);

/* The list of a copy of these elements. */
const Tree *list_of(Context *cx, const Tree *const *items, size_t count);

/* The list of the trees that the buffer holds. The buffer is freed. */
const Tree *list_from_buffer(Context *cx, Buffer *items);

/* The elements side by side: O(1) for an array. */
const Tree *const *list_items(Context *cx, const Tree *list);

/* True if a quick look shows that both hold the very same nodes. */
bool list_same_elements(const Tree *a, const Tree *b);

#endif
