#include "lang/boom/values.h"

#include "core/limits.h"
#include "core/utf8.h"
#include "lang/builtins.h"
#include "trees/print_notation.h"

#define STATIC_TEXT(literal)                                                                       \
    { literal, sizeof(literal) - 1 }

Value boom_string(Context *cx, Text text) {
    return value_of(VALUE_TREE, tree_value(cx, text));
}

Value boom_int(Context *cx, long number) {
    return value_of(VALUE_INT, allocate_copy(cx, &number, sizeof number));
}

Value boom_bool(bool truth) {
    static const Data truths[] = {{STATIC_TEXT("bool"), STATIC_TEXT("false")},
                                  {STATIC_TEXT("bool"), STATIC_TEXT("true")}};
    return value_of(VALUE_DATA, &truths[truth]);
}

Value boom_unit(void) {
    static const Data unit = {STATIC_TEXT("unit"), STATIC_TEXT("()")};
    return value_of(VALUE_DATA, &unit);
}

Value boom_data(Context *cx, Data data) {
    bool has_fields =
        (data.count < 1 || data.fields[0].kind) && (data.count < 2 || data.fields[1].kind);
    return value_of(VALUE_DATA, has_fields ? allocate_copy(cx, &data, sizeof data) : NULL);
}

Value boom_pair(Context *cx, Value first, Value second) {
    return boom_data(cx, (Data){TEXT("pair"), TEXT(","), 2, {first, second}});
}

Value boom_list(Context *cx, const Value *elements, size_t count) {
    Value list = elements ? boom_data(cx, (Data){TEXT("t"), TEXT("Nil")}) : FAILED;
    while (list.kind && count--)
        list = boom_data(
            cx, (Data){TEXT("t"), TEXT("Cons"), 1, {boom_pair(cx, elements[count], list)}});
    return list;
}

Value boom_closure(Context *cx, const Builtin *builtin, const Value *arguments, size_t count) {
    Closure closure = {builtin,
                       .arguments = allocate_copy(cx, arguments, count * sizeof *arguments),
                       .count = count};
    return value_of(VALUE_FUNCTION,
                    closure.arguments ? allocate_copy(cx, &closure, sizeof closure) : NULL);
}

bool boom_fits(Context *cx, const Regex *type, Text text, const char *what) {
    size_t at = 0;
    if (!type || !text.data || cx->error->raised)
        return false;
    if (regex_require(cx, type, text, what, &at))
        return true;
    Text line = utf8_clip(text, at);
    size_t number = 1;
    for (size_t end = 0; (end = text_find(line, 0, TEXT("\n"))) < line.length; number++)
        line = text_from(line, end + 1);
    size_t used = strlen(cx->error->message);
    format_into(cx->error->message + used, sizeof cx->error->message - used,
                ", at line %zu, column %zu of the string", number, utf8_count(line) + 1);
    return false;
}

void *boom_expected(Context *cx, const char *what, Value found) {
    enum { LONGEST_SHOWN = 80 };
    Buffer shown = {0};
    if (found.kind == VALUE_STRING_LENS)
        buffer_add_string(&shown, ((const StringLens *)found.pointer)->is_canonizer ? "a canonizer"
                                                                                    : "a lens");
    else if (found.kind)
        boom_print(found, &shown);
    Text text = utf8_clip(buffer_text(&shown), LONGEST_SHOWN);
    context_fail(cx, "expected %s, found %s%.*s%s", what,
                 found.kind == VALUE_REGEX ? "the regular expression " : "", (int)text.length,
                 text.data, text.length < shown.length ? "..." : "");
    buffer_free(&shown);
    return NULL;
}

static bool is_string(Value value) {
    return value.kind == VALUE_TREE && tree_is_value(value.pointer);
}

Text as_string(Context *cx, Value value) {
    return is_string(value) ? tree_text(value.pointer)
                            : (Text){boom_expected(cx, "a string", value), 0};
}

const long *as_int(Context *cx, Value value) {
    return value.kind == VALUE_INT ? value.pointer : boom_expected(cx, "an integer", value);
}

const Data *as_data(Context *cx, Value value, const char *type) {
    if (value.kind == VALUE_DATA && text_is(((const Data *)value.pointer)->type, type))
        return value.pointer;
    const char *what = format_string(cx, "a value of the type %s", type);
    return boom_expected(cx, what ? what : type, value);
}

bool as_bool(Context *cx, Value value, bool *truth) {
    const Data *data = as_data(cx, value, "bool");
    *truth = data && text_is(data->tag, "true");
    return data;
}

const Regex *as_regex(Context *cx, Value value) {
    if (is_string(value))
        return regex_text(cx, tree_text(value.pointer));
    return value.kind == VALUE_REGEX ? value.pointer
                                     : boom_expected(cx, "a regular expression", value);
}

const StringLens *as_string_lens(StringSite site, Value value) {
    if (is_string(value) || value.kind == VALUE_REGEX)
        return string_copy(site, as_regex(site.cx, value));
    const Builtin *builtin = builtin_awaiting_last(value);
    if (builtin && builtin->without_last)
        value = builtin->without_last((Site){site.cx, site.place},
                                      ((const Closure *)value.pointer)->arguments);
    bool is_lens =
        value.kind == VALUE_STRING_LENS && !((const StringLens *)value.pointer)->is_canonizer;
    return is_lens ? value.pointer : boom_expected(site.cx, "a lens", value);
}

