/* respell names : a list of records <-> the same, with these names for the labels that differ from
 * them only in letter case, or in the white space around them.
 *
 * The first record shows how the labels are spelled, as in a table, and new records follow it. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"

typedef struct Respell {
    Lens lens;
    const Tree *names;
} Respell;

/* The model's label for the name; NULL if it has the name itself, or nothing like it. */
static const Tree *spelling_in(const Tree *model, const Tree *name) {
    for (size_t i = 0; !tree_has(model, name) && i < tree_width(model); i++)
        if (text_equal_any_case(text_trim(tree_text(tree_label_at(model, i))), tree_text(name)))
            return tree_label_at(model, i);
    return NULL;
}

static const Tree *relabelled(Run *run, const Tree *record, const Tree *from, const Tree *to) {
    if (record->kind != TREE_RECORD || !tree_has(record, from))
        return record;
    if (tree_has(record, to))
        return lens_fail(run, record, "respell needs only one of %s and %s", LABEL(from),
                         LABEL(to));
    Edge *edges = tree_reserve_edges(run->cx, record->count);
    for (size_t i = 0; edges && i < record->count; i++) {
        const Tree *label = tree_label_at(record, i);
        edges[i] = (Edge){label_equal(label, from) ? to : label, record_child_at(record, i)};
    }
    return edges ? tree_set_origin(tree_finish(run->cx, edges, record->count), tree_origin(record))
                 : NULL;
}

static const Tree *respelled(Run *run, const Lens *lens, const Tree *list, const Tree *source,
                             bool is_put) {
    const Tree *names = ((const Respell *)lens)->names;
    if (!lens_elements(run, lens, list))
        return NULL;
    if (is_put && !tree_is_cell(source) && run->options.sample)
        source = run->options.sample;
    const Tree *model = source != MISSING && tree_is_cell(source) ? list_head(source) : EMPTY;
    for (size_t i = 0; list && model->kind == TREE_RECORD && i < tree_width(names); i++) {
        const Tree *name = tree_label_at(names, i);
        const Tree *spelling = spelling_in(model, name);
        if (!spelling)
            continue;
        const Tree **records = list_reserve(run->cx, list->count);
        Cursor cursor = list_cursor(list);
        for (size_t j = 0; records && j < list->count; j++)
            if (!(records[j] = relabelled(run, cursor_next(&cursor), is_put ? name : spelling,
                                          is_put ? spelling : name)))
                return NULL;
        list = records ? list_over(run->cx, records, list->count) : NULL;
    }
    return list;
}

static const Tree *respell_get(Run *run, const Lens *lens, const Tree *source) {
    return respelled(run, lens, source, source, false);
}

static const Tree *respell_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return respelled(run, lens, view, source, true);
}

const Lens *lens_respell(Site site, const Tree *names) {
    static const LensClass class = {"respell", .get = respell_get, .put = respell_put};
    return LENS_NEW(site, &class, Respell, .names = names);
}
