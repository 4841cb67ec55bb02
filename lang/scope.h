/* A module: the names that it defines, the modules inside it, and those that it has opened. */
#ifndef FOCAL_LANG_SCOPE_H
#define FOCAL_LANG_SCOPE_H

#include "core/hash_table.h"
#include "core/suggestion.h"
#include "lang/syntax.h"

typedef struct Module {
    struct Module *outer; /* the enclosing module; for a file, the prelude */
    HashTable by_name;
    struct Entry *first, *last;
    struct OpenedModule *opened;
} Module;

/* A later definition of a name hides the earlier one. */
bool module_define(Context *cx, Module *module, Binding *binding);
bool module_nest(Context *cx, Module *module, Text name, Module *inner);
bool module_open(Context *cx, Module *module, const Module *opened);

/* What a name stands for; a value and a module may share one. */
typedef struct Meaning {
    Binding *binding;
    Module *module;
} Meaning;

/* Among the module's own definitions. */
Meaning module_member(const Module *module, Text name);

/* From inside the module: its own, then opened ones, then those further out. */
Meaning module_lookup(const Module *module, Text name);

/* Offers the names of its own values and, if `from_inside`, of all others in scope there. */
void module_suggest(const Module *module, bool from_inside, Suggestion *suggestion);

#endif
