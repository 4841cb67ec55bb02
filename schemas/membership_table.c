#include "schemas/membership_table.h"

#include "trees/compare.h"
#include "trees/list.h"

#include <stdlib.h>

enum {
    MOST_STEPS = 128,
    DEEPEST_SMALL = 12,
    LONGEST_LIST = 16,
    MOST_CASES = 8,
    MOST_TESTS = 1 << 14,
    RECENT_TESTS = 64,
    MOST_DERIVED = 512
};

typedef struct Test {
    const Schema *schema;
    bool is_cell; /* its schema is h :: t */
    size_t case_count;
    struct {
        const Tree *label;
        struct Test *child;
    } cases[MOST_CASES];
    struct Test
        *parts[]; /* of its operands or fields, then its wildcards; made when first needed */
} Test;

struct Dispatcher {
    Error error;
    Context cx;
    HashTable tests;
    Test *recent[RECENT_TESTS];
    size_t steps_left;
};

Dispatcher *dispatcher_new(void) {
    Dispatcher *self = calloc(1, sizeof *self);
    if (self)
        self->cx.error = &self->error;
    return self;
}

void dispatcher_free(Dispatcher *self) {
    if (!self)
        return;
    table_free(&self->tests);
    arena_free(&self->cx.arena);
    free(self);
}

static Test *test_for(Dispatcher *self, const Schema *schema) {
    Test *test = schema ? (Test *)table_find(&self->tests, TABLE_KEY(schema, 0)) : NULL;
    if (test || !schema || self->tests.count >= MOST_TESTS)
        return test;
    size_t parts = larger(2, schema->record.field_count + schema->record.wildcard_count);
    if (!(test = allocate_array(&self->cx, 1, sizeof *test + parts * sizeof(Test *))))
        return NULL;
    const Record *record = &schema->record;
    test->schema = schema;
    test->is_cell = record->field_count == 2 && !record->wildcard_count &&
                    record->fields[0].label == HEAD_LABEL &&
                    record->fields[1].label == TAIL_LABEL && !record->fields[0].is_optional &&
                    !record->fields[1].is_optional;
    return table_store(&self->cx, &self->tests, TABLE_KEY(schema, 0), test) ? test : NULL;
}

static const Schema *under_lone_field(Context *cx, const Record *record, const Tree *label) {
    const Field *field = record_field(record, label);
    uint64_t needed = 0;
    for (size_t i = 0; i < record->field_count; i++)
        if (!record->fields[i].is_optional && &record->fields[i] != field)
            return &schema_nothing;
    for (size_t i = 0; i < record->wildcard_count; i++)
        needed += record->wildcards[i].least;
    const Schema *schema = field && !needed ? field->schema : &schema_nothing;
    for (size_t i = 0; i < record->wildcard_count && needed <= 1 && (!field || field->is_optional);
         i++) {
        Wildcard wildcard = record->wildcards[i];
        if (wildcard.least == needed && wildcard.most && names_contain(wildcard.labels, label))
            schema = schema_either(cx, schema, wildcard.schema);
    }
    return schema;
}

/* The children c, other than {}, for which {label = c} is in the schema. */
static const Schema *under_lone_edge(Context *cx, const Schema *schema, const Tree *label,
                                     size_t *budget) {
    if (!schema || !*budget)
        return NULL;
    --*budget;
    Edge edge = schema->tree ? tree_only_edge(schema->tree) : (Edge){0};
    switch (schema->kind) {
    case SCHEMA_ANY:
        return schema;
    case SCHEMA_TREE:
        return edge.label && label_equal(edge.label, label) ? schema_tree(cx, edge.child)
                                                            : &schema_nothing;
    case SCHEMA_RECORD:
        return under_lone_field(cx, &schema->record, label);
    case SCHEMA_UNION:
    case SCHEMA_INTERSECTION: {
        const Schema *first = under_lone_edge(cx, schema->first, label, budget);
        const Schema *second = under_lone_edge(cx, schema->second, label, budget);
        return (schema->kind == SCHEMA_UNION ? schema_either : schema_both)(cx, first, second);
    }
    case SCHEMA_COMPLEMENT:
        return schema_not(cx, under_lone_edge(cx, schema->first, label, budget));
    case SCHEMA_REFERENCE:
        return under_lone_edge(cx, schema->first, label, budget);
    default:
        return &schema_nothing;
    }
}

/* NULL where the table is full, or the schema too large. */
static __attribute__((noinline)) Test *case_by_text(Dispatcher *self, Test *test,
                                                    const Tree *label) {
    for (size_t i = 0; i < test->case_count; i++)
        if (label_equal(test->cases[i].label, label)) {
            test->cases[i].label = label;
            return test->cases[i].child;
        }
    if (test->case_count == MOST_CASES)
        return NULL;
    size_t budget = MOST_DERIVED;
    test->cases[test->case_count].label = label;
    return test->cases[test->case_count++].child =
               test_for(self, under_lone_edge(&self->cx, test->schema, label, &budget));
}

/* A document's labels are shared, so the last node that spelled one will do to know it by. */
static inline Test *case_for(Dispatcher *self, Test *test, const Tree *label) {
    for (size_t i = 0; i < test->case_count; i++)
        if (test->cases[i].label == label)
            return test->cases[i].child;
    return case_by_text(self, test, label);
}

static inline Verdict run_test(Dispatcher *self, Test *test, const Tree *tree);

