#include "sync/merge/internal.h"

#include "trees/compare.h"

Side merge_conflict(Merger *merger, ConflictKind kind, Triple trees, const Trail *trail,
                    const char *text) {
    Run *run = merger->run;
    Conflict conflict = {kind, trees, trail_text(run, merger->rules, trail), text};
    for (Side side = BASE; side < SIDES; side++)
        conflict.versions[side] = record_text(run, merger->rules, trees.of[side]);
    if (run->cx->error->raised)
        return BASE;
    if (!text && kind == CONFLICT_DELETION)
        conflict.text = trees.of[SIDE_A] == MISSING
                            ? "deleted in the first, and changed in the second"
                            : "changed in the first, and deleted in the second";
    else if (!text)
        conflict.text = format_string(run->cx, "%s in the first, and %s in the second",
                                      conflict.versions[SIDE_A], conflict.versions[SIDE_B]);
    return conflict.text && merger->judge.decide
               ? merger->judge.decide(merger->judge.data, &conflict)
               : BASE;
}

bool triple_take(Triple *trees, Side winner) {
    for (Side side = BASE; side < SIDES; side++)
        if (!tree_equal_by_hash(trees->of[side], trees->of[winner]))
            trees->of[side] = trees->of[winner];
    return true;
}

static bool conflict_here(Merger *merger, Triple *trees, const Trail *trail) {
    bool is_deletion = trees->of[SIDE_A] == MISSING || trees->of[SIDE_B] == MISSING;
    Side winner = merge_conflict(merger, is_deletion ? CONFLICT_DELETION : CONFLICT_CHANGES, *trees,
                                 trail, NULL);
    return (winner == BASE || triple_take(trees, winner)) && !merger->run->cx->error->raised;
}

static bool merge_children(Merger *merger, Triple *trees, const Schema *schema,
                           const Trail *trail) {
    Context *cx = merger->run->cx;
    Names all = {EMPTY, false};
    for (Side side = SIDES; side-- > BASE;)
        all = names_union(cx,
                          (Names){has_fields(trees->of[side]) || tree_is_value(trees->of[side])
                                      ? trees->of[side]
                                      : EMPTY,
                                  false},
                          all);
    size_t count = all.listed ? tree_width(all.listed) : 0;
    Edge *edges = all.listed ? NEW_ARRAY(&merger->run->work, Edge, SIDES * count) : NULL;
    for (size_t i = 0; edges && i < count; i++) {
        Trail step = {trail, tree_label_at(all.listed, i)};
        Triple children;
        for (Side side = BASE; side < SIDES; side++)
            if (!(children.of[side] = tree_child(cx, trees->of[side], step.label)))
                return false;
        if (!merge_node(merger, &children, schema_inside(cx, schema, step.label), &step))
            return false;
        for (Side side = BASE; side < SIDES; side++)
            edges[side * count + i] = (Edge){step.label, children.of[side]};
    }
    for (Side side = BASE; edges && side < SIDES; side++)
        if (!(trees->of[side] =
                  tree_replacing(cx, tree_of(cx, edges + side * count, count), trees->of[side])))
            return false;
    return edges;
}

/* The side with the children that the other side added, and without those that it deleted. */
static const Tree *with_labels_merged(Context *cx, Triple trees, Side side) {
    const Tree *own = trees.of[side];
    const Tree *other = trees.of[other_side(side)];
    const Tree *base = trees.of[BASE] == MISSING ? EMPTY : trees.of[BASE];
    const Tree *deleted = tree_restrict(cx, base, (Names){other, true});
    for (size_t i = 0; own && deleted && i < tree_width(deleted); i++) {
        const Tree *label = tree_label_at(deleted, i);
        const Tree *was = tree_child(cx, deleted, label);
        const Tree *is = tree_child(cx, own, label);
        own = !was || !is                   ? NULL
              : tree_equal_by_hash(was, is) ? tree_set(cx, own, label, MISSING)
                                            : own;
    }
    const Tree *added = own ? tree_restrict(cx, other,
                                            names_complement(names_union(cx, (Names){base, false},
                                                                         (Names){own, false})))
                            : NULL;
    return tree_join(cx, own, added);
}

/* Would merging child by child take a replica out of the schema? Only the labels are tried here:
 * what lies under them is judged further down. */
