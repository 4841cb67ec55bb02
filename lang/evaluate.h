/* The evaluator: evaluate.c for names, functions and lenses, literals.c for trees and schemas.
 *
 * Evaluation is strict, and recursion needs no marker. A definition, or a call, that is reached
 * again while it is in progress yields a reference, which is pointed at its result at the end: a
 * recursive lens or schema is a finite graph. Only a lens whose recursive call has new arguments
 * has none, and that call is put off until the lens runs. */
#ifndef FOCAL_LANG_EVALUATE_H
#define FOCAL_LANG_EVALUATE_H

#include "lang/value.h"

/* The reference handed out for something in progress, if anything has asked for it yet. */
typedef struct ForwardReference {
    Lens *lens;
    Schema *schema;
} ForwardReference;

typedef struct Thunk {
    Value value; /* FAILED until it is known */
    bool in_progress;
    size_t references_before; /* the evaluator's `open_references` when it was begun */
    ForwardReference forward;
} Thunk;

typedef struct Environment {
    const Binding *bindings;
    Thunk *thunks;
    const struct Environment *outer;
} Environment;

/* Set `cx` and zero the rest. */
typedef struct Evaluator {
    Context *cx;
    struct Call *calls;
    struct WaitingJoin *waiting_joins;
    size_t
        open_references; /* lenses and schemas in progress, each of which could yield a reference */
    size_t open_schemas; /* references that are not defined yet */
    Buffer *annotated;   /* if set, it receives a NamedLens for each annotation in that source */
    const Source *listed_source;
} Evaluator;

Value evaluate(Evaluator *evaluator, const Expr *expr, const Environment *environment);
/* The values of an expression and its siblings, or NULL. */
const Value *evaluate_all(Evaluator *evaluator, const Expr *first, const Environment *environment);
Value evaluate_global(Evaluator *evaluator, const Binding *binding);
Value apply(Evaluator *evaluator, Value function, Value argument, Place place);

/* Where the innermost function in progress was applied. */
Place evaluator_caller(const Evaluator *evaluator);

/* Records, lists, lens maps, and the operators on trees and schemas. */
Value evaluate_literal(Evaluator *evaluator, const Expr *expr, const Environment *environment);

/* Works out each `+` that was waiting for a recursive schema's definition. */
bool resume_joins(Evaluator *evaluator);

#endif
