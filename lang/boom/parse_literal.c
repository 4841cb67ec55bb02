/* Strings, characters, sets of characters, integers and booleans. */
#include "lang/boom/parser.h"

#include "core/date_time.h"
#include "core/utf8.h"
#include "trees/scan_notation.h"

bool boom_starts_literal(const Token *token) {
    return token->kind == TOKEN_STRING || token->kind == TOKEN_CHARACTER ||
           token->kind == TOKEN_SET ||
           (token->kind == TOKEN_WORD && is_digit(token->text.data[0])) ||
           token_is(token, "true") || token_is(token, "false") ||
           (token_is(token, "(") && token_is(token + 1, ")"));
}

/* A backslash before a sign stands for that sign. */
static bool read_character(Context *cx, Text text, size_t *at, uint32_t *code) {
    Buffer value = {0};
    bool is_escape = text.data[*at] == '\\';
    if (!is_escape || !is_letter(text_at(text, *at + 1))) {
        *at += is_escape;
        *at += utf8_decode(text, *at, code);
        return true;
    }
    bool done = scan_string_unit(cx, text, at, false, &value) && buffer_ok(cx, &value) &&
                utf8_decode(buffer_text(&value), 0, code);
    buffer_free(&value);
    return done;
}

static Value character(Context *cx, Text spelled) {
    size_t at = 1;
    uint32_t code = 0;
    char bytes[UTF8_MOST_BYTES];
    if (!read_character(cx, spelled, &at, &code))
        return FAILED;
    if (at + 1 != spelled.length)
        return value_of(VALUE_TREE,
                        FAIL(cx, "a character must be one character: a string has double quotes"));
    return value_of(VALUE_TREE, tree_value_copy(cx, (Text){bytes, utf8_encode(code, bytes)}));
}

static Value character_set(Context *cx, Text spelled) {
    bool is_inverted = spelled.data[1] == '^';
    Buffer ranges = {0};
    bool fine = true;
    for (size_t at = 1 + is_inverted; fine && at + 1 < spelled.length;) {
        CharacterRange range = {0};
        fine = read_character(cx, spelled, &at, &range.first);
        range.last = range.first;
        if (fine && spelled.data[at] == '-' && at + 2 < spelled.length) {
            at++;
            fine = read_character(cx, spelled, &at, &range.last) &&
                   (range.first <= range.last ||
                    REFUSE(cx, "a range of characters must not end before it starts"));
        }
        fine = fine && BUFFER_PUSH(cx, &ranges, CharacterRange, range);
    }
    const Regex *set =
        fine ? regex_characters(cx, BUFFER_ITEMS(&ranges, CharacterRange),
                                BUFFER_COUNT(&ranges, CharacterRange), is_inverted, spelled)
             : NULL;
    buffer_free(&ranges);
    return boom_regex(set);
}

static Value literal(Context *cx, const Token *token) {
    int64_t number = 0;
    if (token->kind == TOKEN_STRING)
        return boom_string(cx, token->text);
    if (token->kind == TOKEN_CHARACTER || token->kind == TOKEN_SET)
        return (token->kind == TOKEN_SET ? character_set : character)(cx, token->text);
    if (!is_digit(token->text.data[0]))
        return token_is(token, "(") ? boom_unit() : boom_bool(token_is(token, "true"));
    return parse_natural(token->text, &number)
               ? boom_int(cx, (long)number)
               : value_of(VALUE_INT, FAIL(cx, "%s is not a number, or is too large",
                                          quoted(token->text).string));
}

Expr *boom_parse_literal(Boom *self) {
    const Token *token = self->parser.token;
    Value value = literal(self->parser.cx, token);
    self->parser.token += 1 + token_is(token, "(");
    if (!value.kind)
        error_in_program(self->parser.cx->error, token->place);
    return value.kind ? boom_with_data(self, expr_native(&self->parser, form_constant, token, NULL),
                                       &value, sizeof value)
                      : NULL;
}
