/* aligned m l, aligned_in tag m l : ListOf C <-> ListOf A, where l : C <-> A
 *
 * These are the matching lenses of Barbosa, Cretin, Foster, Greenberg and Pierce, on trees. A chunk
 * is a list's element, and its complement is its trace. */
#include "combinators/aligned/unrelated.h"
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"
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
    ChunkIndex *chunk_index;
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
    ChunkIndex *chunk_index = chunk_index_for(run, self->how.tag, self->how.matcher);
    if (!chunk_index)
        return false;
    Progress progress = {chunk_index, &chunk_index->old,
                         chunk_index_add_old(run, chunk_index, frame->trace, self->element),
                         chunk_index->old.open, NULL};
    loop->before_each = before_get;
    return progress.list != NO_INDEX &&
           (loop->data = allocate_copy(&run->work, &progress, sizeof progress));
}

static const Tree *aligned_get(Run *run, Frame *frame, const Tree *result) {
    const Aligned *self = (const Aligned *)frame->lens;
    if (!frame->state.data &&
        (!element_loop(run, frame) || (self->how.tag && frame->trace && run->lists_chunks &&
                                       !list_old_chunks(run, frame, frame->state.data))))
        return NULL;
    result = elements_get(run, frame, self->element, result);
    if (!is_ready(result))
        return result;
    close_list(((ElementLoop *)frame->state.data)->data);
    bool noted =
        !run->notes_lists || !result->count ||
        table_store(run->cx, &run->aligned_lists, TABLE_KEY(list_head(result), 0), &self->how);
    return noted ? result : NULL;
}

static bool aligned_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const Aligned *self = (const Aligned *)lens;
    if (!run->notes_lists && !(self->how.tag && run->lists_chunks))
        return fused_each(run, self->element, buffer);
    run->fusion.has_declined = true;
    return false;
}

/* The keys of the unpaired elements of one side; NULL for the rest. */
static bool find_keys(Run *run, Rule rule, const Tree *const *views, const uint32_t *partners,
                      size_t count, const Tree **keys) {
    for (size_t i = 0; i < count; i++) {
        keys[i] = partners[i] == UNPAIRED && views[i] ? rule_key(run, rule, views[i]) : MISSING;
        if (!keys[i])
            return false;
    }
    return true;
}

/* Gives each newly paired element its match. */
static void take_pairs(Run *run, const Frame *frame, Pairing *pairing, Species species,
                       const Tree *const *views, Match *matches) {
    for (size_t i = 0; i < pairing->new_count; i++) {
        uint32_t old = pairing->old_of[i];
        if (matches[i].old || old == UNPAIRED)
            continue;
        Trace *trace = &frame->trace->parts[old];
        if (pair_lacks_evidence(run, species, trace->view, views[i]))
            unpair(pairing, i);
        else
            matches[i] = (Match){trace, ((const Aligned *)frame->lens)->element, old, species};
    }
}

/* `open` is left with the elements that a matcher may pair, and NULL for the others. */
static bool follow_known_pairs(Run *run, Pairing *pairing, Keys *open) {
    const Tree **old = allocate_copy(&run->work, open->old, pairing->old_count * sizeof *old);
    const Tree **fresh = allocate_copy(&run->work, open->fresh, pairing->new_count * sizeof *fresh);
    *open = (Keys){old, fresh};
    return old && fresh && align_known(run, pairing, old, fresh);
}

static bool match_within_list(Run *run, const Frame *frame, const Tree *const *views,
                              Match *matches) {
    const Aligned *self = (const Aligned *)frame->lens;
    size_t old_count = frame->source->count;
    size_t count = frame->view->count;
    const Tree *const *old_views = list_items(run->cx, old_count ? frame->trace->view : EMPTY_LIST);
    const Tree **old_keys = list_reserve(&run->work, old_count);
    const Tree **new_keys = list_reserve(&run->work, count);
    Pairing pairing;
    if (!old_views || !old_keys || !new_keys ||
        !pairing_init(&run->work, &pairing, old_count, count))
        return false;
    Keys open = {old_views, views};
    if (run->options.known_pairs && !follow_known_pairs(run, &pairing, &open))
        return false;
    take_pairs(run, frame, &pairing, BY_EQUALITY, views, matches);
    for (size_t stage = 0; stage < matcher_stages(self->how.matcher) && !pairing_is_done(&pairing);
         stage++) {
        Rule rule = matcher_stage(self->how.matcher, stage);
        if (!find_keys(run, rule, open.old, pairing.new_of, old_count, old_keys) ||
            !find_keys(run, rule, open.fresh, pairing.old_of, count, new_keys))
            return false;
        for (size_t i = 0; stage == 0 && i < count; i++)
            new_keys[i] = open.fresh[i] ? element_identity(run, views[i]) : MISSING;
        if (!matcher_apply(run, self->how.matcher, stage, &pairing, (Keys){old_keys, new_keys}))
            return false;
        take_pairs(run, frame, &pairing, rule.species, views, matches);
    }
    for (size_t i = 0; i < old_count; i++)
        if (pairing.new_of[i] == UNPAIRED)
            explain_deleted(run, old_views[i]);
    return explain_list(run, views, matches, count, old_count);
}

