#include "combinators/machine/fusion.h"

#include "combinators/lenses.h"
#include "core/threads.h"

enum {
    /* Fused steps call one another in C, so the plain machine keeps what lies deeper. */
    DEEPEST_FUSED_TREE = 128,
    DEEPEST_FUSED_CALL = 600,
    /* A put gets an element again for each level of it that has no trace. */
    DEEPEST_UNTRACED = 16,
    /* A thread is worth starting for a list with this many elements, or bytes of a document. */
    LEAST_SHARED_COUNT = 8192,
    LEAST_SHARED_BYTES = 1 << 20,
    TURNS_PER_LIST = 64,
};

const Lens *fusion_sequence(Site site, const Lens *first, const Lens *second) {
    site.fusions++;
    return lens_sequence(site, (const Lens *[]){first, second}, 2);
}

bool fused_call_composite(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    Context *cx = run->cx;
    if (!lens->class->fused || cx->depth >= DEEPEST_FUSED_CALL) {
        const Tree *source = edge_buffer_tree(cx, buffer);
        return source &&
               edge_buffer_set(buffer, call_function(run, (TreeFunction){.lens = lens}, source));
    }
    cx->depth++;
    bool done = run_may_go_on(run) && lens->class->fused(run, lens, buffer);
    cx->depth--;
    return done;
}

const Tree *fused_get(Run *run, const Lens *lens, const Tree *source) {
    Context *cx = run->cx;
    Fusion outer = cx->fusion;
    if (outer == FUSION_OFF || !lens->class->fused || source->depth > DEEPEST_FUSED_TREE ||
        cx->depth >= DEEPEST_FUSED_CALL)
        return NULL;
    Frame *top = run->top;
    size_t recursion = run->recursion;
    size_t proofs = run->proofs;
    cx->fusion = FUSION_IN_PROGRESS;
    const Tree *view = fused_view(run, lens, source);
    cx->fusion = outer;
    if (view || cx->error->is_fatal)
        return view;
    if (outer == FUSION_IN_PROGRESS)
        return FAIL(cx, "a fused get failed");
    error_clear(cx->error);
    run->top = top;
    run->recursion = recursion;
    run->proofs = proofs;
    if (!run->fusion.has_declined) {
        cx->fusion = FUSION_OFF;
        run->fusion.has_turned_off = true;
    }
    run->fusion.has_declined = false;
    return NULL;
}

const Tree *fused_get_untraced(Run *run, const Lens *lens, const Tree *source) {
    if (source->depth > DEEPEST_UNTRACED || run->fusion.declined_depths >> source->depth & 1)
        return NULL;
    const Tree *view = fused_get(run, lens, source);
    /* Its siblings of the same depth are likely to hold aligned lists too. */
    run->fusion.declined_depths |= (uint32_t)!view << source->depth;
    return view;
}

struct SecondCore {
    Error error;
    Context cx;
    Run run;
};

typedef struct SharedList {
    const Lens *element;
    const Tree *const *items;
    const Tree **views;
    size_t count;
    atomic_size_t next;
} SharedList;

typedef struct Share {
    Run *run;
    SharedList *list;
    bool has_failed;
} Share;

static bool get_range(Run *run, const SharedList *list, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        if (!(list->views[i] = fused_view(run, list->element, list->items[i])))
            return false;
    return true;
}

static void take_turns(void *data) {
    Share *share = data;
    SharedList *list = share->list;
    size_t turn = list->count / TURNS_PER_LIST + 1;
    share->run->fusion.is_shared = true;
    for (size_t first = 0;
         !share->has_failed && (first = atomic_fetch_add(&list->next, turn)) < list->count;)
        share->has_failed = !get_range(share->run, list, first, smaller(first + turn, list->count));
    share->run->fusion.is_shared = false;
}

static Origin origin_near(const Tree *tree) {
    return tree_origin(!tree->document && tree_is_cell(tree) ? list_head(tree) : tree);
}

static bool is_worth_sharing(const Run *run, const SharedList *list) {
    if (run->fusion.is_shared || run->lists_chunks || list->count < 2)
        return false;
    Origin first = origin_near(list->items[0]);
    Origin last = origin_near(list->items[list->count - 1]);
    return list->count >= LEAST_SHARED_COUNT ||
           (first.document == last.document &&
            last.offset >= (size_t)first.offset + LEAST_SHARED_BYTES);
}

static bool get_on_both_cores(Run *run, SharedList *list) {
    struct SecondCore *second = run->fusion.second_core;
    if (!second) {
        if (!(second = run->fusion.second_core = NEW(&run->work, struct SecondCore)))
            return false;
        second->cx = context_scratch(run->cx);
        second->cx.error = &second->error;
        if (!run_start(&second->run, &second->cx, run->inputs[0], run->inputs[1]))
            return false;
    }
    second->run.recursion = run->recursion;
    second->run.proofs = run->proofs;
    second->cx.depth = run->cx->depth;
    Share shares[] = {{run, list, false}, {&second->run, list, false}};
    run_in_parallel(take_turns, &shares[0], &shares[1]);
    return !shares[0].has_failed && !shares[1].has_failed;
}

bool fused_each(Run *run, const Lens *element, EdgeBuffer *buffer) {
    const Tree *source = edge_buffer_tree(run->cx, buffer);
    if (!source || !tree_is_list(source))
        return false;
    SharedList list = {element, list_items(run->cx, source), list_reserve(run->cx, source->count),
                       source->count, 0};
    return list.items && list.views &&
           (is_worth_sharing(run, &list) ? get_on_both_cores(run, &list)
                                         : get_range(run, &list, 0, list.count)) &&
           edge_buffer_set(buffer, list_over(run->cx, list.views, list.count));
}

void fusion_end(Run *run) {
    struct SecondCore *second = run->fusion.second_core;
    if (run->fusion.has_turned_off)
        run->cx->fusion = FUSION_ON;
    if (!second)
        return;
    run_end(&second->run, NULL);
    run->cx->work_done += second->cx.work_done;
    arena_adopt(&run->cx->arena, &second->cx.arena);
}
