#include "trees/fields.h"

#include "core/date_time.h"
#include "trees/compare.h"

const Tree *field_at(const Tree *record, const Tree *label) {
    size_t at = tree_is_cell(record) ? SIZE_MAX : tree_index(record, label);
    return at < tree_width(record) ? record_child_at(record, at) : MISSING;
}

const Tree *field(const Tree *record, const char *name) {
    ValueNode label = {{.kind = TREE_VALUE, .depth = 1, .count = (uint32_t)strlen(name)}, name};
    return field_at(record, &label.tree);
}

Text field_text(const Tree *record, const char *name) {
    const Tree *value = field(record, name);
    return tree_is_value(value) ? tree_text(value) : TEXT("");
}

size_t value_number(const Tree *value) {
    int64_t number = 0;
    return tree_is_value(value) && parse_natural(tree_text(value), &number) ? (size_t)number : 0;
}

const Tree *with_field_at(Context *cx, const Tree *record, const Tree *label, const Tree *child) {
    const Tree *changed = label == MISSING ? NULL : tree_set(cx, record, label, child);
    return changed ? changed : record;
}

const Tree *with_field(Context *cx, const Tree *record, const char *name, const Tree *child) {
    return with_field_at(cx, record, string_value(cx, name), child);
}

const Tree *string_value(Context *cx, const char *string) {
    return or_missing(string ? tree_value(cx, text_of(string)) : NULL);
}

const Tree *number_value(Context *cx, size_t number) {
    return string_value(cx, format_string(cx, "%zu", number));
}

bool list_contains(const Tree *list, const Tree *element) {
    for (Cursor cursor = elements_of(list); cursor_remaining(cursor);)
        if (tree_equal(cursor_next(&cursor), element))
            return true;
    return false;
}

const Tree *list_with_last(Context *cx, const Tree *list, const Tree *element, size_t most) {
    Buffer items = {0};
    for (Cursor cursor = elements_of(list); cursor_remaining(cursor);) {
        const Tree *next = cursor_next(&cursor);
        if (cursor_remaining(cursor) + 1 < most)
            buffer_push(&items, &next, sizeof next);
    }
    if (element != MISSING)
        buffer_push(&items, &element, sizeof element);
    return or_missing(list_from_buffer(cx, &items));
}
