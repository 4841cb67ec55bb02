/* Pairing keys that are alike, within a bound on the work. */
#include "alignment/best_pairs.h"
#include "alignment/common_subsequence.h"
#include "core/buffer.h"

#include <stdlib.h>

/* Where there are too many pairs to try, a new element is compared with this many old ones on each
 * side of it in each of three orders: by position, by its start, and by its end. */
enum { NEIGHBOURS = 4 };

/* An element that is unpaired and has a key. */
typedef struct Leftover {
    Symbols symbols;
    uint32_t index; /* in the whole sequence */
    uint32_t rank;  /* among the leftovers */
    uint32_t gap;   /* how many anchors stand before it */
} Leftover;

typedef struct Side {
    Leftover *at;
    size_t count;
} Side;

typedef struct Search {
    Similarity similarity;
    Side old;
    Leftover *by_start, *by_end;
    SubsequencePattern *pattern;
    Buffer candidates;
} Search;

static int compare_from(const Leftover *a, const Leftover *b, bool from_end) {
    Symbols x = a->symbols;
    Symbols y = b->symbols;
    for (size_t i = 0; i < smaller(x.count, y.count); i++) {
        uint32_t p = x.at[from_end ? x.count - 1 - i : i];
        uint32_t q = y.at[from_end ? y.count - 1 - i : i];
        if (p != q)
            return p < q ? -1 : 1;
    }
    if (x.count != y.count)
        return x.count < y.count ? -1 : 1;
    return (a->rank > b->rank) - (a->rank < b->rank);
}

static int by_start(const void *a, const void *b) {
    return compare_from(a, b, false);
}

static int by_end(const void *a, const void *b) {
    return compare_from(a, b, true);
}

static int by_gap(const void *a, const void *b) {
    uint32_t x = ((const Leftover *)a)->gap;
    uint32_t y = ((const Leftover *)b)->gap;
    return (x > y) - (x < y);
}

static size_t lower_bound(const Leftover *sorted, size_t count, const Leftover *wanted,
                          int (*compare)(const void *, const void *)) {
    size_t low = 0;
    while (low < count) {
        size_t middle = (low + count) / 2;
        if (compare(&sorted[middle], wanted) < 0)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

static void consider(Search *search, const Leftover *old, const Leftover *fresh) {
    size_t longer = larger(old->symbols.count, fresh->symbols.count);
    size_t needed = search->similarity.percent * longer;
    if ((search->similarity.keeps_order && old->gap != fresh->gap) ||
        100 * smaller(old->symbols.count, fresh->symbols.count) < needed ||
        (!longer && search->similarity.percent))
        return;
    uint32_t common = pattern_common_length(search->pattern, old->symbols);
    Candidate candidate = {old->rank, fresh->rank, common,
                           (uint32_t)(1000UL * common / larger(longer, 1))};
    if (100UL * common >= needed)
        buffer_push(&search->candidates, &candidate, sizeof candidate);
}

static void consider_around(Search *search, const Leftover *old, size_t middle,
                            const Leftover *fresh) {
    size_t end = smaller(middle + NEIGHBOURS, search->old.count);
    for (size_t i = middle - smaller(middle, NEIGHBOURS); i < end; i++)
        consider(search, &old[i], fresh);
}

static Leftover *sorted_copy(Context *cx, Side side, int (*compare)(const void *, const void *)) {
    Leftover *copy = allocate_copy(cx, side.at, side.count * sizeof *copy);
    if (copy)
        qsort(copy, side.count, sizeof *copy, compare);
    return copy;
}

static bool find_options(Context *cx, Search *search, Side fresh) {
    Side old = search->old;
    bool tries_all = old.count * fresh.count <= ALL_PAIRS_UP_TO;
    if (!tries_all && (!(search->by_start = sorted_copy(cx, old, by_start)) ||
                       !(search->by_end = sorted_copy(cx, old, by_end))))
        return false;
    size_t into_gap = 0;
    for (const Leftover *one = fresh.at; one < fresh.at + fresh.count; one++) {
        pattern_prepare(search->pattern, one->symbols);
        for (size_t i = 0; tries_all && i < old.count; i++)
            consider(search, &old.at[i], one);
        if (tries_all)
            continue;
        into_gap = one > fresh.at && one[-1].gap == one->gap ? into_gap + 1 : 0;
        consider_around(search, old.at, lower_bound(old.at, old.count, one, by_gap) + into_gap,
                        one);
        consider_around(search, search->by_start,
                        lower_bound(search->by_start, old.count, one, by_start), one);
        consider_around(search, search->by_end, lower_bound(search->by_end, old.count, one, by_end),
                        one);
    }
    return buffer_ok(cx, &search->candidates);
}

static bool gather(Context *cx, const Pairing *pairing, const bool *anchors, bool is_old,
                   const Tree *const *keys, Measure measure, Side *side) {
    size_t count = is_old ? pairing->old_count : pairing->new_count;
    *side = (Side){NEW_ARRAY(cx, Leftover, count - pairing->pair_count), 0};
    uint32_t gap = 0;
    for (uint32_t i = 0; side->at && i < count; i++) {
        uint32_t partner = (is_old ? pairing->new_of : pairing->old_of)[i];
        if (partner != UNPAIRED) {
            gap += anchors[is_old ? partner : i];
        } else if (is_key(keys[i])) {
            Leftover *leftover = &side->at[side->count];
            *leftover = (Leftover){.index = i, .rank = (uint32_t)side->count++, .gap = gap};
            if (!symbols_of(cx, keys[i], measure, &leftover->symbols))
                return false;
        }
    }
    return side->at;
}

static bool pair_leftovers(Context *cx, Pairing *pairing, Keys keys, Search *search) {
    Measure measure = search->similarity.measure;
    const bool *anchors = pairing_anchors(cx, pairing);
    Side fresh;
    Pairing chosen;
    if (!anchors || !gather(cx, pairing, anchors, true, keys.old, measure, &search->old) ||
        !gather(cx, pairing, anchors, false, keys.fresh, measure, &fresh) ||
        !(search->pattern = allocate(cx, sizeof(SubsequencePattern))) ||
        !find_options(cx, search, fresh))
        return false;
    Candidates candidates = {BUFFER_ITEMS(&search->candidates, Candidate),
                             BUFFER_COUNT(&search->candidates, Candidate)};
    if (!candidates.count)
        return true;
    if (!pairing_init(cx, &chosen, search->old.count, fresh.count) ||
        !(search->similarity.keeps_order ? choose_in_order : choose_any_order)(cx, candidates,
                                                                               &chosen))
        return false;
    for (size_t i = 0; i < fresh.count; i++)
        if (chosen.old_of[i] != UNPAIRED)
            pair(pairing, search->old.at[chosen.old_of[i]].index, fresh.at[i].index);
    return true;
}

bool align_similar(Context *cx, Pairing *pairing, Keys keys, Similarity similarity) {
    if (pairing_is_done(pairing))
        return true;
    ArenaMark mark = arena_mark(&cx->arena);
    Search search = {.similarity = similarity};
    bool done = pair_leftovers(cx, pairing, keys, &search);
    buffer_free(&search.candidates);
    arena_rewind(&cx->arena, mark);
    return done;
}
