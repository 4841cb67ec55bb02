#include "lang/scope.h"

typedef struct Entry {
    Meaning meaning;
    struct Entry *next; /* in the order of definition */
} Entry;

typedef struct OpenedModule {
    const Module *module;
    struct OpenedModule *next;
} OpenedModule;

static Entry *find(const Module *module, Text name) {
    return (Entry *)table_find(&module->by_name, text_key(name));
}

static Entry *find_or_add(Context *cx, Module *module, Text name) {
    Entry *entry = find(module, name);
    if (entry || !(entry = NEW(cx, Entry)))
        return entry;
    if (!module->first)
        module->by_name = (HashTable){.equal = text_keys_equal, .is_in_arena = true};
    *(module->last ? &module->last->next : &module->first) = entry;
    module->last = entry;
    return table_store(cx, &module->by_name, text_key(name), entry) ? entry : NULL;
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
    for (const Entry *entry = module->first; entry; entry = entry->next)
        if (entry->meaning.binding)
            suggestion_consider(suggestion, entry->meaning.binding->name);
    for (const OpenedModule *opened = from_inside ? module->opened : NULL; opened;
         opened = opened->next)
        module_suggest(opened->module, false, suggestion);
    if (from_inside && module->outer)
        module_suggest(module->outer, true, suggestion);
}
