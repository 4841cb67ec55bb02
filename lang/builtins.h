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
} Builtin;

static inline size_t builtin_arity(const Builtin *builtin) {
    return strlen(builtin->signature) - 1;
}

Value builtin_call(const Builtin *builtin, Site site, const Value *arguments);

Module *module_of_builtins(Context *cx, const Builtin *table, size_t count);

/* A module of them all, and of `now`, which is `seconds` as a name. */
Module *builtin_module(Context *cx, long long seconds);

#endif
