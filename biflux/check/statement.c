/* Statements and procedures. */
#include "biflux/check/check.h"

#include "core/suggestion.h"

bool check_side(BxChecker *self, Side side, const Term *term) {
    return !side || !(term->uses & ~side) ||
           check_fail(self, term->place,
                      side == SIDE_SOURCE
                          ? "this is about the source, and cannot depend on the view"
                          : "this is about the view, and cannot depend on the source");
}

/* One that names only view variables is a view condition. */
static bool names_view_alone(const BxChecker *self, const Term *term, Side *named) {
    const Variable *variable = term->kind == TERM_VARIABLE ? self->here.variables : NULL;
    while (variable && !text_equal(variable->name, tree_text(term->name)))
        variable = variable->outer;
    *named |= variable ? variable->side : SIDE_NEITHER;
    for (const Term *operand = term->operands; operand; operand = operand->next)
        names_view_alone(self, operand, named);
    return *named == SIDE_VIEW;
}

bool enter_target(BxChecker *self, Statement *statement) {
    Range *target = &statement->target;
    bool is_queried = self->here.view_level;
    const XmlType *atoms = check_target(self, target->path) &&
                                   (!is_queried || check_side(self, SIDE_SOURCE, target->path))
                               ? type_atoms(self->cx, target->path->type)
                               : NULL;
    Term *focus = term_new(self->cx, (Term){TERM_CONTEXT, target->path->place, .type = atoms});
    self->here = (CheckScope){
        self->here.variables,   atoms, SIDE_SOURCE, NULL, ++self->levels, self->here.view_level,
        self->here.absent_level};
    if (!atoms || !focus ||
        (target->pattern && !check_pattern(self, target->pattern, atoms, SIDE_SOURCE, focus)))
        return false;
    size_t level = self->here.focus_level;
    self->here.focus_level = ++self->levels;
    for (Condition *each = statement->conditions; each; each = each->next) {
        if (!is_queried && each->defined)
            return check_fail(self, each->term->place,
                              "a view binding cannot stand under UNMATCHV or UNMATCHS");
        if (!is_queried || !each->side)
            each->side = is_queried && (each->defined ||
                                        names_view_alone(self, each->term, &(Side){SIDE_NEITHER}))
                             ? SIDE_VIEW
                             : SIDE_SOURCE;
        if (each->side == SIDE_SOURCE &&
            !(check_term(self, each->term) &&
              check_side(self, is_queried ? SIDE_SOURCE : SIDE_NEITHER, each->term)))
            return false;
    }
    self->here.focus_level = level;
    return true;
}

bool check_view_conditions(BxChecker *self, Statement *statement) {
    for (int pass = 0; pass < 2; pass++)
        for (Condition *each = statement->conditions; each; each = each->next) {
            if (each->side != SIDE_VIEW || (each->defined ? 0 : 1) != pass)
                continue;
            if (!check_term(self, each->term) || !check_side(self, SIDE_VIEW, each->term))
                return false;
            if (!term_is_known(self, each->term))
                return check_fail(self, each->term->place,
                                  "a get could not work this out: this statement or an earlier "
                                  "one must put the view that it uses");
            if (each->defined && !(check_term(self, each->defined) &&
                                   invert_term(self, each->defined, &each->pattern)))
                return false;
        }
    return true;
}

/* The DTD's own default may lack a child that the pattern needs. */
bool choose_made(BxChecker *self, Statement *statement) {
    const BxPattern *pattern = statement->target.pattern;
    statement->made = pattern && pattern->kind == PATTERN_ELEMENT ? pattern->type
                      : statement->body
                          ? statement_fits(self->cx, statement->body, self->here.context)
                          : self->here.context;
    return checked_at(self, statement->place, statement->made);
}

static const XmlType *contents_of(Context *cx, const XmlType *atoms) {
    return type_find(atoms, NULL) ? &xml_text
                                  : type_of_children(cx, atoms, (NodeTest){NULL, true, true});
}

/* What may stand beside the nodes that a path selects. */
static const XmlType *neighbours_of(Context *cx, const Term *path) {
    return path->kind == TERM_CHILD ? contents_of(cx, type_atoms(cx, path->operands->type))
                                    : path->type;
}

static bool check_value(BxChecker *self, Statement *statement, const XmlType *selected,
                        bool is_queried) {
    Context *cx = self->cx;
    const Term *path = statement->target.path;
    Term *value = statement->value;
    if (!check_term(self, value))
        return false;
    statement->is_for_each = statement->is_inside || !is_queried || type_is_single(value->type);
    statement->needs_selection =
        statement->is_for_each && !(value->kind == TERM_SEQUENCE && !value->operands);
    const XmlType *wanted = statement->is_inside     ? contents_of(cx, selected)
                            : !is_queried            ? neighbours_of(cx, path)
                            : statement->is_for_each ? selected
                                                     : path->type;
    return (!is_queried || invert_term(self, value, &statement->inverse)) &&
           checked_at(self, value->place, type_require(cx, value->type, wanted, !is_queried));
}

static bool check_in_place(BxChecker *self, Statement *statement, Mode mode) {
    CheckScope outer = self->here;
    const Covered *before = self->covered;
    bool is_queried = mode == MODE_BOTH_WAYS;
    if (mode == MODE_BEFORE_CREATE)
        return check_fail(self, statement->place,
                          "CREATE VALUE must come first: there is no source element to update yet");
    if (!enter_target(self, statement))
        return false;
    const XmlType *selected = self->here.context;
    statement->is_for_each = true;
    if (statement->body &&
        !check_statement(self, statement->body, &(Mode){is_queried ? mode : MODE_ONE_WAY}))
        return false;
    statement->needs_selection = self->covered != before;
    bool done = choose_made(self, statement);
    outer.variables = self->here.variables;
    self->here = outer;
    done = done && (!statement->value || check_value(self, statement, selected, is_queried));
    self->here.context = NULL;
    self->here.context_variable = NULL;
    return done && check_view_conditions(self, statement);
}

