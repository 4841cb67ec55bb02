#include "xml/entity_references.h"

#include "core/encoding.h"
#include "core/limits.h"
#include "core/utf8.h"
#include "xml/tokens.h"

#include <stdlib.h>

static size_t decode_number(const Decoder *decoder, Text raw, Buffer *out) {
    bool is_hex = to_lower(text_at(raw, 2)) == 'x';
    int base = is_hex ? 16 : 10;
    size_t first = is_hex ? 3 : 2;
    size_t at = first;
    size_t code = 0;
    for (int digit = 0; (digit = hex_value(text_at(raw, at))) >= 0 && digit < base; at++)
        code = smaller(code * (size_t)base + (size_t)digit, UNICODE_LAST + 1);
    if (at == first)
        return 0;
    if (decoder->is_html && code >= 0x80 && code < 0xA0)
        code = windows_1252_code((unsigned char)code);
    buffer_add_code_point(out, code && unicode_is_scalar((uint32_t)code) ? (uint32_t)code
                                                                         : UNICODE_REPLACEMENT);
    return at + (text_at(raw, at) == ';');
}

static int by_name(const void *name, const void *reference) {
    return text_compare(*(const Text *)name, text_of(((const NamedReference *)reference)->name));
}

static const NamedReference *find_reference(Text name) {
    return bsearch(&name, html_references, html_reference_count, sizeof *html_references, by_name);
}

static bool is_alphanumeric(char c) {
    return is_letter(c) || is_digit(c);
}

static size_t decode_html_name(const Decoder *decoder, Text raw, Buffer *out) {
    enum { LONGEST_BARE = sizeof "&middot" - 1 };
    size_t end = 1;
    while (end < sizeof html_references->name && is_alphanumeric(text_at(raw, end)))
        end++;
    const NamedReference *found =
        text_at(raw, end) == ';' ? find_reference(text_slice(raw, 1, ++end)) : NULL;
    if (!found) {
        end = smaller(end, LONGEST_BARE);
        while (end > 2 && !(found = find_reference(text_slice(raw, 1, end))))
            end--;
        /* This is what keeps the &center=2 of a URL from being read as a cent sign. */
        char next = text_at(raw, end);
        if (!found || (decoder->mode == MODE_ATTRIBUTE && (next == '=' || is_alphanumeric(next))))
            return 0;
    }
    buffer_add_string(out, found->text);
    return end;
}

size_t decode_predefined(Text raw, Buffer *out) {
    static const char predefined[][8] = {"&&amp;", "<&lt;", ">&gt;", "\"&quot;", "'&apos;"};
    for (size_t i = 0; i < COUNT_OF(predefined); i++) {
        Text reference = text_of(predefined[i] + 1);
        if (text_starts(raw, reference)) {
            buffer_add_char(out, predefined[i][0]);
            return reference.length;
        }
    }
    return 0;
}

static Unit decode_xml_name(Decoder *decoder, Text raw, Buffer *out) {
    Text reference = text_slice(raw, 0, smaller(text_find(raw, 0, TEXT(";")) + 1, raw.length));
    ValueNode name = {{.kind = TREE_VALUE, .count = (uint32_t)(larger(reference.length, 2) - 2)},
                      raw.data + 1};
    const Tree *entities = decoder->entities ? decoder->entities : EMPTY;
    size_t at = tree_index(entities, &name.tree);
    if (at == tree_width(entities) || decoder->depth == LIMIT_XML_ENTITIES) {
        decoder->met_unknown_entity = true;
        buffer_add(out, reference);
        return (Unit){UNIT_UNKNOWN_ENTITY, reference.length};
    }
    decoder->depth++;
    decode_all(decoder, tree_text(record_edge(entities, at).child), out);
    decoder->depth--;
    return (Unit){UNIT_TEXT, reference.length};
}

static Unit decode_reference(Decoder *decoder, Text raw, Buffer *out) {
    if (text_at(raw, 1) == '#')
        return (Unit){UNIT_TEXT, decode_number(decoder, raw, out)};
    size_t length = decode_predefined(raw, out);
    if (length)
        return (Unit){UNIT_TEXT, length};
    if (decoder->is_html)
        return (Unit){UNIT_TEXT, decode_html_name(decoder, raw, out)};
    return decode_xml_name(decoder, raw, out);
}

static Unit decode_markup(Decoder *decoder, Text raw) {
    const Text marker = decoder->in_cdata ? TEXT("]]>") : TEXT("<![CDATA[");
    if (decoder->is_html && decoder->mode == MODE_CONTENT)
        return (Unit){UNIT_COMMENT, raw.data[0] == '\0' ? 1 : html_markup_length(raw)};
    if (text_starts(raw, marker)) {
        decoder->in_cdata = !decoder->in_cdata;
        return (Unit){decoder->in_cdata ? UNIT_CDATA_OPEN : UNIT_CDATA_CLOSE, marker.length};
    }
    size_t (*comment_length)(Text) = decoder->is_html ? html_markup_length : xml_comment_length;
    return (Unit){UNIT_COMMENT, decoder->in_cdata ? 0 : comment_length(raw)};
}

Unit decode_unit(Decoder *decoder, Text raw, Buffer *out) {
    Unit unit = {0};
    if (raw.data[0] == '&' && decoder->mode != MODE_RAW && !decoder->in_cdata)
        unit = decode_reference(decoder, raw, out);
    else if (decoder->mode == MODE_CONTENT || decoder->mode == MODE_FOREIGN)
        unit = decode_markup(decoder, raw);
    if (unit.length)
        return unit;
    uint32_t code = '\n';
    size_t length = text_line_end(raw, 0);
    if (!length)
        length = larger(1, utf8_decode(raw, 0, &code));
    if (!decoder->is_html && decoder->mode == MODE_ATTRIBUTE && (code == '\n' || code == '\t'))
        code = ' ';
    buffer_add_code_point(out, code ? code : UNICODE_REPLACEMENT);
    return (Unit){UNIT_TEXT, length};
}

void decode_all(Decoder *decoder, Text raw, Buffer *out) {
    while (raw.length)
        raw = text_from(raw, decode_unit(decoder, raw, out).length);
}
