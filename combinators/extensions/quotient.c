/* lquot q l and rquot l q, where the canonizer q is a lens of which only get and create are used */
#include "combinators/lenses.h"
#include "combinators/machine/run.h"

typedef struct Canonizing {
    Lens lens;
    const Lens *canonizer;
    bool is_on_right;
} Canonizing;

static const Tree *canonizing_step(Run *run, Frame *frame, const Tree *result) {
    const Canonizing *self = (const Canonizing *)frame->lens;
    if (frame->step++ || !frame_expect_parts(run, frame, 0))
        return result;
    if (frame->view && self->is_on_right && run->options.is_quotient)
        *run->options.is_quotient = true;
    if ((frame->view != NULL) == self->is_on_right)
        return call_get(run, self->canonizer, frame_input(frame), NULL);
    return call_put(run, self->canonizer, frame_input(frame), &run->missing);
}

const Lens *lens_quotient(Site site, const Lens *lens, const Lens *canonizer, bool is_on_right) {
    static const LensClass class = {"a quotient", .get_step = canonizing_step,
                                    .put_step = canonizing_step};
    const Lens *edge = canonizer ? LENS_NEW(site, &class, Canonizing, .canonizer = canonizer,
                                            .is_on_right = is_on_right)
                                 : NULL;
    return lens_sequence(site,
                         (const Lens *[]){is_on_right ? lens : edge, is_on_right ? edge : lens}, 2);
}
