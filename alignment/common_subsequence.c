#include "alignment/common_subsequence.h"

#include "core/utf8.h"
#include "trees/compare.h"
#include "trees/list.h"

#include <stdlib.h>

typedef struct Collector {
    uint32_t symbols[MOST_SYMBOLS];
    size_t count;
    size_t visits; /* a large key may hold hardly any text */
} Collector;

static bool is_full(const Collector *collector) {
    return collector->count == MOST_SYMBOLS || collector->visits > (size_t)8 * MOST_SYMBOLS;
}

/* The child whose label comes next in byte order: equal keys must give equal sequences. */
static Edge edge_after(Collector *collector, const Tree *record, Edge last) {
    Edge next = {0};
    for (size_t i = 0; i < record->count; i++) {
        Edge edge = record_edge(record, i);
        if ((!last.label || text_compare(tree_text(edge.label), tree_text(last.label)) > 0) &&
            (!next.label || text_compare(tree_text(edge.label), tree_text(next.label)) < 0))
            next = edge;
    }
    collector->visits += record->count / 16;
    return next;
}

static void collect_text(Collector *collector, const Tree *tree) {
    collector->visits++;
    if (tree_is_value(tree) && !tree->listed) {
        Text text = tree_text(tree);
        for (size_t at = 0; at < text.length && !is_full(collector);)
            at += larger(1, utf8_decode(text, at, &collector->symbols[collector->count++]));
    } else if (tree_is_cell(tree)) {
        for (Cursor cursor = list_cursor(tree); cursor_remaining(cursor) && !is_full(collector);)
            collect_text(collector, cursor_next(&cursor));
    } else if (tree->kind == TREE_RECORD) {
        Edge edge = {0};
        while (!is_full(collector) && (edge = edge_after(collector, tree, edge)).label)
            collect_text(collector, edge.child);
    }
}

static int ascending(const void *a, const void *b) {
    uint32_t x = *(const uint32_t *)a;
    uint32_t y = *(const uint32_t *)b;
    return (x > y) - (x < y);
}

/* Sorted, the common subsequence is the intersection, and the smallest are a fair sample. */
static bool children_hashes(Context *cx, const Tree *key, Symbols *symbols) {
    size_t count = tree_is_value(key) ? 1 : key->count;
    uint32_t *hashes = NEW_ARRAY(cx, uint32_t, count);
    if (!hashes)
        return false;
    Cursor cursor = list_cursor(key);
    for (size_t i = 0; i < count; i++) {
        Edge edge = key->kind == TREE_RECORD ? record_edge(key, i) : (Edge){0};
        hashes[i] = edge.label ? tree_hash(edge.label) + hash_mix(tree_hash(edge.child))
                               : tree_hash(tree_is_value(key) ? key : cursor_next(&cursor));
    }
    qsort(hashes, count, sizeof *hashes, ascending);
    *symbols = (Symbols){hashes, (uint32_t)smaller(count, MOST_SYMBOLS)};
    return true;
}

bool symbols_of(Context *cx, const Tree *key, Measure measure, Symbols *symbols) {
    if (measure == MEASURE_CHILDREN)
        return children_hashes(cx, key, symbols);
    Collector collector;
    collector.count = collector.visits = 0;
    collect_text(&collector, key);
    symbols->at = allocate_copy(cx, collector.symbols, collector.count * sizeof(uint32_t));
    symbols->count = (uint32_t)collector.count;
    return symbols->at;
}

static size_t slot_of(const SubsequencePattern *pattern, uint32_t symbol) {
    size_t slot = symbol % PATTERN_SLOTS;
    while (pattern->row_of_slot[slot] &&
           pattern->symbols.at[pattern->row_of_slot[slot] - 1] != symbol)
        slot = (slot + 1) % PATTERN_SLOTS;
    return slot;
}

void pattern_prepare(SubsequencePattern *pattern, Symbols symbols) {
    pattern->symbols = symbols;
    memset(pattern->row_of_slot, 0, sizeof pattern->row_of_slot);
    memset(pattern->rows, 0, symbols.count * sizeof pattern->rows[0]);
    for (size_t i = 0; i < symbols.count; i++) {
        uint16_t *row = &pattern->row_of_slot[slot_of(pattern, symbols.at[i])];
        if (!*row)
            *row = (uint16_t)(i + 1);
        pattern->rows[*row - 1][i / 64] |= (uint64_t)1 << i % 64;
    }
}

/* The bit-vector form of the usual table: a zero bit marks each step up in the current row. */
uint32_t pattern_common_length(const SubsequencePattern *pattern, Symbols other) {
    size_t words = (pattern->symbols.count + 63) / 64;
    uint64_t level[PATTERN_WORDS];
    memset(level, 0xFF, sizeof level);
    for (size_t i = 0; i < other.count; i++) {
        uint16_t row = pattern->row_of_slot[slot_of(pattern, other.at[i])];
        uint64_t carry = 0;
        for (size_t w = 0; row && w < words; w++) {
            uint64_t matches = level[w] & pattern->rows[row - 1][w];
            uint64_t sum = level[w] + matches + carry;
            carry = sum < level[w] || (carry && sum == level[w]);
            level[w] = sum | (level[w] & ~matches);
        }
    }
    uint32_t length = 0;
    for (size_t w = 0; w < words; w++)
        length += (uint32_t)__builtin_popcountll(~level[w]);
    return length;
}
