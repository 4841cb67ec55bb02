/* The values that only `.boom` programs make, and their coercions: a string may stand for a regular
 * expression, and that for the lens that copies it. A string is a tree's value, and a character is
 * a string of one. */
#ifndef FOCAL_LANG_BOOM_VALUES_H
#define FOCAL_LANG_BOOM_VALUES_H

#include "lang/evaluate.h"
#include "strings/lens.h"

/* A value of a data type. Booleans, () and pairs are such too. */
typedef struct Data {
    Text type, tag;
    size_t count;
    Value fields[2];
} Data;

Value boom_string(Context *cx, Text text);
Value boom_int(Context *cx, long number);
Value boom_bool(bool truth);
Value boom_unit(void);
Value boom_pair(Context *cx, Value first, Value second);
Value boom_data(Context *cx, Data data);
Value boom_list(Context *cx, const Value *elements, size_t count);

static inline Value boom_regex(const Regex *regex) {
    return value_of(VALUE_REGEX, regex);
}

static inline Value boom_lens(const StringLens *lens) {
    return value_of(VALUE_STRING_LENS, lens);
}

/* Fails with "expected WHAT, found ...". Returns NULL. */
void *boom_expected(Context *cx, const char *what, Value found);

/* Each fails, with NULL in its result, for FAILED or a value of another type. */
Text as_string(Context *cx, Value value);
const long *as_int(Context *cx, Value value);
const Data *as_data(Context *cx, Value value, const char *type);
const Regex *as_regex(Context *cx, Value value);
const StringLens *as_string_lens(StringSite site, Value value);
const StringLens *as_canonizer(Context *cx, Value value);
const Value *as_list(Context *cx, Value value, size_t *count);
bool as_bool(Context *cx, Value value, bool *truth);
TextFunction as_text_function(StringSite site, Value value);

/* Fails for what cannot be compared, such as functions. */
bool boom_equal(Context *cx, Value a, Value b, bool *answer);
void boom_print(Value value, Buffer *out);

/* A function written in C, which has been given its first `count` arguments. */
Value boom_closure(Context *cx, const struct Builtin *builtin, const Value *arguments,
                   size_t count);

/* Fails with "WHAT: expected ...", and the line and column, unless the text is of the type. */
bool boom_fits(Context *cx, const Regex *type, Text text, const char *what);

/* The built-in names. library/core.boom and list.boom define the rest. */
struct Module *boom_builtin_module(Context *cx);

#endif
