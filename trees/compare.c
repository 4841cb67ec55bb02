#include "trees/compare.h"

#include "trees/list.h"

/* hash(h :: t) = mix(hash h) + BASE * hash(t). BASE has an inverse, so this also runs backwards. */
static const uint32_t BASE = 0x9E3779B1U;
static const uint32_t BASE_INVERSE = 0x0E8B2F51U;
static const uint32_t EMPTY_HASH = 0x51ED270BU;

/* Every thread would store the same number, so no ordering is needed. */
static uint32_t remember(const Tree *tree, uint32_t hash) {
    if (!tree->is_static && !tree->is_packed)
        atomic_store_explicit(&((Tree *)tree)->hash, hash, memory_order_relaxed);
    return hash;
}

static uint32_t list_hash(const Tree *list) {
    uint32_t hash = 0;
    uint32_t power = 1;
    Cursor cursor = list_cursor(list);
    while (cursor_remaining(cursor)) {
        uint32_t rest = cursor.index ? 0 : tree_known_hash(cursor.list);
        if (rest)
            return hash + power * rest;
        hash += power * hash_mix(tree_hash(cursor_next(&cursor)));
        power *= BASE;
    }
    return hash + power * EMPTY_HASH;
}

void list_hash_tail(const Tree *cell, const Tree *tail) {
    remember(tail, (tree_known_hash(cell) - hash_mix(tree_hash(list_head(cell)))) * BASE_INVERSE);
}

/* A recursion down the list asks about each of these cells next. */
static uint32_t remember_with_tails(const Tree *list, uint32_t hash) {
    remember(list, hash);
    while (list->kind == TREE_CONS && list->count > 1 && !tree_known_hash(cons_tail(list))) {
        list_hash_tail(list, cons_tail(list));
        list = cons_tail(list);
    }
    return hash;
}

uint32_t tree_hash(const Tree *tree) {
    uint32_t hash = tree_known_hash(tree);
    if (hash)
        return hash;
    if (tree_is_value(tree))
        return remember(tree, text_hash(tree_text(tree)));
    if (tree_is_list(tree))
        return remember_with_tails(tree, list_hash(tree));
    for (size_t i = 0; i < tree->count; i++) {
        Edge edge = record_edge(tree, i);
        hash += hash_mix(tree_hash(edge.label) + hash_mix(tree_hash(edge.child)));
    }
    return remember(tree, hash);
}

static bool lists_equal(const Tree *a, const Tree *b) {
    Cursor x = list_cursor(a);
    Cursor y = list_cursor(b);
    while (cursor_remaining(x) && cursor_address(x) != cursor_address(y))
        if (!tree_equal(cursor_next(&x), cursor_next(&y)))
            return false;
    return true;
}

static bool records_equal(const Tree *a, const Tree *b) {
    for (size_t i = 0; i < a->count; i++) {
        Edge edge = record_edge(a, i);
        size_t at =
            label_equal(edge.label, record_edge(b, i).label) ? i : tree_index(b, edge.label);
        if (at == b->count || !tree_equal(edge.child, record_edge(b, at).child))
            return false;
    }
    return true;
}

bool tree_equal(const Tree *a, const Tree *b) {
    if (a == b)
        return true;
    if (a->count != b->count || tree_known_to_differ(a, b))
        return false;
    if (tree_is_list(a))
        return tree_is_list(b) && lists_equal(a, b);
    if (a->kind != b->kind)
        return false;
    return tree_is_value(a) ? label_equal(a, b) : records_equal(a, b);
}

/* Every node visited is charged, so a tree that shares its parts cannot make the walk long. */
static void count_elements(const Tree *tree, size_t *count, size_t *budget) {
    if (!*budget)
        return;
    --*budget;
    if (tree_is_cell(tree)) {
        *count += tree->count;
        for (Cursor cursor = list_cursor(tree); *budget && cursor_remaining(cursor);)
            count_elements(cursor_next(&cursor), count, budget);
    } else if (tree->kind == TREE_RECORD) {
        for (size_t i = 0; *budget && i < tree->count; i++)
            count_elements(record_edge(tree, i).child, count, budget);
    }
}

size_t tree_count_elements(const Tree *tree, size_t most) {
    size_t count = 0;
    size_t budget = most;
    count_elements(tree, &count, &budget);
    return smaller(count, most);
}

bool tree_keys_equal(TableKey a, TableKey b) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): tree_key made them from pointers
    return tree_equal((const Tree *)a.second, (const Tree *)b.second);
}
