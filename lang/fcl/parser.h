/* The parser of `.fcl` files: parse_expression.c and parse_declaration.c. */
#ifndef FOCAL_LANG_FCL_PARSER_H
#define FOCAL_LANG_FCL_PARSER_H

#include "lang/fcl/lexer.h"
#include "lang/syntax.h"

/* The file as one module declaration, whose name is NULL if it has no heading. */
Decl *parse_program(Context *cx, const Source *source);

/* The same for a lone expression, as its only definition. */
Decl *parse_lens_expression(Context *cx, const Source *source);

/* The rest is shared by the two files. */

typedef struct Parser {
    Context *cx;
    const Token *token;
    unsigned depth;
} Parser;

/* A word or symbol with this spelling, never a string. */
static inline bool token_is(const Token *token, const char *spelling) {
    return token->kind != TOKEN_STRING && text_is(token->text, spelling);
}

static inline bool accept(Parser *parser, const char *spelling) {
    bool found = token_is(parser->token, spelling);
    parser->token += found;
    return found;
}

/* Fails with "expected WHAT, found TOKEN". Returns NULL. */
void *expected(Parser *parser, const char *what);
bool expect(Parser *parser, const char *spelling);

/* Every recursion goes through these, which keeps nesting within its limit. */
bool parser_enter(Parser *parser);
void *parser_leave(Parser *parser, void *result);

bool is_reserved(const Token *token);
bool starts_definition(const Token *token);
bool starts_atom(const Token *token);

/* From `first` to the last token read. */
Place place_since(const Parser *parser, const Token *first);
Expr *expr_new(Parser *parser, ExprKind kind, const Token *first, Expr *operands);
Expr *expr_native(Parser *parser, Native *native, const Token *first, Expr *operands);

Expr *parse_expression(Parser *parser);
Expr *parse_atom(Parser *parser);
Expr *parse_name(Parser *parser);

/* From `let` or `schema` to the end of the last `and`. */
Binding *parse_definitions(Parser *parser);

/* Stores the parameters, if any, in `*parameters`. */
bool parse_parameters(Parser *parser, Binding **parameters);

#endif
