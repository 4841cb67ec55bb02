/* What a question's schemas ask of one node: a formula over records, and those records as automata
 * that read its children. */
#ifndef FOCAL_SCHEMAS_SOLVER_AUTOMATA_H
#define FOCAL_SCHEMAS_SOLVER_AUTOMATA_H

#include "schemas/solver/question.h"

/* The last bit of a profile is Any's. */
enum { MOST_QUESTIONED = 63 };
#define ANY_BIT ((uint64_t)1 << MOST_QUESTIONED)

/* A set of the counts that a record's wildcards may have reached, a bit for each. 0 is failure. */
typedef uint64_t Counts;

typedef struct Automaton {
    const Record *record;
    Counts accepting;
    Counts below_cap[MOST_WILDCARDS];
    unsigned stride[MOST_WILDCARDS];
} Automaton;

/* How a record may take a child: the profile bit that each way needs, or 0. */
typedef struct ChildChoices {
    uint64_t field, wildcards[MOST_WILDCARDS];
    bool is_required;
} ChildChoices;

typedef struct Column {
    const Tree *label; /* NULL stands for every label that no record mentions */
    Question *children;
    ChildChoices *takings; /* by automaton */
} Column;

/* Operands come before it. For a record, `first` is its automaton. */
typedef struct Formula {
    SchemaKind kind;
    size_t first, second;
} Formula;

typedef struct Plan {
    const Formula *formulas;
    size_t formula_count;
    size_t *roots; /* by schema */
    const Automaton *automata;
    size_t automaton_count;
    const Tree *labels;
    Column *columns; /* one for each label, and the other labels' */
} Plan;

/* The one question about these schemas, in whatever order, answered or not. */
Question *question_about(Solver *solver, const Schema *const *schemas, size_t count);
Plan *plan_for(Solver *solver, const Question *question);

#endif
