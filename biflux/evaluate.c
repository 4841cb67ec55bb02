/* The values of paths and expressions. */
#include "biflux/run.h"

static bool passes(NodeTest test, const Node *node) {
    const Tree *tag = node_tag(node);
    return test.tag ? tag && label_equal(tag, test.tag)
           : tag    ? test.takes_elements
                    : test.takes_text;
}

bool term_holds(Updating *run, const Term *term, const Outlook *outlook) {
    return nodes_are_true(term_value(run, term, outlook));
}

/* Moves those that pass the test and the predicates to the front, and counts them. */
static size_t sift(Updating *run, const Term *step, const Outlook *outlook, Node *nodes,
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
                term_value(run, predicate, &(Outlook){outlook->focus, &context, i + 1, count});
            if (answer.kind == NODES_NUMBER ? nodes_number(run, answer) == (double)(i + 1)
                                            : nodes_are_true(answer))
                nodes[kept++] = nodes[i];
        }
    }
    return kept;
}

static Nodes step_from(Updating *run, const Term *step, const Outlook *outlook, const Node *node) {
    Nodes found =
        step->kind == TERM_CHILD ? node_children(run, node) : node_attribute(run, node, step->name);
    if (found.at)
        found.count = sift(run, step, outlook, (Node *)found.at, found.count);
    found.hole.index = step->kind == TERM_CHILD ? BY_CONTENT_MODEL : 0;
    return run->cx->error->raised ? FAILED_NODES : found;
}

static Nodes gathered(Updating *run, Buffer *nodes, Hole hole) {
    size_t count = BUFFER_COUNT(nodes, Node);
    const Node *at = buffer_finish(&run->work, nodes);
    return run->cx->error->raised ? FAILED_NODES : (Nodes){at, count, .hole = hole};
}

/* The step from the node and from all below it, in the document's order. */
static void add_deep_steps(Updating *run, const Term *term, const Outlook *outlook,
                           const Node *node, Buffer *all) {
    Nodes found = step_from(run, term, outlook, node);
    if (!found.at)
        return;
    Nodes children = node_children(run, node);
    size_t next = term->kind == TERM_ATTRIBUTE ? found.count : 0;
    buffer_push(all, found.at, next * sizeof(Node));
    for (size_t i = 0; i < children.count; i++) {
        if (next < found.count && found.at[next].index == i)
            buffer_push(all, &found.at[next++], sizeof(Node));
        add_deep_steps(run, term, outlook, &children.at[i], all);
    }
}

static bool lies_in(const Node *node, const Node *outer) {
    while (node && node->tree != outer->tree)
        node = node->parent;
    return node;
}

static Nodes deep_step(Updating *run, const Term *term, const Outlook *outlook) {
    Nodes from = term_value(run, term->operands->operands, outlook);
    Buffer all = {0};
    for (size_t i = 0, outer = 0; i < from.count; i++)
        if (!i || !lies_in(from.at[i].parent, &from.at[outer]))
            add_deep_steps(run, term, outlook, &from.at[outer = i], &all);
    return gathered(run, &all, (Hole){0});
}

static Nodes step(Updating *run, const Term *term, const Outlook *outlook) {
    if (term->operands->kind == TERM_DESCENDANTS)
        return deep_step(run, term, outlook);
    Nodes from = term_value(run, term->operands, outlook);
    if (from.count == 1)
        return step_from(run, term, outlook, from.at);
    Buffer all = {0};
    Nodes found = no_nodes;
    for (size_t i = 0; found.at && i < from.count; i++) {
        found = step_from(run, term, outlook, &from.at[i]);
        buffer_push(&all, found.at, found.count * sizeof(Node));
    }
    return gathered(run, &all, found.hole);
}

static Nodes filter(Updating *run, const Term *term, const Outlook *outlook) {
    Nodes from = term_value(run, term->operands, outlook);
    Node *nodes = from.at ? nodes_room(run, from.count) : NULL;
    if (!nodes)
        return FAILED_NODES;
    memcpy(nodes, from.at, from.count * sizeof *nodes);
    const Node *last = from.count ? &from.at[from.count - 1] : NULL;
    Hole hole =
        last && !last->attribute ? (Hole){true, last->parent, NULL, last->index + 1} : from.hole;
    size_t count = sift(run, term, outlook, nodes, from.count);
    return run->cx->error->raised ? FAILED_NODES : (Nodes){nodes, count, .hole = hole};
}

