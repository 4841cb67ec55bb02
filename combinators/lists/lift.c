/* list_lift n H L F : a list <-> the same, with some of its elements' last children after them
 *
 * A host is an element in H of the form {tag = {n = children, ...}}. Its strays are its last
 * children, from an L on, if all those are in L or F. HTML needs this: an element with no end tag
 * takes in what was meant to follow it. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"

typedef struct ListLift {
    Lens lens;
    const Tree *name;
    const Schema *hosts, *leaders, *strays;
} ListLift;

static bool has(Run *run, const Schema *schema, const Tree *tree) {
    return schema_has(&run->membership, schema, tree) == VERDICT_YES;
}

/* MISSING for an element that is no host. */
static const Tree *children_of(Run *run, const ListLift *self, const Tree *element) {
    const Tree *body = tree_only_edge(element).child;
    const Tree *children =
        body && has(run, self->hosts, element) ? tree_child(run->cx, body, self->name) : MISSING;
    return !children || tree_is_list(children) ? children : MISSING;
}

static const Tree *with_children(Run *run, const ListLift *self, const Tree *host,
                                 const Tree *children) {
    Edge edge = tree_only_edge(host);
    const Tree *body =
        tree_replacing(run->cx, tree_set(run->cx, edge.child, self->name, children), edge.child);
    return tree_replacing(run->cx, tree_edge(run->cx, edge.label, body), host);
}

/* How many of the children are the host's own. */
static size_t own_count(Run *run, const ListLift *self, const Tree *const *children, size_t count) {
    size_t own = count;
    while (count && has(run, self->strays, children[count - 1]))
        if (has(run, self->leaders, children[--count]))
            own = count;
    return own;
}

static const Tree *finish(Run *run, Buffer *items) {
    const Tree *list = list_from_buffer(run->cx, items);
    return run->cx->error->raised ? NULL : list;
}

static const Tree *lift_get(Run *run, const Lens *lens, const Tree *source) {
    const ListLift *self = (const ListLift *)lens;
    const Tree *const *elements = lens_elements(run, lens, source);
    Buffer items = {0};
    size_t copied = 0;
    for (size_t i = 0; elements && i < source->count; i++) {
        const Tree *list = children_of(run, self, elements[i]);
        const Tree *only = list && list->count == 1 ? list_head(list) : NULL;
        const Tree *const *children = only                         ? &only
                                      : list && tree_is_cell(list) ? list_items(run->cx, list)
                                                                   : NULL;
        size_t own = children ? own_count(run, self, children, list->count) : 0;
        if (!children || own == list->count)
            continue;
        const Tree *host = with_children(run, self, elements[i], list_of(run->cx, children, own));
        buffer_push(&items, elements + copied, (i - copied) * sizeof(const Tree *));
        buffer_push(&items, &host, sizeof(const Tree *));
        buffer_push(&items, children + own, (list->count - own) * sizeof(const Tree *));
        copied = i + 1;
    }
    if (!copied)
        return run->cx->error->raised ? NULL : source;
    buffer_push(&items, elements + copied, (source->count - copied) * sizeof(const Tree *));
    return finish(run, &items);
}

static const Tree *sink(Run *run, const ListLift *self, const Tree *host, const Tree *children,
                        const Tree *const *strays, size_t count) {
    const Tree **all = list_reserve(run->cx, children->count + count);
    if (!all)
        return NULL;
    Cursor cursor = list_cursor(children);
    for (size_t i = 0; i < children->count + count; i++)
        all[i] = i < children->count ? cursor_next(&cursor) : strays[i - children->count];
    return with_children(run, self, host, list_over(run->cx, all, children->count + count));
}

/* Strays go back into the host before them, but for those that stood in the list itself. */
static const Tree *lift_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const ListLift *self = (const ListLift *)lens;
    const Tree *checked = lift_get(run, lens, view);
    const Tree *const *elements = checked && checked == view ? list_items(run->cx, view) : NULL;
    if (!elements)
        return lens_fail(run, view, "list_lift needs a view whose elements hold no strays");
    HashTable stood_alone = {0};
    for (Cursor cursor = list_cursor(source); cursor_remaining(cursor);) {
        const Tree *element = cursor_next(&cursor);
        if (has(run, self->strays, element))
            table_store(run->cx, &stood_alone, TABLE_KEY(element, 0), element);
    }
    Buffer items = {0};
    for (size_t i = 0, end = 0; i < view->count; i = end) {
        const Tree *element = elements[i];
        end = i + 1;
        const Tree *children = end < view->count && has(run, self->leaders, elements[end])
                                   ? children_of(run, self, element)
                                   : NULL;
        while (children && children != MISSING && end < view->count &&
               has(run, self->strays, elements[end]) &&
               !table_find(&stood_alone, TABLE_KEY(elements[end], 0)))
            end++;
        if (end > i + 1)
            element = sink(run, self, element, children, elements + i + 1, end - i - 1);
        buffer_push(&items, &element, sizeof(const Tree *));
    }
    table_free(&stood_alone);
    return finish(run, &items);
}

const Lens *lens_list_lift(Site site, const Tree *name, const Schema *hosts, const Schema *leaders,
                           const Schema *followers) {
    static const LensClass class = {"list_lift", .get = lift_get, .put = lift_put};
    const Schema *strays = schema_union(site.cx, leaders, followers);
    return name && hosts && strays ? LENS_NEW(site, &class, ListLift, .name = name, .hosts = hosts,
                                              .leaders = leaders, .strays = strays)
                                   : NULL;
}
