/* Paths and expressions. A chain of steps or operators nests as brackets do, and counts as such. */
#include "lang/bx/parser.h"

static const NodeTest ANY_NODE = {NULL, true, true};

static Term *followed(Term *first, Term *second) {
    if (first)
        first->next = second;
    return first;
}

/* A doubled quote stands for one. */
static Term *parse_string(Bx *self) {
    size_t start = self->at;
    Text rest = bx_rest(self);
    Buffer text = {0};
    size_t at = 1;
    for (; at < rest.length &&
           (rest.data[at] != rest.data[0] || text_at(rest, at + 1) == rest.data[0]);
         at++)
        buffer_add_char(&text, rest.data[at += rest.data[at] == rest.data[0]]);
    const Tree *value = tree_value_from_buffer(self->cx, &text);
    if (at == rest.length)
        return bx_expected(self, "a string that ends");
    bx_skip(self, at + 1);
    return BX_NEW(self, Term, TERM_TEXT, bx_since(self, start), .name = value);
}

static Term *parse_number(Bx *self) {
    size_t start = self->at;
    Text rest = bx_rest(self);
    size_t length = rest.data[0] == '-';
    while (is_digit(text_at(rest, length)) ||
           (text_at(rest, length) == '.' && is_digit(text_at(rest, length + 1))))
        length++;
    bx_skip(self, length);
    return BX_NEW(self, Term, TERM_NUMBER, bx_since(self, start),
                  .name = tree_value(self->cx, text_slice(rest, 0, length)));
}

/* Up to the closing bracket. */
static Term *parse_list(Bx *self) {
    Term *first = NULL;
    for (Term **link = &first; !bx_accept(self, ")"); link = &(*link)->next)
        if ((first && !bx_expect(self, ",")) || !bx_enter(self) || !(*link = bx_term(self)))
            return NULL;
    return first;
}

static Term *parse_call(Bx *self) {
    size_t start = self->at;
    const struct XmlFunction *function = xml_function_named(bx_name_in(bx_rest(self)));
    Term *arguments = function ? bx_name(self) && bx_expect(self, "(") ? parse_list(self) : NULL
                               : bx_expected(self, "a function of XPath");
    return BX_NEW(self, Term, TERM_CALL, bx_since(self, start), arguments, .function = function);
}

static bool sees_node_test(const Bx *self) {
    return (bx_sees(self, "text") || bx_sees(self, "node")) && bx_after_name(self) == '(';
}

static Term *with_predicates(Bx *self, size_t start, Term step) {
    for (Term *last = step.operands; last && bx_accept(self, "["); last = last->next)
        if (!(last->next = bx_term(self)) || !bx_expect(self, "]"))
            return NULL;
    step.place = bx_since(self, start);
    return bx_made(self, &step, sizeof step);
}

static bool accept_axis(Bx *self, const char *axis) {
    return bx_sees(self, axis) && bx_after_name(self) == ':' && bx_accept(self, axis) &&
           bx_expect(self, "::");
}

static Term *parse_step(Bx *self, size_t start, Term *from) {
    Term step = {TERM_CHILD, .operands = from, .test = ANY_NODE};
    bool is_spelled_out = accept_axis(self, "child");
    if (bx_accept(self, "@"))
        step.kind = TERM_ATTRIBUTE;
    else if (!is_spelled_out && accept_axis(self, "self"))
        step.kind = TERM_FILTER;
    if (step.kind == TERM_ATTRIBUTE) {
        step.name = bx_name(self);
    } else if (bx_accept(self, ".")) {
        step.kind = TERM_FILTER;
    } else if (sees_node_test(self)) {
        step.test.takes_elements = bx_sees(self, "node");
        if (!bx_name(self) || !bx_expect(self, "(") || !bx_expect(self, ")"))
            return NULL;
    } else if (bx_accept(self, "*")) {
        step.test.takes_text = false;
    } else {
        Text name = bx_name_in(bx_rest(self));
        step.test.tag = step.name = name.length && (is_spelled_out || !bx_is_keyword(name))
                                        ? bx_name(self)
                                        : bx_expected(self, "an expression");
    }
    return with_predicates(self, start, step);
}

