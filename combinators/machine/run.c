#include "combinators/machine/run.h"

#include "combinators/machine/fusion.h"
#include "core/limits.h"
#include "trees/compare.h"
#include "trees/list.h"
#include "trees/path.h"

const Tree run_pending = {.kind = TREE_MISSING, .is_static = 1};

enum {
    /* Calling a step function directly is quicker than going back to the loop in `drive`. */
    MOST_NESTING = 32,
    /* What a run counts for against the evaluation depth, since it holds that much C stack. */
    RUN_DEPTH = 30,
    /* A recursion that stays above this is not worth hashing its source for. */
    SHALLOW_RECURSION = 16,
};

Lens *lens_new(Site site, const LensClass *class, const void *fields, size_t size) {
    Lens *lens = allocate_copy(site.cx, fields, size);
    if (lens)
        *lens = (Lens){class, site.place};
    return lens;
}

const Tree *lens_fail(Run *run, const Tree *found, const char *format, ...) {
    Error need = {0};
    va_list arguments;
    va_start(arguments, format);
    error_raise(&need, format, arguments);
    va_end(arguments);
    context_fail(run->cx, "%s, found %s", need.message, tree_summary(found).string);
    error_at_origin(run->cx->error, tree_origin(found));
    return NULL;
}

/* Gives a failure the innermost places that mean something to the user. */
static const Tree *blame(Run *run, const Frame *failed) {
    Error *error = run->cx->error;
    Place place = {0};
    for (const Frame *frame = failed; frame; frame = frame->caller) {
        const Source *source = frame->lens->place.source;
        error->is_intended |= frame->lens->class->may_refuse;
        if (source && (!place.source || (place.source->is_library && !source->is_library)))
            place = frame->lens->place;
        error_at_origin(error, tree_origin(frame_input(frame)));
    }
    for (const Frame *frame = failed; frame; frame = frame->caller)
        error_at_origin(error, tree_origin(frame->source));
    error_in_program(error, place);
    return NULL;
}

static const Tree *conclude(Run *run, const Tree *view, const Tree *source, Trace *trace,
                            const Tree *result) {
    if (view)
        return tree_replacing(run->cx, result, source);
    if (trace)
        trace->view = result;
    return result;
}

/* Runs the top frame until it ends or waits. */
static const Tree *advance(Run *run, const Tree *result) {
    Frame *frame = run->top;
    run->nesting++;
    result = frame->resume(run, frame, result);
    run->nesting--;
    if (!is_ready(result))
        return result;
    run->top = frame->caller;
    frame->caller = run->spare_frames;
    run->spare_frames = frame;
    return conclude(run, frame->view, frame->source, frame->trace, result);
}

static const Tree *enter(Run *run, Step *step, const Lens *lens, const Tree *view,
                         const Tree *source, Trace *trace) {
    Frame *frame = run->spare_frames;
    if (!run_may_go_on(run))
        return NULL;
    if (frame)
        run->spare_frames = frame->caller;
    else if (!(frame = allocate(&run->work, sizeof *frame)))
        return NULL;
    *frame = (Frame){run->top, step, lens, source, view, trace, {NULL}, 0, false};
    run->top = frame;
    return run->nesting < MOST_NESTING ? advance(run, NULL) : PENDING;
}

/* Runs every frame above `base` to its end. */
static const Tree *drive(Run *run, const Frame *base, const Tree *result) {
    while (result && run->top != base)
        result = advance(run, result == PENDING ? NULL : result);
    return result ? result : blame(run, run->top);
}

static const Tree *leaf_result(Run *run, const Lens *lens, const Tree *view, const Tree *source,
                               Trace *trace, const Tree *result) {
    if (!result)
        return blame(run,
                     &(Frame){.caller = run->top, .lens = lens, .source = source, .view = view});
    return conclude(run, view, source, trace, result);
}

const Tree *call_get(Run *run, const Lens *lens, const Tree *source, Trace *trace) {
    if (!source)
        return NULL;
    if (trace)
        *trace = (Trace){.source = source};
    if (source == MISSING)
        return MISSING;
    /* The put will ask for the hash of every tail that a recursion takes, and a tail has it for
     * nothing only if its list had one first. */
    if (trace && run->recursion > SHALLOW_RECURSION)
        tree_hash(source);
    run->calls++;
    if (lens->class->get)
        return leaf_result(run, lens, NULL, source, trace, lens->class->get(run, lens, source));
    const Tree *view = trace ? NULL : fused_get(run, lens, source);
    if (view || run->cx->error->raised)
        return view;
    return enter(run, lens->class->get_step, lens, NULL, source, trace);
}

