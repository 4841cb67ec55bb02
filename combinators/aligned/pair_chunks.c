/* Pairing a tag's old and new chunks across the whole document.
 *
 * Each rule is tried within corresponding lists before it is tried everywhere, so that duplicates
 * stay with their own lists. Which lists correspond depends on their parents, so chunks that hold
 * others go first, from the top down, and all the rest go last. */
#include "combinators/aligned/chunk_index.h"

#include "combinators/aligned/unrelated.h"
#include "combinators/machine/run.h"
#include "trees/compare.h"
#include "trees/list.h"

#include <stdlib.h>

typedef struct Indices {
    uint32_t *at;
    size_t count;
} Indices;

typedef struct Planner {
    Run *run;
    ChunkIndex *chunk_index;
    bool only_containers;
    size_t stage;
    const Tree ***old_keys; /* by stage and chunk: each is worked out once */
} Planner;

static bool is_free(const Planner *planner, const Chunks *side, size_t index) {
    const ChunkIndex *chunk_index = planner->chunk_index;
    const Chunk *chunk = chunk_at(side, index);
    return (side == &chunk_index->old ? chunk_index->plan.new_of
                                      : chunk_index->plan.old_of)[index] == UNPAIRED &&
           !chunk->is_taken && (chunk->is_container || !planner->only_containers);
}

static const Tree *key_of(Planner *planner, const Chunks *side, size_t index) {
    const Chunk *chunk = chunk_at(side, index);
    Rule rule = matcher_stage(planner->chunk_index->matcher, planner->stage);
    if (!is_free(planner, side, index))
        return MISSING;
    if (side == &planner->chunk_index->fresh)
        return rule_key(planner->run, rule, planner->stage ? chunk->view : chunk->identity);
    const Tree **key = &planner->old_keys[planner->stage][index];
    return *key ? *key
                : (*key = rule_key(planner->run, rule,
                                   chunk->trace ? chunk->trace->view : chunk->view));
}

static void settle(Planner *planner, size_t old, size_t fresh) {
    ChunkIndex *chunk_index = planner->chunk_index;
    const Chunk *was = chunk_at(&chunk_index->old, old);
    Chunk *chunk = chunk_at(&chunk_index->fresh, fresh);
    Species species = matcher_stage(chunk_index->matcher, planner->stage).species;
    if (pair_lacks_evidence(planner->run, species, was->trace ? was->trace->view : was->view,
                            chunk->view))
        return;
    pair(&chunk_index->plan, old, fresh);
    chunk->species = species;
    if (chunk->is_whole)
        for (uint32_t list = was->first_list; list != NO_INDEX;
             list = list_at(&chunk_index->old, list)->next)
            chunk_index_keep(chunk_index, list);
}

/* Chunks given by `at`, or if that is NULL, those that follow `first`. */
typedef struct Selection {
    const uint32_t *at;
    size_t first, count;
} Selection;

static size_t selected(Selection selection, size_t i) {
    return selection.at ? selection.at[i] : selection.first + i;
}

/* Keys are made before any scratch memory is taken, since making one may run a lens. */
static const Tree **keys_of(Planner *planner, const Chunks *side, Selection selection) {
    const Tree **keys = calloc(selection.count + 1, sizeof(const Tree *));
    if (!keys)
        context_out_of_memory(planner->run->cx);
    for (size_t i = 0; keys && i < selection.count; i++)
        if (!(keys[i] = key_of(planner, side, selected(selection, i)))) {
            free(keys);
            return NULL;
        }
    return keys;
}

