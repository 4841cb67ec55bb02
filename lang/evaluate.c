#include "lang/evaluate.h"

#include "core/limits.h"
#include "lang/builtins.h"
#include "trees/compare.h"

typedef struct Call {
    const Closure *closure; /* with all its arguments */
    ForwardReference forward;
    Place place;
    struct Call *caller;
} Call;

static bool has_references(Sort *sort) {
    sort = sort_resolved(sort);
    return sort->kind == SORT_LENS || (sort->kind == SORT_DATA && sort->least == RANK_SCHEMA);
}

static Value reference_to(Evaluator *evaluator, ForwardReference *forward, Sort *sort,
                          Place place) {
    Context *cx = evaluator->cx;
    if (!has_references(sort)) {
        context_fail(cx, "endless recursion: only a lens or a schema can be part of itself");
        return FAILED;
    }
    if (sort_resolved(sort)->kind == SORT_LENS) {
        if (!forward->lens)
            forward->lens = lens_reference((Site){cx, place});
        return value_of(VALUE_LENS, forward->lens);
    }
    if (!forward->schema) {
        forward->schema = schema_reference(cx);
        evaluator->open_schemas++;
    }
    return value_of(VALUE_SCHEMA, forward->schema);
}

static Value resolve_reference(Evaluator *evaluator, ForwardReference forward, Value value,
                               Place place) {
    Context *cx = evaluator->cx;
    if (forward.lens)
        lens_define(forward.lens, as_lens(cx, value));
    if (!forward.schema || !value.kind)
        return value;
    evaluator->open_schemas--;
    if (schema_define(cx, forward.schema, as_schema(cx, value)) && resume_joins(evaluator))
        return value_of(VALUE_SCHEMA, forward.schema);
    error_in_program(cx->error, place);
    return FAILED;
}

static Value force(Evaluator *evaluator, const Binding *binding, Thunk *thunk,
                   const Environment *environment, Place use) {
    if (thunk->value.kind)
        return thunk->value;
    bool can_be_tied = has_references(binding->sort);
    /* A lens map, say, that is reached again through a lens is evaluated again: this time that
     * lens yields its reference, which ends the cycle. */
    if (thunk->in_progress &&
        (can_be_tied || evaluator->open_references <= thunk->references_before))
        return reference_to(evaluator, &thunk->forward, binding->sort, use);
    thunk->in_progress = true;
    thunk->references_before = evaluator->open_references;
    evaluator->open_references += can_be_tied;
    Value value = evaluate(evaluator, binding->definition, environment);
    evaluator->open_references -= can_be_tied;
    return thunk->value = resolve_reference(evaluator, thunk->forward, value, binding->place);
}

Value evaluate_global(Evaluator *evaluator, const Binding *binding) {
    return force(evaluator, binding, binding->global, NULL, binding->place);
}

static Value evaluate_name(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    const Binding *wanted = expr->bindings;
    if (wanted->global) {
        Value value = force(evaluator, wanted, wanted->global, NULL, expr->place);
        const Closure *closure = value.kind == VALUE_FUNCTION ? value.pointer : NULL;
        /* A built-in lens without arguments is made anew at each mention, to have its place. */
        if (closure && closure->builtin && builtin_arity(closure->builtin) == 0)
            return builtin_call(closure->builtin, (Site){evaluator->cx, expr->place}, NULL);
        return value;
    }
    for (; environment; environment = environment->outer) {
        Thunk *thunk = environment->thunks;
        for (const Binding *binding = environment->bindings; binding;
             binding = binding->next, thunk++)
            if (binding == wanted)
                return force(evaluator, binding, thunk, environment, expr->place);
    }
    context_fail(evaluator->cx, "%s is not in scope", quoted(wanted->name).string);
    return FAILED;
}

static size_t binding_count(const Binding *binding) {
    size_t count = 0;
    for (; binding; binding = binding->next)
        count++;
    return count;
}

static Environment *extend(Context *cx, const Environment *outer, const Binding *bindings) {
    Environment inner = {bindings, NEW_ARRAY(cx, Thunk, binding_count(bindings)), outer};
    return inner.thunks ? allocate_copy(cx, &inner, sizeof inner) : NULL;
}

/* Every definition is forced now, so that a closure over them never changes anything later. */
static Value evaluate_let(Evaluator *evaluator, const Expr *expr, const Environment *outer) {
    const Environment *environment = extend(evaluator->cx, outer, expr->bindings);
    if (!environment)
        return FAILED;
    Thunk *thunk = environment->thunks;
    for (const Binding *binding = expr->bindings; binding; binding = binding->next)
        if (!force(evaluator, binding, thunk++, environment, binding->place).kind)
            return FAILED;
    return evaluate(evaluator, expr->operands, environment);
}

