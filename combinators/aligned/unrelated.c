#include "combinators/aligned/unrelated.h"

#include "combinators/machine/run.h"
#include "trees/compare.h"
#include "trees/fields.h"
#include "trees/print_notation.h"

enum { MOST_NOTES = 20, SHOWN_BYTES = 110, SHORTEST_PART = 3 };

/* Past the tags that both have. */
static void unwrap(const Tree **a, const Tree **b) {
    while ((*a)->kind == TREE_RECORD && (*b)->kind == TREE_RECORD && (*a)->count == 1 &&
           (*b)->count == 1 && label_equal(tree_label_at(*a, 0), tree_label_at(*b, 0))) {
        *a = record_child_at(*a, 0);
        *b = record_child_at(*b, 0);
    }
}

static bool texts_overlap(const Tree *a, const Tree *b) {
    if (!tree_is_value(a) || !tree_is_value(b) || smaller(a->count, b->count) < SHORTEST_PART)
        return false;
    return text_has(tree_text(a), tree_text(b)) || text_has(tree_text(b), tree_text(a));
}

static bool fields_overlap(const Tree *a, const Tree *b) {
    if ((a->count && tree_equal(a, b)) || texts_overlap(a, b))
        return true;
    for (Cursor cursor = elements_of(a); cursor_remaining(cursor);)
        if (list_contains(b, cursor_next(&cursor)))
            return true;
    return false;
}

static bool share_something(const Tree *a, const Tree *b) {
    for (size_t i = 0; a->kind == TREE_RECORD && i < a->count; i++)
        if (fields_overlap(record_child_at(a, i), field_at(b, tree_label_at(a, i))))
            return true;
    return tree_equal(a, b) || fields_overlap(a, b);
}

bool pair_lacks_evidence(const Run *run, Species species, const Tree *old, const Tree *view) {
    if (!run->options.needs_evidence || species != BY_PLACE)
        return false;
    unwrap(&old, &view);
    /* With one field, a new value looks the same whether it is an edit or a new element. */
    return old->kind == TREE_RECORD && old->count > 1 && !share_something(old, view);
}

static const Tree *next_child(const Tree *tree, size_t index, Cursor *cursor) {
    return tree_is_cell(tree) ? cursor_next(cursor) : record_child_at(tree, index);
}

static bool has_text(const Tree *tree, Text text) {
    if (tree_is_value(tree))
        return text_has(tree_text(tree), text);
    Cursor cursor = list_cursor(tree);
    for (size_t i = 0; i < tree->count; i++)
        if (has_text(next_child(tree, i, &cursor), text))
            return true;
    return false;
}

/* Does the result have a text of the old source that the old view did not show? */
static bool passes_on(const Tree *source, const Tree *view, const Tree *result) {
    if (tree_is_value(source))
        return !text_is_space(tree_text(source)) && !has_text(view, text_trim(tree_text(source))) &&
               has_text(result, tree_text(source));
    Cursor cursor = list_cursor(source);
    for (size_t i = 0; i < source->count; i++)
        if (passes_on(next_child(source, i, &cursor), view, result))
            return true;
    return false;
}

void note_if_unrelated(Run *run, Match match, const Tree *view, const Tree *result) {
    Listener listener = run->cx->listener;
    if (!run->options.notes_unrelated || !listener.notify || run->unrelated_count > MOST_NOTES ||
        (match.species != BY_PLACE && match.species != BY_POSITION))
        return;
    const Tree *old = match.old->view;
    const Tree *fresh = view;
    unwrap(&old, &fresh);
    if (share_something(old, fresh) || !passes_on(match.old->source, match.old->view, result))
        return;
    Buffer note = {0};
    if (run->unrelated_count++ == MOST_NOTES) {
        buffer_add_string(&note, "note: the same goes for more records; --explain lists them all");
    } else {
        buffer_add_string(&note, "note: ");
        notation_print_brief(view, SHOWN_BYTES, &note);
        buffer_add_string(&note, " keeps the hidden data of ");
        notation_print_brief(match.old->view, SHOWN_BYTES, &note);
        buffer_add_string(&note, ", which stood in its place, though the two share nothing. If it "
                                 "is a new record, remove the old one in a put of its own first.");
    }
    buffer_add_char(&note, '\0');
    if (buffer_ok(run->cx, &note))
        listener.notify(listener.data, note.data);
    buffer_free(&note);
}
