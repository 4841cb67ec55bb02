#include "lang/bx/parser.h"

#include "core/limits.h"
#include "core/utf8.h"
#include "trees/scan_notation.h"

static size_t comment_length(Text text) {
    size_t depth = 0;
    for (size_t at = 0; at < text.length && (depth || text_starts(text, TEXT("(:"))); at++) {
        bool opens = text_starts(text_from(text, at), TEXT("(:"));
        bool closes = text_starts(text_from(text, at), TEXT(":)"));
        at += opens || closes;
        if ((depth += (size_t)opens - closes) == 0)
            return at + 1;
    }
    return 0;
}

void bx_skip(Bx *self, size_t length) {
    self->last_end = self->at + length;
    do
        self->at = text_skip_space(self->source->text, self->at + length);
    while ((length = comment_length(bx_rest(self))));
}

Text bx_name_in(Text text) {
    size_t length = 0;
    for (; length < text.length; length++) {
        char c = text.data[length];
        char next = text_at(text, length + 1);
        bool is_inner =
            is_digit(c) || (c == '-' && next != '>') ||
            ((c == '.' || c == ':') && (is_letter(next) || is_digit(next) || next == '_'));
        if (!is_letter(c) && c != '_' && is_ascii(c) && !(length && is_inner))
            break;
    }
    return text_slice(text, 0, length);
}

bool bx_is_keyword(Text name) {
    static const char *const keywords[] = {
        "AFTER",    "AS",       "BEFORE", "BY",        "CASE",    "CREATE", "DELETE", "ELSE",
        "FOR",      "FROM",     "IF",     "IN",        "INSERT",  "INTO",   "KEEP",   "LET",
        "MATCH",    "MATCHING", "OF",     "PROCEDURE", "REPLACE", "SOURCE", "THEN",   "UNMATCHS",
        "UNMATCHV", "UPDATE",   "VALUE",  "VIEW",      "WHERE",   "WITH"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (text_is(name, keywords[i]))
            return true;
    return false;
}

bool bx_sees(const Bx *self, const char *spelling) {
    return is_letter(*spelling) ? text_is(bx_name_in(bx_rest(self)), spelling)
                                : text_starts(bx_rest(self), text_of(spelling));
}

bool bx_accept(Bx *self, const char *spelling) {
    bool found = bx_sees(self, spelling);
    if (found)
        bx_skip(self, strlen(spelling));
    return found;
}

void *bx_expected(Bx *self, const char *what) {
    Text name = bx_name_in(bx_rest(self));
    context_fail(self->cx, "expected %s, found %s", what,
                 bx_sees(self, "(:")     ? "a comment that never ends"
                 : !bx_rest(self).length ? "the end of the program"
                 : name.length           ? quoted(name).string
                                         : scan_found(self->source->text, self->at).string);
    error_in_program(self->cx->error,
                     (Place){self->source, (uint32_t)self->at, (uint32_t)name.length});
    return NULL;
}

bool bx_expect(Bx *self, const char *spelling) {
    return bx_accept(self, spelling) || bx_expected(self, quoted(text_of(spelling)).string);
}

char bx_after_name(const Bx *self) {
    Bx ahead = *self;
    Text name = bx_name_in(bx_rest(self));
    bx_skip(&ahead, name.length);
    return (char)(name.length && !bx_is_keyword(name) ? text_at(bx_rest(&ahead), 0) : '\0');
}

const Tree *bx_name(Bx *self) {
    Text name = bx_name_in(bx_rest(self));
    if (!name.length)
        return bx_expected(self, "a name");
    bx_skip(self, name.length);
    return tree_value(self->cx, name);
}

const Tree *bx_variable(Bx *self) {
    Text rest = bx_rest(self);
    size_t length = bx_sees(self, "$") ? 1 + bx_name_in(text_from(rest, 1)).length : 0;
    if (length < 2)
        return bx_expected(self, "a variable");
    while (text_at(rest, length) == '\'')
        length++;
    bx_skip(self, length);
    return tree_value(self->cx, text_slice(rest, 0, length));
}

Place bx_since(const Bx *self, size_t start) {
    return (Place){self->source, (uint32_t)start,
                   (uint32_t)(larger(self->last_end, start) - start)};
}

bool bx_enter(Bx *self) {
    if (++self->depth > LIMIT_PROGRAM_NESTING) {
        context_past_limit(self->cx, "the program is nested too deeply", LIMIT_PROGRAM_NESTING);
        error_in_program(self->cx->error, (Place){self->source, (uint32_t)self->at, 1});
    }
    return !self->cx->error->raised;
}

void *bx_made(Bx *self, const void *node, size_t size) {
    return self->cx->error->raised ? NULL : allocate_copy(self->cx, node, size);
}