static bool same_value(Value a, Value b) {
    if (a.kind == VALUE_TREE && b.kind == VALUE_TREE)
        return tree_equal_by_hash(a.pointer, b.pointer);
    return a.kind && a.pointer == b.pointer;
}

/* For two closures of one function. What they captured counts, since `fun a -> fun b -> ...` takes
 * its first argument that way. */
static bool same_inputs(const Closure *a, const Closure *b) {
    for (size_t i = 0; i < a->count; i++)
        if (!same_value(a->arguments[i], b->arguments[i]))
            return false;
    const Environment *y = b->environment;
    for (const Environment *x = a->environment; x != y; x = x->outer, y = y->outer)
        for (size_t i = binding_count(x->bindings); i-- > 0;)
            if (!same_value(x->thunks[i].value, y->thunks[i].value))
                return false;
    return true;
}

static Value call(Evaluator *evaluator, const Closure *closure, Place place);

static const Lens *make_delayed(Context *cx, const void *data, const Tree *label) {
    const Closure *closure = data;
    Evaluator evaluator = {.cx = cx};
    return as_lens(cx, call(&evaluator, closure, closure->function->place));
}

static Value call(Evaluator *evaluator, const Closure *closure, Place place) {
    const Expr *function = closure->function;
    bool is_recursive = false;
    for (Call *open = evaluator->calls; open; open = open->caller) {
        if (open->closure->function != function)
            continue;
        if (same_inputs(open->closure, closure))
            return reference_to(evaluator, &open->forward, function->result, place);
        is_recursive = true;
    }
    if (is_recursive && sort_resolved(function->result)->kind == SORT_LENS)
        return value_of(VALUE_LENS, lens_delayed((Site){evaluator->cx, place},
                                                 (LensMaker){make_delayed, closure}));
    const Environment *environment =
        extend(evaluator->cx, closure->environment, function->bindings);
    if (!environment)
        return FAILED;
    for (size_t i = 0; i < closure->count; i++)
        environment->thunks[i].value = closure->arguments[i];
    Call open = {.closure = closure, .place = place, .caller = evaluator->calls};
    evaluator->calls = &open;
    bool can_be_tied = has_references(function->result);
    evaluator->open_references += can_be_tied;
    Value result = evaluate(evaluator, function->operands, environment);
    evaluator->open_references -= can_be_tied;
    evaluator->calls = open.caller;
    return resolve_reference(evaluator, open.forward, result, function->place);
}

Place evaluator_caller(const Evaluator *evaluator) {
    return evaluator->calls->place;
}

static Value look_up_lens(Site site, const LensMap *map, const Tree *label) {
    if (!label)
        return FAILED;
    size_t at = tree_index(map->labels, label);
    return value_of(VALUE_LENS, at < tree_width(map->labels) ? map->lenses[at] : lens_id(site));
}

Value apply(Evaluator *evaluator, Value function, Value argument, Place place) {
    Context *cx = evaluator->cx;
    if (function.kind == VALUE_LENS_MAP)
        return look_up_lens((Site){cx, place}, function.pointer, as_name(cx, argument));
    if (function.kind != VALUE_FUNCTION || !argument.kind) {
        context_fail(cx, "this is not a function, so it cannot be given an argument");
        return FAILED;
    }
    Closure *closure = allocate_copy(cx, function.pointer, sizeof *closure);
    Value *arguments = closure ? NEW_ARRAY(cx, Value, closure->count + 1) : NULL;
    if (!arguments)
        return FAILED;
    for (size_t i = 0; i < closure->count; i++)
        arguments[i] = closure->arguments[i];
    arguments[closure->count++] = argument;
    closure->arguments = arguments;
    const Builtin *builtin = closure->builtin;
    if (closure->count <
        (builtin ? builtin_arity(builtin) : binding_count(closure->function->bindings)))
        return value_of(VALUE_FUNCTION, closure);
    return builtin ? builtin_call(builtin, (Site){cx, place}, arguments)
                   : call(evaluator, closure, place);
}

static Value evaluate_application(Evaluator *evaluator, const Expr *expr,
                                  const Environment *environment) {
    Value value = evaluate(evaluator, expr->operands, environment);
    for (const Expr *next = expr->operands->next; value.kind && next; next = next->next)
        value = apply(evaluator, value, evaluate(evaluator, next, environment), expr->place);
    return value;
}

static Value run_lens(Context *cx, const Value *operands, bool is_put) {
    const Lens *lens = as_lens(cx, operands[0]);
    const Tree *tree = as_view(cx, operands[1]);
    return value_of(VALUE_TREE,
                    is_put ? lens_put(cx, lens, tree, as_view(cx, operands[2]), (PutOptions){0})
                           : lens_get(cx, lens, tree));
}

