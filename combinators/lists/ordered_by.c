/* ordered_by path : a list whose elements each hold their position at that path <-> the same list
 * in that order. A put numbers the elements anew if their order has changed. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "core/date_time.h"
#include "trees/functions.h"

#include <stdlib.h>

typedef struct Ordered {
    Lens lens;
    const Tree *path;
} Ordered;

typedef struct Ranked {
    int64_t number; /* -1 where there is none */
    size_t position;
} Ranked;

static Ranked *numbers_of(Run *run, const Lens *lens, const Tree *const *items, size_t count) {
    Ranked *ranks = items ? NEW_ARRAY(&run->work, Ranked, count) : NULL;
    for (size_t i = 0; ranks && i < count; i++) {
        const Tree *value = tree_at(run->cx, ((const Ordered *)lens)->path, items[i]);
        if (!value)
            return NULL;
        ranks[i].position = i;
        if (!tree_is_value(value) || !parse_natural(tree_text(value), &ranks[i].number))
            ranks[i].number = -1;
    }
    return ranks;
}

static int by_number(const void *a, const void *b) {
    const Ranked *x = a;
    const Ranked *y = b;
    int64_t p = x->number < 0 ? (int64_t)x->position : x->number;
    int64_t q = y->number < 0 ? (int64_t)y->position : y->number;
    return p != q ? (p > q) - (p < q) : (x->position > y->position) - (x->position < y->position);
}

static const Ranked *sorted_numbers(Run *run, const Lens *lens, const Tree *list) {
    Ranked *ranks = numbers_of(run, lens, lens_elements(run, lens, list), list->count);
    if (ranks)
        qsort(ranks, list->count, sizeof *ranks, by_number);
    return ranks;
}

static const Tree *ordered_get(Run *run, const Lens *lens, const Tree *source) {
    const Ranked *ranks = sorted_numbers(run, lens, source);
    const Tree *const *items = ranks ? list_items(run->cx, source) : NULL;
    const Tree **sorted = items ? list_reserve(run->cx, source->count) : NULL;
    for (size_t i = 0; sorted && i < source->count; i++)
        sorted[i] = items[ranks[i].position];
    return list_over(run->cx, sorted, source->count);
}

static const Tree *ordered_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    Context *cx = run->cx;
    const Tree *const *items = lens_elements(run, lens, view);
    const Ranked *now = numbers_of(run, lens, items, view->count);
    const Ranked *before =
        now ? sorted_numbers(run, lens, source == MISSING ? EMPTY : source) : NULL;
    const Tree **result = before ? list_reserve(cx, view->count) : NULL;
    bool is_as_before = source->count == view->count;
    for (size_t i = 0; result && is_as_before && i < view->count; i++)
        is_as_before = now[i].number == before[i].number;
    for (size_t i = 0; result && i < view->count; i++) {
        if (is_as_before || now[i].number == (int64_t)i) {
            result[is_as_before ? before[i].position : i] = items[i];
            continue;
        }
        const char *number = format_string(cx, "%zu", i);
        result[i] = number ? tree_set_at(cx, ((const Ordered *)lens)->path,
                                         tree_value(cx, text_of(number)), items[i])
                           : NULL;
    }
    return list_over(cx, result, view->count);
}

const Lens *lens_ordered_by(Site site, const Tree *path) {
    static const LensClass class = {"ordered_by", .get = ordered_get, .put = ordered_put};
    return LENS_NEW(site, &class, Ordered, .path = path);
}
