#include "trees/print_notation.h"

#include "core/simd.h"
#include "core/utf8.h"
#include "trees/list.h"

/* Past the deepest indentation lines move no further right, so output stays linear in the tree. */
enum { LINE_WIDTH = 100, INDENT = 2, DEEPEST_INDENT = 80, DRAINED_AT = 128 << 10 };

typedef struct Printer {
    Buffer *out;
    bool is_json;
    size_t stop_at; /* the length of output past which no more is wanted, or 0 */
    Sink sink;
} Printer;

size_t identifier_length(Text text) {
    size_t length = 0;
    for (; length < text.length; length++) {
        char c = text.data[length];
        bool is_hyphen = c == '-' && length && text_at(text, length + 1) != '>';
        if (!is_letter(c) && !is_digit(c) && c != '_' && c != '\'' && c != '@' && !is_hyphen)
            break;
    }
    return length;
}

static void print_string(const Printer *printer, Text text) {
    Buffer *out = printer->out;
    buffer_add_char(out, '"');
    for (size_t at = 0;; at++) {
        size_t plain = at;
        at = text_find_stop(text, at, "\"\\\x7F\x7F");
        buffer_add(out, text_slice(text, plain, at));
        if (at == text.length)
            break;
        char c = text.data[at];
        if (c == '"' || c == '\\')
            buffer_add_string(out, c == '"' ? "\\\"" : "\\\\");
        else if (c == '\n' || c == '\r' || c == '\t')
            buffer_add_string(out, c == '\n' ? "\\n" : c == '\r' ? "\\r" : "\\t");
        else
            buffer_format(out, printer->is_json ? "\\u%04x" : "\\u{%X}", (unsigned)c);
    }
    buffer_add_char(out, '"');
}

void notation_print_string(Text text, Buffer *out) {
    print_string(&(Printer){out, false}, text);
}

void json_print_string(Text text, Buffer *out) {
    print_string(&(Printer){out, true}, text);
}

static void print_label(const Printer *printer, const Tree *label) {
    Text text = tree_text(label);
    if (!printer->is_json && text.length && identifier_length(text) == text.length)
        buffer_add(printer->out, text);
    else
        print_string(printer, text);
    buffer_add(printer->out, printer->is_json ? TEXT(": ") : TEXT(" = "));
}

static Edge child_at(const Tree *tree, size_t index, Cursor *cursor) {
    if (tree_is_cell(tree))
        return (Edge){NULL, cursor_next(cursor)};
    return tree_is_value(tree) ? tree_only_edge(tree) : record_edge(tree, index);
}

/* Roughly the width on one line; it stops counting past `room`. */
static size_t flat_width(const Tree *tree, size_t room) {
    if (tree_is_value(tree))
        return tree->count + (tree->listed ? 8U : 2U);
    size_t width = 2;
    Cursor cursor = list_cursor(tree);
    for (size_t i = 0; i < tree->count && width <= room; i++) {
        Edge edge = child_at(tree, i, &cursor);
        width += edge.label ? edge.label->count + 6U : 2U;
        width += width <= room ? flat_width(edge.child, room - width) : 0;
    }
    return width;
}

/* A record of values, such as one link, reads and diffs best on one line, however long. */
static bool is_one_record(const Tree *tree) {
    if (tree->kind != TREE_RECORD)
        return tree_is_value(tree);
    const Tree *first = record_child_at(tree, 0);
    if (tree->count == 1)
        return tree->depth <= 3 && is_one_record(first);
    return tree->count == 2 && tree_is_value(first) && tree_is_value(record_child_at(tree, 1));
}

static void drain(const Printer *printer) {
    Buffer *out = printer->out;
    out->failed = out->failed || !printer->sink.take(printer->sink.data, out->data, out->length);
    out->length = 0;
}

static void break_line(const Printer *printer, size_t indent) {
    Buffer *out = printer->out;
    if (printer->sink.take && out->length >= DRAINED_AT)
        drain(printer);
    buffer_add_char(out, '\n');
    buffer_add_repeated(out, ' ', smaller(indent, DEEPEST_INDENT));
}

static void print(const Printer *printer, const Tree *tree, size_t indent, bool is_flat) {
    Buffer *out = printer->out;
    if (tree_is_value(tree) && !tree->listed) {
        print_string(printer, tree_text(tree));
        return;
    }
    bool is_list = tree_is_cell(tree) || (tree->kind == TREE_EMPTY && tree->listed);
    size_t count = tree_is_value(tree) ? 1 : tree->count;
    size_t room = LINE_WIDTH - smaller(indent, DEEPEST_INDENT);
    is_flat = is_flat || is_one_record(tree) || flat_width(tree, room) <= room;
    bool breaks = !is_flat && (is_list || count > 1);
    Cursor cursor = list_cursor(tree);
    buffer_add_char(out, is_list ? '[' : '{');
    for (size_t i = 0; i < count && !(printer->stop_at && out->length > printer->stop_at); i++) {
        Edge edge = child_at(tree, i, &cursor);
        if (i)
            buffer_add(out, breaks ? TEXT(",") : TEXT(", "));
        if (breaks)
            break_line(printer, indent + INDENT);
        if (edge.label)
            print_label(printer, edge.label);
        print(printer, edge.child, breaks ? indent + INDENT : indent, is_flat);
    }
    if (breaks)
        break_line(printer, indent);
    buffer_add_char(out, is_list ? ']' : '}');
}

void notation_print(const Tree *tree, Buffer *out) {
    if (tree == MISSING)
        buffer_add(out, TEXT("missing"));
    else
        print(&(Printer){out, false}, tree, 0, false);
}

void notation_print_json(const Tree *tree, Buffer *out) {
    print(&(Printer){out, true}, tree, 0, false);
}

bool notation_stream(const Tree *tree, bool is_json, Sink sink) {
    Buffer out = {0};
    Printer printer = {&out, is_json, .sink = sink};
    if (tree == MISSING)
        (is_json ? notation_print_json : notation_print)(tree, &out);
    else
        print(&printer, tree, 0, false);
    buffer_add_char(&out, '\n');
    drain(&printer);
    bool done = !out.failed;
    buffer_free(&out);
    return done;
}

void notation_print_brief(const Tree *tree, size_t most, Buffer *out) {
    size_t end = out->length + most;
    print(&(Printer){out, false, end}, tree, 0, true);
    if (out->length > end) {
        out->length = utf8_clip(buffer_text(out), end).length;
        buffer_add(out, TEXT("..."));
    }
}

void notation_print_line(const Tree *tree, Buffer *out) {
    print(&(Printer){out, false}, tree, 0, true);
}
