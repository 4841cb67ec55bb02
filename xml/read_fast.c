#include "xml/read_fast.h"

#include "core/simd.h"
#include "core/utf8.h"
#include "trees/list.h"
#include "xml/tree_builder.h"

enum { MOST_ATTRIBUTES = 32 };

/* The first byte of U+FFFE and U+FFFF, which are not characters in XML. */
#define RARE_LEAD '\xEF'

typedef struct FastReader {
    Builder builder;
    Text text;
    size_t at;
    bool in_kept_space;
    Buffer decoded;
} FastReader;

static bool starts_name(char c) {
    return is_letter(c) || c == '_' || c == ':';
}

/* Empty if there is none. */
static inline Text read_name(FastReader *self) {
    static const uint64_t allowed[] = {0x07FF600000000000U, 0x07FFFFFE87FFFFFEU, 0, 0};
    size_t start = self->at;
    size_t at = start;
    if (starts_name(text_at(self->text, at)))
        for (unsigned char c = 0;
             c = (unsigned char)text_at(self->text, ++at), allowed[c / 64] >> c % 64 & 1;)
            continue;
    self->at = at;
    return (Text){self->text.data + start, at - start};
}

static bool skip(FastReader *self, char wanted) {
    self->at = text_skip_space(self->text, self->at);
    return text_at(self->text, self->at++) == wanted;
}

static bool is_character(uint32_t code) {
    return code < ' ' ? is_space((char)code) : unicode_is_scalar(code) && (code | 1) != 0xFFFF;
}

static bool is_character_at(Text text, size_t at) {
    uint32_t code = 0;
    return at < text.length && utf8_decode(text, at, &code) && is_character(code);
}

static bool read_number(FastReader *self, uint32_t *code) {
    bool is_hex = text_at(self->text, self->at) == 'x';
    int base = is_hex ? 16 : 10;
    self->at += is_hex;
    *code = 0;
    for (int digit = 0; *code <= UNICODE_LAST &&
                        (digit = hex_value(text_at(self->text, self->at))) >= 0 && digit < base;
         self->at++)
        *code = *code * (uint32_t)base + (uint32_t)digit;
    return text_at(self->text, self->at++) == ';' && is_character(*code);
}

/* Appends what the reference at the cursor stands for. */
static bool read_reference(FastReader *self) {
    uint32_t code = 0;
    if (text_at(self->text, self->at + 1) == '#') {
        self->at += 2;
        if (!read_number(self, &code))
            return false;
        buffer_add_code_point(&self->decoded, code);
        return true;
    }
    size_t length = decode_predefined(text_from(self->text, self->at), &self->decoded);
    self->at += length;
    return length;
}

/* The length of the line end at the cursor, or 0 for one that Expat must be left to read. */
static size_t line_end_length(const FastReader *self) {
    return text_line_end(self->text, self->at) % 3;
}

/* The cursor is on a byte of a value that may not stand for itself. */
static bool read_value_unit(FastReader *self) {
    char c = text_at(self->text, self->at);
    if (c == '&')
        return read_reference(self);
    size_t length =
        c == '\r' ? line_end_length(self) : c != '<' && is_character_at(self->text, self->at);
    buffer_add_char(&self->decoded, (char)(is_space(c) ? ' ' : c));
    self->at += length;
    return length;
}

static bool read_value(FastReader *self, Text *value) {
    char quote = text_at(self->text, self->at++);
    const char stops[] = {quote, '<', '&', RARE_LEAD};
    if (quote != '"' && quote != '\'')
        return false;
    self->decoded.length = 0;
    for (size_t first = self->at;;) {
        size_t start = self->at;
        self->at = text_find_stop(self->text, start, stops);
        *value = text_slice(self->text, start, self->at);
        bool ends = text_at(self->text, self->at) == quote;
        if (start != first || !ends) {
            buffer_add(&self->decoded, *value);
            *value = buffer_text(&self->decoded);
        }
        if (ends) {
            self->at++;
            return true;
        }
        if (!read_value_unit(self))
            return false;
    }
}

