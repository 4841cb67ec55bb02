/* Writing a property. The new line is made unfolded, from the old one's unchanged parts; what the
 * two then share at each end is copied from the file, with its folds. */
#include "formats/content_lines/content_lines.h"

#include "core/utf8.h"
#include "formats/layout/writer.h"
#include "trees/compare.h"
#include "trees/list.h"

typedef struct Fields {
    const Tree *group, *params, *value; /* each may be MISSING */
} Fields;

typedef struct Property {
    Writer *writer;
    const LinesStyle *style;
    const Tree *node;
    Fields fields, old;
    Line line; /* the old one, or zeroed */
    Coding coding;
    bool is_recoded; /* the old line's charset and encoding are replaced */
    Buffer text;
    size_t value_start; /* in `text` */
} Property;

static Fields fields_of(Context *cx, const Tree *node) {
    const Tree *body = node ? tree_only_edge(node).child : MISSING;
    return (Fields){tree_child(cx, body, LINES_GROUP), tree_child(cx, body, LINES_PARAMS),
                    tree_child(cx, body, LINES_VALUE)};
}

/* The old spelling of a value that differs from this one only in letter case, or an empty text. */
static Text spelled_before(const Property *self, Text name, Text value) {
    for (size_t i = 0; i < BUFFER_COUNT(&self->line.parameters, Parameter); i++) {
        Parameter parameter = BUFFER_ITEMS(&self->line.parameters, Parameter)[i];
        for (Text raw; text_equal_any_case(parameter_name(parameter), name) &&
                       parameter_next_value(&parameter.values, &raw);)
            if (text_equal_any_case(raw, value))
                return raw;
    }
    return TEXT("");
}

static bool is_token(Text text) {
    for (size_t i = 0; i < text.length; i++)
        if (!is_letter(text.data[i]) && !is_digit(text.data[i]) && text.data[i] != '-')
            return false;
    return text.length;
}

static bool are_tokens(const Tree *list) {
    for (Cursor cursor = list_cursor(list); cursor_remaining(cursor);) {
        const Tree *value = cursor_next(&cursor);
        if (!tree_is_value(value) || !is_token(tree_text(value)))
            return false;
    }
    return true;
}

static bool write_parameter_value(Property *self, Text name, const Tree *leaf, bool was_quoted) {
    Text value = tree_text(leaf);
    Dialect dialect = self->coding.dialect;
    bool ignores_case =
        text_is(name, "type") || text_is(name, "value") || text_is(name, "encoding");
    if (ignores_case && is_token(value)) {
        bool is_lower =
            self->style->shows_types ? self->style->has_lower_types : dialect == DIALECT_VCARD_4;
        Text before = spelled_before(self, name, value);
        for (size_t i = 0; i < value.length; i++)
            buffer_add_char(&self->text,
                            (char)(before.length                     ? before.data[i]
                                   : is_lower || text_is(value, "b") ? value.data[i]
                                                                     : to_upper(value.data[i])));
        return true;
    }
    Buffer spelled = {0};
    bool has_carets = dialect & (DIALECT_VCARD_4 | DIALECT_ICALENDAR);
    bool is_quoted = was_quoted;
    bool fine = true;
    for (size_t i = 0; i < value.length; i++) {
        char c = value.data[i];
        is_quoted |= c && strchr(";:,\\", c);
        if (has_carets && c && strchr("\n\"^", c))
            buffer_add_string(&spelled, c == '\n' ? "^n" : c == '"' ? "^'" : "^^");
        else if (c != '"' && ((unsigned char)c >= ' ' || c == '\t'))
            buffer_add_char(&spelled, c);
        else
            fine = writer_refuse(self->writer, leaf,
                                 "a parameter of this file cannot hold the character %s",
                                 quoted(text_slice(value, i, i + 1)).string);
    }
    Encoding encoding = {.charset =
                             self->style->has_legacy_bytes ? CHARSET_WINDOWS_1252 : CHARSET_UTF8};
    buffer_add_repeated(&self->text, '"', is_quoted);
    fine = fine && buffer_ok(self->writer->cx, &spelled) &&
           encoding_encode(self->writer->cx, &encoding, buffer_text(&spelled), &self->text);
    buffer_add_repeated(&self->text, '"', is_quoted);
    buffer_free(&spelled);
    return fine;
}

