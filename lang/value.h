/* What an expression evaluates to, and the coercions between values. */
#ifndef FOCAL_LANG_VALUE_H
#define FOCAL_LANG_VALUE_H

#include "combinators/lenses.h"
#include "lang/syntax.h"

typedef enum ValueKind {
    VALUE_FAILED,
    VALUE_TREE, /* names too */
    VALUE_SCHEMA,
    VALUE_LENS,
    VALUE_LENS_MAP,
    VALUE_MATCHER,
    VALUE_FUNCTION,
    /* boom/values.h has these. */
    VALUE_INT,
    VALUE_DATA,
    VALUE_REGEX,
    VALUE_STRING_LENS,
    VALUE_CHUNK_TAG,
    VALUE_TYPE,
} ValueKind;

typedef struct Value {
    ValueKind kind;
    const void *pointer;
} Value;

#define FAILED ((Value){VALUE_FAILED, NULL})

static inline Value value_of(ValueKind kind, const void *pointer) {
    return pointer ? (Value){kind, pointer} : FAILED;
}

typedef struct NamedLens {
    Text name;
    const Lens *lens; /* NULL for a function that is never applied */
} NamedLens;

/* A function, with the arguments that it has been given so far. */
typedef struct Closure {
    const struct Builtin *builtin;
    const Expr *function; /* if it is not built in */
    const struct Environment *environment;
    const Value *arguments;
    size_t count;
} Closure;

/* Each returns NULL, or a struct of NULLs, for FAILED or a value of another sort. */
const Tree *as_view(Context *cx, Value value);
const Tree *as_tree(Context *cx, Value value); /* a view that is not missing */
const Tree *as_name(Context *cx, Value value);
const Schema *as_schema(Context *cx, Value value);
Names as_names(Context *cx, Value value);
const Lens *as_lens(Context *cx, Value value);
const Matcher *as_matcher(Context *cx, Value value);
LensMap as_lens_map(Site site, Value value);
TreeFunction as_tree_function(Site site, Value value);

#endif
