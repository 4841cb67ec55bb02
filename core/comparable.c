#include "core/comparable.h"

#include "core/simd.h"
#include "core/utf8.h"

#include <stdlib.h>
#include <utf8proc.h>

/* `*owned` is to be freed. */
static Text normalised(Text text, bool folds, utf8proc_uint8_t **owned, Buffer *out) {
    if (text_skip_ascii(text, 0) == text.length)
        return text;
    unsigned options = UTF8PROC_STABLE | UTF8PROC_COMPOSE |
                       (folds ? UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE : 0U);
    utf8proc_ssize_t length =
        utf8proc_map((const utf8proc_uint8_t *)text.data, (utf8proc_ssize_t)text.length, owned,
                     (utf8proc_option_t)options);
    out->failed |= length == UTF8PROC_ERROR_NOMEM;
    return length < 0 ? text : (Text){(const char *)*owned, (size_t)length};
}

static void add_printable(Text text, Buffer *out) {
    for (size_t at = 0; at < text.length;) {
        size_t start = at;
        while (at < text.length && ((unsigned char)text.data[at] >= ' ' || text.data[at] == '\t'))
            at++;
        buffer_add(out, text_slice(text, start, at));
        buffer_add_repeated(out, '\n', is_line_end(text_at(text, at)));
        at += at < text.length ? larger(1, text_line_end(text, at)) : 0;
    }
}

static bool is_punctuation(uint32_t code) {
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code);
    return category >= UTF8PROC_CATEGORY_PC && category <= UTF8PROC_CATEGORY_PO;
}

static void add_words(Text text, bool drops_punctuation, Buffer *out) {
    size_t start = out->length;
    bool is_between = false;
    for (size_t at = 0; at < text.length;) {
        uint32_t code = 0;
        size_t start_of_word = at;
        while (is_letter(text_at(text, at)) || is_digit(text_at(text, at)))
            at++;
        if (at > start_of_word) {
            buffer_add_repeated(out, ' ', is_between);
            add_lower_case(text_slice(text, start_of_word, at), out);
            is_between = false;
            continue;
        }
        size_t length = larger(1, utf8_decode(text, at, &code));
        if (is_space(text.data[at]) || (drops_punctuation && is_punctuation(code))) {
            is_between = out->length > start;
        } else {
            buffer_add_repeated(out, ' ', is_between);
            buffer_add(out, text_slice(text, at, at + length));
            is_between = false;
        }
        at += length;
    }
}

static void add_phone(Text text, Buffer *out) {
    size_t start = out->length;
    if (text_starts_any_case(text, TEXT("tel:")))
        text = text_from(text, strlen("tel:"));
    for (size_t at = 0; at < text.length;) {
        uint32_t code = 0;
        size_t length = larger(1, utf8_decode(text, at, &code));
        char c = text.data[at];
        if (c == '*' || c == '#' || !(is_space(c) || is_punctuation(code))) {
            buffer_add_char(out, to_lower(c));
            buffer_add(out, text_slice(text, at + 1, at + length));
        }
        if (text_is(text_from(buffer_text(out), start), "00")) {
            out->length = start;
            buffer_add_char(out, '+');
        }
        at += length;
    }
}

static void add_time(Text text, Buffer *out) {
    bool is_in_fraction = false;
    for (size_t at = 0; at < text.length; at++) {
        char c = text.data[at];
        is_in_fraction =
            is_in_fraction ? is_digit(c) : c == '.' && at > 2 && text.data[at - 3] == ':';
        if (!is_in_fraction && c != ':')
            buffer_add_char(out, c);
    }
}

void comparable_text(Comparison comparison, Text text, Buffer *out) {
    utf8proc_uint8_t *owned = NULL;
    bool folds =
        comparison == COMPARE_NAME || comparison == COMPARE_WORDS || comparison == COMPARE_PHONE;
    text = text_trim(normalised(text, folds, &owned, out));
    switch (comparison) {
    case COMPARE_TEXT:
        add_printable(text, out);
        break;
    case COMPARE_NAME:
    case COMPARE_WORDS:
        add_words(text, comparison == COMPARE_WORDS, out);
        break;
    case COMPARE_PHONE:
        add_phone(text, out);
        break;
    case COMPARE_URL:
        comparable_url(text, out);
        break;
    case COMPARE_SITE:
        comparable_site(text, out);
        break;
    case COMPARE_TIME:
        add_time(text, out);
        break;
    }
    free(owned);
}
