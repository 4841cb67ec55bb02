#include "lang/fcl/parser.h"

static Sort *parse_sort(Parser *parser) {
    if (!parser_enter(parser))
        return NULL;
    Sort *sort = NULL;
    if (accept(parser, "(")) {
        sort = parse_sort(parser);
        sort = sort && expect(parser, ")") ? sort : NULL;
    } else if (parser->token->kind == TOKEN_WORD && sort_letter(parser->token->text)) {
        sort = sort_simple(parser->cx, sort_letter(parser->token++->text));
    } else {
        expected(parser, "a sort: lens, name, view, schema, fmap or matcher");
    }
    if (sort && accept(parser, "->"))
        sort = sort_function(parser->cx, sort, parse_sort(parser));
    return parser_leave(parser, sort);
}

static bool is_identifier(const Token *token) {
    return token->kind == TOKEN_WORD && !is_reserved(token);
}

static Binding *parse_new_name(Parser *parser) {
    const Token *token = parser->token;
    if (!is_identifier(token))
        return expected(parser, "a name");
    parser->token++;
    return allocate_copy(parser->cx, &(Binding){.name = token->text, .place = token->place},
                         sizeof(Binding));
}

bool parse_parameters(Parser *parser, Binding **parameters) {
    unsigned depth = parser->depth;
    for (; is_identifier(parser->token) || token_is(parser->token, "(");
         parameters = &(*parameters)->next) {
        bool has_sort = accept(parser, "(");
        /* Each one nests the function's sort a level deeper. */
        if (!parser_enter(parser) || !(*parameters = parse_new_name(parser)))
            return false;
        if (has_sort && !(expect(parser, ":") && ((*parameters)->sort = parse_sort(parser)) &&
                          expect(parser, ")")))
            return false;
    }
    parser->depth = depth;
    return true;
}

/* After a colon: tells `C <<-> A` from a sort, which is all words, arrows and parentheses. */
static bool at_schemas(const Token *token) {
    while (token_is(token, "(") || token_is(token, ")") || token_is(token, "->") ||
           (token->kind == TOKEN_WORD && sort_letter(token->text) && !starts_definition(token)))
        token++;
    return !token_is(token, "=") && !(token->kind == TOKEN_WORD && token_is(token + 1, "="));
}

static Expr *parse_typed_lens(Parser *parser) {
    const Token *first = parser->token;
    Expr *source = parse_atom(parser);
    if (!source ||
        !(accept(parser, "<<->") ||
          expected(parser, "\"<<->\", or brackets around the schema before it")) ||
        !(source->next = parse_atom(parser)))
        return NULL;
    Expr *typed = expr_new(parser, EXPR_TYPED, first, source);
    return expect(parser, "=") && (source->next->next = parse_expression(parser)) ? typed : NULL;
}

static bool parse_let_body(Parser *parser, Binding *binding) {
    const Token *first = parser->token - 1;
    Binding *parameters = NULL;
    Sort *declared = NULL;
    if (!parse_parameters(parser, &parameters))
        return false;
    bool annotated = accept(parser, ":");
    Expr *body = NULL;
    if (annotated && at_schemas(parser->token))
        body = parse_typed_lens(parser);
    else if ((!annotated || (declared = parse_sort(parser))) && expect(parser, "="))
        body = parse_expression(parser);
    if (body && body->kind == EXPR_TYPED)
        body->name = binding->name;
    if (!body || !parameters) {
        binding->sort = declared;
        return (binding->definition = body);
    }
    if (!(binding->definition = expr_new(parser, EXPR_FUNCTION, first, body)))
        return false;
    binding->definition->bindings = parameters;
    binding->definition->result = declared;
    return true;
}

static bool parse_schema_body(Parser *parser, Binding *binding) {
    return (binding->sort = sort_simple(parser->cx, 's')) && expect(parser, "=") &&
           (binding->definition = parse_expression(parser));
}

