/* Trees and schemas share their notation: an expression is a tree if all its parts are. */
#include "lang/evaluate.h"

#include "trees/list.h"

typedef struct WaitingJoin {
    Schema *result;
    const Schema *first, *second;
    struct WaitingJoin *next;
} WaitingJoin;

bool resume_joins(Evaluator *evaluator) {
    Context *cx = evaluator->cx;
    for (WaitingJoin **link = &evaluator->waiting_joins; *link;) {
        const WaitingJoin *join = *link;
        if (!schema_is_joinable(join->first) || !schema_is_joinable(join->second)) {
            link = &(*link)->next;
            continue;
        }
        if (!schema_define(cx, join->result, schema_join(cx, join->first, join->second)))
            return false;
        *link = join->next;
        link = &evaluator->waiting_joins;
    }
    return !evaluator->waiting_joins || evaluator->open_schemas ||
           REFUSE(cx, "a schema's recursion must pass under an edge");
}

static Value join(Evaluator *evaluator, Value a, Value b) {
    Context *cx = evaluator->cx;
    if (a.kind == VALUE_TREE && b.kind == VALUE_TREE)
        return value_of(VALUE_TREE, tree_join(cx, as_tree(cx, a), as_tree(cx, b)));
    WaitingJoin join = {NULL, as_schema(cx, a), as_schema(cx, b), evaluator->waiting_joins};
    if (!join.first || !join.second)
        return FAILED;
    if (schema_is_joinable(join.first) && schema_is_joinable(join.second))
        return value_of(VALUE_SCHEMA, schema_join(cx, join.first, join.second));
    if (!(join.result = schema_reference(cx)))
        return FAILED;
    evaluator->waiting_joins = allocate_copy(cx, &join, sizeof join);
    return evaluator->waiting_joins ? value_of(VALUE_SCHEMA, join.result) : FAILED;
}

/* In halves, so that a long chain does not copy its children once for each operand. */
static Value join_all(Evaluator *evaluator, const Value *values, size_t count) {
    if (count == 1)
        return values[0];
    Value first = join_all(evaluator, values, count / 2);
    Value rest = first.kind ? join_all(evaluator, values + count / 2, count - count / 2) : FAILED;
    return rest.kind ? join(evaluator, first, rest) : FAILED;
}

static Value cons(Context *cx, Value head, Value tail) {
    if (head.kind != VALUE_TREE || tail.kind != VALUE_TREE)
        return value_of(VALUE_SCHEMA, schema_cons(cx, as_schema(cx, head), as_schema(cx, tail)));
    const Edge cell[] = {{HEAD_LABEL, as_tree(cx, head)}, {TAIL_LABEL, as_tree(cx, tail)}};
    return value_of(VALUE_TREE, tree_of(cx, cell, COUNT_OF(cell)));
}

typedef const Schema *Combine(Context *cx, const Schema *a, const Schema *b);

/* In halves, so that a long chain makes a shallow schema. */
static const Schema *combine_all(Context *cx, Combine *combine, const Value *values, size_t count) {
    if (count == 1)
        return as_schema(cx, values[0]);
    const Schema *first = combine_all(cx, combine, values, count / 2);
    return combine(cx, first, combine_all(cx, combine, values + count / 2, count - count / 2));
}

static const Schema *set_operation(Context *cx, ExprKind kind, const Value *values, size_t count) {
    if (kind == EXPR_COMPLEMENT)
        return schema_complement(cx, as_schema(cx, values[0]));
    if (kind == EXPR_DIFFERENCE)
        return schema_difference(cx, as_schema(cx, values[0]),
                                 combine_all(cx, schema_union, values + 1, count - 1));
    return combine_all(cx, kind == EXPR_UNION ? schema_union : schema_intersection, values, count);
}

static Value evaluate_operator(Evaluator *evaluator, const Expr *expr,
                               const Environment *environment) {
    size_t count = expr_count(expr->operands);
    const Value *values = evaluate_all(evaluator, expr->operands, environment);
    if (!values)
        return FAILED;
    if (expr->kind == EXPR_JOIN)
        return join_all(evaluator, values, count);
    if (expr->kind != EXPR_CONS && expr->kind != EXPR_LIST)
        return value_of(VALUE_SCHEMA, set_operation(evaluator->cx, expr->kind, values, count));
    Value result = expr->kind == EXPR_LIST ? value_of(VALUE_TREE, EMPTY_LIST) : values[--count];
    while (count-- && result.kind)
        result = cons(evaluator->cx, values[count], result);
    return result;
}

/* The named children between a pair of braces. */
typedef struct Children {
    size_t count;
    Edge *edges; /* with a stand-in for each child that is not a tree */
    Value *values;
    bool *optional;
    bool is_schema;
} Children;

