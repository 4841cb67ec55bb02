#include "lang/boom/forms.h"

Value form_constant(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    return *(const Value *)expr->data;
}

typedef struct Operands {
    StringSite site;
    const Value *values; /* NULL on failure */
    size_t count;
    ValueKind kind; /* the most general: VALUE_TREE, VALUE_REGEX or VALUE_STRING_LENS */
} Operands;

static Operands operands_of(Evaluator *evaluator, const Expr *expr,
                            const Environment *environment) {
    Operands all = {{evaluator->cx, expr->place},
                    evaluate_all(evaluator, expr->operands, environment),
                    expr_count(expr->operands),
                    VALUE_TREE};
    for (size_t i = 0; all.values && i < all.count; i++)
        if (all.values[i].kind != VALUE_TREE && all.kind != VALUE_STRING_LENS)
            all.kind = all.values[i].kind == VALUE_REGEX ? VALUE_REGEX : VALUE_STRING_LENS;
    return all;
}

static const StringLens *const *lenses_of(Operands all) {
    const StringLens **lenses =
        all.values ? NEW_ARRAY(all.site.cx, const StringLens *, all.count) : NULL;
    for (size_t i = 0; lenses && i < all.count; i++)
        if (!(lenses[i] = all.values[i].kind == VALUE_STRING_LENS
                              ? all.values[i].pointer
                              : as_string_lens(all.site, all.values[i])))
            return NULL;
    return lenses;
}

static Value regex_over(Operands all, RegexKind kind) {
    const Regex **regexes = all.values ? NEW_ARRAY(all.site.cx, const Regex *, all.count) : NULL;
    for (size_t i = 0; regexes && i < all.count; i++)
        regexes[i] = as_regex(all.site.cx, all.values[i]);
    return boom_regex(regexes ? regex_of(all.site.cx, kind, regexes, all.count) : NULL);
}

static Value concatenated(Operands all) {
    if (!all.values || all.kind == VALUE_REGEX)
        return regex_over(all, REGEX_CONCAT);
    if (all.kind == VALUE_STRING_LENS) {
        const StringLens *const *lenses = lenses_of(all);
        return boom_lens(lenses ? string_concat(all.site, lenses, all.count, NULL) : NULL);
    }
    Buffer text = {0};
    for (size_t i = 0; i < all.count; i++)
        buffer_add(&text, as_string(all.site.cx, all.values[i]));
    const Tree *joined = tree_value_from_buffer(all.site.cx, &text);
    return all.site.cx->error->raised ? FAILED : value_of(VALUE_TREE, joined);
}

static Value united(Operands all) {
    if (all.kind != VALUE_STRING_LENS)
        return regex_over(all, REGEX_UNION);
    const StringLens *const *lenses = lenses_of(all);
    return boom_lens(lenses ? string_union(all.site, lenses, all.count) : NULL);
}

Value form_concat(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    return concatenated(operands_of(evaluator, expr, environment));
}

Value form_union(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    return united(operands_of(evaluator, expr, environment));
}

Value form_swap(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Operands all = operands_of(evaluator, expr, environment);
    const StringLens *const *lenses = lenses_of(all);
    return boom_lens(lenses ? string_concat(all.site, lenses, 2, (const size_t[]){1, 0}) : NULL);
}

Value form_compose(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Operands all = operands_of(evaluator, expr, environment);
    const StringLens *const *lenses = lenses_of(all);
    return boom_lens(lenses ? string_compose(all.site, lenses[0], lenses[1]) : NULL);
}

Value form_minus(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Operands all = operands_of(evaluator, expr, environment);
    if (!all.values || all.values[0].kind != VALUE_INT)
        return regex_over(all, REGEX_MINUS);
    const long *second = as_int(evaluator->cx, all.values[1]);
    long difference = 0;
    if (second &&
        __builtin_sub_overflow(*(const long *)all.values[0].pointer, *second, &difference))
        second = FAIL(evaluator->cx, "the result is too large for an integer");
    return second ? boom_int(evaluator->cx, difference) : FAILED;
}

