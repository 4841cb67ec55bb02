#include "formats/content_lines/content_lines.h"

#include "formats/reader.h"
#include "trees/list.h"

enum { MOST_PARAMETERS = 1000 };

typedef struct LinesReader {
    Reader *reader;
    size_t at;
    Line line;
    Buffer decoded;
    Buffer items; /* a stack of the trees of unfinished lists */
    LinesStyle style;
} LinesReader;

static bool is_name(Text name) {
    for (size_t i = 0; i < name.length; i++)
        if (name.data[i] < ' ' || name.data[i] > '~' || name.data[i] == '*')
            return false;
    return name.length;
}

static const Tree *read_name(LinesReader *self, Text name) {
    name = text_trim(name);
    if (!is_name(name)) {
        reader_fail(self->reader, self->line.start, "expected a name, found %s",
                    quoted(name).string);
        return NULL;
    }
    self->decoded.length = 0;
    for (size_t i = 0; i < name.length; i++)
        buffer_add_char(&self->decoded, to_lower(name.data[i]));
    return reader_label(self->reader, buffer_text(&self->decoded));
}

static const Tree *decoded_value(LinesReader *self, bool is_as_declared, Dialect dialect) {
    self->style.has_legacy_bytes |= !is_as_declared;
    if (!is_as_declared && dialect == DIALECT_VCARD_4)
        reader_fail(self->reader, self->line.start,
                    "vCard 4.0 must be UTF-8, and this line is not");
    if (self->reader->cx->error->raised)
        return NULL;
    return reader_value(self->reader, buffer_text(&self->decoded), self->line.start);
}

static const Tree *finish_list(LinesReader *self, size_t first) {
    size_t count = BUFFER_COUNT(&self->items, const Tree *) - first;
    self->items.length = first * sizeof(const Tree *);
    if (!count || !buffer_ok(self->reader->cx, &self->items))
        return self->items.failed ? NULL : EMPTY_LIST;
    return reader_set_origin(
        self->reader,
        list_of(self->reader->cx, BUFFER_ITEMS(&self->items, const Tree *) + first, count),
        self->line.start);
}

static void learn_type_style(LinesStyle *style, Parameter parameter, bool is_repeat) {
    style->repeats_types |= is_repeat;
    if (style->shows_types || !parameter.name.length)
        return;
    style->shows_types = true;
    style->has_lower_type_name = !is_upper(parameter.name.data[0]);
    style->has_lower_types =
        !is_upper(text_at(parameter.values, text_at(parameter.values, 0) == '"'));
}

/* The values of every parameter with this name. TYPE="a,b" is two, as RFC 6350 writes it. */
static const Tree *read_parameter(LinesReader *self, Text name, Dialect dialect) {
    size_t first = BUFFER_COUNT(&self->items, const Tree *);
    bool is_type = text_is(name, "type");
    for (size_t i = 0; i < BUFFER_COUNT(&self->line.parameters, Parameter); i++) {
        Parameter parameter = BUFFER_ITEMS(&self->line.parameters, Parameter)[i];
        if (!parameter.whole.length || parameter_is_layout(parameter) ||
            !text_equal_any_case(parameter_name(parameter), name))
            continue;
        if (is_type)
            learn_type_style(&self->style, parameter,
                             parameter.name.length &&
                                 BUFFER_COUNT(&self->items, const Tree *) > first);
        for (Text raw; parameter_next_value(&parameter.values, &raw);) {
            self->decoded.length = 0;
            const Tree *value = decoded_value(
                self, decode_parameter(self->reader->cx, dialect, name, raw, &self->decoded),
                dialect);
            Text rest = value ? tree_text(value) : TEXT("");
            for (size_t comma = 0;
                 is_type && (comma = text_find(rest, 0, TEXT(","))) < rest.length;) {
                const Tree *part =
                    tree_value(self->reader->cx, text_trim(text_slice(rest, 0, comma)));
                buffer_push(&self->items, &part, sizeof(const Tree *));
                value = tree_value(self->reader->cx, rest = text_trim(text_from(rest, comma + 1)));
            }
            buffer_push(&self->items, &value, sizeof(const Tree *));
        }
    }
    return finish_list(self, first);
}

