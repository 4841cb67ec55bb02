/* The query that a statement implies: it finds the view that would update the source to what it is.
 */
#include "biflux/run/run.h"

#include "trees/list.h"

static const char *const NOTHING_SELECTED =
    "this path selects nothing in the source, so there is no view";

static bool finds(BxRun *run, const Statement *statement, const BxPattern *inverse, Nodes nodes,
                  const Nodes *focus) {
    return pattern_match(run, inverse, nodes, AT_FOCUS(focus)) ||
           statement_fail(
               run, statement, nodes,
               "the source holds what no view could have put here: it has another shape or "
               "constant, or differs from another place that the same view goes to")
               .at;
}

static bool query_selected(BxRun *run, const Statement *statement, const Node *node,
                           const Nodes *focus) {
    if (statement->kind == DO_REPLACE)
        return finds(run, statement, statement->inverse,
                     statement->is_inside ? node_children(run, node) : one_node(node), focus);
    Nodes inner = node_in_focus(run, node);
    return inner.at &&
           (!statement->target.pattern || statement_selects(run, statement, node, focus)) &&
           statement_query(run, statement->body, inner);
}

static bool query_in_place(BxRun *run, const Statement *statement, const Nodes *focus) {
    Nodes selection = statement_selection(run, statement, focus);
    bool done = selection.at && (selection.count || !statement->needs_selection ||
                                 statement_fail(run, statement, *focus, NOTHING_SELECTED).at);
    if (!statement->is_for_each)
        done = done && finds(run, statement, statement->inverse, selection, focus);
    for (size_t i = 0; done && statement->is_for_each && i < selection.count; i++)
        done = query_selected(run, statement, &selection.at[i], focus);
    return done && statement_defines_view(run, statement) &&
           statement_allows_view(run, statement, &no_nodes);
}

static bool query_alignment(BxRun *run, const Statement *statement, const Nodes *focus) {
    Nodes all = term_value(run, statement->target.path, AT_FOCUS(focus));
    Buffer views = {0};
    bool done = all.at;
    for (size_t i = 0; done && i < all.count; i++) {
        ArenaMark mark = arena_mark(&run->work.arena);
        if (statement_selects(run, statement, &all.at[i], focus)) {
            Nodes inner = node_in_focus(run, &all.at[i]);
            done = inner.at && statement_query(run, statement->body, inner) &&
                   statement_defines_view(run, statement);
            Nodes view = done ? pattern_build_view(run, statement->view.pattern) : FAILED_NODES;
            done = view.at && statement_allows_view(run, statement, &view) &&
                   nodes_add(run, view, &views);
            pattern_unbind(run, statement->view.pattern);
        }
        arena_rewind(&run->work.arena, mark);
    }
    return finds(run, statement, statement->inverse, nodes_from_buffer(run, &views), focus);
}

/* The arm's query, if the view that it gives would choose that arm. */
static bool query_arm(BxRun *run, const Statement *statement, const Branch *arm,
                      const Nodes *focus) {
    pattern_unbind(run, arm->pattern);
    run->branches_open += arm->next != NULL;
    bool done = statement_query(run, arm->body, *focus);
    run->branches_open -= arm->next != NULL;
    if (done && statement->is_checked_by_get) {
        Nodes subject = statement->inverse ? pattern_build_view(run, arm->pattern)
                                           : term_value(run, statement->value, AT_FOCUS(focus));
        done = (!statement->inverse || finds(run, statement, statement->inverse, subject, focus)) &&
               (statement_arm(run, statement, subject) == arm ||
                statement_fail(run, statement, *focus,
                               "no view chooses the branch that the source fits")
                    .at);
    }
    for (const Branch *each = statement->arms; each; each = each->next)
        pattern_unbind(run, each->pattern);
    return done;
}

static bool query_case(BxRun *run, const Statement *statement, const Nodes *focus) {
    if (!(statement->side & SIDE_VIEW)) {
        const Branch *arm =
            statement_arm(run, statement, term_value(run, statement->value, AT_FOCUS(focus)));
        return arm && statement_query(run, arm->body, *focus);
    }
    size_t size = run->slot_count * sizeof(Nodes);
    const Nodes *before = allocate_copy(&run->work, run->slots, size);
    for (const Branch *arm = statement->arms;
         before && arm && !run->cx->error->is_fatal && !run->is_too_deep; arm = arm->next) {
        if (!arm_fits(arm, *focus))
            continue;
        if (run->cx->error->raised)
            error_clear(run->cx->error);
        if (query_arm(run, statement, arm, focus))
            return true;
        memcpy(run->slots, before, size);
    }
    return statement_fail(run, statement, *focus, "the source fits no branch").at;
}

static bool query_call(BxRun *run, const Statement *statement, const Nodes *focus) {
    Call call = call_prepare(run, statement, focus, false);
    const Tree *views = call.focus.at ? call_query(run, statement->procedure, &call) : NULL;
    Cursor cursor = list_cursor(views ? views : EMPTY_LIST);
    bool done = views;
    for (const CallArgument *each = statement->arguments; done && each; each = each->next) {
        Nodes view = nodes_of_tree(run, cursor_next(&cursor));
        done = view.at && (!each->inverse || finds(run, statement, each->inverse,
                                                   node_children(run, view.at), focus));
    }
    return done;
}

bool statement_query(BxRun *run, const Statement *statement, Nodes focus) {
    bool done = statement_enter(run);
    if (statement->kind == DO_SEQUENCE)
        for (const Statement *part = statement->body; done && part; part = part->next)
            done = statement_query(run, part, focus);
    else if (done)
        done = (statement->kind == DO_CASE    ? query_case
                : statement->kind == DO_CALL  ? query_call
                : statement->kind == DO_ALIGN ? query_alignment
                                              : query_in_place)(run, statement, &focus);
    return statement_leave(run, statement, focus, done);
}
