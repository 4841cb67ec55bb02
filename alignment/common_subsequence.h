/* A key as a short sequence of numbers, which is what similarity compares. */
#ifndef FOCAL_ALIGNMENT_COMMON_SUBSEQUENCE_H
#define FOCAL_ALIGNMENT_COMMON_SUBSEQUENCE_H

#include "alignment/align.h"

typedef struct Symbols {
    const uint32_t *at;
    uint32_t count;
} Symbols;

bool symbols_of(Context *cx, const Tree *key, Measure measure, Symbols *symbols);

enum { PATTERN_WORDS = MOST_SYMBOLS / 64, PATTERN_SLOTS = 2 * MOST_SYMBOLS };

/* One sequence, prepared to be compared with many: where each of its symbols occurs. */
typedef struct SubsequencePattern {
    Symbols symbols;
    uint16_t row_of_slot[PATTERN_SLOTS]; /* the symbol's first position, plus one */
    uint64_t rows[MOST_SYMBOLS][PATTERN_WORDS];
} SubsequencePattern;

void pattern_prepare(SubsequencePattern *pattern, Symbols symbols);

/* The length of the longest common subsequence. */
uint32_t pattern_common_length(const SubsequencePattern *pattern, Symbols other);

#endif
