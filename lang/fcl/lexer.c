#include "lang/fcl/lexer.h"

#include "core/buffer.h"
#include "trees/print_notation.h"
#include "trees/scan_notation.h"

enum { END_TOKENS = 3 };
static const char *const long_symbols[] = {"<<->", "->", "::", NULL};

size_t symbol_length(Text rest, const char *const *longer, const char *single) {
    for (; *longer; longer++)
        if (text_starts(rest, text_of(*longer)))
            return strlen(*longer);
    return rest.data[0] && strchr(single, rest.data[0]);
}

static bool read_token(Context *cx, Text text, size_t *at, Token *token, int *state) {
    Text rest = text_from(text, *at);
    if (rest.data[0] == '"') {
        token->kind = TOKEN_STRING;
        return scan_string(cx, text, at, &token->text);
    }
    size_t length = identifier_length(rest);
    token->kind = length ? TOKEN_WORD : TOKEN_SYMBOL;
    if (!length && !(length = symbol_length(rest, long_symbols, "()[]{},=;|&-+~/\\?!*`:.")))
        return REFUSE(cx, "%s cannot stand outside a string", scan_found(text, *at).string);
    token->text = text_slice(rest, 0, length);
    *at += length;
    return true;
}

const Token *lex_with(Context *cx, const Source *source, TokenReader *read) {
    int state = 0;
    Buffer tokens = {0};
    size_t at = 0;
    size_t last_end = 0;
    for (size_t ends = 0; ends < END_TOKENS;) {
        Token token = {.kind = TOKEN_END, .text = TEXT("")};
        bool is_past_trivia = scan_trivia(cx, source->text, &at);
        size_t start = at;
        if (!is_past_trivia ||
            (at < source->text.length && !read(cx, source->text, &at, &token, &state))) {
            error_in_program(cx->error, (Place){source, (uint32_t)at, 1});
            buffer_free(&tokens);
            return NULL;
        }
        if (token.kind == TOKEN_END) {
            token.place = (Place){source, (uint32_t)last_end, 0};
            ends++;
        } else {
            token.place = (Place){source, (uint32_t)start, (uint32_t)(at - start)};
            last_end = at;
        }
        buffer_push(&tokens, &token, sizeof token);
    }
    return buffer_finish(cx, &tokens);
}

const Token *lex(Context *cx, const Source *source) {
    return lex_with(cx, source, read_token);
}
