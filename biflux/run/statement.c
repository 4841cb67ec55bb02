/* What the query and the update of a statement share. */
#include "biflux/run/run.h"

#include "core/limits.h"

Nodes statement_fail(BxRun *run, const Statement *statement, Nodes about, const char *message) {
    if (message)
        context_fail(run->cx, "%s", message);
    error_in_program(run->cx->error, statement->place);
    for (const Node *node = about.count ? about.at : NULL; node; node = node->parent)
        error_at_origin(run->cx->error, tree_origin(node->tree));
    return FAILED_NODES;
}

bool statement_enter(BxRun *run) {
    run->is_too_deep |= ++run->depth > LIMIT_UPDATE_DEPTH;
    if (run->is_too_deep)
        context_past_limit(run->cx, "endless recursion: statements are nested too deeply",
                           LIMIT_UPDATE_DEPTH);
    return !run->cx->error->raised;
}

bool statement_leave(BxRun *run, const Statement *statement, Nodes focus, bool done) {
    run->depth--;
    if (!done || run->cx->error->raised)
        statement_fail(run, statement, focus, NULL);
    return !run->cx->error->raised;
}

Nodes node_in_focus(BxRun *run, const Node *node) {
    Nodes focus = nodes_of_tree(run, node->tree);
    focus.insertion.exists = true;
    return focus;
}

bool statement_selects(BxRun *run, const Statement *statement, const Node *node,
                       const Nodes *focus) {
    Nodes context = one_node(node);
    TermScope scope = {focus, &context, 1, 1};
    bool selects = !statement->target.pattern ||
                   pattern_match(run, statement->target.pattern, context, &scope);
    for (const Condition *condition = statement->conditions; selects && condition;
         condition = condition->next)
        selects = condition->side == SIDE_VIEW || term_holds(run, condition->term, &scope);
    return selects;
}

Nodes statement_selection(BxRun *run, const Statement *statement, const Nodes *focus) {
    Nodes all = term_value(run, statement->target.path, AT_FOCUS(focus));
    if (!all.at || (!statement->conditions && !statement->target.pattern))
        return all;
    Node *selected = nodes_room(run, all.count);
    size_t count = 0;
    for (size_t i = 0; selected && i < all.count; i++) {
        ArenaMark mark = arena_mark(&run->work.arena);
        if (statement_selects(run, statement, &all.at[i], focus))
            selected[count++] = all.at[i];
        arena_rewind(&run->work.arena, mark);
    }
    return run->cx->error->raised ? FAILED_NODES
                                  : (Nodes){selected, count, .insertion = all.insertion};
}

static bool meets_conditions(BxRun *run, const Statement *statement, const Nodes *context,
                             bool are_bindings) {
    for (const Condition *each = statement->conditions; each; each = each->next) {
        if (each->side != SIDE_VIEW || (each->defined != NULL) != are_bindings)
            continue;
        Nodes value = term_value(run, each->term, AT_FOCUS(context));
        if (are_bindings ? pattern_match(run, each->pattern, value, AT_FOCUS(context))
                         : nodes_are_true(value))
            continue;
        context_fail(run->cx, "the view does not meet this condition of WHERE");
        error_in_program(run->cx->error, each->term->place);
        return statement_fail(run, statement, *context, NULL).at;
    }
    return true;
}

bool statement_defines_view(BxRun *run, const Statement *statement) {
    return meets_conditions(run, statement, &no_nodes, true);
}

bool statement_allows_view(BxRun *run, const Statement *statement, const Nodes *context) {
    return meets_conditions(run, statement, context, false);
}

const Branch *statement_arm(BxRun *run, const Statement *statement, Nodes subject) {
    const Branch *arm = statement->arms;
    if (statement->is_if)
        return subject.at ? nodes_are_true(subject) ? arm : arm->next : NULL;
    while (arm && !pattern_match(run, arm->pattern, subject, AT_FOCUS(&subject))) {
        pattern_unbind(run, arm->pattern);
        arm = arm->next;
    }
    if (!arm)
        statement_fail(run, statement, subject, "no pattern matches this value");
    return arm;
}

bool arm_fits(const Branch *arm, Nodes focus) {
    return !arm->fits || focus.count != 1 || type_find(arm->fits, node_tag(focus.at));
}

Call call_new(BxRun *run, const Procedure *procedure, const Nodes *arguments) {
    Call call = {NEW_ARRAY(&run->work, Nodes, procedure->slot_count), procedure->slot_count};
    Buffer focus = {0};
    for (const BxPattern *each = procedure->parameters; call.slots && arguments && each;
         each = each->next, arguments++) {
        call.slots[each->variable->slot] = *arguments;
        if (each->variable->side == SIDE_SOURCE)
            buffer_push(&focus, &(const Tree *){nodes_wrapped(run, *arguments)},
                        sizeof(const Tree *));
    }
    call.focus = nodes_from_buffer(run, &focus);
    return call;
}

Call call_prepare(BxRun *run, const Statement *statement, const Nodes *focus, bool has_view) {
    Buffer arguments = {0};
    for (const CallArgument *each = statement->arguments; each && !run->cx->error->raised;
         each = each->next) {
        bool is_known = has_view || !(each->inverse || each->term->uses & SIDE_VIEW);
        buffer_push(
            &arguments,
            (Nodes[]){is_known ? term_value(run, each->term, AT_FOCUS(focus)) : FAILED_NODES},
            sizeof(Nodes));
    }
    const Nodes *values = buffer_finish(&run->work, &arguments);
    return call_new(run, statement->procedure, run->cx->error->raised ? NULL : values);
}

void call_swap(BxRun *run, Call *call) {
    Call outer = {run->slots, run->slot_count, call->focus};
    run->slots = call->slots;
    run->slot_count = call->slot_count;
    *call = outer;
}
