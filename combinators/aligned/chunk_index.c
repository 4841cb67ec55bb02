#include "combinators/aligned/chunk_index.h"

#include "combinators/machine/run.h"
#include "trees/compare.h"

ChunkIndex *chunk_index_for(Run *run, const Tree *tag, const Matcher *matcher) {
    ChunkIndex **link = &run->chunk_indexes.first;
    while (*link && !label_equal((*link)->tag, tag))
        link = &(*link)->next;
    if (!*link) {
        ChunkIndex chunk_index = {tag, matcher, .old.open = NO_INDEX, .fresh.open = NO_INDEX};
        *link = allocate_copy(run->cx, &chunk_index, sizeof chunk_index);
    }
    return *link;
}

uint32_t chunks_add_list(Context *cx, Chunks *chunks, size_t count) {
    uint32_t index = (uint32_t)list_count(chunks);
    size_t first = chunk_count(chunks);
    ChunkList list = {(uint32_t)first, (uint32_t)count,  (uint32_t)(first + count),
                      chunks->open,    .next = NO_INDEX, .home = NO_INDEX};
    if (first + count >= NO_INDEX - 1 || index >= NO_INDEX - 1 ||
        !buffer_grow(&chunks->chunks, count * sizeof(Chunk))) {
        context_out_of_memory(cx);
        return NO_INDEX;
    }
    if (list.parent != NO_INDEX) {
        Chunk *parent = chunk_at(chunks, list.parent);
        list.depth = list_at(chunks, parent->list)->depth + 1;
        if (parent->is_container) {
            list_at(chunks, parent->last_list)->next = index;
            list.ordinal = list_at(chunks, parent->last_list)->ordinal + 1;
        } else {
            parent->first_list = index;
        }
        parent->last_list = index;
        parent->is_container = true;
    }
    for (size_t i = 0; i < count; i++)
        buffer_push(&chunks->chunks, &(Chunk){index, NO_INDEX, NO_INDEX}, sizeof(Chunk));
    return BUFFER_PUSH(cx, &chunks->lists, ChunkList, list) ? index : NO_INDEX;
}

/* A table's values are pointers, and the lists' own addresses change as more are added. */
static bool store_index(Run *run, HashTable *table, TableKey key, uint32_t index) {
    return index != NO_INDEX &&
           table_store(run->cx, table, key, allocate_copy(run->cx, &index, sizeof index));
}

static uint32_t find_index(const HashTable *table, TableKey key) {
    const uint32_t *index = table_find(table, key);
    return index ? *index : NO_INDEX;
}

uint32_t chunk_index_add_old(Run *run, ChunkIndex *chunk_index, Trace *trace, const Lens *lens) {
    uint32_t index = chunks_add_list(run->cx, &chunk_index->old, trace->source->count);
    if (!store_index(run, &chunk_index->old_lists, TABLE_KEY(trace, 0), index))
        return NO_INDEX;
    for (size_t i = 0; i < trace->source->count; i++) {
        Chunk *chunk = chunk_at(&chunk_index->old, list_at(&chunk_index->old, index)->first + i);
        chunk->trace = &trace->parts[i];
        chunk->lens = lens;
    }
    for (const ChunkIndex *other = run->chunk_indexes.first; other; other = other->next)
        if (other != chunk_index && other->old.open != NO_INDEX)
            chunk_index->outer = other;
    run->pinned_traces++;
    return index;
}

uint32_t chunk_index_old_list(const ChunkIndex *chunk_index, const Trace *trace) {
    return find_index(&chunk_index->old_lists, TABLE_KEY(trace, 0));
}

void chunk_index_keep(ChunkIndex *chunk_index, uint32_t list) {
    for (size_t i = list_at(&chunk_index->old, list)->first;
         i < list_at(&chunk_index->old, list)->end; i++)
        chunk_at(&chunk_index->old, i)->is_taken = true;
}

bool chunk_index_find_equal(Context *cx, ChunkIndex *chunk_index, const Tree *view,
                            const Chunk **equal) {
    if (!chunk_index->old_chunks.count)
        for (size_t i = 0; i < chunk_count(&chunk_index->old); i++) {
            const Chunk *chunk = chunk_at(&chunk_index->old, i);
            if (!table_store(cx, &chunk_index->old_chunks,
                             TABLE_KEY(tree_hash(chunk->trace->view), 0), chunk))
                return false;
        }
    *equal = table_find(&chunk_index->old_chunks, TABLE_KEY(tree_hash(view), 0));
    if (*equal && !tree_equal((*equal)->trace->view, view))
        *equal = NULL;
    return true;
}

bool chunk_index_is_surveyed(ChunkIndexes *chunk_indexes, ChunkIndex *chunk_index) {
    if (!chunk_indexes->first_waiting)
        chunk_indexes->first_waiting = chunk_index;
    if (!chunk_indexes->surveyed && (!chunk_index->outer || chunk_index->outer->is_planned))
        chunk_indexes->surveyed = chunk_index;
    return chunk_indexes->surveyed == chunk_index;
}

/* Equal lists under one parent are told apart by the order in which they come. `third` counts them,
 * and the entry without a count remembers how far the present pass has got. */
