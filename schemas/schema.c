#include "schemas/schema.h"

#include "core/buffer.h"
#include "core/hash_table.h"
#include "core/limits.h"

const Schema schema_any = {.kind = SCHEMA_ANY};
const Schema schema_value = {.kind = SCHEMA_VALUE};
const Schema schema_nothing = {.kind = SCHEMA_COMPLEMENT, .first = &schema_any};

static const Schema *make(Context *cx, bool has_parts, Schema schema) {
    return has_parts ? allocate_copy(cx, &schema, sizeof schema) : NULL;
}

const Schema *schema_tree(Context *cx, const Tree *tree) {
    return make(cx, tree, (Schema){.kind = SCHEMA_TREE, .tree = tree});
}

const Schema *schema_list(Context *cx, const Schema *element) {
    return make(cx, element, (Schema){.kind = SCHEMA_LIST, .first = element});
}

const Schema *schema_union(Context *cx, const Schema *a, const Schema *b) {
    return make(cx, a && b, (Schema){.kind = SCHEMA_UNION, .first = a, .second = b});
}

const Schema *schema_intersection(Context *cx, const Schema *a, const Schema *b) {
    return make(cx, a && b, (Schema){.kind = SCHEMA_INTERSECTION, .first = a, .second = b});
}

const Schema *schema_complement(Context *cx, const Schema *schema) {
    return make(cx, schema, (Schema){.kind = SCHEMA_COMPLEMENT, .first = schema});
}

const Schema *schema_difference(Context *cx, const Schema *a, const Schema *b) {
    return schema_intersection(cx, a, schema_complement(cx, b));
}

const Schema *schema_either(Context *cx, const Schema *a, const Schema *b) {
    if (a == &schema_nothing || b == &schema_any || a == b)
        return b;
    return b == &schema_nothing || a == &schema_any ? a : schema_union(cx, a, b);
}

const Schema *schema_both(Context *cx, const Schema *a, const Schema *b) {
    if (a == &schema_any || b == &schema_nothing || a == b)
        return b;
    return b == &schema_any || a == &schema_nothing ? a : schema_intersection(cx, a, b);
}

const Schema *schema_not(Context *cx, const Schema *schema) {
    if (schema && schema->kind == SCHEMA_COMPLEMENT)
        return schema->first;
    return schema == &schema_any ? &schema_nothing : schema_complement(cx, schema);
}

const Field *record_field(const Record *record, const Tree *label) {
    size_t at = tree_index(record->labels, label);
    return at < record->field_count ? &record->fields[at] : NULL;
}

static const Tree *field_labels(Context *cx, const Record *record) {
    Edge *draft = tree_reserve_edges(cx, record->field_count);
    for (size_t i = 0; draft && i < record->field_count; i++) {
        if (!record->fields[i].schema)
            return NULL;
        /* The child is a stand-in that keeps the labels from being taken for a list. */
        draft[i] = (Edge){record->fields[i].label, HEAD_LABEL};
    }
    const Tree *labels = tree_finish(cx, draft, record->field_count);
    size_t repeated = labels ? tree_repeated_label(labels) : record->field_count;
    if (repeated >= record->field_count)
        return labels;
    return FAIL(cx, "the child %s is named twice",
                quoted(tree_text(record->fields[repeated].label)).string);
}

static bool accepts_any_others(const Record *record) {
    if (record->wildcard_count != 1)
        return false;
    Wildcard only = record->wildcards[0];
    if (only.least || only.most != UNBOUNDED || only.schema != &schema_any || !only.labels.inverted)
        return false;
    for (size_t i = 0; i < tree_width(only.labels.listed); i++)
        if (!record_field(record, tree_label_at(only.labels.listed, i)))
            return false;
    for (size_t i = 0; i < record->field_count; i++)
        if (record->fields[i].is_optional && names_contain(only.labels, record->fields[i].label))
            return false;
    return true;
}

const Schema *schema_record(Context *cx, Record record) {
    if (!(record.labels = field_labels(cx, &record)))
        return NULL;
    for (size_t i = 0; i < record.wildcard_count; i++)
        if (!record.wildcards[i].schema || !record.wildcards[i].labels.listed)
            return NULL;
    if (record.wildcard_count > MOST_WILDCARDS) {
        context_past_limit(cx, "a schema has too many wildcards side by side", MOST_WILDCARDS);
        return NULL;
    }
    record.is_open = accepts_any_others(&record);
    record.fields = allocate_copy(cx, record.fields, record.field_count * sizeof(Field));
    record.wildcards =
        allocate_copy(cx, record.wildcards, record.wildcard_count * sizeof(Wildcard));
    return make(cx, record.fields && record.wildcards,
                (Schema){.kind = SCHEMA_RECORD, .record = record});
}

