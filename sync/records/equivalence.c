#include "sync/records/values.h"

#include "combinators/lens.h"
#include "trees/name_set.h"

#include <stdlib.h>

/* Past this many pairs, items with new keys count as new items. */
enum { MOST_ITEM_PAIRS = 400 };

static const Tree *comparable_value(Context *cx, Comparison comparison, const Tree *value) {
    Buffer text = {0};
    comparable_text(comparison, tree_text(value), &text);
    if (text.failed || !text_equal(buffer_text(&text), tree_text(value)))
        return or_missing(tree_value_from_buffer(cx, &text));
    buffer_free(&text);
    return value;
}

const Tree *comparable_tree(Context *cx, Comparison comparison, const Tree *tree) {
    if (tree_is_value(tree))
        return comparable_value(cx, comparison, tree);
    Buffer items = {0};
    for (Cursor cursor = elements_of(tree); cursor_remaining(cursor);)
        buffer_push(&items, &(const Tree *){comparable_tree(cx, comparison, cursor_next(&cursor))},
                    sizeof(const Tree *));
    if (tree_is_cell(tree))
        return set_from_buffer(cx, &items);
    const Tree *result = tree;
    for (size_t i = 0; i < tree->count; i++)
        result = with_field_at(cx, result, tree_label_at(tree, i),
                               comparable_tree(cx, comparison, record_child_at(tree, i)));
    return result;
}

const Tree *set_from_buffer(Context *cx, Buffer *items) {
    const Tree *list = cx->error->raised ? NULL : list_from_buffer(cx, items);
    buffer_free(items);
    return list && list->count ? list : MISSING;
}

static int by_hash(const void *a, const void *b) {
    uint32_t x = tree_hash(*(const Tree *const *)a);
    uint32_t y = tree_hash(*(const Tree *const *)b);
    return (x > y) - (x < y);
}

static const Tree *normal_set(Context *cx, const FieldRule *rule, const Tree *list) {
    Buffer items = {0};
    for (Cursor cursor = elements_of(list); cursor_remaining(cursor);)
        buffer_push(&items, &(const Tree *){normal_form(cx, rule->item, cursor_next(&cursor))},
                    sizeof(const Tree *));
    if (items.length)
        qsort(items.data, BUFFER_COUNT(&items, const Tree *), sizeof(const Tree *), by_hash);
    return set_from_buffer(cx, &items);
}

const Tree *normal_form(Context *cx, const FieldRule *rule, const Tree *value) {
    if (rule->item && tree_is_list(value))
        return normal_set(cx, rule, value);
    if (rule->role != FIELD_RECORD || value->kind != TREE_RECORD)
        return comparable_tree(cx, rule->comparison, value);
    const Tree *respelt = rule->comparable ? lens_get(cx, rule->comparable, value) : NULL;
    const Tree *result = value = respelt ? respelt : value;
    for (size_t i = 0; i < value->count; i++) {
        const FieldRule *inner = rule_for(rule, tree_label_at(value, i));
        const Tree *normal = is_kept_apart(inner) || inner->role == FIELD_MINOR
                                 ? MISSING
                                 : normal_form(cx, inner, record_child_at(value, i));
        result =
            with_field_at(cx, result, tree_label_at(value, i), normal == EMPTY ? MISSING : normal);
    }
    return result;
}

bool are_equivalent(Context *cx, const FieldRule *rule, const Tree *a, const Tree *b) {
    return tree_equal_by_hash(a, b) ||
           tree_equal(normal_form(cx, rule, a), normal_form(cx, rule, b));
}

const Tree *all_labels(Context *cx, const Tree *const *records, size_t count) {
    const Tree *labels = EMPTY;
    for (size_t i = 0; labels && i < count; i++)
        if (records[i] && records[i] != MISSING && !tree_is_cell(records[i]))
            labels = names_union(cx, (Names){labels, false}, (Names){records[i], false}).listed;
    return labels ? labels : EMPTY;
}

const Tree *only_fields(Context *cx, const Tree *record, const Tree *labels) {
    const Tree *result = EMPTY;
    for (Cursor cursor = elements_of(labels); cursor_remaining(cursor);) {
        const Tree *label = cursor_next(&cursor);
        result = with_field_at(cx, result, label, field_at(record, label));
    }
    return result;
}

