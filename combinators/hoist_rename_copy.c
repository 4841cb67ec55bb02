/* Lenses that add, remove, rename or duplicate one edge. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"
#include "trees/compare.h"

typedef struct Named {
    Lens lens;
    const Tree *m, *n;
} Named;

static const Lens *named(Site site, const LensClass *class, const Tree *m, const Tree *n) {
    return m && n ? LENS_NEW(site, class, Named, .m = m, .n = n) : NULL;
}

static const Lens *named_apart(Site site, const LensClass *class, const Tree *m, const Tree *n) {
    if (m && n && label_equal(m, n))
        return FAIL(site.cx, "%s needs two different names", class->name);
    return named(site, class, m, n);
}

/* hoist n : {n = C} <-> C
 * plunge n : C <-> {n = C} */

static const Tree *remove_edge(Run *run, const Lens *lens, const Tree *tree) {
    const Tree *name = ((const Named *)lens)->n;
    Edge edge = tree_only_edge(tree);
    if (edge.label && label_equal(edge.label, name))
        return edge.child;
    return lens_fail(run, tree, "%s %s needs a tree whose only child is %s", lens->class->name,
                     LABEL(name), LABEL(name));
}

static const Tree *add_edge(Run *run, const Lens *lens, const Tree *tree) {
    return tree_edge(run->cx, ((const Named *)lens)->n, tree);
}

static const Tree *hoist_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return add_edge(run, lens, view);
}

static const Tree *plunge_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return remove_edge(run, lens, view);
}

static bool hoist_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    Edge edge = buffer->tree ? tree_only_edge(buffer->tree)
                : buffer->count == 1 && edge_buffer_open(run->cx, buffer) ? buffer->edges[0]
                                                                          : (Edge){0};
    return edge.label && label_equal(edge.label, ((const Named *)lens)->n) &&
           edge_buffer_set(buffer, edge.child);
}

static bool plunge_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    Edge edge = {((const Named *)lens)->n, edge_buffer_tree(run->cx, buffer)};
    return edge.child && edge_buffer_start(run->cx, buffer, 1) &&
           edge_buffer_append(run->cx, buffer, &edge, 1);
}

static const Schema *lone_edge(Context *cx, const Tree *label, const Schema *child) {
    return schema_record(cx, (Record){&(Field){label, child, false}, 1});
}

static const Schema *hoist_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Tree *name = ((const Named *)lens)->n;
    source = typing_needs(typing, lens, source, lone_edge(typing->solver.cx, name, &schema_any),
                          "needs every source to have that child alone");
    return schema_under(&typing->solver, source, name);
}

static const Schema *plunge_type(Typing *typing, const Lens *lens, const Schema *source) {
    return lone_edge(typing->solver.cx, ((const Named *)lens)->n, source);
}

const Lens *lens_hoist(Site site, const Tree *name) {
    static const LensClass class = {"hoist", .get = remove_edge, .put = hoist_put,
                                    .fused = hoist_fused, .type = hoist_type};
    return named(site, &class, name, name);
}

const Lens *lens_plunge(Site site, const Tree *name) {
    static const LensClass class = {"plunge", .get = add_edge, .put = plunge_put,
                                    .fused = plunge_fused, .type = plunge_type};
    return named(site, &class, name, name);
}

/* rename m n : {m = C} + D <-> {n = C} + D, where D has neither m nor n
 * rename_if_present m n: the same, or E <-> E where E has neither */

static const Tree *needs_child(Run *run, const Lens *lens, const Tree *tree, const char *with,
                               const Tree *label) {
    const Named *self = (const Named *)lens;
    return lens_fail(run, tree, "%s %s %s needs a tree with %s child %s", lens->class->name,
                     LABEL(self->m), LABEL(self->n), with, LABEL(label));
}

static const Tree *relabel(Run *run, const Lens *lens, const Tree *tree, const Tree *from,
                           const Tree *to, bool is_optional) {
    size_t at = tree_index(tree, from);
    if (tree_has(tree, to) && !label_equal(from, to))
        return needs_child(run, lens, tree, "no", to);
    if (at == tree_width(tree))
        return is_optional ? tree : needs_child(run, lens, tree, "a", from);
    Edge spare[2];
    Edges edges = tree_edges(run->cx, tree, spare);
    Edge *draft = edges.at ? tree_reserve_edges(run->cx, edges.count) : NULL;
    if (!draft)
        return NULL;
    memcpy(draft, edges.at, edges.count * sizeof *draft);
    draft[at].label = to;
    return tree_finish(run->cx, draft, edges.count);
}

static const LensClass rename_if_present_class;

static const Tree *rename_get(Run *run, const Lens *lens, const Tree *source) {
    const Named *self = (const Named *)lens;
    return relabel(run, lens, source, self->m, self->n, lens->class == &rename_if_present_class);
}

static const Tree *rename_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Named *self = (const Named *)lens;
    return relabel(run, lens, view, self->n, self->m, lens->class == &rename_if_present_class);
}

static bool rename_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const Named *self = (const Named *)lens;
    if (!edge_buffer_open_labels(run->cx, buffer))
        return false;
    size_t at = edge_buffer_find(buffer, self->m);
    size_t taken = edge_buffer_find(buffer, self->n);
    if (at == buffer->count)
        return taken == buffer->count && lens->class == &rename_if_present_class;
    buffer->edges[at].label = self->n;
    return (taken == buffer->count || taken == at) && edge_buffer_changed(run->cx, buffer);
}