Value form_both(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    return regex_over(operands_of(evaluator, expr, environment), REGEX_BOTH);
}

Value form_arrow(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Operands all = operands_of(evaluator, expr, environment);
    Context *cx = evaluator->cx;
    return boom_lens(all.values ? string_const(all.site, as_regex(cx, all.values[0]),
                                               as_regex(cx, all.values[1]), (Text){0})
                                : NULL);
}

Value form_pair(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    const Value *values = evaluate_all(evaluator, expr->operands, environment);
    return values ? boom_pair(evaluator->cx, values[0], values[1]) : FAILED;
}

Value form_list(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    const Value *values = evaluate_all(evaluator, expr->operands, environment);
    return values ? boom_list(evaluator->cx, values, expr_count(expr->operands)) : FAILED;
}

static Value decided_by(bool decisive, Evaluator *evaluator, const Expr *expr,
                        const Environment *environment) {
    bool truth = !decisive;
    for (const Expr *operand = expr->operands; operand && truth != decisive;
         operand = operand->next)
        if (!as_bool(evaluator->cx, evaluate(evaluator, operand, environment), &truth))
            return FAILED;
    return boom_bool(truth);
}

Value form_and(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    return decided_by(false, evaluator, expr, environment);
}

Value form_or(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    return decided_by(true, evaluator, expr, environment);
}

Value form_compare(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    const Value *values = evaluate_all(evaluator, expr->operands, environment);
    bool are_equal = false;
    if (values && text_is(expr->name, "="))
        return boom_equal(evaluator->cx, values[0], values[1], &are_equal) ? boom_bool(are_equal)
                                                                           : FAILED;
    const long *a = values ? as_int(evaluator->cx, values[0]) : NULL;
    const long *b = a ? as_int(evaluator->cx, values[1]) : NULL;
    return b ? boom_bool(*a == *b ? expr->name.length == 2
                                  : (*a < *b) == (expr->name.data[0] == '<'))
             : FAILED;
}

Value form_label(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Context *cx = evaluator->cx;
    return boom_regex(regex_labelled(
        cx, as_regex(cx, evaluate(evaluator, expr->operands, environment)), expr->name));
}

static Value pair_of(Operands like, Value a, Value b, Value (*combine)(Operands)) {
    like.values = a.kind && b.kind ? (const Value[]){a, b} : NULL;
    like.count = 2;
    return combine(like);
}

/* The operand so many times, and then one more part for any that may follow. */
Value form_repeat(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Context *cx = evaluator->cx;
    Repeat repeat = *(const Repeat *)expr->data;
    Operands all = operands_of(evaluator, expr, environment);
    Value *parts = all.values ? NEW_ARRAY(cx, Value, repeat.least + 1) : NULL;
    if (!parts)
        return FAILED;
    all.kind = all.kind == VALUE_TREE ? VALUE_REGEX : all.kind;
    Value one = all.kind == VALUE_REGEX ? boom_regex(as_regex(cx, all.values[0])) : all.values[0];
    const StringLens *lens = all.kind == VALUE_REGEX         ? NULL
                             : one.kind == VALUE_STRING_LENS ? one.pointer
                                                             : as_string_lens(all.site, one);
    Value nothing = boom_string(cx, TEXT(""));
    if (lens && lens->is_canonizer)
        nothing = boom_lens(string_canonizer(all.site, as_string_lens(all.site, nothing)));
    Value rest = nothing;
    if (repeat.most == SIZE_MAX)
        rest = all.kind == VALUE_REGEX ? boom_regex(regex_star(cx, one.pointer))
                                       : boom_lens(string_star(all.site, lens));
    for (size_t i = repeat.least; repeat.most != SIZE_MAX && i < repeat.most; i++)
        rest = pair_of(all, nothing,
                       i == repeat.least ? one : pair_of(all, one, rest, concatenated), united);
    for (size_t i = 0; i < repeat.least; i++)
        parts[i] = one;
    parts[repeat.least] = rest;
    all.count = repeat.least + (repeat.most > repeat.least || !repeat.least);
    all.values = cx->error->raised ? NULL : parts;
    return concatenated(all);
}
