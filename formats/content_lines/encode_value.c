/* Spelling a property's value: the escapes first, then the charset, then quoted-printable. */
#include "formats/content_lines/content_lines.h"

#include "core/utf8.h"
#include "formats/layout/writer.h"
#include "trees/compare.h"
#include "trees/list.h"

static bool can_spell(const Coding *coding, uint32_t code) {
    if (!code || !encoding_holds(&coding->charset, code))
        return false;
    if (coding->is_quoted_printable || code == '\t')
        return true;
    if (coding->dialect == DIALECT_OLD)
        return code >= ' ' && (code < 0x7F || (code > 0x7F && coding->has_charset));
    return (code >= ' ' && code != 0x7F) || code == '\n';
}

/* The offset of the first character that cannot be spelled, or the length. */
static size_t first_unspellable(const Coding *coding, Text text) {
    size_t at = 0;
    for (size_t length = 0; at < text.length; at += length) {
        uint32_t code = 0;
        if (!(length = utf8_decode(text, at, &code)) || !can_spell(coding, code))
            break;
    }
    return at;
}

bool coding_holds(const Coding *coding, const Tree *value) {
    if (tree_is_value(value))
        return first_unspellable(coding, tree_text(value)) == value->count;
    for (Cursor cursor = list_cursor(value); tree_is_cell(value) && cursor_remaining(cursor);)
        if (!coding_holds(coding, cursor_next(&cursor)))
            return false;
    return true;
}

static bool needs_backslash(const Coding *coding, Text text, size_t at) {
    char c = text.data[at];
    bool is_split = coding->shape != SHAPE_TEXT && coding->shape != SHAPE_PLAIN;
    if (coding->dialect != DIALECT_OLD)
        return c == '\\' || ((c == ',' || c == ';') && coding->shape != SHAPE_PLAIN);
    if (c == ',')
        return coding->shape == SHAPE_LIST;
    return c == ';' && (is_split || (at && text.data[at - 1] == '\\'));
}

static void escape(const Coding *coding, Text text, Buffer *out) {
    for (size_t at = 0; at < text.length; at++) {
        buffer_add_repeated(out, '\\', needs_backslash(coding, text, at));
        if (text.data[at] == '\n')
            buffer_add(out, coding->is_quoted_printable ? TEXT("\r\n") : TEXT("\\n"));
        else
            buffer_add_char(out, text.data[at]);
    }
}

static void quote_printably(Text bytes, Buffer *out) {
    for (size_t at = 0; at < bytes.length; at++) {
        char c = bytes.data[at];
        bool is_last = at + 1 == bytes.length;
        if (c < ' ' || c > '~' || c == '=' || (is_last && (c == ' ' || c == '\\')))
            buffer_format(out, "=%02X", (unsigned char)c);
        else
            buffer_add_char(out, c);
    }
}

static bool spell_leaf(Writer *writer, const Coding *coding, const Tree *leaf, Buffer *out) {
    if (!tree_is_value(leaf))
        return writer_refuse(writer, leaf, "expected a value, found %s", tree_summary(leaf).string);
    Text text = tree_text(leaf);
    size_t bad = first_unspellable(coding, text);
    if (bad < text.length)
        return writer_refuse(
            writer, leaf, "this file cannot hold the character %s here",
            quoted(utf8_clip(text_from(text, bad), is_ascii(text.data[bad]) ? 1 : 4)).string);
    Buffer escaped = {0};
    Buffer bytes = {0};
    escape(coding, text, &escaped);
    bool done = buffer_ok(writer->cx, &escaped) &&
                encoding_encode(writer->cx, &coding->charset, buffer_text(&escaped),
                                coding->is_quoted_printable ? &bytes : out);
    quote_printably(buffer_text(&bytes), out);
    buffer_free(&escaped);
    buffer_free(&bytes);
    return done;
}

static bool spell_parts(Writer *writer, const Coding *coding, const Tree *parts, const Tree *old,
                        Text old_raw, char separator, Buffer *out) {
    if (!tree_is_list(parts))
        return writer_refuse(writer, parts, "this property's value is a list, found %s",
                             tree_summary(parts).string);
    Cursor old_parts = list_cursor(old && tree_is_list(old) ? old : EMPTY);
    for (Cursor cursor = list_cursor(parts); cursor_remaining(cursor);) {
        const Tree *part = cursor_next(&cursor);
        const Tree *was = cursor_next(&old_parts);
        Text raw = TEXT("");
        value_next_part(coding, separator, &old_raw, &raw);
        if (was && tree_equal(part, was))
            buffer_add(out, raw);
        else if (separator == ';' && coding->shape == SHAPE_LISTED_PARTS && tree_is_cell(part)
                     ? !spell_parts(writer, coding, part, was, raw, ',', out)
                     : !spell_leaf(writer, coding, part, out))
            return false;
        buffer_add_repeated(out, separator, cursor_remaining(cursor) > 0);
    }
    return true;
}

bool encode_value(Writer *writer, const Coding *coding, const Tree *value, const Tree *old,
                  Text old_raw, Buffer *out) {
    if (old && tree_equal(value, old)) {
        buffer_add(out, old_raw);
        return true;
    }
    if (coding->shape == SHAPE_LIST || coding->shape == SHAPE_PARTS ||
        coding->shape == SHAPE_LISTED_PARTS)
        return spell_parts(writer, coding, value, old, old_raw,
                           coding->shape == SHAPE_LIST ? ',' : ';', out);
    return spell_leaf(writer, coding, value, out);
}
