/* Bringing a schema into cases. */
#include "schemas/solver/cases.h"

#include "core/limits.h"

enum { MOST_CASES = 1024 };

const Field *case_field(const Case *self, const Tree *label) {
    for (size_t i = 0; i < self->field_count; i++)
        if (label_equal(self->fields[i].label, label))
            return &self->fields[i];
    return NULL;
}

Case case_with(Solver *solver, Case self, Field field) {
    const Field *old = case_field(&self, field.label);
    Field *fields = NEW_ARRAY(solver->cx, Field, self.field_count + 1);
    if (!fields || !field.schema || !solver_count_work(solver, 4 * self.field_count + 1)) {
        solver_give_up(solver);
        return self;
    }
    for (size_t i = 0; i < self.field_count; i++)
        fields[i] = self.fields[i];
    fields[old ? (size_t)(old - self.fields) : self.field_count++] = field;
    self.fields = fields;
    return self;
}

/* Adds the case unless it is empty, without the parts that nothing can fill. */
static void add(Solver *solver, Buffer *cases, Case self) {
    for (size_t i = 0; i < self.field_count; i++) {
        Field field = self.fields[i];
        bool is_empty = field.schema == &schema_nothing || solver_is_empty(solver, field.schema);
        if (is_empty && !field.is_optional)
            return;
        if (is_empty && field.schema != &schema_nothing)
            self = case_with(solver, self, absent_field(field.label));
    }
    size_t kept = 0;
    for (size_t i = 0; i < self.other_count; i++) {
        Wildcard other = self.others[i];
        bool is_empty = !other.most || solver_is_empty(solver, other.schema);
        if (other.least > other.most || (is_empty && other.least))
            return;
        if (!is_empty)
            self.others[kept++] = other;
    }
    self.other_count = kept;
    if (BUFFER_COUNT(cases, Case) == MOST_CASES || !solver_count_work(solver, sizeof self / 8) ||
        !BUFFER_PUSH(solver->cx, cases, Case, self))
        solver_give_up(solver);
}

static Cases finish(Solver *solver, Buffer *cases) {
    size_t count = BUFFER_COUNT(cases, Case);
    const Case *at = buffer_finish(solver->cx, cases);
    return (Cases){at, (at || solver_give_up(solver)) && !solver->has_given_up ? count : 0};
}

static Wildcard one_fewer(Wildcard wildcard) {
    wildcard.least -= wildcard.least > 0;
    wildcard.most -= wildcard.most != UNBOUNDED;
    return wildcard;
}

static bool is_free(Wildcard wildcard) {
    return !wildcard.least && wildcard.most == UNBOUNDED;
}

/* Adds the ways in which the case can have the label, given the field that it has for it. */
static void add_naming(Solver *solver, Buffer *cases, Case self, Field field,
                       const Record *record) {
    for (size_t i = 0; field.is_optional && i < self.other_count; i++) {
        Wildcard other = self.others[i];
        if (!other.most || (record && !names_contain(other.labels, field.label)))
            continue;
        if (is_free(other)) {
            field.schema = solver_either(solver, field.schema, other.schema);
            continue;
        }
        Case taken = case_with(solver, self, (Field){field.label, other.schema, false});
        taken.others[i] = one_fewer(other);
        add(solver, cases, taken);
    }
    add(solver, cases, case_with(solver, self, field));
}

/* With `record`, the wildcards are still that record's, and have its sets of labels. */
static Cases naming(Solver *solver, Cases cases, const Tree *labels, const Record *record) {
    for (size_t i = 0; labels && i < tree_width(labels); i++) {
        const Tree *label = tree_label_at(labels, i);
        const Field *own = record ? record_field(record, label) : NULL;
        Buffer next = {0};
        for (const Case *each = cases.at; each < cases.at + cases.count; each++)
            if (case_field(each, label))
                buffer_push(&next, each, sizeof *each);
            else
                add_naming(solver, &next, *each, own ? *own : absent_field(label), record);
        cases = finish(solver, &next);
    }
    return cases;
}