static bool pair_keys(Planner *planner, Selection old, Selection fresh, Keys keys,
                      bool only_unique) {
    Run *run = planner->run;
    const Pairing *plan = &planner->chunk_index->plan;
    Pairing pairing;
    if (!pairing_init(&run->work, &pairing, old.count, fresh.count))
        return false;
    /* Within a list, the pairs that there are say where everything else stands. */
    for (size_t i = 0; !old.at && i < fresh.count; i++)
        if (plan->old_of[fresh.first + i] - old.first < old.count)
            pair(&pairing, plan->old_of[fresh.first + i] - old.first, i);
    if (only_unique
            ? !align_unique(&run->work, &pairing, keys)
            : !matcher_apply(run, planner->chunk_index->matcher, planner->stage, &pairing, keys))
        return false;
    for (size_t i = 0; i < fresh.count; i++)
        if (pairing.old_of[i] != UNPAIRED && plan->old_of[selected(fresh, i)] == UNPAIRED &&
            is_free(planner, &planner->chunk_index->old, selected(old, pairing.old_of[i])))
            settle(planner, selected(old, pairing.old_of[i]), selected(fresh, i));
    return true;
}

static bool pair_selections(Planner *planner, Selection old, Selection fresh, bool only_unique) {
    const Tree **old_keys = keys_of(planner, &planner->chunk_index->old, old);
    const Tree **new_keys = old_keys ? keys_of(planner, &planner->chunk_index->fresh, fresh) : NULL;
    Arena *arena = &planner->run->work.arena;
    ArenaMark mark = arena_mark(arena);
    bool done = new_keys && pair_keys(planner, old, fresh, (Keys){old_keys, new_keys}, only_unique);
    arena_rewind(arena, mark);
    free(old_keys);
    free(new_keys);
    return done;
}

static bool has_free(const Planner *planner, const Chunks *side, const ChunkList *list) {
    for (size_t i = 0; i < list->count; i++)
        if (is_free(planner, side, list->first + i))
            return true;
    return false;
}

static bool pair_within_lists(Planner *planner, Indices lists) {
    ChunkIndex *chunk_index = planner->chunk_index;
    for (size_t i = 0; i < lists.count; i++) {
        const ChunkList *fresh = list_at(&chunk_index->fresh, lists.at[i]);
        uint32_t home = chunk_index_home(chunk_index, lists.at[i]);
        if (home == NO_INDEX || !has_free(planner, &chunk_index->fresh, fresh))
            continue;
        const ChunkList *old = list_at(&chunk_index->old, home);
        if (has_free(planner, &chunk_index->old, old) &&
            !pair_selections(planner, (Selection){NULL, old->first, old->count},
                             (Selection){NULL, fresh->first, fresh->count}, false))
            return false;
    }
    return true;
}

static void drop_settled(const Planner *planner, const Chunks *side, Indices *chunks) {
    size_t kept = 0;
    for (size_t i = 0; i < chunks->count; i++)
        if (is_free(planner, side, chunks->at[i]))
            chunks->at[kept++] = chunks->at[i];
    chunks->count = kept;
}

/* `spare` has room for every new chunk. */
static bool pair_everywhere(Planner *planner, Indices lists, Indices *old, uint32_t *spare,
                            bool only_unique) {
    ChunkIndex *chunk_index = planner->chunk_index;
    size_t count = 0;
    for (size_t i = 0; i < lists.count; i++) {
        const ChunkList *list = list_at(&chunk_index->fresh, lists.at[i]);
        for (uint32_t chunk = list->first; chunk < list->first + list->count; chunk++)
            if (is_free(planner, &chunk_index->fresh, chunk))
                spare[count++] = chunk;
    }
    if (count)
        drop_settled(planner, &chunk_index->old, old);
    return !count || !old->count ||
           pair_selections(planner, (Selection){old->at, 0, old->count},
                           (Selection){spare, 0, count}, only_unique);
}

static bool try_rules(Planner *planner, Indices lists, Indices *old, uint32_t *spare) {
    const Matcher *matcher = planner->chunk_index->matcher;
    for (planner->stage = 0; planner->stage < matcher_stages(matcher); planner->stage++)
        if (!pair_within_lists(planner, lists) ||
            (!matcher_stage(matcher, planner->stage).is_local &&
             !pair_everywhere(planner, lists, old, spare, false)))
            return false;
    return true;
}

static Indices all_of(Context *cx, size_t count) {
    Indices indices = {NEW_ARRAY(cx, uint32_t, count), count};
    for (uint32_t i = 0; indices.at && i < count; i++)
        indices.at[i] = i;
    return indices;
}

