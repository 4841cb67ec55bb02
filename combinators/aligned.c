/* aligned m l, aligned_in tag m l : ListOf C <-> ListOf A, where l : C <-> A
 *
 * These are the matching lenses of Barbosa, Cretin, Foster, Greenberg and Pierce, on trees. A chunk
 * is a list's element, and its complement is its trace. */
#include "combinators/elements.h"
#include "combinators/fusion.h"
#include "combinators/lenses.h"
#include "combinators/typing.h"
#include "trees/compare.h"

typedef struct Aligned {
    Lens lens;
    ListAlignment how;
    const Lens *element;
} Aligned;

/* Stands for a chunk that the survey did not see, so that nothing in it is taken for a planned one.
 */
#define UNPLANNED (NO_INDEX - 1)

typedef struct Progress {
    Pool *pool;
    Chunks *side;   /* whose `open` follows the elements; NULL if none does */
    uint32_t list;  /* in that side, or NO_INDEX */
    uint32_t outer; /* what `open` was before */
    Match *matches; /* NULL while the result is only provisional */
} Progress;

static void open_chunk(const Progress *progress, size_t index) {
    if (progress && progress->side)
        progress->side->open =
            progress->list == NO_INDEX
                ? UNPLANNED
                : list_at(progress->side, progress->list)->first + (uint32_t)index;
}

static void close_list(const Progress *progress) {
    if (!progress || !progress->side)
        return;
    progress->side->open = progress->outer;
    if (progress->list != NO_INDEX)
        list_at(progress->side, progress->list)->end = (uint32_t)chunk_count(progress->side);
}

static void before_get(ElementLoop *loop, size_t index) {
    open_chunk(loop->data, index);
}

static bool list_old_chunks(Run *run, const Frame *frame, ElementLoop *loop) {
    const Aligned *self = (const Aligned *)frame->lens;
    Pool *pool = pool_for(run, self->how.tag, self->how.matcher);
    if (!pool)
        return false;
    Progress progress = {pool, &pool->old, pool_add_old(run, pool, frame->trace, self->element),
                         pool->old.open, NULL};
    loop->before_each = before_get;
    return progress.list != NO_INDEX &&
           (loop->data = allocate_copy(&run->work, &progress, sizeof progress));
}

static const Tree *aligned_get(Run *run, Frame *frame, const Tree *result) {
    const Aligned *self = (const Aligned *)frame->lens;
    if (!frame->held.data &&
        (!element_loop(run, frame) || (self->how.tag && frame->trace && run->lists_chunks &&
                                       !list_old_chunks(run, frame, frame->held.data))))
        return NULL;
    result = elements_get(run, frame, self->element, result);
    if (!is_ready(result))
        return result;
    close_list(((ElementLoop *)frame->held.data)->data);
    bool noted =
        !run->notes_lists || !result->count ||
        memo_store(run->cx, &run->aligned_lists, MEMO_KEY(list_head(result), 0), &self->how);
    return noted ? result : NULL;
}

static bool aligned_fused(Run *run, const Lens *lens, Held *held) {
    const Aligned *self = (const Aligned *)lens;
    if (!run->notes_lists && !(self->how.tag && run->lists_chunks))
        return fused_each(run, self->element, held);
    run->fusion.has_declined = true;
    return false;
}

/* The keys of the unpaired elements of one side; NULL for the rest. */
static bool find_keys(Run *run, Rule rule, const Tree *const *views, const uint32_t *partners,
                      size_t count, const Tree **keys) {
    for (size_t i = 0; i < count; i++) {
        keys[i] = partners[i] == UNPAIRED ? rule_key(run, rule, views[i]) : MISSING;
        if (!keys[i])
            return false;
    }
    return true;
}

static bool match_within_list(Run *run, const Frame *frame, const Tree *const *views,
                              Match *matches) {
    const Aligned *self = (const Aligned *)frame->lens;
    size_t old_count = frame->source->count;
    size_t count = frame->view->count;
    const Tree *const *old_views = list_items(run->cx, old_count ? frame->trace->view : EMPTY_LIST);
    const Tree **old_keys = list_draft(&run->work, old_count);
    const Tree **new_keys = list_draft(&run->work, count);
    Pairing pairing;
    if (!old_views || !old_keys || !new_keys ||
        !pairing_init(&run->work, &pairing, old_count, count))
        return false;
    for (size_t stage = 0; stage < matcher_stages(self->how.matcher) && !pairing_is_done(&pairing);
         stage++) {
        Rule rule = matcher_stage(self->how.matcher, stage);
        if (!find_keys(run, rule, old_views, pairing.new_of, old_count, old_keys) ||
            !find_keys(run, rule, views, pairing.old_of, count, new_keys))
            return false;
        for (size_t i = 0; stage == 0 && i < count; i++)
            new_keys[i] = element_identity(run, views[i]);
        if (!matcher_apply(run, self->how.matcher, stage, &pairing, (Keys){old_keys, new_keys}))
            return false;
        for (size_t i = 0; i < count; i++)
            if (!matches[i].old && pairing.old_of[i] != UNPAIRED)
                matches[i] = (Match){&frame->trace->parts[pairing.old_of[i]], self->element,
                                     pairing.old_of[i], rule.species};
    }
    for (size_t i = 0; i < old_count; i++)
        if (pairing.new_of[i] == UNPAIRED)
            explain_deleted(run, old_views[i]);
    return explain_list(run, views, matches, count, old_count);
}

