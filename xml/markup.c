#include "xml/markup.h"

#include "trees/list.h"
#include "xml/tokens.h"

const ValueNode markup_children_label = STATIC_VALUE("*");
const ValueNode markup_text_label = STATIC_VALUE("PCDATA");

const Tree *markup_text(const Tree *node) {
    Edge edge = tree_only_edge(node);
    return edge.label && label_equal(edge.label, TEXT_LABEL) && tree_is_value(edge.child)
               ? edge.child
               : NULL;
}

const Tree *markup_tag(const Tree *node) {
    const Tree *label = tree_only_edge(node).label;
    return label && !label_equal(label, TEXT_LABEL) ? label : NULL;
}

static const Tree *next_solid(Cursor *cursor) {
    const Tree *node = cursor_next(cursor);
    while (node && markup_text(node) && text_is_space(tree_text(markup_text(node))))
        node = cursor_next(cursor);
    return node;
}

bool markup_same_but_for_space(const Tree *a, const Tree *b) {
    if (markup_text(a) && markup_text(b))
        return text_equal(text_trim_end(tree_text(markup_text(a))),
                          text_trim_end(tree_text(markup_text(b))));
    if (tree_is_list(a) && tree_is_list(b)) {
        Cursor in_a = list_cursor(a);
        Cursor in_b = list_cursor(b);
        do {
            a = next_solid(&in_a);
            b = next_solid(&in_b);
        } while (a && b && markup_same_but_for_space(a, b));
        return !a && !b;
    }
    if (tree_is_cell(a) || tree_is_cell(b) || tree_width(a) != tree_width(b))
        return false;
    for (size_t i = 0; i < tree_width(a); i++) {
        size_t at = tree_index(b, tree_label_at(a, i));
        if (at == tree_width(b) ||
            !markup_same_but_for_space(record_child_at(a, i), record_child_at(b, at)))
            return false;
    }
    return true;
}

/* Counts among the siblings of the same name, and says nothing where there is but one. */
static void print_node(const Tree *node, const PathStep *step, Buffer *out) {
    const Tree *label = tree_only_edge(node).label;
    if (step)
        buffer_add_char(out, '/');
    if (!label) {
        buffer_format(out, "*[%zu]", step ? step->index + 1 : 1);
        return;
    }
    if (markup_tag(node))
        path_print_label(label, out);
    else
        buffer_add_string(out, "text()");
    if (step)
        path_print_position(step, out);
}

void markup_print_path(const Path *path, Buffer *out) {
    const PathStep *steps = BUFFER_ITEMS(path, const PathStep);
    size_t count = BUFFER_COUNT(path, PathStep);
    if (count)
        print_node(steps[0].parent, NULL, out);
    for (size_t i = 1; i < count; i++) {
        if (!steps[i].label) {
            print_node(steps[i].child, &steps[i], out);
        } else if (steps[i - 1].label && !label_equal(steps[i].label, CHILDREN_LABEL)) {
            buffer_add_string(out, "/@");
            path_print_label(steps[i].label, out);
        }
    }
}

size_t markup_skip_prolog(Text text) {
    size_t at = text_skip_space(text, 0);
    while (text_at(text, at) == '<' &&
           (text_at(text, at + 1) == '!' || text_at(text, at + 1) == '?'))
        at = text_skip_space(text, at + html_markup_length(text_from(text, at)));
    return at;
}