static Value typed_lens(Evaluator *evaluator, const Expr *expr, const Value *operands) {
    Context *cx = evaluator->cx;
    Annotation annotation = {as_schema(cx, operands[0]), as_schema(cx, operands[1]),
                             as_lens(cx, operands[2]), expr->operands->place,
                             expr->operands->next->place};
    NamedLens named = {expr->name, lens_annotated((Site){cx, expr->place}, annotation)};
    bool is_listed =
        named.lens && evaluator->annotated && expr->place.source == evaluator->listed_source;
    return !is_listed || BUFFER_PUSH(cx, evaluator->annotated, NamedLens, named)
               ? value_of(VALUE_LENS, named.lens)
               : FAILED;
}

static Value sequence(Site site, const Expr *written, const Value *operands, size_t count) {
    if (operands[0].kind == VALUE_MATCHER) {
        const Matcher *matcher = operands[0].pointer;
        for (size_t i = 1; i < count; i++)
            matcher = matcher_then(site.cx, matcher, as_matcher(site.cx, operands[i]));
        return value_of(VALUE_MATCHER, matcher);
    }
    const Lens **parts = NEW_ARRAY(site.cx, const Lens *, count);
    Place *places = parts ? NEW_ARRAY(site.cx, Place, count) : NULL;
    for (size_t i = 0; places && i < count; i++, written = written->next) {
        parts[i] = as_lens(site.cx, operands[i]);
        places[i] = written->place;
    }
    return value_of(VALUE_LENS, places ? lens_written_sequence(site, parts, places, count) : NULL);
}

const Value *evaluate_all(Evaluator *evaluator, const Expr *first, const Environment *environment) {
    Value *values = NEW_ARRAY(evaluator->cx, Value, expr_count(first));
    for (Value *value = values; values && first; first = first->next)
        if (!(*value++ = evaluate(evaluator, first, environment)).kind)
            return NULL;
    return values;
}

static Value evaluate_lens_operator(Evaluator *evaluator, const Expr *expr,
                                    const Environment *environment) {
    Site site = {evaluator->cx, expr->place};
    const Value *operands = evaluate_all(evaluator, expr->operands, environment);
    if (!operands)
        return FAILED;
    if (expr->kind == EXPR_SEQUENCE)
        return sequence(site, expr->operands, operands, expr_count(expr->operands));
    if (expr->kind == EXPR_TYPED)
        return typed_lens(evaluator, expr, operands);
    return run_lens(site.cx, operands, expr->kind == EXPR_PUT);
}

static Value evaluate_by_kind(Evaluator *evaluator, const Expr *expr,
                              const Environment *environment) {
    Closure closure = {.function = expr, .environment = environment};
    switch (expr->kind) {
    case EXPR_TREE:
        return value_of(VALUE_TREE, expr->tree);
    case EXPR_NAME:
        return evaluate_name(evaluator, expr, environment);
    case EXPR_LET:
        return evaluate_let(evaluator, expr, environment);
    case EXPR_FUNCTION:
        return value_of(VALUE_FUNCTION, allocate_copy(evaluator->cx, &closure, sizeof closure));
    case EXPR_APPLY:
        return evaluate_application(evaluator, expr, environment);
    case EXPR_NATIVE:
        return expr->native(evaluator, expr, environment);
    case EXPR_GET:
    case EXPR_PUT:
    case EXPR_TYPED:
    case EXPR_SEQUENCE:
        return evaluate_lens_operator(evaluator, expr, environment);
    default:
        return evaluate_literal(evaluator, expr, environment);
    }
}

/* Wraps a library's lens where a user's program takes it, so that errors can point there. */
static Value with_user_place(Context *cx, Value value, Place place) {
    const Lens *lens = value.kind == VALUE_LENS ? value.pointer : NULL;
    if (!lens || place.source->is_library ||
        (lens->place.source && !lens->place.source->is_library))
        return value;
    return value_of(VALUE_LENS, lens_sequence((Site){cx, place}, &lens, 1));
}

Value evaluate(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Context *cx = evaluator->cx;
    Value value = FAILED;
    if (++cx->depth > LIMIT_EVALUATION_DEPTH)
        context_past_limit(cx, "endless recursion: evaluation is nested too deeply",
                           LIMIT_EVALUATION_DEPTH);
    else
        value = with_user_place(cx, evaluate_by_kind(evaluator, expr, environment), expr->place);
    cx->depth--;
    if (!value.kind && (!expr->place.source->is_library || cx->depth == 0))
        error_in_program(cx->error, expr->place);
    return value;
}
