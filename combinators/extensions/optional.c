/* optional n e l : {?n = C} + D <-> A | {e}
 * optional_head e l : ListOf C <-> A | {e}
 *
 * Where l : C <-> A. The view is e where there is nothing, and putting e removes what there is. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "trees/compare.h"
#include "trees/list.h"

typedef struct Optional {
    Lens lens;
    const Tree *name; /* NULL for a list's head */
    const Tree *empty;
    const Lens *inner;
} Optional;

static const Tree *part_of(Run *run, const Optional *self, const Tree *source) {
    if (!self->name && source != MISSING && !tree_is_list(source))
        return lens_fail(run, source, "optional_head needs a list");
    return tree_child(run->cx, source, self->name ? self->name : HEAD_LABEL);
}

static const Tree *optional_get(Run *run, Frame *frame, const Tree *result) {
    const Optional *self = (const Optional *)frame->lens;
    if (frame->step++ == 0 && frame_expect_parts(run, frame, 1))
        result = call_get(run, self->inner, part_of(run, self, frame->source),
                          frame_part(run, frame, 0));
    return result == MISSING ? self->empty : result;
}

static bool optional_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const Optional *self = (const Optional *)lens;
    const Tree *source = edge_buffer_tree(run->cx, buffer);
    const Tree *part = source ? part_of(run, self, source) : NULL;
    return part == MISSING ? edge_buffer_set(buffer, self->empty)
                           : edge_buffer_set(buffer, part) && fused_call(run, self->inner, buffer);
}

static const Tree *optional_put(Run *run, Frame *frame, const Tree *result) {
    const Optional *self = (const Optional *)frame->lens;
    const Tree *source = frame->source == MISSING ? EMPTY : frame->source;
    if (frame->step++ == 0) {
        Trace *old = frame_part(run, frame, 0);
        bool was_empty = old->source != MISSING && tree_equal(old->view, self->empty);
        bool goes = !was_empty && tree_equal(frame->view, self->empty);
        if (!is_ready(result = goes ? MISSING : call_put(run, self->inner, frame->view, old)))
            return result;
    }
    if (self->name)
        return tree_set(run->cx, source, self->name, result);
    if (result == MISSING)
        return EMPTY_LIST;
    return list_cons(run->cx, result, source->count ? list_tail(run->cx, source) : EMPTY_LIST);
}

const Lens *lens_optional(Site site, const Tree *name, const Tree *empty, const Lens *lens) {
    static const LensClass class = {"optional", .get_step = optional_get, .put_step = optional_put,
                                    .fused = optional_fused};
    return empty && lens
               ? LENS_NEW(site, &class, Optional, .name = name, .empty = empty, .inner = lens)
               : NULL;
}
