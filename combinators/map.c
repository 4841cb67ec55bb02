/* wmap m : C <-> A, where m(n) : C(n) <-> A(n), and C and A are shuffle closed and have the same
 * domains. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"

typedef struct Map {
    Lens lens;
    LensMap map;
} Map;

/* The result's edges start as the input's, and each child is replaced in turn. */
static Edge *copy_edges(Run *run, const Tree *input) {
    Edge spare[2];
    Edges edges = tree_edges(run->cx, input, spare);
    Edge *draft = edges.at ? tree_reserve_edges(run->cx, edges.count) : NULL;
    return draft ? memcpy(draft, edges.at, edges.count * sizeof *draft) : NULL;
}

/* NULL where the function must make it. */
static const Lens *listed_lens(const LensMap *map, const Tree *label) {
    size_t listed = tree_index(map->labels, label);
    return listed < tree_width(map->labels) ? map->lenses[listed] : map->others;
}

static const Tree *map_child(Run *run, Frame *frame, Edge edge, size_t index) {
    const Map *self = (const Map *)frame->lens;
    const Lens *lens = listed_lens(&self->map, edge.label);
    /* A function may give back this very lens, and no reference then counts the recursion. */
    frame->flag = !lens;
    if (!lens &&
        !((lens = run_make_lens(run, &self->map.maker, edge.label)) && run_enter_recursion(run)))
        return NULL;
    if (!frame->view)
        return call_get(run, lens, edge.child, frame_part(run, frame, index));
    size_t old = tree_index(frame->source, edge.label);
    bool is_new = old == tree_width(frame->source);
    return call_put(run, lens, edge.child, is_new ? &run->missing : frame_part(run, frame, old));
}

/* `frame->flag` is set while a child runs through a lens that the function made. */
static const Tree *map_step(Run *run, Frame *frame, const Tree *result) {
    const Tree *input = frame_input(frame);
    size_t width = tree_width(input);
    if (frame->step == 0) {
        if (!frame_expect_parts(run, frame, width))
            return NULL;
        if (width == 0)
            return input;
        if (!(frame->state.data = copy_edges(run, input)))
            return NULL;
    }
    Edge *edges = frame->state.data;
    for (;;) {
        if (result) {
            edges[frame->step - 1].child = result;
            run->recursion -= frame->flag;
        }
        if (frame->step == width)
            return tree_finish(run->cx, edges, width);
        size_t i = frame->step++;
        if (!is_ready(result = map_child(run, frame, edges[i], i)))
            return result;
    }
}

static bool map_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const LensMap *map = &((const Map *)lens)->map;
    if (!edge_buffer_open_labels(run->cx, buffer))
        return false;
    for (Edge *edge = buffer->edges; edge < buffer->edges + buffer->count; edge++) {
        const Lens *inner = listed_lens(map, edge->label);
        if (inner && inner->class->fused == fused_id && !buffer->holds_heads)
            continue;
        bool is_made = !inner;
        if (is_made &&
            !((inner = run_make_lens(run, &map->maker, edge->label)) && run_enter_recursion(run)))
            return false;
        EdgeBuffer child;
        edge_buffer_set(&child, edge->child);
        if (buffer->holds_heads && edge_buffer_start(run->cx, &child, 2)) {
            child.edges[child.count++] = (Edge){HEAD_LABEL, edge->child};
            child.edges[child.count++] = (Edge){TAIL_LABEL, EMPTY_LIST};
        }
        if (!fused_call(run, inner, &child) || !(edge->child = edge_buffer_tree(run->cx, &child)))
            return false;
        run->recursion -= is_made;
    }
    buffer->holds_heads = false;
    return !buffer->count || edge_buffer_changed(run->cx, buffer);
}

static const Lens *map_fuse(Site site, const Lens *first, const Lens *second) {
    enum { WIDEST_FUSED = 16 };
    const LensMap *a = &((const Map *)first)->map;
    const LensMap *b = &((const Map *)second)->map;
    if (!a->others || !b->others || tree_width(a->labels) + tree_width(b->labels) > WIDEST_FUSED)
        return NULL;
    const Tree *labels =
        names_union(site.cx, (Names){a->labels, false}, (Names){b->labels, false}).listed;
    const Lens **lenses = labels ? NEW_ARRAY(site.cx, const Lens *, tree_width(labels)) : NULL;
    for (size_t i = 0; lenses && i < tree_width(labels); i++) {
        const Tree *label = tree_label_at(labels, i);
        if (!(lenses[i] = fusion_sequence(site, listed_lens(a, label), listed_lens(b, label))))
            return NULL;
    }
    const Lens *others = lenses ? fusion_sequence(site, a->others, b->others) : NULL;
    return others ? lens_wmap(site, (LensMap){labels, lenses, others}) : NULL;
}

