#include "schemas/schema.h"

#include "core/limits.h"

static const Schema *inside_record(Context *cx, const Record *record, const Tree *label) {
    const Field *field = record_field(record, label);
    const Schema *schema = field ? field->schema : &schema_nothing;
    for (size_t i = 0; i < record->wildcard_count; i++)
        if (names_contain(record->wildcards[i].labels, label))
            schema = schema_either(cx, schema, record->wildcards[i].schema);
    return schema;
}

static const Schema *inside(Context *cx, const Schema *schema, const Tree *label, size_t *budget) {
    if (!schema || !*budget)
        return &schema_any;
    --*budget;
    switch (schema->kind) {
    case SCHEMA_LIST:
        return label ? &schema_nothing : schema->first;
    case SCHEMA_RECORD:
        return label ? inside_record(cx, &schema->record, label) : &schema_any;
    case SCHEMA_UNION:
        return schema_either(cx, inside(cx, schema->first, label, budget),
                             inside(cx, schema->second, label, budget));
    case SCHEMA_INTERSECTION:
    case SCHEMA_REFERENCE:
        return inside(cx, schema->first, label, budget);
    case SCHEMA_TREE:
        return label && !tree_has(schema->tree, label) ? &schema_nothing : &schema_any;
    default:
        return &schema_any;
    }
}

const Schema *schema_inside(Context *cx, const Schema *schema, const Tree *label) {
    size_t budget = LIMIT_PROGRAM_NESTING;
    return inside(cx, schema, label, &budget);
}
