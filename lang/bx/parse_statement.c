/* The statements of Fig. 1 of the BiFluX paper. */
#include "lang/bx/parser.h"

static Statement *parse_statement(Bx *self);

static Side parse_side(Bx *self) {
    return bx_accept(self, "SOURCE") ? SIDE_SOURCE
           : bx_accept(self, "VIEW") ? SIDE_VIEW
                                     : SIDE_NEITHER;
}

/* Is the next keyword, other than AS, an IN? */
static bool sees_pattern(const Bx *self) {
    for (Bx ahead = *self; bx_rest(&ahead).length && !strchr(";{}\"", bx_rest(&ahead).data[0]);) {
        bool is_variable = bx_sees(&ahead, "$");
        Text name = bx_name_in(text_from(bx_rest(&ahead), is_variable));
        if (!is_variable && bx_is_keyword(name) && !text_is(name, "AS"))
            return text_is(name, "IN");
        bx_skip(&ahead, larger(1, is_variable + name.length));
    }
    return false;
}

static bool parse_range(Bx *self, Range *range) {
    return (!sees_pattern(self) ||
            ((range->pattern = bx_pattern(self)) && bx_expect(self, "IN"))) &&
           (range->path = bx_term(self));
}

static bool sees_statement(const Bx *self) {
    Text name = bx_name_in(bx_rest(self));
    bool is_call = bx_after_name(self) == '(' && !xml_function_named(name) &&
                   !text_is(name, "text") && !text_is(name, "node");
    return is_call || bx_sees(self, "{") || bx_sees(self, "}") ||
           (bx_is_keyword(name) && !bx_sees(self, "SOURCE") && !bx_sees(self, "VIEW"));
}

/* A semicolon stands between conditions, and also between statements. */
static bool parse_conditions(Bx *self, Condition **link) {
    for (;; link = &(*link)->next) {
        Side side = parse_side(self);
        Term *term = bx_term(self);
        Term *defined =
            term && term->kind == TERM_VARIABLE && side != SIDE_SOURCE && bx_accept(self, ":=")
                ? term
                : NULL;
        if (!(*link = BX_NEW(self, Condition, side, defined ? bx_term(self) : term, defined)))
            return false;
        Bx ahead = *self;
        if (!bx_accept(&ahead, ";") || sees_statement(&ahead))
            return true;
        *self = ahead;
    }
}

static bool sees_clause(const Bx *self) {
    Bx ahead = *self;
    while (bx_accept(&ahead, "{"))
        continue;
    return bx_sees(&ahead, "MATCH") || bx_sees(&ahead, "UNMATCHV") || bx_sees(&ahead, "UNMATCHS");
}

static bool parse_clauses(Bx *self, Statement *update) {
    size_t braces = 0;
    while (bx_accept(self, "{"))
        braces++;
    do {
        Statement **clause = bx_sees(self, "MATCH")      ? &update->body
                             : bx_sees(self, "UNMATCHV") ? &update->unmatched_view
                             : bx_sees(self, "UNMATCHS") ? &update->unmatched_source
                                                         : NULL;
        if (!clause || *clause)
            return bx_expected(self, "MATCH, UNMATCHV or UNMATCHS, each at most once");
        if (!bx_name(self) || !bx_expect(self, "->") || !(*clause = bx_statements(self)))
            return false;
    } while (bx_accept(self, "|"));
    while (braces && bx_expect(self, "}"))
        braces--;
    return !braces && (update->body || (update->body = BX_NEW(self, Statement, DO_SEQUENCE,
                                                              bx_since(self, self->at))));
}

static bool parse_matching(Bx *self, Statement *update) {
    if (bx_accept(self, "SOURCE"))
        return bx_expect(self, "BY") && (update->target.key = bx_terms(self)) &&
               bx_expect(self, "VIEW") && bx_expect(self, "BY") &&
               (update->view.key = bx_terms(self));
    Bx again = *self;
    return bx_expect(self, "BY") && (update->target.key = bx_terms(self)) &&
           bx_expect(&again, "BY") && (update->view.key = bx_terms(&again));
}

static bool parse_update(Bx *self, Statement *update) {
    if (!parse_range(self, &update->target) || !bx_expect(self, "BY"))
        return false;
    bool has_clauses = sees_clause(self);
    if (has_clauses ? !parse_clauses(self, update) : !(update->body = parse_statement(self)))
        return false;
    update->kind = has_clauses || bx_sees(self, "FOR") ? DO_ALIGN : DO_UPDATE;
    if (update->kind == DO_UPDATE)
        return true;
    Range *view = &update->view;
    if (!bx_expect(self, "FOR") || !bx_expect(self, "VIEW") || !parse_range(self, view))
        return false;
    if (!view->pattern)
        view->pattern =
            BX_NEW(self, BxPattern, PATTERN_TYPE, view->path->place,
                   .variable = BX_NEW(self, Variable, TEXT("(the element)"), view->path->place));
    return view->pattern && (!bx_accept(self, "MATCHING") || parse_matching(self, update));
}

