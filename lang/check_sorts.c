#include "lang/check_sorts.h"

typedef struct Locals {
    Binding *bindings;
    const struct Locals *outer;
    size_t depth;
} Locals;

static Sort *infer(Checker *checker, Expr *expr);

static void *failed_at(Checker *checker, Place place) {
    error_in_program(checker->cx->error, place);
    return NULL;
}

static bool check_against(Checker *checker, Expr *expr, Sort *wanted) {
    if (!wanted)
        return false;
    /* {} is also the lens map with nothing in it. */
    if (expr->kind == EXPR_RECORD && !expr->fields && sort_resolved(wanted)->kind == SORT_LENS_MAP)
        expr->kind = EXPR_LENS_MAP;
    return sort_flow(checker->cx, infer(checker, expr), wanted) || failed_at(checker, expr->place);
}

/* Checks the expressions against the letters in turn; the last letter serves for all the rest. */
static bool check_each(Checker *checker, Expr *expr, const char *letters) {
    for (; expr; expr = expr->next, letters += letters[1] != '\0')
        if (!check_against(checker, expr, sort_simple(checker->cx, *letters)))
            return false;
    return true;
}

static Sort *infer_operator(Checker *checker, Expr *expr, const char *operands, char result) {
    return check_each(checker, expr->operands, operands) ? sort_simple(checker->cx, result) : NULL;
}

Module *check_inner_module(Checker *checker, const Module *outer, Text name, Place place) {
    Module *module =
        outer ? module_member(outer, name).module : module_lookup(checker->module, name).module;
    if (!module && !outer)
        module = checker->import(checker->importer, name);
    if (!module)
        context_fail(checker->cx, "there is no module %s there", quoted(name).string);
    return module ? module : failed_at(checker, place);
}

void check_refuse_unknown(const Checker *checker, const Module *module, Text name) {
    Suggestion suggestion = {name};
    for (const Locals *locals = module ? NULL : checker->locals; locals; locals = locals->outer)
        for (const Binding *binding = locals->bindings; binding; binding = binding->next)
            suggestion_consider(&suggestion, binding->name);
    module_suggest(module ? module : checker->module, !module, &suggestion);
    bool may_be_text = !module && !suggestion.best.length;
    context_fail(checker->cx, "%s is not defined%s%s", quoted(name).string,
                 module        ? " in that module"
                 : may_be_text ? "; a text needs double quotes"
                               : "",
                 suggestion_text(&suggestion).string);
}

/* Leaves `*module` NULL if the name has no qualifiers. */
static bool qualifying_module(Checker *checker, const Expr *name, Module **module) {
    for (const Expr *qualifier = name->qualifiers; qualifier; qualifier = qualifier->next)
        if (!(*module = check_inner_module(checker, *module, qualifier->name, qualifier->place)))
            return false;
    return true;
}

Module *check_module_name(Checker *checker, const Expr *name) {
    Module *outer = NULL;
    return qualifying_module(checker, name, &outer)
               ? check_inner_module(checker, outer, name->name, name->place)
               : NULL;
}

static Binding *find_unqualified(Checker *checker, Text name) {
    for (const Locals *locals = checker->locals; locals; locals = locals->outer)
        for (Binding *binding = locals->bindings; binding; binding = binding->next)
            if (text_equal(binding->name, name)) {
                if (!binding->is_general)
                    checker->outermost_used = smaller(checker->outermost_used, locals->depth);
                return binding;
            }
    return module_lookup(checker->module, name).binding;
}

static Sort *infer_name(Checker *checker, Expr *expr) {
    Module *module = NULL;
    if (!qualifying_module(checker, expr, &module))
        return NULL;
    Binding *binding =
        module ? module_member(module, expr->name).binding : find_unqualified(checker, expr->name);
    if (!binding) {
        check_refuse_unknown(checker, module, expr->name);
        return NULL;
    }
    expr->bindings = binding;
    /* Threads may share a global. */
    if (!binding->global)
        binding->is_used = true;
    return binding->is_general ? sort_instance(checker->cx, binding->sort) : binding->sort;
}