/* `old` is the parameter's first occurrence in the old line, or NULL. */
static bool write_parameter(Property *self, Edge edge, const Parameter *old) {
    Text name = tree_text(edge.label);
    bool is_type = text_is(name, "type");
    bool is_old_style = self->coding.dialect == DIALECT_OLD;
    bool repeats = is_type && (is_old_style || (self->style->repeats_types &&
                                                !(old && text_has(old->values, TEXT(",")))));
    if (!tree_is_cell(edge.child))
        return writer_refuse(self->writer, edge.child,
                             "the parameter %s needs a list of values, found %s",
                             quoted(name).string, tree_summary(edge.child).string);
    /* As in TYPE="home,voice". */
    bool quotes_all =
        is_type && !repeats && old && text_at(old->values, 0) == '"' && are_tokens(edge.child);
    for (Cursor cursor = list_cursor(edge.child); cursor_remaining(cursor);) {
        bool starts = repeats || cursor_remaining(cursor) == edge.child->count;
        const Tree *value = cursor_next(&cursor);
        if (!tree_is_value(value))
            return writer_refuse(self->writer, value, "expected a value, found %s",
                                 tree_summary(value).string);
        buffer_add_char(&self->text, starts ? ';' : ',');
        bool may_be_bare =
            starts && (repeats || edge.child->count == 1) && is_token(tree_text(value)) &&
            text_equal(parameter_name((Parameter){.values = tree_text(value)}), name);
        if (starts && !(may_be_bare && (old ? !old->name.length : is_old_style && is_type))) {
            if (old && old->name.length)
                buffer_add(&self->text, old->name);
            else if (!write_line_name(self->writer, edge.child, name,
                                      self->style->has_lower_names ||
                                          (is_type && self->style->has_lower_type_name),
                                      &self->text))
                return false;
            buffer_add(&self->text, quotes_all ? TEXT("=\"") : TEXT("="));
        }
        if (!write_parameter_value(self, name, value, old && text_at(old->values, 0) == '"'))
            return false;
    }
    buffer_add_repeated(&self->text, '"', quotes_all);
    return true;
}

static Edge edge_named(const Tree *params, Text name) {
    for (size_t i = 0; params->kind == TREE_RECORD && i < params->count; i++)
        if (text_equal_any_case(tree_text(tree_label_at(params, i)), name))
            return (Edge){tree_label_at(params, i), record_child_at(params, i)};
    return (Edge){NULL, MISSING};
}

static bool write_parameters(Property *self) {
    Context *cx = self->writer->cx;
    const Tree *params = self->fields.params;
    if (params != MISSING && params->kind != TREE_RECORD)
        return writer_refuse(self->writer, self->node,
                             "params needs a list of values under each name, or must be left out");
    const Tree *unwritten = params;
    for (size_t i = 0; unwritten && i < BUFFER_COUNT(&self->line.parameters, Parameter); i++) {
        const Parameter *old = &BUFFER_ITEMS(&self->line.parameters, Parameter)[i];
        bool is_layout = !old->whole.length || parameter_is_layout(*old);
        Edge edge = is_layout ? (Edge){NULL, MISSING} : edge_named(params, parameter_name(*old));
        if (is_layout ? !self->is_recoded
                      : tree_equal(edge.child,
                                   edge_named(self->old.params, parameter_name(*old)).child)) {
            buffer_add_char(&self->text, ';');
            buffer_add(&self->text, old->whole);
        } else if (edge.label && tree_has(unwritten, edge.label) &&
                   !write_parameter(self, edge, old)) {
            return false;
        }
        unwritten = edge.label ? tree_set(cx, unwritten, edge.label, MISSING) : unwritten;
    }
    for (size_t i = 0; unwritten && i < tree_width(unwritten); i++)
        if (!write_parameter(
                self, (Edge){tree_label_at(unwritten, i), record_child_at(unwritten, i)}, NULL))
            return false;
    if (self->is_recoded)
        buffer_add_string(&self->text, self->coding.is_quoted_printable
                                           ? ";CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE"
                                           : ";CHARSET=UTF-8");
    return unwritten;
}

