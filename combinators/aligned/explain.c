#include "combinators/aligned/explain.h"

#include "combinators/machine/run.h"
#include "trees/compare.h"
#include "trees/print_notation.h"

enum { SHOWN_BYTES = 110 };

static void add_line(Run *run, const char *verb, const Tree *view) {
    Buffer *lines = &run->explanation.lines;
    buffer_format(lines, "%-8s", verb);
    notation_print_brief(view, SHOWN_BYTES, lines);
    buffer_add_char(lines, '\n');
}

static void explain_match(Run *run, const Tree *view, size_t position, Match match, bool stayed) {
    static const char *const species[] = {"an earlier lens's choice",
                                          "position",
                                          "key",
                                          "place",
                                          "similarity",
                                          "similarity",
                                          "overlap"};
    Explanation *explanation = &run->explanation;
    bool is_edited = !tree_equal_by_hash(view, match.old->view);
    if (stayed && !is_edited)
        return;
    explanation->edited += is_edited;
    explanation->moved += !stayed;
    add_line(run, stayed ? "matched" : "moved", view);
    if (match.position == UNPAIRED)
        buffer_format(&explanation->lines, "        from another list to position %zu\n",
                      position + 1);
    else if (!stayed)
        buffer_format(&explanation->lines, "        from position %u to %zu\n", match.position + 1,
                      position + 1);
    if (is_edited) {
        buffer_format(&explanation->lines, "        by %s with ", species[match.species]);
        notation_print_brief(match.old->view, SHOWN_BYTES, &explanation->lines);
        buffer_add_char(&explanation->lines, '\n');
    }
}

bool explain_list(Run *run, const Tree *const *views, const Match *matches, size_t count,
                  size_t old_count) {
    Pairing pairing;
    if (!run->options.explains)
        return true;
    if (!pairing_init(&run->work, &pairing, old_count, count))
        return false;
    for (size_t i = 0; i < count; i++)
        if (matches[i].old && matches[i].position < old_count)
            pair(&pairing, matches[i].position, i);
    const bool *anchors = pairing_anchors(&run->work, &pairing);
    for (size_t i = 0; anchors && i < count; i++) {
        if (matches[i].old) {
            explain_match(run, views[i], i, matches[i], anchors[i]);
        } else {
            run->explanation.created++;
            add_line(run, "created", views[i]);
        }
    }
    return anchors;
}

void explain_deleted(Run *run, const Tree *view) {
    if (!run->options.explains)
        return;
    run->explanation.deleted++;
    add_line(run, "deleted", view);
}

bool explanation_deliver(Context *cx, Explanation *explanation) {
    buffer_format(
        &explanation->lines,
        "%zu matched and edited, %zu moved, %zu created, %zu deleted; the rest matched unchanged",
        explanation->edited, explanation->moved, explanation->created, explanation->deleted);
    buffer_add_char(&explanation->lines, '\0');
    if (!buffer_ok(cx, &explanation->lines))
        return false;
    if (cx->listener.notify)
        cx->listener.notify(cx->listener.data, explanation->lines.data);
    return true;
}