static Cases cases_of_record(Solver *solver, const Record *record) {
    Names labels = {record->labels, false};
    Case start = {.other_count = record->wildcard_count};
    for (size_t i = 0; i < record->wildcard_count; i++) {
        start.others[i] = record->wildcards[i];
        labels = names_union(solver->cx, labels, (Names){start.others[i].labels.listed, false});
    }
    Cases named = naming(solver, (Cases){&start, 1}, labels.listed, record);
    Buffer cases = {0};
    for (size_t i = 0; i < named.count; i++) {
        Case each = named.at[i];
        for (size_t k = 0; k < each.other_count; k++)
            each.others[k].most = each.others[k].labels.inverted ? each.others[k].most : 0;
        add(solver, &cases, each);
    }
    return finish(solver, &cases);
}

const Tree *cases_labels(Solver *solver, Cases cases) {
    const Tree *labels = EMPTY;
    for (size_t i = 0; i < cases.count; i++)
        for (size_t k = 0;
             k < cases.at[i].field_count && solver_count_work(solver, tree_width(labels)); k++)
            if (!(labels = tree_set(solver->cx, labels, cases.at[i].fields[k].label, EMPTY))) {
                solver_give_up(solver);
                return EMPTY;
            }
    return labels;
}

static uint32_t least_others(const Case *self) {
    uint32_t least = 0;
    for (size_t i = 0; i < self->other_count; i++)
        least += self->others[i].least;
    return least;
}

static Case with_both_fields(Solver *solver, Case self, Field own, const Field *other) {
    return case_with(solver, self,
                     (Field){own.label, solver_both(solver, own.schema, other->schema),
                             own.is_optional && other->is_optional});
}

/* The two name the same labels, as they do for add_difference. */
static void add_intersection(Solver *solver, Buffer *cases, Case a, const Case *b) {
    for (size_t i = 0; i < a.field_count; i++)
        a = with_both_fields(solver, a, a.fields[i], case_field(b, a.fields[i].label));
    if (!a.other_count || !b->other_count) {
        bool needs_others = least_others(&a) || least_others(b);
        a.other_count = 0;
        if (!needs_others)
            add(solver, cases, a);
        return;
    }
    bool b_is_simple = b->other_count == 1 && (a.other_count == 1 || is_free(b->others[0]));
    Wildcard simple = b_is_simple ? b->others[0] : a.others[0];
    if (!b_is_simple && (a.other_count > 1 || !is_free(simple)))
        solver_give_up(solver);
    if (!b_is_simple) {
        memcpy(a.others, b->others, sizeof a.others);
        a.other_count = b->other_count;
    }
    for (Wildcard *other = a.others; other < a.others + a.other_count; other++)
        *other = (Wildcard){(uint32_t)larger(other->least, simple.least),
                            (uint32_t)smaller(other->most, simple.most), other->labels,
                            solver_both(solver, other->schema, simple.schema)};
    add(solver, cases, a);
}

/* The trees of `a` whose unnamed children do not suit `b`. */
static void add_other_difference(Solver *solver, Buffer *cases, Case a, const Case *b) {
    Wildcard ruled = b->other_count ? b->others[0] : (Wildcard){0, 0, {EMPTY, true}, &schema_any};
    if (!a.other_count && least_others(b))
        add(solver, cases, a);
    if (!a.other_count)
        return;
    if (b->other_count > 1 || (a.other_count > 1 && !is_free(ruled)) ||
        a.other_count == MOST_WILDCARDS) {
        solver_give_up(solver);
        return;
    }
    Case outside = a;
    if (ruled.least) {
        outside.others[0].most = (uint32_t)smaller(a.others[0].most, ruled.least - 1);
        add(solver, cases, outside);
    }
    if (ruled.most != UNBOUNDED) {
        outside = a;
        outside.others[0].least = (uint32_t)larger(a.others[0].least, ruled.most + 1);
        add(solver, cases, outside);
    }
    for (size_t i = 0; i < a.other_count; i++) {
        outside = a;
        outside.others[i] = one_fewer(a.others[i]);
        outside.others[outside.other_count++] =
            (Wildcard){1, 1, ruled.labels, solver_minus(solver, a.others[i].schema, ruled.schema)};
        add(solver, cases, outside);
    }
}

