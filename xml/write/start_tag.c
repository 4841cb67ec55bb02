/* Writing a start tag: its name, and its attributes as a keyed sequence. */
#include "xml/write/write.h"

#include "core/utf8.h"
#include "trees/compare.h"
#include "xml/tokens.h"

#include <expat.h>

typedef struct TagStyle {
    bool is_upper;
    char quote; /* NUL where the tag and its model show none */
} TagStyle;

/* Expat follows the fourth edition's table of letters, so it is the one to ask about the rest. */
static bool is_xml_name(Writer *writer, Text name) {
    bool is_plain = name.length && !is_digit(name.data[0]) && !strchr("-.", name.data[0]);
    bool has_letters_beyond_ascii = false;
    for (size_t i = 0; i < name.length; i++) {
        char c = name.data[i];
        has_letters_beyond_ascii |= !is_ascii(c);
        is_plain &= !is_ascii(c) || is_letter(c) || is_digit(c) || (c && strchr("_:-.", c));
    }
    if (!is_plain || !has_letters_beyond_ascii)
        return is_plain;
    Text tag = writer_join(writer, TEXT("<"), name, TEXT("/>"));
    XML_Parser parser = XML_ParserCreate("UTF-8");
    writer->out.failed |= !parser;
    bool accepted =
        parser && XML_Parse(parser, tag.data, (int)tag.length, XML_TRUE) == XML_STATUS_OK;
    XML_ParserFree(parser);
    return accepted;
}

static bool is_html_name(Text name, bool is_element) {
    bool fine = name.length && (!is_element || is_letter(name.data[0]));
    for (size_t i = 0; i < name.length; i++)
        fine &= !is_upper(name.data[i]) && !strchr(" \t\r\n\f/>", name.data[i]) &&
                (name.data[i] != '=' || is_element || i == 0);
    return fine;
}

static bool check_name(Writer *writer, const Tree *node, const Tree *label, bool is_element) {
    bool is_html = ((const Markup *)writer->state)->is_html;
    Text name = name_in_label(label);
    bool needs_escape = text_is(name, is_element ? "PCDATA" : "*") || text_at(name, 0) == '\\';
    bool fine = needs_escape == (name.length < label->count) &&
                (is_html ? is_html_name(name, is_element) : is_xml_name(writer, name));
    for (size_t at = 0; fine && at < name.length;) {
        uint32_t code = 0;
        at += larger(1, utf8_decode(name, at, &code));
        fine = encoding_holds(&writer->document->encoding, code);
    }
    return fine || writer_refuse(writer, node, "%s cannot be the name of an %s %s%s",
                                 quoted(tree_text(label)).string, is_html ? "HTML" : "XML",
                                 is_element ? "element" : "attribute",
                                 is_html ? "; names are lower case in the tree" : " in this file");
}

static const Tree *attribute_label(Writer *writer, Text name) {
    bool is_html = ((const Markup *)writer->state)->is_html;
    Buffer label = {0};
    if (text_is(name, "*") || name.data[0] == '\\')
        buffer_add_char(&label, '\\');
    decode_all(&(Decoder){.is_html = is_html, .mode = MODE_RAW}, name, &label);
    for (size_t i = 0; is_html && i < label.length; i++)
        label.data[i] = to_lower(label.data[i]);
    size_t length = label.length;
    return tree_value(writer->cx, (Text){buffer_finish(writer->cx, &label), length});
}

/* The attributes have no pieces until a tag changes. `body` and `close` are those of the value.
 * HTML ignores an attribute's repeats, so they are layout as long as it is among `staying`. */
static bool attribute_pieces(Writer *writer, const Piece *element, const Tree *staying,
                             Piece *tag) {
    const Tree *attributes = tree_only_edge(element->tree).child;
    size_t distinct = 0;
    Text text = text_slice(writer->text, 0, element->body);
    Text name = piece_name(writer, element);
    Buffer pieces = {0};
    size_t at = (size_t)(name.data + name.length - text.data);
    *tag = (Piece){.body = (uint32_t)at, .close = (uint32_t)at};
    for (RawAttribute raw; tag_next_attribute(text, &at, &raw) && !writer->cx->error->raised;) {
        const Tree *label = attribute_label(writer, text_slice(text, raw.start, raw.name_end));
        Piece piece = {.tree = label ? tree_child(writer->cx, attributes, label) : NULL,
                       .label = label,
                       .start = (uint32_t)raw.start,
                       .body = (uint32_t)raw.value_start,
                       .close = (uint32_t)raw.value_end,
                       .end = (uint32_t)raw.end};
        bool is_repeat = label && tree_index(attributes, label) < distinct;
        distinct += !is_repeat;
        if (!is_repeat || !tree_has(staying, label))
            buffer_push(&pieces, &piece, sizeof piece);
        tag->close = piece.end;
    }
    tag->count = (uint32_t)BUFFER_COUNT(&pieces, Piece);
    tag->children = buffer_finish(writer->cx, &pieces);
    return !writer->cx->error->raised;
}

static char quote_of(const Writer *writer, const Piece *attribute) {
    return (char)(attribute && attribute->close < attribute->end
                      ? writer->text.data[attribute->close]
                      : '\0');
}

