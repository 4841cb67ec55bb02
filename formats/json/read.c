#include "formats/json/json.h"

#include "core/limits.h"
#include "formats/reader.h"
#include "trees/list.h"
#include "trees/print_notation.h"
#include "trees/scan_notation.h"

typedef struct Scanner {
    Reader *reader;
    Text text;
    size_t at;
    size_t depth;
    bool is_json, is_tagged;
} Scanner;

static char peek(const Scanner *scanner) {
    return text_at(scanner->text, scanner->at);
}

static bool expected(Scanner *scanner, const char *what) {
    return reader_fail(scanner->reader, scanner->at, "expected %s, found %s", what,
                       scan_found(scanner->text, scanner->at).string);
}

static bool skip_trivia(Scanner *scanner) {
    scanner->at = text_skip_space(scanner->text, scanner->at);
    return scanner->is_json || peek(scanner) != '(' ||
           scan_trivia(scanner->reader->cx, scanner->text, &scanner->at) ||
           reader_fail_here(scanner->reader, scanner->at);
}

static bool read_string(Scanner *scanner, Text *value) {
    return (scanner->is_json ? scan_json_string : scan_string)(scanner->reader->cx, scanner->text,
                                                               &scanner->at, value) ||
           reader_fail_here(scanner->reader, scanner->at);
}

static const Tree *tagged(const Scanner *scanner, JsonType type, const Tree *tree, size_t offset) {
    if (!scanner->is_tagged)
        return tree;
    return reader_set_origin(scanner->reader, tree_edge(scanner->reader->cx, json_tag(type), tree),
                             offset);
}

static bool read_scalar(Scanner *scanner, Piece *piece) {
    Text rest = text_from(scanner->text, scanner->at);
    Text text = text_slice(rest, 0, json_number_length(rest));
    JsonType type = JSON_NUMBER;
    if (peek(scanner) == '"') {
        type = JSON_STRING;
        if (!read_string(scanner, &text))
            return false;
        piece->flags = text.data == rest.data + 1 ? 0 : PIECE_ESCAPED;
    } else {
        if (!text.length) {
            text.length = identifier_length(rest);
            type = text_is(text, "true") || text_is(text, "false") ? JSON_BOOLEAN
                   : text_is(text, "null")                         ? JSON_NULL
                                                                   : JSON_NONE;
        }
        if (type == JSON_NULL && scanner->is_json && !scanner->is_tagged)
            return reader_fail(scanner->reader, scanner->at,
                               "a view cannot hold null: leave the member out, or write {}");
        if (type == JSON_NONE || !scanner->is_json)
            return expected(scanner, scanner->is_json ? "a JSON value"
                                                      : "a string in quotes, a [list] or a {tree}");
        scanner->at += text.length;
    }
    const Tree *value =
        type == JSON_NULL ? EMPTY : reader_value(scanner->reader, text, piece->start);
    piece->tree = tagged(scanner, type, value, piece->start);
    piece->close = piece->end = (uint32_t)scanner->at;
    return piece->tree;
}

static bool read_value(Scanner *scanner, Piece *piece);

static bool read_member(Scanner *scanner, Piece *piece) {
    Text label = text_from(scanner->text, scanner->at);
    if (peek(scanner) == '"') {
        if (!read_string(scanner, &label))
            return false;
    } else {
        label.length = scanner->is_json ? 0 : identifier_length(label);
        if (!label.length)
            return expected(scanner, scanner->is_json ? "a key in double quotes" : "a label");
        scanner->at += label.length;
    }
    piece->body = piece->close = piece->end = (uint32_t)scanner->at;
    if (!(piece->label = reader_label(scanner->reader, label)) || !skip_trivia(scanner))
        return false;
    if (peek(scanner) == (scanner->is_json ? ':' : '=')) {
        scanner->at++;
        return skip_trivia(scanner) && read_value(scanner, piece);
    }
    piece->tree = EMPTY;
    return !scanner->is_json || expected(scanner, "\":\"");
}

static bool read_items(Scanner *scanner, char closer) {
    for (bool is_first = true;; is_first = false) {
        if (!skip_trivia(scanner))
            return false;
        if (peek(scanner) == closer && (is_first || !scanner->is_json))
            return true;
        Piece item = {.start = (uint32_t)scanner->at};
        if (!(closer == '}' ? read_member : read_value)(scanner, &item) ||
            !reader_push(scanner->reader, &item) || !skip_trivia(scanner))
            return false;
        if (peek(scanner) == closer)
            return true;
        if (peek(scanner) != ',')
            return expected(scanner, closer == '}' ? "\",\" or \"}\"" : "\",\" or \"]\"");
        scanner->at++;
    }
}

/* A scalar's `body` is where its text starts, and a container's is just after its opener. */
static bool read_value(Scanner *scanner, Piece *piece) {
    Reader *reader = scanner->reader;
    char opener = peek(scanner);
    piece->body = (uint32_t)scanner->at;
    if (opener != '[' && opener != '{')
        return read_scalar(scanner, piece);
    /* A view spells out each of the up to four edges that one level of a document has. */
    size_t per_level = scanner->is_tagged ? 1 : LIMIT_TREE_DEPTH / LIMIT_DOCUMENT_NESTING;
    if (!reader_may_nest(reader, ++scanner->depth / per_level, scanner->at))
        return false;
    size_t first = reader_piece_count(reader);
    piece->body = (uint32_t)++scanner->at;
    if (!read_items(scanner, opener == '[' ? ']' : '}'))
        return false;
    scanner->depth--;
    piece->close = (uint32_t)scanner->at;
    piece->end = (uint32_t)++scanner->at;
    piece->flags = opener == '[' ? PIECE_ARRAY : PIECE_OBJECT;
    const Tree *tree =
        opener == '[' ? reader_list(reader, first) : reader_record(reader, first, "key");
    piece->tree = tagged(scanner, opener == '[' ? JSON_ARRAY : JSON_OBJECT,
                         reader_set_origin(reader, tree, piece->start), piece->start);
    return piece->tree && reader_attach_children(reader, first, piece);
}

const Tree *json_read(Reader *reader) {
    const Codec *codec = reader->document->codec;
    Scanner scanner = {reader, reader->text, .is_json = codec != &tree_codec,
                       .is_tagged = codec == &json_codec};
    if (!skip_trivia(&scanner))
        return NULL;
    Piece root = {.start = (uint32_t)scanner.at};
    bool done = read_value(&scanner, &root) && reader_push(reader, &root) &&
                skip_trivia(&scanner) &&
                (scanner.at == scanner.text.length || expected(&scanner, "the end of the file"));
    return done ? root.tree : NULL;
}
