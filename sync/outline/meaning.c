/* Which parts say the same. Each PartMeaning is made once, so comparing two parts is comparing two
 * addresses. */
#include "sync/outline/outline.h"

#include "trees/compare.h"
#include "trees/fields.h"

#include <stdlib.h>

static PartMeaning *new_meaning(Outlines *outlines, HashTable *table, TableKey key) {
    PartMeaning *meaning = NEW(outlines->cx, PartMeaning);
    if (!meaning || !table_store(outlines->cx, table, key, meaning))
        return NULL;
    meaning->token = number_value(outlines->cx, ++outlines->meaning_count);
    return meaning;
}

/* Frees the buffer. */
static PartMeaning *compound(Outlines *outlines, Buffer *key) {
    PartMeaning *meaning =
        key->failed ? NULL
                    : (PartMeaning *)table_find(&outlines->compounds, text_key(buffer_text(key)));
    if (meaning) {
        buffer_free(key);
        return meaning;
    }
    Text kept = {NULL, key->length};
    kept.data = buffer_finish(outlines->cx, key);
    return kept.data ? new_meaning(outlines, &outlines->compounds, text_key(kept)) : NULL;
}

static void start_key(Buffer *key, PartKind kind, char sign, Text name) {
    const size_t head[] = {kind, (unsigned char)sign, name.length};
    buffer_push(key, head, sizeof head);
    buffer_add(key, name);
}

PartMeaning *meaning_for(Outlines *outlines, PartKind kind, Text name, const PartMeaning *of) {
    Buffer key = {0};
    start_key(&key, kind, '#', name);
    buffer_push(&key, &of, sizeof(const PartMeaning *));
    return compound(outlines, &key);
}

static int by_address(const void *a, const void *b) {
    uintptr_t x = 0;
    uintptr_t y = 0;
    memcpy(&x, a, sizeof x);
    memcpy(&y, b, sizeof y);
    return (x > y) - (x < y);
}

static bool find(Outlines *outlines, size_t version, Part *part);

static bool add_list(Outlines *outlines, size_t version, Part *parent, Parts list, Buffer *key) {
    size_t start = key->length;
    bool is_ordered = false;
    for (size_t i = 0; i < list.count; i++) {
        list.at[i].parent = parent;
        if (!find(outlines, version, &list.at[i]))
            return false;
        is_ordered |= is_ordered_kind(list.at[i].kind);
        buffer_push(key, &list.at[i].meaning, sizeof(PartMeaning *));
    }
    if (list.count && !is_ordered && !key->failed)
        qsort(key->data + start, list.count, sizeof(PartMeaning *), by_address);
    return true;
}

static bool find(Outlines *outlines, size_t version, Part *part) {
    Buffer key = {0};
    bool is_string =
        (part->kind == PART_MEMBER || part->kind == PART_ITEM) && text_at(part->value, 0) == '"';
    start_key(&key, part->kind, (char)(is_string ? '"' : part->shape), part->name);
    if (!part->shape) {
        const PartMeaning *value = table_find(&outlines->leaves, tree_key(part->tree));
        value = value ? value : new_meaning(outlines, &outlines->leaves, tree_key(part->tree));
        buffer_push(&key, &value, sizeof(const PartMeaning *));
    }
    bool fine = add_list(outlines, version, part, part->attributes, &key) &&
                add_list(outlines, version, part, part->children, &key);
    if (!(part->meaning = compound(outlines, &key)))
        return false;
    part->meaning->counts[version]++;
    return fine && !outlines->cx->error->raised;
}

bool outline_find_meanings(Outlines *outlines, size_t version) {
    outlines->leaves.equal = tree_keys_equal;
    outlines->compounds.equal = text_keys_equal;
    outlines->leaves.is_in_arena = outlines->compounds.is_in_arena = true;
    return find(outlines, version, outlines->roots[version]);
}

const Part *part_scalar(const Part *part) {
    if (!part->shape)
        return part;
    if (part->attributes.count || part->children.count != 1)
        return NULL;
    const Part *child = part->children.at;
    return part->kind == PART_PAIR ? part_scalar(child) : child->kind == PART_TEXT ? child : NULL;
}

Text scalar_text(const Part *scalar) {
    if (tree_is_value(scalar->tree))
        return tree_text(scalar->tree);
    size_t colon = scalar->kind == PART_ELEMENT ? text_find(scalar->value, 0, TEXT(":")) : SIZE_MAX;
    return colon < scalar->value.length ? text_from(scalar->value, colon + 1) : scalar->value;
}
