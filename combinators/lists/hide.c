/* list_hide E : ListOf D <-> ListOf (D - E)
 *
 * Unlike list_filter, its put recognises the shown elements, so a hidden one stays between its
 * neighbours when others come and go. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "combinators/typing/typing.h"

typedef struct ListHide {
    Lens lens;
    const Schema *hidden, *successors;
} ListHide;

static const Tree *hide_get(Run *run, const Lens *lens, const Tree *source) {
    const Tree *const *items = lens_elements(run, lens, source);
    const Tree **shown = items ? list_reserve(run->cx, source->count) : NULL;
    size_t count = 0;
    for (size_t i = 0; shown && i < source->count; i++) {
        Verdict verdict = schema_has(&run->membership, ((const ListHide *)lens)->hidden, items[i]);
        if (verdict == VERDICT_FAILED)
            return NULL;
        if (verdict == VERDICT_NO)
            shown[count++] = items[i];
    }
    return shown && count == source->count ? source : list_over(run->cx, shown, count);
}

/* Which edited elements keep their places. Where most have moved, the places stay and the elements
 * pass through them, as with list_filter. */
static const bool *find_anchors(Run *run, const Tree *shown, const Tree *view, Pairing *pairing) {
    const Tree **identities = list_reserve(&run->work, view->count);
    Keys keys = {list_items(run->cx, shown), identities};
    if (!keys.old || !identities || !pairing_init(&run->work, pairing, shown->count, view->count))
        return NULL;
    Cursor cursor = list_cursor(view);
    for (size_t i = 0; i < view->count; i++)
        identities[i] = element_identity(run, cursor_next(&cursor));
    const bool *anchors =
        align_identical(&run->work, pairing, keys) ? pairing_anchors(&run->work, pairing) : NULL;
    size_t count = 0;
    for (size_t i = 0; anchors && i < view->count; i++)
        count += anchors[i];
    return !anchors || 2 * count > pairing->pair_count ? anchors
                                                       : NEW_ARRAY(&run->work, bool, view->count);
}

static const Tree *weave(Run *run, const ListHide *self, const Tree *source, const Tree *shown,
                         const Tree *view) {
    Pairing pairing;
    const bool *anchors = find_anchors(run, shown, view, &pairing);
    const Tree **items =
        anchors ? list_reserve(run->cx, (size_t)source->count - shown->count + view->count) : NULL;
    const Tree *const *edited = items ? list_items(run->cx, view) : NULL;
    const Tree *const *old = edited ? list_items(run->cx, shown) : NULL;
    if (!old)
        return NULL;
    size_t count = 0;
    size_t next = 0;
    size_t place = 0;
    for (Cursor cursor = list_cursor(source); cursor_remaining(cursor);) {
        const Tree *element = cursor_next(&cursor);
        if (place == shown->count || element != old[place]) {
            if (!shown->count && next < view->count && self->successors &&
                schema_has(&run->membership, self->successors, element) == VERDICT_YES)
                while (next < view->count)
                    items[count++] = edited[next++];
            items[count++] = element;
            continue;
        }
        /* A place takes its anchor, or one element if it is vacant. What has no place of its own
         * follows the last place before the next anchor. */
        uint32_t own = pairing.new_of[place++];
        bool is_anchored = own != UNPAIRED && anchors[own];
        size_t end = is_anchored ? own + 1 : next + (next < view->count && !anchors[next]);
        bool next_is_vacant = place < shown->count && (pairing.new_of[place] == UNPAIRED ||
                                                       !anchors[pairing.new_of[place]]);
        while (!next_is_vacant && end < view->count && !anchors[end])
            end++;
        while (next < end)
            items[count++] = edited[next++];
    }
    while (next < view->count)
        items[count++] = edited[next++];
    return list_over(run->cx, items, count);
}

static const Tree *hide_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Tree *checked = hide_get(run, lens, view);
    if (checked && checked != view)
        return lens_fail(run, view, "list_hide needs a view with nothing that it hides");
    const Tree *shown = checked && source != MISSING ? hide_get(run, lens, source) : source;
    if (!checked || !shown || shown == source)
        return shown ? checked : NULL;
    ArenaMark mark = arena_mark(&run->work.arena);
    const Tree *result = weave(run, (const ListHide *)lens, source, shown, view);
    arena_rewind(&run->work.arena, mark);
    return result;
}

static const Schema *hide_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Schema *elements = typing_elements(typing, lens, source, NULL);
    return schema_list(typing->solver.cx,
                       solver_minus(&typing->solver, elements, ((const ListHide *)lens)->hidden));
}

const Lens *lens_list_hide(Site site, const Schema *hidden, const Schema *successors) {
    static const LensClass class = {"list_hide", .get = hide_get, .put = hide_put,
                                    .type = hide_type};
    return hidden ? LENS_NEW(site, &class, ListHide, .hidden = hidden, .successors = successors)
                  : NULL;
}