static Term *parse_primary(Bx *self) {
    size_t start = self->at;
    char first = text_at(bx_rest(self), 0);
    bool is_number = is_digit(text_at(bx_rest(self), first == '-'));
    if (first == '"' || first == '\'' || is_number)
        return (is_number ? parse_number : parse_string)(self);
    if (first == '<')
        return bx_constructor(self);
    if (first == '$') {
        const Tree *name = bx_variable(self);
        return BX_NEW(self, Term, TERM_VARIABLE, bx_since(self, start), .name = name);
    }
    if (bx_accept(self, "(")) {
        Term *parts = parse_list(self);
        return parts && !parts->next
                   ? parts
                   : BX_NEW(self, Term, TERM_SEQUENCE, bx_since(self, start), parts);
    }
    if (bx_after_name(self) == '(' && !sees_node_test(self))
        return parse_call(self);
    bool is_alone = bx_accept(self, ".");
    Term *context = BX_NEW(self, Term, TERM_CONTEXT, {self->source, (uint32_t)start, 1});
    return is_alone || !context ? context : parse_step(self, start, context);
}

static Term *parse_path(Bx *self) {
    size_t start = self->at;
    Term *path = parse_primary(self);
    if (path && bx_sees(self, "["))
        path =
            with_predicates(self, start, (Term){TERM_FILTER, .operands = path, .test = ANY_NODE});
    while (path && bx_sees(self, "/") && !bx_sees(self, "/>") && bx_enter(self)) {
        if (bx_accept(self, "//"))
            path = BX_NEW(self, Term, TERM_DESCENDANTS, bx_since(self, start), path);
        else
            bx_skip(self, 1);
        if (path && path->kind == TERM_DESCENDANTS && (bx_sees(self, ".") || bx_sees(self, "self")))
            return bx_expected(self, "a child or an attribute");
        path = path ? parse_step(self, start, path) : NULL;
    }
    return path;
}

static Term *parse_level(Bx *self, size_t level) {
    enum { LEVELS = 4, MOST_SIGNS = 6 };
    static const char *const signs[LEVELS][MOST_SIGNS] = {
        {"or"}, {"and"}, {"=", "!=", "<=", ">=", "<", ">"}, {"+", "-"}};
    if (level == LEVELS)
        return parse_path(self);
    size_t start = self->at;
    Term *term = parse_level(self, level + 1);
    for (size_t i = 0; term && i < MOST_SIGNS && signs[level][i] && !bx_sees(self, "->"); i++) {
        if (!bx_accept(self, signs[level][i]))
            continue;
        Term *operands = followed(term, bx_enter(self) ? parse_level(self, level + 1) : NULL);
        term = BX_NEW(self, Term, TERM_CALL, bx_since(self, start), operands,
                      .function = xml_function_named(text_of(signs[level][i])));
        i = SIZE_MAX;
    }
    return term;
}

static Term *parse_keyworded(Bx *self, TermKind kind) {
    size_t start = self->at;
    BxPattern *pattern = bx_name(self) && kind != TERM_IF ? bx_pattern(self) : NULL;
    if (kind != TERM_IF &&
        !(pattern && (kind == TERM_FOR ? bx_expect(self, "in")
                                       : bx_accept(self, ":=") || bx_expect(self, "="))))
        return NULL;
    Term *first = bx_term(self);
    Term *second = first && (kind == TERM_IF ? bx_expect(self, "then")
                                             : bx_accept(self, "in") || bx_expect(self, "return"))
                       ? bx_term(self)
                       : NULL;
    followed(first,
             followed(second,
                      second && kind == TERM_IF && bx_expect(self, "else") ? bx_term(self) : NULL));
    return BX_NEW(self, Term, kind, bx_since(self, start), first, .pattern = pattern);
}

Term *bx_term(Bx *self) {
    unsigned depth = self->depth;
    char after = bx_after_name(self);
    Term *term = NULL;
    if (bx_enter(self))
        term = bx_sees(self, "if") && after == '('    ? parse_keyworded(self, TERM_IF)
               : bx_sees(self, "for") && after == '$' ? parse_keyworded(self, TERM_FOR)
               : bx_sees(self, "let") && after == '$' ? parse_keyworded(self, TERM_LET)
                                                      : parse_level(self, 0);
    self->depth = depth;
    return self->cx->error->raised ? NULL : term;
}

Term *bx_terms(Bx *self) {
    size_t start = self->at;
    unsigned depth = self->depth;
    Term *first = bx_term(self);
    for (Term *last = first; last && bx_accept(self, ",") && bx_enter(self);)
        last = last->next = bx_term(self);
    self->depth = depth;
    return first && !first->next && !self->cx->error->raised
               ? first
               : BX_NEW(self, Term, TERM_SEQUENCE, bx_since(self, start), first);
}
