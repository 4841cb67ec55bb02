/* HTML, read as browsers read it, with the span of every node. */
#include "core/simd.h"
#include "core/utf8.h"
#include "xml/entity_references.h"
#include "xml/html/tags.h"
#include "xml/tokens.h"
#include "xml/tree_builder.h"

typedef enum Stage { BEFORE_HTML, BEFORE_HEAD, IN_HEAD, AFTER_HEAD, IN_BODY, AFTER_BODY } Stage;

enum { RECENT_NAMES = 64 };

/* A name as the file last spelled it. */
typedef struct RecentName {
    Text spelling;
    OpenTag tag; /* as it would be outside SVG and MathML */
} RecentName;

typedef struct HtmlReader {
    Builder builder;
    Text text;
    size_t at;
    Stage stage;
    size_t content_ahead; /* the last answer of next_content */
    Buffer open;          /* of OpenTag, in step with the builder's elements */
    Buffer attributes;    /* of RawAttribute: those of the tag being read */
    Buffer edges;         /* the same, read */
    Buffer decoded;
    RecentName recent[RECENT_NAMES];
} HtmlReader;

static Reader *reader_of(const HtmlReader *self) {
    return self->builder.reader;
}

static OpenTag top(const HtmlReader *self) {
    OpenTags open = open_tags(&self->open);
    return open.at[open.count - 1];
}

static const Tree *decode_name(HtmlReader *self, Text name) {
    self->decoded.length = 0;
    if (text_is(name, "*") || name.data[0] == '\\')
        buffer_add_char(&self->decoded, '\\');
    if (reader_of(self)->is_valid_utf8 && !memchr(name.data, '\0', name.length))
        buffer_add(&self->decoded, name);
    else
        decode_all(&(Decoder){.is_html = true, .mode = MODE_RAW}, name, &self->decoded);
    for (size_t i = 0; i < self->decoded.length; i++)
        self->decoded.data[i] = to_lower(self->decoded.data[i]);
    return reader_label(reader_of(self), buffer_text(&self->decoded));
}

static inline OpenTag read_name(HtmlReader *self, size_t start, size_t end) {
    Text name = text_slice(self->text, start, end);
    size_t slot = name.length * 5 + (unsigned char)name.data[0] * 3UL +
                  (unsigned char)name.data[name.length - 1];
    RecentName *recent = &self->recent[slot % RECENT_NAMES];
    if (!name_equal(recent->spelling, name) ||
        !label_is_near(reader_of(self)->cx, recent->tag.name)) {
        const Tree *label = decode_name(self, name);
        if (!label)
            return (OpenTag){0};
        *recent = (RecentName){name, html_tag(label, (OpenTags){0})};
    }
    return recent->tag;
}

/* The end of the text from `at` that stands for itself. */
static inline size_t literal_end(const HtmlReader *self, size_t at, size_t end) {
    bool is_valid = reader_of(self)->is_valid_utf8;
    for (; at < end; at++) {
        if (is_valid &&
            (at = smaller(
                 text_find_stop(text_slice(self->text, 0, smaller(end + 15, self->text.length)), at,
                                "<&<&"),
                 end)) == end)
            break;
        char c = self->text.data[at];
        if (c == '<' || c == '&' || c == '\r' || c == '\0' || !(is_valid || is_ascii(c)))
            break;
    }
    return at;
}

static const Tree *read_value(HtmlReader *self, RawAttribute raw) {
    Decoder decoder = {.is_html = true, .mode = MODE_ATTRIBUTE};
    Text value = text_slice(self->text, raw.value_start, raw.value_end);
    self->decoded.length = 0;
    for (size_t at = raw.value_start; at < raw.value_end;) {
        size_t end = literal_end(self, at, raw.value_end);
        if (at == raw.value_start && end == raw.value_end)
            break;
        buffer_add(&self->decoded, text_slice(self->text, at, end));
        at = end;
        if (at < raw.value_end)
            at += decode_unit(&decoder, text_slice(self->text, at, raw.value_end), &self->decoded)
                      .length;
        value = buffer_text(&self->decoded);
    }
    return reader_value(reader_of(self), value, raw.start);
}

