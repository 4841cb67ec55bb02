/* cond C1 A1 A2 f21 f12 l1 l2 : C <-> A1 | A2, where l1 : C & C1 <-> A1 and l2 : C - C1 <-> A2.
 *
 * ccond is the case where A1 and A2 hold everything, and acond that where A2 is ~A1 and the fixups
 * give missing. An arm that gives a tree of the other's kind is refused, since the way back would
 * then run through the wrong lens. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"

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
    if (run->proofs)
        return result;
    Verdict verdict = schema_has(&run->membership, self->arms[frame->flag].views, result);
    if (verdict == VERDICT_NO)
        return lens_fail(run, result, "%s needs its %s lens to give a view of that lens's schema",
                         self->lens.class->name, ordinal(frame->flag));
    return verdict == VERDICT_YES ? result : NULL;
}

static bool has_view(Run *run, const Schema *views, EdgeBuffer *buffer) {
    if (views == &schema_any || run->proofs)
        return true;
    const Tree *view = edge_buffer_tree(run->cx, buffer);
    return view && schema_has(&run->membership, views, view) == VERDICT_YES;
}

static bool conditional_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const Conditional *self = (const Conditional *)lens;
    const Tree *source = edge_buffer_tree(run->cx, buffer);
    Verdict verdict = source ? schema_has(&run->membership, self->sources, source) : VERDICT_FAILED;
    const Arm *arm = &self->arms[verdict == VERDICT_NO];
    return verdict != VERDICT_FAILED && fused_call(run, arm->lens, buffer) &&
           has_view(run, arm->views, buffer);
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
        return lens_fail(run, frame->view, "cond needs a view in one of its two view schemas");
    bool has_fixup = source != MISSING && (arm->fixup.apply || arm->fixup.lens);
    source = has_fixup ? call_function(run, arm->fixup, source) : MISSING;
    return call_put(run, arm->lens, frame->view, trace_of(run, source));
}

static const Tree *conditional_put(Run *run, Frame *frame, const Tree *result) {
    const Conditional *self = (const Conditional *)frame->lens;
    if (frame->step++ == 0 && !is_ready(result = start_put(run, frame)))
        return result;
    if (run->proofs)
        return result;
    Verdict verdict = schema_has(&run->membership, self->sources, result);
    if (verdict == (frame->flag ? VERDICT_NO : VERDICT_YES))
        return result;
    return lens_fail(run, result, "%s needs its %s lens to put back a tree %s the source schema",
                     self->lens.class->name, ordinal(frame->flag), frame->flag ? "outside" : "in");
}

static const Schema *conditional_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Conditional *self = (const Conditional *)lens;
    Solver *solver = &typing->solver;
    const Schema *sources[] = {solver_both(solver, source, self->sources),
                               solver_minus(solver, source, self->sources)};
    const Schema *views[2];
    for (size_t i = 0; i < 2; i++)
        views[i] = typing_needs_views(typing, self->arms[i].lens, lens,
                                      type_of(typing, self->arms[i].lens, sources[i]),
                                      self->arms[i].views);
    for (size_t i = 0; i < 2; i++) {
        const Arm *other = &self->arms[1 - i];
        const Tree *own = solver_witness(solver, sources[i]);
        /* A put into missing starts at the second arm, even if no source does. */
        const Schema *staying =
            own || i ? solver_both(solver, views[1 - i], self->arms[i].views) : &schema_nothing;
        const Tree *foreign = solver_compare(solver, staying, views[i]).only_first;
        if (foreign)
            typing_rule_broken(
                typing, lens,
                "needs each lens to take every view that may be put through it: the two "
                "ranges differ",
                typing_create(typing, other->lens, foreign), own);
        bool may_switch = own && !solver_is_within(solver, views[1 - i], self->arms[i].views);
        if (may_switch &&
            !solver_is_within(solver, type_of_function(typing, lens, other->fixup, sources[i]),
                              sources[1 - i]))
            typing_cannot_decide(typing, lens,
                                 "needs each fixup to give a source of the other lens", NULL);
    }
    return solver_either(solver, views[0], views[1]);
}

static const Lens *conditional(Site site, const LensClass *class, const Schema *sources, Arm first,
                               Arm second) {
    if (!sources || !first.lens || !first.views || !second.lens || !second.views)
        return NULL;
    return LENS_NEW(site, class, Conditional, .sources = sources, .arms = {first, second});
}

#define STEPS                                                                                      \
    .get_step = conditional_get, .put_step = conditional_put, .fused = conditional_fused,          \
    .type = conditional_type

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