static bool add_children(Evaluator *evaluator, const FieldSyntax *field,
                         const Environment *environment, Children *children) {
    Value value =
        field->value ? evaluate(evaluator, field->value, environment) : value_of(VALUE_TREE, EMPTY);
    for (const Expr *label = field->labels; value.kind && label; label = label->next) {
        size_t i = children->count++;
        const Tree *name = as_name(evaluator->cx, evaluate(evaluator, label, environment));
        if (!name)
            return false;
        children->edges[i] = (Edge){name, value.kind == VALUE_TREE ? value.pointer : name};
        children->values[i] = value;
        children->optional[i] = field->is_optional;
    }
    children->is_schema |= field->is_optional || value.kind == VALUE_SCHEMA;
    return value.kind;
}

/* A tree with the children's labels, in their order. Fails if one is there twice. */
static const Tree *label_set(Context *cx, const Children *children) {
    Edge *draft = tree_reserve_edges(cx, children->count);
    for (size_t i = 0; draft && i < children->count; i++)
        draft[i] = (Edge){children->edges[i].label, HEAD_LABEL};
    const Tree *labels = tree_finish(cx, draft, children->count);
    size_t repeated = labels ? tree_repeated_label(labels) : children->count;
    if (repeated == children->count)
        return labels;
    return FAIL(cx, "the child %s is named twice",
                quoted(tree_text(children->edges[repeated].label)).string);
}

static Value lens_map(Context *cx, const Children *children, const Tree *labels) {
    const Lens **lenses = NEW_ARRAY(cx, const Lens *, children->count);
    for (size_t i = 0; lenses && i < children->count; i++)
        if (!(lenses[i] = as_lens(cx, children->values[i])))
            return FAILED;
    LensMap map = {.labels = labels, .lenses = lenses};
    return value_of(VALUE_LENS_MAP, lenses ? allocate_copy(cx, &map, sizeof map) : NULL);
}

/* In halves, so that a long list of names is not copied once for each. */
static Names name_set(Context *cx, const Value *names, size_t count) {
    if (count <= 1)
        return (Names){count ? as_name(cx, names[0]) : EMPTY, false};
    return names_union(cx, name_set(cx, names, count / 2),
                       name_set(cx, names + count / 2, count - count / 2));
}

static Wildcard evaluate_wildcard(Evaluator *evaluator, const FieldSyntax *field,
                                  const Environment *environment, const Tree *named) {
    Context *cx = evaluator->cx;
    const Value *excluded = evaluate_all(evaluator, field->labels, environment);
    if (!excluded)
        return (Wildcard){0};
    Names left_out =
        names_union(cx, (Names){named, false}, name_set(cx, excluded, expr_count(field->labels)));
    return (Wildcard){field->least, field->most, names_complement(left_out),
                      as_schema(cx, evaluate(evaluator, field->value, environment))};
}

static Value record_schema(Evaluator *evaluator, const Expr *expr, const Environment *environment,
                           const Children *children, const Tree *labels) {
    Context *cx = evaluator->cx;
    Field *fields = NEW_ARRAY(cx, Field, children->count);
    if (!fields)
        return FAILED;
    for (size_t i = 0; i < children->count; i++)
        fields[i] = (Field){children->edges[i].label, as_schema(cx, children->values[i]),
                            children->optional[i]};
    Buffer wildcards = {0};
    for (const FieldSyntax *field = expr->fields; field && !cx->error->raised; field = field->next)
        if (field->is_wildcard) {
            Wildcard wildcard = evaluate_wildcard(evaluator, field, environment, labels);
            buffer_push(&wildcards, &wildcard, sizeof wildcard);
        }
    Record record = {fields, children->count, .wildcard_count = BUFFER_COUNT(&wildcards, Wildcard)};
    record.wildcards = buffer_finish(cx, &wildcards);
    return value_of(VALUE_SCHEMA, record.wildcards ? schema_record(cx, record) : NULL);
}

static Value evaluate_braces(Evaluator *evaluator, const Expr *expr,
                             const Environment *environment) {
    Context *cx = evaluator->cx;
    size_t most = 0;
    for (const FieldSyntax *field = expr->fields; field; field = field->next)
        most += expr_count(field->labels);
    Children children = {.edges = NEW_ARRAY(cx, Edge, most),
                         .values = NEW_ARRAY(cx, Value, most),
                         .optional = NEW_ARRAY(cx, bool, most)};
    if (!children.edges || !children.values || !children.optional)
        return FAILED;
    for (const FieldSyntax *field = expr->fields; field; field = field->next) {
        children.is_schema |= field->is_wildcard;
        if (!field->is_wildcard && !add_children(evaluator, field, environment, &children))
            return FAILED;
    }
    const Tree *labels = label_set(cx, &children);
    if (!labels)
        return FAILED;
    if (expr->kind == EXPR_LENS_MAP)
        return lens_map(cx, &children, labels);
    if (children.is_schema)
        return record_schema(evaluator, expr, environment, &children, labels);
    return value_of(VALUE_TREE, tree_of(cx, children.edges, children.count));
}

Value evaluate_literal(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    if (expr->kind == EXPR_RECORD || expr->kind == EXPR_LENS_MAP)
        return evaluate_braces(evaluator, expr, environment);
    return evaluate_operator(evaluator, expr, environment);
}