/* Leaves the cursor on what ends the tag. */
static bool read_attributes(FastReader *self, OpenElement *element, Edge *attributes) {
    Reader *reader = self->builder.reader;
    for (size_t count = 0;; element->attribute_count = ++count) {
        size_t before = self->at;
        self->at = text_skip_space(self->text, before);
        Text name = self->at > before ? read_name(self) : TEXT("");
        Text value;
        if (!name.length)
            return true;
        if (count == MOST_ATTRIBUTES || !skip(self, '='))
            return false;
        self->at = text_skip_space(self->text, self->at);
        if (!read_value(self, &value))
            return false;
        for (size_t i = 0; i < count; i++)
            if (name_equal(tree_text(attributes[i].label), name))
                return false;
        if (text_equal(name, TEXT("xml:space")))
            element->flags = (element->flags & PIECE_IN_KEPT_SPACE) |
                             (text_is(value, "preserve") ? PIECE_KEEPS_SPACE : 0U);
        attributes[count] =
            (Edge){reader_label(reader, name), reader_value(reader, value, element->start)};
        if (!attributes[count].label)
            return false;
    }
}

static bool read_start_tag(FastReader *self) {
    Builder *builder = &self->builder;
    bool keeps_space = builder_depth(builder) ? builder_top(builder)->flags & PIECE_KEEPS_SPACE
                                              : self->in_kept_space;
    OpenElement *element = builder_begin(builder, self->at++);
    Text name = read_name(self);
    Edge attributes[MOST_ATTRIBUTES];
    if (!element || !name.length || text_equal(name, TEXT("PCDATA")))
        return false;
    element->flags = keeps_space ? PIECE_KEEPS_SPACE | PIECE_IN_KEPT_SPACE : 0U;
    element->tag = reader_label(builder->reader, name);
    if (!read_attributes(self, element, attributes))
        return false;
    bool is_empty = text_at(self->text, self->at) == '/';
    self->at += is_empty;
    if (text_at(self->text, self->at++) != '>' || !builder_open(builder, attributes, self->at))
        return false;
    return !is_empty || builder_close(builder, self->at, self->at, PIECE_SELF_CLOSED);
}

static bool read_end_tag(FastReader *self) {
    size_t start = self->at;
    Text name = tree_text(builder_top(&self->builder)->tag);
    self->at += 2 + name.length;
    return self->at < self->text.length &&
           name_equal(text_slice(self->text, start + 2, self->at), name) && skip(self, '>') &&
           builder_close(&self->builder, start, self->at, 0);
}

/* Where the text that starts at `at` is ended by `closer`, or 0 if it is not plain up to there. */
static size_t plain_until(const FastReader *self, size_t at, Text closer) {
    Text text = text_slice(self->text, 0, text_find(self->text, at, closer));
    const char stops[] = {RARE_LEAD, RARE_LEAD, RARE_LEAD, RARE_LEAD};
    for (; (at = text_find_stop(text, at, stops)) < text.length; at++)
        if (!is_character_at(text, at))
            return 0;
    return text.length < self->text.length ? text.length : 0;
}

static bool read_comment_or_cdata(FastReader *self) {
    const Text opener = TEXT("<![CDATA[");
    size_t start = self->at;
    Text rest = text_from(self->text, start);
    if (text_starts(rest, TEXT("<!--"))) {
        size_t end = plain_until(self, start + 4, TEXT("--"));
        self->at = end + 3;
        return end && text_at(self->text, end + 2) == '>';
    }
    size_t end =
        text_starts(rest, opener) ? plain_until(self, start + opener.length, TEXT("]]>")) : 0;
    if (!end)
        return false;
    self->decoded.length = 0;
    Text content = text_slice(self->text, 0, end);
    for (self->at = start + opener.length; self->at < end;) {
        size_t line = self->at;
        self->at = text_find(content, line, TEXT("\r"));
        buffer_add(&self->decoded, text_slice(content, line, self->at));
        if (self->at == end)
            break;
        if (!line_end_length(self))
            return false;
        buffer_add_char(&self->decoded, '\n');
        self->at += line_end_length(self);
    }
    self->at = end + 3;
    builder_add_spelled(&self->builder, buffer_text(&self->decoded), start, self->at, false);
    return true;
}

