/* What a converter says of its records, in the table that it calls `records`: where they are, what
 * identifies them, how their fields merge, and what counts as evidence. docs/converters.md
 * describes the table. This is the only knowledge of bookmarks, cards or events that sync has. */
#ifndef FOCAL_SYNC_RECORDS_MODEL_H
#define FOCAL_SYNC_RECORDS_MODEL_H

#include "core/comparable.h"
#include "trees/fields.h"

typedef enum FieldRole {
    FIELD_SINGLE,          /* one value, whatever its shape */
    FIELD_SET,             /* a list whose items come and go one by one */
    FIELD_SET_IF_REPEATED, /* a list that is a set only where some version has several items */
    FIELD_RECORD,          /* its own fields merge one by one */
    FIELD_MINOR,           /* one value that is carried, but is never a conflict or removed */
    FIELD_IDENTIFIER,      /* each replica keeps its own */
    FIELD_COUNTER,         /* the same, but it rises when the record is changed */
} FieldRole;

typedef struct FieldRule {
    const Tree *label;
    Text called; /* for a person; may be empty */
    FieldRole role;
    Comparison comparison;
    const Tree *key;       /* the field that says which item of a set is which, or MISSING */
    const Tree *initial;   /* what a new record gets if it has none, or MISSING */
    const Tree *made_from; /* the ways in which it may be joined from other fields, or MISSING */
    const struct FieldRule *item;   /* of a set */
    const struct FieldRule *fields; /* of a record */
    size_t field_count;
    const struct FieldRule *others; /* for the fields that are not listed; may be NULL */
    const struct Lens *comparable;  /* of the whole record: see docs/converters.md; may be NULL */
    bool is_item;
} FieldRule;

/* What it shows when two records have a value in common, from the least. */
typedef enum Weight {
    WEIGHT_NONE,
    WEIGHT_DETAIL, /* it supports a name */
    WEIGHT_PART,   /* of a name */
    WEIGHT_NAME,
    WEIGHT_KEY, /* it decides alone */
} Weight;

typedef struct ClueRule {
    size_t topic;       /* clues about one thing, such as a name and its parts, have the same */
    const Tree *at;     /* a path, which goes through any lists */
    const Tree *only;   /* if that is a record, the fields of it that count */
    const Tree *joined; /* in place of `at`: lists of fields, each of which gives one text */
    Comparison comparison;
    Weight if_unique, if_repeated;
    bool must_agree; /* between two records that were added independently */
    bool rarely_changes;
    bool is_only_in_history; /* it says nothing of two replicas' records */
} ClueRule;

enum { MOST_TOPICS = 32 };

typedef struct Model {
    const Tree *table;
    const Tree *lists;
    const Tree *children;   /* the field that holds other records, or MISSING */
    const Tree *identifier; /* a field */
    const Tree *occurrence; /* the field that tells those with one identifier apart, or MISSING */
    bool is_ordered;
    bool shares_identifiers; /* one record has the same in every file, as a rule */
    FieldRule record;
    const ClueRule *clues;
    size_t clue_count;
} Model;

bool model_read(Context *cx, const Tree *table, Model *model);

/* Never NULL. */
const FieldRule *rule_for(const FieldRule *record, const Tree *label);

static inline bool is_kept_apart(const FieldRule *rule) {
    return rule->role == FIELD_IDENTIFIER || rule->role == FIELD_COUNTER;
}

/* Whether the table has this label in the set of that name. */
static inline bool model_lists(const Model *model, const char *set, const Tree *label) {
    return field_at(field(model->table, set), label) != MISSING;
}

#endif
