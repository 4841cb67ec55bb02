/* xfork pc pa l1 l2 : C1 + C2 <-> A1 + A2, where l1 : C1 <-> A1 stays inside pc and pa, and
 * l2 : C2 <-> A2 stays outside them. */
#include "combinators/fusion.h"
#include "combinators/lenses.h"
#include "combinators/typing.h"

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
        const Tree *stray = result ? tree_stray_label(result, for_arm(to, frame->step - 1)) : NULL;
        if (stray)
            return FAIL(run->cx, "a fork's %s lens gave the child %s, which is %s the fork's names",
                        frame->step == 1 ? "first" : "second", LABEL(stray),
                        frame->step == 1 ? "not among" : "among");
        if (frame->step == 2)
            return tree_join(run->cx, frame->held.tree, result);
        frame->held.tree = result;
        size_t arm = frame->step++;
        const Tree *part = tree_restrict(run->cx, frame_input(frame), for_arm(from, arm));
        result = call_part(run, frame, self->arms[arm], part, frame_part(run, frame, arm));
        if (!is_ready(result))
            return result;
    }
}

static bool arm_fused(Run *run, const Fork *self, size_t arm, Held *held) {
    if (!held_restrict(run->cx, held, for_arm(self->source_names, arm)) ||
        !fused_call(run, self->arms[arm], held) || !held_open(run->cx, held))
        return false;
    for (size_t i = 0; !run->proofs && i < held->count; i++)
        if (!names_have(for_arm(self->view_names, arm), held->edges[i].label))
            return false;
    return true;
}

static bool fork_fused(Run *run, const Lens *lens, Held *held) {
    const Fork *self = (const Fork *)lens;
    Held second;
    if (!held_copy(run->cx, &second, held) || !arm_fused(run, self, 0, held) ||
        !arm_fused(run, self, 1, &second))
        return false;
    if (!held->count && (second.count || (second.tree && second.tree->listed)))
        return held_copy(run->cx, held, &second);
    return !second.count || held_append(run->cx, held, second.edges, second.count);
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
            typing_breaks(typing, lens,
                          arm ? "needs its second lens to give none of the view's names"
                              : "needs its first lens to give only the view's names",
                          typing_complete(typing, typing_create(typing, self->arms[arm], stray),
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
