/* Reading values and parameters: quoted-printable first, then the charset, then the escapes. */
#include "formats/content_lines/content_lines.h"

#include "core/utf8.h"
#include "trees/list.h"

/* Whether the name is among the words, which each have a space before and after. */
static bool is_among(Text name, const char *words) {
    char padded[32];
    if (name.length + 3 > sizeof padded)
        return false;
    padded[0] = ' ';
    for (size_t i = 0; i < name.length; i++)
        padded[i + 1] = to_lower(name.data[i]);
    padded[name.length + 1] = ' ';
    return text_has(text_of(words), (Text){padded, name.length + 2});
}

static Text first_value(const Tree *params, const ValueNode *name) {
    size_t at = params->kind == TREE_RECORD ? tree_index(params, &name->tree) : params->count;
    const Tree *values = at < params->count ? record_child_at(params, at) : EMPTY;
    return tree_is_cell(values) && tree_is_value(list_head(values)) ? tree_text(list_head(values))
                                                                    : TEXT("");
}

ValueShape value_shape(Text name, const Tree *params, Dialect dialect) {
    static const ValueNode encoding = STATIC_VALUE("encoding");
    Text type = first_value(params, &lines_value_label);
    if (is_among(first_value(params, &encoding), " b base64 "))
        return SHAPE_BASE64;
    if (is_among(name, " n adr "))
        return dialect == DIALECT_OLD ? SHAPE_PARTS : SHAPE_LISTED_PARTS;
    if (is_among(name, " org gender clientpidmap request-status "))
        return SHAPE_PARTS;
    if (is_among(name, " categories nickname resources exdate rdate freebusy "))
        return SHAPE_LIST;
    if (type.length)
        return text_is(type, "text") ? SHAPE_TEXT : SHAPE_PLAIN;
    return is_among(name,
                    " url source photo logo sound key geo impp member related fburl caluri "
                    "caladruri rrule exrule attach attendee organizer tzurl conference image ")
               ? SHAPE_PLAIN
               : SHAPE_TEXT;
}

static Text unquoted(Text text) {
    bool is_quoted = text.length >= 2 && text.data[0] == '"' && text.data[text.length - 1] == '"';
    return is_quoted ? text_slice(text, 1, text.length - 1) : text;
}

bool coding_of_line(const Document *document, const Line *line, Coding *coding) {
    Text charset = TEXT("");
    for (size_t i = 0; i < BUFFER_COUNT(&line->parameters, Parameter); i++) {
        Parameter parameter = BUFFER_ITEMS(&line->parameters, Parameter)[i];
        if (is_among(parameter.name, " charset "))
            charset = unquoted(text_trim(parameter.values));
        else if (parameter_is_layout(parameter))
            coding->is_quoted_printable |=
                is_among(text_trim(parameter.values), " quoted-printable ");
    }
    /* In a file of wide characters, only what is quoted-printable is still bytes. */
    coding->has_charset = charset.length && (coding->is_quoted_printable ||
                                             document->encoding.charset == CHARSET_UTF8);
    if (is_among(charset, " iso-8859-1 latin1 us-ascii ascii ansi "))
        charset = TEXT("cp1252");
    return !coding->has_charset || encoding_named(charset, &coding->charset);
}

bool value_next_part(const Coding *coding, char separator, Text *rest, Text *part) {
    if (!rest->data)
        return false;
    size_t end = 0;
    for (; end < rest->length && rest->data[end] != separator; end++)
        end += rest->data[end] == '\\' &&
               (coding->dialect != DIALECT_OLD || text_at(*rest, end + 1) == separator);
    *part = text_slice(*rest, 0, smaller(end, rest->length));
    *rest = end < rest->length ? text_from(*rest, end + 1) : (Text){0};
    return true;
}

