/* Types as contracts, and data types. */
#include "lang/boom/forms.h"

#include "core/utf8.h"
#include "lang/builtins.h"

typedef struct Type {
    TypeKind kind;
    Text name;
    Place place;
    const Value *parts;
    size_t count;
} Type;

Value form_type(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Type type = {*(const TypeKind *)expr->data, expr->name, expr->place,
                 evaluate_all(evaluator, expr->operands, environment), expr_count(expr->operands)};
    return value_of(VALUE_TYPE,
                    type.parts ? allocate_copy(evaluator->cx, &type, sizeof type) : NULL);
}

static Value cast(Evaluator *evaluator, const Type *type, Value value, Place blamed);

static Value cast_list(Evaluator *evaluator, const Type *element, Value value, Place blamed) {
    size_t count = 0;
    const Value *old = as_list(evaluator->cx, value, &count);
    Value *elements = old ? NEW_ARRAY(evaluator->cx, Value, count) : NULL;
    for (size_t i = 0; elements && i < count; i++)
        if (!(elements[i] = cast(evaluator, element, old[i], blamed)).kind)
            return FAILED;
    return boom_list(evaluator->cx, elements, count);
}

static Value cast_named(Evaluator *evaluator, const Type *type, Value value, Place blamed) {
    Context *cx = evaluator->cx;
    Text name = type->name;
    if (text_is(name, "regexp"))
        return boom_regex(as_regex(cx, value));
    if (text_is(name, "lens"))
        return boom_lens(as_string_lens((StringSite){cx, blamed}, value));
    if (text_is(name, "canonizer"))
        return boom_lens(as_canonizer(cx, value));
    if (text_is(name, "int"))
        return value_of(VALUE_INT, as_int(cx, value));
    if (text_is(name, "string") || text_is(name, "char")) {
        Text text = as_string(cx, value);
        bool fits = text.data && (text_is(name, "string") || utf8_count(text) == 1 ||
                                  boom_expected(cx, "a character", value));
        return fits ? value : FAILED;
    }
    const char *spelled = copy_text(cx, name);
    const Data *data = spelled ? as_data(cx, value, spelled) : NULL;
    if (data && type->count == 1 && text_is(data->tag, "Cons") && text_is(name, "t"))
        return cast_list(evaluator, type->parts[0].pointer, value, blamed);
    return value_of(VALUE_DATA, data);
}

/* The arguments are the function's type, the function, and what it is applied to. */
static Value call_guarded(Site site, const Value *a) {
    Evaluator evaluator = {.cx = site.cx};
    const Type *type = a[0].pointer;
    Value argument = cast(&evaluator, type->parts[0].pointer, a[2], site.place);
    Value result = argument.kind ? apply(&evaluator, a[1], argument, site.place) : FAILED;
    Value wanted = result.kind ? apply(&evaluator, type->parts[1], argument, site.place) : FAILED;
    return wanted.kind ? cast(&evaluator, wanted.pointer, result, type->place) : FAILED;
}

static Value cast_refined(Evaluator *evaluator, const Type *type, Value value, Place blamed) {
    bool holds = false;
    value = cast(evaluator, type->parts[0].pointer, value, blamed);
    if (!value.kind ||
        !as_bool(evaluator->cx, apply(evaluator, type->parts[1], value, blamed), &holds))
        return FAILED;
    Text spelled = text_slice(type->place.source->text, type->place.offset,
                              type->place.offset + type->place.length);
    const char *wanted =
        holds ? NULL
              : format_string(evaluator->cx, "a value that meets %s", quoted(spelled).string);
    return holds || (wanted && boom_expected(evaluator->cx, wanted, value)) ? value : FAILED;
}