typedef struct Occurrences {
    size_t pass, count;
} Occurrences;

static TableKey next_occurrence(Context *cx, ChunkIndex *chunk_index, size_t pass,
                                const Tree *view) {
    TableKey key = TABLE_KEY(chunk_index->fresh.open, tree_hash(view));
    Occurrences *seen = (Occurrences *)table_find(&chunk_index->new_lists, key);
    if (!seen &&
        (!cx || !table_store(cx, &chunk_index->new_lists, key, seen = NEW(cx, Occurrences))))
        return key;
    *seen = (Occurrences){pass, seen->pass == pass ? seen->count + 1 : 1};
    key.third = seen->count;
    return key;
}

uint32_t chunk_index_add_new(Run *run, ChunkIndex *chunk_index, const Tree *view, uint32_t home) {
    TableKey key = next_occurrence(run->cx, chunk_index, run->chunk_indexes.pass, view);
    uint32_t index =
        key.third ? chunks_add_list(run->cx, &chunk_index->fresh, view->count) : NO_INDEX;
    if (!store_index(run, &chunk_index->new_lists, key, index))
        return NO_INDEX;
    list_at(&chunk_index->fresh, index)->view = view;
    list_at(&chunk_index->fresh, index)->home = home;
    return index;
}

uint32_t chunk_index_planned_list(ChunkIndex *chunk_index, size_t pass, const Tree *view) {
    TableKey key = next_occurrence(NULL, chunk_index, pass, view);
    uint32_t index = key.third ? find_index(&chunk_index->new_lists, key) : NO_INDEX;
    return index != NO_INDEX && tree_equal(list_at(&chunk_index->fresh, index)->view, view)
               ? index
               : NO_INDEX;
}

uint32_t chunk_index_home(const ChunkIndex *chunk_index, uint32_t new_list) {
    const ChunkList *list = list_at(&chunk_index->fresh, new_list);
    if (list->home != NO_INDEX || list->parent == NO_INDEX ||
        chunk_index->plan.old_of[list->parent] == UNPAIRED)
        return list->home;
    uint32_t home = chunk_at(&chunk_index->old, chunk_index->plan.old_of[list->parent])->first_list;
    for (size_t i = 0; i < list->ordinal && home != NO_INDEX; i++)
        home = list_at(&chunk_index->old, home)->next;
    return home;
}

static void explain_deletions(Run *run) {
    for (const ChunkIndex *chunk_index = run->chunk_indexes.first;
         chunk_index && run->options.explains; chunk_index = chunk_index->next)
        for (size_t i = 0; i < chunk_count(&chunk_index->old); i++)
            if (chunk_index->is_planned && chunk_index->plan.new_of[i] == UNPAIRED &&
                !chunk_at(&chunk_index->old, i)->is_taken)
                explain_deleted(run, chunk_at(&chunk_index->old, i)->trace->view);
}

static bool has_unplanned(const ChunkIndexes *chunk_indexes) {
    for (const ChunkIndex *chunk_index = chunk_indexes->first; chunk_index;
         chunk_index = chunk_index->next)
        if (!chunk_index->is_planned && chunk_count(&chunk_index->old))
            return true;
    return false;
}

const Tree *put_in_passes(Run *run, const Lens *lens, const Tree *view, Trace *trace) {
    ChunkIndexes *chunk_indexes = &run->chunk_indexes;
    Listener listener = run->cx->listener;
    bool explains = run->options.explains;
    bool is_changed = run->options.literal || !view_is_unchanged(run, view, trace->view);
    bool fine = true;
    chunk_indexes->is_sealed = true;
    run->cx->listener = (Listener){0};
    run->options.explains = false;
    for (run->is_surveying = true; fine && is_changed && has_unplanned(chunk_indexes);) {
        chunk_indexes->pass++;
        chunk_indexes->first_waiting = NULL;
        fine = run_put(run, lens, view, trace);
        ChunkIndex *chunk_index = chunk_indexes->surveyed;
        if (fine && !chunk_index && !chunk_indexes->first_waiting)
            break;
        /* Where each tag lies inside another, the first that was met goes first. */
        chunk_indexes->surveyed = chunk_index ? NULL : chunk_indexes->first_waiting;
        fine = fine && (!chunk_index || pair_chunks(run, chunk_index));
    }
    run->is_surveying = false;
    run->cx->listener = listener;
    run->options.explains = explains;
    chunk_indexes->pass++;
    const Tree *result = fine ? run_put(run, lens, view, trace) : NULL;
    if (result)
        explain_deletions(run);
    return result;
}

void chunk_indexes_free(ChunkIndexes *chunk_indexes) {
    for (ChunkIndex *chunk_index = chunk_indexes->first; chunk_index;
         chunk_index = chunk_index->next) {
        Buffer *buffers[] = {&chunk_index->old.chunks, &chunk_index->old.lists,
                             &chunk_index->fresh.chunks, &chunk_index->fresh.lists};
        for (size_t i = 0; i < COUNT_OF(buffers); i++)
            buffer_free(buffers[i]);
        table_free(&chunk_index->old_lists);
        table_free(&chunk_index->old_chunks);
        table_free(&chunk_index->new_lists);
    }
}