/* Of two attributes with one name, the first counts. */
static bool drop_repeated(Context *cx, Edge *attributes, size_t *count) {
    const Tree *all = tree_of(cx, attributes, *count);
    size_t kept = 0;
    for (size_t i = 0; all && i < *count; i++)
        if (tree_index(all, attributes[i].label) == i)
            attributes[kept++] = attributes[i];
    *count = kept;
    return all;
}

static bool may_repeat(const Edge *attributes, size_t count) {
    enum { MOST_COMPARED = 8 };
    for (size_t i = 1; i < count; i++)
        for (size_t k = 0; k < i; k++)
            if (i >= MOST_COMPARED || label_equal(attributes[i].label, attributes[k].label))
                return true;
    return false;
}

/* An implied element has no attributes, and `start` equal to `body`. */
static bool open_element(HtmlReader *self, OpenTag tag, size_t start, size_t body) {
    Context *cx = reader_of(self)->cx;
    size_t count = start == body ? 0 : BUFFER_COUNT(&self->attributes, RawAttribute);
    OpenElement *element = builder_begin(&self->builder, start);
    self->edges.length = 0;
    Edge *edges = buffer_extend(&self->edges, count * sizeof *edges);
    if (!element || !buffer_ok(cx, &self->edges))
        return false;
    element->tag = tag.name;
    element->attribute_count = count;
    element->flags =
        (start == body ? PIECE_NO_START_TAG : 0U) | (tag.traits & TAG_RAW ? PIECE_KEEPS_SPACE : 0U);
    for (size_t i = 0; i < count; i++) {
        RawAttribute raw = BUFFER_ITEMS(&self->attributes, RawAttribute)[i];
        if (!(edges[i].label = read_name(self, raw.start, raw.name_end).name))
            return false;
        edges[i].child = read_value(self, raw);
    }
    return (!may_repeat(edges, count) || drop_repeated(cx, edges, &element->attribute_count)) &&
           builder_open(&self->builder, edges, body) && BUFFER_PUSH(cx, &self->open, OpenTag, tag);
}

static bool imply(HtmlReader *self, const char *name, size_t at) {
    const Tree *label = reader_label(reader_of(self), text_of(name));
    return label && open_element(self, html_tag(label, (OpenTags){0}), at, at);
}

static bool close_element(HtmlReader *self, size_t close, size_t end, uint32_t flags) {
    self->open.length -= sizeof(OpenTag);
    if (self->stage == IN_HEAD && open_tags(&self->open).count == 1)
        self->stage = AFTER_HEAD;
    return builder_close(&self->builder, close, end, flags);
}

static bool close_down_to(HtmlReader *self, size_t count) {
    while (open_tags(&self->open).count > count)
        if (!close_element(self, 0, 0, PIECE_NO_END_TAG))
            return false;
    return true;
}

/* Implies whichever of html, head and body must come before `stage`. */
static bool reach(HtmlReader *self, Stage stage, size_t at) {
    static const char *const implied[] = {
        [BEFORE_HTML] = "html", [BEFORE_HEAD] = "head", [AFTER_HEAD] = "body"};
    while (self->stage < stage) {
        Stage from = self->stage;
        if (!(from == IN_HEAD ? close_down_to(self, 1) : imply(self, implied[from], at)))
            return false;
        self->stage = from + 1;
    }
    return true;
}

static bool is_in_content(const HtmlReader *self) {
    return self->stage == IN_BODY || (self->stage == IN_HEAD && open_tags(&self->open).count > 2);
}

static bool starts_markup(Text rest, TextMode mode) {
    if (mode == MODE_FOREIGN && text_starts(rest, TEXT("<![CDATA[")))
        return false;
    return (mode == MODE_CONTENT || mode == MODE_FOREIGN) && rest.data[0] == '<' &&
           (is_letter(text_at(rest, 1)) || html_markup_length(rest));
}

