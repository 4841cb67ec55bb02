/* A term is a value of the language, and is made by the evaluator from a small expression. */
#include "focal/lenses.h"

#include "api/kinds.h"
#include "lang/evaluate.h"

static const Source c_source = {.name = "the C program", .text = {"", 0}};
static const Place in_c = {&c_source, 0, 0};

static const FocalTerm *term_of(FocalContext *context, Value value) {
    return api_end(context, value.kind ? allocate_copy(&context->cx, &value, sizeof value) : NULL);
}

const FocalTerm *focal_term_name(FocalContext *context, const char *name) {
    if (!api_begin(context, name))
        return NULL;
    return term_of(context, value_of(VALUE_TREE, api_value(&context->cx, focal_bytes(name))));
}

const FocalTerm *focal_term_of_tree(FocalContext *context, const FocalTree *tree) {
    return api_begin(context, tree) ? term_of(context, value_of(VALUE_TREE, tree)) : NULL;
}

const FocalTerm *focal_term_of_lens(FocalContext *context, const FocalLens *lens) {
    return api_begin(context, lens) ? term_of(context, value_of(VALUE_LENS, lens)) : NULL;
}

const FocalLens *focal_term_lens(FocalContext *context, const FocalTerm *term) {
    return api_begin(context, term) ? api_end(context, as_lens(&context->cx, *(const Value *)term))
                                    : NULL;
}

static bool has_all(const FocalTerm *const *terms, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!terms || !terms[i])
            return false;
    return true;
}

/* A name whose value is known. */
static Expr *constant(Context *cx, Value value, Expr *next) {
    Binding binding = {.global = allocate_copy(cx, &(Thunk){.value = value}, sizeof(Thunk))};
    Expr expr = {EXPR_NAME, in_c, next, .bindings = allocate_copy(cx, &binding, sizeof binding)};
    return value.kind && binding.global && expr.bindings ? allocate_copy(cx, &expr, sizeof expr)
                                                         : NULL;
}

static Value standard_name(FocalContext *context, const char *name) {
    LoadOptions options;
    if (!context->prelude && load_options(context, &options))
        context->prelude =
            program_load_shipped(&context->cx, "prelude.fcl", &(LoadOptions){.now = options.now});
    const Binding *binding =
        context->prelude ? module_lookup(context->prelude->module->outer, text_of(name)).binding
                         : NULL;
    if (!binding)
        context_fail(&context->cx, "%s is not a standard name or an operator",
                     quoted(text_of(name)).string);
    return binding ? binding->global->value : FAILED;
}

const FocalTerm *focal_term_call(FocalContext *context, const char *function,
                                 const FocalTerm *const *arguments, size_t count) {
    static const struct {
        const char *symbol;
        ExprKind kind;
    } operators[] = {{";", EXPR_SEQUENCE},   {"|", EXPR_UNION}, {"&", EXPR_INTERSECTION},
                     {"-", EXPR_DIFFERENCE}, {"+", EXPR_JOIN},  {"::", EXPR_CONS},
                     {"~", EXPR_COMPLEMENT}};
    if (!api_begin(context, function && has_all(arguments, count)))
        return NULL;
    Context *cx = &context->cx;
    Expr expr = {EXPR_APPLY, in_c};
    for (size_t i = count; i-- > 0;)
        if (!(expr.operands = constant(cx, *(const Value *)arguments[i], expr.operands)))
            return NULL;
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        expr.kind = strcmp(function, operators[i].symbol) == 0 ? operators[i].kind : expr.kind;
    if (expr.kind == EXPR_COMPLEMENT ? count != 1 : expr.kind != EXPR_APPLY && count < 2)
        return FAIL(cx, "%s needs %s", function,
                    expr.kind == EXPR_COMPLEMENT ? "one operand" : "two operands or more");
    if (expr.kind == EXPR_APPLY &&
        !(expr.operands = constant(cx, standard_name(context, function), expr.operands)))
        return NULL;
    return term_of(context, evaluate(&(Evaluator){.cx = cx}, &expr, NULL));
}

const FocalTerm *focal_term_record(FocalContext *context, const char *const *labels,
                                   const FocalTerm *const *terms, size_t count) {
    if (!api_begin(context, (labels || !count) && has_all(terms, count)))
        return NULL;
    Context *cx = &context->cx;
    Expr expr = {
        count && ((const Value *)terms[0])->kind == VALUE_LENS ? EXPR_LENS_MAP : EXPR_RECORD, in_c};
    for (size_t i = count; i-- > 0;) {
        FieldSyntax field = {
            expr.fields,
            constant(cx, value_of(VALUE_TREE, api_value(cx, focal_bytes(labels[i]))), NULL),
            constant(cx, *(const Value *)terms[i], NULL)};
        if (!field.labels || !field.value ||
            !(expr.fields = allocate_copy(cx, &field, sizeof field)))
            return NULL;
    }
    return term_of(context, evaluate(&(Evaluator){.cx = cx}, &expr, NULL));
}

const FocalTerm *focal_term_recursive(FocalContext *context,
                                      const FocalTerm *(*define)(FocalContext *context,
                                                                 const FocalTerm *self, void *data),
                                      void *data) {
    Lens *reference =
        api_begin(context, define) ? lens_reference((Site){&context->cx, in_c}) : NULL;
    const FocalTerm *self = reference ? term_of(context, value_of(VALUE_LENS, reference)) : NULL;
    const FocalLens *definition =
        self ? focal_term_lens(context, define(context, self, data)) : NULL;
    if (definition)
        lens_tie(reference, (const Lens *)definition);
    return definition ? self : NULL;
}
