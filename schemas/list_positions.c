#include "schemas/list_positions.h"

Positions *positions_of(Solver *solver, const Schema *lists) {
    Positions *self = NEW(solver->cx, Positions);
    const Schema *empty = schema_tree(solver->cx, EMPTY_LIST);
    for (; self && self->count < MOST_POSITIONS && !solver->has_given_up; self->count++) {
        for (self->repeats_from = 0; self->repeats_from < self->count; self->repeats_from++)
            if (solver_are_equal(solver, lists, self->tails[self->repeats_from]))
                return self;
        if (solver_is_empty(solver, lists))
            return self;
        self->tails[self->count] = lists;
        self->heads[self->count] = schema_under(solver, lists, HEAD_LABEL);
        self->may_end[self->count] = solver_is_within(solver, empty, lists);
        lists = schema_under(solver, lists, TAIL_LABEL);
    }
    solver_give_up(solver);
    return NULL;
}

const Schema *positions_schema(Solver *solver, const Positions *self) {
    Context *cx = solver->cx;
    size_t count = self->count;
    Schema *loop = NULL;
    const Schema *rest = &schema_nothing;
    if (self->repeats_from + 1 == count && self->may_end[count - 1])
        rest = schema_list(cx, self->heads[--count]);
    else if (self->repeats_from < count)
        rest = loop = schema_reference(cx);
    while (count--) {
        rest = rest == &schema_nothing ? rest : schema_cons(cx, self->heads[count], rest);
        rest = self->may_end[count] ? schema_either(cx, schema_tree(cx, EMPTY_LIST), rest) : rest;
        if (loop && count == self->repeats_from)
            rest = schema_define(cx, loop, rest) ? loop : NULL;
    }
    return rest;
}

const Schema *positions_elements(Solver *solver, const Positions *self) {
    const Schema *elements = &schema_nothing;
    for (size_t i = 0; i < self->count; i++)
        elements = solver_either(solver, elements, self->heads[i]);
    return elements;
}
