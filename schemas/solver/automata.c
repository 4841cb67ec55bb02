#include "schemas/solver/automata.h"

#include "core/limits.h"

typedef struct Planner {
    Solver *solver;
    Buffer formulas, automata;
    HashTable numbers;
    Names labels;
} Planner;

uint64_t question_bit(const Question *question, const Schema *schema) {
    for (size_t i = 0; i < question->count; i++)
        if (question->schemas[i] == schema)
            return (uint64_t)1 << i;
    return schema == &schema_any ? ANY_BIT : 0;
}

Question *question_about(Solver *solver, const Schema *const *schemas, size_t count) {
    const Schema *distinct[MOST_QUESTIONED];
    Question wanted = {distinct};
    TableKey key = {0};
    for (size_t i = 0; i < count; i++) {
        if (question_bit(&wanted, schemas[i]))
            continue;
        if (!schemas[i] || wanted.count == MOST_QUESTIONED) {
            solver_give_up(solver);
            return NULL;
        }
        distinct[wanted.count++] = schemas[i];
        key.first += (uintptr_t)schemas[i];
        key.second = wanted.count;
    }
    for (Question *known = NULL; (known = (Question *)table_find(&solver->questions, key));
         key.third++) {
        size_t shared = 0;
        while (shared < wanted.count && question_bit(known, distinct[shared]))
            shared++;
        if (shared == wanted.count)
            return known;
    }
    wanted.schemas = allocate_copy(solver->cx, distinct, wanted.count * sizeof(const Schema *));
    Question *question = wanted.schemas ? allocate_copy(solver->cx, &wanted, sizeof wanted) : NULL;
    return table_store(solver->cx, &solver->questions, key, question) ? question : NULL;
}

/* Past this, more children make no difference to the wildcard, or are too many. */
static uint32_t cap_of(Wildcard wildcard) {
    return wildcard.most == UNBOUNDED ? wildcard.least : wildcard.most;
}

static bool make_automaton(const Record *record, Automaton *automaton) {
    enum { MOST_COUNTS = 64 };
    uint64_t combinations = 1;
    *automaton = (Automaton){record};
    for (size_t i = 0; i < record->wildcard_count; i++) {
        automaton->stride[i] = (unsigned)combinations;
        if ((combinations *= (uint64_t)cap_of(record->wildcards[i]) + 1) > MOST_COUNTS)
            return false;
    }
    for (unsigned counts = 0; counts < combinations; counts++) {
        bool has_enough = true;
        for (size_t i = 0; i < record->wildcard_count; i++) {
            uint32_t cap = cap_of(record->wildcards[i]);
            uint32_t count = counts / automaton->stride[i] % (cap + 1);
            has_enough &= count >= record->wildcards[i].least;
            automaton->below_cap[i] |= (Counts)(count < cap) << counts;
        }
        automaton->accepting |= (Counts)has_enough << counts;
    }
    return true;
}

static bool add_automaton(Planner *self, const Record *record) {
    Context *cx = self->solver->cx;
    Automaton automaton;
    self->labels = names_union(cx, self->labels, (Names){record->labels, false});
    for (size_t i = 0; i < record->wildcard_count; i++)
        self->labels =
            names_union(cx, self->labels, (Names){record->wildcards[i].labels.listed, false});
    return self->labels.listed &&
           solver_count_work(self->solver, tree_width(self->labels.listed)) &&
           make_automaton(record, &automaton) &&
           BUFFER_PUSH(cx, &self->automata, Automaton, automaton);
}