static void add_difference(Solver *solver, Buffer *cases, Case a, const Case *b) {
    for (size_t i = 0; i < a.field_count; i++) {
        Field own = a.fields[i];
        const Field *other = case_field(b, own.label);
        add(solver, cases,
            case_with(solver, a,
                      (Field){own.label, solver_minus(solver, own.schema, other->schema),
                              own.is_optional && !other->is_optional}));
        a = with_both_fields(solver, a, own, other);
    }
    add_other_difference(solver, cases, a, b);
}

static Cases combined(Solver *solver, Cases from, const Case *with, bool subtracts) {
    Buffer cases = {0};
    const Schema *other = case_schema(solver, *with);
    for (const Case *each = from.at; each < from.at + from.count; each++) {
        Overlap overlap = solver_compare(solver, case_schema(solver, *each), other);
        if (!overlap.both || !overlap.only_first) {
            if (!overlap.both == subtracts)
                add(solver, &cases, *each);
            continue;
        }
        const Tree *labels = cases_labels(solver, (Cases){(Case[]){*each, *with}, 2});
        Cases own = naming(solver, (Cases){each, 1}, labels, NULL);
        Cases others = naming(solver, (Cases){with, 1}, labels, NULL);
        for (size_t k = 0; k < others.count; k++) {
            Buffer rest = {0};
            for (size_t i = 0; i < own.count && !solver->has_given_up; i++)
                (subtracts ? add_difference : add_intersection)(solver, subtracts ? &rest : &cases,
                                                                own.at[i], &others.at[k]);
            own = subtracts ? finish(solver, &rest) : own;
        }
        for (size_t i = 0; subtracts && i < own.count; i++)
            add(solver, &cases, own.at[i]);
    }
    return finish(solver, &cases);
}

static Cases cases_of_operation(Solver *solver, const Schema *schema) {
    const Schema *first = schema->second ? schema->first : &schema_any;
    const Schema *second = schema->second ? schema->second : schema;
    bool subtracts = schema->kind != SCHEMA_UNION && second->kind == SCHEMA_COMPLEMENT;
    Cases own = cases_of(solver, first);
    Cases others = cases_of(solver, subtracts ? second->first : second);
    Buffer cases = {0};
    for (size_t i = 0; i < others.count && schema->kind != SCHEMA_UNION; i++) {
        Cases part = combined(solver, own, &others.at[i], subtracts);
        if (subtracts)
            own = part;
        else
            buffer_push(&cases, part.at, part.count * sizeof(Case));
    }
    if (subtracts || schema->kind == SCHEMA_UNION)
        buffer_push(&cases, own.at, own.count * sizeof(Case));
    if (schema->kind == SCHEMA_UNION)
        buffer_push(&cases, others.at, others.count * sizeof(Case));
    if (BUFFER_COUNT(&cases, Case) > MOST_CASES || !solver_count_work(solver, cases.length / 8))
        solver_give_up(solver);
    return finish(solver, &cases);
}

Cases cases_of(Solver *solver, const Schema *schema) {
    static const Case none[1];
    schema = solver_unfold(solver, schema);
    const Cases *known = table_find(&solver->cases, TABLE_KEY(schema, 0));
    if (known)
        return *known;
    if (!schema || solver->depth >= LIMIT_SOLVER_DEPTH / 4 || !solver_count_work(solver, 1)) {
        solver_give_up(solver);
        return (Cases){none, 0};
    }
    solver->depth++;
    Cases cases = schema->kind == SCHEMA_RECORD ? cases_of_record(solver, &schema->record)
                                                : cases_of_operation(solver, schema);
    solver->depth--;
    if (solver->has_given_up || !table_store(solver->cx, &solver->cases, TABLE_KEY(schema, 0),
                                             allocate_copy(solver->cx, &cases, sizeof cases))) {
        solver_give_up(solver);
        return (Cases){none, 0};
    }
    return cases;
}

Cases cases_naming(Solver *solver, const Schema *schema, const Tree *labels) {
    return naming(solver, cases_of(solver, schema), labels, NULL);
}
