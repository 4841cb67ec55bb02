/* What nearly every function needs: somewhere to allocate, and somewhere to fail.
 *
 * A function that fails records why in the context and returns NULL or false. Builders accept
 * NULL for a part and return NULL in turn, so a nest of them is checked once. */
#ifndef FOCAL_CORE_CONTEXT_H
#define FOCAL_CORE_CONTEXT_H

#include "core/arena.h"
#include "core/error.h"

/* Receives what a program wants a person to see. The library itself never prints. */
typedef struct Listener {
    void (*notify)(void *data, const char *message);
    void *data;
} Listener;

/* How gets run; combinators/machine/fusion.h explains. */
typedef enum Fusion { FUSION_ON, FUSION_IN_PROGRESS, FUSION_OFF } Fusion;

typedef struct Context {
    Arena arena;
    Error *error;
    Listener listener;
    unsigned depth; /* evaluations in progress on the C stack */
    Fusion fusion;
    size_t call_limit; /* on the lens calls of one run, or 0 */
    size_t work_done;  /* lens calls and schema tests so far: time, without a clock */
} Context;

/* A context for short-lived work, which fails into its parent. Free its arena when done. */
static inline Context context_scratch(const Context *parent) {
    return (Context){.error = parent->error,
                     .listener = parent->listener,
                     .depth = parent->depth,
                     .fusion = parent->fusion,
                     .call_limit = parent->call_limit};
}

void context_fail(Context *cx, const char *format, ...) PRINTF_LIKE(2, 3);

/* Record an error; the value is NULL or false, to be returned. */
#define FAIL(cx, ...) (context_fail(cx, __VA_ARGS__), NULL)
#define REFUSE(cx, ...) (context_fail(cx, __VA_ARGS__), false)

void context_out_of_memory(Context *cx);

/* Fails with "WHAT (the limit is N)". */
void context_past_limit(Context *cx, const char *what, size_t limit);

/* Uninitialised memory. */
static inline void *allocate(Context *cx, size_t size) {
    void *memory = arena_allocate(&cx->arena, size);
    if (!memory)
        context_out_of_memory(cx);
    return memory;
}

/* Zeroed memory for `count` things. */
void *allocate_array(Context *cx, size_t count, size_t size);
void *allocate_copy(Context *cx, const void *original, size_t size);

#define NEW(cx, Type) ((Type *)allocate_array(cx, 1, sizeof(Type)))
#define NEW_ARRAY(cx, Type, count) ((Type *)allocate_array(cx, count, sizeof(Type)))

/* A copy with a NUL after it. */
char *copy_text(Context *cx, Text text);
char *format_string(Context *cx, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
