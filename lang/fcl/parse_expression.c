#include "lang/fcl/parser.h"

#include "core/limits.h"
#include "schemas/schema.h"

void *expected(Parser *parser, const char *what) {
    const Token *token = parser->token;
    context_fail(parser->cx, "expected %s, found %s%s", what,
                 token->kind == TOKEN_STRING ? "the string " : "",
                 token->kind == TOKEN_END ? "the end of the program" : quoted(token->text).string);
    error_in_program(parser->cx->error, token->place);
    return NULL;
}

bool expect(Parser *parser, const char *spelling) {
    return accept(parser, spelling) || expected(parser, quoted(text_of(spelling)).string);
}

bool parser_enter(Parser *parser) {
    if (++parser->depth <= LIMIT_PROGRAM_NESTING)
        return true;
    context_past_limit(parser->cx, "the program is nested too deeply", LIMIT_PROGRAM_NESTING);
    error_in_program(parser->cx->error, parser->token->place);
    return false;
}

void *parser_leave(Parser *parser, void *result) {
    parser->depth--;
    return result;
}

bool is_reserved(const Token *token) {
    static const char *const words[] = {"and", "begin",   "end",    "fun",  "in",
                                        "let", "missing", "module", "open", "test"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (token_is(token, words[i]))
            return true;
    return false;
}

/* `schema` is also a sort word, and so an ordinary name anywhere else. */
bool starts_definition(const Token *token) {
    return token_is(token, "let") ||
           (token_is(token, "schema") && token[1].kind == TOKEN_WORD && token_is(token + 2, "="));
}

bool starts_atom(const Token *token) {
    if (token->kind == TOKEN_WORD)
        return (!is_reserved(token) && !starts_definition(token)) || token_is(token, "missing") ||
               token_is(token, "begin");
    return token->kind == TOKEN_STRING || token_is(token, "(") || token_is(token, "[") ||
           token_is(token, "{") || token_is(token, "~");
}

Place place_since(const Parser *parser, const Token *first) {
    Place last = parser->token[-1].place;
    return (Place){last.source, first->place.offset,
                   last.offset + last.length - first->place.offset};
}

Expr *expr_new(Parser *parser, ExprKind kind, const Token *first, Expr *operands) {
    Expr expr = {.kind = kind, .place = place_since(parser, first), .operands = operands};
    return allocate_copy(parser->cx, &expr, sizeof expr);
}

Expr *expr_native(Parser *parser, Native *native, const Token *first, Expr *operands) {
    Expr *expr = expr_new(parser, EXPR_NATIVE, first, operands);
    if (expr)
        expr->native = native;
    return expr;
}

/* The next token as a tree: its text, or missing. */
static Expr *parse_literal(Parser *parser, bool is_missing) {
    const Token *token = parser->token++;
    Expr *expr = expr_new(parser, EXPR_TREE, token, NULL);
    if (expr)
        expr->tree = is_missing ? MISSING : tree_value(parser->cx, token->text);
    return expr && expr->tree ? expr : NULL;
}

Expr *parse_name(Parser *parser) {
    const Token *first = parser->token;
    Expr *qualifiers = NULL;
    for (Expr **link = &qualifiers;; link = &(*link)->next) {
        const Token *word = parser->token;
        if (word->kind != TOKEN_WORD || is_reserved(word))
            return expected(parser, "a name");
        parser->token++;
        bool is_last = !token_is(parser->token, ".");
        Expr *name = expr_new(parser, EXPR_NAME, is_last ? first : word, NULL);
        if (!name)
            return NULL;
        name->name = word->text;
        if (is_last) {
            name->qualifiers = qualifiers;
            return name;
        }
        parser->token++;
        *link = name;
    }
}

/* Items with commas between them, and perhaps after the last, up to `closer`. */
static bool parse_items(Parser *parser, Expr *(*parse_item)(Parser *), const char *closer,
                        Expr **link) {
    while (!accept(parser, closer)) {
        if (!(*link = parse_item(parser)))
            return false;
        link = &(*link)->next;
        if (!token_is(parser->token, closer) && !accept(parser, ","))
            return expected(parser, *closer == ']' ? "\",\" or \"]\"" : "\",\" or \")\"");
    }
    return true;
}

static Expr *parse_label(Parser *parser) {
    if (accept(parser, "`"))
        return parse_atom(parser);
    if (parser->token->kind != TOKEN_WORD && parser->token->kind != TOKEN_STRING)
        return expected(parser, "a label");
    return parse_literal(parser, false);
}

static bool parse_labels(Parser *parser, Expr **labels) {
    if (accept(parser, "("))
        return parse_items(parser, parse_label, ")", labels);
    return (*labels = parse_label(parser));
}

static bool is_count(const Token *token) {
    if (token_is(token, "?"))
        return token_is(token + 1, "=") || token_is(token + 1, "\\") || token_is(token + 1, "?") ||
               is_count(token + 1);
    return token_is(token, "!") || token_is(token, "*") || token_is(token, "+");
}

static bool parse_wildcard(Parser *parser, FieldSyntax *field) {
    field->is_wildcard = true;
    for (; is_count(parser->token); parser->token++) {
        char count = parser->token->text.data[0];
        field->least += count == '!' || count == '+';
        bool unbounded = field->most == UNBOUNDED || count == '*' || count == '+';
        field->most = unbounded ? UNBOUNDED : field->most + 1;
    }
    return (!accept(parser, "\\") || parse_labels(parser, &field->labels)) && expect(parser, "=") &&
           (field->value = parse_expression(parser));
}

/* The first field decides whether the braces hold a tree or a lens map. */
static bool parse_field(Parser *parser, FieldSyntax *field, ExprKind *kind, bool is_first) {
    if (*kind == EXPR_RECORD && is_count(parser->token))
        return parse_wildcard(parser, field);
    field->is_optional = *kind == EXPR_RECORD && accept(parser, "?");
    if (!parse_labels(parser, &field->labels))
        return false;
    if (is_first && !field->is_optional && token_is(parser->token, "->"))
        *kind = EXPR_LENS_MAP;
    if (*kind == EXPR_LENS_MAP)
        return expect(parser, "->") && (field->value = parse_expression(parser));
    return !accept(parser, "=") || (field->value = parse_expression(parser));
}

static Expr *parse_braces(Parser *parser, const Token *first) {
    ExprKind kind = EXPR_RECORD;
    FieldSyntax *fields = NULL;
    for (FieldSyntax **link = &fields; !accept(parser, "}"); link = &(*link)->next) {
        if (!(*link = NEW(parser->cx, FieldSyntax)) ||
            !parse_field(parser, *link, &kind, link == &fields))
            return NULL;
        if (!token_is(parser->token, "}") && !accept(parser, ","))
            return expected(parser, "\",\" or \"}\"");
    }
    Expr *expr = expr_new(parser, kind, first, NULL);
    if (expr)
        expr->fields = fields;
    return expr;
}

Expr *parse_atom(Parser *parser) {
    const Token *first = parser->token;
    Expr *inner = NULL;
    if (!starts_atom(first))
        return expected(parser, "an expression");
    if (first->kind == TOKEN_STRING || token_is(first, "missing"))
        return parse_literal(parser, first->kind != TOKEN_STRING);
    if (accept(parser, "(") || accept(parser, "begin")) {
        inner = parse_expression(parser);
        return inner && expect(parser, token_is(first, "(") ? ")" : "end") ? inner : NULL;
    }
    if (accept(parser, "~")) {
        inner = parser_leave(parser, parser_enter(parser) ? parse_atom(parser) : NULL);
        return inner ? expr_new(parser, EXPR_COMPLEMENT, first, inner) : NULL;
    }
    if (accept(parser, "["))
        return parse_items(parser, parse_expression, "]", &inner)
                   ? expr_new(parser, EXPR_LIST, first, inner)
                   : NULL;
    if (accept(parser, "{"))
        return parser_leave(parser, parser_enter(parser) ? parse_braces(parser, first) : NULL);
    return parse_name(parser);
}

/* Loosest first. A chain of one operator is one node, so its length does not count as nesting. */
static const struct {
    const char *symbol;
    ExprKind kind;
} operators[] = {{";", EXPR_SEQUENCE},   {"|", EXPR_UNION}, {"&", EXPR_INTERSECTION},
                 {"-", EXPR_DIFFERENCE}, {"+", EXPR_JOIN},  {"::", EXPR_CONS},
                 {NULL, EXPR_APPLY}};

static Expr *parse_operators(Parser *parser, size_t level) {
    if (level == COUNT_OF(operators))
        return parse_atom(parser);
    const Token *first = parser->token;
    const char *symbol = operators[level].symbol;
    Expr *operands = parse_operators(parser, level + 1);
    Expr *last = operands;
    while (last && (symbol ? accept(parser, symbol) : starts_atom(parser->token)))
        last = last->next = parse_operators(parser, level + 1);
    if (!last || last == operands)
        return last;
    return expr_new(parser, operators[level].kind, first, operands);
}

static Expr *parse_scope(Parser *parser) {
    const Token *first = parser->token;
    Binding *bindings = NULL;
    bool is_function = accept(parser, "fun");
    bool opened = is_function ? parse_parameters(parser, &bindings) &&
                                    (bindings || expected(parser, "a parameter"))
                              : (bindings = parse_definitions(parser)) != NULL;
    Expr *body =
        opened && expect(parser, is_function ? "->" : "in") ? parse_expression(parser) : NULL;
    Expr *expr =
        body ? expr_new(parser, is_function ? EXPR_FUNCTION : EXPR_LET, first, body) : NULL;
    if (expr)
        expr->bindings = bindings;
    return expr;
}

static Expr *parse_get_or_put(Parser *parser) {
    const Token *first = parser->token;
    Expr *lens = parse_operators(parser, 0);
    if (!lens || (token_is(parser->token, "/") && token_is(parser->token + 1, "\\")))
        return lens;
    if (accept(parser, "/"))
        return (lens->next = parse_operators(parser, 0)) ? expr_new(parser, EXPR_GET, first, lens)
                                                         : NULL;
    if (!accept(parser, "\\"))
        return lens;
    if (!(lens->next = parse_atom(parser)) || !(lens->next->next = parse_atom(parser)))
        return NULL;
    return expr_new(parser, EXPR_PUT, first, lens);
}

Expr *parse_expression(Parser *parser) {
    if (!parser_enter(parser))
        return NULL;
    bool is_scope = starts_definition(parser->token) || token_is(parser->token, "fun");
    return parser_leave(parser, is_scope ? parse_scope(parser) : parse_get_or_put(parser));
}
