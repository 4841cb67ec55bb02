#include "checking/tree_lens.h"

#include "combinators/lenses.h"
#include "core/limits.h"
#include "trees/print_notation.h"

bool lens_check(Context *cx, const Lens *lens, const Tree *const *samples, size_t sample_count,
                Finding *finding) {
    Typing typing = {{cx, LIMIT_PROOF_WORK}};
    Listener listener = cx->listener;
    cx->listener = (Listener){0};
    typing_has_met(&typing, lens);
    const Schema *views = annotation_check(&typing, lens);
    solver_forget(&typing.solver);
    *finding = (Finding){typing_is_proved(&typing) ? CHECK_PROVED : CHECK_TESTED,
                         typing.has_recursion, views, typing.doubt};
    /* A tree past one of the limits only ends the proof. */
    if (!cx->error->is_fatal && !typing_is_proved(&typing))
        error_clear(cx->error);
    /* The rules do not show that a recursion ends. */
    bool fine = !cx->error->raised &&
                ((typing_is_proved(&typing) && !typing.has_recursion) ||
                 trials_run(cx, lens, &finding->doubt, samples, sample_count, &finding->trials));
    if (finding->trials.has_failed)
        finding->verdict = CHECK_REFUTED;
    cx->listener = listener;
    return fine;
}

static void describe_tree(const char *heading, const Tree *tree, Buffer *out) {
    enum { LONGEST_SHOWN = 1 << 14 };
    buffer_add_string(out, heading);
    if (tree == MISSING)
        notation_print(tree, out);
    else
        notation_print_brief(tree, LONGEST_SHOWN, out);
    buffer_add_char(out, '\n');
}

void finding_describe(const Finding *finding, Buffer *out) {
    const Trials *trials = &finding->trials;
    const Doubt *doubt = &finding->doubt;
    if (finding->verdict == CHECK_PROVED) {
        buffer_add_string(out,
                          finding->has_recursion
                              ? "well behaved; it is recursive, so that it ends was only tested\n"
                              : "well behaved and total\n");
        return;
    }
    bool blames_run =
        trials->has_failed && !doubt->breaks_rule && (trials->error.program.line || !doubt->reason);
    Error step = blames_run ? trials->error : (Error){0};
    char excerpt[ERROR_REPORT_SIZE];
    error_in_program(&step, doubt->place);
    error_show_program(&step, excerpt, sizeof excerpt);
    buffer_format(out, "%s\n%s", doubt->reason && !blames_run ? doubt->reason : "this step fails",
                  excerpt);
    if (!trials->has_failed) {
        buffer_format(out, "  %zu gets and %zu puts kept the laws", trials->gets, trials->puts);
        if (trials->refusals)
            buffer_format(out, "; %zu more were refused, or cut short", trials->refusals);
        buffer_add_char(out, '\n');
        return;
    }
    describe_tree("  source: ", trials->failure.source, out);
    if (trials->failure.view)
        describe_tree("  view: ", trials->failure.view, out);
    buffer_format(out, "  the %s fails: %s\n", trials->failure.view ? "put" : "get",
                  trials->error.message);
}
