#include "lang/scope.h"

/* The tables live in the arena of the `cx` in scope, and go with it. */
#define HASH_NONFATAL_OOM 1
#define uthash_malloc(size) allocate(cx, size)
#define uthash_free(memory, size) ((void)0)
#include <uthash.h>

typedef struct Entry {
    Meaning meaning;
    UT_hash_handle hh;
} Entry;

typedef struct OpenedModule {
    const Module *module;
    struct OpenedModule *next;
} OpenedModule;

static Entry *find(const Module *module, Text name) {
    Entry *entry = NULL;
    HASH_FIND(hh, module->entries, name.data, (unsigned)name.length, entry);
    return entry;
}

static Entry *find_or_add(Context *cx, Module *module, Text name) {
    Entry *entry = find(module, name);
    if (entry || !(entry = NEW(cx, Entry)))
        return entry;
    HASH_ADD_KEYPTR(hh, module->entries, name.data, (unsigned)name.length, entry);
    return entry->hh.tbl ? entry : NULL;
}

bool module_define(Context *cx, Module *module, Binding *binding) {
    Entry *entry = find_or_add(cx, module, binding->name);
    if (entry)
        entry->meaning.binding = binding;
    return entry;
}

bool module_nest(Context *cx, Module *module, Text name, Module *inner) {
    Entry *entry = find_or_add(cx, module, name);
    if (entry)
        entry->meaning.module = inner;
    return entry;
}

bool module_open(Context *cx, Module *module, const Module *opened) {
    OpenedModule *first = allocate_copy(cx, &(OpenedModule){opened, module->opened}, sizeof *first);
    if (first)
        module->opened = first;
    return first;
}

Meaning module_member(const Module *module, Text name) {
    const Entry *entry = find(module, name);
    return entry ? entry->meaning : (Meaning){0};
}

static Meaning or_else(Meaning nearer, Meaning further) {
    return (Meaning){nearer.binding ? nearer.binding : further.binding,
                     nearer.module ? nearer.module : further.module};
}

Meaning module_lookup(const Module *module, Text name) {
    Meaning meaning = {0};
    for (; module; module = module->outer) {
        meaning = or_else(meaning, module_member(module, name));
        for (const OpenedModule *opened = module->opened; opened; opened = opened->next)
            meaning = or_else(meaning, module_member(opened->module, name));
    }
    return meaning;
}

void module_suggest(const Module *module, bool from_inside, Suggestion *suggestion) {
    for (const Entry *entry = module->entries; entry; entry = entry->hh.next)
        if (entry->meaning.binding)
            suggestion_consider(suggestion, entry->meaning.binding->name);
    for (const OpenedModule *opened = from_inside ? module->opened : NULL; opened;
         opened = opened->next)
        module_suggest(opened->module, false, suggestion);
    if (from_inside && module->outer)
        module_suggest(module->outer, true, suggestion);
}
