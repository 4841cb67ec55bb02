/* The lens that stands where a recursive lens mentions itself. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"

typedef struct Reference {
    Lens lens;
    const Lens *definition;
    LensMaker maker; /* for a recursion whose arguments change, which has no finite graph */
} Reference;

static const Lens *definition_of(Run *run, const Reference *self) {
    if (self->maker.make)
        return run_make_lens(run, &self->maker, NULL);
    if (!self->definition)
        return FAIL(run->cx, "endless recursion: a lens is run as part of its own definition");
    return self->definition;
}

static const Tree *reference_step(Run *run, Frame *frame, const Tree *result) {
    if (frame->step++ == 0) {
        const Lens *lens = definition_of(run, (const Reference *)frame->lens);
        if (!lens || !run_enter_recursion(run) || !frame_expect_parts(run, frame, 1))
            return NULL;
        result = call_part(run, frame, lens, frame_input(frame), frame_part(run, frame, 0));
    }
    run->recursion -= is_ready(result);
    return result;
}

static bool reference_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const Lens *definition = definition_of(run, (const Reference *)lens);
    bool done = definition && run_enter_recursion(run) && fused_call(run, definition, buffer);
    run->recursion -= done;
    return done;
}

static const Schema *reference_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Reference *self = (const Reference *)lens;
    if (!self->definition)
        return typing_cannot_decide(typing, lens, "with changing arguments has no typing rule",
                                    &schema_any);
    const Annotation *annotation = lens_annotation(self->definition);
    if (annotation && solver_are_equal(&typing->solver, source, annotation->source))
        return type_of(typing, self->definition, source);
    return type_of_recursive(typing, self->definition, source);
}

static const LensClass class = {"recursion", .get_step = reference_step, .put_step = reference_step,
                                .fused = reference_fused, .type = reference_type};

Lens *lens_reference(Site site) {
    return LENS_NEW(site, &class, Reference, .definition = NULL);
}

void lens_define(Lens *reference, const Lens *definition) {
    ((Reference *)reference)->definition = definition;
}

const Lens *lens_delayed(Site site, LensMaker maker) {
    return maker.data ? LENS_NEW(site, &class, Reference, .maker = maker) : NULL;
}
