/* The values of paths and expressions. */
#include "biflux/run/run.h"

static bool passes(NodeTest test, const Node *node) {
    const Tree *tag = node_tag(node);
    return test.tag ? tag && label_equal(tag, test.tag)
           : tag    ? test.takes_elements
                    : test.takes_text;
}

bool term_holds(BxRun *run, const Term *term, const TermScope *scope) {
    return nodes_are_true(term_value(run, term, scope));
}

/* Moves those that pass the test and the predicates to the front, and counts them. */
static size_t sift(BxRun *run, const Term *step, const TermScope *scope, Node *nodes,
                   size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (passes(step->test, &nodes[i]))
            nodes[kept++] = nodes[i];
    for (const Term *predicate = step->operands->next; predicate; predicate = predicate->next) {
        count = kept;
        kept = 0;
        for (size_t i = 0; i < count && !run->cx->error->raised; i++) {
            Nodes context = one_node(&nodes[i]);
            Nodes answer =
                term_value(run, predicate, &(TermScope){scope->focus, &context, i + 1, count});
            if (answer.kind == NODES_NUMBER ? nodes_number(run, answer) == (double)(i + 1)
                                            : nodes_are_true(answer))
                nodes[kept++] = nodes[i];
        }
    }
    return kept;
}

static Nodes step_from(BxRun *run, const Term *step, const TermScope *scope, const Node *node) {
    Nodes found =
        step->kind == TERM_CHILD ? node_children(run, node) : node_attribute(run, node, step->name);
    if (found.at)
        found.count = sift(run, step, scope, (Node *)found.at, found.count);
    found.insertion.index = step->kind == TERM_CHILD ? BY_CONTENT_MODEL : 0;
    return run->cx->error->raised ? FAILED_NODES : found;
}

static Nodes gathered(BxRun *run, Buffer *nodes, InsertionPoint insertion) {
    size_t count = BUFFER_COUNT(nodes, Node);
    const Node *at = buffer_finish(&run->work, nodes);
    return run->cx->error->raised ? FAILED_NODES : (Nodes){at, count, .insertion = insertion};
}

/* The step from the node and from all below it, in the document's order. */
static void add_deep_steps(BxRun *run, const Term *term, const TermScope *scope, const Node *node,
                           Buffer *all) {
    Nodes found = step_from(run, term, scope, node);
    if (!found.at)
        return;
    Nodes children = node_children(run, node);
    size_t next = term->kind == TERM_ATTRIBUTE ? found.count : 0;
    buffer_push(all, found.at, next * sizeof(Node));
    for (size_t i = 0; i < children.count; i++) {
        if (next < found.count && found.at[next].index == i)
            buffer_push(all, &found.at[next++], sizeof(Node));
        add_deep_steps(run, term, scope, &children.at[i], all);
    }
}

static bool lies_in(const Node *node, const Node *outer) {
    while (node && node->tree != outer->tree)
        node = node->parent;
    return node;
}

static Nodes deep_step(BxRun *run, const Term *term, const TermScope *scope) {
    Nodes from = term_value(run, term->operands->operands, scope);
    Buffer all = {0};
    for (size_t i = 0, outer = 0; i < from.count; i++)
        if (!i || !lies_in(from.at[i].parent, &from.at[outer]))
            add_deep_steps(run, term, scope, &from.at[outer = i], &all);
    return gathered(run, &all, (InsertionPoint){0});
}

static Nodes step(BxRun *run, const Term *term, const TermScope *scope) {
    if (term->operands->kind == TERM_DESCENDANTS)
        return deep_step(run, term, scope);
    Nodes from = term_value(run, term->operands, scope);
    if (from.count == 1)
        return step_from(run, term, scope, from.at);
    Buffer all = {0};
    Nodes found = no_nodes;
    for (size_t i = 0; found.at && i < from.count; i++) {
        found = step_from(run, term, scope, &from.at[i]);
        buffer_push(&all, found.at, found.count * sizeof(Node));
    }
    return gathered(run, &all, found.insertion);
}

static Nodes filter(BxRun *run, const Term *term, const TermScope *scope) {
    Nodes from = term_value(run, term->operands, scope);
    Node *nodes = from.at ? nodes_room(run, from.count) : NULL;
    if (!nodes)
        return FAILED_NODES;
    memcpy(nodes, from.at, from.count * sizeof *nodes);
    const Node *last = from.count ? &from.at[from.count - 1] : NULL;
    InsertionPoint insertion = last && !last->attribute
                                   ? (InsertionPoint){true, last->parent, NULL, last->index + 1}
                                   : from.insertion;
    size_t count = sift(run, term, scope, nodes, from.count);
    return run->cx->error->raised ? FAILED_NODES : (Nodes){nodes, count, .insertion = insertion};
}

static Nodes variable(BxRun *run, const Term *term, const TermScope *scope) {
    const Variable *named = term->variable;
    if (term->follows_path)
        return term_value(run, named->path, AT_FOCUS(scope->focus));
    if (run->slots[named->slot].at || named->whole)
        return run->slots[named->slot].at ? run->slots[named->slot]
                                          : view_part_build(run, named->whole);
    context_fail(run->cx, "%.*s comes from the view, and is not known in a get",
                 (int)named->name.length, named->name.data);
    error_in_program(run->cx->error, term->place);
    return FAILED_NODES;
}

