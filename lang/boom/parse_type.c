#include "lang/boom/parser.h"

static Expr *type_of(Boom *self, TypeKind kind, const Token *first, Expr *a, Expr *b) {
    Expr *type = a ? boom_native(self, form_type, first, a, b)
                 : self->parser.cx->error->raised
                     ? NULL
                     : expr_native(&self->parser, form_type, first, NULL);
    return boom_with_data(self, type, &kind, sizeof kind);
}

static Expr *parse_language(Boom *self) {
    bool stopped = self->stops_at_arrow;
    self->stops_at_arrow = true;
    Expr *language = boom_parse_level(self, LEVEL_UNION);
    self->stops_at_arrow = stopped;
    return language;
}

static Expr *parse_lens_type(Boom *self, const Token *first) {
    Expr *source = parse_language(self);
    return source && expect(&self->parser, "<->")
               ? type_of(self, TYPE_LENS_IN, first, source, parse_language(self))
               : NULL;
}

/* As in (C <-> A), the older way to write `lens in C <-> A`. */
static bool holds_bare_arrow(const Token *token) {
    for (long depth = 0; (++token)->kind != TOKEN_END && depth >= 0 && !token_is(token, "in");) {
        depth += token_is(token, "(") - token_is(token, ")");
        if (!depth && token_is(token, "<->"))
            return true;
    }
    return false;
}

/* A data type is known by the last part of its name. */
static Expr *parse_named(Boom *self, const Token *first, Expr *arguments) {
    Parser *parser = &self->parser;
    while (token_is(parser->token + 1, ".") && boom_is_name(parser->token + 2))
        parser->token += 2;
    Text name = parser->token++->text;
    Expr *type = type_of(self, TYPE_NAMED, first, arguments, arguments ? arguments->next : NULL);
    if (type)
        type->name = name;
    return type;
}

static bool is_type_variable(const Token *token) {
    return token->kind == TOKEN_WORD && token->text.data[0] == '\'';
}

static bool names_parameter(const Token *token) {
    return boom_is_name(token) && token_is(token + 1, ":");
}

static Expr *parse_simple_type(Boom *self) {
    Parser *parser = &self->parser;
    const Token *first = parser->token;
    if (is_type_variable(first)) {
        parser->token++;
        return type_of(self, TYPE_ANY, first, NULL, NULL);
    }
    if ((token_is(first, "string") || token_is(first, "lens")) && token_is(first + 1, "in")) {
        parser->token += 2;
        return token_is(first, "lens")
                   ? parse_lens_type(self, first)
                   : type_of(self, TYPE_STRING_IN, first, parse_language(self), NULL);
    }
    if (boom_is_name(first))
        return parse_named(self, first, NULL);
    if (!accept(parser, "("))
        return expected(parser, "a type");
    Expr *type = holds_bare_arrow(first) ? parse_lens_type(self, first) : boom_parse_type(self);
    for (Expr *last = type; last && accept(parser, ",");)
        last = last->next = boom_parse_type(self);
    return !parser->cx->error->raised && expect(parser, ")") ? type : NULL;
}

static Expr *parse_applied_type(Boom *self) {
    const Token *first = self->parser.token;
    Expr *type =
        parser_enter(&self->parser) ? parser_leave(&self->parser, parse_simple_type(self)) : NULL;
    while (type && boom_is_name(self->parser.token))
        type = parse_named(self, first, type);
    return type;
}

Expr *boom_parse_product_type(Boom *self) {
    const Token *first = self->parser.token;
    Expr *type = parse_applied_type(self);
    while (type && accept(&self->parser, "*"))
        type = type_of(self, TYPE_PRODUCT, first, type, parse_applied_type(self));
    return type;
}

static Expr *refined(Boom *self, const Token *name, Expr *type) {
    if (!type || !accept(&self->parser, "where"))
        return type;
    const Token *first = self->parser.token;
    Expr *predicate = boom_bind(self, name->text, name->place)
                          ? boom_function(self, first, boom_parse_inner(self, LEVEL_OR))
                          : NULL;
    return type_of(self, TYPE_REFINED, first, type, predicate);
}

Expr *boom_parse_refined(Boom *self, const Token *name) {
    return refined(self, name, boom_parse_type(self));
}

Expr *boom_parse_type(Boom *self) {
    Parser *parser = &self->parser;
    const Token *first = parser->token;
    while (token_is(parser->token, "forall") && is_type_variable(parser->token + 1) &&
           token_is(parser->token + 2, "=>"))
        parser->token += 3;
    const Token *name = parser->token + token_is(parser->token, "(");
    bool is_named = names_parameter(name);
    parser->token += names_parameter(parser->token) ? 2 : 0;
    Expr *type = boom_parse_product_type(self);
    type = is_named ? refined(self, name, type) : type;
    if (!type || !accept(parser, "->"))
        return type;
    if (!boom_bind(self, is_named ? name->text : TEXT(""), name->place) || !parser_enter(parser))
        return NULL;
    return type_of(self, TYPE_FUNCTION, first, type,
                   boom_function(self, first, parser_leave(parser, boom_parse_type(self))));
}
