/* wmap m : C <-> A, where m(n) : C(n) <-> A(n), and C and A are shuffle closed and have the same
 * domains. */
#include "combinators/fusion.h"
#include "combinators/lenses.h"

typedef struct Map {
    Lens lens;
    LensMap map;
} Map;

/* The result's edges start as the input's, and each child is replaced in turn. */
static Edge *copy_edges(Run *run, const Tree *input) {
    Edge spare[2];
    Edges edges = tree_edges(run->cx, input, spare);
    Edge *draft = edges.at ? tree_draft(run->cx, edges.count) : NULL;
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
        if (!(frame->held.data = copy_edges(run, input)))
            return NULL;
    }
    Edge *edges = frame->held.data;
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

static bool map_fused(Run *run, const Lens *lens, Held *held) {
    const LensMap *map = &((const Map *)lens)->map;
    if (!held_open_labels(run->cx, held))
        return false;
    for (Edge *edge = held->edges; edge < held->edges + held->count; edge++) {
        const Lens *inner = listed_lens(map, edge->label);
        if (inner && inner->class->fused == fused_id && !held->holds_heads)
            continue;
        bool is_made = !inner;
        if (is_made && !((inner = run_make_lens(run, &map->maker, edge->label)) && run_enter_recursion(run)))
            return false;
        Held child;
        held_set(&child, edge->child);
        if (held->holds_heads && held_start(run->cx, &child, 2)) {
            child.edges[child.count++] = (Edge){HEAD_LABEL, edge->child};
            child.edges[child.count++] = (Edge){TAIL_LABEL, EMPTY_LIST};
        }
        if (!fused_call(run, inner, &child) || !(edge->child = held_tree(run->cx, &child)))
            return false;
        run->recursion -= is_made;
    }
    held->holds_heads = false;
    return !held->count || held_changed(run->cx, held);
}

static const Lens *map_fuse(Site site, const Lens *first, const Lens *second) {
    enum { WIDEST_FUSED = 16 };
    const LensMap *a = &((const Map *)first)->map;
    const LensMap *b = &((const Map *)second)->map;
    if (!a->others || !b->others || tree_width(a->labels) + tree_width(b->labels) > WIDEST_FUSED)
        return NULL;
    const Tree *labels = names_union(site.cx, (Names){a->labels, false}, (Names){b->labels, false}).listed;
    const Lens **lenses = labels ? NEW_ARRAY(site.cx, const Lens *, tree_width(labels)) : NULL;
    for (size_t i = 0; lenses && i < tree_width(labels); i++) {
        const Tree *label = tree_label_at(labels, i);
        if (!(lenses[i] = fusion_sequence(site, listed_lens(a, label), listed_lens(b, label))))
            return NULL;
    }
    const Lens *others = lenses ? fusion_sequence(site, a->others, b->others) : NULL;
    return others ? lens_wmap(site, (LensMap){labels, lenses, others}) : NULL;
}

const Lens *lens_wmap(Site site, LensMap map) {
    static const LensClass class = {"wmap", .get_step = map_step, .put_step = map_step, .fused = map_fused, .fuse = map_fuse};
    if (!map.labels || (!map.others && !map.maker.make && !(map.others = lens_id(site))))
        return NULL;
    return LENS_NEW(site, &class, Map, .map = map);
}
