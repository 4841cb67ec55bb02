#include "xml/plist/plist.h"

#include "core/limits.h"

enum { TRAILER_BYTES = 32, ARRAY = 0xA, SET = 0xC, DICTIONARY = 0xD, MOST_GROWTH = 100 };

typedef struct Walk {
    Text bytes;
    size_t offset_size, reference_size, table;
    size_t budget; /* bytes that the objects may still come to */
} Walk;

/* Past the end, a number is too large for anything. */
static size_t number_at(Text bytes, size_t at, size_t size) {
    size_t number = 0;
    if (at > bytes.length || size > bytes.length - at)
        return LIMIT_FILE_BYTES;
    for (size_t i = 0; i < size; i++)
        number = smaller(number << 8 | (unsigned char)bytes.data[at + i], LIMIT_FILE_BYTES);
    return number;
}

static bool is_within_bounds(Walk *walk, size_t object, size_t depth) {
    size_t at = number_at(walk->bytes, walk->table + object * walk->offset_size, walk->offset_size);
    size_t marker = number_at(walk->bytes, at++, 1);
    size_t type = marker >> 4;
    size_t count = type < 4 ? 0 : marker & 0xF;
    if (count == 0xF) {
        size_t size = (size_t)1 << (number_at(walk->bytes, at, 1) & 3);
        count = number_at(walk->bytes, at + 1, size);
        at += 1 + size;
    }
    if (marker > UINT8_MAX || depth > LIMIT_DOCUMENT_NESTING - 2 || count + 16 > walk->budget)
        return false;
    walk->budget -= count + 16;
    size_t references = type == DICTIONARY ? 2 * count : type == ARRAY || type == SET ? count : 0;
    for (size_t i = 0; i < references; i++)
        if (!is_within_bounds(
                walk, number_at(walk->bytes, at + i * walk->reference_size, walk->reference_size),
                depth + 1))
            return false;
    return true;
}

bool plist_check_bounds(Context *cx, Text bytes) {
    size_t trailer = bytes.length - smaller(bytes.length, TRAILER_BYTES);
    Walk walk = {bytes, number_at(bytes, trailer + 6, 1), number_at(bytes, trailer + 7, 1),
                 number_at(bytes, trailer + 24, 8), MOST_GROWTH * bytes.length};
    return is_within_bounds(&walk, number_at(bytes, trailer + 16, 8), 1) ||
           REFUSE(cx,
                  "the binary property list is cut off, nested too deeply, or refers to itself");
}
