/* Finds what each name refers to and infers every sort, before anything runs. */
#ifndef FOCAL_LANG_CHECK_SORTS_H
#define FOCAL_LANG_CHECK_SORTS_H

#include "lang/scope.h"

typedef struct Checker {
    Context *cx;
    Module *module;
    const struct Locals *locals;
    size_t outermost_used; /* the depth of the outermost local that has been mentioned */
    Module *(*import)(void *importer, Text name);
    void *importer;
} Checker;

/* The module that a name, such as Outer.Inner, stands for. */
Module *check_module_name(Checker *checker, const Expr *name);

/* The module in `outer` or, for NULL, the one in scope or in a file of that name. */
Module *check_inner_module(Checker *checker, const Module *outer, Text name, Place place);

/* Fails for a name that is not in the module or, for NULL, not in scope. */
void check_refuse_unknown(const Checker *checker, const Module *module, Text name);

/* Checks the definitions of one top-level `let`, and adds them to the module. */
bool check_definitions(Checker *checker, Binding *bindings);
bool check_test(Checker *checker, const Test *test);

#endif
