#include "trees/scan_notation.h"

#include "core/simd.h"
#include "core/utf8.h"

Quoted scan_found(Text text, size_t offset) {
    if (offset >= text.length)
        return (Quoted){"the end of the file"};
    uint32_t code = 0;
    return quoted(text_slice(text, offset, offset + larger(1, utf8_decode(text, offset, &code))));
}

size_t scan_comment_length(Text text) {
    if (!text_starts(text, TEXT("(*")))
        return 0;
    size_t depth = 0;
    for (size_t i = 0; i + 1 < text.length; i++) {
        if (text.data[i] == '(' && text.data[i + 1] == '*') {
            depth++;
            i++;
        } else if (text.data[i] == '*' && text.data[i + 1] == ')') {
            i++;
            if (--depth == 0)
                return i + 1;
        }
    }
    return 0;
}

bool scan_trivia(Context *cx, Text text, size_t *at) {
    for (;;) {
        *at = text_skip_space(text, *at);
        if (text_at(text, *at) != '(' || text_at(text, *at + 1) != '*')
            return true;
        size_t length = scan_comment_length(text_from(text, *at));
        if (!length)
            return REFUSE(cx, "this comment never ends");
        *at += length;
    }
}

/* Reads up to `most` hexadecimal digits and returns how many there were. */
static size_t scan_hex(Text text, size_t at, size_t most, uint32_t *code) {
    size_t count = 0;
    for (*code = 0; count < most && hex_value(text_at(text, at + count)) >= 0; count++)
        *code = *code * 16 + (uint32_t)hex_value(text.data[at + count]);
    return count;
}

/* Each of these returns the length of the \u escape at `at`, or 0. */
static size_t braced_code(Text text, size_t at, uint32_t *code) {
    size_t digits = text_at(text, at + 2) == '{' ? scan_hex(text, at + 3, 6, code) : 0;
    return digits && text_at(text, at + 3 + digits) == '}' ? digits + 4 : 0;
}

static size_t json_code(Text text, size_t at, uint32_t *code) {
    uint32_t low = 0;
    if (scan_hex(text, at + 2, 4, code) != 4)
        return 0;
    if (*code < 0xD800 || *code > 0xDBFF || !text_starts(text_from(text, at + 6), TEXT("\\u")) ||
        scan_hex(text, at + 8, 4, &low) != 4 || low < 0xDC00 || low > 0xDFFF)
        return 6;
    *code = 0x10000 + ((*code - 0xD800) << 10) + (low - 0xDC00);
    return 12;
}

static bool scan_escape(Context *cx, Text text, size_t *at, bool is_json, Buffer *value) {
    static const char letters[] = "\"\\nrt/bf";
    static const char meanings[] = "\"\\\n\r\t/\b\f";
    char letter = text_at(text, *at + 1);
    const char *simple = memchr(letters, letter, is_json ? 8 : 5);
    if (simple) {
        buffer_add_char(value, meanings[simple - letters]);
        *at += 2;
        return true;
    }
    uint32_t code = 0;
    size_t length = letter != 'u' ? 0 : (is_json ? json_code : braced_code)(text, *at, &code);
    if (!length)
        return REFUSE(cx, "expected one of %s after a backslash, found %s",
                      is_json ? "\" \\ / b f n r t uXXXX" : "\" \\ n r t u{...}",
                      scan_found(text, *at + 1).string);
    /* JavaScript programs write half of a pair where they cut a title short. */
    if (!unicode_is_scalar(code) && !is_json)
        return REFUSE(cx, "U+%X is not a character", code);
    buffer_add_code_point(value, unicode_is_scalar(code) ? code : UNICODE_REPLACEMENT);
    *at += length;
    return true;
}

bool scan_string_unit(Context *cx, Text text, size_t *at, bool is_json, Buffer *value) {
    if (text.data[*at] == '\\')
        return scan_escape(cx, text, at, is_json, value);
    if (is_json && (unsigned char)text.data[*at] < ' ')
        return REFUSE(cx,
                      "a JSON string must end on its line, and escape control characters; found %s",
                      scan_found(text, *at).string);
    size_t line_end = text_line_end(text, *at);
    buffer_add(value, line_end ? TEXT("\n") : text_slice(text, *at, *at + 1));
    *at += larger(line_end, 1);
    return true;
}

static bool scan_quoted(Context *cx, Text text, size_t *at, bool is_json, Text *value) {
    size_t quote = (*at)++;
    Buffer decoded = {0};
    for (;;) {
        size_t start = *at;
        *at = text_find_stop(text, start, "\"\\\\\\");
        *value = text_slice(text, start, *at);
        if (text_at(text, *at) == '"' && start == quote + 1) {
            ++*at;
            return true;
        }
        buffer_add(&decoded, *value);
        if (*at == text.length) {
            *at = quote;
            context_fail(cx, "this string never ends");
        } else if (text.data[*at] == '"') {
            ++*at;
            value->length = decoded.length;
            return (value->data = buffer_finish(cx, &decoded));
        } else if (scan_string_unit(cx, text, at, is_json, &decoded)) {
            continue;
        }
        buffer_free(&decoded);
        return false;
    }
}

bool scan_string(Context *cx, Text text, size_t *at, Text *value) {
    return scan_quoted(cx, text, at, false, value);
}

bool scan_json_string(Context *cx, Text text, size_t *at, Text *value) {
    return scan_quoted(cx, text, at, true, value);
}
