/* What a program declares about a lens: `l : C <<-> A`, and `partial l`. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"
#include "core/limits.h"

typedef struct Annotated {
    Lens lens;
    Annotation annotation;
    const Lens *checked; /* the inner lens between the two tests */
} Annotated;

static const Tree *pass_on(Run *run, Frame *frame, const Lens *lens, const Tree *result) {
    if (frame->step++ || !frame_expect_parts(run, frame, 1))
        return result;
    return call_part(run, frame, lens, frame_input(frame), frame_part(run, frame, 0));
}

static const Tree *annotated_step(Run *run, Frame *frame, const Tree *result) {
    return pass_on(run, frame, ((const Annotated *)frame->lens)->checked, result);
}

static bool annotated_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const Annotated *self = (const Annotated *)lens;
    return fused_call(run, run->proofs ? self->annotation.inner : self->checked, buffer);
}

static const Schema *annotated_schema(const Lens *lens) {
    return ((const Annotated *)lens)->annotation.view;
}

const Schema *annotation_check(Typing *typing, const Lens *lens) {
    Annotation self = ((const Annotated *)lens)->annotation;
    const Schema *views = type_of(typing, self.inner, self.source);
    Overlap overlap =
        typing_is_proved(typing) ? solver_compare(&typing->solver, views, self.view) : (Overlap){0};
    if (overlap.only_first)
        typing_rule_broken(typing, lens, "needs every view to be in the view schema",
                           typing_create(typing, self.inner, overlap.only_first), NULL);
    else if (overlap.only_second || typing->solver.has_given_up)
        typing_rule_broken(typing, lens,
                           "needs every tree of the view schema to be the view of some source",
                           NULL, NULL);
    if (!overlap.only_first && overlap.only_second)
        typing->doubt.view = overlap.only_second;
    return views;
}

static const Schema *annotated_type(Typing *typing, const Lens *lens, const Schema *source) {
    Annotation self = ((const Annotated *)lens)->annotation;
    source = typing_needs(typing, lens, source, self.source,
                          "needs every source to be in the source schema");
    if (!solver_is_within(&typing->solver, self.source, source))
        return typing_needs_views(typing, self.inner, lens, type_of(typing, self.inner, source),
                                  self.view);
    if (!typing_has_met(typing, lens)) {
        annotation_check(typing, lens);
        typing_leave(typing, lens);
    }
    return self.view;
}

static const LensClass annotated_class = {
    "the annotation",           .get_step = annotated_step,
    .put_step = annotated_step, .view_schema = annotated_schema,
    .fused = annotated_fused,   .type = annotated_type};

static const Lens *source_test(Site site, Annotation annotation) {
    return lens_assert((Site){site.cx, annotation.source_place}, annotation.source,
                       "the source does not fit the lens's source schema");
}

static const Lens *view_test(Site site, Annotation annotation) {
    return lens_assert((Site){site.cx, annotation.view_place}, annotation.view,
                       "the view does not fit the lens's view schema");
}

const Lens *lens_annotated(Site site, Annotation annotation) {
    const Lens *parts[] = {source_test(site, annotation), annotation.inner,
                           view_test(site, annotation)};
    const Lens *checked = lens_sequence(site, parts, COUNT_OF(parts));
    return checked ? LENS_NEW(site, &annotated_class, Annotated, .annotation = annotation,
                              .checked = checked)
                   : NULL;
}

const Annotation *lens_annotation(const Lens *lens) {
    return lens->class == &annotated_class ? &((const Annotated *)lens)->annotation : NULL;
}

/* A proved lens tests only what comes from outside: a get's source, and a put's view. */

typedef struct Proved {
    Annotated annotated;
    const Lens *tests[2];
} Proved;

static bool admits(Run *run, const Lens *test, const Tree *tree) {
    return call_get(run, test, tree, NULL);
}

static const Tree *proved_step(Run *run, Frame *frame, const Tree *result) {
    const Proved *self = (const Proved *)frame->lens;
    if (frame->step == 0 && !admits(run, self->tests[frame->view != NULL], frame_input(frame)))
        return NULL;
    run->proofs += frame->step == 0;
    result = pass_on(run, frame, self->annotated.annotation.inner, result);
    run->proofs -= is_ready(result);
    return result;
}

const Lens *lens_with_proof(Context *cx, const Lens *lens) {
    static const LensClass class = {"the annotation", .get_step = proved_step,
                                    .put_step = proved_step, .view_schema = annotated_schema};
    const Annotation *annotation = lens ? lens_annotation(lens) : NULL;
    if (!annotation)
        return lens;
    Error ignored = {0};
    Context scratch = {.error = &ignored};
    Typing typing = {{&scratch, LIMIT_PROOF_WORK_BEFORE_RUNNING}, .stops_at_doubt = true};
    type_of(&typing, lens, annotation->source);
    bool is_proved = typing_is_proved(&typing) && !ignored.raised;
    solver_forget(&typing.solver);
    arena_free(&scratch.arena);
    if (!is_proved)
        return lens;
    Site site = {cx, lens->place};
    Proved proved = {*(const Annotated *)lens,
                     {source_test(site, *annotation), view_test(site, *annotation)}};
    return proved.tests[0] && proved.tests[1] ? lens_new(site, &class, &proved, sizeof proved)
                                              : NULL;
}

/* partial l: l, whose refusals are meant */

static bool partial_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    return fused_call(run, ((const Annotated *)lens)->checked, buffer);
}

static const Schema *partial_type(Typing *typing, const Lens *lens, const Schema *source) {
    typing_cannot_decide(typing, lens, "says that this lens may refuse a source or a view", NULL);
    return type_of(typing, ((const Annotated *)lens)->checked, source);
}

const Lens *lens_partial(Site site, const Lens *lens) {
    static const LensClass class = {"partial",
                                    .get_step = annotated_step,
                                    .put_step = annotated_step,
                                    .fused = partial_fused,
                                    .type = partial_type,
                                    .may_refuse = true};
    return lens ? LENS_NEW(site, &class, Annotated, .checked = lens) : NULL;
}
