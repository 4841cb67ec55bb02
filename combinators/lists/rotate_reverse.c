/* rotate, list_reverse : ListOf D <-> ListOf D */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "combinators/typing/typing.h"

/* Which element of `count` goes to position `i`. */
typedef size_t Permutation(size_t i, size_t count);

static size_t next_one(size_t i, size_t count) {
    return (i + 1) % count;
}

static size_t previous_one(size_t i, size_t count) {
    return (i + count - 1) % count;
}

static size_t mirrored(size_t i, size_t count) {
    return count - 1 - i;
}

static const Tree *permute(Run *run, const Lens *lens, const Tree *list, Permutation *pick) {
    const Tree *const *items = lens_elements(run, lens, list);
    const Tree **permuted = items ? list_reserve(run->cx, list->count) : NULL;
    for (size_t i = 0; permuted && i < list->count; i++)
        permuted[i] = items[pick(i, list->count)];
    return list_over(run->cx, permuted, list->count);
}

static const Tree *rotate_get(Run *run, const Lens *lens, const Tree *source) {
    return permute(run, lens, source, next_one);
}

static const Tree *rotate_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return permute(run, lens, view, previous_one);
}

static const Tree *reverse_get(Run *run, const Lens *lens, const Tree *source) {
    return permute(run, lens, source, mirrored);
}

static const Tree *reverse_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return permute(run, lens, view, mirrored);
}

static const Schema *permutation_type(Typing *typing, const Lens *lens, const Schema *source) {
    Positions *positions = NULL;
    typing_elements(typing, lens, source, &positions);
    return positions ? positions_schema(&typing->solver, positions) : NULL;
}

const Lens *lens_rotate(Site site) {
    static const LensClass class = {"rotate", .get = rotate_get, .put = rotate_put,
                                    .type = permutation_type};
    return LENS_NEW(site, &class, Lens, 0);
}

const Lens *lens_list_reverse(Site site) {
    static const LensClass class = {"list_reverse", .get = reverse_get, .put = reverse_put,
                                    .type = permutation_type};
    return LENS_NEW(site, &class, Lens, 0);
}
