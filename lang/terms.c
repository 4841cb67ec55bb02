#include "lang/terms.h"

#include "lang/evaluate.h"

static const Source c_source = {.name = "the C program", .text = {"", 0}};
const Place place_in_c = {&c_source, 0, 0};

/* A name whose value is known. */
static Expr *constant(Context *cx, Value value, Expr *next) {
    Binding binding = {.global = allocate_copy(cx, &(Thunk){.value = value}, sizeof(Thunk))};
    Expr expr = {EXPR_NAME, place_in_c, next,
                 .bindings = allocate_copy(cx, &binding, sizeof binding)};
    return value.kind && binding.global && expr.bindings ? allocate_copy(cx, &expr, sizeof expr)
                                                         : NULL;
}

static Value standard_name(Context *cx, const Program *prelude, const char *name) {
    const Binding *binding = module_lookup(prelude->module->outer, text_of(name)).binding;
    if (!binding)
        context_fail(cx, "%s is not a standard name or an operator", quoted(text_of(name)).string);
    return binding ? binding->global->value : FAILED;
}

Value term_call(Context *cx, const Program *prelude, const char *function,
                const Value *const *arguments, size_t count) {
    static const struct {
        const char *symbol;
        ExprKind kind;
    } operators[] = {{";", EXPR_SEQUENCE},   {"|", EXPR_UNION}, {"&", EXPR_INTERSECTION},
                     {"-", EXPR_DIFFERENCE}, {"+", EXPR_JOIN},  {"::", EXPR_CONS},
                     {"~", EXPR_COMPLEMENT}};
    Expr expr = {EXPR_APPLY, place_in_c};
    for (size_t i = count; i-- > 0;)
        if (!(expr.operands = constant(cx, *arguments[i], expr.operands)))
            return FAILED;
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        expr.kind = strcmp(function, operators[i].symbol) == 0 ? operators[i].kind : expr.kind;
    if (expr.kind == EXPR_COMPLEMENT ? count != 1 : expr.kind != EXPR_APPLY && count < 2) {
        context_fail(cx, "%s needs %s", function,
                     expr.kind == EXPR_COMPLEMENT ? "one operand" : "two operands or more");
        return FAILED;
    }
    if (expr.kind == EXPR_APPLY &&
        !(expr.operands = constant(cx, standard_name(cx, prelude, function), expr.operands)))
        return FAILED;
    return evaluate(&(Evaluator){.cx = cx}, &expr, NULL);
}

Value term_record(Context *cx, const Tree *const *labels, const Value *const *values,
                  size_t count) {
    Expr expr = {count && values[0]->kind == VALUE_LENS ? EXPR_LENS_MAP : EXPR_RECORD, place_in_c};
    for (size_t i = count; i-- > 0;) {
        FieldSyntax field = {expr.fields, constant(cx, value_of(VALUE_TREE, labels[i]), NULL),
                             constant(cx, *values[i], NULL)};
        if (!field.labels || !field.value ||
            !(expr.fields = allocate_copy(cx, &field, sizeof field)))
            return FAILED;
    }
    return evaluate(&(Evaluator){.cx = cx}, &expr, NULL);
}
