/* One get or put in progress: what lens classes are written against.
 *
 * Lenses call one another on a stack of frames kept on the heap, so a recursion down a list of any
 * length uses no C stack. A step function is first called with no result. It calls its parts with
 * call_get and call_put, and returns at once any answer that is not ready: a failure, or PENDING,
 * in which case it is called again with the part's result. `frame->step` is its to count with.
 *
 * A put first runs one get, which leaves a Trace: each part's source and view. Every put then finds
 * its intermediate trees there, and one whose view is unchanged returns its source at once. */
#ifndef FOCAL_COMBINATORS_MACHINE_RUN_H
#define FOCAL_COMBINATORS_MACHINE_RUN_H

#include "combinators/aligned/chunk_index.h"
#include "schemas/membership.h"
#include "trees/compare.h"

typedef struct Trace {
    const Tree *source;
    const Tree *view;    /* NULL until the get has run */
    struct Trace *parts; /* NULL where they were not kept; call_put then runs the get again */
} Trace;

struct Frame {
    Frame *caller;
    Step *resume;
    const Lens *lens;
    const Tree *source;
    const Tree *view; /* NULL in a get */
    Trace *trace;     /* in a get, the one to fill in, if any; in a put, that of the source */
    union {
        const Tree *tree;
        void *data;
    } state;
    uint32_t step;
    bool flag;
};

struct Run {
    Context *cx;
    Context work;   /* frames and their state */
    Context traces; /* apart, so that a small trace can be given back */
    PutOptions options;
    Membership membership;
    HashTable made_lenses;
    HashTable replaced;      /* see element_identity */
    HashTable aligned_lists; /* each one's ListAlignment, by its first element */
    bool notes_lists;
    ChunkIndexes chunk_indexes;
    Explanation explanation;
    size_t unrelated_count; /* of the notes that note_if_unrelated has given */
    bool lists_chunks;      /* this is the get before a put */
    bool shows_get_steps;
    bool is_surveying;    /* this pass of a put only looks for chunks */
    size_t pinned_traces; /* lists of chunks so far, whose traces must be kept */
    struct {
        bool has_declined;   /* the fused get met a list that the plain machine must see */
        bool has_turned_off; /* in the context, until the run ends */
        bool is_shared;      /* both cores are at work */
        uint32_t declined_depths;
        struct SecondCore *second_core;
    } fusion;
    Frame *top, *spare_frames;
    Trace missing;
    const Tree *inputs[2];
    Buffer *trusted; /* if set, it receives each tree that passes through `trusted` */
    size_t calls;
    size_t proofs; /* proved lenses in progress, inside which no schema test can fail */
    size_t recursion, recursion_limit;
    unsigned nesting; /* step functions on the C stack */
};

extern const Tree run_pending;
#define PENDING (&run_pending)

static inline bool is_ready(const Tree *result) {
    return result && result != PENDING;
}

/* A run must be ended even if it fails to start. The inputs set the limit on recursion. */
bool run_start(Run *run, Context *cx, const Tree *view, const Tree *source);
const Tree *run_end(Run *run, const Tree *result);

const Tree *call_get(Run *run, const Lens *lens, const Tree *source, Trace *trace);
const Tree *call_put(Run *run, const Lens *lens, const Tree *view, Trace *old);

/* Gives `work` a run in which to apply functions and matchers. */
bool run_with(Context *cx, bool (*work)(Run *run, void *data), void *data);

/* A put, run to its end. */
const Tree *run_put(Run *run, const Lens *lens, const Tree *view, Trace *old);

/* Applies the function now, running a lens to its end. */
const Tree *call_function(Run *run, TreeFunction function, const Tree *tree);

/* A trace for putting into a source that has had no get. */
Trace *trace_of(Run *run, const Tree *source);

/* In a get: makes room for the traces of its parts, if one is being kept. */
bool frame_expect_parts(Run *run, Frame *frame, size_t count);

/* In a get, where a part leaves its trace; in a put, that trace. */
static inline Trace *frame_part(Run *run, const Frame *frame, size_t index) {
    if (frame->source == MISSING)
        return &run->missing;
    return frame->trace ? &frame->trace->parts[index] : NULL;
}

/* The frame's input: the source of a get, the view of a put. */
static inline bool view_is_unchanged(const Run *run, const Tree *view, const Tree *old) {
    return run->options.follows_addresses ? view == old : tree_equal_by_hash(view, old);
}

static inline const Tree *frame_input(const Frame *frame) {
    return frame->view ? frame->view : frame->source;
}

/* Calls a part in the frame's own direction. */
static inline const Tree *call_part(Run *run, const Frame *frame, const Lens *lens,
                                    const Tree *input, Trace *trace) {
    return frame->view ? call_put(run, lens, input, trace) : call_get(run, lens, input, trace);
}

/* The lens that `maker` makes for the label, made once in a run. */
const Lens *run_make_lens(Run *run, const LensMaker *maker, const Tree *label);

/* Tells the listener the tree before or after the step that is written there. */
void run_show_step(Run *run, Place place, bool is_start, const Tree *tree);

bool run_refuse_more_work(Run *run);

static inline bool run_may_go_on(Run *run) {
    return !run->cx->call_limit || run->calls <= run->cx->call_limit || run_refuse_more_work(run);
}

/* Counts one more open recursive call; fails if the recursion looks endless. */
bool run_enter_recursion(Run *run);

/* Fails with "NAME needs WHAT, found TREE", at that tree. Returns NULL. */
const Tree *lens_fail(Run *run, const Tree *found, const char *format, ...) PRINTF_LIKE(3, 4);

#define LABEL(label) (quoted(tree_text(label)).string)

#endif
