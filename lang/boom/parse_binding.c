/* What brings names into scope: let, fun and match. */
#include "lang/boom/parser.h"

Binding *boom_bind(Boom *self, Text name, Place place) {
    Context *cx = self->parser.cx;
    Binding *binding = allocate_copy(
        cx, &(Binding){.name = name, .place = place, .sort = self->unknown, .is_used = true},
        sizeof *binding);
    const BoomLocal *local =
        binding ? allocate_copy(cx, &(BoomLocal){binding, self->locals}, sizeof *local) : NULL;
    self->locals = local ? local : self->locals;
    return local ? binding : NULL;
}

bool boom_bind_all(Boom *self, const Buffer *names) {
    for (size_t i = 0; i < BUFFER_COUNT(names, const Token *); i++)
        if (!boom_bind(self, BUFFER_ITEMS(names, const Token *)[i]->text,
                       BUFFER_ITEMS(names, const Token *)[i]->place))
            return false;
    return true;
}

Expr *boom_name_of(Boom *self, Binding *binding, const Token *first) {
    Expr *expr = binding ? expr_new(&self->parser, EXPR_NAME, first, NULL) : NULL;
    if (expr)
        expr->bindings = binding;
    return expr;
}

Expr *boom_function(Boom *self, const Token *first, Expr *body) {
    Expr *function = body ? expr_new(&self->parser, EXPR_FUNCTION, first, body) : NULL;
    if (!function)
        return NULL;
    function->bindings = self->locals->binding;
    function->result = self->unknown;
    self->locals = self->locals->outer;
    return function;
}

static Expr *function_of_all(Boom *self, const Token *first, size_t name_count, Expr *body) {
    while (body && name_count--)
        body = boom_function(self, first, body);
    return body;
}

Expr *boom_destructure(Boom *self, const Token *first, Expr *subject, const Pattern *pattern,
                       size_t name_count, Expr *body) {
    Expr *match = boom_native(self, form_match, first, subject,
                              function_of_all(self, first, name_count, body));
    if (match)
        match->data = pattern;
    return match;
}

static Pattern *parse_pattern(Boom *self, bool has_constructors, Buffer *names);

static Pattern *parse_simple_pattern(Boom *self, bool has_constructors, Buffer *names) {
    Parser *parser = &self->parser;
    Pattern *pattern = NEW(parser->cx, Pattern);
    if (!pattern || accept(parser, "_"))
        return pattern;
    if (boom_starts_literal(parser->token))
        return (pattern->constant = boom_parse_literal(self)) ? pattern : NULL;
    if (accept(parser, "("))
        return (pattern = parse_pattern(self, has_constructors, names)) && expect(parser, ")")
                   ? pattern
                   : NULL;
    if (!boom_is_name(parser->token))
        return expected(parser, "a pattern");
    if (!has_constructors || !is_upper(parser->token->text.data[0])) {
        pattern->binds = true;
        return BUFFER_PUSH(parser->cx, names, const Token *, parser->token++) ? pattern : NULL;
    }
    while (token_is(parser->token + 1, ".") && boom_is_name(parser->token + 2))
        parser->token += 2;
    pattern->tag = parser->token++->text;
    if (!boom_starts_atom(parser->token))
        return pattern;
    return parser_enter(parser) && (pattern->parts[0] = parser_leave(
                                        parser, parse_simple_pattern(self, true, names)))
               ? pattern
               : NULL;
}

static Pattern *parse_pattern(Boom *self, bool has_constructors, Buffer *names) {
    Parser *parser = &self->parser;
    unsigned depth = parser->depth;
    Pattern *pattern =
        parser_enter(parser) ? parse_simple_pattern(self, has_constructors, names) : NULL;
    while (pattern && accept(parser, ",")) {
        Pattern pair = {.tag = TEXT(","),
                        .parts = {pattern, parser_enter(parser)
                                               ? parse_simple_pattern(self, has_constructors, names)
                                               : NULL}};
        pattern = pair.parts[1] ? allocate_copy(parser->cx, &pair, sizeof pair) : NULL;
    }
    parser->depth = depth;
    return pattern;
}

