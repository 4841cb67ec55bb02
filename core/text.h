/* A run of bytes that someone else owns. It may hold NULs and need not end in one. */
#ifndef FOCAL_CORE_TEXT_H
#define FOCAL_CORE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct Text {
    const char *data;
    size_t length;
} Text;

#define TEXT(literal) ((Text){"" literal, sizeof(literal) - 1})
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline Text text_of(const char *string) {
    return (Text){string, strlen(string)};
}

static inline Text text_slice(Text text, size_t start, size_t end) {
    /* C does not let even zero be added to NULL, which an empty text may have. */
    return (Text){start ? text.data + start : text.data, end - start};
}

static inline Text text_from(Text text, size_t start) {
    return text_slice(text, start, text.length);
}

static inline bool text_equal(Text a, Text b) {
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

/* The same for names, most of which are too short to be worth a call to memcmp. */
static inline bool name_equal(Text a, Text b) {
    if (a.length != b.length || a.length > sizeof(uint64_t))
        return text_equal(a, b);
    size_t same = 0;
    while (same < a.length && a.data[same] == b.data[same])
        same++;
    return same == a.length;
}

static inline bool text_is(Text text, const char *string) {
    return text_equal(text, text_of(string));
}

static inline bool text_starts(Text text, Text prefix) {
    return text.length >= prefix.length && text_equal(text_slice(text, 0, prefix.length), prefix);
}

static inline bool text_ends(Text text, Text suffix) {
    return text.length >= suffix.length &&
           text_equal(text_from(text, text.length - suffix.length), suffix);
}

/* The byte at `offset`, or NUL past the end: scanners look ahead without a bounds test. */
static inline char text_at(Text text, size_t offset) {
    return (char)(offset < text.length ? text.data[offset] : '\0');
}

static inline bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static inline bool is_space(char c) {
    return is_blank(c) || is_line_end(c);
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool is_upper(char c) {
    return c >= 'A' && c <= 'Z';
}

static inline bool is_letter(char c) {
    return is_upper(c) || (c >= 'a' && c <= 'z');
}

static inline char to_lower(char c) {
    return (char)(is_upper(c) ? c - 'A' + 'a' : c);
}

static inline char to_upper(char c) {
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

static inline size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

/* The value of a hexadecimal digit, or -1. */
int hex_value(char c);

/* Byte order, as memcmp gives it. */
int text_compare(Text a, Text b);
bool text_equal_any_case(Text a, Text b);
bool text_starts_any_case(Text text, Text prefix);
uint32_t text_hash(Text text);

/* The offset of `needle` at or after `from`, or the text's length. */
size_t text_find(Text text, size_t from, Text needle);
bool text_has(Text text, Text needle);

/* The first offset at or after `from` that is not white space. */
static inline size_t text_skip_space(Text text, size_t from) {
    while (from < text.length && is_space(text.data[from]))
        from++;
    return from;
}

static inline Text text_trim_end(Text text) {
    while (text.length && is_space(text.data[text.length - 1]))
        text.length--;
    return text;
}

Text text_trim(Text text);
bool text_is_space(Text text);

/* The length of the line end at `offset` (LF, CR, CR LF or CR CR LF), or 0. */
size_t text_line_end(Text text, size_t offset);

#endif
