/* The values of fields: when two mean the same, which item of a set is which, and carrying a change
 * from one spelling of a record to another. As in trees/fields.h, nothing here returns NULL. */
#ifndef FOCAL_SYNC_RECORDS_VALUES_H
#define FOCAL_SYNC_RECORDS_VALUES_H

#include "alignment/align.h"
#include "sync/records/model.h"
#include "trees/compare.h"

/* ---- equivalence.c ---- */

/* With every text in its comparable form. */
const Tree *comparable_tree(Context *cx, Comparison comparison, const Tree *tree);

/* Equal for values that mean the same. It leaves out what is minor or kept apart. */
const Tree *normal_form(Context *cx, const FieldRule *rule, const Tree *value);
bool are_equivalent(Context *cx, const FieldRule *rule, const Tree *a, const Tree *b);

/* A tree with every label that any of these has. Some may be NULL or MISSING. */
const Tree *all_labels(Context *cx, const Tree *const *records, size_t count);

/* The record with only the fields that the list names. */
const Tree *only_fields(Context *cx, const Tree *record, const Tree *labels);

/* Whether the field merges item by item, given its versions, of which some may be NULL. */
bool merges_as_set(const FieldRule *rule, const Tree *const *versions, size_t count);

typedef struct ItemPairs {
    const Tree *const *old, *const *fresh;
    Pairing pairing;
} ItemPairs;

/* Pairs the items that are the same thing. If `fresh` is an edit of `old`, an item that has a new
 * key is paired too, with the one that it is most like. */
bool pair_items(Context *cx, const FieldRule *set, const Tree *old, const Tree *fresh, bool is_edit,
                ItemPairs *pairs);

/* MISSING for no items. The buffer is freed. */
const Tree *set_from_buffer(Context *cx, Buffer *items);

/* ---- apply_changes.c ---- */

typedef enum ChangeMode {
    AS_EDITED,
    UP_TO_SPELLING, /* the two were written apart, so another spelling is no change */
    ONLY_GAINS,     /* the same, and neither is something that the second lacks */
    ONLY_ABSENT, /* the same, and neither is another value for a field or an item that is there */
} ChangeMode;

/* Does to `onto` what turns `from` into `to`. */
const Tree *apply_changes(Context *cx, const FieldRule *rule, const Tree *from, const Tree *to,
                          const Tree *onto, ChangeMode mode);

/* ---- joined_fields.c: a field that is made from others, as a full name is from its parts ---- */

/* The way in which the record's field is made, or MISSING if it is not. */
const Tree *way_made(Context *cx, const FieldRule *rule, const Tree *record);

/* `record` with each such field made anew, where it still has the text that `model` made. */
const Tree *remake_fields(Context *cx, const FieldRule *rule, const Tree *model,
                          const Tree *record);

#endif
