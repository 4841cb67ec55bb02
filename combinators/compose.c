/* Lenses that run other lenses on the whole tree: `;`, invert and default. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"
#include "trees/compare.h"

/* l; k : C <-> A, where l : C <-> B and k : B <-> A */

typedef struct Sequence {
    Lens lens;
    const Lens *const *parts;
    size_t count;
    const Lens *const *steps; /* the parts, rewritten for a fused get */
    size_t step_count;
    const Place *places; /* where a program wrote each part, or NULL */
} Sequence;

enum { MOST_SPLICED = 32, MOST_FUSIONS = 3 };

static size_t part_in_turn(const Sequence *self, const Frame *frame, size_t turn) {
    return frame->view ? self->count - 1 - turn : turn;
}

static const Tree *sequence_step(Run *run, Frame *frame, const Tree *result) {
    const Sequence *self = (const Sequence *)frame->lens;
    bool shows_steps = self->places && (frame->view ? run->options.shows_steps && !run->is_surveying
                                                    : run->shows_get_steps);
    if (frame->step == 0)
        result = frame_expect_parts(run, frame, self->count) ? frame_input(frame) : NULL;
    while (is_ready(result)) {
        if (shows_steps)
            run_show_step(run,
                          self->places[part_in_turn(self, frame, frame->step - (frame->step > 0))],
                          !frame->step, result);
        if (frame->step == self->count)
            break;
        size_t i = part_in_turn(self, frame, frame->step++);
        result = call_part(run, frame, self->parts[i], result, frame_part(run, frame, i));
    }
    return result;
}

const Schema *lens_view_schema(const Lens *lens) {
    return lens->class->view_schema ? lens->class->view_schema(lens) : NULL;
}

static const Schema *sequence_schema(const Lens *lens) {
    const Sequence *self = (const Sequence *)lens;
    return self->count ? lens_view_schema(self->parts[self->count - 1]) : NULL;
}

static bool sequence_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const Sequence *self = (const Sequence *)lens;
    for (size_t i = 0; i < self->step_count; i++)
        if (!fused_call(run, self->steps[i], buffer))
            return false;
    return true;
}

static const Schema *sequence_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Sequence *self = (const Sequence *)lens;
    for (size_t i = 0; i < self->count; i++) {
        bool was_sure = typing_is_proved(typing);
        source = type_of(typing, self->parts[i], source);
        for (size_t k = i; was_sure && !typing_is_proved(typing) && k-- > 0;)
            for (size_t each = 0; each < COUNT_OF(typing->doubt.sources); each++)
                typing->doubt.sources[each] =
                    typing_create(typing, self->parts[k], typing->doubt.sources[each]);
    }
    return source;
}

static const LensClass sequence_class = {"this sequence",           .get_step = sequence_step,
                                         .put_step = sequence_step, .view_schema = sequence_schema,
                                         .fused = sequence_fused,   .type = sequence_type};

/* The steps that stand for a part. */
static Sequence spliced(const Lens *const *part) {
    const Sequence *inner = (const Sequence *)*part;
    if ((*part)->class == &sequence_class && inner->step_count <= MOST_SPLICED)
        return *inner;
    return (Sequence){.steps = part, .step_count = 1};
}

static bool rewrite(Site site, Sequence *self) {
    size_t most = 0;
    for (size_t i = 0; i < self->count; i++)
        most += spliced(&self->parts[i]).step_count;
    const Lens **steps = NEW_ARRAY(site.cx, const Lens *, most);
    size_t count = 0;
    for (size_t i = 0; steps && i < self->count; i++) {
        Sequence inner = spliced(&self->parts[i]);
        for (const Lens *const *next = inner.steps; next < inner.steps + inner.step_count; next++) {
            const LensClass *class = (*next)->class;
            bool may_fuse = count && class->fuse && steps[count - 1]->class == class &&
                            site.fusions < MOST_FUSIONS;
            const Lens *both = may_fuse ? class->fuse(site, steps[count - 1], *next) : NULL;
            count += !both;
            steps[count - 1] = both ? both : *next;
        }
    }
    self->step_count = count;
    return (self->steps = steps) && !site.cx->error->raised;
}

const char *lens_format(const Lens *lens, bool of_view) {
    const Sequence *self = (const Sequence *)lens;
    return lens->class == &sequence_class && self->count
               ? lens_format(self->parts[of_view ? self->count - 1 : 0], of_view)
               : lens->class->format;
}

const Lens *lens_sequence(Site site, const Lens *const *parts, size_t count) {
    return lens_written_sequence(site, parts, NULL, count);
}

const Lens *lens_written_sequence(Site site, const Lens *const *parts, const Place *places,
                                  size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!parts[i])
            return NULL;
    Sequence self = {.parts = allocate_copy(site.cx, parts, count * sizeof(const Lens *)),
                     .count = count,
                     .places = places};
    return self.parts && rewrite(site, &self) ? lens_new(site, &sequence_class, &self, sizeof self)
                                              : NULL;
}

/* invert l : A <-> C, where l : C <-> A is a bijection */

typedef struct Wrapper {
    Lens lens;
    const Lens *inner;
    const Tree *fallback;
} Wrapper;

static const Tree *invert_get(Run *run, Frame *frame, const Tree *result) {
    if (frame->step++ || !frame_expect_parts(run, frame, 0))
        return result;
    return call_put(run, ((const Wrapper *)frame->lens)->inner, frame->source, &run->missing);
}

/* What the inner get drops would be lost without a word, so the way back is tried too. */
static const Tree *invert_put(Run *run, Frame *frame, const Tree *result) {
    const Lens *inner = ((const Wrapper *)frame->lens)->inner;
    if (frame->step == 0) {
        frame->step++;
        if (!is_ready(result = call_get(run, inner, frame->view, NULL)))
            return result;
    }
    if (frame->step == 1) {
        frame->step++;
        frame->state.tree = result;
        if (!is_ready(result = call_put(run, inner, result, &run->missing)))
            return result;
    }
    if (!tree_equal(result, frame->view))
        return lens_fail(run, frame->view, "invert needs a bijection, which drops nothing");
    return frame->state.tree;
}

const Lens *lens_invert(Site site, const Lens *lens) {
    static const LensClass class = {"invert", .get_step = invert_get, .put_step = invert_put};
    return lens ? LENS_NEW(site, &class, Wrapper, .inner = lens) : NULL;
}

/* default d l : C <-> A, where l : C <-> A and d is in C */

static const Tree *default_step(Run *run, Frame *frame, const Tree *result) {
    const Wrapper *self = (const Wrapper *)frame->lens;
    if (frame->step++ || !frame_expect_parts(run, frame, 1))
        return result;
    Trace *trace =
        frame->source == MISSING ? trace_of(run, self->fallback) : frame_part(run, frame, 0);
    return call_part(run, frame, self->inner, frame_input(frame), trace);
}

static bool default_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    return fused_call(run, ((const Wrapper *)lens)->inner, buffer);
}

static const Schema *default_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Wrapper *self = (const Wrapper *)lens;
    typing_needs_default(typing, lens, self->fallback, source, source);
    return type_of(typing, self->inner, source);
}

const Lens *lens_default(Site site, const Tree *source, const Lens *lens) {
    static const LensClass class = {"default", .get_step = default_step, .put_step = default_step,
                                    .fused = default_fused, .type = default_type};
    return source && lens ? LENS_NEW(site, &class, Wrapper, .inner = lens, .fallback = source)
                          : NULL;
}
