#include "core/text.h"

int hex_value(char c) {
    if (is_digit(c))
        return c - '0';
    c = to_lower(c);
    return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

int text_compare(Text a, Text b) {
    size_t shared = smaller(a.length, b.length);
    int order = shared ? memcmp(a.data, b.data, shared) : 0;
    return order ? order : (a.length > b.length) - (a.length < b.length);
}

bool text_starts_any_case(Text text, Text prefix) {
    if (text.length < prefix.length)
        return false;
    for (size_t i = 0; i < prefix.length; i++)
        if (to_lower(text.data[i]) != to_lower(prefix.data[i]))
            return false;
    return true;
}

bool text_equal_any_case(Text a, Text b) {
    return a.length == b.length && text_starts_any_case(a, b);
}

uint32_t text_hash(Text text) {
    const uint64_t odd = 0x9E3779B97F4A7C15U;
    uint64_t hash = text.length;
    uint64_t word = 0;
    size_t at = 0;
    for (; at + sizeof word <= text.length; at += sizeof word) {
        memcpy(&word, text.data + at, sizeof word);
        hash = (hash ^ word) * odd;
        hash ^= hash >> 29;
    }
    for (word = 0; at < text.length; at++)
        word = word << 8 | (unsigned char)text.data[at];
    hash = (hash * odd ^ word) * odd;
    return (uint32_t)(((hash ^ hash >> 32) * odd) >> 32);
}

size_t text_find(Text text, size_t from, Text needle) {
    if (from >= text.length)
        return text.length;
    const char *found = memmem(text.data + from, text.length - from, needle.data, needle.length);
    return found ? (size_t)(found - text.data) : text.length;
}

bool text_has(Text text, Text needle) {
    return text_find(text, 0, needle) < text.length;
}

Text text_trim(Text text) {
    return text_trim_end(text_from(text, text_skip_space(text, 0)));
}

bool text_is_space(Text text) {
    return text_skip_space(text, 0) == text.length;
}

size_t text_line_end(Text text, size_t offset) {
    char first = text_at(text, offset);
    if (first != '\r')
        return first == '\n';
    char second = text_at(text, offset + 1);
    if (second == '\n')
        return 2;
    return second == '\r' && text_at(text, offset + 2) == '\n' ? 3 : 1;
}
