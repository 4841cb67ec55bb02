#include "sync/diff.h"

#include "sync/forest.h"
#include "trees/compare.h"

typedef struct Differ {
    Run *run;
    const MergeRules *rules;
    const Tree *old, *fresh;
    Buffer *changes;
    unsigned depth; /* forests that are open */
} Differ;

static bool note(Differ *differ, ChangeKind kind, const Tree *before, const Tree *after,
                 const Trail *trail, const Trail *from) {
    Run *run = differ->run;
    const MergeRules *rules = differ->rules;
    const char *place = trail_text(run, rules, trail);
    const char *old = record_text(run, rules, before);
    const char *fresh = record_text(run, rules, after);
    const char *origin = from ? trail_text(run, rules, from) : "";
    if (!place || !old || !fresh || !origin || run->cx->error->raised)
        return false;
    const char *text = NULL;
    bool is_named = trail && trail->element &&
                    text_ends(text_of(place), text_of(after == MISSING ? old : fresh));
    if (kind == CHANGE_CHANGED)
        text = format_string(run->cx, "changed %s from %s to %s", *place ? place : "the whole", old,
                             fresh);
    else if (kind == CHANGE_MOVED && from)
        text = format_string(run->cx, "moved %s to %s", origin, place);
    else if (kind == CHANGE_MOVED)
        text =
            format_string(run->cx, "moved %s to position %zu", place, trail ? trail->index + 1 : 1);
    else
        text = format_string(run->cx, "%s %s%s%s", kind == CHANGE_ADDED ? "added" : "removed",
                             place, is_named ? "" : " = ",
                             is_named           ? ""
                             : after == MISSING ? old
                                                : fresh);
    return text && BUFFER_PUSH(run->cx, differ->changes, Change,
                               ((Change){kind, before, after, place, text}));
}

static bool diff_node(Differ *differ, const Tree *old, const Tree *fresh, const Trail *trail);

/* The old list that a new one is, or NO_INDEX. */
static uint32_t same_list(const Forest *old, const Forest *fresh, const Pairing *pairing,
                          size_t index) {
    const ChunkList *list = list_at(&fresh->chunks, index);
    if (list->parent == NO_INDEX || pairing->old_of[list->parent] == UNPAIRED)
        return list->home;
    uint32_t same = chunk_at(&old->chunks, pairing->old_of[list->parent])->first_list;
    while (same != NO_INDEX && !tree_equal(forest_path(old, same), forest_path(fresh, index)))
        same = list_at(&old->chunks, same)->next;
    return same;
}

static bool diff_list(Differ *differ, const Forest *old, const Forest *fresh, const Pairing *all,
                      size_t index) {
    Run *run = differ->run;
    const ChunkList *list = list_at(&fresh->chunks, index);
    uint32_t same = same_list(old, fresh, all, index);
    const bool *anchors =
        list_anchors(&run->work, all, same == NO_INDEX ? NULL : list_at(&old->chunks, same), list);
    bool fine = anchors;
    for (uint32_t i = 0; fine && i < list->count; i++) {
        uint32_t chunk = list->first + i;
        uint32_t was = all->old_of[chunk];
        const Tree *element = forest_element(fresh, chunk);
        if (was == UNPAIRED) {
            fine =
                note(differ, CHANGE_ADDED, MISSING, element, forest_trail(run, fresh, chunk), NULL);
            continue;
        }
        bool has_left = chunk_at(&old->chunks, was)->list != same;
        if (has_left || (!anchors[i] && !(differ->rules->is_unordered && differ->depth == 1)))
            fine = note(differ, CHANGE_MOVED, forest_element(old, was), element,
                        forest_trail(run, fresh, chunk),
                        has_left ? forest_trail(run, old, was) : NULL);
        if (fine && !tree_equal_by_hash(forest_shell(old, was), forest_shell(fresh, chunk)))
            fine = diff_node(differ, forest_shell(old, was), forest_shell(fresh, chunk),
                             forest_trail(run, fresh, chunk));
    }
    return fine;
}

static bool diff_forests(Differ *differ, Scope scope, const Tree *old_tree, const Tree *new_tree) {
    Run *run = differ->run;
    Forest old = {0};
    Forest fresh = {0};
    Pairing pairing;
    differ->depth++;
    bool fine = forest_build(run, scope, old_tree, &old) &&
                forest_build(run, scope, new_tree, &fresh) &&
                forest_align(run, scope, &old, &fresh, &pairing) &&
                diff_node(differ, old.shell, fresh.shell, scope.trail);
    for (uint32_t i = 0; fine && i < chunk_count(&old.chunks); i++)
        if (pairing.new_of[i] == UNPAIRED)
            fine = note(differ, CHANGE_REMOVED, forest_element(&old, i), MISSING,
                        forest_trail(run, &old, i), NULL);
    for (size_t i = 0; fine && i < list_count(&fresh.chunks); i++)
        fine = diff_list(differ, &old, &fresh, &pairing, i);
    differ->depth--;
    forest_free(&old);
    forest_free(&fresh);
    return fine;
}

static bool diff_children(Differ *differ, const Tree *old, const Tree *fresh, const Trail *trail) {
    Context *cx = differ->run->cx;
    const Tree *labels = names_union(cx, (Names){old, false}, (Names){fresh, false}).listed;
    bool fine = labels;
    for (size_t i = 0; fine && i < tree_width(labels); i++) {
        Trail step = {trail, tree_label_at(labels, i)};
        const Tree *before = tree_child(cx, old, step.label);
        const Tree *after = tree_child(cx, fresh, step.label);
        fine = before && after && diff_node(differ, before, after, &step);
    }
    return fine;
}

static bool diff_node(Differ *differ, const Tree *old, const Tree *fresh, const Trail *trail) {
    const MergeRules *rules = differ->rules;
    if (tree_equal_by_hash(old, fresh))
        return true;
    if (rules->omits_empty_lists && (tree_is_cell(old) || tree_is_cell(fresh))) {
        old = old == MISSING ? EMPTY_LIST : old;
        fresh = fresh == MISSING ? EMPTY_LIST : fresh;
    }
    const Tree *label = trail ? trail->label : NULL;
    if (tree_is_list(old) && tree_is_list(fresh))
        return diff_forests(differ, (Scope){rules, label, rules_is_wide(rules, label), trail}, old,
                            fresh);
    if (old == MISSING || fresh == MISSING)
        return note(differ, old == MISSING ? CHANGE_ADDED : CHANGE_REMOVED, old, fresh, trail,
                    NULL);
    if (has_fields(old) && has_fields(fresh) &&
        !(rules->is_for_documents && have_other_tags(old, fresh)))
        return diff_children(differ, old, fresh, trail);
    return note(differ, CHANGE_CHANGED, old, fresh, trail, NULL);
}

static bool diff_roots(Run *run, void *data) {
    Differ *differ = data;
    differ->run = run;
    run->options.needs_evidence = differ->rules->needs_evidence;
    if (differ->rules->wide && has_fields(differ->old) && has_fields(differ->fresh) &&
        !tree_equal_by_hash(differ->old, differ->fresh))
        return diff_forests(differ, (Scope){differ->rules, NULL, true, NULL}, differ->old,
                            differ->fresh);
    return diff_node(differ, differ->old, differ->fresh, NULL);
}

bool tree_diff(Context *cx, const MergeRules *rules, const Tree *old, const Tree *fresh,
               Buffer *changes) {
    return run_with(cx, diff_roots, &(Differ){NULL, rules, old, fresh, changes, 0});
}
