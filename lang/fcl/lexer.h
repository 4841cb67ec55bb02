#ifndef FOCAL_LANG_FCL_LEXER_H
#define FOCAL_LANG_FCL_LEXER_H

#include "core/context.h"

typedef enum TokenKind {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_STRING,
    TOKEN_SYMBOL,
    TOKEN_CHARACTER,
    TOKEN_SET
} TokenKind;

typedef struct Token {
    TokenKind kind;
    Text text; /* for a string, what it stands for */
    Place place;
} Token;

/* All the program's tokens, followed by several of TOKEN_END so that lookahead needs no check. */
const Token *lex(Context *cx, const Source *source);

/* The same for another language with these comments. `read` is given text that is not at its end,
 * and a state that starts at 0. */
typedef bool TokenReader(Context *cx, Text text, size_t *at, Token *token, int *state);
const Token *lex_with(Context *cx, const Source *source, TokenReader *read);

/* The length of the symbol that starts the text, or 0: one of `longer`, which end with NULL, or
 * else one character of `single`. */
size_t symbol_length(Text rest, const char *const *longer, const char *single);

#endif
