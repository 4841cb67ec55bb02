#include "trees/functions.h"

#include "core/encoding.h"
#include "trees/list.h"
#include "trees/path.h"

#include <md5.h>
#include <sha2.h>

bool tree_is_path(const Tree *path) {
    bool fine = tree_is_list(path);
    for (Cursor cursor = list_cursor(path); fine && cursor_remaining(cursor);)
        fine = tree_is_value(cursor_next(&cursor));
    return fine || tree_is_value(path);
}

static const Tree *as_names(Context *cx, const Tree *path) {
    if (tree_is_value(path))
        return list_cons(cx, path, EMPTY_LIST);
    return tree_is_path(path) ? path
                              : FAIL(cx, "a path is a name or a list of names, found %s",
                                     tree_summary(path).string);
}

const Tree *tree_at(Context *cx, const Tree *path, const Tree *tree) {
    const Tree *names = as_names(cx, path);
    for (Cursor cursor = list_cursor(names); names && cursor_remaining(cursor);)
        tree = tree_child(cx, tree, cursor_next(&cursor));
    return names ? tree : NULL;
}

static const Tree *set_along(Context *cx, Cursor names, const Tree *subtree, const Tree *tree) {
    const Tree *name = cursor_next(&names);
    if (!name || !tree)
        return tree ? tree_replacing(cx, subtree, tree) : NULL;
    const Tree *child = set_along(cx, names, subtree, tree_child(cx, tree, name));
    return tree_replacing(cx, tree_set(cx, tree, name, child), tree);
}

const Tree *tree_set_at(Context *cx, const Tree *path, const Tree *subtree, const Tree *tree) {
    const Tree *names = as_names(cx, path);
    return names && tree_depth_allowed(cx, names->count)
               ? set_along(cx, list_cursor(names), subtree, tree)
               : NULL;
}

static void add_item(Buffer *items, const Tree *item) {
    buffer_push(items, &item, sizeof(const Tree *));
}

const Tree *tree_append(Context *cx, const Tree *lists) {
    Buffer items = {0};
    bool fine = tree_is_list(lists);
    for (Cursor outer = list_cursor(lists); fine && cursor_remaining(outer);) {
        const Tree *list = cursor_next(&outer);
        fine = tree_is_list(list);
        for (Cursor inner = list_cursor(list); fine && cursor_remaining(inner);)
            add_item(&items, cursor_next(&inner));
    }
    const Tree *all = list_from_buffer(cx, &items);
    return fine ? all : FAIL(cx, "append needs a list of lists");
}

const Tree *tree_entries(Context *cx, const Tree *tree) {
    static const ValueNode labels[] = {STATIC_VALUE("key"), STATIC_VALUE("value")};
    Edge spare[2];
    Edges edges = tree_edges(cx, tree, spare);
    const Tree **items = edges.at ? list_reserve(cx, edges.count) : NULL;
    for (size_t i = 0; items && i < edges.count; i++) {
        const Edge entry[] = {{&labels[0].tree, tree_value(cx, tree_text(edges.at[i].label))},
                              {&labels[1].tree, edges.at[i].child}};
        items[i] = tree_of(cx, entry, COUNT_OF(entry));
    }
    return list_over(cx, items, edges.count);
}

/* With no `label`, it gathers the labels themselves. */
static void gather(const Tree *tree, const Tree *label, Buffer *found) {
    for (Cursor cursor = list_cursor(tree); tree_is_cell(tree) && cursor_remaining(cursor);)
        gather(cursor_next(&cursor), label, found);
    for (size_t i = 0; tree->kind == TREE_RECORD && i < tree->count; i++) {
        Edge edge = record_edge(tree, i);
        if (label ? label_equal(edge.label, label) : edge.child->count > 0)
            add_item(found, label ? edge.child : edge.label);
        gather(edge.child, label, found);
    }
}

const Tree *tree_all_under(Context *cx, const Tree *label, const Tree *tree) {
    Buffer found = {0};
    gather(tree, label, &found);
    return list_from_buffer(cx, &found);
}

const Tree *tree_all_labels(Context *cx, const Tree *tree) {
    return tree_all_under(cx, NULL, tree);
}

static bool add_texts(const Tree *texts, Text separator, size_t *count, Buffer *out) {
    if (tree_is_value(texts)) {
        buffer_add(out, (*count)++ ? separator : TEXT(""));
        buffer_add(out, tree_text(texts));
        return true;
    }
    bool fine = tree_is_list(texts);
    for (Cursor cursor = list_cursor(texts); fine && cursor_remaining(cursor);)
        fine = add_texts(cursor_next(&cursor), separator, count, out);
    return fine;
}

const Tree *tree_join_text(Context *cx, const Tree *texts, Text separator) {
    Buffer joined = {0};
    size_t count = 0;
    bool fine = texts && add_texts(texts, separator, &count, &joined);
    const Tree *value = tree_value_from_buffer(cx, &joined);
    return fine ? value : FAIL(cx, "expected a text or a list of texts");
}

const Tree *tree_recase(Context *cx, const Tree *value, bool to_upper_case) {
    const Tree *whole = tree_join_text(cx, value, TEXT(""));
    Buffer text = {0};
    for (size_t i = 0; whole && i < whole->count; i++)
        buffer_add_char(&text, (to_upper_case ? to_upper : to_lower)(tree_text(whole).data[i]));
    return whole ? tree_value_from_buffer(cx, &text) : NULL;
}

const Tree *tree_encode(Context *cx, const Tree *encoding, const Tree *value) {
    const Tree *whole = tree_join_text(cx, value, TEXT(""));
    Encoding named;
    if (!whole || !encoding_named(tree_text(encoding), &named))
        return FAIL(cx, "the encoding %s is unknown", quoted(tree_text(encoding)).string);
    Buffer bytes = {0};
    bool fine = encoding_encode(cx, &named, tree_text(whole), &bytes);
    const Tree *encoded = tree_value_from_buffer(cx, &bytes);
    return fine ? encoded : NULL;
}

const Tree *tree_digest(Context *cx, const Tree *algorithm, const Tree *texts) {
    const Tree *whole = tree_join_text(cx, texts, TEXT(""));
    bool is_md5 = text_is(tree_text(algorithm), "md5");
    char hex[SHA256_DIGEST_STRING_LENGTH];
    if (!whole || (!is_md5 && !text_is(tree_text(algorithm), "sha256")))
        return FAIL(cx, "digest needs \"md5\" or \"sha256\"");
    if (!(is_md5 ? MD5Data : SHA256Data)((const uint8_t *)tree_text(whole).data, whole->count, hex))
        return FAIL(cx, "cannot make a digest");
    return tree_value_copy(cx, text_of(hex));
}
