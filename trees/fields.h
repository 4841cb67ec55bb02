/* A record's fields by the names that C code has for them.
 *
 * Nothing here returns NULL. If memory runs out, the error is raised and the result is MISSING or
 * the tree unchanged, so a caller checks the context once, before it acts on what it has built. */
#ifndef FOCAL_TREES_FIELDS_H
#define FOCAL_TREES_FIELDS_H

#include "trees/list.h"

static inline const Tree *or_missing(const Tree *tree) {
    return tree ? tree : MISSING;
}

/* MISSING where there is no such field, or the tree is a list. */
const Tree *field_at(const Tree *record, const Tree *label);
const Tree *field(const Tree *record, const char *name);

/* "" unless the field is a text. */
Text field_text(const Tree *record, const char *name);

/* 0 unless it is a whole number. */
size_t value_number(const Tree *value);

static inline size_t field_number(const Tree *record, const char *name) {
    return value_number(field(record, name));
}

/* A MISSING child removes the field. */
const Tree *with_field_at(Context *cx, const Tree *record, const Tree *label, const Tree *child);
const Tree *with_field(Context *cx, const Tree *record, const char *name, const Tree *child);

/* MISSING for NULL. The string is not copied. */
const Tree *string_value(Context *cx, const char *string);
const Tree *number_value(Context *cx, size_t number);

/* Walks no elements unless the tree is a list. */
static inline Cursor elements_of(const Tree *tree) {
    return list_cursor(tree_is_cell(tree) ? tree : EMPTY_LIST);
}

bool list_contains(const Tree *list, const Tree *element);

/* The list with one more element, and without its first ones if it would have over `most`. */
const Tree *list_with_last(Context *cx, const Tree *list, const Tree *element, size_t most);

#endif