static const Tree *get_then_put(Run *run, Frame *frame, const Tree *result) {
    if (frame->step++ == 0) {
        result = call_get(run, frame->lens, frame->source, frame->trace);
        if (!is_ready(result))
            return result;
        frame->step++;
    }
    return frame->step == 2 ? call_put(run, frame->lens, frame->view, frame->trace) : result;
}

const Tree *call_put(Run *run, const Lens *lens, const Tree *view, Trace *old) {
    if (!view || !old || view == MISSING)
        return old ? view : NULL;
    const LensClass *class = lens->class;
    const Tree *source = old->source;
    if (source != MISSING) {
        bool must_visit = run->options.literal || (run->is_surveying && old->parts);
        if (old->view && !must_visit && view_is_unchanged(run, view, old->view))
            return source;
        if (!old->view || (!class->put && !old->parts))
            return enter(run, get_then_put, lens, view, source, old);
    }
    run->calls++;
    if (class->put)
        return leaf_result(run, lens, view, source, old, class->put(run, lens, view, source));
    return enter(run, class->put_step, lens, view, source, old);
}

const Tree *run_put(Run *run, const Lens *lens, const Tree *view, Trace *old) {
    return drive(run, NULL, call_put(run, lens, view, old));
}

static bool deepen(Context *cx) {
    cx->depth += RUN_DEPTH;
    if (cx->depth > LIMIT_EVALUATION_DEPTH)
        context_past_limit(cx, "endless recursion: lenses start one another too deeply",
                           LIMIT_EVALUATION_DEPTH / RUN_DEPTH);
    return cx->depth <= LIMIT_EVALUATION_DEPTH;
}

const Tree *call_function(Run *run, TreeFunction function, const Tree *tree) {
    if (!function.lens)
        return function.apply(run->cx, function.data, tree);
    const Frame *base = run->top;
    const Tree *result =
        deepen(run->cx) ? drive(run, base, call_get(run, function.lens, tree, NULL)) : NULL;
    run->cx->depth -= RUN_DEPTH;
    return result;
}

Trace *trace_of(Run *run, const Tree *source) {
    if (source == MISSING)
        return &run->missing;
    return source ? allocate_copy(&run->work, &(Trace){.source = source}, sizeof(Trace)) : NULL;
}

bool frame_expect_parts(Run *run, Frame *frame, size_t count) {
    if (frame->view || !frame->trace)
        return true;
    frame->trace->parts = NEW_ARRAY(&run->traces, Trace, count);
    return frame->trace->parts;
}

const Lens *run_make_lens(Run *run, const LensMaker *maker, const Tree *label) {
    typedef struct MadeLens {
        const Tree *label;
        const Lens *lens;
    } MadeLens;
    TableKey key = TABLE_KEY(maker, label ? tree_hash(label) : 0);
    for (const MadeLens *made = NULL; (made = table_find(&run->made_lenses, key)); key.third++)
        if (!label || label_equal(made->label, label))
            return made->lens;
    MadeLens made = {label, maker->make(run->cx, maker->data, label)};
    bool stored = made.lens && table_store(run->cx, &run->made_lenses, key,
                                           allocate_copy(&run->work, &made, sizeof made));
    return stored ? made.lens : NULL;
}

bool run_refuse_more_work(Run *run) {
    context_past_limit(run->cx, "the lens takes too many steps", run->cx->call_limit);
    run->cx->error->is_intended = true;
    return false;
}

bool run_enter_recursion(Run *run) {
    /* The inputs are measured only when it matters, which is seldom. */
    if (++run->recursion == LIMIT_LENS_RECURSION && run->recursion_limit == LIMIT_LENS_RECURSION)
        for (size_t i = 0; i < COUNT_OF(run->inputs); i++)
            run->recursion_limit += LIMIT_LENS_RECURSION_PER_ELEMENT *
                                    tree_count_elements(run->inputs[i], LIMIT_FILE_BYTES);
    if (run->recursion > run->recursion_limit)
        context_past_limit(run->cx, "endless recursion: a lens calls itself too deeply",
                           run->recursion_limit);
    return run->recursion <= run->recursion_limit;
}

