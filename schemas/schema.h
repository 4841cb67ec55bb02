/* A schema is a set of trees.
 *
 * Schemas form a graph: a recursive one is a reference that is given its definition afterwards,
 * and every cycle passes under an edge. A record names some children and has wildcards, each with
 * a count, for the others. */
#ifndef FOCAL_SCHEMAS_SCHEMA_H
#define FOCAL_SCHEMAS_SCHEMA_H

#include "trees/name_set.h"

typedef struct Schema Schema;

typedef enum SchemaKind {
    SCHEMA_ANY,
    SCHEMA_VALUE,
    SCHEMA_TREE,
    SCHEMA_RECORD,
    SCHEMA_LIST,
    SCHEMA_UNION,
    SCHEMA_INTERSECTION,
    SCHEMA_COMPLEMENT,
    SCHEMA_REFERENCE,
} SchemaKind;

typedef struct Field {
    const Tree *label;
    const Schema *schema;
    bool is_optional;
} Field;

#define UNBOUNDED UINT32_MAX
enum { MOST_WILDCARDS = 6 };

typedef struct Wildcard {
    uint32_t least, most;
    Names labels;
    const Schema *schema;
} Wildcard;

typedef struct Record {
    const Field *fields;
    size_t field_count;
    const Wildcard *wildcards;
    size_t wildcard_count;
    /* The rest is set when it is built. */
    bool is_open;       /* any other children will do, so only the fields matter */
    const Tree *labels; /* one child for each field, in their order */
} Record;

struct Schema {
    SchemaKind kind;
    const Schema *first;  /* an operand, a list's element, or a reference's target once defined */
    const Schema *second; /* the other operand */
    const Tree *tree;
    Record record;
};

extern const Schema schema_any, schema_value, schema_nothing;

const Schema *schema_tree(Context *cx, const Tree *tree);
const Schema *schema_list(Context *cx, const Schema *element);
const Schema *schema_cons(Context *cx, const Schema *head, const Schema *tail);
const Schema *schema_union(Context *cx, const Schema *a, const Schema *b);
const Schema *schema_intersection(Context *cx, const Schema *a, const Schema *b);
const Schema *schema_complement(Context *cx, const Schema *schema);
const Schema *schema_difference(Context *cx, const Schema *a, const Schema *b);

/* Union, intersection and complement again, simplified where an operand is Any or nothing. */
const Schema *schema_either(Context *cx, const Schema *a, const Schema *b);
const Schema *schema_both(Context *cx, const Schema *a, const Schema *b);
const Schema *schema_not(Context *cx, const Schema *schema);

/* Copies the record. Its wildcards may take a child that an optional field names. */
const Schema *schema_record(Context *cx, Record record);

/* The record's field with this label, or NULL. */
const Field *record_field(const Record *record, const Tree *label);

/* A schema to be defined later, by schema_define, which fails if it recurs under no edge. */
Schema *schema_reference(Context *cx);
bool schema_define(Context *cx, Schema *reference, const Schema *definition);

/* Reads `{a, b}` and `~{a, b}`, and their unions and intersections, as sets of names. */
Names schema_names(Context *cx, const Schema *schema);

/* A schema that holds whatever the schema's trees have under the label; for NULL, as an element. */
const Schema *schema_inside(Context *cx, const Schema *schema, const Tree *label);

/* The same set as a record, or as an operation on other schemas. */
const Schema *schema_unfold(Context *cx, const Schema *schema);

/* Is the reference in the schema, and under no edge? */
bool schema_mentions_at_top(const Schema *schema, const Schema *reference);

/* False while the schema's top level is still a reference waiting for its definition. */
bool schema_is_joinable(const Schema *schema);

/* The trees made by joining one of `a` with one of `b`. Both must be joinable. */
const Schema *schema_join(Context *cx, const Schema *a, const Schema *b);

#endif
