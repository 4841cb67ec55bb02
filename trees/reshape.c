/* Functions that give a tree in another shape. */
#include "trees/functions.h"

#include "core/utf8.h"
#include "trees/list.h"
#include "trees/path.h"

const Tree *tree_zip(Context *cx, const Tree *lists) {
    size_t width = tree_width(lists);
    size_t length = 0;
    bool fine = !tree_is_cell(lists);
    for (size_t i = 0; fine && i < width; i++) {
        fine = tree_is_list(record_child_at(lists, i));
        length = larger(length, record_child_at(lists, i)->count);
    }
    if (!fine)
        return FAIL(cx, "zip needs a record of lists, found %s", tree_summary(lists).string);
    Cursor *cursors = NEW_ARRAY(cx, Cursor, width);
    const Tree **records = cursors ? list_reserve(cx, length) : NULL;
    for (size_t i = 0; records && i < width; i++)
        cursors[i] = list_cursor(record_child_at(lists, i));
    for (size_t at = 0; records && at < length; at++) {
        Edge *edges = tree_reserve_edges(cx, width);
        size_t count = 0;
        for (size_t i = 0; edges && i < width; i++)
            if (cursor_remaining(cursors[i]))
                edges[count++] = (Edge){tree_label_at(lists, i), cursor_next(&cursors[i])};
        records[at] = tree_finish(cx, edges, count);
    }
    return list_over(cx, records, length);
}

static const Tree *value_without(Context *cx, const bool *goes, const Tree *value) {
    Text text = tree_text(value);
    size_t at = 0;
    while (at < text.length && !goes[(unsigned char)text.data[at]])
        at++;
    if (at == text.length)
        return value;
    Buffer kept = {0};
    for (size_t i = 0; i < text.length; i++)
        if (!goes[(unsigned char)text.data[i]])
            buffer_add_char(&kept, text.data[i]);
    return tree_value_from_buffer(cx, &kept);
}

static const Tree *without(Context *cx, const bool *goes, const Tree *tree) {
    if (tree_is_value(tree))
        return value_without(cx, goes, tree);
    if (tree_is_cell(tree)) {
        const Tree **items = list_reserve(cx, tree->count);
        Cursor cursor = list_cursor(tree);
        for (size_t i = 0; items && i < tree->count; i++)
            items[i] = without(cx, goes, cursor_next(&cursor));
        return tree_replacing(cx, list_over(cx, items, tree->count), tree);
    }
    const Tree *result = tree;
    for (size_t i = 0; result && i < tree_width(tree); i++) {
        const Tree *child = without(cx, goes, record_child_at(tree, i));
        if (child != record_child_at(tree, i))
            result = tree_set(cx, result, tree_label_at(tree, i), child);
    }
    return result;
}

const Tree *tree_without_characters(Context *cx, Text characters, const Tree *tree) {
    bool goes[UINT8_MAX + 1] = {false};
    for (size_t i = 0; i < characters.length; i++) {
        if (!is_ascii(characters.data[i]))
            return FAIL(cx, "without_characters needs ASCII characters");
        goes[(unsigned char)characters.data[i]] = true;
    }
    return without(cx, goes, tree);
}