static bool check_argument(BxChecker *self, CallArgument *argument, const Variable *parameter) {
    Term *term = argument->term;
    bool done = parameter->side == SIDE_SOURCE
                    ? check_target(self, term) && check_side(self, SIDE_SOURCE, term)
                    : check_term(self, term);
    return done && (parameter->side != SIDE_VIEW || invert_term(self, term, &argument->inverse)) &&
           checked_at(
               self, term->place,
               type_require(self->cx, term->type, parameter->type, parameter->side == SIDE_SOURCE));
}

static bool check_call(BxChecker *self, Statement *statement) {
    Suggestion suggestion = {statement->name};
    const Procedure *procedure = self->program->procedures;
    for (; procedure && !text_equal(procedure->name, statement->name); procedure = procedure->next)
        suggestion_consider(&suggestion, procedure->name);
    if (!(statement->procedure = procedure))
        return check_fail(self, statement->place, "there is no procedure %s%s",
                          quoted(statement->name).string, suggestion_text(&suggestion).string);
    const BxPattern *parameter = procedure->parameters;
    CallArgument *argument = statement->arguments;
    for (; parameter && argument; parameter = parameter->next, argument = argument->next)
        if (!check_argument(self, argument, parameter->variable))
            return false;
    return (!parameter && !argument) ||
           check_fail(self, statement->place, "this call has too %s arguments",
                      argument ? "many" : "few");
}

static bool check_create(BxChecker *self, Statement *statement, Mode *mode) {
    Term *value = statement->value;
    if (*mode != MODE_BEFORE_CREATE)
        return check_fail(self, statement->place,
                          "CREATE VALUE can only stand under UNMATCHV, and once");
    bool done =
        check_term(self, value) &&
        checked_at(self, value->place, type_require(self->cx, value->type, self->created, true));
    self->here.context = self->created;
    self->here.context_side = SIDE_SOURCE;
    *mode = MODE_ONE_WAY;
    return done;
}

static const char *misplacement(const Statement *statement, Mode mode) {
    if (statement->kind == DO_INSERT && mode == MODE_BOTH_WAYS)
        return "INSERT would add its value again at every put, so it can only stand under UNMATCHV "
               "or UNMATCHS";
    if (statement->kind == DO_KEEP &&
        (mode != MODE_BEFORE_KEEP || statement->target.path->kind != TERM_CONTEXT))
        return "KEEP can only stand under UNMATCHS, as KEEP .";
    const Term *path = statement->target.path;
    bool is_deletion = statement->kind == DO_REPLACE && !statement->is_inside &&
                       path->kind == TERM_CONTEXT && statement->value->kind == TERM_SEQUENCE &&
                       !statement->value->operands;
    if (mode == MODE_BEFORE_KEEP && path && statement->kind != DO_KEEP && !is_deletion)
        return "KEEP . must come first: without it the element is deleted, and this update with it";
    bool needs_view = statement->kind == DO_ALIGN || statement->kind == DO_CALL;
    return needs_view && mode != MODE_BOTH_WAYS
               ? "FOR VIEW and procedures cannot stand under UNMATCHV or UNMATCHS"
               : NULL;
}

bool check_statement(BxChecker *self, Statement *statement, Mode *mode) {
    if (misplacement(statement, *mode))
        return check_fail(self, statement->place, "%s", misplacement(statement, *mode));
    if (statement->kind == DO_CREATE)
        return check_create(self, statement, mode);
    if (statement->kind == DO_SEQUENCE) {
        Statement *part = statement->body;
        while (part && check_statement(self, part, mode))
            part = part->next;
        return !part;
    }
    CheckScope outer = self->here;
    bool done = statement->kind == DO_CASE    ? check_case(self, statement, mode)
                : statement->kind == DO_CALL  ? check_call(self, statement)
                : statement->kind == DO_ALIGN ? check_alignment(self, statement)
                                              : check_in_place(self, statement, *mode);
    self->here = outer;
    *mode = statement->kind == DO_KEEP ? MODE_ONE_WAY : *mode;
    return checked_at(self, statement->place, done && !self->cx->error->raised);
}

static bool check_procedure(BxChecker *self) {
    size_t sources = 0;
    for (const BxPattern *each = self->procedure->parameters; each; each = each->next) {
        Variable *variable = each->variable;
        if (!declare_variable(self, variable, variable->side))
            return false;
        if (variable->side != SIDE_SOURCE)
            continue;
        variable->focus_level = self->here.focus_level;
        variable->path = term_new(
            self->cx, (Term){TERM_ARGUMENT, each->place, .index = sources, .type = variable->type});
        if (!sources++)
            self->here.context_variable = variable;
    }
    return check_statement(self, self->procedure->body, &(Mode){MODE_BOTH_WAYS}) &&
           require_covered(self, self->procedure->parameters);
}

bool biflux_check(Context *cx, const Biflux *program) {
    for (Procedure *procedure = program->procedures; procedure; procedure = procedure->next) {
        BxChecker self = {cx, program, procedure, {.focus_level = 1, .view_level = 1}, .levels = 1};
        for (const Procedure *other = program->procedures; other != procedure; other = other->next)
            if (text_equal(other->name, procedure->name))
                return check_fail(&self, procedure->place, "another procedure has this name");
        if (!check_procedure(&self))
            return false;
    }
    return true;
}