static const Schema *without_n(Typing *typing, const Lens *lens, const Schema *source) {
    const Schema *wanted =
        schema_labelled(typing->solver.cx, (Names){((const Named *)lens)->n, true});
    return typing_needs(typing, lens, source, wanted,
                        "needs every source to be without the second name");
}

/* The schema with each child under m under n too, or instead. */
static const Schema *with_n(Solver *solver, const Named *self, const Schema *source, bool keeps_m) {
    Cases cases = cases_naming(solver, source, self->m);
    const Schema *view = &schema_nothing;
    for (size_t i = 0; i < cases.count; i++) {
        Field field = *case_field(&cases.at[i], self->m);
        Case rest = keeps_m ? cases.at[i] : case_with(solver, cases.at[i], absent_field(self->m));
        field.label = self->n;
        view = solver_either(solver, view, case_schema(solver, case_with(solver, rest, field)));
    }
    return view;
}

static const Schema *rename_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Named *self = (const Named *)lens;
    if (lens->class != &rename_if_present_class)
        source =
            typing_needs(typing, lens, source,
                         schema_having(typing->solver.cx, (Field){self->m, &schema_any, false}),
                         "needs every source to have the first name");
    return label_equal(self->m, self->n)
               ? source
               : with_n(&typing->solver, self, without_n(typing, lens, source), false);
}

static const LensClass rename_if_present_class = {"rename_if_present", .get = rename_get,
                                                  .put = rename_put, .fused = rename_fused,
                                                  .type = rename_type};

const Lens *lens_rename(Site site, const Tree *from, const Tree *to) {
    static const LensClass class = {"rename", .get = rename_get, .put = rename_put,
                                    .fused = rename_fused, .type = rename_type};
    return named(site, &class, from, to);
}

const Lens *lens_rename_if_present(Site site, const Tree *from, const Tree *to) {
    return named(site, &rename_if_present_class, from, to);
}

/* copy m n : C + {?m = D} <-> C + {?m = d, ?n = d}, where C has neither m nor n */

static const Tree *copy_get(Run *run, const Lens *lens, const Tree *source) {
    const Named *self = (const Named *)lens;
    if (tree_has(source, self->n))
        return needs_child(run, lens, source, "no", self->n);
    return tree_set(run->cx, source, self->n, tree_child(run->cx, source, self->m));
}

static const Tree *copy_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Named *self = (const Named *)lens;
    const Tree *original = tree_child(run->cx, view, self->m);
    const Tree *copy = tree_child(run->cx, view, self->n);
    if (!original || !copy)
        return NULL;
    if (!tree_equal(original, copy))
        return lens_fail(run, view, "copy %s %s needs a view in which those two are equal",
                         LABEL(self->m), LABEL(self->n));
    return tree_set(run->cx, view, self->n, MISSING);
}

static const Schema *copy_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Schema *view =
        with_n(&typing->solver, (const Named *)lens, without_n(typing, lens, source), true);
    return typing_cannot_decide(
        typing, lens, "needs two children of the view to be equal, which no schema can say", view);
}

const Lens *lens_copy(Site site, const Tree *from, const Tree *to) {
    static const LensClass class = {"copy", .get = copy_get, .put = copy_put, .type = copy_type};
    return named_apart(site, &class, from, to);
}

/* merge m n : C + {?m = D, ?n = D} <-> C + {?m = D}, where C has neither m nor n */

static const Tree *merge_get(Run *run, const Lens *lens, const Tree *source) {
    return tree_set(run->cx, source, ((const Named *)lens)->n, MISSING);
}

static const Tree *merge_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Named *self = (const Named *)lens;
    Context *cx = run->cx;
    if (tree_has(view, self->n))
        return needs_child(run, lens, view, "no", self->n);
    const Tree *kept = tree_child(cx, source, self->m);
    const Tree *dropped = tree_child(cx, source, self->n);
    const Tree *edited = tree_child(cx, view, self->m);
    if (!kept || !dropped || !edited)
        return NULL;
    bool follows = tree_equal(kept, dropped) && !tree_equal(edited, dropped);
    return tree_set(cx, view, self->n, follows ? edited : dropped);
}

static const Schema *merge_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Named *self = (const Named *)lens;
    Solver *solver = &typing->solver;
    Names dropped = {self->n, false};
    const Schema *kept = schema_restricted(solver, source, (Names){self->m, false});
    typing_needs_product(typing, lens, source, dropped);
    const Tree *unfit = solver_compare(solver, with_n(solver, self, kept, false),
                                       schema_restricted(solver, source, dropped))
                            .only_first;
    if (unfit)
        typing_rule_broken(
            typing, lens,
            "needs whatever may stand under the first name to be allowed under the second",
            typing_complete(typing,
                            tree_edge(solver->cx, self->m, tree_child(solver->cx, unfit, self->n)),
                            source, (Names){self->m, false}),
            NULL);
    return schema_restricted(solver, source, names_complement(dropped));
}

const Lens *lens_merge(Site site, const Tree *kept, const Tree *dropped) {
    static const LensClass class = {"merge", .get = merge_get, .put = merge_put,
                                    .type = merge_type};
    return named_apart(site, &class, kept, dropped);
}