static bool match_by_plan(Run *run, const Progress *progress, const Tree *const *views) {
    const ChunkIndex *chunk_index = progress->chunk_index;
    const ChunkList *list = list_at(&chunk_index->fresh, progress->list);
    uint32_t home = chunk_index_home(chunk_index, progress->list);
    for (size_t i = 0; i < list->count; i++) {
        uint32_t index = chunk_index->plan.old_of[list->first + i];
        if (index == UNPAIRED)
            continue;
        const Chunk *old = chunk_at(&chunk_index->old, index);
        progress->matches[i] =
            (Match){old->trace, old->lens,
                    old->list == home ? index - list_at(&chunk_index->old, home)->first : UNPAIRED,
                    chunk_at(&chunk_index->fresh, list->first + i)->species};
    }
    return explain_list(run, views, progress->matches, list->count,
                        home == NO_INDEX ? 0 : list_at(&chunk_index->old, home)->count);
}

static bool prepare_put(Run *run, const Frame *frame, const ElementLoop *loop, Progress *progress) {
    ChunkIndex *chunk_index = progress->chunk_index;
    if (chunk_index && !chunk_index->is_planned && run->is_surveying) {
        if (!chunk_index_is_surveyed(&run->chunk_indexes, chunk_index))
            return true;
        *progress =
            (Progress){chunk_index, &chunk_index->fresh, NO_INDEX, chunk_index->fresh.open, NULL};
        progress->list = chunk_index_add_new(run, chunk_index, frame->view,
                                             chunk_index_old_list(chunk_index, frame->trace));
        return progress->list != NO_INDEX;
    }
    if (chunk_index && chunk_index->is_planned)
        *progress =
            (Progress){chunk_index, &chunk_index->fresh,
                       chunk_index_planned_list(chunk_index, run->chunk_indexes.pass, frame->view),
                       chunk_index->fresh.open, NULL};
    if (!(progress->matches = NEW_ARRAY(&run->work, Match, frame->view->count)))
        return false;
    return progress->list == NO_INDEX
               ? match_within_list(run, frame, loop->inputs, progress->matches)
               : match_by_plan(run, progress, loop->inputs);
}

/* Any source with this view will do for now, and an old one saves looking inside. */
static const Tree *put_provisionally(Run *run, const Aligned *self, const Progress *progress,
                                     const Tree *view) {
    const Chunk *equal = NULL;
    if (!chunk_index_find_equal(run->cx, progress->chunk_index, view, &equal))
        return NULL;
    if (equal && equal->is_container && run->options.follows_addresses &&
        view != equal->trace->view)
        equal = NULL;
    if (progress->side) {
        Chunk *chunk = chunk_at(progress->side, progress->side->open);
        /* The equal chunk's own node saves comparing the two again. */
        const Tree *identity = element_identity(run, view);
        chunk->view = equal ? equal->trace->view : view;
        chunk->identity = identity == view ? chunk->view : identity;
        chunk->element = view;
        chunk->is_whole = equal;
        chunk->is_container = equal && equal->is_container;
    }
    return equal ? equal->trace->source : call_put(run, self->element, view, &run->missing);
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

/* The index in which the list takes part. An unchanged one keeps to itself, and a survey visits it
 * only to see that its chunks are given to no other. */
static ChunkIndex *chunk_index_of_put(Run *run, const Frame *frame) {
    const Aligned *self = (const Aligned *)frame->lens;
    ChunkIndex *chunk_index = self->how.tag && run->chunk_indexes.is_sealed
                                  ? chunk_index_for(run, self->how.tag, self->how.matcher)
                                  : NULL;
    uint32_t list = chunk_index ? chunk_index_old_list(chunk_index, frame->trace) : NO_INDEX;
    if (list == NO_INDEX || !view_is_unchanged(run, frame->view, frame->trace->view))
        return chunk_index;
    if (run->is_surveying && !chunk_index->is_planned &&
        chunk_index_is_surveyed(&run->chunk_indexes, chunk_index))
        chunk_index_keep(chunk_index, list);
    return NULL;
}

/* Such as one phone number of a card, which is edited by giving it a value that is all new. */
static bool is_part_of_record(const Frame *frame, const Tree *element) {
    if (element->depth > 2 || tree_width(element) > 1)
        return false;
    const Frame *outer = frame->caller;
    while (outer && outer->lens->class != frame->lens->class)
        outer = outer->caller;
    return outer;
}

static const Tree *aligned_put(Run *run, Frame *frame, const Tree *result) {
    const Aligned *self = (const Aligned *)frame->lens;
    ElementLoop *loop = frame->state.data;
    if (!loop) {
        Progress first = {.chunk_index = chunk_index_of_put(run, frame), .list = NO_INDEX};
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
        if (old && !is_part_of_record(frame, old->view))
            note_if_unrelated(run, progress->matches[frame->step - 1],
                              loop->inputs[frame->step - 1], result);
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
