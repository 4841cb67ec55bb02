#include "focal/trees.h"

#include "api/api.h"
#include "core/utf8.h"
#include "trees/compare.h"
#include "trees/list.h"

static FocalBytes bytes_of(const Tree *value) {
    return (FocalBytes){tree_text(value).data, value->count};
}

const Tree *api_value(Context *cx, FocalBytes text) {
    if (!text.data || utf8_valid_length((Text){text.data, text.length}) < text.length)
        return FAIL(cx, "a label or a value must be UTF-8");
    return tree_value_copy(cx, (Text){text.data, text.length});
}

const FocalTree *focal_tree_missing(void) {
    return (const FocalTree *)MISSING;
}

bool focal_tree_equal(const FocalTree *a, const FocalTree *b) {
    return a && b && tree_equal(tree_from(a), tree_from(b));
}

FocalBytes focal_tree_text(const FocalTree *tree) {
    return tree && tree_is_value(tree_from(tree)) ? bytes_of(tree_from(tree)) : (FocalBytes){0};
}

size_t focal_tree_width(const FocalTree *tree) {
    return tree ? tree_width(tree_from(tree)) : 0;
}

FocalBytes focal_tree_label(const FocalTree *tree, size_t index) {
    return index < focal_tree_width(tree) ? bytes_of(tree_label_at(tree_from(tree), index))
                                          : (FocalBytes){0};
}

const FocalTree *focal_tree_child(FocalContext *context, const FocalTree *tree, FocalBytes label) {
    if (!api_begin(context, tree && label.data))
        return NULL;
    const Tree *name = tree_value(&context->cx, (Text){label.data, label.length});
    return api_end(context, name ? tree_child(&context->cx, tree_from(tree), name) : NULL);
}

bool focal_tree_is_list(const FocalTree *tree) {
    return tree && tree_is_list(tree_from(tree));
}

const FocalTree *const *focal_tree_elements(FocalContext *context, const FocalTree *list,
                                            size_t *count) {
    if (!api_begin(context, list && count))
        return NULL;
    *count = focal_tree_is_list(list) ? tree_from(list)->count : 0;
    if (!focal_tree_is_list(list))
        return FAIL(&context->cx, "expected a list, found %s",
                    tree_summary(tree_from(list)).string);
    const FocalTree **elements = NEW_ARRAY(&context->cx, const FocalTree *, *count);
    Cursor cursor = list_cursor(tree_from(list));
    for (size_t i = 0; elements && i < *count; i++)
        elements[i] = (const FocalTree *)cursor_next(&cursor);
    return elements;
}

const FocalTree *focal_tree_value(FocalContext *context, FocalBytes text) {
    return api_begin(context, text.data) ? api_end(context, api_value(&context->cx, text)) : NULL;
}

const FocalTree *focal_tree_list(FocalContext *context, const FocalTree *const *elements,
                                 size_t count) {
    bool has_all = elements || !count;
    for (size_t i = 0; has_all && i < count; i++)
        has_all = elements[i];
    const Tree **items = api_begin(context, has_all) ? list_reserve(&context->cx, count) : NULL;
    for (size_t i = 0; items && i < count; i++)
        if ((items[i] = tree_from(elements[i])) == MISSING)
            return FAIL(&context->cx, "a list's element cannot be missing");
    return items ? api_end(context, list_over(&context->cx, items, count)) : NULL;
}

const FocalTree *focal_tree_record(FocalContext *context, const FocalEdge *edges, size_t count) {
    bool has_all = edges || !count;
    for (size_t i = 0; has_all && i < count; i++)
        has_all = edges[i].child;
    Edge *given = api_begin(context, has_all) ? NEW_ARRAY(&context->cx, Edge, count) : NULL;
    for (size_t i = 0; given && i < count; i++)
        given[i] = (Edge){api_value(&context->cx, edges[i].label), tree_from(edges[i].child)};
    const Tree *tree = given ? tree_of(&context->cx, given, count) : NULL;
    size_t repeated = tree ? tree_repeated_label(tree) : 0;
    if (tree && repeated < tree_width(tree))
        return FAIL(&context->cx, "the child %s is named twice",
                    quoted(tree_text(tree_label_at(tree, repeated))).string);
    return (const FocalTree *)tree;
}

const FocalTree *focal_tree_with(FocalContext *context, const FocalTree *tree, FocalBytes label,
                                 const FocalTree *child) {
    if (!api_begin(context, tree && label.data && child))
        return NULL;
    Context *cx = &context->cx;
    return api_end(
        context,
        tree_replacing(cx, tree_set(cx, tree_from(tree), api_value(cx, label), tree_from(child)),
                       tree_from(tree)));
}