static int by_depth(const void *a, const void *b, void *chunks) {
    uint32_t x = *(const uint32_t *)a;
    uint32_t y = *(const uint32_t *)b;
    uint32_t depths[] = {list_at(chunks, x)->depth, list_at(chunks, y)->depth};
    return depths[0] != depths[1] ? (depths[0] > depths[1]) - (depths[0] < depths[1])
                                  : (x > y) - (x < y);
}

static bool pair_containers(Planner *planner, uint32_t *spare) {
    ChunkIndex *chunk_index = planner->chunk_index;
    Indices lists = all_of(&planner->run->work, list_count(&chunk_index->fresh));
    Indices old = all_of(&planner->run->work, chunk_count(&chunk_index->old));
    if (!lists.at || !old.at)
        return false;
    qsort_r(lists.at, lists.count, sizeof *lists.at, by_depth, &chunk_index->fresh);
    /* One that has moved whole must not lose its old self to a namesake higher up. */
    if (chunk_index->matcher->rules[0].species != BY_POSITION &&
        chunk_index->matcher->rules[0].species != BY_DIFF &&
        !pair_everywhere(planner, lists, &old, spare, true))
        return false;
    for (size_t first = 0, end = 0; first < lists.count; first = end) {
        while (end < lists.count && list_at(&chunk_index->fresh, lists.at[end])->depth ==
                                        list_at(&chunk_index->fresh, lists.at[first])->depth)
            end++;
        if (!try_rules(planner, (Indices){lists.at + first, end - first}, &old, spare))
            return false;
    }
    return true;
}

static bool follow_known_pairs(Planner *planner) {
    Context *cx = &planner->run->work;
    const ChunkIndex *index = planner->chunk_index;
    Pairing known;
    const Tree **old = list_reserve(cx, index->plan.old_count);
    const Tree **fresh = list_reserve(cx, index->plan.new_count);
    if (!old || !fresh || !pairing_init(cx, &known, index->plan.old_count, index->plan.new_count))
        return false;
    for (size_t i = 0; i < known.old_count; i++)
        old[i] = chunk_at(&index->old, i)->is_taken ? NULL : chunk_at(&index->old, i)->trace->view;
    for (size_t i = 0; i < known.new_count; i++)
        fresh[i] = chunk_at(&index->fresh, i)->element;
    if (!align_known(planner->run, &known, old, fresh))
        return false;
    for (size_t i = 0; i < known.old_count; i++)
        chunk_at(&index->old, i)->is_taken = !old[i];
    for (size_t i = 0; i < known.new_count; i++) {
        chunk_at(&index->fresh, i)->is_taken = !fresh[i];
        if (known.old_of[i] != UNPAIRED)
            settle(planner, known.old_of[i], i);
    }
    return true;
}

bool pair_chunks(Run *run, ChunkIndex *chunk_index) {
    Context *cx = &run->work;
    size_t old_count = chunk_count(&chunk_index->old);
    size_t stages = matcher_stages(chunk_index->matcher);
    Planner planner = {run, chunk_index, true, 0, NEW_ARRAY(cx, const Tree **, stages)};
    Indices spare = all_of(cx, chunk_count(&chunk_index->fresh));
    Indices lists = all_of(cx, list_count(&chunk_index->fresh));
    Indices old = all_of(cx, old_count);
    if (!planner.old_keys || !spare.at || !lists.at || !old.at ||
        !pairing_init(cx, &chunk_index->plan, old_count, spare.count))
        return false;
    for (size_t stage = 0; stage < stages; stage++)
        if (!(planner.old_keys[stage] = NEW_ARRAY(cx, const Tree *, old_count)))
            return false;
    chunk_index->is_planned = true;
    if ((run->options.known_pairs && !follow_known_pairs(&planner)) ||
        !pair_containers(&planner, spare.at))
        return false;
    planner.only_containers = false;
    return try_rules(&planner, lists, &old, spare.at);
}
