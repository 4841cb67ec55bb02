/* What the checker's files share. A function that fails has given its error a place. */
#ifndef FOCAL_BIFLUX_CHECK_CHECK_H
#define FOCAL_BIFLUX_CHECK_CHECK_H

#include "biflux/syntax.h"

/* The parts of the view that the statements so far put into the source. */
typedef struct Covered {
    const ViewPart *part;
    const struct Covered *earlier;
} Covered;

/* What changes as the checker enters a statement, and is restored as it leaves. */
typedef struct CheckScope {
    Variable *variables; /* the innermost */
    const XmlType *context;
    Side context_side;
    Variable *context_variable; /* what `.` stands for in a procedure's body */
    size_t focus_level;         /* names the focus */
    size_t view_level;          /* names the view that is being put */
    size_t absent_level;        /* names the view that has no element here, under UNMATCHS */
    bool is_in_predicate;
} CheckScope;

typedef struct BxChecker {
    Context *cx;
    const Biflux *program;
    Procedure *procedure;
    CheckScope here;
    const Covered *covered;
    const XmlType *created; /* what CREATE VALUE may give */
    size_t levels;          /* handed out so far */
} BxChecker;

/* Returns false. */
bool check_fail(BxChecker *self, Place place, const char *format, ...) PRINTF_LIKE(3, 4);

/* Gives any error the place, and returns `done`. */
static inline bool checked_at(const BxChecker *self, Place place, bool done) {
    if (!done)
        error_in_program(self->cx->error, place);
    return done;
}

static inline Term *term_new(Context *cx, Term term) {
    return allocate_copy(cx, &term, sizeof term);
}

/* term.c. A target is a path down from the focus. */
bool check_term(BxChecker *self, Term *term);
bool check_target(BxChecker *self, Term *term);
bool term_is_target(const Term *term);

/* pattern.c: brings the variables into scope. `path` is the subject, if they can be updated.
 */
bool check_pattern(BxChecker *self, BxPattern *pattern, const XmlType *subject, Side side,
                   Term *path);
bool declare_variable(BxChecker *self, Variable *variable, Side side);

/* The type of a list of patterns. */
const XmlType *pattern_type(Context *cx, const BxPattern *pattern);

/* view.c. The first sets `*inverse` to the pattern that runs the term backwards. */
bool invert_term(BxChecker *self, const Term *term, BxPattern **inverse);
bool term_can_be_inverted(BxChecker *self, const Term *term);

/* Will the query have found all the view that the term uses? */
bool term_is_known(BxChecker *self, const Term *term);
bool require_covered(BxChecker *self, const BxPattern *first);

/* What both cover, given that both are extensions of `base`. */
const Covered *covered_by_both(BxChecker *self, const Covered *a, const Covered *b,
                               const Covered *base);

/* Where a statement stands: all but the first are under UNMATCHV or UNMATCHS. */
typedef enum Mode { MODE_BOTH_WAYS, MODE_BEFORE_CREATE, MODE_BEFORE_KEEP, MODE_ONE_WAY } Mode;

/* alignment.c and case.c. The last gives the atoms of `focus` that the statement's
 * paths can start from. */
bool check_alignment(BxChecker *self, Statement *statement);
bool check_case(BxChecker *self, Statement *statement, Mode *mode);
const XmlType *statement_fits(Context *cx, const Statement *statement, const XmlType *focus);

/* statement.c */
bool check_statement(BxChecker *self, Statement *statement, Mode *mode);
bool check_side(BxChecker *self, Side side, const Term *term);

/* Checks the path, pattern and source conditions, and makes a selected node the focus. */
bool enter_target(BxChecker *self, Statement *statement);
bool check_view_conditions(BxChecker *self, Statement *statement);
bool choose_made(BxChecker *self, Statement *statement);

#endif
