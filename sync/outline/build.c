/* A document's parts, from the pieces that its codec found. */
#include "sync/outline/outline.h"

#include "formats/content_lines/content_lines.h"
#include "formats/csv/csv.h"
#include "formats/json/json.h"
#include "trees/fields.h"
#include "trees/print_notation.h"
#include "xml/markup.h"
#include "xml/tokens.h"

typedef struct Outliner {
    Context *cx;
    const Document *document;
    Text text;
    bool skips_comments;
    /* Fills in the part that a piece is. False if the piece is only layout. */
    bool (*describe)(const struct Outliner *self, const Piece *parent, const Piece *piece,
                     Part *part);
} Outliner;

/* A list that is being made, and where its last part ended. */
typedef struct Listing {
    Buffer parts;
    size_t at;
} Listing;

static size_t offset_of(const Outliner *self, Text text) {
    return (size_t)(text.data - self->text.data);
}

static Text span(const Outliner *self, size_t start, size_t end) {
    return text_slice(self->text, start, larger(start, end));
}

static void append(const Outliner *self, Listing *list, Part part) {
    part.lead = span(self, list->at, offset_of(self, part.text));
    list->at = offset_of(self, part.text) + part.text.length;
    buffer_push(&list->parts, &part, sizeof part);
}

static Parts finish(const Outliner *self, Listing *list, size_t end) {
    size_t count = BUFFER_COUNT(&list->parts, Part);
    Part *parts = count || list->parts.failed ? buffer_finish(self->cx, &list->parts) : NULL;
    return (Parts){parts, parts ? count : 0, span(self, list->at, end)};
}

static void append_comments(const Outliner *self, Listing *list, size_t end) {
    size_t (*comment_length)(Text) = self->document->codec->comment_length;
    Text gap = span(self, 0, end);
    for (size_t at = 0;
         comment_length && !self->skips_comments && (at = text_skip_space(gap, list->at)) < end;) {
        size_t length = comment_length(text_from(gap, at));
        size_t stop = length ? at + length : text_find(gap, at + 1, TEXT("<"));
        Text text = text_trim_end(span(self, at, stop));
        append(self, list,
               (Part){PART_COMMENT, .text = text, .value = text,
                      .tree = or_missing(tree_value(self->cx, text))});
    }
}

static Parts children_of(const Outliner *self, const Piece *parent, size_t start, size_t end) {
    Listing list = {.at = start};
    for (size_t i = 0; i < parent->count && !self->cx->error->raised; i++) {
        const Piece *piece = &parent->children[i];
        Part part = {.text = piece_text(self->document, piece), .tree = piece->tree};
        if (!self->describe(self, parent, piece, &part))
            continue;
        append_comments(self, &list, piece->start);
        append(self, &list, part);
    }
    append_comments(self, &list, end);
    return finish(self, &list, end);
}

/* ---- XML and HTML ---- */

static Parts attributes_of(const Outliner *self, const Piece *piece, size_t *at) {
    const Tree *body = tree_only_edge(piece->tree).child;
    Listing list = {.at = *at};
    for (RawAttribute raw; tag_next_attribute(span(self, 0, piece->body), at, &raw);) {
        size_t value = raw.value_start - (raw.value_end < raw.end);
        Text name = span(self, raw.start, raw.name_end);
        const Tree *known = field_at(body, or_missing(tree_value(self->cx, name)));
        append(self, &list,
               (Part){PART_ATTRIBUTE, .text = span(self, raw.start, raw.end), .name = name,
                      .opening = name, .infix = span(self, raw.name_end, value),
                      .value = span(self, value, raw.end),
                      .tree = tree_is_value(known)
                                  ? known
                                  : or_missing(tree_value(
                                        self->cx, span(self, raw.value_start, raw.value_end)))});
    }
    *at = list.at;
    Parts attributes = finish(self, &list, *at);
    attributes.separator = TEXT(" ");
    return attributes;
}