static Value cast_by_kind(Evaluator *evaluator, const Type *type, Value value, Place blamed) {
    static const Builtin guarded = {"a function", "????", .call = call_guarded};
    Context *cx = evaluator->cx;
    StringSite site = {cx, blamed};
    switch (type->kind) {
    case TYPE_NAMED:
        return cast_named(evaluator, type, value, blamed);
    case TYPE_PRODUCT: {
        const Data *pair = as_data(cx, value, "pair");
        Value first =
            pair ? cast(evaluator, type->parts[0].pointer, pair->fields[0], blamed) : FAILED;
        return first.kind
                   ? boom_pair(cx, first,
                               cast(evaluator, type->parts[1].pointer, pair->fields[1], blamed))
                   : FAILED;
    }
    case TYPE_FUNCTION:
        return value.kind == VALUE_FUNCTION
                   ? boom_closure(cx, &guarded, (const Value[]){{VALUE_TYPE, type}, value}, 2)
                   : value_of(VALUE_FUNCTION, boom_expected(cx, "a function", value));
    case TYPE_REFINED:
        return cast_refined(evaluator, type, value, blamed);
    case TYPE_STRING_IN: {
        const Regex *regex = as_regex(cx, type->parts[0]);
        Text text = as_string(cx, value);
        return boom_fits(cx, regex, text, "the string is not of its type") ? value : FAILED;
    }
    case TYPE_LENS_IN:
        return boom_lens(string_declared(site, as_string_lens(site, value),
                                         as_regex(cx, type->parts[0]),
                                         as_regex(cx, type->parts[1])));
    default:
        return value;
    }
}

/* The value, coerced to the type. */
static Value cast(Evaluator *evaluator, const Type *type, Value value, Place blamed) {
    value = value.kind ? cast_by_kind(evaluator, type, value, blamed) : FAILED;
    if (!value.kind && !blamed.source->is_library)
        error_in_program(evaluator->cx->error, blamed);
    return value;
}

Value form_ascribe(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    const Value *values = evaluate_all(evaluator, expr->operands, environment);
    return values ? cast(evaluator, values[0].pointer, values[1], expr->operands->next->place)
                  : FAILED;
}

Value form_parameter(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Value type = evaluate(evaluator, expr->operands, environment);
    Value *argument = &environment->thunks[0].value;
    *argument =
        type.kind ? cast(evaluator, type.pointer, *argument, evaluator_caller(evaluator)) : FAILED;
    return argument->kind ? evaluate(evaluator, expr->operands->next, environment) : FAILED;
}

Value form_construct(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Data data = *(const Data *)expr->data;
    if (expr->operands)
        data.fields[data.count++] = evaluate(evaluator, expr->operands, environment);
    return boom_data(evaluator->cx, data);
}

static bool matches(Evaluator *evaluator, const Pattern *pattern, Value value, Buffer *bound) {
    const Data *data = value.kind == VALUE_DATA ? value.pointer : NULL;
    bool is_match = !pattern->tag.length || (data && text_equal(data->tag, pattern->tag));
    if (pattern->constant &&
        !boom_equal(evaluator->cx, evaluate(evaluator, pattern->constant, NULL), value, &is_match))
        return false;
    for (size_t i = 0; is_match && i < 2 && pattern->parts[i]; i++)
        is_match = data && i < data->count &&
                   matches(evaluator, pattern->parts[i], data->fields[i], bound);
    return is_match && (!pattern->binds || BUFFER_PUSH(evaluator->cx, bound, Value, value));
}

Value form_match(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    Value subject = evaluate(evaluator, expr->operands, environment);
    const Expr *arm = expr->operands->next;
    Buffer bound = {0};
    for (const Pattern *pattern = expr->data;
         subject.kind && arm && !matches(evaluator, pattern, subject, &bound);
         pattern = pattern->next_arm) {
        arm = arm->next;
        bound.length = 0;
    }
    if (!arm)
        boom_expected(evaluator->cx, "a value that one of the patterns matches", subject);
    Value result = evaluator->cx->error->raised ? FAILED : evaluate(evaluator, arm, environment);
    for (size_t i = 0; result.kind && i < BUFFER_COUNT(&bound, Value); i++)
        result = apply(evaluator, result, BUFFER_ITEMS(&bound, Value)[i], expr->place);
    buffer_free(&bound);
    return result;
}
