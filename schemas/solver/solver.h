/* Deciding emptiness, inclusion, equivalence and disjointness, with a smallest tree as witness.
 *
 * All four are one question about a set of schemas: which combinations of them hold some tree, and
 * what is the smallest tree for each? The records at the schemas' top level read a node's children
 * label by label, as automata. What a child can be is the same question about the schemas under
 * that label. There are finitely many such questions, and their answers grow together to a least
 * fixed point.
 *
 * The work can be exponential, so it is counted. Once it runs out, `has_given_up` stays set and no
 * question gets a positive answer. */
#ifndef FOCAL_SCHEMAS_SOLVER_SOLVER_H
#define FOCAL_SCHEMAS_SOLVER_SOLVER_H

#include "core/hash_table.h"
#include "schemas/schema.h"

/* Set `cx` and `work_left`, and zero the rest. All that it gives lives in that context. */
typedef struct Solver {
    Context *cx;
    size_t work_left;
    bool has_given_up;
    unsigned depth;
    size_t clock;
    HashTable unfolded, questions, cases;
} Solver;

/* Forgets all answers, as it must when a reference is defined anew, and frees the tables. */
void solver_forget(Solver *solver);

/* Both are false where it has given up. */
bool solver_count_work(Solver *solver, size_t work);
bool solver_give_up(Solver *solver);

/* A smallest tree of each kind, by its number of edges; NULL where there is none. */
typedef struct Overlap {
    const Tree *only_first, *only_second, *both;
} Overlap;

Overlap solver_compare(Solver *solver, const Schema *first, const Schema *second);

/* A smallest tree in the schema, or NULL. */
const Tree *solver_witness(Solver *solver, const Schema *schema);

bool solver_is_empty(Solver *solver, const Schema *schema);
bool solver_is_within(Solver *solver, const Schema *inner, const Schema *outer);
bool solver_are_equal(Solver *solver, const Schema *a, const Schema *b);
bool solver_are_disjoint(Solver *solver, const Schema *a, const Schema *b);

/* Union, intersection and difference, which give an operand itself wherever that is the answer. */
const Schema *solver_either(Solver *solver, const Schema *a, const Schema *b);
const Schema *solver_both(Solver *solver, const Schema *a, const Schema *b);
const Schema *solver_minus(Solver *solver, const Schema *a, const Schema *b);

/* schema_unfold, with the same result each time. */
const Schema *solver_unfold(Solver *solver, const Schema *schema);

#endif
