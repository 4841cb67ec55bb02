/* The statements under UNMATCHV and UNMATCHS, which are plain FLUX updates and have no query. */
#include "biflux/run/run.h"

static Nodes with_inserted(BxRun *run, const Statement *statement, const Node *node,
                           const Nodes *focus) {
    Nodes value = term_value(run, statement->value, AT_FOCUS(focus));
    Nodes old = statement->is_inside ? node_children(run, node) : one_node(node);
    Nodes both =
        statement->is_before ? nodes_joined(run, value, old) : nodes_joined(run, old, value);
    if (!statement->is_inside)
        return both;
    Buffer children = {0};
    nodes_add(run, both, &children);
    return nodes_of_tree(run, element_with(run, node_tag(node), node->tree, &children));
}

static Nodes perform_on_each(BxRun *run, const Statement *statement, const Nodes *focus,
                             bool *is_kept) {
    Nodes selection = statement_selection(run, statement, focus);
    if (selection.at && !selection.count && statement->target.path->kind == TERM_ATTRIBUTE &&
        statement->kind == DO_REPLACE && !statement->conditions &&
        !statement->target.path->operands->next)
        return replace_all(run, *focus, statement->target.path, selection,
                           term_value(run, statement->value, AT_FOCUS(focus)));
    Nodes *results = selection.at ? NEW_ARRAY(&run->work, Nodes, selection.count) : NULL;
    for (size_t i = 0; results && i < selection.count; i++) {
        const Node *node = &selection.at[i];
        statement_selects(run, statement, node, focus);
        results[i] =
            statement->kind == DO_UPDATE
                ? statement_perform(run, statement->body, node_in_focus(run, node), is_kept)
                : (statement->kind == DO_INSERT ? with_inserted : node_replaced)(run, statement,
                                                                                 node, focus);
        if (!results[i].at)
            return FAILED_NODES;
    }
    return replace_each(run, *focus, selection, results);
}

static Nodes perform(BxRun *run, const Statement *statement, Nodes focus, bool *is_kept) {
    Buffer made = {0};
    switch (statement->kind) {
    case DO_SEQUENCE:
        for (const Statement *part = statement->body; focus.at && part; part = part->next)
            focus = statement_perform(run, part, focus, is_kept);
        return focus;
    case DO_CASE: {
        const Branch *arm =
            statement_arm(run, statement, term_value(run, statement->value, AT_FOCUS(&focus)));
        return arm ? statement_perform(run, arm->body, focus, is_kept) : FAILED_NODES;
    }
    case DO_CREATE:
        *is_kept = true;
        nodes_add(run, term_value(run, statement->value, AT_FOCUS(&focus)), &made);
        return nodes_from_buffer(run, &made);
    case DO_KEEP:
        *is_kept |= statement_selection(run, statement, &focus).count > 0;
        return focus;
    default:
        return perform_on_each(run, statement, &focus, is_kept);
    }
}

Nodes statement_perform(BxRun *run, const Statement *statement, Nodes focus, bool *is_kept) {
    Nodes result =
        statement_enter(run) && focus.at ? perform(run, statement, focus, is_kept) : FAILED_NODES;
    return statement_leave(run, statement, focus, result.at) ? result : FAILED_NODES;
}