/* Reads the innermost element's text, up to `end` or to the first markup. */
static void read_text(HtmlReader *self, size_t end) {
    Decoder decoder = {.is_html = true, .mode = html_text_mode(top(self))};
    while (self->at < end) {
        size_t start = self->at;
        self->at = decoder.in_cdata ? start : literal_end(self, start, end);
        if (self->at > start) {
            builder_add_literal(&self->builder, start, self->at);
            continue;
        }
        Text rest = text_slice(self->text, start, end);
        if (!decoder.in_cdata && starts_markup(rest, decoder.mode))
            break;
        self->decoded.length = 0;
        Unit unit = decode_unit(&decoder, rest, &self->decoded);
        self->at += unit.length;
        if (unit.kind != UNIT_COMMENT)
            builder_add_spelled(&self->builder, buffer_text(&self->decoded), start, self->at,
                                rest.data[0] == '\r' && !decoder.in_cdata);
    }
    if (decoder.mode != MODE_CONTENT)
        self->builder.run.flags |= decoder.mode == MODE_FOREIGN ? PIECE_FOREIGN : PIECE_NO_MARKUP;
}

static bool start_frame(HtmlReader *self, OpenTag tag, size_t start) {
    Stage before = tag_is(tag, "html")   ? BEFORE_HTML
                   : tag_is(tag, "head") ? BEFORE_HEAD
                                         : AFTER_HEAD;
    if (self->stage > before)
        return true;
    if (!reach(self, before, start))
        return false;
    self->stage = before + 1;
    return open_element(self, tag, start, self->at);
}

static bool start_tag(HtmlReader *self, OpenTag tag, size_t start, bool has_slash) {
    if (tag.traits & TAG_FRAME)
        return start_frame(self, tag, start);
    if (!is_in_content(self) &&
        !reach(self, tag.traits & TAG_IN_HEAD && self->stage <= IN_HEAD ? IN_HEAD : IN_BODY, start))
        return false;
    size_t kept = html_open_after_start(open_tags(&self->open), tag);
    if (kept == TAG_IGNORED)
        return true;
    if (!close_down_to(self, kept))
        return false;
    for (const char *between = NULL; (between = html_implied_between(top(self), tag));)
        if (!imply(self, between, start))
            return false;
    if (tag.traits & TAG_EATS_NEWLINE)
        self->at += text_line_end(self->text, self->at);
    if (!open_element(self, tag, start, self->at))
        return false;
    if (tag.traits & TAG_VOID || (has_slash && tag.traits & TAG_FOREIGN))
        return close_element(self, self->at, self->at, PIECE_SELF_CLOSED);
    if (tag.traits & (TAG_RAW | TAG_ESCAPABLE))
        read_text(self, html_raw_text_end(self->text, self->at, tree_text(tag.name)));
    return true;
}

/* The offset of the next start tag or text, past white space, comments and end tags. */
static size_t next_content(const HtmlReader *self) {
    size_t at = html_skip_space(self->text, self->at);
    size_t length = 0;
    while (!is_letter(text_at(self->text, at + 1)) &&
           (length = html_markup_length(text_from(self->text, at))))
        at = html_skip_space(self->text, at + length);
    return at;
}

/* Browsers put what follows </head> or </body> back inside, so such a tag ends nothing unless no
 * more content of that element comes. */
static bool frame_ends(HtmlReader *self, OpenTag tag) {
    if (self->at > self->content_ahead)
        self->content_ahead = next_content(self);
    size_t at = self->content_ahead;
    if (at == self->text.length || !tag_is(tag, "head"))
        return at == self->text.length;
    const Tree *next = self->text.data[at] == '<' && is_letter(text_at(self->text, at + 1))
                           ? read_name(self, at + 1, tag_name_end(self->text, at + 1)).name
                           : NULL;
    return !next || !(html_tag(next, (OpenTags){0}).traits & TAG_IN_HEAD);
}

