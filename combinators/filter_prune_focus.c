/* Lenses that hide children or add a constant one. The paper derives them all from xfork and const;
 * these do the same in one step, and fail under their own names. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"
#include "trees/compare.h"
#include "trees/list.h"
#include "trees/path.h"

typedef struct Projection {
    Lens lens;
    Names names;      /* for all but filter, the one name as a value */
    const Tree *tree; /* the default, or what add adds */
} Projection;

static const Lens *projection(Site site, const LensClass *class, Names names, const Tree *tree) {
    return names.listed && tree ? LENS_NEW(site, class, Projection, .names = names, .tree = tree)
                                : NULL;
}

static const Tree *name_of(const Lens *lens) {
    return ((const Projection *)lens)->names.listed;
}

/* What stands in for a missing source: the default, which must hold only hidden children. */
static const Tree *default_source(Run *run, const Lens *lens) {
    const Projection *self = (const Projection *)lens;
    const Tree *shown = tree_label_outside(self->tree, names_complement(self->names));
    if (shown)
        return lens_fail(run, self->tree, "%s needs a default with no child %s", lens->class->name,
                         LABEL(shown));
    return self->tree;
}

/* filter p d : C + D <-> C, where C has only names in p, D has none, and d is in D */

static const Tree *filter_get(Run *run, const Lens *lens, const Tree *source) {
    return tree_restrict(run->cx, source, ((const Projection *)lens)->names);
}

static const Tree *filter_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    Names names = ((const Projection *)lens)->names;
    const Tree *stray = tree_label_outside(view, names);
    if (stray)
        return lens_fail(run, view, "filter needs a view with no child %s", LABEL(stray));
    const Tree *hidden = source == MISSING
                             ? default_source(run, lens)
                             : tree_restrict(run->cx, source, names_complement(names));
    return tree_join(run->cx, view, hidden);
}

static bool filter_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    return edge_buffer_restrict(run->cx, buffer, ((const Projection *)lens)->names);
}

static const Schema *type_of_showing(Typing *typing, const Lens *lens, const Schema *source,
                                     Names shown, const Tree *fallback) {
    typing_needs_product(typing, lens, source, shown);
    typing_needs_default(typing, lens, fallback,
                         schema_restricted(&typing->solver, source, names_complement(shown)),
                         source);
    return schema_restricted(&typing->solver, source, shown);
}

static const Schema *filter_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Projection *self = (const Projection *)lens;
    return type_of_showing(typing, lens, source, self->names, self->tree);
}

const Lens *lens_filter(Site site, Names kept, const Tree *fallback) {
    static const LensClass class = {"filter", .get = filter_get, .put = filter_put,
                                    .fused = filter_fused, .type = filter_type};
    return projection(site, &class, kept, fallback);
}

/* prune n d : {?n = C} + D <-> D, where d is in C */

static const Tree *prune_get(Run *run, const Lens *lens, const Tree *source) {
    return tree_set(run->cx, source, name_of(lens), MISSING);
}

static const Tree *needs_no_child(Run *run, const Lens *lens, const Tree *tree) {
    return lens_fail(run, tree, "%s %s needs a tree with no child %s", lens->class->name,
                     LABEL(name_of(lens)), LABEL(name_of(lens)));
}

static const Tree *prune_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Tree *name = name_of(lens);
    if (tree_has(view, name))
        return needs_no_child(run, lens, view);
    const Tree *hidden =
        source == MISSING ? ((const Projection *)lens)->tree : tree_child(run->cx, source, name);
    return tree_set(run->cx, view, name, hidden);
}

static bool prune_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    return edge_buffer_restrict(run->cx, buffer, (Names){name_of(lens), true});
}

static const Schema *prune_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Tree *fallback =
        tree_edge(typing->solver.cx, name_of(lens), ((const Projection *)lens)->tree);
    return type_of_showing(typing, lens, source, (Names){name_of(lens), true}, fallback);
}

const Lens *lens_prune(Site site, const Tree *name, const Tree *fallback) {
    static const LensClass class = {"prune", .get = prune_get, .put = prune_put,
                                    .fused = prune_fused, .type = prune_type};
    return projection(site, &class, (Names){name, false}, fallback);
}

/* add n t : C <-> {n = t} + C */