/* The cases with `children[i]` under label number i, and the last of those under any other. */
static const Schema *with_children(Solver *solver, Cases cases, const Tree *labels,
                                   const Schema *const *children) {
    const Schema *result = &schema_nothing;
    for (size_t i = 0; i < cases.count; i++) {
        Case each = cases.at[i];
        for (size_t k = 0; k < each.field_count; k++) {
            Field field = each.fields[k];
            if (field.schema != &schema_nothing)
                each = case_with(solver, each,
                                 (Field){field.label, children[tree_index(labels, field.label)],
                                         field.is_optional});
        }
        for (size_t k = 0; k < each.other_count; k++)
            each.others[k].schema = children[tree_width(labels)];
        result = solver_either(solver, result, case_schema(solver, each));
    }
    return result;
}

/* Two sources, each with a part of a tree that only shuffling them gives. */
static void doubt_shuffling(Typing *typing, const Lens *lens, const Schema *source,
                            const Tree *shuffled) {
    Context *cx = typing->solver.cx;
    const Tree *sources[2] = {NULL, NULL};
    for (size_t i = 0; i < smaller(tree_width(shuffled), 2); i++) {
        const Tree *label = tree_label_at(shuffled, i);
        sources[i] = typing_complete(typing, tree_edge(cx, label, tree_child(cx, shuffled, label)),
                                     source, (Names){label, false});
    }
    typing_rule_broken(typing, lens, "needs a source schema that is shuffle closed", sources[0],
                       sources[1]);
}

static const Schema *type_of_children(Typing *typing, const Lens *lens, const Schema *children,
                                      const Schema *source, const Tree *label) {
    const LensMap *map = &((const Map *)lens)->map;
    const Lens *inner = listed_lens(map, label);
    if (!inner && children != &schema_nothing)
        inner = map->maker.make(typing->solver.cx, map->maker.data, label);
    if (!inner && !typing->solver.cx->error->is_fatal)
        error_clear(typing->solver.cx->error);
    if (!inner)
        return children == &schema_nothing
                   ? children
                   : typing_cannot_decide(typing, lens, "has a function that fails", &schema_any);
    return type_of_child(typing, inner, children, source, label);
}

static const Schema *map_type(Typing *typing, const Lens *lens, const Schema *source) {
    const LensMap *map = &((const Map *)lens)->map;
    Solver *solver = &typing->solver;
    const Tree *labels = cases_labels(solver, cases_naming(solver, source, map->labels));
    Cases cases = cases_naming(solver, source, labels);
    size_t width = tree_width(labels);
    size_t next = 0;
    const Tree *other = unused_label(solver->cx, labels, &next);
    const Schema **children = other ? NEW_ARRAY(solver->cx, const Schema *, width + 1) : NULL;
    if (!children)
        return NULL;
    for (size_t i = 0; i <= width; i++)
        children[i] = schema_under(solver, source, i < width ? tree_label_at(labels, i) : other);
    const Tree *shuffled =
        solver_compare(solver, with_children(solver, cases, labels, children), source).only_first;
    if (shuffled)
        doubt_shuffling(typing, lens, source, shuffled);
    for (size_t i = 0; i <= width; i++)
        children[i] = i == width && !map->others && children[i] != &schema_nothing
                          ? typing_cannot_decide(typing, lens,
                                                 "has a function, and a source may have any label",
                                                 &schema_any)
                          : type_of_children(typing, lens, children[i], source,
                                             i < width ? tree_label_at(labels, i) : other);
    return with_children(solver, cases, labels, children);
}

const Lens *lens_wmap(Site site, LensMap map) {
    static const LensClass class = {
        "wmap",           .get_step = map_step, .put_step = map_step, .fused = map_fused,
        .fuse = map_fuse, .type = map_type};
    if (!map.labels || (!map.others && !map.maker.make && !(map.others = lens_id(site))))
        return NULL;
    return LENS_NEW(site, &class, Map, .map = map);
}
