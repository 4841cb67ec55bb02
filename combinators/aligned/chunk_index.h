/* The chunks of one tag: all the elements that `aligned_in` meets anywhere in a document.
 *
 * The get before a put lists the old chunks. The new ones show only as the put descends, so it runs
 * more than once. A survey puts each changed chunk into missing, only to list the chunks inside it.
 * pair_chunks.c then pairs the two sets, and the next pass follows the plan. Tags are settled one
 * to a pass, since one tag's choices can change what another sees.
 *
 * Chunks are numbered so that each list's, and each chunk's descendants, are contiguous. */
#ifndef FOCAL_COMBINATORS_ALIGNED_CHUNK_INDEX_H
#define FOCAL_COMBINATORS_ALIGNED_CHUNK_INDEX_H

#include "combinators/aligned/explain.h"
#include "core/hash_table.h"

#define NO_INDEX UINT32_MAX

typedef struct ChunkList {
    uint32_t first, count;
    uint32_t end;     /* past its last descendant */
    uint32_t parent;  /* the chunk that holds it, or NO_INDEX */
    uint32_t ordinal; /* among that chunk's lists */
    uint32_t next;    /* that chunk's next list */
    /* For a new list: */
    uint32_t home; /* the old list that it is put into, where that is known without a plan */
    uint32_t depth;
    const Tree *view;
} ChunkList;

typedef struct Chunk {
    uint32_t list;
    uint32_t first_list, last_list; /* of those inside it, or NO_INDEX */
    bool is_container;
    bool
        is_taken; /* it is not for a matcher, as when it stays inside something that is unchanged */
    bool is_whole; /* new: it equals an old chunk, so the survey did not look inside */
    Species species;
    struct Trace *trace;  /* old */
    const Lens *lens;     /* old */
    const Tree *view;     /* new, and old where there is no trace */
    const Tree *identity; /* new: see element_identity */
    const Tree *element;  /* new: the very node of the view */
} Chunk;

typedef struct Chunks {
    Buffer chunks, lists;
    uint32_t open; /* the chunk that the run is inside, or NO_INDEX */
} Chunks;

typedef struct ChunkIndex {
    const Tree *tag;
    const Matcher *matcher;
    struct ChunkIndex *next;
    const struct ChunkIndex *outer; /* another tag, whose chunks hold some of these */
    bool is_planned;
    Chunks old, fresh;
    HashTable old_lists;  /* by trace */
    HashTable old_chunks; /* by the hash of the view */
    HashTable new_lists;  /* by parent and the hash of the view */
    Pairing plan;
} ChunkIndex;

/* A run's indexes. Zeroed, there are none. */
typedef struct ChunkIndexes {
    ChunkIndex *first;
    bool is_sealed; /* the first get is over */
    size_t pass;
    ChunkIndex *surveyed;      /* in this pass */
    ChunkIndex *first_waiting; /* the first unplanned one that this pass met */
} ChunkIndexes;

static inline Chunk *chunk_at(const Chunks *chunks, size_t index) {
    return &BUFFER_ITEMS(&chunks->chunks, Chunk)[index];
}

static inline ChunkList *list_at(const Chunks *chunks, size_t index) {
    return &BUFFER_ITEMS(&chunks->lists, ChunkList)[index];
}

static inline size_t chunk_count(const Chunks *chunks) {
    return BUFFER_COUNT(&chunks->chunks, Chunk);
}

static inline size_t list_count(const Chunks *chunks) {
    return BUFFER_COUNT(&chunks->lists, ChunkList);
}

/* The first lens to use a tag gives it its matcher. */
ChunkIndex *chunk_index_for(Run *run, const Tree *tag, const Matcher *matcher);

/* Adds a list of `count` chunks inside the open one. Returns its index, or NO_INDEX. */
uint32_t chunks_add_list(Context *cx, Chunks *chunks, size_t count);

/* Lists an old list, whose elements' traces are `trace->parts`. */
uint32_t chunk_index_add_old(Run *run, ChunkIndex *chunk_index, struct Trace *trace,
                             const Lens *lens);

/* The old list with this trace, or NO_INDEX. */
uint32_t chunk_index_old_list(const ChunkIndex *chunk_index, const struct Trace *trace);

/* Marks an old list, and all inside it, as staying where it is. */
void chunk_index_keep(ChunkIndex *chunk_index, uint32_t list);

/* Sets `*equal` to an old chunk with this view, or NULL. */
bool chunk_index_find_equal(Context *cx, ChunkIndex *chunk_index, const Tree *view,
                            const Chunk **equal);

/* True if this pass is the index's survey. */
bool chunk_index_is_surveyed(ChunkIndexes *chunk_indexes, ChunkIndex *chunk_index);
uint32_t chunk_index_add_new(Run *run, ChunkIndex *chunk_index, const Tree *view, uint32_t home);

/* The surveyed list that this view is, or NO_INDEX. */
uint32_t chunk_index_planned_list(ChunkIndex *chunk_index, size_t pass, const Tree *view);

/* The old list that a new one corresponds to under the plan so far, or NO_INDEX. */
uint32_t chunk_index_home(const ChunkIndex *chunk_index, uint32_t new_list);

bool pair_chunks(Run *run, ChunkIndex *chunk_index);

/* Runs the passes of a put whose get has been run. */
const Tree *put_in_passes(Run *run, const Lens *lens, const Tree *view, struct Trace *trace);
void chunk_indexes_free(ChunkIndexes *chunk_indexes);

#endif