static bool match_by_plan(Run *run, const Progress *progress, const Tree *const *views) {
    const Pool *pool = progress->pool;
    const ChunkList *list = list_at(&pool->fresh, progress->list);
    uint32_t home = pool_home(pool, progress->list);
    for (size_t i = 0; i < list->count; i++) {
        uint32_t index = pool->plan.old_of[list->first + i];
        if (index == UNPAIRED)
            continue;
        const Chunk *old = chunk_at(&pool->old, index);
        progress->matches[i] =
            (Match){old->trace, old->lens,
                    old->list == home ? index - list_at(&pool->old, home)->first : UNPAIRED,
                    chunk_at(&pool->fresh, list->first + i)->species};
    }
    return explain_list(run, views, progress->matches, list->count,
                        home == NO_INDEX ? 0 : list_at(&pool->old, home)->count);
}

static bool prepare_put(Run *run, const Frame *frame, const ElementLoop *loop, Progress *progress) {
    Pool *pool = progress->pool;
    if (pool && !pool->is_planned && run->is_surveying) {
        if (!pool_is_surveyed(&run->pools, pool))
            return true;
        *progress = (Progress){pool, &pool->fresh, NO_INDEX, pool->fresh.open, NULL};
        progress->list = pool_add_new(run, pool, frame->view, pool_old_list(pool, frame->trace));
        return progress->list != NO_INDEX;
    }
    if (pool && pool->is_planned)
        *progress =
            (Progress){pool, &pool->fresh, pool_planned_list(pool, run->pools.pass, frame->view),
                       pool->fresh.open, NULL};
    if (!(progress->matches = NEW_ARRAY(&run->work, Match, frame->view->count)))
        return false;
    return progress->list == NO_INDEX
               ? match_within_list(run, frame, loop->inputs, progress->matches)
               : match_by_plan(run, progress, loop->inputs);
}

/* Any source with this view will do for now, and an old one saves looking inside. */
static const Tree *put_provisionally(Run *run, const Aligned *self, const Progress *progress,
                                     const Tree *view) {
    const Chunk *twin = NULL;
    if (!pool_find_twin(run->cx, progress->pool, view, &twin))
        return NULL;
    if (progress->side) {
        Chunk *chunk = chunk_at(progress->side, progress->side->open);
        /* The twin's own node saves comparing the two again. */
        const Tree *identity = element_identity(run, view);
        chunk->view = twin ? twin->trace->view : view;
        chunk->identity = identity == view ? chunk->view : identity;
        chunk->is_whole = twin;
        chunk->is_container = twin && twin->is_container;
    }
    return twin ? twin->trace->source : call_put(run, self->element, view, &run->missing);
}

static const Tree *put_element(Run *run, const Aligned *self, const Progress *progress,
                               size_t index, const Tree *view) {
    open_chunk(progress, index);
    if (!progress->matches)
        return put_provisionally(run, self, progress, view);
    Match match = progress->matches[index];
    if (!match.old)
        return call_put(run, self->element, view, &run->missing);
    return call_put(run, self->element, view,
                    match.lens == self->element ? match.old : trace_of(run, match.old->source));
}

/* The pool in which the list takes part. An unchanged one keeps to itself, and a survey visits it
 * only to see that its chunks are given to no other. */
static Pool *pool_of_put(Run *run, const Frame *frame) {
    const Aligned *self = (const Aligned *)frame->lens;
    Pool *pool = self->how.tag && run->pools.is_sealed
                     ? pool_for(run, self->how.tag, self->how.matcher)
                     : NULL;
    uint32_t list = pool ? pool_old_list(pool, frame->trace) : NO_INDEX;
    if (list == NO_INDEX || !tree_equal_by_hash(frame->view, frame->trace->view))
        return pool;
    if (run->is_surveying && !pool->is_planned && pool_is_surveyed(&run->pools, pool))
        pool_keep(pool, list);
    return NULL;
}

static const Tree *aligned_put(Run *run, Frame *frame, const Tree *result) {
    const Aligned *self = (const Aligned *)frame->lens;
    ElementLoop *loop = frame->held.data;
    if (!loop) {
        Progress first = {.pool = pool_of_put(run, frame), .list = NO_INDEX};
        if (!(loop = element_loop(run, frame)) || !prepare_put(run, frame, loop, &first) ||
            !(loop->data = allocate_copy(&run->work, &first, sizeof first)))
            return NULL;
    }
    const Progress *progress = loop->data;
    for (;;) {
        const Trace *old =
            result && progress->matches ? progress->matches[frame->step - 1].old : NULL;
        if (old && !element_replaces(run, result, old->source))
            return NULL;
        if (result)
            loop->results[frame->step - 1] = result;
        if (frame->step == frame->view->count)
            break;
        size_t i = frame->step++;
        if (!is_ready(result = put_element(run, self, progress, i, loop->inputs[i])))
            return result;
    }
    close_list(progress);
    return list_over(run->cx, loop->results, frame->step);
}

static const Schema *aligned_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Aligned *self = (const Aligned *)lens;
    Positions *positions = NULL;
    const Schema *elements = typing_elements(typing, lens, source, &positions);
    if (!positions || !positions->count)
        return positions ? &schema_nothing : NULL;
    if (self->how.tag)
        typing_needs_same_elements(typing, lens, self->how.tag, elements);
    const Schema *views = type_of_element(typing, self->element, elements, positions, 0);
    for (size_t i = 0; i < self->how.matcher->count; i++)
        type_of_function(typing, lens, self->how.matcher->rules[i].key, views);
    for (size_t i = 0; i < positions->count; i++)
        positions->heads[i] = views;
    return positions_schema(&typing->solver, positions);
}

const Lens *lens_aligned(Site site, const Tree *tag, const Matcher *matcher, const Lens *lens) {
    static const LensClass class = {"aligned", .get_step = aligned_get, .put_step = aligned_put,
                                    .fused = aligned_fused, .type = aligned_type};
    return matcher && lens ? LENS_NEW(site, &class, Aligned, .how = {tag, matcher}, .element = lens)
                           : NULL;
}