/* The end of the text from `at` that stands for itself. */
static size_t literal_end(Text text, size_t at) {
    static const char stops[] = {'<', '&', ']', RARE_LEAD};
    while (text_at(text, at) == '\n' || text_at(text, at) == ' ' || text_at(text, at) == '\t')
        at++;
    for (; text_at(text, at) != '<'; at++) {
        at = text_find_stop(text, at, stops);
        char c = text_at(text, at);
        if (c == '<' || c == '&' || c == '\r' || !is_character_at(text, at) ||
            text_starts(text_from(text, at), TEXT("]]>")))
            break;
    }
    return at;
}

static bool read_text(FastReader *self) {
    size_t start = self->at;
    self->at = literal_end(self->text, start);
    if (self->at > start) {
        builder_add_literal(&self->builder, start, self->at);
        return true;
    }
    char c = text_at(self->text, start);
    self->decoded.length = 0;
    if (c == '\r')
        self->at += line_end_length(self);
    if (c == '\r' ? self->at == start : c != '&' || !read_reference(self))
        return false;
    builder_add_spelled(&self->builder, c == '\r' ? TEXT("\n") : buffer_text(&self->decoded), start,
                        self->at, c == '\r');
    return true;
}

static bool read_next(FastReader *self) {
    if (text_at(self->text, self->at) != '<')
        return read_text(self);
    char second = text_at(self->text, self->at + 1);
    return second == '/'   ? read_end_tag(self)
           : second == '!' ? read_comment_or_cdata(self)
                           : read_start_tag(self);
}

const Tree *xml_read_fast(Reader *reader, size_t *at, bool in_kept_space) {
    FastReader self = {
        {.reader = reader, .folds = reader->document->may_fold}, reader->text, *at, in_kept_space};
    bool fine = text_at(self.text, self.at) == '<' && read_start_tag(&self);
    while (fine && builder_depth(&self.builder))
        fine = read_next(&self);
    fine = buffer_ok(reader->cx, &self.decoded) && fine;
    buffer_free(&self.decoded);
    *at = self.at;
    return builder_finish(&self.builder, fine);
}

/* The pieces of a second reading, over the nodes of the first. */
static const Piece *children_over(Context *cx, const Piece *again, const Tree *element) {
    Piece *children = allocate_copy(cx, again->children, again->count * sizeof *children);
    const Tree *body = tree_first_edge(element).child;
    Cursor cursor = list_cursor(record_child_at(body, tree_index(body, CHILDREN_LABEL)));
    for (Piece *child = children; children && child < children + again->count; child++) {
        child->tree = cursor_next(&cursor);
        if (child->count && !(child->children = children_over(cx, child, child->tree)))
            return NULL;
    }
    return children;
}

const Piece *xml_unfold(Context *cx, const Document *document, const Piece *piece) {
    Context scratch = context_scratch(cx);
    Document again = {.name = document->name, .text = document->text, .has_layout = true};
    Reader reader = {.cx = &scratch, .document = &again, .text = document->text};
    size_t at = piece->start;
    const Piece *children = xml_read_fast(&reader, &at, piece->flags & PIECE_IN_KEPT_SPACE)
                                ? children_over(cx, reader_piece(&reader, 0), piece->tree)
                                : NULL;
    buffer_free(&reader.pieces);
    arena_free(&scratch.arena);
    return children;
}
