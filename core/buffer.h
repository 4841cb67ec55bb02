/* Growing bytes: text being written, or a stack of structs.
 *
 * A failed allocation sticks, and later additions do nothing, so a run of them is checked once
 * with buffer_ok. */
#ifndef FOCAL_CORE_BUFFER_H
#define FOCAL_CORE_BUFFER_H

#include "core/context.h"

/* Zeroed, it is empty. */
typedef struct Buffer {
    char *data;
    size_t length, capacity;
    bool failed;
} Buffer;

/* Makes room for `extra` more bytes. */
bool buffer_grow(Buffer *buffer, size_t extra);

static inline bool buffer_push(Buffer *buffer, const void *bytes, size_t size) {
    if (size >= buffer->capacity - buffer->length && !buffer_grow(buffer, size))
        return false;
    if (size)
        memcpy(buffer->data + buffer->length, bytes, size);
    buffer->length += size;
    return true;
}

/* Room for `size` more bytes, which count as added; NULL if there is none. */
static inline void *buffer_extend(Buffer *buffer, size_t size) {
    if (size >= buffer->capacity - buffer->length && !buffer_grow(buffer, size))
        return NULL;
    buffer->length += size;
    return buffer->data + buffer->length - size;
}

static inline void buffer_add(Buffer *buffer, Text text) {
    buffer_push(buffer, text.data, text.length);
}

static inline void buffer_add_char(Buffer *buffer, char c) {
    buffer_push(buffer, &c, 1);
}

static inline void buffer_add_string(Buffer *buffer, const char *string) {
    buffer_add(buffer, text_of(string));
}

static inline Text buffer_text(const Buffer *buffer) {
    return (Text){buffer->data ? buffer->data : "", buffer->length};
}

void buffer_add_code_point(Buffer *buffer, uint32_t code);
void buffer_add_repeated(Buffer *buffer, char c, size_t count);
void buffer_add_number(Buffer *buffer, size_t number, size_t least_digits);
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* `text` must not lie in the buffer. */
void buffer_insert(Buffer *buffer, size_t offset, Text text);

static inline bool buffer_ok(Context *cx, const Buffer *buffer) {
    if (buffer->failed)
        context_out_of_memory(cx);
    return !buffer->failed;
}

/* Frees the buffer and returns its contents in the context's arena, with a NUL after them. */
void *buffer_finish(Context *cx, Buffer *buffer);
void buffer_free(Buffer *buffer);

#define BUFFER_ITEMS(buffer, Type) ((Type *)(void *)(buffer)->data)
#define BUFFER_COUNT(buffer, Type) ((buffer)->length / sizeof(Type))
// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses there
#define BUFFER_PUSH(cx, buffer, Type, item)                                                        \
    (buffer_push(buffer, (Type[]){item}, sizeof(Type)) || (context_out_of_memory(cx), false))
// NOLINTEND(bugprone-macro-parentheses)

#endif
