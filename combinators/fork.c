/* xfork pc pa l1 l2 : C1 + C2 <-> A1 + A2, where l1 : C1 <-> A1 stays inside pc and pa, and
 * l2 : C2 <-> A2 stays outside them. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"

typedef struct Fork {
    Lens lens;
    Names source_names, view_names;
    const Lens *arms[2];
} Fork;

static Names for_arm(Names names, size_t arm) {
    return arm ? names_complement(names) : names;
}

static const Tree *fork_step(Run *run, Frame *frame, const Tree *result) {
    const Fork *self = (const Fork *)frame->lens;
    Names from = frame->view ? self->view_names : self->source_names;
    Names to = frame->view ? self->source_names : self->view_names;
    if (frame->step == 0 && !frame_expect_parts(run, frame, 2))
        return NULL;
    for (;;) {
        const Tree *stray =
            result ? tree_label_outside(result, for_arm(to, frame->step - 1)) : NULL;
        if (stray)
            return FAIL(run->cx, "a fork's %s lens gave the child %s, which is %s the fork's names",
                        frame->step == 1 ? "first" : "second", LABEL(stray),
                        frame->step == 1 ? "not among" : "among");
        if (frame->step == 2)
            return tree_join(run->cx, frame->state.tree, result);
        frame->state.tree = result;
        size_t arm = frame->step++;
        const Tree *part = tree_restrict(run->cx, frame_input(frame), for_arm(from, arm));
        result = call_part(run, frame, self->arms[arm], part, frame_part(run, frame, arm));
        if (!is_ready(result))
            return result;
    }
}

static bool arm_fused(Run *run, const Fork *self, size_t arm, EdgeBuffer *buffer) {
    if (!edge_buffer_restrict(run->cx, buffer, for_arm(self->source_names, arm)) ||
        !fused_call(run, self->arms[arm], buffer) || !edge_buffer_open(run->cx, buffer))
        return false;
    for (size_t i = 0; !run->proofs && i < buffer->count; i++)
        if (!names_contain(for_arm(self->view_names, arm), buffer->edges[i].label))
            return false;
    return true;
}

static bool fork_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const Fork *self = (const Fork *)lens;
    EdgeBuffer second;
    if (!edge_buffer_copy(run->cx, &second, buffer) || !arm_fused(run, self, 0, buffer) ||
        !arm_fused(run, self, 1, &second))
        return false;
    if (!buffer->count && (second.count || (second.tree && second.tree->listed)))
        return edge_buffer_copy(run->cx, buffer, &second);
    return !second.count || edge_buffer_append(run->cx, buffer, second.edges, second.count);
}

static const Schema *fork_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Fork *self = (const Fork *)lens;
    Solver *solver = &typing->solver;
    const Schema *views[2];
    typing_needs_product(typing, lens, source, self->source_names);
    for (size_t arm = 0; arm < 2; arm++) {
        Names names = for_arm(self->source_names, arm);
        const Schema *allowed = schema_labelled(solver->cx, for_arm(self->view_names, arm));
        views[arm] = type_of_half(typing, self->arms[arm], schema_restricted(solver, source, names),
                                  source, names);
        const Tree *stray = solver_compare(solver, views[arm], allowed).only_first;
        if (stray)
            typing_rule_broken(typing, lens,
                               arm ? "needs its second lens to give none of the view's names"
                                   : "needs its first lens to give only the view's names",
                               typing_complete(typing,
                                               typing_create(typing, self->arms[arm], stray),
                                               source, names),
                               NULL);
        views[arm] = solver_both(solver, views[arm], allowed);
    }
    return schema_product(solver, views[0], self->view_names, views[1]);
}

const Lens *lens_xfork(Site site, Names source_names, Names view_names, const Lens *first,
                       const Lens *second) {
    static const LensClass class = {"xfork", .get_step = fork_step, .put_step = fork_step,
                                    .fused = fork_fused, .type = fork_type};
    if (!source_names.listed || !view_names.listed || !first || !second)
        return NULL;
    return LENS_NEW(site, &class, Fork, .source_names = source_names, .view_names = view_names,
                    .arms = {first, second});
}