const StringLens *as_canonizer(Context *cx, Value value) {
    bool is_one =
        value.kind == VALUE_STRING_LENS && ((const StringLens *)value.pointer)->is_canonizer;
    return is_one ? value.pointer : boom_expected(cx, "a canonizer", value);
}

const Value *as_list(Context *cx, Value value, size_t *count) {
    Buffer elements = {0};
    const Data *cell = NULL;
    for (Value rest = value;
         rest.kind == VALUE_DATA && text_is((cell = rest.pointer)->tag, "Cons") && cell->count;) {
        const Data *pair = as_data(cx, cell->fields[0], "pair");
        rest =
            pair && BUFFER_PUSH(cx, &elements, Value, pair->fields[0]) ? pair->fields[1] : FAILED;
    }
    *count = BUFFER_COUNT(&elements, Value);
    const Value *all = buffer_finish(cx, &elements);
    return cell && text_is(cell->tag, "Nil") ? all : boom_expected(cx, "a list", value);
}

typedef struct Callback {
    Value function;
    Place place;
} Callback;

static Text call_back(Context *cx, const void *data, Text text) {
    const Callback *callback = data;
    if (callback->function.kind != VALUE_FUNCTION)
        return as_string(cx, callback->function);
    return as_string(cx, apply(&(Evaluator){.cx = cx}, callback->function, boom_string(cx, text),
                               callback->place));
}

TextFunction as_text_function(StringSite site, Value value) {
    const void *data =
        value.kind == VALUE_FUNCTION || is_string(value)
            ? allocate_copy(site.cx, &(Callback){value, site.place}, sizeof(Callback))
            : boom_expected(site.cx, "a string, or a function on strings", value);
    return (TextFunction){call_back, data};
}

static bool is_language(Value value) {
    return value.kind == VALUE_REGEX || is_string(value);
}

bool boom_equal(Context *cx, Value a, Value b, bool *answer) {
    /* A list goes on in its last field, so only the others recur. */
    while (a.kind == VALUE_DATA && b.kind == VALUE_DATA) {
        const Data *x = a.pointer;
        const Data *y = b.pointer;
        *answer = text_equal(x->tag, y->tag) && x->count == y->count;
        bool is_too_deep = ++cx->depth > LIMIT_EVALUATION_DEPTH;
        bool fine = !is_too_deep && (!*answer || x->count < 2 ||
                                     boom_equal(cx, x->fields[0], y->fields[0], answer));
        cx->depth--;
        if (!fine || !*answer || !x->count)
            return fine || REFUSE(cx, "these values are nested too deeply to be compared");
        a = x->fields[x->count - 1];
        b = y->fields[x->count - 1];
    }
    if (is_string(a) && is_string(b))
        *answer = label_equal(a.pointer, b.pointer);
    else if (is_language(a) && is_language(b))
        *answer = regexes_are_equal(as_regex(cx, a), as_regex(cx, b));
    else if (a.kind == VALUE_INT && b.kind == VALUE_INT)
        *answer = *(const long *)a.pointer == *(const long *)b.pointer;
    else
        return boom_expected(
            cx, "two strings, regular expressions, integers or values of one data type",
            a.kind == VALUE_TREE ? b : a);
    return !cx->error->raised;
}

/* The head and the tail of a list that is not empty; otherwise NULL. */
static const Data *cell_of(Value value) {
    const Data *data = value.kind == VALUE_DATA ? value.pointer : NULL;
    const Data *pair =
        data && data->count && text_is(data->tag, "Cons") && data->fields[0].kind == VALUE_DATA
            ? data->fields[0].pointer
            : NULL;
    return pair && pair->count == 2 ? pair : NULL;
}

static void print(Value value, size_t room, Buffer *out) {
    const Data *data = value.pointer;
    const StringLens *lens = value.pointer;
    if (!room) {
        buffer_add_string(out, "...");
    } else if (value.kind == VALUE_TREE) {
        notation_print(value.pointer, out);
    } else if (value.kind == VALUE_INT) {
        buffer_format(out, "%ld", *(const long *)value.pointer);
    } else if (value.kind == VALUE_REGEX) {
        regex_print(value.pointer, out);
    } else if (value.kind == VALUE_STRING_LENS) {
        buffer_add_string(out, lens->is_canonizer ? "canonizer in " : "lens in ");
        regex_print(lens->source, out);
        buffer_add_string(out, " <-> ");
        regex_print(lens->view, out);
    } else if (value.kind != VALUE_DATA) {
        buffer_add_string(out, value.kind == VALUE_FUNCTION ? "a function"
                                                            : "a value that cannot be shown");
    } else if (cell_of(value)) {
        buffer_add_char(out, '[');
        for (const Data *cell = cell_of(value); cell && out->length < LIMIT_AUTOMATON_STATES;) {
            print(cell->fields[0], room - 1, out);
            cell = cell_of(cell->fields[1]);
            buffer_add_string(out, cell ? "; " : "]");
        }
    } else {
        buffer_add(out, data->count == 2 ? TEXT("") : data->tag);
        for (size_t i = 0; i < data->count && out->length < LIMIT_AUTOMATON_STATES; i++) {
            buffer_add_string(out, data->count == 1 ? " " : i ? ", " : "(");
            print(data->fields[i], room - 1, out);
        }
        buffer_add_repeated(out, ')', data->count == 2);
    }
}

void boom_print(Value value, Buffer *out) {
    print(value, LIMIT_PROGRAM_NESTING, out);
}