static bool can_be_bare(Text value) {
    bool fine = value.length;
    for (size_t i = 0; i < value.length; i++)
        fine &= !strchr(" \t\r\n\f\"'`=<>", value.data[i]);
    return fine;
}

static bool write_attribute(Writer *writer, const Sequence *sequence, const Item *item) {
    const TagStyle *style = sequence->data;
    const Piece *old = item->old;
    Buffer *out = &writer->out;
    if (!tree_is_value(item->tree))
        return writer_refuse(writer, item->tree, "the attribute %s needs a value, found %s",
                             quoted(tree_text(item->label)).string,
                             tree_summary(item->tree).string);
    /* HTML needs no space after a closing quote, but the quote may have gone. */
    Text written = buffer_text(out);
    if (writer->gap_start == out->length && !text_ends(written, TEXT("\"")) &&
        !text_ends(written, TEXT("'")))
        buffer_add_char(out, ' ');
    if (writer_copy_unchanged(writer, item))
        return true;
    size_t name_end = old ? old->start + 1 : 0;
    while (old && name_end < old->body && !is_space(writer->text.data[name_end]) &&
           writer->text.data[name_end] != '=')
        name_end++;
    if (old && label_equal(old->label, item->label))
        writer_copy(writer, old->start, name_end);
    else if (check_name(writer, item->tree, item->label, false))
        write_name(writer, name_in_label(item->label), style->is_upper);
    else
        return false;
    Text value = tree_text(item->tree);
    Spelling spelling = {MODE_ATTRIBUTE, quote_of(writer, old), .old = TEXT("")};
    bool had_value = old && name_end < old->end;
    bool is_bare = had_value && !spelling.quote && can_be_bare(value);
    if (had_value)
        writer_copy(writer, name_end, old->body - (spelling.quote != '\0'));
    else
        buffer_add_char(out, '=');
    if (spelling.quote || is_bare)
        spelling.old = text_slice(writer->text, old->body, old->close);
    else if (!(spelling.quote = quote_of(writer, item->model)) && !(spelling.quote = style->quote))
        spelling.quote = markup_style(writer)->quote;
    buffer_add_repeated(out, spelling.quote, !is_bare);
    bool done = write_text(writer, item->tree, value, spelling);
    buffer_add_repeated(out, spelling.quote, !is_bare);
    return done;
}

/* Puts a new element's attributes in its model's order. */
static void order_like(Sequence *sequence, const Piece *model) {
    enum { MOST_ORDERED = 64 };
    size_t placed = 0;
    for (size_t k = 0; k < smaller(model->count, MOST_ORDERED); k++)
        for (size_t i = placed; i < sequence->count; i++)
            if (label_equal(sequence->items[i].label, model->children[k].label)) {
                Item found = sequence->items[i];
                memmove(&sequence->items[placed + 1], &sequence->items[placed],
                        (i - placed) * sizeof found);
                sequence->items[placed++] = found;
                break;
            }
}

static bool write_attributes(Writer *writer, const Tree *attributes, const Piece *old,
                             const Piece *shown, bool is_upper_tag) {
    static const Syntax syntax = {.write = write_attribute};
    TagStyle style = {is_upper_tag, '\0'};
    Sequence sequence = {&syntax,           old,           .is_keyed = true, .lead = TEXT(" "),
                         .trail = TEXT(""), .data = &style};
    if (!attributes || !writer_items(writer, &sequence, attributes))
        return false;
    if (shown->count) {
        const Piece *first = shown->children;
        Text lead = space_before(writer->text, first->start);
        style.is_upper =
            ((const Markup *)writer->state)->is_html && is_upper(writer->text.data[first->start]);
        style.quote = quote_of(writer, first);
        sequence.lead = lead.length ? lead : sequence.lead;
        order_like(&sequence, shown);
    }
    return writer_sequence(writer, &sequence);
}

bool write_start_tag(Writer *writer, const Tree *node, const Piece *old, const Piece *model,
                     Text *rest) {
    Edge element = tree_first_edge(node);
    Piece old_tag = {0};
    Piece model_tag = {0};
    model = model && piece_name(writer, model).length ? model : NULL;
    if ((old && !attribute_pieces(writer, old, element.child, &old_tag)) ||
        (!old_tag.count && model && !attribute_pieces(writer, model, element.child, &model_tag)))
        return false;
    *rest = old ? text_slice(writer->text, old_tag.close, old->body) : TEXT("");
    const Piece *spelled = old ? old : model;
    Text name = name_in_label(element.label);
    buffer_add_char(&writer->out, '<');
    size_t name_start = writer->out.length;
    if (spelled && label_equal(markup_tag(spelled->tree), element.label))
        buffer_add(&writer->out, piece_name(writer, spelled));
    else if (check_name(writer, node, element.label, true))
        write_name(writer, name, markup_style(writer)->is_upper);
    else
        return false;
    bool is_upper_tag = ((const Markup *)writer->state)->is_html &&
                        is_upper(text_at(buffer_text(&writer->out), name_start));
    return write_attributes(writer, tree_set(writer->cx, element.child, CHILDREN_LABEL, MISSING),
                            &old_tag, old_tag.count ? &old_tag : &model_tag, is_upper_tag);
}