/* The old line's way of spelling its value stays if it can. */
static void choose_coding(Property *self) {
    Coding *coding = &self->coding;
    coding_of_line(self->writer->document, &self->line, coding);
    if (!coding->has_charset && !coding->is_quoted_printable && self->style->has_legacy_bytes)
        coding->charset.charset = CHARSET_WINDOWS_1252;
    Coding as_it_was = *coding;
    bool had_raw_text =
        utf8_count(self->line.value) < self->line.value.length || self->style->has_legacy_bytes;
    as_it_was.has_charset |= had_raw_text;
    /* Quoted-printable bytes mean nothing certain without a charset. */
    as_it_was.charset.escapes_non_ascii = coding->is_quoted_printable && !coding->has_charset;
    if (tree_equal(self->fields.value, self->old.value) ||
        coding_holds(&as_it_was, self->fields.value)) {
        *coding = as_it_was;
    } else if (coding->dialect == DIALECT_OLD || coding->is_quoted_printable ||
               (coding->has_charset && !self->style->has_legacy_bytes)) {
        *coding = (Coding){coding->dialect, coding->shape,
                           coding->is_quoted_printable || coding->dialect == DIALECT_OLD, true};
        self->is_recoded = true;
    }
}

static bool make_line(Property *self) {
    Writer *writer = self->writer;
    Text name = tree_text(tree_first_edge(self->node).label);
    const Tree *group = self->fields.group;
    if (group != MISSING) {
        if (tree_equal(group, self->old.group))
            buffer_add(&self->text, self->line.group);
        else if (!write_line_name(writer, group, tree_is_value(group) ? tree_text(group) : TEXT(""),
                                  true, &self->text))
            return false;
        buffer_add_char(&self->text, '.');
    }
    /* With its group gone, a space before the name would make the line a fold. */
    if (self->line.name.length)
        buffer_add(&self->text, group == MISSING && is_blank(self->line.name.data[0])
                                    ? text_trim(self->line.name)
                                    : self->line.name);
    else if (!write_line_name(writer, self->node, name, self->style->has_lower_names, &self->text))
        return false;
    self->coding.shape = value_shape(name, self->fields.params, self->coding.dialect);
    choose_coding(self);
    bool keeps_spelling =
        !self->is_recoded &&
        self->coding.shape == value_shape(name, self->old.params, self->coding.dialect);
    if (!write_parameters(self))
        return false;
    buffer_add_char(&self->text, ':');
    self->value_start = self->text.length;
    return encode_value(writer, &self->coding, self->fields.value,
                        keeps_spelling ? self->old.value : NULL, self->line.value, &self->text) &&
           buffer_ok(writer->cx, &self->text);
}

/* The length of what must stay on one line: a character, or a quoted-printable byte. */
static size_t unit_length(const Property *self, size_t at) {
    Text text = buffer_text(&self->text);
    uint32_t code = 0;
    if (self->coding.is_quoted_printable && at >= self->value_start && text.data[at] == '=')
        return smaller(3, text.length - at);
    return larger(1, utf8_decode(text, at, &code));
}