bool run_start(Run *run, Context *cx, const Tree *view, const Tree *source) {
    *run = (Run){.cx = cx,
                 .work = context_scratch(cx),
                 .traces = context_scratch(cx),
                 .membership = membership_new(cx),
                 .missing = {MISSING, MISSING, NULL},
                 .inputs = {view, source},
                 .recursion_limit = LIMIT_LENS_RECURSION};
    return deepen(cx) && view && source;
}

const Tree *run_end(Run *run, const Tree *result) {
    fusion_end(run);
    run->cx->depth -= RUN_DEPTH;
    run->cx->work_done += run->calls + run->membership.visits;
    arena_free(&run->work.arena);
    arena_free(&run->traces.arena);
    membership_free(&run->membership);
    table_free(&run->made_lenses);
    table_free(&run->replaced);
    table_free(&run->aligned_lists);
    chunk_indexes_free(&run->chunk_indexes);
    buffer_free(&run->explanation.lines);
    return result;
}

static const Tree *get(Context *cx, const Lens *lens, const Tree *source, bool shows_steps) {
    Run run;
    if (!run_start(&run, cx, MISSING, source) || !lens)
        return run_end(&run, NULL);
    run.shows_get_steps = shows_steps;
    return run_end(&run, drive(&run, NULL, call_get(&run, lens, source, NULL)));
}

const Tree *lens_get(Context *cx, const Lens *lens, const Tree *source) {
    return get(cx, lens, source, false);
}

const Tree *lens_get_showing_steps(Context *cx, const Lens *lens, const Tree *source) {
    Fusion fusion = cx->fusion;
    cx->fusion = FUSION_OFF;
    const Tree *view = get(cx, lens, source, true);
    cx->fusion = fusion;
    return view;
}

struct CachedGet {
    Run run;
    const Lens *lens;
    Trace trace;
};

static bool open_in(CachedGet *cached, Context *cx, const Lens *lens, const Tree *source,
                    bool notes_lists) {
    Run *run = &cached->run;
    cached->lens = lens;
    cached->trace = (Trace){MISSING, MISSING, NULL};
    bool fine = run_start(run, cx, MISSING, source) && lens;
    run->lists_chunks = true;
    run->notes_lists = notes_lists;
    fine = fine &&
           (source == MISSING || drive(run, NULL, call_get(run, lens, source, &cached->trace)));
    run->lists_chunks = run->notes_lists = false;
    return fine;
}

CachedGet *cached_get_new(Context *cx, const Lens *lens, const Tree *source) {
    CachedGet *cached = NEW(cx, CachedGet);
    if (cached && !open_in(cached, cx, lens, source, true)) {
        cached_get_free(cached);
        return NULL;
    }
    return cached;
}

const Tree *cached_get_view(const CachedGet *cached) {
    return cached->trace.view;
}

const ListAlignment *cached_get_alignment(const CachedGet *cached, const Tree *list) {
    return list->count ? table_find(&cached->run.aligned_lists, TABLE_KEY(list_head(list), 0))
                       : NULL;
}

const Tree *cached_get_put(CachedGet *cached, const Tree *view, PutOptions options) {
    Run *run = &cached->run;
    run->options = options;
    run->inputs[0] = view;
    const Tree *result = view ? put_in_passes(run, cached->lens, view, &cached->trace) : NULL;
    Listener listener = run->cx->listener;
    if (result && options.explains && listener.notify && lens_format(cached->lens, true)) {
        listener.notify(listener.data, "only the lists of tree lenses can be explained");
        return result;
    }
    return !result || !options.explains || explanation_deliver(run->cx, &run->explanation) ? result
                                                                                           : NULL;
}

void cached_get_free(CachedGet *cached) {
    if (cached)
        run_end(&cached->run, NULL);
}

const Tree *lens_put(Context *cx, const Lens *lens, const Tree *view, const Tree *source,
                     PutOptions options) {
    CachedGet cached;
    bool skips_get = source && (view == MISSING ||
                                (lens && lens->class->puts_alone && lens->class->puts_alone(lens)));
    bool is_open = open_in(&cached, cx, lens, skips_get ? MISSING : source, false);
    if (skips_get)
        cached.trace.source = source;
    return run_end(&cached.run, is_open ? cached_get_put(&cached, view, options) : NULL);
}

bool run_with(Context *cx, bool (*work)(Run *run, void *data), void *data) {
    Run run;
    bool done = run_start(&run, cx, MISSING, MISSING) && work(&run, data);
    run_end(&run, NULL);
    return done;
}