static bool add_formula(Planner *self, const Schema *schema, unsigned depth, size_t *number) {
    Context *cx = self->solver->cx;
    if (schema != &schema_any)
        schema = solver_unfold(self->solver, schema);
    const size_t *known = table_find(&self->numbers, TABLE_KEY(schema, 0));
    if (known) {
        *number = *known;
        return true;
    }
    if (!schema || depth > LIMIT_SOLVER_DEPTH || !solver_count_work(self->solver, 1))
        return false;
    Formula formula = {schema->kind, BUFFER_COUNT(&self->automata, Automaton)};
    if ((schema->kind == SCHEMA_RECORD && !add_automaton(self, &schema->record)) ||
        (schema->first && !add_formula(self, schema->first, depth + 1, &formula.first)) ||
        (schema->second && !add_formula(self, schema->second, depth + 1, &formula.second)))
        return false;
    *number = BUFFER_COUNT(&self->formulas, Formula);
    return BUFFER_PUSH(cx, &self->formulas, Formula, formula) &&
           table_store(cx, &self->numbers, TABLE_KEY(schema, 0),
                       allocate_copy(cx, number, sizeof *number));
}

/* The schemas by which a record may take the label's child: its field's, then its wildcards'. */
static void takers(const Record *record, const Tree *label,
                   const Schema *found[MOST_WILDCARDS + 1]) {
    const Field *field = label ? record_field(record, label) : NULL;
    found[0] = field ? field->schema : NULL;
    for (size_t i = 0; i < MOST_WILDCARDS; i++) {
        const Wildcard *wildcard = i < record->wildcard_count ? &record->wildcards[i] : NULL;
        bool takes = wildcard && (!field || field->is_optional) &&
                     (label ? names_contain(wildcard->labels, label) : wildcard->labels.inverted);
        found[i + 1] = takes ? wildcard->schema : NULL;
    }
}

static bool fill_column(Solver *solver, const Plan *plan, Column *column) {
    const Schema *found[MOST_WILDCARDS + 1];
    Buffer all = {0};
    for (size_t i = 0; i < plan->automaton_count; i++) {
        takers(plan->automata[i].record, column->label, found);
        for (size_t k = 0; k < COUNT_OF(found); k++)
            if (found[k])
                buffer_push(&all, &found[k], sizeof(const Schema *));
    }
    if (buffer_ok(solver->cx, &all) && solver_count_work(solver, 8 * plan->automaton_count + 1))
        column->children = question_about(solver, BUFFER_ITEMS(&all, const Schema *),
                                          BUFFER_COUNT(&all, const Schema *));
    buffer_free(&all);
    if (!column->children ||
        !(column->takings = NEW_ARRAY(solver->cx, ChildChoices, plan->automaton_count)))
        return false;
    for (size_t i = 0; i < plan->automaton_count; i++) {
        const Record *record = plan->automata[i].record;
        ChildChoices *taking = &column->takings[i];
        takers(record, column->label, found);
        taking->field = question_bit(column->children, found[0]);
        taking->is_required = found[0] && !record_field(record, column->label)->is_optional;
        for (size_t k = 0; k < record->wildcard_count; k++)
            taking->wildcards[k] = question_bit(column->children, found[k + 1]);
    }
    return true;
}

Plan *plan_for(Solver *solver, const Question *question) {
    Context *cx = solver->cx;
    Planner planner = {solver, .labels = {EMPTY, false}};
    Plan plan = {.roots = NEW_ARRAY(cx, size_t, question->count)};
    bool fine = plan.roots;
    for (size_t i = 0; fine && i < question->count; i++)
        fine = add_formula(&planner, question->schemas[i], 0, &plan.roots[i]);
    table_free(&planner.numbers);
    plan.formula_count = BUFFER_COUNT(&planner.formulas, Formula);
    plan.automaton_count = BUFFER_COUNT(&planner.automata, Automaton);
    plan.formulas = buffer_finish(cx, &planner.formulas);
    plan.automata = buffer_finish(cx, &planner.automata);
    plan.labels = planner.labels.listed;
    if (!fine || !plan.formulas || !plan.automata)
        return NULL;
    size_t width = tree_width(plan.labels);
    plan.columns = NEW_ARRAY(cx, Column, width + 1);
    for (size_t i = 0; plan.columns && i <= width; i++) {
        plan.columns[i].label = i < width ? tree_label_at(plan.labels, i) : NULL;
        if (!fill_column(solver, &plan, &plan.columns[i]))
            return NULL;
    }
    return plan.columns ? allocate_copy(cx, &plan, sizeof plan) : NULL;
}