static void write_folded(const Property *self, size_t from, size_t to) {
    Writer *writer = self->writer;
    Text text = buffer_text(&self->text);
    bool is_soft = self->coding.is_quoted_printable;
    bool may_fold = is_soft || self->coding.shape == SHAPE_BASE64 ||
                    (self->coding.dialect != DIALECT_OLD &&
                     (self->line.folds.length || !self->style->has_long_lines));
    size_t column = 0;
    while (column < writer->out.length &&
           !is_line_end(writer->out.data[writer->out.length - 1 - column]))
        column++;
    for (size_t at = from, length = 0; at < to; at += length, column += length) {
        length = smaller(unit_length(self, at), to - at);
        /* After a soft break, readers differ on whether a space is a fold. */
        bool may_break = !is_soft || (at >= self->value_start && !is_blank(text.data[at]));
        if (may_fold && may_break && column + length > LINE_WIDTH) {
            buffer_add_repeated(&writer->out, '=', is_soft);
            buffer_add(&writer->out, writer->line_end);
            buffer_add_repeated(&writer->out, ' ', !is_soft);
            column = !is_soft;
        }
        buffer_add(&writer->out, text_slice(text, at, at + length));
    }
}

static void write_over_old(const Property *self) {
    const Line *line = &self->line;
    Text text = buffer_text(&self->text);
    Text old = self->is_recoded ? TEXT("") : line->text;
    size_t front = 0;
    size_t back = 0;
    while (front < text.length &&
           text_starts(text_from(old, front),
                       text_slice(text, front, front + unit_length(self, front))))
        front += unit_length(self, front);
    while (front + back < smaller(old.length, text.length) &&
           old.data[old.length - 1 - back] == text.data[text.length - 1 - back])
        back++;
    /* The rest of the line where the change ends is folded anew. */
    size_t kept = 0;
    for (size_t i = BUFFER_COUNT(&line->folds, Fold);
         i-- > 0 && old.length - BUFFER_ITEMS(&line->folds, Fold)[i].at <= back && old.length;)
        kept = old.length - BUFFER_ITEMS(&line->folds, Fold)[i].at;
    if (front)
        writer_copy(self->writer, line->start, line_offset(line, front));
    write_folded(self, front, text.length - kept);
    if (kept)
        writer_copy(self->writer, line_offset(line, old.length - kept), line->end);
}

bool write_property(Writer *writer, const Item *item, Dialect dialect) {
    Edge edge = tree_only_edge(item->tree);
    Property self = {writer,
                     writer->document->details,
                     item->tree,
                     fields_of(writer->cx, edge.label ? item->tree : NULL),
                     fields_of(writer->cx, item->old ? item->old->tree : NULL),
                     .coding.dialect = dialect};
    size_t known = (size_t)(self.fields.group != MISSING) + (self.fields.params != MISSING) + 1;
    if (!edge.label || self.fields.value == MISSING || tree_width(edge.child) != known)
        return writer_refuse(
            writer, item->tree,
            "expected a property, {name = {value = ..., ?params = ..., ?group = ...}}, found %s",
            tree_summary(edge.label ? edge.child : item->tree).string);
    if (text_is(tree_text(edge.label), "begin") || text_is(tree_text(edge.label), "end"))
        return writer_refuse(writer, item->tree, "a property cannot be called %s",
                             quoted(tree_text(edge.label)).string);
    self.line.text = self.line.value = TEXT("");
    if (item->old)
        line_scan(&self.line, writer->text, item->old->start);
    bool done = line_ok(writer->cx, &self.line) && make_line(&self);
    if (done && dialect == DIALECT_VCARD_4 && self.style->has_legacy_bytes &&
        utf8_valid_length(buffer_text(&self.text)) < self.text.length)
        done = writer_refuse(
            writer, item->tree,
            "vCard 4.0 must be UTF-8, and this file is Windows-1252; save it as UTF-8");
    if (done)
        write_over_old(&self);
    bool needs_empty_line = dialect == DIALECT_OLD && self.coding.shape == SHAPE_BASE64;
    if (needs_empty_line && (!item->old || item->old->close < item->old->end))
        buffer_add(&writer->out, writer->line_end);
    line_free(&self.line);
    buffer_free(&self.text);
    return done;
}