static void note_unclosed(HtmlReader *self) {
    OpenTags open = open_tags(&self->open);
    for (size_t i = 0; i < open.count && !reader_of(self)->document->unclosed; i++)
        if (!(open.at[i].traits & TAG_OPTIONAL_END))
            reader_of(self)->document->unclosed =
                BUFFER_ITEMS(&self->builder.open, OpenElement)[i].start + 1;
}

static bool end_tag(HtmlReader *self, OpenTag tag, size_t start) {
    if (self->stage == AFTER_BODY && !tag_is(tag, "html"))
        return true;
    if (tag_is(tag, "br")) {
        self->attributes.length = 0;
        return start_tag(self, tag, start, false);
    }
    if (tag.traits & TAG_FRAME) {
        bool is_head = tag_is(tag, "head");
        if (!reach(self, is_head ? IN_HEAD : IN_BODY, start))
            return false;
        if (!frame_ends(self, tag))
            return true;
        note_unclosed(self);
        self->stage = is_head ? self->stage : AFTER_BODY;
    }
    size_t kept = html_open_after_end(open_tags(&self->open), tag);
    if (kept == TAG_IGNORED && tag.traits & TAG_P && is_in_content(self))
        return imply(self, "p", start) && close_element(self, start, self->at, 0);
    return kept == TAG_IGNORED ||
           (close_down_to(self, kept + 1) && close_element(self, start, self->at, 0));
}

static bool read_tag(HtmlReader *self, size_t name_start) {
    static const ValueNode img = STATIC_VALUE("img");
    size_t start = self->at;
    size_t name_end = tag_name_end(self->text, name_start);
    RawAttribute raw = {.end = name_end};
    self->attributes.length = 0;
    for (self->at = name_end; tag_next_attribute(self->text, &self->at, &raw);)
        buffer_push(&self->attributes, &raw, sizeof raw);
    if (self->at == self->text.length) {
        reader_of(self)->document->unclosed = start + 1;
        return true;
    }
    bool has_slash = self->at > raw.end && self->text.data[self->at - 1] == '/';
    self->at++;
    OpenTag tag = read_name(self, name_start, name_end);
    if (!tag.name)
        return false;
    if (self->open.length && top(self).traits & TAG_FOREIGN)
        tag = html_tag(tag.name, open_tags(&self->open));
    if (tag_is(tag, "image") && !(tag.traits & TAG_FOREIGN))
        tag = html_tag(&img.tree, open_tags(&self->open));
    return name_start == start + 1 ? start_tag(self, tag, start, has_slash)
                                   : end_tag(self, tag, start);
}

static bool read_next(HtmlReader *self) {
    Text rest = text_from(self->text, self->at);
    size_t name = 1 + (text_at(rest, 1) == '/');
    if (rest.data[0] == '<' && is_letter(text_at(rest, name)))
        return read_tag(self, self->at + name);
    TextMode mode = is_in_content(self) ? html_text_mode(top(self)) : MODE_CONTENT;
    size_t skipped = starts_markup(rest, mode) ? html_markup_length(rest) : 0;
    if (!skipped && !is_in_content(self))
        skipped = html_skip_space(rest, 0);
    self->at += skipped;
    if (skipped)
        return true;
    if (!is_in_content(self) && !reach(self, IN_BODY, self->at))
        return false;
    read_text(self, self->text.length);
    return true;
}

const Tree *html_read(Reader *reader) {
    HtmlReader self = {.builder.reader = reader, .text = reader->text};
    bool fine = true;
    while (fine && self.at < self.text.length)
        fine = read_next(&self);
    note_unclosed(&self);
    size_t end = reader->document->unclosed && !is_in_content(&self)
                     ? reader->document->unclosed - 1
                     : self.at;
    fine = fine && reach(&self, IN_BODY, end) && close_down_to(&self, 0) &&
           buffer_ok(reader->cx, &self.attributes) && buffer_ok(reader->cx, &self.decoded);
    buffer_free(&self.open);
    buffer_free(&self.attributes);
    buffer_free(&self.edges);
    buffer_free(&self.decoded);
    return builder_finish(&self.builder, fine);
}