static Nodes variable(Updating *run, const Term *term, const Outlook *outlook) {
    const Variable *named = term->variable;
    if (term->follows_path)
        return term_value(run, named->path, AT_FOCUS(outlook->focus));
    if (run->slots[named->slot].at || named->whole)
        return run->slots[named->slot].at ? run->slots[named->slot]
                                          : part_assembled(run, named->whole);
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
static Nodes value_using_up(Updating *run, const Term *term, const Outlook *outlook, Nodes *old) {
    Nodes value = term_value_over(run, term, outlook, *old);
    for (size_t i = 0; value.at && i < value.count; i++) {
        size_t at = node_tag(&value.at[i]) ? namesake_in(*old, node_tag(&value.at[i])) : old->count;
        *old = at < old->count ? nodes_slice(*old, at + 1, old->count) : *old;
    }
    return value;
}

static Nodes element(Updating *run, const Term *term, const Outlook *outlook, Nodes old) {
    const Node *namesake = old.at + namesake_in(old, term->name);
    bool has_old = namesake < old.at + old.count;
    Nodes old_children = has_old ? node_children(run, namesake) : no_nodes;
    Buffer children = {0};
    for (const Term *part = term->operands; part && old_children.at; part = part->next)
        if (part->kind != TERM_NAMED)
            nodes_add(run, value_using_up(run, part, outlook, &old_children), &children);
    const Tree *made = element_with(run, term->name, has_old ? namesake->tree : NULL, &children);
    for (const Term *part = term->operands; made && part && part->kind == TERM_NAMED;
         part = part->next) {
        Nodes value = term_value(run, part->operands, outlook);
        Nodes was = node_attribute(run, &(Node){made}, part->name);
        Node empty = {tree_value(run->cx, TEXT(""))};
        if (!has_old || !nodes_equal(was, value))
            made = element_with_attribute(run, made, part->name,
                                          value.at && !value.count ? one_node(&empty) : value);
    }
    return nodes_of_tree(run, made);
}

static Nodes call(Updating *run, const Term *term, const Outlook *outlook) {
    size_t count = 0;
    for (const Term *operand = term->operands; operand; operand = operand->next)
        count++;
    Nodes *arguments = allocate(&run->work, larger(count, 1) * sizeof *arguments);
    if (!arguments)
        return FAILED_NODES;
    arguments[0] = *outlook->context;
    count = 0;
    for (const Term *operand = term->operands; operand; operand = operand->next)
        if (!(arguments[count++] = term_value(run, operand, outlook)).at)
            return FAILED_NODES;
    Nodes result = term->function->call(run, arguments, count, outlook, term->function->name);
    return run->cx->error->raised ? FAILED_NODES : result;
}

/* The last operand, or the variable, where the pattern matches. */
static Nodes matched(Updating *run, const Term *term, const Outlook *outlook, Nodes subject) {
    if (shape_match(run, term->shape, subject, outlook))
        return term->kind == TERM_PICK ? run->slots[term->variable->slot]
                                       : term_value(run, term->operands->next, outlook);
    context_fail(run->cx, "this pattern does not match");
    error_in_program(run->cx->error, term->shape->place);
    if (subject.at && subject.count)
        error_at_origin(run->cx->error, tree_origin(subject.at->tree));
    return FAILED_NODES;
}

static Nodes for_each(Updating *run, const Term *term, const Outlook *outlook) {
    Nodes from = term_value(run, term->operands, outlook);
    Buffer all = {0};
    for (size_t i = 0; i < from.count && !run->cx->error->raised; i++) {
        Nodes each = matched(run, term, outlook, one_node(&from.at[i]));
        buffer_push(&all, each.at, each.count * sizeof(Node));
    }
    return gathered(run, &all, (Hole){0});
}

Nodes term_value_over(Updating *run, const Term *term, const Outlook *outlook, Nodes old) {
    Nodes all = no_nodes;
    if (term->kind != TERM_SEQUENCE)
        return term->kind == TERM_ELEMENT ? element(run, term, outlook, old)
                                          : term_value(run, term, outlook);
    for (const Term *part = term->operands; all.at && part; part = part->next)
        all = nodes_joined(run, all, value_using_up(run, part, outlook, &old));
    return all;
}

Nodes term_value(Updating *run, const Term *term, const Outlook *outlook) {
    switch (term->kind) {
    case TERM_CONTEXT:
        return *outlook->context;
    case TERM_VARIABLE:
        return variable(run, term, outlook);
    case TERM_TEXT:
        return nodes_of_tree(run, term->name);
    case TERM_NUMBER: {
        Nodes number = nodes_of_tree(run, term->name);
        return (Nodes){number.at, number.count, NODES_NUMBER};
    }
    case TERM_CHILD:
    case TERM_ATTRIBUTE:
        return step(run, term, outlook);
    case TERM_FILTER:
        return filter(run, term, outlook);
    case TERM_CALL:
        return call(run, term, outlook);
    case TERM_IF: {
        const Term *yes = term->operands->next;
        bool holds = term_holds(run, term->operands, outlook);
        return run->cx->error->raised ? FAILED_NODES
                                      : term_value(run, holds ? yes : yes->next, outlook);
    }
    case TERM_LET:
    case TERM_PICK:
        return matched(run, term, outlook, term_value(run, term->operands, outlook));
    case TERM_FOR:
        return for_each(run, term, outlook);
    case TERM_ARGUMENT:
        return node_children(run, &outlook->focus->at[term->index]);
    default:
        return term_value_over(run, term, outlook, no_nodes);
    }
}