static bool is_plist_key(const Part *part) {
    return part->kind == PART_ELEMENT && text_is(part->name, "key") && part_scalar(part);
}

static void join_keys_to_values(Parts *list) {
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        Part part = list->at[i];
        if (is_plist_key(&part) && i + 1 < list->count && list->at[i + 1].kind == PART_ELEMENT &&
            !is_plist_key(&list->at[i + 1])) {
            const Part *value = &list->at[++i];
            Text text = {part.text.data,
                         part.text.length + value->lead.length + value->text.length};
            /* The key's own child has served, and the value takes its room. */
            Parts inside = {part.children.at, 1};
            part = (Part){PART_PAIR,
                          '=',
                          .lead = part.lead,
                          .text = text,
                          .name = scalar_text(part_scalar(&part)),
                          .opening = part.text,
                          .children = inside,
                          .tree = value->tree};
            *inside.at = *value;
        }
        list->at[count++] = part;
    }
    list->count = count;
}

/* What an entity gives has no bytes of its own. */
static bool has_own_bytes(const Piece *piece) {
    size_t at = piece->body;
    for (const Piece *child = piece->children; child < piece->children + piece->count;
         at = child++->end)
        if (child->flags & PIECE_FIXED || child->start < at || child->end > piece->close)
            return false;
    return true;
}

static bool describe_markup(const Outliner *self, const Piece *parent, const Piece *piece,
                            Part *part) {
    part->kind = piece->flags & PIECE_TEXT ? PART_TEXT : PART_ELEMENT;
    if (part->kind == PART_TEXT) {
        part->value = part->text;
        part->tree = markup_text(piece->tree);
        return !(piece->flags & PIECE_BLANK) || self->skips_comments;
    }
    part->name = name_in_label(markup_tag(piece->tree));
    if (piece->count && !has_own_bytes(piece)) {
        part->value = part->text;
        return true;
    }
    size_t at =
        piece->body > piece->start ? tag_name_end(self->text, piece->start + 1) : piece->start;
    part->shape = '<';
    part->opening = span(self, piece->start, at);
    part->attributes = attributes_of(self, piece, &at);
    part->infix = span(self, at, piece->body);
    part->children = children_of(self, piece, piece->body, piece->close);
    part->closing = span(self, piece->close, piece->end);
    if (text_is(part->name, "dict"))
        join_keys_to_values(&part->children);
    return true;
}

/* ---- JSON and tree notation ---- */

static bool describe_json(const Outliner *self, const Piece *parent, const Piece *piece,
                          Part *part) {
    size_t at = piece->start;
    part->kind = piece->label ? PART_MEMBER : PART_ITEM;
    if (piece->label) {
        part->name = tree_text(piece->label);
        if (text_at(self->text, at) != '"')
            at += identifier_length(text_from(self->text, at));
        else
            for (at++; self->text.data[at++] != '"';)
                at += self->text.data[at - 1] == '\\';
    }
    part->opening = span(self, piece->start, at);
    part->infix = span(self, at, piece->body);
    if (!(piece->flags & (PIECE_ARRAY | PIECE_OBJECT))) {
        part->value = span(self, piece->body, piece->end);
        part->tree =
            self->document->codec == &json_codec ? tree_only_edge(piece->tree).child : piece->tree;
        return true;
    }
    part->shape = piece->flags & PIECE_ARRAY ? '[' : '{';
    part->children = children_of(self, piece, piece->body, piece->close);
    part->children.separator = TEXT(", ");
    part->closing = span(self, piece->close, piece->end);
    return true;
}

/* ---- vCard and iCalendar. A line's end is the next one's lead, as in the other formats. ---- */

static Text without_line_end(Text text) {
    while (text.length && is_line_end(text.data[text.length - 1]))
        text.length--;
    return text;
}