static inline Verdict run_part(Dispatcher *self, Test *test, size_t index, const Schema *schema,
                               const Tree *tree) {
    if (!schema)
        return VERDICT_FAILED;
    if (schema == &schema_any)
        return VERDICT_YES;
    if (schema == &schema_value)
        return verdict_of(tree_is_value(tree));
    if (schema->kind == SCHEMA_TREE && schema->tree->count != tree->count)
        return VERDICT_NO;
    if (!test->parts[index] && !(test->parts[index] = test_for(self, schema)))
        return VERDICT_FAILED;
    return run_test(self, test->parts[index], tree);
}

static Verdict run_on_child(Dispatcher *self, Test *test, size_t part, const Schema *schema,
                            const Tree *tree, size_t index) {
    if (!tree_is_cell(tree))
        return run_part(self, test, part, schema, record_child_at(tree, index));
    if (index == 0 || tree->count == 1 || tree->kind == TREE_CONS)
        return run_part(self, test, part, schema,
                        index == 0         ? list_head(tree)
                        : tree->count == 1 ? EMPTY
                                           : cons_tail(tree));
    ArrayNode tail = {{.kind = TREE_ARRAY, .depth = tree->depth, .count = tree->count - 1},
                      ((const ArrayNode *)tree)->items + 1};
    return run_part(self, test, part, schema, &tail.tree);
}

static Verdict run_record(Dispatcher *self, Test *test, const Tree *tree) {
    const Record *record = &test->schema->record;
    if (test->is_cell && tree_is_cell(tree)) {
        Verdict head = run_part(self, test, 0, record->fields[0].schema, list_head(tree));
        return head == VERDICT_YES ? run_on_child(self, test, 1, record->fields[1].schema, tree, 1)
                                   : head;
    }
    size_t width = tree_width(tree);
    if (record->wildcard_count ? !record->is_open : width > record->field_count)
        return record_suits_labels(record, tree) ? VERDICT_FAILED : VERDICT_NO;
    size_t named = 0;
    Verdict verdict = VERDICT_YES;
    for (size_t i = 0; i < record->field_count && verdict == VERDICT_YES; i++) {
        const Field *field = &record->fields[i];
        size_t at = i < width && label_equal(tree_label_at(tree, i), field->label)
                        ? i
                        : tree_index(tree, field->label);
        named += at < width;
        verdict = at < width ? run_on_child(self, test, i, field->schema, tree, at)
                             : verdict_of(field->is_optional);
    }
    return verdict == VERDICT_YES ? verdict_of(named == width || record->is_open) : verdict;
}

static Verdict run_list(Dispatcher *self, Test *test, const Tree *tree) {
    const Schema *element = test->schema->first;
    Verdict verdict = verdict_of(tree_is_list(tree));
    if (verdict == VERDICT_NO || element == &schema_any)
        return verdict;
    if (tree->count > LONGEST_LIST)
        return VERDICT_FAILED;
    for (Cursor cursor = list_cursor(tree); verdict == VERDICT_YES && cursor_remaining(cursor);) {
        if (!self->steps_left)
            return VERDICT_FAILED;
        self->steps_left--;
        verdict = run_part(self, test, 0, element, cursor_next(&cursor));
    }
    return verdict;
}

static __attribute__((noinline)) Verdict run_by_kind(Dispatcher *self, Test *test,
                                                     const Tree *tree) {
    const Schema *schema = test->schema;
    if (schema->kind == SCHEMA_RECORD)
        return run_record(self, test, tree);
    if (schema->kind == SCHEMA_LIST)
        return run_list(self, test, tree);
    if (schema->kind == SCHEMA_TREE)
        return verdict_of(tree_equal(schema->tree, tree));
    if (schema->kind == SCHEMA_VALUE)
        return verdict_of(tree_is_value(tree));
    Verdict first = run_part(self, test, 0, schema->first, tree);
    if (first == VERDICT_FAILED || schema->kind == SCHEMA_REFERENCE)
        return first;
    if (schema->kind == SCHEMA_COMPLEMENT)
        return verdict_of(first == VERDICT_NO);
    return first == verdict_of(schema->kind == SCHEMA_UNION)
               ? first
               : run_part(self, test, 1, schema->second, tree);
}

static inline Verdict run_test(Dispatcher *self, Test *test, const Tree *tree) {
    for (; self->steps_left; self->steps_left--) {
        if (test->schema == &schema_any || test->schema == &schema_nothing)
            return verdict_of(test->schema == &schema_any);
        Edge edge = tree->kind == TREE_RECORD ? tree_only_edge(tree) : (Edge){0};
        Test *child = edge.label ? case_for(self, test, edge.label) : NULL;
        if (!child) {
            self->steps_left--;
            return run_by_kind(self, test, tree);
        }
        test = child;
        tree = edge.child;
    }
    return VERDICT_FAILED;
}

Verdict dispatch(Dispatcher *self, const Schema *schema, const Tree *tree, size_t *steps) {
    Test **recent =
        &self->recent[(uintptr_t)schema / ARENA_ALIGNMENT * 0x9E3779B1U / 1024 % RECENT_TESTS];
    if ((!*recent || (*recent)->schema != schema) && !(*recent = test_for(self, schema)))
        return VERDICT_FAILED;
    /* Of a deep tree, it is the top labels that decide, or else most of it. */
    size_t most = self->steps_left = tree->depth > DEEPEST_SMALL ? MOST_STEPS / 8 : MOST_STEPS;
    Verdict verdict = run_test(self, *recent, tree);
    *steps += most - self->steps_left;
    return verdict;
}