static bool parse_insert(Bx *self, Statement *insert) {
    insert->kind = DO_INSERT;
    insert->is_inside = bx_accept(self, "AS");
    insert->is_before = bx_accept(self, insert->is_inside ? "FIRST" : "BEFORE");
    return (insert->is_before || bx_accept(self, insert->is_inside ? "LAST" : "AFTER") ||
            bx_expected(self, "BEFORE, AFTER, AS FIRST INTO or AS LAST INTO")) &&
           (!insert->is_inside || bx_expect(self, "INTO")) && parse_range(self, &insert->target) &&
           bx_expect(self, "VALUE") && (insert->value = bx_terms(self));
}

static bool parse_replace(Bx *self, Statement *replace) {
    replace->kind = DO_REPLACE;
    replace->is_inside = bx_accept(self, "IN");
    return parse_range(self, &replace->target) && bx_expect(self, "WITH") &&
           (replace->value = bx_terms(self));
}

static bool parse_delete(Bx *self, Statement *delete) {
    delete->kind = DO_REPLACE;
    delete->is_inside = bx_accept(self, "FROM");
    return parse_range(self, &delete->target) &&
           (delete->value = BX_NEW(self, Term, TERM_SEQUENCE, delete->target.path->place));
}

static bool parse_keep(Bx *self, Statement *keep) {
    keep->kind = DO_KEEP;
    return parse_range(self, &keep->target);
}

static bool parse_create(Bx *self, Statement *create) {
    create->kind = DO_CREATE;
    return bx_expect(self, "VALUE") && (create->value = bx_terms(self));
}

static bool parse_if(Bx *self, Statement *choice) {
    *choice = (Statement){DO_CASE, .side = parse_side(self), .is_if = true};
    Statement *yes =
        (choice->value = bx_term(self)) && bx_expect(self, "THEN") ? bx_statements(self) : NULL;
    Branch *no =
        yes && bx_expect(self, "ELSE") ? BX_NEW(self, Branch, NULL, parse_statement(self)) : NULL;
    return (choice->arms = BX_NEW(self, Branch, NULL, yes, .next = no));
}

static bool parse_let(Bx *self, Statement *let) {
    *let = (Statement){DO_CASE, .side = parse_side(self)};
    BxPattern *pattern = bx_pattern(self);
    return pattern && (bx_accept(self, ":=") || bx_expect(self, "=")) &&
           (let->value = bx_terms(self)) && bx_expect(self, "IN") &&
           (let->arms = BX_NEW(self, Branch, pattern, bx_statements(self)));
}

static bool parse_case(Bx *self, Statement *choice) {
    *choice = (Statement){DO_CASE, .side = parse_side(self)};
    if (!(choice->value = bx_terms(self)) || !bx_expect(self, "OF") || !bx_expect(self, "{"))
        return false;
    for (Branch **link = &choice->arms; link == &choice->arms || bx_accept(self, "|");
         link = &(*link)->next) {
        BxPattern *pattern = bx_pattern(self);
        if (!pattern || !bx_expect(self, "->") ||
            !(*link = BX_NEW(self, Branch, pattern, bx_statements(self))))
            return false;
    }
    return bx_expect(self, "}");
}

static bool parse_call(Bx *self, Statement *call) {
    *call = (Statement){DO_CALL, .name = bx_name_in(bx_rest(self))};
    if (bx_after_name(self) != '(' || !bx_name(self) || !bx_expect(self, "("))
        return bx_expected(self, "a statement");
    for (CallArgument **link = &call->arguments; !bx_accept(self, ")"); link = &(*link)->next)
        if ((call->arguments && !bx_expect(self, ",")) ||
            !(*link = BX_NEW(self, CallArgument, bx_term(self))))
            return false;
    return true;
}

static bool parse_block(Bx *self, Statement *block) {
    return (bx_sees(self, "}") || (block->body = bx_statements(self))) && bx_expect(self, "}");
}

static Statement *parse_statement(Bx *self) {
    static const struct {
        const char *word;
        bool (*parse)(Bx *self, Statement *statement);
    } kinds[] = {{"{", parse_block},       {"IF", parse_if},         {"LET", parse_let},
                 {"CASE", parse_case},     {"UPDATE", parse_update}, {"REPLACE", parse_replace},
                 {"DELETE", parse_delete}, {"INSERT", parse_insert}, {"KEEP", parse_keep},
                 {"CREATE", parse_create}};
    size_t start = self->at;
    size_t kind = 0;
    while (kind < COUNT_OF(kinds) && !bx_accept(self, kinds[kind].word))
        kind++;
    Statement *statement = NEW(self->cx, Statement);
    bool done = bx_enter(self) && statement &&
                (kind < COUNT_OF(kinds) ? kinds[kind].parse : parse_call)(self, statement) &&
                (!statement->target.path || !bx_accept(self, "WHERE") ||
                 parse_conditions(self, &statement->conditions));
    self->depth--;
    if (done)
        statement->place = bx_since(self, start);
    return done ? statement : NULL;
}

Statement *bx_statements(Bx *self) {
    size_t start = self->at;
    Statement *first = parse_statement(self);
    for (Statement *last = first; last && bx_accept(self, ";") && !bx_sees(self, "}");)
        last = last->next = parse_statement(self);
    return first && !first->next && !self->cx->error->raised
               ? first
               : BX_NEW(self, Statement, DO_SEQUENCE, bx_since(self, start), .body = first);
}
