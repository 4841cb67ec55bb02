/* A schema's top level as a union of records, with `&`, `-` and `~` pushed down to the children.
 * Typing rules work on this form, and trees are drawn from it. Where a schema has no such form of a
 * fair size, the solver gives up. */
#ifndef FOCAL_SCHEMAS_SOLVER_CASES_H
#define FOCAL_SCHEMAS_SOLVER_CASES_H

#include "schemas/solver/solver.h"

/* A record that holds some tree. Its wildcards take every label but its fields', and an optional
 * field of schema_nothing only rules its label out. */
typedef struct Case {
    const Field *fields;
    size_t field_count;
    Wildcard others[MOST_WILDCARDS];
    size_t other_count;
} Case;

typedef struct Cases {
    const Case *at;
    size_t count;
} Cases;

Cases cases_of(Solver *solver, const Schema *schema);

/* The same, with a field in each case for each of the tree's labels. */
Cases cases_naming(Solver *solver, const Schema *schema, const Tree *labels);

/* A tree with every label that some case names. */
const Tree *cases_labels(Solver *solver, Cases cases);

const Field *case_field(const Case *self, const Tree *label);

static inline Field absent_field(const Tree *label) {
    return (Field){label, &schema_nothing, true};
}

/* The case with that field replaced or added. */
Case case_with(Solver *solver, Case self, Field field);
const Schema *case_schema(Solver *solver, Case self);

/* Every child that the schema's trees have under the label. */
const Schema *schema_under(Solver *solver, const Schema *schema, const Tree *label);

/* The schema's trees, each with only its children in the set. */
const Schema *schema_restricted(Solver *solver, const Schema *schema, Names names);

/* Each tree of `inside`, whose labels are all in the set, joined to each of `outside`, which has
 * none of them. */
const Schema *schema_product(Solver *solver, const Schema *inside, Names names,
                             const Schema *outside);

/* The trees whose labels are all in the set. */
const Schema *schema_labelled(Context *cx, Names names);

/* The trees with that field, and any other children. */
const Schema *schema_having(Context *cx, Field field);

#endif