static const Tree *read_parameters(LinesReader *self, Dialect dialect) {
    Context *cx = self->reader->cx;
    const Tree *params = MISSING;
    size_t count = BUFFER_COUNT(&self->line.parameters, Parameter);
    if (count > MOST_PARAMETERS) {
        context_past_limit(cx, "a line has too many parameters", MOST_PARAMETERS);
        return NULL;
    }
    for (size_t i = 0; params && i < count; i++) {
        Parameter parameter = BUFFER_ITEMS(&self->line.parameters, Parameter)[i];
        if (!parameter.whole.length || parameter_is_layout(parameter))
            continue;
        const Tree *name = read_name(self, parameter_name(parameter));
        if (!name || !tree_has(params, name))
            params =
                name ? tree_set(cx, params, name, read_parameter(self, tree_text(name), dialect))
                     : NULL;
    }
    return params;
}

static const Tree *read_leaf(LinesReader *self, const Coding *coding, Text raw) {
    self->decoded.length = 0;
    return decoded_value(self, decode_leaf(self->reader->cx, coding, raw, &self->decoded),
                         coding->dialect);
}

static const Tree *read_parts(LinesReader *self, const Coding *coding, Text raw, char separator) {
    size_t first = BUFFER_COUNT(&self->items, const Tree *);
    bool has_lists = separator == ';' && coding->shape == SHAPE_LISTED_PARTS;
    for (Text part; value_next_part(coding, separator, &raw, &part);) {
        const Tree *item =
            has_lists ? read_parts(self, coding, part, ',') : read_leaf(self, coding, part);
        item = item && has_lists && item->count == 1 ? list_head(item) : item;
        buffer_push(&self->items, &item, sizeof(const Tree *));
    }
    return finish_list(self, first);
}

static const Tree *read_value(LinesReader *self, const Coding *coding) {
    Text raw = self->line.value;
    if (coding->shape == SHAPE_LIST)
        return raw.length ? read_parts(self, coding, raw, ',') : EMPTY_LIST;
    if (coding->shape == SHAPE_PARTS || coding->shape == SHAPE_LISTED_PARTS)
        return read_parts(self, coding, raw, ';');
    return read_leaf(self, coding, raw);
}

static bool read_property(LinesReader *self, Dialect dialect) {
    Reader *reader = self->reader;
    const Line *line = &self->line;
    const Tree *name = read_name(self, line->name);
    const Tree *params = name ? read_parameters(self, dialect) : NULL;
    Coding coding = {dialect, params ? value_shape(tree_text(name), params, dialect) : SHAPE_TEXT};
    if (!params || !coding_of_line(reader->document, line, &coding))
        return reader_fail(reader, line->start, "this line's CHARSET is unknown");
    const Tree *value = read_value(self, &coding);
    const Edge edges[] = {
        {LINES_GROUP, line->group.length ? read_name(self, line->group) : MISSING},
        {LINES_PARAMS, params},
        {LINES_VALUE, value}};
    const Tree *body =
        reader_set_origin(reader, tree_of(reader->cx, edges, COUNT_OF(edges)), line->start);
    Piece piece = {reader_set_origin(reader, tree_edge(reader->cx, name, body), line->start),
                   .start = (uint32_t)line->start,
                   .body = (uint32_t)line->end,
                   .close = (uint32_t)line->end,
                   .end = (uint32_t)line->end,
                   .flags = dialect};
    /* In vCard 2.1 an empty line ends base64, so it goes where the property goes. */
    size_t after = line->end + text_line_end(reader->text, line->end);
    if (dialect == DIALECT_OLD && coding.shape == SHAPE_BASE64 &&
        text_line_end(reader->text, after))
        piece.end = (uint32_t)after;
    self->style.has_long_lines |= !line->folds.length && line->text.length > LINE_WIDTH + 3;
    return reader_push(reader, &piece) || reader_fail_here(reader, line->start);
}

