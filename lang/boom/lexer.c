#include "lang/boom/parser.h"

#include "core/utf8.h"
#include "trees/scan_notation.h"

static size_t word_length(Text rest) {
    size_t length = 0;
    for (char c = 0;
         c = text_at(rest, length), is_letter(c) || is_digit(c) || c == '_' || c == '\'';)
        length++;
    return length;
}

/* The length of the character in quotes that starts the text, or 0. */
static size_t character_length(Text rest) {
    uint32_t code = 0;
    size_t end = text_at(rest, 1) == '\\' ? text_find(rest, 3, TEXT("'"))
                 : rest.length > 1        ? 1 + utf8_decode(rest, 1, &code)
                                          : 0;
    return rest.data[0] == '\'' && end && text_at(rest, end) == '\'' ? end + 1 : 0;
}

static const char *const long_symbols[] = {
    "<->", "::=", "->", "=>", "<=", ">=", "&&", "||", "#{", NULL};

/* Its state counts the braces of #{...}, after which a bracket starts a list and not a set. */
static bool read_token(Context *cx, Text text, size_t *at, Token *token, int *state) {
    Text rest = text_from(text, *at);
    bool starts_list = *state < 0;
    size_t length = character_length(rest);
    *state = starts_list ? 0 : *state;
    token->kind = TOKEN_CHARACTER;
    if (rest.data[0] == '"') {
        token->kind = TOKEN_STRING;
        return scan_string(cx, text, at, &token->text);
    }
    if (rest.data[0] == '[' && !starts_list) {
        token->kind = TOKEN_SET;
        for (length = 1; length < rest.length && rest.data[length] != ']'; length++)
            length += rest.data[length] == '\\';
        if (length++ >= rest.length)
            return REFUSE(cx, "this set of characters never ends");
    } else if (!length) {
        token->kind = word_length(rest) ? TOKEN_WORD : TOKEN_SYMBOL;
        if (!(length = word_length(rest)) &&
            !(length = symbol_length(rest, long_symbols, "()[]{},=;|&-+~?*:.<>")))
            return REFUSE(cx, "%s cannot stand outside a string", scan_found(text, *at).string);
    }
    token->text = text_slice(rest, 0, length);
    if (token_is(token, "#{") || (*state && token_is(token, "{")))
        ++*state;
    else if (*state && token_is(token, "}") && --*state == 0)
        *state = -1;
    *at += length;
    return true;
}

const Token *boom_lex(Context *cx, const Source *source) {
    return lex_with(cx, source, read_token);
}
