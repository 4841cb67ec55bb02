/* `a + b` on schemas. It is worked out at once, by distributing it down to records. */
#include "schemas/schema.h"

#include "core/limits.h"

enum { MOST_JOINS = 100000 };

typedef struct Joiner {
    Context *cx;
    size_t joins, depth;
    bool
        in_operation; /* under `&` or `~`, whose operands name children in order to rule them out */
} Joiner;

static void *both(Context *cx, const void *a, size_t a_size, const void *b, size_t b_size) {
    char *joined = allocate(cx, a_size + b_size);
    if (joined) {
        memcpy(joined, a, a_size);
        memcpy(joined + a_size, b, b_size);
    }
    return joined;
}

/* A child that both records name can come from only one of them. False if both need it. */
static bool merge_field(Context *cx, Field *field, Field other) {
    if (field->is_optional && other.is_optional)
        field->schema = schema_union(cx, field->schema, other.schema);
    else if (field->is_optional)
        *field = other;
    else if (!other.is_optional)
        return false;
    return true;
}

static const Schema *join_records(const Joiner *joiner, Record a, Record b) {
    Context *cx = joiner->cx;
    Field *fields =
        both(cx, a.fields, a.field_count * sizeof(Field), b.fields, b.field_count * sizeof(Field));
    Record record = {fields, a.field_count,
                     both(cx, a.wildcards, a.wildcard_count * sizeof(Wildcard), b.wildcards,
                          b.wildcard_count * sizeof(Wildcard)),
                     a.wildcard_count + b.wildcard_count};
    if (!fields || !record.wildcards)
        return NULL;
    for (size_t i = 0; i < b.field_count; i++) {
        const Field *equal = joiner->in_operation ? record_field(&a, b.fields[i].label) : NULL;
        if (!equal)
            fields[record.field_count++] = b.fields[i];
        else if (!merge_field(cx, &fields[equal - a.fields], b.fields[i]))
            return schema_complement(cx, &schema_any);
    }
    return schema_record(cx, record);
}

static const Schema *join(Joiner *joiner, const Schema *a, const Schema *b);

/* `&` and `~` distribute only where a tree splits in one way: where `b` has fixed labels. */
static const Schema *join_operation(Joiner *joiner, const Schema *a, const Schema *b) {
    Context *cx = joiner->cx;
    if (b->kind != SCHEMA_RECORD || b->record.wildcard_count)
        return FAIL(cx, "+ can join a schema made with &, - or ~ only to one with no wildcard");
    Record record = b->record;
    for (size_t i = 0; i < record.field_count; i++) {
        if (!record.fields[i].is_optional)
            continue;
        Field *fields = allocate_copy(cx, record.fields, record.field_count * sizeof *fields);
        if (!fields)
            return NULL;
        record.fields = fields;
        fields[i].is_optional = false;
        const Schema *with = schema_record(cx, record);
        fields[i] = fields[--record.field_count];
        return join(joiner, a, schema_union(cx, with, schema_record(cx, record)));
    }
    const Schema *first = join(joiner, a->first, b);
    if (a->kind == SCHEMA_COMPLEMENT)
        return schema_difference(cx, join(joiner, &schema_any, b), first);
    return schema_intersection(cx, first, join(joiner, a->second, b));
}

static const Schema *join_unfolded(Joiner *joiner, const Schema *a, const Schema *b) {
    Context *cx = joiner->cx;
    if (a->kind == SCHEMA_UNION)
        return schema_union(cx, join(joiner, a->first, b), join(joiner, a->second, b));
    if (b->kind == SCHEMA_UNION)
        return schema_union(cx, join(joiner, a, b->first), join(joiner, a, b->second));
    if (a->kind == SCHEMA_RECORD && b->kind == SCHEMA_RECORD)
        return join_records(joiner, a->record, b->record);
    bool was_in_operation = joiner->in_operation;
    joiner->in_operation = true;
    const Schema *joined =
        a->kind == SCHEMA_RECORD ? join_operation(joiner, b, a) : join_operation(joiner, a, b);
    joiner->in_operation = was_in_operation;
    return joined;
}

static const Schema *join(Joiner *joiner, const Schema *a, const Schema *b) {
    Context *cx = joiner->cx;
    if (++joiner->joins > MOST_JOINS || joiner->depth > LIMIT_EVALUATION_DEPTH) {
        context_past_limit(cx, "+ gives a schema with too many cases", MOST_JOINS);
        return NULL;
    }
    a = schema_unfold(cx, a);
    b = schema_unfold(cx, b);
    joiner->depth++;
    const Schema *joined = a && b ? join_unfolded(joiner, a, b) : NULL;
    joiner->depth--;
    return joined;
}

const Schema *schema_join(Context *cx, const Schema *a, const Schema *b) {
    return join(&(Joiner){.cx = cx}, a, b);
}
