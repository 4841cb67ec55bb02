#include "formats/content_lines/content_lines.h"

static bool is_word(Text text, const char *word) {
    return text_equal_any_case(text_trim(text), text_of(word));
}

Text parameter_name(Parameter parameter) {
    static const char *const encodings[] = {"quoted-printable", "base64", "8bit", "7bit"};
    if (parameter.name.length)
        return parameter.name;
    for (size_t i = 0; i < COUNT_OF(encodings); i++)
        if (is_word(parameter.values, encodings[i]))
            return TEXT("encoding");
    return TEXT("type");
}

static bool is_encoding(Parameter parameter, const char *encoding) {
    return is_word(parameter_name(parameter), "encoding") && is_word(parameter.values, encoding);
}

bool parameter_is_layout(Parameter parameter) {
    return is_word(parameter.name, "charset") || is_encoding(parameter, "quoted-printable") ||
           is_encoding(parameter, "8bit") || is_encoding(parameter, "7bit");
}

/* The first of `stops` outside quotes. Apple writes \; in a bare value, though no rule allows it.
 */
static size_t find_outside_quotes(Text text, size_t at, const char *stops) {
    for (bool may_quote = true;
         at < text.length && !(text.data[at] && strchr(stops, text.data[at])); at++) {
        char c = text.data[at];
        size_t close = c == '"' && may_quote ? text_find(text, at + 1, TEXT("\"")) : text.length;
        if (close < text.length)
            at = close;
        else if (c == '\\' && (text_at(text, at + 1) == ';' || text_at(text, at + 1) == ','))
            at++;
        may_quote = c == '=' || c == ',';
    }
    return at;
}

bool parameter_next_value(Text *values, Text *value) {
    if (!values->data)
        return false;
    size_t end = find_outside_quotes(*values, 0, ",");
    *value = text_slice(*values, 0, end);
    *values = end < values->length ? text_from(*values, end + 1) : (Text){0};
    return true;
}

static void split(Line *line) {
    Text text = line->text;
    size_t at = 0;
    size_t name = 0;
    for (; at < text.length && text.data[at] != ';' && text.data[at] != ':'; at++)
        name = text.data[at] == '.' ? at + 1 : name;
    line->group = text_slice(text, 0, name - (name > 0));
    line->name = text_slice(text, name, at);
    line->parameters.length = 0;
    while (text_at(text, at) == ';') {
        Text whole = text_slice(text, at + 1, find_outside_quotes(text, at + 1, ";:"));
        size_t equals = text_find(whole, 0, TEXT("="));
        Parameter parameter = {whole, TEXT(""), whole};
        if (equals < whole.length)
            parameter = (Parameter){whole, text_trim(text_slice(whole, 0, equals)),
                                    text_from(whole, equals + 1)};
        buffer_push(&line->parameters, &parameter, sizeof parameter);
        at += 1 + whole.length;
    }
    line->has_colon = at < text.length;
    line->value = text_from(text, at + line->has_colon);
}

static bool has_encoding(const Line *line, const char *encoding) {
    for (size_t i = 0; line->has_colon && i < BUFFER_COUNT(&line->parameters, Parameter); i++)
        if (is_encoding(BUFFER_ITEMS(&line->parameters, Parameter)[i], encoding))
            return true;
    return false;
}

static size_t physical_end(Text file, size_t at) {
    while (at < file.length && !is_line_end(file.data[at]))
        at++;
    return at;
}

/* It looks past folds, since a long name can fill a property's first line. */
static bool is_bare_base64(Text file, size_t start) {
    size_t at = start;
    for (;; at += text_line_end(file, at) + 1) {
        while (is_letter(text_at(file, at)) || is_digit(text_at(file, at)) ||
               (text_at(file, at) && strchr("+/=", file.data[at])))
            at++;
        if (at == start || !text_line_end(file, at) ||
            !is_blank(text_at(file, at + text_line_end(file, at))))
            return at > start && (at == file.length || is_line_end(file.data[at]));
    }
}

/* Splitting again at each physical line would be quadratic, so it stops once the colon is found. */
typedef struct TransferEncoding {
    size_t known_at; /* the unfolded length at which it was last looked for */
    bool is_known, is_quoted_printable, is_base64;
} TransferEncoding;

static void find_transport(Line *line, TransferEncoding *transport) {
    if (transport->is_known ||
        (line->text.length > 4096 && line->text.length < 2 * transport->known_at))
        return;
    split(line);
    *transport =
        (TransferEncoding){line->text.length, line->has_colon,
                           has_encoding(line, "quoted-printable"), has_encoding(line, "base64")};
}

void line_scan(Line *line, Text file, size_t start) {
    TransferEncoding transport = {0};
    size_t removed = 0;
    line->start = start;
    line->end = physical_end(file, start);
    line->text = text_slice(file, start, line->end);
    line->folds.length = line->unfolded.length = 0;
    for (size_t next = 0; (next = line->end + text_line_end(file, line->end)) > line->end;) {
        find_transport(line, &transport);
        Text following = text_slice(file, next, physical_end(file, next));
        bool is_soft_break = transport.is_quoted_printable && file.data[line->end - 1] == '=' &&
                             text_ends(line->text, TEXT("=")) &&
                             !text_equal_any_case(following, TEXT("END:VCARD"));
        bool is_fold = !is_soft_break && is_blank(text_at(following, 0));
        if (!is_soft_break && !is_fold && !(transport.is_base64 && is_bare_base64(file, next)))
            break;
        if (!line->folds.length)
            buffer_add(&line->unfolded, line->text);
        line->unfolded.length -= is_soft_break && line->unfolded.length;
        removed += next - line->end + is_soft_break + is_fold;
        buffer_push(&line->folds, &(Fold){line->unfolded.length, removed}, sizeof(Fold));
        buffer_add(&line->unfolded, text_from(following, is_fold));
        line->text = buffer_text(&line->unfolded);
        line->end = next + following.length;
    }
    if (line->folds.length || !transport.known_at)
        split(line);
}

size_t line_offset(const Line *line, size_t at) {
    size_t removed = 0;
    for (size_t i = 0;
         i < BUFFER_COUNT(&line->folds, Fold) && BUFFER_ITEMS(&line->folds, Fold)[i].at < at; i++)
        removed = BUFFER_ITEMS(&line->folds, Fold)[i].removed;
    return line->start + at + removed;
}

bool line_ok(Context *cx, const Line *line) {
    return buffer_ok(cx, &line->parameters) && buffer_ok(cx, &line->folds) &&
           buffer_ok(cx, &line->unfolded);
}

void line_free(Line *line) {
    buffer_free(&line->parameters);
    buffer_free(&line->folds);
    buffer_free(&line->unfolded);
}
