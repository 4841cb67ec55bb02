/* Updating the source with a view: the bidirectional statements, as they are written. */
#include "biflux/run/run.h"

static Nodes with_content(BxRun *run, const Node *node, Nodes content) {
    Buffer children = {0};
    if (!node_tag(node) || !content.at || nodes_equal(node_children(run, node), content))
        return node_tag(node) && content.at ? one_node(node) : content;
    nodes_add(run, content, &children);
    return nodes_of_tree(run, element_with(run, node_tag(node), node->tree, &children));
}

Nodes node_replaced(BxRun *run, const Statement *statement, const Node *node, const Nodes *focus) {
    Nodes old = statement->is_inside ? node_children(run, node) : one_node(node);
    Nodes value = old.at ? term_value_over(run, statement->value, AT_FOCUS(focus), old) : old;
    return statement->is_inside      ? with_content(run, node, value)
           : nodes_equal(value, old) ? old
                                     : value;
}

Nodes node_updated(BxRun *run, const Statement *statement, const Node *node, const Nodes *focus) {
    if (statement->target.pattern &&
        !pattern_match(run, statement->target.pattern, one_node(node), AT_FOCUS(focus)))
        return statement_fail(run, statement, one_node(node),
                              "the new element does not match the source's pattern");
    Nodes result = statement->kind == DO_REPLACE
                       ? node_replaced(run, statement, node, focus)
                       : statement_update(run, statement->body, node_in_focus(run, node));
    for (size_t i = 0; i < result.count; i++)
        if (!statement_selects(run, statement, &result.at[i], focus))
            return statement_fail(
                run, statement, result,
                "after this update the source would not meet its WHERE or its pattern");
    return result;
}

static Nodes update_in_place(BxRun *run, const Statement *statement, const Nodes *focus) {
    const Term *path = statement->target.path;
    Nodes selection =
        statement_defines_view(run, statement) && statement_allows_view(run, statement, &no_nodes)
            ? statement_selection(run, statement, focus)
            : FAILED_NODES;
    if (selection.at && !statement->is_for_each)
        return replace_all(run, *focus, path, selection,
                           term_value_over(run, statement->value, AT_FOCUS(focus), selection));
    if (selection.at && !selection.count && statement->needs_selection) {
        Nodes made = node_made_for(run, statement->made, path, statement->conditions);
        return replace_all(run, *focus, path, selection,
                           made.count ? node_updated(run, statement, made.at, focus) : made);
    }
    Nodes *results = selection.at ? NEW_ARRAY(&run->work, Nodes, selection.count) : NULL;
    bool has_changed = false;
    for (size_t i = 0; results && i < selection.count; i++) {
        if (!(results[i] = node_updated(run, statement, &selection.at[i], focus)).at)
            return FAILED_NODES;
        has_changed |= results[i].count != 1 || results[i].at->tree != selection.at[i].tree;
    }
    return results && !has_changed ? *focus : replace_each(run, *focus, selection, results);
}

/* An element that the arm cannot work on gives way to a new one that it can. */
static Nodes update_case(BxRun *run, const Statement *statement, const Nodes *focus) {
    const Branch *arm =
        statement_arm(run, statement, term_value(run, statement->value, AT_FOCUS(focus)));
    if (!arm)
        return FAILED_NODES;
    Nodes result = statement_update(run, arm->body,
                                    arm_fits(arm, *focus) ? *focus : nodes_default(run, arm->fits));
    pattern_unbind(run, arm->pattern);
    return result;
}

static Nodes update_call(BxRun *run, const Statement *statement, const Nodes *focus) {
    Call call = call_prepare(run, statement, focus, true);
    if (!call.focus.at)
        return FAILED_NODES;
    call_swap(run, &call);
    Nodes updated = statement_update(run, statement->procedure->body, call.focus);
    call_swap(run, &call);
    Nodes result = updated.at ? *focus : updated;
    const BxPattern *parameter = statement->procedure->parameters;
    size_t index = 0;
    for (const CallArgument *each = statement->arguments; result.at && each;
         each = each->next, parameter = parameter->next)
        if (parameter->variable->side == SIDE_SOURCE) {
            Nodes value = node_children(run, &updated.at[index]);
            if (updated.at[index].tree != call.focus.at[index].tree)
                result = replace_all(run, result, each->term,
                                     term_value(run, each->term, AT_FOCUS(&result)), value);
            index++;
        }
    return result;
}

static bool verify(BxRun *run, const Statement *statement, Nodes focus, const char *complaint) {
    if (!run->verifies || !focus.at || statement_query(run, statement, focus))
        return focus.at;
    if (!run->cx->error->is_fatal)
        error_clear(run->cx->error);
    return statement_fail(run, statement, focus, complaint).at;
}

static Nodes update_sequence(BxRun *run, const Statement *statement, const Nodes *focus) {
    Nodes result = *focus;
    for (const Statement *part = statement->body; result.at && part; part = part->next)
        result = statement_update(run, part, result);
    for (const Statement *part = statement->body; part && part->next; part = part->next)
        if (!verify(run, part, result, "two updates interfere: a later one undoes this one"))
            return FAILED_NODES;
    return result;
}

Nodes statement_update(BxRun *run, const Statement *statement, Nodes focus) {
    Nodes result = FAILED_NODES;
    if (statement_enter(run) && focus.at)
        result = (statement->kind == DO_SEQUENCE ? update_sequence
                  : statement->kind == DO_CASE   ? update_case
                  : statement->kind == DO_CALL   ? update_call
                  : statement->kind == DO_ALIGN  ? statement_align
                                                 : update_in_place)(run, statement, &focus);
    bool done =
        statement->kind == DO_SEQUENCE
            ? result.at != NULL
            : verify(run, statement, result,
                     "after this update, its path or its condition would not find the view again");
    return statement_leave(run, statement, focus, done) ? result : FAILED_NODES;
}