static bool leaves_schema(Merger *merger, Triple trees, const Schema *schema) {
    Membership *membership = &merger->run->membership;
    for (Side side = SIDE_A; side < SIDES; side++) {
        const Tree *merged = with_labels_merged(merger->run->cx, trees, side);
        if (merged && merged != trees.of[side] &&
            schema_has(membership, schema, trees.of[side]) == VERDICT_YES &&
            schema_has(membership, schema, merged) == VERDICT_NO)
            return true;
    }
    return false;
}

static bool can_merge_children(const Merger *merger, Triple trees, const Schema *schema) {
    const Tree *a = trees.of[SIDE_A];
    const Tree *b = trees.of[SIDE_B];
    if (a == MISSING || b == MISSING || tree_is_cell(a) || tree_is_cell(b))
        return false;
    if (merger->rules->is_for_documents && trees.of[BASE]->kind != TREE_EMPTY &&
        have_other_tags(a, b))
        return false;
    /* With no schema to say otherwise, a text is one thing, and not a set with one member. */
    return schema != &schema_any || (has_fields(a) && has_fields(b));
}

static bool merge_lists(Merger *merger, Triple *trees, const Schema *schema, const Trail *trail) {
    const Tree *label = trail ? trail->label : NULL;
    bool may_go = merger->rules->omits_empty_lists && label && trees->of[SIDE_A] != EMPTY_LIST &&
                  trees->of[SIDE_B] != EMPTY_LIST;
    for (Side side = BASE; side < SIDES; side++)
        trees->of[side] = tree_is_list(trees->of[side]) ? trees->of[side] : EMPTY_LIST;
    if (!merge_forests(merger,
                       (Scope){merger->rules, label, rules_is_wide(merger->rules, label), trail},
                       trees, schema))
        return false;
    for (Side side = BASE; may_go && side < SIDES; side++)
        trees->of[side] = trees->of[side]->count ? trees->of[side] : MISSING;
    return true;
}

static bool counts_as_list(const Merger *merger, const Tree *tree) {
    return tree_is_list(tree) || (tree == MISSING && merger->rules->omits_empty_lists);
}

bool merge_node(Merger *merger, Triple *trees, const Schema *schema, const Trail *trail) {
    const Tree *base = trees->of[BASE];
    const Tree *a = trees->of[SIDE_A];
    const Tree *b = trees->of[SIDE_B];
    bool keeps_order = merger->rules->is_unordered && !merger->depth &&
                       (tree_is_cell(a) || a->kind == TREE_RECORD) && b != MISSING;
    if (!schema)
        return false;
    if (tree_equal_by_hash(a, b) || (!keeps_order && tree_equal_by_hash(b, base)))
        return triple_take(trees, SIDE_A);
    if (!keeps_order && tree_equal_by_hash(a, base))
        return triple_take(trees, SIDE_B);
    if (counts_as_list(merger, a) && counts_as_list(merger, b))
        return merge_lists(merger, trees, schema, trail);
    bool is_conflict = !can_merge_children(merger, *trees, schema) ||
                       (schema != &schema_any && leaves_schema(merger, *trees, schema));
    return is_conflict ? conflict_here(merger, trees, trail)
                       : merge_children(merger, trees, schema, trail);
}

typedef struct Job {
    Merger merger;
    Triple *trees;
} Job;

static bool merge_roots(Run *run, void *data) {
    Job *job = data;
    const MergeRules *rules = job->merger.rules;
    const Tree *const *of = job->trees->of;
    const Schema *schema = rules->schema ? rules->schema : &schema_any;
    job->merger.run = run;
    run->options.needs_evidence = rules->needs_evidence;
    bool all_differ = !tree_equal_by_hash(of[SIDE_A], of[SIDE_B]) &&
                      !tree_equal_by_hash(of[SIDE_A], of[BASE]) &&
                      !tree_equal_by_hash(of[SIDE_B], of[BASE]);
    if (rules->wide && all_differ && has_fields(of[SIDE_A]) && has_fields(of[SIDE_B]))
        return merge_forests(&job->merger, (Scope){rules, NULL, true, NULL}, job->trees, schema);
    return merge_node(&job->merger, job->trees, schema, NULL);
}

bool tree_merge(Context *cx, const MergeRules *rules, Judge judge, Triple *trees) {
    return run_with(cx, merge_roots, &(Job){{NULL, rules, judge, 0}, trees});
}
