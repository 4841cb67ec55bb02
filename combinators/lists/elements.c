#include "combinators/lists/elements.h"

#include "combinators/machine/fusion.h"

/* Most elements are small and most are never edited, so their traces are not worth their memory.
 * Getting one again costs no more than this many calls, which keeps put linear. */
enum { MOST_CALLS_FORGOTTEN = 200 };

const Tree *const *lens_elements(Run *run, const Lens *lens, const Tree *tree) {
    if (tree_is_list(tree))
        return list_items(run->cx, tree);
    lens_fail(run, tree, "%s needs a list", lens->class->name);
    return NULL;
}

ElementLoop *element_loop(Run *run, Frame *frame) {
    const Tree *input = frame_input(frame);
    ElementLoop loop = {.inputs = lens_elements(run, frame->lens, input)};
    if (!loop.inputs || !(loop.results = list_reserve(run->cx, input->count)) ||
        !frame_expect_parts(run, frame, input->count))
        return NULL;
    return frame->state.data = allocate_copy(&run->work, &loop, sizeof loop);
}

const Tree *elements_get(Run *run, Frame *frame, const Lens *lens, const Tree *result) {
    ElementLoop *loop = frame->state.data ? frame->state.data : element_loop(run, frame);
    if (!loop)
        return NULL;
    for (;;) {
        if (result)
            loop->results[frame->step - 1] = result;
        if (result && frame->trace && run->calls - loop->calls_before <= MOST_CALLS_FORGOTTEN &&
            run->pinned_traces == loop->pinned_before) {
            frame->trace->parts[frame->step - 1].parts = NULL;
            arena_rewind(&run->traces.arena, loop->traces_before);
        }
        if (frame->step == frame->source->count)
            return list_over(run->cx, loop->results, frame->step);
        size_t i = frame->step++;
        loop->traces_before = arena_mark(&run->traces.arena);
        loop->calls_before = run->calls;
        loop->pinned_before = run->pinned_traces;
        if (loop->before_each)
            loop->before_each(loop, i);
        if (frame->trace && (result = fused_get_untraced(run, lens, loop->inputs[i])))
            frame->trace->parts[i] = (Trace){loop->inputs[i], result, NULL};
        else if (run->cx->error->raised)
            return NULL;
        else if (!is_ready(result =
                               call_get(run, lens, loop->inputs[i], frame_part(run, frame, i))))
            return result;
    }
}
