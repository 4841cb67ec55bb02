/* Making what a path does not find, and giving it a place. */
#include "biflux/run/run.h"

enum { MOST_PLACES_TRIED = 2000 };

static size_t rank_of(const XmlType *atoms, const Tree *tag) {
    size_t rank = 0;
    while (rank < atoms->count && !type_find(atoms->parts[rank], tag))
        rank++;
    return rank;
}

static void add_around(BxRun *run, Nodes old, size_t index, Nodes value, Buffer *children) {
    children->length = 0;
    if (nodes_add(run, nodes_slice(old, 0, index), children) && nodes_add(run, value, children))
        nodes_add(run, nodes_slice(old, index, old.count), children);
}

static bool is_allowed(const BxRun *run, const Node *parent, const Buffer *children) {
    return validator_allows(run->program->source->validator, node_tag(parent),
                            BUFFER_ITEMS(children, const Tree *),
                            BUFFER_COUNT(children, const Tree *));
}

/* Was it made only because the content model needed something? */
static bool is_stand_in(BxRun *run, const Node *node) {
    return !node->tree->document && node_tag(node) &&
           nodes_equal(one_node(node), nodes_default(run, &(XmlType){XML_ELEMENT, node_tag(node),
                                                                     run->program->source}));
}

/* After all that the content model names earlier. If that is invalid: at the last place that is
 * valid, or in that of a stand-in. An element that is still being made may have no valid place. */
static void add_by_model(BxRun *run, const Node *parent, Nodes old, Nodes value, Buffer *children) {
    const Grammar *grammar = run->program->source;
    const XmlType *atoms =
        type_atoms(&run->work, type_content(&(XmlType){XML_ELEMENT, node_tag(parent), grammar}));
    size_t usual = old.count;
    while (atoms && usual &&
           rank_of(atoms, node_tag(&old.at[usual - 1])) > rank_of(atoms, node_tag(value.at)))
        usual--;
    for (size_t tried = 0; tried <= smaller(old.count + 1, MOST_PLACES_TRIED); tried++) {
        add_around(run, old, tried ? old.count + 1 - tried : usual, value, children);
        if (is_allowed(run, parent, children))
            return;
    }
    for (size_t i = 0; i < smaller(old.count, MOST_PLACES_TRIED); i++) {
        children->length = 0;
        if (is_stand_in(run, &old.at[i]) && nodes_add(run, nodes_slice(old, 0, i), children) &&
            nodes_add(run, value, children) &&
            nodes_add(run, nodes_slice(old, i + 1, old.count), children) &&
            is_allowed(run, parent, children))
            return;
    }
    add_around(run, old, usual, value, children);
}

static Nodes fill_hole(BxRun *run, Nodes focus, InsertionPoint insertion, Nodes value) {
    Buffer children = {0};
    Nodes old = insertion.parent ? node_children(run, insertion.parent) : focus;
    if (!old.at)
        return old;
    if (insertion.index == BY_CONTENT_MODEL && insertion.parent)
        add_by_model(run, insertion.parent, old, value, &children);
    else if (!insertion.attribute)
        add_around(run, old, smaller(insertion.index, old.count), value, &children);
    if (!insertion.parent)
        return nodes_from_buffer(run, &children);
    Nodes parent = nodes_of_tree(
        run,
        insertion.attribute
            ? source_with_attribute(run, insertion.parent->tree, insertion.attribute, value)
            : element_with(run, node_tag(insertion.parent), insertion.parent->tree, &children));
    return replace_each(run, focus, one_node(insertion.parent), &parent);
}

Nodes insert_at_path(BxRun *run, Nodes focus, const Term *path, Nodes value) {
    Nodes selection = term_value(run, path, AT_FOCUS(&focus));
    while (path->kind == TERM_FILTER ||
           (path->kind == TERM_VARIABLE && path->variable->path->kind == TERM_FILTER))
        path = path->kind == TERM_FILTER ? path->operands : path->variable->path;
    if (selection.at && !selection.insertion.exists &&
        (path->kind == TERM_CHILD || path->kind == TERM_ATTRIBUTE)) {
        focus = insert_at_path(
            run, focus, path->operands,
            node_made_for(run, type_atoms(&run->work, path->operands->type), path->operands, NULL));
        selection = focus.at ? term_value(run, path, AT_FOCUS(&focus)) : focus;
    }
    if (selection.at && !selection.insertion.exists) {
        context_fail(run->cx, "the source has no place for a new element on this path");
        error_in_program(run->cx->error, path->place);
    }
    return selection.insertion.exists && value.at
               ? fill_hole(run, focus, selection.insertion, value)
               : FAILED_NODES;
}

static bool is_operator(const Term *term, const char *sign) {
    return term->kind == TERM_CALL && strcmp(term->function->name, sign) == 0;
}

static bool goes_down(const Term *path) {
    return path->kind == TERM_CONTEXT ||
           ((path->kind == TERM_CHILD || path->kind == TERM_ATTRIBUTE) &&
            goes_down(path->operands));
}

/* Only PATH = "text", and a conjunction of those, says what to do. */
static Nodes meeting(BxRun *run, Nodes node, const Term *condition) {
    if (is_operator(condition, "and"))
        return meeting(run, meeting(run, node, condition->operands), condition->operands->next);
    const Term *path = condition->operands;
    if (!node.at || !is_operator(condition, "=") || !goes_down(path) ||
        path->next->kind != TERM_TEXT)
        return node;
    Term text = {TERM_CHILD, path->place, &(Term){0}, .test.takes_text = true, .type = &xml_text};
    *text.operands = *path;
    text.operands->next = NULL;
    const Term *target = type_find(path->type, NULL) ? text.operands : &text;
    return replace_all(run, node, target, term_value(run, target, AT_FOCUS(&node)),
                       nodes_of_tree(run, path->next->name));
}

Nodes node_made_for(BxRun *run, const XmlType *type, const Term *path,
                    const Condition *conditions) {
    Nodes node = type ? nodes_default(run, type) : FAILED_NODES;
    bool is_step = path->kind == TERM_CHILD || path->kind == TERM_FILTER;
    for (const Term *predicate = is_step ? path->operands->next : NULL; predicate;
         predicate = predicate->next)
        node = meeting(run, node, predicate);
    for (; conditions; conditions = conditions->next)
        node = conditions->side == SIDE_SOURCE ? meeting(run, node, conditions->term) : node;
    return node;
}
