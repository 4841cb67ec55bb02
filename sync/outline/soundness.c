/* What can be wrong with a merged document that can still be read. */
#include "sync/outline/outline.h"

static bool is_doubled(const Outlines *outlines, const Part *part) {
    const uint32_t *counts = part->meaning->counts;
    if (counts[RESULT] < 2 || counts[0] > 1 || counts[1] > 1 || counts[2] > 1)
        return false;
    /* Each side has moved it to a place of its own. */
    return (counts[0] && counts[1] && counts[2] && part->key_field) ||
           (part_is_document_id(part) && !outlines->has_repeated_id);
}

/* The versions' repeats go into `allowed`, and the result's are looked up there. */
static const Part *repeat_in(Outlines *outlines, HashTable *allowed, bool is_result,
                             const Part *parent) {
    const Part *found = NULL;
    const PartMeaning *outer = meaning_for(outlines, parent->kind, parent->name, NULL);
    for (size_t i = 0; outer && !found && i < parent->attributes.count + parent->children.count;
         i++) {
        const Part *part = i < parent->attributes.count
                               ? &parent->attributes.at[i]
                               : &parent->children.at[i - parent->attributes.count];
        bool is_torn = part->kind == PART_ELEMENT && text_is(parent->name, "dict");
        TableKey key = TABLE_KEY(outer, is_torn ? NULL : part->key);
        bool repeats = is_torn || (part->key && part->key->seen_in[0] == parent);
        if (part->key)
            part->key->seen_in[0] = parent;
        if (repeats && !is_result && !table_store(outlines->cx, allowed, key, part))
            return NULL;
        found = is_result && ((repeats && !table_find(allowed, key)) || is_doubled(outlines, part))
                    ? part
                    : NULL;
    }
    for (size_t i = 0; !found && i < parent->children.count; i++)
        found = repeat_in(outlines, allowed, is_result, &parent->children.at[i]);
    return found;
}

/* So that another result can be judged after this one. */
static void forget(const Part *part) {
    part->meaning->counts[RESULT] = 0;
    if (part->key)
        part->key->seen_in[0] = NULL;
    for (size_t i = 0; i < part->attributes.count; i++)
        forget(&part->attributes.at[i]);
    for (size_t i = 0; i < part->children.count; i++)
        forget(&part->children.at[i]);
}

bool outline_find_repeat(Outlines *outlines, const Part **repeat) {
    HashTable allowed = {0};
    outline_set_keys(outlines, outlines->roots[RESULT]);
    for (size_t version = 0; version < VERSIONS; version++)
        *repeat = repeat_in(outlines, &allowed, version == RESULT, outlines->roots[version]);
    table_free(&allowed);
    for (size_t version = 0; version < VERSIONS; version++)
        forget(outlines->roots[version]);
    return !outlines->cx->error->raised;
}

const Part *outline_find_revived(const Part *result) {
    const uint32_t *counts = result->meaning->counts;
    const Part *found =
        result->key_field && counts[0] == 1 && counts[1] + counts[2] == 1 ? result : NULL;
    for (size_t i = 0; !found && i < result->children.count; i++)
        found = outline_find_revived(&result->children.at[i]);
    return found;
}

static bool is_declared(const Part *element, Text prefix) {
    for (; element; element = element->parent)
        for (size_t i = 0; i < element->attributes.count; i++) {
            Text name = element->attributes.at[i].name;
            if (text_starts(name, TEXT("xmlns:")) &&
                text_equal(text_from(name, strlen("xmlns:")), prefix))
                return true;
        }
    return false;
}

static bool lacks_declaration(const Part *element, Text name) {
    size_t colon = text_find(name, 0, TEXT(":"));
    return colon < name.length && !text_starts(name, TEXT("xml")) &&
           !is_declared(element, text_slice(name, 0, colon));
}

static bool has_child(const Part *part, const char *name) {
    for (size_t i = 0; i < part->children.count; i++)
        if (text_is(part->children.at[i].name, name))
            return true;
    return false;
}

static const Part *misfit_in(const Part *part) {
    const Part *found = (part->shape == '<' && lacks_declaration(part, part->name)) ||
                                (part->shape == ':' && has_child(part, "duration") &&
                                 (has_child(part, "dtend") || has_child(part, "due")))
                            ? part
                            : NULL;
    for (size_t i = 0; !found && i < part->attributes.count; i++)
        found =
            lacks_declaration(part, part->attributes.at[i].name) ? &part->attributes.at[i] : NULL;
    for (size_t i = 0; !found && i < part->children.count; i++)
        found = misfit_in(&part->children.at[i]);
    return found;
}

const Part *outline_find_misfit(const Outlines *outlines) {
    const Part *found = misfit_in(outlines->roots[RESULT]);
    for (size_t version = 0; found && version < RESULT; version++)
        found = misfit_in(outlines->roots[version]) ? NULL : found;
    return found;
}
