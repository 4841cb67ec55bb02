#include "core/buffer.h"

#include "core/utf8.h"

#include <stdio.h>
#include <stdlib.h>

enum { LEAST_CAPACITY = 256 };

bool buffer_grow(Buffer *buffer, size_t extra) {
    if (extra < buffer->capacity - buffer->length)
        return true;
    if (buffer->failed || extra > SIZE_MAX / 4 || buffer->capacity > SIZE_MAX / 4) {
        buffer->failed = true;
        return false;
    }
    size_t capacity = larger(buffer->length + extra + LEAST_CAPACITY, buffer->capacity * 2);
    char *data = realloc(buffer->data, capacity);
    if (!data) {
        buffer->failed = true;
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void buffer_add_code_point(Buffer *buffer, uint32_t code) {
    char bytes[UTF8_MOST_BYTES];
    size_t length = utf8_encode(code, bytes);
    buffer_push(buffer, bytes, length);
}

void buffer_add_repeated(Buffer *buffer, char c, size_t count) {
    if (!buffer_grow(buffer, count))
        return;
    memset(buffer->data + buffer->length, c, count);
    buffer->length += count;
}

void buffer_format(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (!buffer_grow(buffer, length < 0 ? SIZE_MAX : (size_t)length + 1))
        return;
    va_start(arguments, format);
    if (vsnprintf(buffer->data + buffer->length, (size_t)length + 1, format, arguments) == length)
        buffer->length += (size_t)length;
    else
        buffer->failed = true;
    va_end(arguments);
}

void buffer_insert(Buffer *buffer, size_t offset, Text text) {
    if (!text.length || !buffer_grow(buffer, text.length))
        return;
    memmove(buffer->data + offset + text.length, buffer->data + offset, buffer->length - offset);
    memcpy(buffer->data + offset, text.data, text.length);
    buffer->length += text.length;
}

void *buffer_finish(Context *cx, Buffer *buffer) {
    char *copy = buffer_ok(cx, buffer) ? copy_text(cx, buffer_text(buffer)) : NULL;
    buffer_free(buffer);
    return copy;
}

void buffer_free(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}

void buffer_add_number(Buffer *buffer, size_t number, size_t least_digits) {
    char digits[3 * sizeof number];
    size_t start = sizeof digits;
    do
        digits[--start] = (char)('0' + number % 10);
    while (number /= 10);
    if (least_digits > sizeof digits - start)
        buffer_add_repeated(buffer, '0', least_digits - (sizeof digits - start));
    buffer_push(buffer, digits + start, sizeof digits - start);
}
