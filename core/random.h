/* A seeded generator, so that whatever is drawn can be drawn again. */
#ifndef FOCAL_CORE_RANDOM_H
#define FOCAL_CORE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef struct Random {
    uint64_t state;
} Random;

/* From 0 up to, but not including, `bound`, which must not be 0. */
static inline size_t random_pick(Random *random, size_t bound) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return (size_t)((bits ^ bits >> 31) % bound);
}

#endif