/* Any parameters, then perhaps the result's type, then `sign` and the body. */
static Expr *parse_function_rest(Boom *self, const char *sign) {
    Parser *parser = &self->parser;
    while (parser->token->kind == TOKEN_WORD && parser->token->text.data[0] == '\'')
        parser->token++;
    const Token *first = parser->token;
    bool is_typed = accept(parser, "(");
    const Token *name = parser->token;
    if (!is_typed && !boom_is_name(name)) {
        Expr *type = accept(parser, ":") ? (strcmp(sign, "=") == 0 ? boom_parse_type
                                                                   : boom_parse_product_type)(self)
                                         : NULL;
        Expr *body = !parser->cx->error->raised && expect(parser, sign)
                         ? boom_parse_level(self, LEVEL_COMPOSE)
                         : NULL;
        return type && body ? boom_native(self, form_ascribe, first, type, body) : body;
    }
    if (!boom_is_name(name))
        return expected(parser, "a parameter's name");
    parser->token++;
    Expr *type = is_typed && expect(parser, ":") ? boom_parse_refined(self, name) : NULL;
    if ((is_typed && (!type || !expect(parser, ")"))) ||
        !boom_bind(self, name->text, name->place) || !parser_enter(parser))
        return NULL;
    Expr *body = parser_leave(parser, parse_function_rest(self, sign));
    return boom_function(
        self, first, type && body ? boom_native(self, form_parameter, first, type, body) : body);
}

Expr *boom_parse_definition(Boom *self, Pattern **pattern, Buffer *names) {
    return (*pattern = parse_pattern(self, false, names)) ? parse_function_rest(self, "=") : NULL;
}

Expr *boom_parse_let(Boom *self) {
    const Token *first = self->parser.token++;
    Pattern *pattern = NULL;
    Buffer names = {0};
    Expr *subject = boom_parse_definition(self, &pattern, &names);
    Expr *body = subject && expect(&self->parser, "in") && boom_bind_all(self, &names)
                     ? boom_parse_level(self, LEVEL_COMPOSE)
                     : NULL;
    size_t count = BUFFER_COUNT(&names, const Token *);
    buffer_free(&names);
    return body ? boom_destructure(self, first, subject, pattern, count, body) : NULL;
}

Expr *boom_parse_fun(Boom *self) {
    self->parser.token++;
    return parse_function_rest(self, "->");
}

bool boom_starts_arm(const Token *token) {
    if (!token_is(token++, "|"))
        return false;
    while (boom_is_name(token) || boom_starts_literal(token) || token_is(token, "(") ||
           token_is(token, ")") || token_is(token, ",") || token_is(token, "."))
        token++;
    return token_is(token, "->");
}

Expr *boom_parse_match(Boom *self) {
    Parser *parser = &self->parser;
    const Token *first = parser->token++;
    Expr *subject = boom_parse_inner(self, LEVEL_COMPOSE);
    Pattern *patterns = NULL;
    Pattern **link = &patterns;
    if (!subject || !expect(parser, "with"))
        return NULL;
    accept(parser, "|");
    for (Expr *last = subject; last == subject || accept(parser, "|"); link = &(*link)->next_arm) {
        Buffer names = {0};
        bool fine = (*link = parse_pattern(self, true, &names)) && expect(parser, "->") &&
                    boom_bind_all(self, &names);
        last = last->next = function_of_all(self, first, BUFFER_COUNT(&names, const Token *),
                                            fine ? boom_parse_level(self, LEVEL_COMPOSE) : NULL);
        buffer_free(&names);
        if (!fine || !last)
            return NULL;
    }
    Expr *match = expr_native(parser, form_match, first, subject);
    if (match)
        match->data = patterns;
    return match && accept(parser, ":")
               ? boom_native(self, form_ascribe, first, boom_parse_product_type(self), match)
               : match;
}