Binding *parse_definitions(Parser *parser) {
    bool is_schema = token_is(parser->token++, "schema");
    Binding *bindings = NULL;
    Binding **link = &bindings;
    do {
        if (!(*link = parse_new_name(parser)) ||
            !(is_schema ? parse_schema_body : parse_let_body)(parser, *link))
            return NULL;
        link = &(*link)->next;
    } while (accept(parser, "and"));
    return bindings;
}

static bool parse_test(Parser *parser, Test *test) {
    const Token *first = parser->token++;
    if (!(test->subject = parse_expression(parser)))
        return false;
    if (accept(parser, "/")) {
        test->kind = TEST_BOTH_WAYS;
        if (!expect(parser, "\\") || !(test->source = parse_expression(parser)))
            return false;
    }
    if (!expect(parser, "="))
        return false;
    if (!test->source && accept(parser, "?"))
        test->kind = TEST_PRINT;
    else if (!test->source && accept(parser, "error"))
        test->kind = TEST_ERROR;
    else if (!(test->expected = parse_expression(parser)))
        return false;
    test->place = place_since(parser, first);
    return true;
}

static bool parse_declarations(Parser *parser, Decl **link);

/* Up to the module's `end`, which the one that is the whole file does not have. */
static bool parse_module(Parser *parser, Decl *decl) {
    decl->kind = DECL_MODULE;
    if (is_identifier(parser->token) && token_is(parser->token + 1, ".")) {
        parser->token++;
        return expect(parser, "=");
    }
    if (!parser_enter(parser) || !(decl->name = parse_name(parser)) || !expect(parser, "="))
        return false;
    return parser_leave(parser, parse_declarations(parser, &decl->body) ? decl : NULL);
}

static bool parse_declaration(Parser *parser, Decl *decl) {
    if (accept(parser, "module"))
        return parse_module(parser, decl) && expect(parser, "end");
    if (accept(parser, "open")) {
        decl->kind = DECL_OPEN;
        return (decl->name = parse_name(parser));
    }
    if (token_is(parser->token, "test")) {
        decl->kind = DECL_TEST;
        return parse_test(parser, &decl->test);
    }
    if (!token_is(parser->token, "let") && !token_is(parser->token, "schema"))
        return expected(parser, "let, schema, module, open or test");
    decl->kind = DECL_LET;
    return (decl->bindings = parse_definitions(parser));
}

static bool parse_declarations(Parser *parser, Decl **link) {
    for (; parser->token->kind != TOKEN_END && !token_is(parser->token, "end");
         link = &(*link)->next)
        if (!(*link = NEW(parser->cx, Decl)) || !parse_declaration(parser, *link))
            return false;
    return true;
}

Decl *parse_program(Context *cx, const Source *source) {
    Parser parser = {.cx = cx, .token = lex(cx, source)};
    Decl *file = NEW(cx, Decl);
    if (!parser.token || !file)
        return NULL;
    Decl **rest = &file->body;
    if (accept(&parser, "module")) {
        Decl *first = NEW(cx, Decl);
        if (!first || !parse_module(&parser, first))
            return NULL;
        if (!accept(&parser, "end"))
            return first;
        file->body = first;
        rest = &first->next;
    }
    if (!parse_declarations(&parser, rest))
        return NULL;
    return parser.token->kind == TOKEN_END ? file : expected(&parser, "a declaration");
}

Decl *parse_lens_expression(Context *cx, const Source *source) {
    Parser parser = {.cx = cx, .token = lex(cx, source)};
    Expr *expr = parser.token ? parse_expression(&parser) : NULL;
    if (!expr || (parser.token->kind != TOKEN_END && !expected(&parser, "the expression's end")))
        return NULL;
    /* No program can spell this name, so the expression cannot refer to itself by accident. */
    Binding binding = {
        .name = TEXT("-e"), .place = expr->place, .definition = expr, .sort = sort_simple(cx, 'l')};
    Decl let = {.kind = DECL_LET, .bindings = allocate_copy(cx, &binding, sizeof binding)};
    Decl file = {.kind = DECL_MODULE, .body = allocate_copy(cx, &let, sizeof let)};
    return binding.sort && let.bindings && file.body ? allocate_copy(cx, &file, sizeof file) : NULL;
}
