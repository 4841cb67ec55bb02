/* The names that are written in C. library/prelude.fcl defines the rest. */
#ifndef FOCAL_LANG_BUILTINS_H
#define FOCAL_LANG_BUILTINS_H

#include "lang/scope.h"
#include "lang/value.h"

/* An argument, coerced to the sort that the signature gives it. */
typedef union Argument {
    const Tree *tree;
    const Schema *schema;
    Names names;
    const Lens *lens;
    const Matcher *matcher;
    LensMap map;
    TreeFunction function;
} Argument;

typedef struct Builtin {
    const char *name;
    /* A letter for each parameter and then the result, as sort_simple has them. */
    const char *signature;
    const void *(*make)(Site site, const Argument *arguments);
    Value (*call)(Site site, const Value *arguments); /* in its place, where every letter is ? */
    /* Each of these may be NULL, and is given all the arguments but the last. */
    bool (*is_total)(const Value *arguments);                   /* no last one can make it fail */
    const Regex *(*results)(Site site, const Value *arguments); /* the strings that it can give */
    Value (*without_last)(Site site, const Value *arguments);   /* if the last may be left out */
} Builtin;

static inline size_t builtin_arity(const Builtin *builtin) {
    return strlen(builtin->signature) - 1;
}

/* The built-in function that the value is, if it lacks only its last argument; otherwise NULL. */
const Builtin *builtin_awaiting_last(Value value);

Value builtin_call(const Builtin *builtin, Site site, const Value *arguments);

Module *module_of_builtins(Context *cx, const Builtin *table, size_t count);

/* A module of them all, and of `now`, which is `seconds` as a name. */
Module *builtin_module(Context *cx, long long seconds);

/* For the tables of built-ins, whose rows end with an expression and then any further fields. */
#define FIRST(first, ...) first
#define REST(first, ...) __VA_ARGS__

#endif