static const Tree *add_get(Run *run, const Lens *lens, const Tree *source) {
    if (tree_has(source, name_of(lens)))
        return needs_no_child(run, lens, source);
    return tree_set(run->cx, source, name_of(lens), ((const Projection *)lens)->tree);
}

static const Tree *add_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Tree *added = ((const Projection *)lens)->tree;
    const Tree *child = tree_child(run->cx, view, name_of(lens));
    if (child && !tree_equal(child, added))
        return lens_fail(run, child, "add %s needs that child to stay %s", LABEL(name_of(lens)),
                         tree_summary(added).string);
    return child ? tree_set(run->cx, view, name_of(lens), MISSING) : NULL;
}

static bool add_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    Edge edge = {name_of(lens), ((const Projection *)lens)->tree};
    return edge_buffer_child(run->cx, buffer, edge.label) == MISSING &&
           edge_buffer_append(run->cx, buffer, &edge, 1);
}

static const Schema *add_type(Typing *typing, const Lens *lens, const Schema *source) {
    Context *cx = typing->solver.cx;
    Names others = {name_of(lens), true};
    source = typing_needs(typing, lens, source, schema_labelled(cx, others),
                          "needs every source to be without that child");
    return schema_product(
        &typing->solver, source, others,
        schema_tree(cx, tree_edge(cx, name_of(lens), ((const Projection *)lens)->tree)));
}

const Lens *lens_add(Site site, const Tree *name, const Tree *child) {
    static const LensClass class = {"add", .get = add_get, .put = add_put, .fused = add_fused,
                                    .type = add_type};
    return projection(site, &class, (Names){name, false}, child);
}

/* focus n d : {n = C} + D <-> C, where d is in D
 * hd d : C :: D <-> C, where d is in D
 * tl d : C :: D <-> D, where d is in C */

static const Tree *focus_get(Run *run, const Lens *lens, const Tree *source) {
    const Tree *child = tree_child(run->cx, source, name_of(lens));
    if (child != MISSING)
        return child;
    return lens_fail(run, source, "focus %s needs a tree with that child", LABEL(name_of(lens)));
}

static const Tree *focus_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    if (source != MISSING)
        return tree_set(run->cx, source, name_of(lens), view);
    return tree_join(run->cx, tree_edge(run->cx, name_of(lens), view), default_source(run, lens));
}

static const Tree *cell_get(Run *run, const Lens *lens, const Tree *source) {
    const Tree *child = tree_child(run->cx, source, name_of(lens));
    if (child != MISSING)
        return child;
    return lens_fail(run, source, "%s needs a list with an element", lens->class->name);
}

static bool focus_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    if (buffer->tree && tree_is_cell(buffer->tree) && name_of(lens) == HEAD_LABEL)
        return edge_buffer_set(buffer, list_head(buffer->tree));
    return edge_buffer_set(buffer, edge_buffer_child(run->cx, buffer, name_of(lens)));
}

static const Schema *focus_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Schema *wanted =
        schema_having(typing->solver.cx, (Field){name_of(lens), &schema_any, false});
    source = typing_needs(typing, lens, source, wanted,
                          "needs every source to have the part that it shows");
    return schema_under(&typing->solver, filter_type(typing, lens, source), name_of(lens));
}

const Lens *lens_focus(Site site, const Tree *name, const Tree *fallback) {
    static const LensClass class = {"focus", .get = focus_get, .put = focus_put,
                                    .fused = focus_fused, .type = focus_type};
    return projection(site, &class, (Names){name, false}, fallback);
}

const Lens *lens_hd(Site site, const Tree *fallback) {
    static const LensClass class = {"hd", .get = cell_get, .put = focus_put, .fused = focus_fused,
                                    .type = focus_type};
    return projection(site, &class, (Names){HEAD_LABEL, false},
                      tree_edge(site.cx, TAIL_LABEL, fallback));
}

const Lens *lens_tl(Site site, const Tree *fallback) {
    static const LensClass class = {"tl", .get = cell_get, .put = focus_put, .fused = focus_fused,
                                    .type = focus_type};
    return projection(site, &class, (Names){TAIL_LABEL, false},
                      tree_edge(site.cx, HEAD_LABEL, fallback));
}