/* Brings the bindings into scope, each with a sort, known or not. */
static bool enter_scope(Checker *checker, Binding *bindings, Locals *locals) {
    *locals = (Locals){bindings, checker->locals, checker->locals ? checker->locals->depth + 1 : 0};
    checker->locals = locals;
    for (Binding *binding = bindings; binding; binding = binding->next) {
        for (const Binding *earlier = bindings; earlier != binding; earlier = earlier->next)
            if (text_equal(earlier->name, binding->name) && !text_is(binding->name, "_")) {
                context_fail(checker->cx, "%s is defined twice", quoted(binding->name).string);
                return failed_at(checker, binding->place);
            }
        if (!binding->sort && !(binding->sort = sort_simple(checker->cx, '?')))
            return false;
    }
    return true;
}

static Sort *curried(Context *cx, Binding *parameter, Sort *result) {
    if (!parameter)
        return result;
    if (!parameter->sort)
        parameter->sort = sort_simple(cx, '?');
    return sort_function(cx, parameter->sort, curried(cx, parameter->next, result));
}

static Sort *function_sort(Context *cx, Expr *function) {
    if (!function->result)
        function->result = sort_simple(cx, '?');
    return curried(cx, function->bindings, function->result);
}

static Sort *infer_function(Checker *checker, Expr *expr) {
    Locals locals;
    Sort *sort = function_sort(checker->cx, expr);
    bool fine = enter_scope(checker, expr->bindings, &locals) && sort &&
                check_against(checker, expr->operands, expr->result);
    checker->locals = locals.outer;
    return fine ? sort : NULL;
}

/* Leaves the group in scope. Its sorts are made general unless they hang on an outer local. */
static bool check_group(Checker *checker, Binding *bindings, Locals *locals) {
    Context *cx = checker->cx;
    size_t used_before = checker->outermost_used;
    checker->outermost_used = SIZE_MAX;
    /* A recursive call is then checked against the parameters, so an error points at the call. */
    for (Binding *binding = bindings; binding; binding = binding->next)
        if (!binding->sort && binding->definition->kind == EXPR_FUNCTION)
            binding->sort = function_sort(cx, binding->definition);
    if (!enter_scope(checker, bindings, locals))
        return false;
    for (Binding *binding = bindings; binding; binding = binding->next)
        if (!check_against(checker, binding->definition, binding->sort))
            return false;
    bool is_closed = checker->outermost_used >= locals->depth;
    checker->outermost_used = smaller(checker->outermost_used, used_before);
    for (Binding *binding = bindings; is_closed && binding; binding = binding->next) {
        if (!sort_generalise(cx, binding->sort))
            return failed_at(checker, binding->place);
        binding->is_general = true;
    }
    return true;
}

static Sort *infer_let(Checker *checker, Expr *expr) {
    Locals locals;
    Sort *sort =
        check_group(checker, expr->bindings, &locals) ? infer(checker, expr->operands) : NULL;
    checker->locals = locals.outer;
    return sort;
}

static Sort *infer_application(Checker *checker, Expr *expr) {
    Context *cx = checker->cx;
    Sort *sort = infer(checker, expr->operands);
    for (Expr *argument = expr->operands->next; sort && argument; argument = argument->next) {
        Sort *function = sort_resolved(sort);
        if (function->kind == SORT_LENS || function->kind == SORT_DATA) {
            context_fail(cx, "this is one argument too many: what stands before it is %s",
                         function->kind == SORT_LENS ? "already a lens" : "not a function");
            return failed_at(checker, argument->place);
        }
        if (function->kind != SORT_FUNCTION &&
            !sort_flow(cx, sort, function = sort_of_signature(cx, "??")))
            return NULL;
        sort = check_against(checker, argument, function->parameter) ? function->result : NULL;
    }
    return sort;
}