static size_t namesake_in(Nodes old, const Tree *tag) {
    size_t at = 0;
    while (at < old.count && !passes((NodeTest){tag}, &old.at[at]))
        at++;
    return at;
}

/* Each element of a value uses up its namesake, so that the next constructor takes the next one. */
static Nodes value_using_up(BxRun *run, const Term *term, const TermScope *scope, Nodes *old) {
    Nodes value = term_value_over(run, term, scope, *old);
    for (size_t i = 0; value.at && i < value.count; i++) {
        size_t at = node_tag(&value.at[i]) ? namesake_in(*old, node_tag(&value.at[i])) : old->count;
        *old = at < old->count ? nodes_slice(*old, at + 1, old->count) : *old;
    }
    return value;
}

static Nodes element(BxRun *run, const Term *term, const TermScope *scope, Nodes old) {
    const Node *namesake = old.at + namesake_in(old, term->name);
    bool has_old = namesake < old.at + old.count;
    Nodes old_children = has_old ? node_children(run, namesake) : no_nodes;
    Buffer children = {0};
    for (const Term *part = term->operands; part && old_children.at; part = part->next)
        if (part->kind != TERM_NAMED)
            nodes_add(run, value_using_up(run, part, scope, &old_children), &children);
    const Tree *made = element_with(run, term->name, has_old ? namesake->tree : NULL, &children);
    for (const Term *part = term->operands; made && part && part->kind == TERM_NAMED;
         part = part->next) {
        Nodes value = term_value(run, part->operands, scope);
        Nodes was = node_attribute(run, &(Node){made}, part->name);
        Node empty = {tree_value(run->cx, TEXT(""))};
        if (!has_old || !nodes_equal(was, value))
            made = element_with_attribute(run, made, part->name,
                                          value.at && !value.count ? one_node(&empty) : value);
    }
    return nodes_of_tree(run, made);
}

static Nodes call(BxRun *run, const Term *term, const TermScope *scope) {
    size_t count = 0;
    for (const Term *operand = term->operands; operand; operand = operand->next)
        count++;
    Nodes *arguments = allocate(&run->work, larger(count, 1) * sizeof *arguments);
    if (!arguments)
        return FAILED_NODES;
    arguments[0] = *scope->context;
    count = 0;
    for (const Term *operand = term->operands; operand; operand = operand->next)
        if (!(arguments[count++] = term_value(run, operand, scope)).at)
            return FAILED_NODES;
    Nodes result = term->function->call(run, arguments, count, scope, term->function->name);
    return run->cx->error->raised ? FAILED_NODES : result;
}

/* The last operand, or the variable, where the pattern matches. */
static Nodes matched(BxRun *run, const Term *term, const TermScope *scope, Nodes subject) {
    if (pattern_match(run, term->pattern, subject, scope))
        return term->kind == TERM_PICK ? run->slots[term->variable->slot]
                                       : term_value(run, term->operands->next, scope);
    context_fail(run->cx, "this pattern does not match");
    error_in_program(run->cx->error, term->pattern->place);
    if (subject.at && subject.count)
        error_at_origin(run->cx->error, tree_origin(subject.at->tree));
    return FAILED_NODES;
}

static Nodes for_each(BxRun *run, const Term *term, const TermScope *scope) {
    Nodes from = term_value(run, term->operands, scope);
    Buffer all = {0};
    for (size_t i = 0; i < from.count && !run->cx->error->raised; i++) {
        Nodes each = matched(run, term, scope, one_node(&from.at[i]));
        buffer_push(&all, each.at, each.count * sizeof(Node));
    }
    return gathered(run, &all, (InsertionPoint){0});
}

Nodes term_value_over(BxRun *run, const Term *term, const TermScope *scope, Nodes old) {
    Nodes all = no_nodes;
    if (term->kind != TERM_SEQUENCE)
        return term->kind == TERM_ELEMENT ? element(run, term, scope, old)
                                          : term_value(run, term, scope);
    for (const Term *part = term->operands; all.at && part; part = part->next)
        all = nodes_joined(run, all, value_using_up(run, part, scope, &old));
    return all;
}

Nodes term_value(BxRun *run, const Term *term, const TermScope *scope) {
    switch (term->kind) {
    case TERM_CONTEXT:
        return *scope->context;
    case TERM_VARIABLE:
        return variable(run, term, scope);
    case TERM_TEXT:
        return nodes_of_tree(run, term->name);
    case TERM_NUMBER: {
        Nodes number = nodes_of_tree(run, term->name);
        return (Nodes){number.at, number.count, NODES_NUMBER};
    }
    case TERM_CHILD:
    case TERM_ATTRIBUTE:
        return step(run, term, scope);
    case TERM_FILTER:
        return filter(run, term, scope);
    case TERM_CALL:
        return call(run, term, scope);
    case TERM_IF: {
        const Term *yes = term->operands->next;
        bool holds = term_holds(run, term->operands, scope);
        return run->cx->error->raised ? FAILED_NODES
                                      : term_value(run, holds ? yes : yes->next, scope);
    }
    case TERM_LET:
    case TERM_PICK:
        return matched(run, term, scope, term_value(run, term->operands, scope));
    case TERM_FOR:
        return for_each(run, term, scope);
    case TERM_ARGUMENT:
        return node_children(run, &scope->focus->at[term->index]);
    default:
        return term_value_over(run, term, scope, no_nodes);
    }
}
