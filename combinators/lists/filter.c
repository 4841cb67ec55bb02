/* list_filter D E : ListOf (D | E) <-> ListOf D, where D and E are disjoint */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "combinators/typing/typing.h"

typedef struct ListFilter {
    Lens lens;
    const Schema *shown, *hidden;
} ListFilter;

static Verdict is_shown(Run *run, const ListFilter *self, const Tree *element) {
    Verdict shown = schema_has(&run->membership, self->shown, element);
    Verdict hidden = schema_has(&run->membership, self->hidden, element);
    if (shown == VERDICT_FAILED || hidden == VERDICT_FAILED)
        return VERDICT_FAILED;
    if (shown != hidden)
        return shown;
    lens_fail(run, element, "list_filter needs each element in exactly one of its two schemas");
    return VERDICT_FAILED;
}

static const Tree *filter_get(Run *run, const Lens *lens, const Tree *source) {
    const Tree *const *items = lens_elements(run, lens, source);
    const Tree **shown = items ? list_reserve(run->cx, source->count) : NULL;
    size_t count = 0;
    for (size_t i = 0; shown && i < source->count; i++) {
        Verdict verdict = is_shown(run, (const ListFilter *)lens, items[i]);
        if (verdict == VERDICT_FAILED)
            return NULL;
        if (verdict == VERDICT_YES)
            shown[count++] = items[i];
    }
    return list_over(run->cx, shown, count);
}

/* The view's elements overwrite the shown ones in order, and any more go at the end. */
static const Tree *filter_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const ListFilter *self = (const ListFilter *)lens;
    const Tree *const *edited = lens_elements(run, lens, view);
    for (size_t i = 0; edited && i < view->count; i++)
        if (is_shown(run, self, edited[i]) != VERDICT_YES)
            return lens_fail(run, edited[i], "list_filter needs a view with nothing that it hides");
    const Tree **items = edited ? list_reserve(run->cx, (size_t)source->count + view->count) : NULL;
    size_t count = 0;
    size_t used = 0;
    for (Cursor cursor = list_cursor(source); items && cursor_remaining(cursor);) {
        const Tree *old = cursor_next(&cursor);
        Verdict verdict = is_shown(run, self, old);
        if (verdict == VERDICT_FAILED)
            return NULL;
        if (verdict == VERDICT_NO)
            items[count++] = old;
        else if (used < view->count)
            items[count++] = edited[used++];
    }
    while (items && used < view->count)
        items[count++] = edited[used++];
    return list_over(run->cx, items, count);
}

static const Schema *filter_type(Typing *typing, const Lens *lens, const Schema *source) {
    const ListFilter *self = (const ListFilter *)lens;
    Context *cx = typing->solver.cx;
    const Schema *in_one = schema_union(cx, schema_difference(cx, self->shown, self->hidden),
                                        schema_difference(cx, self->hidden, self->shown));
    source = typing_needs(typing, lens, source, schema_list(cx, in_one),
                          "needs each element to be in exactly one of its two schemas");
    return schema_list(
        cx, solver_both(&typing->solver, typing_elements(typing, lens, source, NULL), self->shown));
}

const Lens *lens_list_filter(Site site, const Schema *shown, const Schema *hidden) {
    static const LensClass class = {"list_filter", .get = filter_get, .put = filter_put,
                                    .type = filter_type};
    return shown && hidden ? LENS_NEW(site, &class, ListFilter, .shown = shown, .hidden = hidden)
                           : NULL;
}
