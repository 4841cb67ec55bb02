/* The solver's question about one set of schemas. question.c prepares and answers it. */
#ifndef FOCAL_SCHEMAS_SOLVER_QUESTION_H
#define FOCAL_SCHEMAS_SOLVER_QUESTION_H

#include "schemas/solver/solver.h"

/* A combination of the question's schemas, a bit for each, and the smallest tree that has it. */
typedef struct Profile {
    uint64_t members;
    size_t size;
    const Tree *witness;
} Profile;

typedef struct Question {
    const Schema **schemas;
    size_t count;
    Profile *profiles;
    size_t profile_count;
    struct Plan *plan; /* made when it is first worked on */
    size_t visited_at, answered_at, changed_at;
    bool is_final;
} Question;

/* The question about these, with its answer; NULL if the solver gives up. */
const Question *question_answered(Solver *solver, const Schema *const *schemas, size_t count);

/* The schema's bit in the question's profiles. */
uint64_t question_bit(const Question *question, const Schema *schema);

#endif
