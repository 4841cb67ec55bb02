/* cond C1 A1 A2 f21 f12 l1 l2 : C <-> A1 | A2, where l1 : C & C1 <-> A1 and l2 : C - C1 <-> A2.
 *
 * ccond is the case where A1 and A2 hold everything, and acond that where A2 is ~A1 and the fixups
 * give missing. An arm that gives a tree of the other's kind is refused, since the way back would
 * then run through the wrong lens. */
#include "combinators/fusion.h"
#include "combinators/lenses.h"

typedef struct Conditional {
    Lens lens;
    const Schema *sources; /* those of the first arm */
    Arm arms[2];
} Conditional;

static const char *ordinal(bool is_second) {
    return is_second ? "second" : "first";
}

/* `frame->flag` is set where the second arm runs. */
static const Tree *conditional_get(Run *run, Frame *frame, const Tree *result) {
    const Conditional *self = (const Conditional *)frame->lens;
    if (frame->step++ == 0) {
        Verdict verdict = schema_has(&run->membership, self->sources, frame->source);
        if (verdict == VERDICT_FAILED || !frame_expect_parts(run, frame, 1))
            return NULL;
        frame->flag = verdict == VERDICT_NO;
        result =
            call_get(run, self->arms[frame->flag].lens, frame->source, frame_part(run, frame, 0));
        if (!is_ready(result))
            return result;
    }
    Verdict verdict = schema_has(&run->membership, self->arms[frame->flag].views, result);
    if (verdict == VERDICT_NO)
        return lens_needs(run, result, "%s needs its %s lens to give a view of that lens's schema",
                          self->lens.class->name, ordinal(frame->flag));
    return verdict == VERDICT_YES ? result : NULL;
}

static bool has_view(Run *run, const Schema *views, Held *held) {
    if (views == &schema_any)
        return true;
    const Tree *view = held_tree(run->cx, held);
    return view && schema_has(&run->membership, views, view) == VERDICT_YES;
}

static bool conditional_fused(Run *run, const Lens *lens, Held *held) {
    const Conditional *self = (const Conditional *)lens;
    const Tree *source = held_tree(run->cx, held);
    Verdict verdict = source ? schema_has(&run->membership, self->sources, source) : VERDICT_FAILED;
    const Arm *arm = &self->arms[verdict == VERDICT_NO];
    return verdict != VERDICT_FAILED && fused_call(run, arm->lens, held) && has_view(run, arm->views, held);
}

static const Tree *start_put(Run *run, Frame *frame) {
    const Conditional *self = (const Conditional *)frame->lens;
    Membership *membership = &run->membership;
    const Tree *source = frame->source;
    Verdict old = source == MISSING ? VERDICT_NO : schema_has(membership, self->sources, source);
    bool was_second = old == VERDICT_NO;
    Verdict stays = schema_has(membership, self->arms[was_second].views, frame->view);
    if (old == VERDICT_FAILED || stays == VERDICT_FAILED)
        return NULL;
    frame->flag = stays == VERDICT_YES ? was_second : !was_second;
    const Arm *arm = &self->arms[frame->flag];
    if (stays == VERDICT_YES)
        return call_put(run, arm->lens, frame->view, frame_part(run, frame, 0));
    Verdict fits = schema_has(membership, arm->views, frame->view);
    if (fits != VERDICT_YES)
        return lens_needs(run, frame->view, "cond needs a view in one of its two view schemas");
    bool has_fixup = source != MISSING && (arm->fixup.apply || arm->fixup.lens);
    source = has_fixup ? call_function(run, arm->fixup, source) : MISSING;
    return call_put(run, arm->lens, frame->view, trace_of(run, source));
}

static const Tree *conditional_put(Run *run, Frame *frame, const Tree *result) {
    const Conditional *self = (const Conditional *)frame->lens;
    if (frame->step++ == 0 && !is_ready(result = start_put(run, frame)))
        return result;
    Verdict verdict = schema_has(&run->membership, self->sources, result);
    if (verdict == (frame->flag ? VERDICT_NO : VERDICT_YES))
        return result;
    return lens_needs(run, result, "%s needs its %s lens to put back a tree %s the source schema",
                      self->lens.class->name, ordinal(frame->flag), frame->flag ? "outside" : "in");
}

static const Lens *conditional(Site site, const LensClass *class, const Schema *sources, Arm first,
                               Arm second) {
    if (!sources || !first.lens || !first.views || !second.lens || !second.views)
        return NULL;
    return LENS_NEW(site, class, Conditional, .sources = sources, .arms = {first, second});
}

#define STEPS .get_step = conditional_get, .put_step = conditional_put, .fused = conditional_fused

const Lens *lens_ccond(Site site, const Schema *sources, const Lens *first, const Lens *second) {
    static const LensClass class = {"ccond", STEPS};
    return conditional(site, &class, sources, (Arm){.lens = first, .views = &schema_any},
                       (Arm){.lens = second, .views = &schema_any});
}

const Lens *lens_acond(Site site, const Schema *sources, const Schema *views, const Lens *first,
                       const Lens *second) {
    static const LensClass class = {"acond", STEPS};
    return conditional(site, &class, sources, (Arm){.lens = first, .views = views},
                       (Arm){.lens = second, .views = schema_complement(site.cx, views)});
}

const Lens *lens_cond(Site site, const Schema *sources, Arm first, Arm second) {
    static const LensClass class = {"cond", STEPS};
    return conditional(site, &class, sources, first, second);
}
