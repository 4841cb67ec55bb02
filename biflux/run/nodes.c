/* Between trees and the nodes that terms work on. */
#include "biflux/run/run.h"

#include "trees/compare.h"
#include "trees/list.h"
#include "xml/markup.h"

static const Node nowhere;
const Nodes no_nodes = {&nowhere};

Node *nodes_room(BxRun *run, size_t count) {
    return count < SIZE_MAX / sizeof(Node) ? allocate(&run->work, larger(count, 1) * sizeof(Node))
                                           : NEW_ARRAY(&run->work, Node, count);
}

Nodes nodes_of_tree(BxRun *run, const Tree *tree) {
    Node *node = tree ? nodes_room(run, 1) : NULL;
    if (!node)
        return FAILED_NODES;
    *node = (Node){tree};
    return (Nodes){node, tree->count > 0};
}

Nodes nodes_of_text(BxRun *run, Text text) {
    return text.data ? nodes_of_tree(run, tree_value_copy(run->cx, text)) : FAILED_NODES;
}

static const Tree *unwrapped(const Tree *child) {
    const Tree *text = markup_text(child);
    return text ? text : child;
}

Nodes nodes_from_buffer(BxRun *run, Buffer *trees) {
    size_t count = BUFFER_COUNT(trees, const Tree *);
    Node *nodes =
        buffer_ok(run->cx, trees) && !run->cx->error->raised ? nodes_room(run, count) : NULL;
    for (size_t i = 0; nodes && i < count; i++)
        nodes[i] = (Node){unwrapped(BUFFER_ITEMS(trees, const Tree *)[i]), .index = i};
    buffer_free(trees);
    return (Nodes){nodes, nodes ? count : 0};
}

Nodes nodes_joined(BxRun *run, Nodes a, Nodes b) {
    if (!a.at || !b.at || !a.count || !b.count)
        return !a.at || (b.at && a.count) ? a : b;
    Node *nodes = nodes_room(run, a.count + b.count);
    if (!nodes)
        return FAILED_NODES;
    memcpy(nodes, a.at, a.count * sizeof *nodes);
    memcpy(nodes + a.count, b.at, b.count * sizeof *nodes);
    return (Nodes){nodes, a.count + b.count};
}

Nodes nodes_default(BxRun *run, const XmlType *type) {
    Buffer trees = {0};
    type_add_default(run->cx, type, &trees);
    return nodes_from_buffer(run, &trees);
}

static const Tree *child_list(Context *cx, const Tree *tree) {
    return tree_is_value(tree) ? EMPTY_LIST
                               : tree_child(cx, tree_only_edge(tree).child, CHILDREN_LABEL);
}

Nodes node_children(BxRun *run, const Node *node) {
    Cursor cursor = list_cursor(child_list(run->cx, node->tree));
    size_t count = cursor_remaining(cursor);
    Node *children = nodes_room(run, count);
    for (size_t i = 0; children && i < count; i++)
        children[i] = (Node){unwrapped(cursor_next(&cursor)), node, NULL, i};
    return children ? (Nodes){children, count, .insertion = {node_tag(node) != NULL, node}}
                    : FAILED_NODES;
}

Nodes node_attribute(BxRun *run, const Node *node, const Tree *name) {
    const Tree *value =
        node_tag(node) ? tree_child(run->cx, tree_only_edge(node->tree).child, name) : MISSING;
    Node *attribute = nodes_room(run, 1);
    if (!attribute)
        return FAILED_NODES;
    *attribute = (Node){value, node, name};
    return (Nodes){attribute, value != MISSING, .insertion = {node_tag(node) != NULL, node, name}};
}

static void add_text(Context *cx, const Tree *tree, Buffer *out) {
    if (tree_is_value(tree))
        buffer_add(out, tree_text(tree));
    for (Cursor cursor = list_cursor(child_list(cx, tree)); cursor_remaining(cursor);)
        add_text(cx, unwrapped(cursor_next(&cursor)), out);
}

Text nodes_text(BxRun *run, Nodes nodes) {
    if (!nodes.at || (nodes.count == 1 && tree_is_value(nodes.at->tree)))
        return nodes.at ? tree_text(nodes.at->tree) : (Text){0};
    Buffer text = {0};
    for (size_t i = 0; i < nodes.count; i++)
        add_text(run->cx, nodes.at[i].tree, &text);
    size_t length = text.length;
    const char *data = buffer_finish(&run->work, &text);
    return (Text){data, data ? length : 0};
}

static bool is_nothing(const Node *node) {
    return !node->tree->count;
}

bool nodes_equal(Nodes a, Nodes b) {
    for (size_t i = 0, k = 0;; i++, k++) {
        while (i < a.count && is_nothing(&a.at[i]))
            i++;
        while (k < b.count && is_nothing(&b.at[k]))
            k++;
        if (i == a.count || k == b.count || !tree_equal(a.at[i].tree, b.at[k].tree))
            return a.at && b.at && i == a.count && k == b.count;
    }
}

static const Tree *text_after(Context *cx, const Tree *before, const Tree *text) {
    Buffer both = {0};
    buffer_add(&both, tree_text(before));
    buffer_add(&both, tree_text(text));
    return tree_value_from_buffer(cx, &both);
}

bool nodes_add(BxRun *run, Nodes nodes, Buffer *children) {
    for (size_t i = 0; i < nodes.count; i++) {
        const Tree *tree = nodes.at[i].tree;
        size_t count = BUFFER_COUNT(children, const Tree *);
        const Tree *before = count && tree_is_value(tree)
                                 ? markup_text(BUFFER_ITEMS(children, const Tree *)[count - 1])
                                 : NULL;
        if (is_nothing(&nodes.at[i]))
            continue;
        children->length -= before ? sizeof(const Tree *) : 0;
        if (tree_is_value(tree))
            tree =
                tree_edge(run->cx, TEXT_LABEL, before ? text_after(run->cx, before, tree) : tree);
        if (!tree || !BUFFER_PUSH(run->cx, children, const Tree *, tree))
            return false;
    }
    return nodes.at;
}

const Tree *element_with(BxRun *run, const Tree *tag, const Tree *old, Buffer *children) {
    Context *cx = run->cx;
    const Tree *list = list_from_buffer(cx, children);
    if (!old)
        return cx->error->raised ? NULL : tree_edge(cx, tag, tree_edge(cx, CHILDREN_LABEL, list));
    const Tree *body = tree_only_edge(old).child;
    const Tree *element =
        tree_edge(cx, tag, tree_replacing(cx, tree_set(cx, body, CHILDREN_LABEL, list), body));
    return cx->error->raised ? NULL : tree_replacing(cx, element, old);
}

const Tree *nodes_wrapped(BxRun *run, Nodes nodes) {
    static const ValueNode wrapper = STATIC_VALUE("(argument)");
    Buffer children = {0};
    nodes_add(run, nodes, &children);
    return element_with(run, &wrapper.tree, NULL, &children);
}

const Tree *element_with_attribute(BxRun *run, const Tree *element, const Tree *name, Nodes value) {
    Context *cx = run->cx;
    Text text = nodes_text(run, value);
    if (!element || !text.data)
        return NULL;
    Edge edge = tree_only_edge(element);
    const Tree *body =
        tree_set(cx, edge.child, name, value.count ? tree_value_copy(cx, text) : MISSING);
    return tree_replacing(cx, tree_edge(cx, edge.label, tree_replacing(cx, body, edge.child)),
                          element);
}
