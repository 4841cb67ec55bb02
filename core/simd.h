/* Looking at sixteen bytes at a time, where the processor can. */
#ifndef FOCAL_CORE_SIMD_H
#define FOCAL_CORE_SIMD_H

#include "core/text.h"

#ifdef __SSE2__
#include <emmintrin.h>

static inline __m128i simd_load(Text text, size_t at) {
    return _mm_loadu_si128((const __m128i *)(const void *)(text.data + at));
}

static inline __m128i simd_equal(__m128i bytes, char wanted) {
    return _mm_cmpeq_epi8(bytes, _mm_set1_epi8(wanted));
}
#endif

/* The first offset from `at` that holds a control character or one of the four stops. */
static inline size_t text_find_stop(Text text, size_t at, const char stops[4]) {
#ifdef __SSE2__
    for (; at + sizeof(__m128i) <= text.length; at += sizeof(__m128i)) {
        __m128i bytes = simd_load(text, at);
        __m128i controls = _mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(' ' - 1)), bytes);
        __m128i named =
            _mm_or_si128(_mm_or_si128(simd_equal(bytes, stops[0]), simd_equal(bytes, stops[1])),
                         _mm_or_si128(simd_equal(bytes, stops[2]), simd_equal(bytes, stops[3])));
        unsigned found = (unsigned)_mm_movemask_epi8(_mm_or_si128(controls, named));
        if (found)
            return at + (size_t)__builtin_ctz(found);
    }
#endif
    for (; at < text.length; at++) {
        char c = text.data[at];
        if ((unsigned char)c < ' ' || c == stops[0] || c == stops[1] || c == stops[2] ||
            c == stops[3])
            break;
    }
    return at;
}

/* The first offset from `at` that holds a byte outside ASCII. */
static inline size_t text_skip_ascii(Text text, size_t at) {
#ifdef __SSE2__
    for (; at + sizeof(__m128i) <= text.length; at += sizeof(__m128i)) {
        unsigned found = (unsigned)_mm_movemask_epi8(simd_load(text, at));
        if (found)
            return at + (size_t)__builtin_ctz(found);
    }
#endif
    while (at < text.length && (unsigned char)text.data[at] < 0x80)
        at++;
    return at;
}

#endif