bool merges_as_set(const FieldRule *rule, const Tree *const *versions, size_t count) {
    bool is_repeated = rule->role == FIELD_SET;
    for (size_t i = 0; i < count; i++) {
        if (versions[i] && versions[i] != MISSING && !tree_is_list(versions[i]))
            return false;
        is_repeated |= versions[i] && versions[i]->count > 1;
    }
    return rule->item && is_repeated;
}

static const Tree *item_key(Context *cx, const FieldRule *set, const Tree *item, bool is_whole) {
    if (is_whole)
        return normal_form(cx, set->item, item);
    const Tree *key = field_at(item, set->key);
    return set->item->role == FIELD_RECORD ? normal_form(cx, rule_for(set->item, set->key), key)
                                           : comparable_tree(cx, set->comparison, key);
}

static bool pair_by_key(Context *cx, const FieldRule *set, ItemPairs *pairs, bool is_whole) {
    Pairing *pairing = &pairs->pairing;
    const Tree **keys =
        pairing_is_done(pairing) ? NULL : list_reserve(cx, pairing->old_count + pairing->new_count);
    for (size_t i = 0; keys && i < pairing->old_count; i++)
        keys[i] = item_key(cx, set, pairs->old[i], is_whole);
    for (size_t i = 0; keys && i < pairing->new_count; i++)
        keys[pairing->old_count + i] = item_key(cx, set, pairs->fresh[i], is_whole);
    return keys ? align_by_key(cx, pairing, (Keys){keys, keys + pairing->old_count})
                : !cx->error->raised;
}

/* How well two items with different keys fit; 0 if they are two things. */
static size_t item_likeness(Context *cx, const FieldRule *set, const Tree *a, const Tree *b,
                            bool is_edit) {
    if (a->kind != TREE_RECORD || b->kind != TREE_RECORD || (!is_edit && set->key != MISSING))
        return 0;
    size_t same = 0;
    size_t other = 0;
    for (size_t i = 0; i < a->count; i++) {
        const FieldRule *rule = rule_for(set->item, tree_label_at(a, i));
        const Tree *theirs = field_at(b, tree_label_at(a, i));
        if (theirs != MISSING && (is_edit || !rule->item))
            *(are_equivalent(cx, rule, record_child_at(a, i), theirs) ? &same : &other) += 1;
    }
    if (!is_edit)
        return other ? 0 : same;
    /* An item that is nothing but its key can only be edited by getting a new one. */
    return same ? same + 1 : a->count == 1 && b->count == 1;
}

static void pair_likest(Context *cx, const FieldRule *set, ItemPairs *pairs, bool is_edit) {
    Pairing *pairing = &pairs->pairing;
    if ((pairing->old_count - pairing->pair_count) * (pairing->new_count - pairing->pair_count) >
        MOST_ITEM_PAIRS)
        return;
    while (!pairing_is_done(pairing)) {
        size_t best = 0;
        size_t chosen[2] = {0, 0};
        for (size_t i = 0; i < pairing->old_count; i++)
            for (size_t k = 0; pairing->new_of[i] == UNPAIRED && k < pairing->new_count; k++) {
                size_t likeness =
                    pairing->old_of[k] == UNPAIRED
                        ? item_likeness(cx, set, pairs->old[i], pairs->fresh[k], is_edit)
                        : 0;
                if (likeness > best) {
                    best = likeness;
                    chosen[0] = i;
                    chosen[1] = k;
                }
            }
        if (!best)
            return;
        pair(pairing, chosen[0], chosen[1]);
    }
}

bool pair_items(Context *cx, const FieldRule *set, const Tree *old, const Tree *fresh, bool is_edit,
                ItemPairs *pairs) {
    old = tree_is_cell(old) ? old : EMPTY_LIST;
    fresh = tree_is_cell(fresh) ? fresh : EMPTY_LIST;
    *pairs = (ItemPairs){list_items(cx, old), list_items(cx, fresh)};
    if (!pairs->old || !pairs->fresh ||
        !pairing_init(cx, &pairs->pairing, old->count, fresh->count) ||
        !align_by_key(cx, &pairs->pairing, (Keys){pairs->old, pairs->fresh}) ||
        !pair_by_key(cx, set, pairs, true) ||
        (set->key != MISSING && !pair_by_key(cx, set, pairs, false)))
        return false;
    if (set->item->role == FIELD_RECORD)
        pair_likest(cx, set, pairs, is_edit);
    return true;
}
