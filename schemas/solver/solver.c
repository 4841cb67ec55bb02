#include "schemas/solver/solver.h"

#include "schemas/solver/question.h"

void solver_forget(Solver *solver) {
    table_free(&solver->unfolded);
    table_free(&solver->questions);
    table_free(&solver->cases);
}

bool solver_give_up(Solver *solver) {
    solver->has_given_up = true;
    return false;
}

bool solver_count_work(Solver *solver, size_t work) {
    if (solver->has_given_up || work > solver->work_left)
        return solver_give_up(solver);
    solver->work_left -= work;
    return true;
}

const Schema *solver_unfold(Solver *solver, const Schema *schema) {
    while (schema && schema->kind == SCHEMA_REFERENCE)
        schema = schema->first;
    const Schema *known = table_find(&solver->unfolded, TABLE_KEY(schema, 0));
    if (known || !schema)
        return known;
    known = schema_unfold(solver->cx, schema);
    return table_store(solver->cx, &solver->unfolded, TABLE_KEY(schema, 0), known) ? known : NULL;
}

Overlap solver_compare(Solver *solver, const Schema *first, const Schema *second) {
    const Question *question = question_answered(solver, (const Schema *[]){first, second}, 2);
    Overlap overlap = {0};
    for (size_t i = 0; question && i < question->profile_count; i++) {
        Profile profile = question->profiles[i];
        bool in_first = profile.members & question_bit(question, first);
        if (profile.members & question_bit(question, second))
            *(in_first ? &overlap.both : &overlap.only_second) = profile.witness;
        else if (in_first)
            overlap.only_first = profile.witness;
    }
    return overlap;
}

const Tree *solver_witness(Solver *solver, const Schema *schema) {
    return solver_compare(solver, schema, schema).both;
}

bool solver_is_empty(Solver *solver, const Schema *schema) {
    return !solver_witness(solver, schema) && !solver->has_given_up;
}

bool solver_is_within(Solver *solver, const Schema *inner, const Schema *outer) {
    bool is_plain = inner && (inner == outer || outer == &schema_any);
    return (is_plain || !solver_compare(solver, inner, outer).only_first) && !solver->has_given_up;
}

bool solver_are_equal(Solver *solver, const Schema *a, const Schema *b) {
    return solver_is_within(solver, a, b) && solver_is_within(solver, b, a);
}

bool solver_are_disjoint(Solver *solver, const Schema *a, const Schema *b) {
    return !solver_compare(solver, a, b).both && !solver->has_given_up;
}

const Schema *solver_either(Solver *solver, const Schema *a, const Schema *b) {
    if (a == &schema_nothing || b == &schema_nothing)
        return schema_either(solver->cx, a, b);
    return solver_is_within(solver, b, a)   ? a
           : solver_is_within(solver, a, b) ? b
                                            : schema_union(solver->cx, a, b);
}

const Schema *solver_both(Solver *solver, const Schema *a, const Schema *b) {
    if (b == &schema_any || solver_is_within(solver, a, b))
        return a;
    if (solver_is_within(solver, b, a))
        return b;
    return solver_are_disjoint(solver, a, b) ? &schema_nothing
                                             : schema_intersection(solver->cx, a, b);
}

const Schema *solver_minus(Solver *solver, const Schema *a, const Schema *b) {
    if (solver_is_within(solver, a, b))
        return &schema_nothing;
    return solver_are_disjoint(solver, a, b)
               ? a
               : schema_both(solver->cx, a, schema_not(solver->cx, b));
}
