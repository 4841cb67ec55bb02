/* IF, LET and CASE. */
#include "biflux/check/check.h"

static bool starts_at(const Term *path, const XmlType *atom) {
    while (path->operands && path->operands->kind != TERM_CONTEXT)
        path = path->operands;
    const DtdElement *declared = type_declaration(atom);
    if (path->kind == TERM_ATTRIBUTE)
        return !declared || dtd_attribute(declared, path->name);
    return !path->name || !path->operands ||
           type_find(path->kind == TERM_CHILD ? type_content(atom) : atom, path->name);
}

static bool works_on(const Statement *statement, const XmlType *atom) {
    bool works = !statement->target.path || starts_at(statement->target.path, atom);
    for (const Statement *part = statement->body; statement->kind == DO_SEQUENCE && part;
         part = part->next)
        works = works && works_on(part, atom);
    for (const CallArgument *each = statement->arguments; each; each = each->next)
        works = works && (!term_is_target(each->term) || starts_at(each->term, atom));
    return works;
}

const XmlType *statement_fits(Context *cx, const Statement *statement, const XmlType *focus) {
    const XmlType *atoms = type_atoms(cx, focus);
    Buffer fitting = {0};
    for (size_t i = 0; atoms && i < atoms->count; i++)
        if (works_on(statement, atoms->parts[i]))
            buffer_push(&fitting, &atoms->parts[i], sizeof(const XmlType *));
    size_t count = BUFFER_COUNT(&fitting, const XmlType *);
    const XmlType *fits = type_over(cx, XML_CHOICE, buffer_finish(cx, &fitting), count);
    return count ? fits
                 : FAIL(cx, "the DTD rules this out: no one element has all that its paths need");
}

static bool check_arm(BxChecker *self, const Statement *statement, Branch *arm, Mode *mode,
                      bool takes_view_apart) {
    CheckScope outer = self->here;
    Term *subject = statement->value;
    bool is_path = statement->side == SIDE_SOURCE && term_is_target(subject);
    self->here.view_level = takes_view_apart ? outer.view_level : 0;
    bool done = !arm->pattern || check_pattern(self, arm->pattern, subject->type, statement->side,
                                               is_path ? subject : NULL);
    self->here.view_level = outer.view_level;
    done = done && check_statement(self, arm->body, mode) &&
           (!takes_view_apart || require_covered(self, arm->pattern));
    if (done && *mode == MODE_BOTH_WAYS && statement->side & SIDE_VIEW && !outer.context_variable &&
        outer.context)
        done = checked_at(self, arm->body->place,
                          (arm->fits = statement_fits(self->cx, arm->body, outer.context)));
    self->here = outer;
    return done;
}

bool check_case(BxChecker *self, Statement *statement, Mode *mode) {
    Term *subject = statement->value;
    if (!check_term(self, subject) || !check_side(self, statement->side, subject))
        return false;
    statement->side |= subject->uses;
    bool is_queried = *mode == MODE_BOTH_WAYS && statement->side & SIDE_VIEW;
    bool takes_view_apart = is_queried && !statement->is_if && subject->uses == SIDE_VIEW &&
                            term_can_be_inverted(self, subject);
    if (takes_view_apart && !invert_term(self, subject, &statement->inverse))
        return false;
    statement->is_checked_by_get = takes_view_apart || statement->arms->next;
    const Covered *base = self->covered;
    const Covered *common = NULL;
    Mode agreed = *mode;
    bool all_agree = true;
    for (Branch *arm = statement->arms; arm; arm = arm->next) {
        Mode after = *mode;
        self->covered = base;
        if (!check_arm(self, statement, arm, &after, takes_view_apart))
            return false;
        all_agree = all_agree && (arm == statement->arms || after == agreed);
        agreed = after;
        common = arm == statement->arms ? self->covered
                                        : covered_by_both(self, common, self->covered, base);
    }
    self->covered = common;
    *mode = all_agree && *mode == MODE_BEFORE_KEEP ? agreed : *mode;
    return !is_queried || !statement->is_checked_by_get || term_is_known(self, subject) ||
           check_fail(self, subject->place,
                      "a get could not decide this: each branch, or an earlier statement, must "
                      "put the view that it uses");
}
