/* Elements written as XML, with terms in braces, as in XQuery. */
#include "lang/bx/parser.h"

#include "core/utf8.h"

/* The length of the reference that starts the text, or 0. */
static size_t add_reference(Text text, Buffer *out) {
    static const char *const names[] = {"<&lt;", ">&gt;", "&&amp;", "\"&quot;", "'&apos;"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (text_starts(text, text_of(names[i] + 1))) {
            buffer_add_char(out, names[i][0]);
            return strlen(names[i] + 1);
        }
    int base = text_starts(text, TEXT("&#x")) ? 16 : 10;
    size_t at = base == 16 ? 3 : 2;
    uint32_t code = 0;
    for (int digit = 0;
         (digit = hex_value(text_at(text, at))) >= 0 && digit < base && code <= UNICODE_LAST; at++)
        code = code * (uint32_t)base + (uint32_t)digit;
    if (text_at(text, 1) != '#' || text_at(text, at) != ';' || !code || !unicode_is_scalar(code))
        return 0;
    buffer_add_code_point(out, code);
    return at + 1;
}

/* Up to a tag, a term in braces or `end`. White space alone between two of those is layout. */
static Term *parse_characters(Bx *self, char end) {
    size_t start = self->at;
    Buffer text = {0};
    for (size_t length = 1; length && bx_rest(self).length; self->at += length) {
        char c = bx_rest(self).data[0];
        bool is_doubled = (c == '{' || c == '}') && text_at(bx_rest(self), 1) == c;
        if (c == end || c == '<' || (c == '{' && !is_doubled))
            break;
        length = c == '&' ? add_reference(bx_rest(self), &text) : 1U + is_doubled;
        buffer_add_repeated(&text, c, c != '&');
        if (!length)
            bx_expected(self, "a reference such as &amp;");
    }
    self->last_end = self->at;
    bool is_layout = end == '<' && text_is_space(text_slice(self->source->text, start, self->at));
    const Tree *value = tree_value_from_buffer(self->cx, &text);
    return is_layout || start == self->at
               ? NULL
               : BX_NEW(self, Term, TERM_TEXT, bx_since(self, start), .name = value);
}

static Term *parse_braced(Bx *self) {
    bx_skip(self, 1);
    Term *term = bx_terms(self);
    return term && bx_expect(self, "}") ? term : NULL;
}

static bool parse_content(Bx *self, char end, Term **link) {
    unsigned depth = self->depth;
    while (bx_enter(self)) {
        if ((*link = parse_characters(self, end)))
            link = &(*link)->next;
        bool is_element = end == '<' && bx_sees(self, "<") && !bx_sees(self, "</");
        if ((!is_element && !bx_sees(self, "{")) ||
            !(*link = is_element ? bx_constructor(self) : parse_braced(self)))
            break;
        link = &(*link)->next;
        self->at = self->last_end;
    }
    self->depth = depth;
    return !self->cx->error->raised;
}

static Term *parse_attribute(Bx *self) {
    size_t start = self->at;
    const Tree *name = bx_name(self);
    if (!name || !bx_expect(self, "="))
        return NULL;
    char quote[] = {text_at(bx_rest(self), 0), '\0'};
    Term *parts = NULL;
    if (*quote == '{') {
        parts = parse_braced(self);
    } else if (*quote == '"' || *quote == '\'' ||
               bx_expected(self, "a value in quotes or braces")) {
        self->at++;
        if (!parse_content(self, *quote, &parts) || !bx_expect(self, quote))
            return NULL;
    }
    Term *value = BX_NEW(self, Term, TERM_SEQUENCE, bx_since(self, start), parts);
    return BX_NEW(self, Term, TERM_NAMED, bx_since(self, start), value, .name = name);
}

Term *bx_constructor(Bx *self) {
    size_t start = self->at;
    bx_skip(self, 1);
    const Tree *tag = bx_name(self);
    Term *parts = NULL;
    Term **link = &parts;
    while (tag && !bx_sees(self, ">") && !bx_sees(self, "/>") && (*link = parse_attribute(self)))
        link = &(*link)->next;
    if (tag && !self->cx->error->raised && !bx_accept(self, "/>")) {
        self->at++;
        if (!parse_content(self, '<', link) || !bx_expect(self, "</"))
            return NULL;
        if (!text_equal(bx_name_in(bx_rest(self)), tree_text(tag)))
            return bx_expected(self, quoted(tree_text(tag)).string);
        if (!bx_name(self) || !bx_expect(self, ">"))
            return NULL;
    }
    return BX_NEW(self, Term, TERM_ELEMENT, bx_since(self, start), parts, .name = tag);
}