/* False at the end of the file, and on failure. */
static bool next_line(LinesReader *self) {
    Text text = self->reader->text;
    size_t start = text_skip_space(text, self->at);
    if (start == text.length)
        return false;
    line_scan(&self->line, text, start);
    self->at = self->line.end;
    if (!self->line.has_colon)
        return reader_fail(self->reader, start, "%s: expected NAME:value, found %s",
                           self->at == text.length ? "the file is cut off"
                                                   : "this line has no colon",
                           quoted(self->line.text).string);
    return line_ok(self->reader->cx, &self->line);
}

static bool line_is(const Line *line, const char *name) {
    return text_equal_any_case(text_trim(line->name), text_of(name));
}

/* VERSION decides how the lines are read, and need not come first. */
static Dialect find_dialect(LinesReader *self, Text component) {
    size_t start = self->at;
    bool found = false;
    while (!found && next_line(self) && !line_is(&self->line, "END") &&
           !line_is(&self->line, "BEGIN"))
        found = line_is(&self->line, "VERSION");
    self->at = start;
    return content_lines_dialect(component, found ? self->line.value : TEXT(""));
}

static bool read_component(LinesReader *self, Dialect dialect, size_t depth) {
    Reader *reader = self->reader;
    Piece piece = {.start = (uint32_t)self->line.start, .body = (uint32_t)self->line.end};
    const Tree *name = read_name(self, self->line.value);
    if (!name || !reader_may_nest(reader, depth, piece.start))
        return false;
    if (depth == 1 || text_is(tree_text(name), "vcard"))
        dialect = find_dialect(self, tree_text(name));
    size_t first = reader_piece_count(reader);
    for (bool fine = !reader->cx->error->raised;;) {
        if (!fine || !next_line(self))
            return reader_fail(reader, reader->text.length, "the file is cut off: %s has no END",
                               quoted(tree_text(name)).string);
        if (line_is(&self->line, "END"))
            break;
        fine = line_is(&self->line, "BEGIN") ? read_component(self, dialect, depth + 1)
                                             : read_property(self, dialect);
    }
    if (!text_equal_any_case(text_trim(self->line.value), tree_text(name)))
        return reader_fail(reader, self->line.start, "expected the END of %s, found that of %s",
                           quoted(tree_text(name)).string, quoted(self->line.value).string);
    piece.close = (uint32_t)self->line.start;
    piece.end = (uint32_t)self->line.end;
    piece.flags = dialect;
    const Tree *children = reader_set_origin(reader, reader_list(reader, first), piece.start);
    const Tree *body =
        reader_set_origin(reader, tree_edge(reader->cx, LINES_CHILDREN, children), piece.start);
    piece.tree = reader_set_origin(reader, tree_edge(reader->cx, name, body), piece.start);
    return reader_attach_children(reader, first, &piece) && reader_push(reader, &piece);
}

const Tree *content_lines_read(Reader *reader) {
    LinesReader self = {reader};
    self.style.has_lower_names = text_at(reader->text, text_skip_space(reader->text, 0)) == 'b';
    while (!reader->cx->error->raised && next_line(&self))
        if (!line_is(&self.line, "BEGIN"))
            reader_fail(reader, self.line.start, "expected BEGIN, found %s",
                        quoted(self.line.text).string);
        else
            read_component(&self, DIALECT_ICALENDAR, 1);
    bool fine =
        !reader->cx->error->raised && buffer_ok(reader->cx, &self.decoded) &&
        (reader->document->details = allocate_copy(reader->cx, &self.style, sizeof self.style));
    line_free(&self.line);
    buffer_free(&self.decoded);
    buffer_free(&self.items);
    return fine ? reader_set_origin(reader, reader_list(reader, 0), 0) : NULL;
}
