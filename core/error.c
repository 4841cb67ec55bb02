#include "core/error.h"

#include "core/utf8.h"

#include <stdio.h>

enum { EXCERPT_LEAD = 100, QUOTED_MOST = 60 };

static void PRINTF_LIKE(3, 0)
    format_list(char *array, size_t size, const char *format, va_list arguments) {
    int length = vsnprintf(array, size, format, arguments);
    if (length < 0)
        array[0] = '\0';
    else if ((size_t)length >= size)
        array[utf8_clip((Text){array, size - 1}, size - 2).length] = '\0';
}

void format_into(char *array, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_list(array, size, format, arguments);
    va_end(arguments);
}

void error_clear(Error *error) {
    memset(error, 0, sizeof *error);
}

void error_raise(Error *error, const char *format, va_list arguments) {
    if (error->raised)
        return;
    error->raised = true;
    format_list(error->message, sizeof error->message, format, arguments);
}

void error_preface(Error *error, const char *what) {
    char message[sizeof error->message];
    format_into(message, sizeof message, "%s: %s", what, error->message);
    memcpy(error->message, message, sizeof message);
}

/* Returns the offset at which the line starts. */
static size_t locate(Position *position, const char *name, Text text, size_t offset) {
    size_t line_start = 0;
    format_into(position->file, sizeof position->file, "%s", name);
    position->line = 1;
    for (size_t at = 0; at < offset;) {
        size_t ending = text_line_end(text, at);
        at += ending ? ending : 1;
        if (ending && at <= offset) {
            position->line++;
            line_start = at;
        }
    }
    position->column = 1 + utf8_count(text_slice(text, line_start, offset));
    return line_start;
}

void error_in_program(Error *error, Place place) {
    if (error->program.line || !place.source)
        return;
    Text text = place.source->text;
    size_t start = locate(&error->program, place.source->name, text, place.offset);
    if (place.offset - start > EXCERPT_LEAD)
        start = utf8_clip(text, place.offset - EXCERPT_LEAD).length;
    size_t end = place.offset;
    while (end < text.length && !is_line_end(text.data[end]))
        end++;
    Text line = utf8_clip(text_slice(text, start, end), sizeof error->excerpt - 1);
    for (size_t i = 0; i < line.length; i++)
        error->excerpt[i] = (char)((unsigned char)line.data[i] < ' ' ? ' ' : line.data[i]);
    error->excerpt[line.length] = '\0';
    size_t from = place.offset - start;
    size_t to = smaller(from + place.length, line.length);
    error->marked_from = utf8_count(text_slice(line, 0, from));
    error->marked_length = larger(1, utf8_count(text_slice(line, from, to)));
}

void error_show_program(const Error *error, char *array, size_t size) {
    char number[24];
    char marks[ERROR_EXCERPT_SIZE] = "";
    format_into(number, sizeof number, "%zu", error->program.line);
    memset(marks, '^', smaller(error->marked_length, sizeof marks - 1));
    int margin = (int)strlen(number);
    array[0] = '\0';
    if (error->program.line)
        format_into(array, size, "%*s--> %s:%s:%zu\n%*s |\n%s | %s\n%*s | %*s%s\n", margin, "",
                    error->program.file, number, error->program.column, margin, "", number,
                    error->excerpt, margin, "", (int)error->marked_from, "", marks);
}

void error_in_document(Error *error, const char *name, Text text, size_t offset) {
    if (!error->document.file[0])
        locate(&error->document, name, text, smaller(offset, text.length));
}

void error_at_origin(Error *error, Origin origin) {
    if (!error->origin.document)
        error->origin = origin;
}

void error_in_file(Error *error, const char *name) {
    if (!error->document.file[0])
        format_into(error->document.file, sizeof error->document.file, "%s", name);
}

Quoted quoted(Text text) {
    Quoted result = {"\""};
    size_t length = 1;
    size_t at = 0;
    while (at < text.length && length < QUOTED_MOST) {
        uint32_t code = 0;
        size_t width = utf8_decode(text, at, &code);
        char *end = result.string + length;
        size_t room = sizeof result.string - length;
        if (!width)
            format_into(end, room, "\\x%02X", (unsigned char)text.data[at]);
        else if (code == '\n' || code == '\t' || code == '"' || code == '\\')
            format_into(end, room, "\\%c", code == '\n' ? 'n' : code == '\t' ? 't' : (char)code);
        else if (code < ' ' || (code >= 0x7F && code < 0xA0))
            format_into(end, room, "\\u{%X}", code);
        else
            format_into(end, room, "%.*s", (int)width, text.data + at);
        length += strlen(end);
        at += larger(width, 1);
    }
    format_into(result.string + length, sizeof result.string - length, "%s\"",
                at < text.length ? "..." : "");
    return result;
}

#define APPEND(...) format_into(array + strlen(array), size - strlen(array), __VA_ARGS__)

void error_report(const Error *error, char *array, size_t size) {
    array[0] = '\0';
    if (!error->raised)
        return;
    APPEND("error: %s\n", error->message);
    error_show_program(error, array + strlen(array),
                       smaller(size - strlen(array), ERROR_REPORT_SIZE));
    if (!error->document.file[0])
        return;
    APPEND("  in %s", error->document.file);
    if (error->document.line)
        APPEND(":%zu:%zu", error->document.line, error->document.column);
    APPEND("%s%s\n", error->path[0] ? ", at " : "", error->path);
}
