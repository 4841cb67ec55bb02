/* One get or put of a string lens in progress: what the classes are written against.
 *
 * Matching lenses keep their resource beside the text. A get can list its chunks, each with the
 * source that it came from. A put is given matches, which say for the chunk at each place of the
 * view which old one it was. In a composition a chunk has a source at each stage, so those form a
 * chain, and each stage leaves the rest of it as a match for the next. */
#ifndef FOCAL_STRINGS_RUN_H
#define FOCAL_STRINGS_RUN_H

#include "strings/lens.h"
#include "strings/regex/split.h"

typedef struct OldChunk {
    const StringLens *chunk;
    Text source, view;
    size_t view_start;              /* in the get's output, until `view` is set from it */
    const struct OldChunk *earlier; /* the same chunk, a stage before */
} OldChunk;

typedef struct ChunkMatch {
    const StringLens *chunk;
    size_t start, length;
    const OldChunk *old; /* NULL for a new chunk */
    bool is_used;
} ChunkMatch;

typedef struct ChunkMatches {
    const char *view;
    ChunkMatch *at; /* in the view's order */
    size_t count, next;
} ChunkMatches;

typedef struct StringRun {
    Context *cx;   /* for what must last until the run ends */
    Context stack; /* given back as each lens ends */
    Splitting splitting;
    Buffer *out;
    Buffer *old_chunks; /* if set, a get adds an OldChunk for each, in the view's order */
    ChunkMatches *matches;
    Buffer *handed_on; /* if set, a put adds a ChunkMatch for each chunk that it writes */
} StringRun;

/* A walk over a view that lists its chunks as ChunkMatches, or else gathers its key. */
typedef struct Survey {
    const char *view;
    Buffer *found;
    bool wants_key, is_in_key;
} Survey;

typedef struct StringClass {
    bool (*get)(StringRun *run, const StringLens *lens, Text source);
    bool (*put)(StringRun *run, const StringLens *lens, Text view, Text source);
    bool (*survey)(StringRun *run, const StringLens *lens, Text view,
                   Survey survey); /* if it has chunks or keys */
} StringClass;

#define NO_SOURCE ((Text){0})

/* Both add to `run->out`. */
static inline bool part_get(StringRun *run, const StringLens *lens, Text source) {
    return lens->class->get(run, lens, source);
}

static inline bool part_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    return lens->class->put(run, lens, view, lens->uses_source ? source : NO_SOURCE);
}

bool part_survey(StringRun *run, const StringLens *lens, Text view, Survey survey);

/* The same with a result of their own. */
Text get_text(StringRun *run, const StringLens *lens, Text source);
Text put_text(StringRun *run, const StringLens *lens, Text view, Text source);

/* A put that first aligns the lens's chunks. */
bool put_aligned(StringRun *run, const StringLens *lens, Text view, Text source);

/* Gives `work` a run of its own, and returns what it wrote. */
Text string_run(Context *cx, bool (*work)(StringRun *run, const void *data), const void *data);

/* Copies a class's struct, which starts with a StringLens whose types, class, form and parts are
 * set. The rest is worked out from the parts. */
StringLens *string_lens_new(StringSite site, void *fields, size_t size);

/* Fails, with the two readings, if the languages can be split in two ways. */
bool splitter_for(Context *cx, const Regex *const *parts, size_t count, bool repeats,
                  const char *side, Splitter *splitter);

/* Fails with a string that both have. */
bool regexes_must_differ(Context *cx, const Regex *a, const Regex *b, const char *complaint);

/* Fails, with the two readings, if a view of both lenses has other chunks in one of them. */
bool views_must_share_chunks(Context *cx, const StringLens *a, const StringLens *b);

/* Has each view of the first the same chunks as a source of the second? False on failure. */
bool chunks_meet(Context *cx, const StringLens *first, const StringLens *second);

/* For those who walk a concatenation or an iteration themselves. */
const Splitter *regular_splitter(const StringLens *lens, bool is_view);

/* The part of a union that the text belongs to. */
size_t union_part(const StringLens *lens, Text text, bool is_view);

#endif
