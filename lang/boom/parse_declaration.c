#include "lang/boom/parser.h"

static Binding *define(Boom *self, Text name, Place place, Expr *definition) {
    Binding binding = {.name = name,
                       .place = place,
                       .definition = definition,
                       .sort = self->unknown,
                       .is_general = true};
    Binding *made = definition ? allocate_copy(self->parser.cx, &binding, sizeof binding) : NULL;
    return made && self->host.define(self->host.names.importer, self->host.names.module, made)
               ? made
               : NULL;
}

/* A pattern's names are each matched out of one definition that has no name. */
static bool parse_let(Boom *self) {
    const Token *first = self->parser.token;
    Pattern *pattern = NULL;
    Buffer names = {0};
    Expr *definition = boom_parse_definition(self, &pattern, &names);
    Binding *whole =
        definition
            ? define(self, pattern->binds ? BUFFER_ITEMS(&names, const Token *)[0]->text : TEXT(""),
                     first->place, definition)
            : NULL;
    size_t count = BUFFER_COUNT(&names, const Token *);
    for (size_t i = 0; whole && !pattern->binds && i < count; i++) {
        const Token *name = BUFFER_ITEMS(&names, const Token *)[i];
        const BoomLocal *local = boom_bind_all(self, &names) ? self->locals : NULL;
        for (size_t k = i + 1; local && k < count; k++)
            local = local->outer;
        Expr *body = local ? boom_name_of(self, local->binding, name) : NULL;
        if (!body || !define(self, name->text, name->place,
                             boom_destructure(self, first, boom_name_of(self, whole, first),
                                              pattern, count, body)))
            whole = NULL;
    }
    buffer_free(&names);
    return whole;
}

static bool parse_constructor(Boom *self, Text type_name) {
    Parser *parser = &self->parser;
    const Token *name = parser->token;
    if (!boom_is_name(name) || !is_upper(name->text.data[0]))
        return expected(parser, "a constructor, which starts with a capital");
    parser->token++;
    bool has_field = accept(parser, "of");
    Expr *type = has_field ? boom_parse_type(self) : NULL;
    Expr *field = type ? boom_name_of(self, boom_bind(self, TEXT(""), name->place), name) : NULL;
    if (has_field && !field)
        return false;
    Expr *made = boom_with_data(self, expr_native(parser, form_construct, name, field),
                                &(Data){type_name, name->text}, sizeof(Data));
    return define(
        self, name->text, name->place,
        has_field ? boom_function(self, name, boom_native(self, form_parameter, name, type, made))
                  : made);
}

static bool parse_type(Boom *self) {
    Parser *parser = &self->parser;
    while (text_at(parser->token->text, 0) == '\'' || token_is(parser->token, "(") ||
           token_is(parser->token, ",") || token_is(parser->token, ")"))
        parser->token++;
    if (!boom_is_name(parser->token))
        return expected(parser, "a type's name");
    Text name = parser->token++->text;
    bool fine = expect(parser, "=");
    accept(parser, "|");
    do
        fine = fine && parse_constructor(self, name);
    while (fine && accept(parser, "|"));
    return fine;
}

/* Here `=` ends the expression, so of the looser operators only `;` is taken. */
static Expr *parse_subject(Boom *self) {
    const Token *first = self->parser.token;
    Expr *subject = boom_parse_level(self, LEVEL_UNION);
    while (subject && accept(&self->parser, ";"))
        subject =
            boom_native(self, form_compose, first, subject, boom_parse_level(self, LEVEL_UNION));
    return subject;
}

static bool parse_test(Boom *self) {
    Parser *parser = &self->parser;
    const Token *first = parser->token - 1;
    Test test = {TEST_EQUAL, .subject = parse_subject(self)};
    if (test.subject && accept(parser, ":")) {
        test.kind = TEST_SUCCEEDS;
        test.subject = boom_native(self, form_ascribe, first, boom_parse_type(self), test.subject);
    } else if (test.subject && expect(parser, "=")) {
        test.kind = accept(parser, "error") ? TEST_ERROR
                    : accept(parser, "?")   ? TEST_PRINT
                                            : TEST_EQUAL;
        test.expected = test.kind == TEST_EQUAL ? boom_parse_level(self, LEVEL_COMPOSE) : NULL;
    }
    test.place = place_since(parser, first);
    return !parser->cx->error->raised && self->host.test(self->host.names.importer, &test);
}

static bool parse_open(Boom *self) {
    Parser *parser = &self->parser;
    Module *module = NULL;
    do {
        const Token *name = parser->token;
        if (!boom_is_name(name))
            return expected(parser, "a module's name");
        parser->token++;
        module = check_inner_module(&self->host.names, module, name->text, name->place);
    } while (module && accept(parser, "."));
    return module && module_open(parser->cx, self->host.names.module, module);
}

static bool parse_declarations(Boom *self);

/* The heading of the whole file has no `end`. */
static bool has_end(const Token *token) {
    size_t depth = 1;
    for (; depth && token->kind != TOKEN_END; token++)
        depth += (size_t)(token_is(token, "module") || token_is(token, "begin") ||
                          token_is(token, "grammar")) -
                 token_is(token, "end");
    return !depth;
}

static bool parse_module(Boom *self) {
    Parser *parser = &self->parser;
    const Token *name = parser->token;
    Module *outer = self->host.names.module;
    if (!boom_is_name(name))
        return expected(parser, "a module's name");
    parser->token++;
    if (!expect(parser, "=") || !has_end(parser->token))
        return !parser->cx->error->raised;
    Module *inner = self->host.names.module =
        allocate_copy(parser->cx, &(Module){.outer = outer}, sizeof *inner);
    bool fine = inner && parser_enter(parser) && parse_declarations(self) && expect(parser, "end");
    parser->depth--;
    self->host.names.module = outer;
    return fine && module_nest(parser->cx, outer, name->text, inner);
}

static bool parse_declarations(Boom *self) {
    static const struct {
        const char *word;
        bool (*parse)(Boom *self);
    } kinds[] = {{"let", parse_let},
                 {"type", parse_type},
                 {"test", parse_test},
                 {"open", parse_open},
                 {"module", parse_module}};
    Parser *parser = &self->parser;
    while (parser->token->kind != TOKEN_END && !token_is(parser->token, "end")) {
        size_t kind = 0;
        while (kind < COUNT_OF(kinds) && !accept(parser, kinds[kind].word))
            kind++;
        if (kind == COUNT_OF(kinds) ? !expected(parser, "let, type, module, open or test")
                                    : !kinds[kind].parse(self))
            return false;
    }
    return true;
}

bool boom_load(Context *cx, const Source *source, BoomHost host) {
    Boom self = {{cx, boom_lex(cx, source)}, host, sort_simple(cx, '?')};
    return self.parser.token && self.unknown && parse_declarations(&self) &&
           (self.parser.token->kind == TOKEN_END || expected(&self.parser, "a declaration"));
}