static bool describe_line(const Outliner *self, const Piece *parent, const Piece *piece,
                          Part *part) {
    Edge edge = tree_first_edge(piece->tree);
    part->kind = PART_ELEMENT;
    part->name = tree_text(edge.label);
    part->text = without_line_end(part->text);
    if (!tree_has(edge.child, LINES_CHILDREN)) {
        part->value = part->text;
        return true;
    }
    part->shape = ':';
    part->opening = without_line_end(span(self, piece->start, piece->body));
    part->children = children_of(self, piece, piece->start + part->opening.length, piece->close);
    part->closing = without_line_end(span(self, piece->close, piece->end));
    return true;
}

/* ---- CSV ---- */

static bool describe_row(const Outliner *self, const Piece *parent, const Piece *piece,
                         Part *part) {
    const CsvLayout *layout = self->document->details;
    Buffer cells = {0};
    Listing list = {.at = piece->start};
    size_t at = piece->start;
    bool is_split = csv_split_row(self->text, &at, layout->delimiter, &cells) == ROW_FINE &&
                    buffer_ok(self->cx, &cells);
    for (size_t i = 0; is_split && i < smaller(BUFFER_COUNT(&cells, Cell), layout->width); i++) {
        const Tree *column = tree_label_at(layout->columns, i);
        Text text =
            span(self, BUFFER_ITEMS(&cells, Cell)[i].start, BUFFER_ITEMS(&cells, Cell)[i].end);
        append(self, &list,
               (Part){PART_CELL, .text = text, .name = tree_text(column), .value = text,
                      .tree = piece->tree ? field_at(piece->tree, column) : column});
    }
    buffer_free(&cells);
    part->kind = PART_ROW;
    part->shape = ',';
    part->name = piece->tree ? TEXT("row") : TEXT("header");
    part->children = finish(self, &list, piece->end);
    part->children.separator = (Text){&layout->delimiter.character, 1};
    return true;
}

static Parts rows_of(const Outliner *self) {
    const CsvLayout *layout = self->document->details;
    const Piece *whole = &self->document->whole;
    Piece *pieces = NEW_ARRAY(self->cx, Piece, whole->count + 1);
    if (!pieces)
        return (Parts){0};
    pieces[0] =
        (Piece){.start = (uint32_t)layout->header_start, .end = (uint32_t)layout->header_end};
    for (size_t i = 0; i < whole->count; i++)
        pieces[i + 1] = whole->children[i];
    return children_of(self, &(Piece){.children = pieces, .count = whole->count + 1}, 0,
                       self->text.length);
}

/* ---- Any format ---- */

static Outliner outliner_for(const Codec *codec) {
    return (Outliner){.describe = codec == &xml_codec || codec == &html_codec    ? describe_markup
                                  : codec == &json_codec || codec == &tree_codec ? describe_json
                                  : codec == &vcard_codec || codec == &icalendar_codec
                                      ? describe_line
                                  : codec == &csv_codec ? describe_row
                                                        : NULL};
}

bool codec_has_outline(const Codec *codec) {
    return outliner_for(codec).describe;
}

bool outline_add(Outlines *outlines, size_t version, const Document *document) {
    Text text = document->text;
    Outliner self = {outlines->cx, document, text, outlines->skips_comments,
                     outliner_for(document->codec).describe};
    if (!self.describe)
        return REFUSE(self.cx, "a file of the format %s has no parts", document->codec->name);
    Part root = {PART_FILE, '/', .text = text, .tree = document->tree};
    root.children = document->codec == &csv_codec
                        ? rows_of(&self)
                        : children_of(&self, &document->whole, 0, text.length);
    root.children.separator = text_has(text, TEXT("\r\n")) ? TEXT("\r\n") : TEXT("\n");
    outlines->texts[version] = text;
    outlines->roots[version] = allocate_copy(self.cx, &root, sizeof root);
    return !self.cx->error->raised && outline_find_meanings(outlines, version);
}
