#include "core/utf8.h"

#include "core/simd.h"

size_t utf8_decode(Text text, size_t offset, uint32_t *code) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char lead = (unsigned char)text.data[offset];
    *code = lead;
    if (lead < 0x80)
        return 1;
    *code = UNICODE_REPLACEMENT;
    size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || length > text.length - offset)
        return 0;
    uint32_t value = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!utf8_is_continuation(text.data[offset + i]))
            return 0;
        value = value << 6 | ((unsigned char)text.data[offset + i] & 0x3FU);
    }
    if (value < least[length] || !unicode_is_scalar(value))
        return 0;
    *code = value;
    return length;
}

size_t utf8_encode(uint32_t code, char bytes[UTF8_MOST_BYTES]) {
    static const unsigned leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)(leads[length] | code);
    return length;
}

size_t utf8_valid_length(Text text) {
    size_t at = 0;
    uint32_t code = 0;
    for (size_t length = 1; length && (at = text_skip_ascii(text, at)) < text.length; at += length)
        length = utf8_decode(text, at, &code);
    return at;
}

size_t utf8_count(Text text) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += !utf8_is_continuation(text.data[i]);
    return count;
}

Text utf8_clip(Text text, size_t most) {
    if (text.length <= most)
        return text;
    while (most && utf8_is_continuation(text.data[most]))
        most--;
    return text_slice(text, 0, most);
}