static void decode_quoted_printable(Text raw, Buffer *out) {
    for (size_t at = 0; at < raw.length; at++) {
        int high = hex_value(text_at(raw, at + 1));
        int low = hex_value(text_at(raw, at + 2));
        bool is_escape = raw.data[at] == '=' && high >= 0 && low >= 0;
        if (is_escape || raw.data[at] != '=' || at + 1 < raw.length)
            buffer_add_char(out, (char)(is_escape ? high * 16 + low : raw.data[at]));
        at += is_escape ? 2 : 0;
    }
}

/* `*is_as_declared` is cleared where the bytes had to be taken for Windows-1252. */
static Text to_utf8(Context *cx, const Coding *coding, Text bytes, bool *is_as_declared) {
    Encoding encoding = coding->charset;
    if (encoding.charset == CHARSET_UTF8)
        encoding = encoding_guess(bytes);
    *is_as_declared = coding->has_charset || encoding.charset == CHARSET_UTF8;
    Text text = bytes;
    return encoding_decode(cx, &encoding, bytes, &text) ? text : TEXT("");
}

static bool is_escapable(const Coding *coding, char c) {
    if (coding->dialect == DIALECT_OLD)
        return c == ';' || (c == ',' && coding->shape == SHAPE_LIST);
    /* Writers escape all kinds of punctuation, but the backslash of C:\temp is meant. */
    return c > ' ' && is_ascii(c) && !is_digit(c) && (!is_letter(c) || to_lower(c) == 'n');
}

/* Appends one character, as U+FFFD if it is broken, and returns its length. */
static size_t add_character(Text text, size_t at, Buffer *out) {
    uint32_t code = 0;
    size_t length = larger(1, utf8_decode(text, at, &code));
    buffer_add_code_point(out, code);
    return length;
}

bool decode_leaf(Context *cx, const Coding *coding, Text raw, Buffer *out) {
    Buffer bytes = {0};
    bool is_as_declared = true;
    if (coding->is_quoted_printable)
        decode_quoted_printable(raw, &bytes);
    Text text = to_utf8(cx, coding, coding->is_quoted_printable ? buffer_text(&bytes) : raw,
                        &is_as_declared);
    for (size_t at = 0; at < text.length;) {
        char next = text_at(text, at + 1);
        if (coding->shape == SHAPE_BASE64 && is_space(text.data[at])) {
            at++;
        } else if (text.data[at] == '\\' && is_escapable(coding, next)) {
            buffer_add_char(out, (char)(is_letter(next) ? '\n' : next));
            at += 2;
        } else if (text.data[at] == '\r' && next == '\n') {
            buffer_add_char(out, '\n');
            at += 2;
        } else {
            at += add_character(text, at, out);
        }
    }
    out->failed |= bytes.failed;
    buffer_free(&bytes);
    return is_as_declared || coding->is_quoted_printable;
}

bool decode_parameter(Context *cx, Dialect dialect, Text name, Text raw, Buffer *out) {
    static const char carets[] = "n'^";
    bool is_as_declared = true;
    bool is_bare = unquoted(raw).length == raw.length;
    bool has_carets = dialect & (DIALECT_VCARD_4 | DIALECT_ICALENDAR);
    bool ignores_case = is_among(name, " type value encoding ");
    Text text = to_utf8(cx, &(Coding){0}, ignores_case ? text_trim(unquoted(raw)) : unquoted(raw),
                        &is_as_declared);
    for (size_t at = 0; at < text.length;) {
        char c = text.data[at];
        char next = text_at(text, at + 1);
        const char *caret = c == '^' && has_carets && next ? strchr(carets, next) : NULL;
        if (caret || (is_bare && c == '\\' && (next == ';' || next == ','))) {
            buffer_add_char(out, (char)(caret ? "\n\"^"[caret - carets] : next));
            at += 2;
        } else if (ignores_case && is_upper(c)) {
            buffer_add_char(out, to_lower(text.data[at++]));
        } else {
            at += add_character(text, at, out);
        }
    }
    return is_as_declared;
}