/* A tree made of parts is a view if they all are, and otherwise a schema. */
static Sort *infer_composite(Checker *checker, Expr *expr) {
    Sort *sort = sort_simple(checker->cx, 't');
    for (Expr *part = expr->operands; part; part = part->next)
        if (!check_against(checker, part, sort))
            return NULL;
    for (FieldSyntax *field = expr->fields; field; field = field->next) {
        if (!check_each(checker, field->labels, "n") ||
            (field->value && !check_against(checker, field->value, sort)))
            return NULL;
        if ((field->is_optional || field->is_wildcard) &&
            !sort_flow(checker->cx, sort_simple(checker->cx, 's'), sort))
            return NULL;
    }
    return sort;
}

static Sort *infer_lens_map(Checker *checker, Expr *expr) {
    for (FieldSyntax *field = expr->fields; field; field = field->next)
        if (!check_each(checker, field->labels, "n") || !check_each(checker, field->value, "l"))
            return NULL;
    return sort_simple(checker->cx, 'm');
}

/* `;` joins lenses, or else matchers if any of its operands is known to be one. */
static Sort *infer_sequence(Checker *checker, Expr *expr) {
    Sort **sorts = NEW_ARRAY(checker->cx, Sort *, expr_count(expr->operands));
    char letter = 'l';
    size_t i = 0;
    for (Expr *part = expr->operands; sorts && part; part = part->next) {
        if (!(sorts[i] = infer(checker, part)))
            return NULL;
        if (sort_resolved(sorts[i++])->kind == SORT_MATCHER)
            letter = 'a';
    }
    Sort *sort = sorts ? sort_simple(checker->cx, letter) : NULL;
    i = 0;
    for (Expr *part = expr->operands; sort && part; part = part->next)
        if (!sort_flow(checker->cx, sorts[i++], sort))
            return failed_at(checker, part->place);
    return sort;
}

static Sort *infer_by_kind(Checker *checker, Expr *expr) {
    switch (expr->kind) {
    case EXPR_TREE:
        return sort_simple(checker->cx, expr->tree == MISSING ? 'v' : 'n');
    case EXPR_NAME:
        return infer_name(checker, expr);
    case EXPR_LET:
        return infer_let(checker, expr);
    case EXPR_FUNCTION:
        return infer_function(checker, expr);
    case EXPR_APPLY:
        return infer_application(checker, expr);
    case EXPR_GET:
    case EXPR_PUT:
        return infer_operator(checker, expr, "lv", 'v');
    case EXPR_TYPED:
        return infer_operator(checker, expr, "ssl", 'l');
    case EXPR_SEQUENCE:
        return infer_sequence(checker, expr);
    case EXPR_UNION:
    case EXPR_INTERSECTION:
    case EXPR_DIFFERENCE:
    case EXPR_COMPLEMENT:
        return infer_operator(checker, expr, "s", 's');
    case EXPR_JOIN:
    case EXPR_CONS:
    case EXPR_LIST:
    case EXPR_RECORD:
        return infer_composite(checker, expr);
    case EXPR_LENS_MAP:
        return infer_lens_map(checker, expr);
    case EXPR_NATIVE: /* only in .boom files, which are checked as they run */
        break;
    }
    return NULL;
}

static Sort *infer(Checker *checker, Expr *expr) {
    Sort *sort = infer_by_kind(checker, expr);
    return sort ? sort : failed_at(checker, expr->place);
}

bool check_definitions(Checker *checker, Binding *bindings) {
    Locals locals;
    bool fine = check_group(checker, bindings, &locals);
    checker->locals = NULL;
    for (Binding *binding = bindings; fine && binding; binding = binding->next)
        fine = module_define(checker->cx, checker->module, binding);
    return fine;
}

bool check_test(Checker *checker, const Test *test) {
    static const char *const subjects[] = {
        [TEST_EQUAL] = "v", [TEST_ERROR] = "?", [TEST_PRINT] = "v", [TEST_BOTH_WAYS] = "l"};
    return check_each(checker, test->subject, subjects[test->kind]) &&
           check_each(checker, test->source, "v") && check_each(checker, test->expected, "v");
}