const Schema *schema_cons(Context *cx, const Schema *head, const Schema *tail) {
    const Field fields[] = {{HEAD_LABEL, head, false}, {TAIL_LABEL, tail, false}};
    return schema_record(cx, (Record){.fields = fields, .field_count = COUNT_OF(fields)});
}

Schema *schema_reference(Context *cx) {
    return allocate_copy(cx, &(Schema){.kind = SCHEMA_REFERENCE}, sizeof(Schema));
}

/* Looks through what stands above the first edge for `wanted` or, given NULL, for a reference
 * that is not defined yet. Running out of memory counts as finding it. */
bool schema_mentions_at_top(const Schema *schema, const Schema *wanted) {
    Error ignored = {0};
    Context scratch = {.error = &ignored};
    HashTable seen = {0};
    Buffer pending = {0};
    bool found = !BUFFER_PUSH(&scratch, &pending, const Schema *, schema);
    while (!found && pending.length) {
        pending.length -= sizeof(const Schema *);
        schema = BUFFER_ITEMS(&pending, const Schema *)[BUFFER_COUNT(&pending, const Schema *)];
        if (!schema || schema->kind == SCHEMA_LIST || table_find(&seen, TABLE_KEY(schema, 0)))
            continue;
        found = (wanted ? schema == wanted : schema->kind == SCHEMA_REFERENCE && !schema->first) ||
                !table_store(&scratch, &seen, TABLE_KEY(schema, 0), schema) ||
                !BUFFER_PUSH(&scratch, &pending, const Schema *, schema->first) ||
                !BUFFER_PUSH(&scratch, &pending, const Schema *, schema->second);
    }
    buffer_free(&pending);
    table_free(&seen);
    return found;
}

bool schema_define(Context *cx, Schema *reference, const Schema *definition) {
    if (!definition)
        return false;
    if (schema_mentions_at_top(definition, reference))
        return REFUSE(cx, "a schema's recursion must pass under an edge");
    reference->first = definition;
    return true;
}

bool schema_is_joinable(const Schema *schema) {
    return !schema_mentions_at_top(schema, NULL);
}

static Names names_within(Context *cx, const Schema *schema, unsigned depth) {
    if (schema->kind == SCHEMA_TREE)
        return (Names){schema->tree, false};
    if (schema->kind == SCHEMA_ANY)
        return (Names){EMPTY, true};
    if (!schema->first || schema->kind == SCHEMA_LIST || depth > LIMIT_PROGRAM_NESTING)
        return (Names){FAIL(cx, "expected a set of names, such as {a, b} or ~{a, b}"), false};
    Names first = names_within(cx, schema->first, depth + 1);
    if (!schema->second || !first.listed)
        return schema->kind == SCHEMA_COMPLEMENT ? names_complement(first) : first;
    Names second = names_within(cx, schema->second, depth + 1);
    if (schema->kind == SCHEMA_UNION)
        return names_union(cx, first, second);
    return names_complement(names_union(cx, names_complement(first), names_complement(second)));
}

Names schema_names(Context *cx, const Schema *schema) {
    return names_within(cx, schema, 0);
}

static const Schema *tree_as_record(Context *cx, const Tree *tree) {
    Edge spare[2];
    Edges edges = tree_edges(cx, tree, spare);
    Field *fields = edges.at ? NEW_ARRAY(cx, Field, edges.count) : NULL;
    if (!fields)
        return NULL;
    for (size_t i = 0; i < edges.count; i++)
        fields[i] = (Field){edges.at[i].label, schema_tree(cx, edges.at[i].child), false};
    return schema_record(cx, (Record){.fields = fields, .field_count = edges.count});
}

const Schema *schema_unfold(Context *cx, const Schema *schema) {
    while (schema && schema->kind == SCHEMA_REFERENCE)
        schema = schema->first;
    if (!schema)
        return NULL;
    if (schema->kind == SCHEMA_TREE)
        return tree_as_record(cx, schema->tree);
    if (schema->kind == SCHEMA_LIST)
        return schema_union(cx, schema_tree(cx, EMPTY_LIST),
                            schema_cons(cx, schema->first, schema));
    if (schema->kind != SCHEMA_ANY && schema->kind != SCHEMA_VALUE)
        return schema;
    Wildcard wildcard = {0, UNBOUNDED, {EMPTY, true}, &schema_any};
    if (schema->kind == SCHEMA_VALUE)
        wildcard = (Wildcard){1, 1, {EMPTY, true}, schema_tree(cx, EMPTY)};
    return schema_record(cx, (Record){.wildcards = &wildcard, .wildcard_count = 1});
}
