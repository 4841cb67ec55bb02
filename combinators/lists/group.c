/* Bijections between a flat list and a list of lists: group, runs and concat. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "combinators/typing/typing.h"
#include "trees/compare.h"
#include "trees/path.h"

typedef struct Grouping {
    Lens lens;
    const Schema *leaders, *followers; /* NULL for pairs */
    const Tree *separator;
} Grouping;

/* The elements of a list of lists, in order, with `separator` (if any) between the lists. */
static const Tree *ungroup(Run *run, const Lens *lens, const Tree *groups, const Tree *separator) {
    const Tree *const *lists = lens_elements(run, lens, groups);
    size_t total = separator ? groups->count : 0;
    for (size_t i = 0; lists && i < groups->count; i++) {
        if (!tree_is_list(lists[i]))
            return lens_fail(run, lists[i], "%s needs a list of lists", lens->class->name);
        total += lists[i]->count;
    }
    const Tree **items = lists ? list_reserve(run->cx, total) : NULL;
    size_t count = 0;
    for (size_t i = 0; items && i < groups->count; i++) {
        if (i && separator)
            items[count++] = separator;
        for (Cursor cursor = list_cursor(lists[i]); cursor_remaining(cursor);)
            items[count++] = cursor_next(&cursor);
    }
    return list_over(run->cx, items, count);
}

/* group : ListOf D <-> a list of pairs of D, the last of which may be single
 * runs L F : ListOf D <-> a list of groups, each an L and all the Fs after it, or one other D */

/* The length of the group that starts `items`, or 0 on failure. */
static size_t group_length(Run *run, const Grouping *self, const Tree *const *items, size_t count) {
    if (!self->leaders)
        return smaller(count, 2);
    size_t length = 1;
    Verdict verdict = schema_has(&run->membership, self->leaders, items[0]);
    while (verdict == VERDICT_YES && length < count) {
        verdict = schema_has(&run->membership, self->followers, items[length]);
        length += verdict == VERDICT_YES;
    }
    return verdict == VERDICT_FAILED ? 0 : length;
}

static const Tree *group_get(Run *run, const Lens *lens, const Tree *source) {
    const Tree *const *items = lens_elements(run, lens, source);
    const Tree **groups = items ? list_reserve(run->cx, source->count) : NULL;
    size_t count = 0;
    for (size_t at = 0; groups && at < source->count;) {
        size_t length = group_length(run, (const Grouping *)lens, items + at, source->count - at);
        if (!length)
            return NULL;
        groups[count++] = list_over(run->cx, items + at, length);
        at += length;
    }
    return list_over(run->cx, groups, count);
}

static const Tree *group_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Grouping *self = (const Grouping *)lens;
    const Tree *flat = ungroup(run, lens, view, NULL);
    const Tree *const *items = flat ? list_items(run->cx, flat) : NULL;
    size_t at = 0;
    for (Cursor cursor = list_cursor(view); items && cursor_remaining(cursor);) {
        const Tree *group = cursor_next(&cursor);
        if (!group->count || group->count != group_length(run, self, items + at, flat->count - at))
            return lens_fail(run, group,
                             self->leaders ? "runs needs each group to be one whole run"
                                           : "group needs pairs, of which the last may be single");
        at += group->count;
    }
    return items ? flat : NULL;
}

static const Schema *group_type(Typing *typing, const Lens *lens, const Schema *source) {
    Context *cx = typing->solver.cx;
    const Schema *element = typing_elements(typing, lens, source, NULL);
    const Schema *end = schema_tree(cx, EMPTY_LIST);
    const Schema *single = schema_cons(cx, element, end);
    Schema *groups = schema_reference(cx);
    const Schema *pairs = schema_cons(cx, schema_cons(cx, element, single), groups);
    return pairs &&
                   schema_define(
                       cx, groups,
                       schema_union(cx, schema_union(cx, end, schema_cons(cx, single, end)), pairs))
               ? groups
               : NULL;
}

const Lens *lens_group(Site site) {
    static const LensClass class = {"group", .get = group_get, .put = group_put,
                                    .type = group_type};
    return LENS_NEW(site, &class, Grouping, .leaders = NULL);
}

const Lens *lens_runs(Site site, const Schema *leaders, const Schema *followers) {
    static const LensClass class = {"runs", .get = group_get, .put = group_put};
    return leaders && followers
               ? LENS_NEW(site, &class, Grouping, .leaders = leaders, .followers = followers)
               : NULL;
}

/* concat t : [ListOf D, ListOf D] <-> a list of D with one t in it, where t is not in D */

static const Tree *concat_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Tree *separator = ((const Grouping *)lens)->separator;
    const Tree *const *items = lens_elements(run, lens, view);
    if (!items)
        return NULL;
    size_t found = 0;
    size_t at = 0;
    for (size_t i = 0; i < view->count; i++)
        if (tree_equal(items[i], separator) && found++ == 0)
            at = i;
    if (found != 1)
        return FAIL(run->cx,
                    "concat needs its separator, %s, once in the joined list, found it %zu times",
                    tree_summary(separator).string, found);
    const Tree *halves[] = {list_over(run->cx, items, at),
                            list_over(run->cx, items + at + 1, view->count - at - 1)};
    return list_of(run->cx, halves, COUNT_OF(halves));
}

static const Tree *concat_get(Run *run, const Lens *lens, const Tree *source) {
    if (!tree_is_list(source) || source->count != 2)
        return lens_fail(run, source, "concat needs a list of two lists");
    const Tree *joined = ungroup(run, lens, source, ((const Grouping *)lens)->separator);
    return joined && concat_put(run, lens, joined, MISSING) ? joined : NULL;
}

static const Schema *concat_type(Typing *typing, const Lens *lens, const Schema *source) {
    Solver *solver = &typing->solver;
    Context *cx = solver->cx;
    const Schema *separator = schema_tree(cx, ((const Grouping *)lens)->separator);
    const Schema *half = schema_list(cx, schema_complement(cx, separator));
    source = typing_needs(typing, lens, source,
                          schema_cons(cx, half, schema_cons(cx, half, schema_tree(cx, EMPTY_LIST))),
                          "needs every source to be two lists without its separator");
    typing_needs_product(typing, lens, source, (Names){HEAD_LABEL, false});
    const Schema *first = schema_under(solver, source, HEAD_LABEL);
    const Schema *second =
        schema_under(solver, schema_under(solver, source, TAIL_LABEL), HEAD_LABEL);
    Schema *joined = schema_reference(cx);
    const Schema *cases =
        schema_union(cx, schema_cons(cx, typing_elements(typing, lens, first, NULL), joined),
                     schema_cons(cx, separator, second));
    return cases && schema_define(cx, joined, cases) ? joined : NULL;
}

const Lens *lens_concat(Site site, const Tree *separator) {
    static const LensClass class = {"concat", .get = concat_get, .put = concat_put,
                                    .type = concat_type};
    return separator ? LENS_NEW(site, &class, Grouping, .separator = separator) : NULL;
}
