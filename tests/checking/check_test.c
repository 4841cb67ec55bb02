/* The checker is sound: what it proves holds, and what it refutes fails. */
#include "checking/tree_lens.h"
#include "combinators/lenses.h"
#include "schemas/random_tree.h"

#include "tests/support/random_lens.h"
#include "tests/support/untyped.h"

TestSuite(check, .fini = free_fixture);

static const Lens *annotated(const Lens *inner, const Schema *source, const Schema *view) {
    return lens_annotated((Site){cx}, (Annotation){source, view, inner});
}

static bool fails(const Lens *subject, Trial trial) {
    const Tree *result = trial.view
                             ? lens_put(cx, subject, trial.view, trial.source, (PutOptions){0})
                             : trial.source;
    const Tree *view = lens_get(cx, subject, result);
    error_clear(cx->error);
    return !view || (trial.view && !trees_are_equal(view, trial.view));
}

static void require_laws(const char *text, const Lens *subject, size_t seed) {
    Solver solver = {cx, 100000000};
    Membership membership = membership_new(cx);
    TreeGenerator generator = {&solver, &membership, {seed}};
    const Annotation *annotation = lens_annotation(subject);
    const Lens *unchecked = lens_with_proof(cx, subject);
    for (size_t i = 0; i < 12; i++) {
        const Tree *source = random_tree(&generator, annotation->source, 2 * i);
        const Tree *view = source ? random_tree(&generator, annotation->view, 12) : NULL;
        if (!view)
            continue;
        const Tree *same = lens_put(cx, subject, lens_get(cx, subject, source), source,
                                    (PutOptions){.literal = true});
        if (!trees_are_equal(same, source) || fails(subject, (Trial){source, view}) ||
            fails(subject, (Trial){MISSING, view}))
            cr_assert_fail("proved: %s\nsource: %s\nview: %s", text, shown(source), shown(view));
        assert_trees_equal(lens_put(cx, unchecked, view, source, (PutOptions){0}),
                           lens_put(cx, subject, view, source, (PutOptions){0}));
    }
    membership_free(&membership);
    solver_forget(&solver);
}

/* The view schema is the one inferred, which gives a proof its best chance. */
static void judge(const char *lens_text, const char *schema_text, size_t seed, size_t *counts) {
    const char *text = formatted("%s on %s", lens_text, schema_text);
    const Lens *inner = lens(lens_text);
    const Schema *source = parsed_schema(schema_text);
    Typing typing = {{cx, 20000000}};
    const Lens *subject = annotated(inner, source, type_of(&typing, inner, source));
    solver_forget(&typing.solver);
    Finding finding;
    cx->work_done = 0;
    cr_assert(lens_check(cx, subject, NULL, 0, &finding), "%s: %s", text, cx->error->message);
    counts[finding.verdict]++;
    if (finding.verdict == CHECK_PROVED)
        require_laws(text, subject, seed);
    if (finding.verdict == CHECK_REFUTED)
        cr_assert(fails(subject, finding.trials.failure) && !typing_is_proved(&typing),
                  "refuted: %s", text);
    free_fixture();
}

Test(check, is_sound_on_well_typed_lenses_and_proves_most) {
    enum { LENSES = 1000 };
    size_t counts[3] = {0};
    for (size_t seed = 0; seed < LENSES; seed++) {
        seed_random(seed + 500000);
        RandomLens made = random_lens(random_shape(2), (unsigned)(seed % 3));
        judge(made.text, shape_schema(made.source), seed, counts);
    }
    cr_log_info("%zu proved, %zu tested, %zu refuted", counts[0], counts[1], counts[2]);
    cr_assert_gt(counts[CHECK_PROVED], LENSES / 2);
}

Test(check, is_sound_on_lenses_of_any_type) {
    enum { LENSES = 3000 };
    size_t counts[3] = {0};
    for (size_t seed = 0; seed < LENSES; seed++) {
        seed_random(seed);
        const char *text = any_lens(seed % 2);
        judge(text, any_schema(2), seed, counts);
    }
    cr_log_info("%zu proved, %zu tested, %zu refuted", counts[0], counts[1], counts[2]);
    cr_assert_gt(counts[CHECK_PROVED], LENSES / 10);
    cr_assert_gt(counts[CHECK_REFUTED], LENSES / 10);
}

static size_t work_of_get(const Lens *subject, const Tree *source) {
    cx->work_done = 0;
    cr_assert_not_null(lens_get(cx, subject, source));
    return cx->work_done;
}

Test(check, a_proof_drops_the_tests_inside_but_not_that_of_the_input) {
    const Lens *subject = lens("let l : (ListOf {a = Value}) <<-> (ListOf Value) = list_map "
                               "(assert {a = Value}; hoist \"a\") in l");
    const Lens *proved = lens_with_proof(cx, subject);
    const Tree *source = tree("[{a = \"1\"}, {a = \"2\"}, {a = \"3\"}]");
    cr_expect_lt(work_of_get(proved, source), work_of_get(subject, source));
    cr_expect(fails(proved, (Trial){tree("[{a = {b = \"1\"}}]"), NULL}));
    cr_expect_null(lens_put(cx, proved, tree("[{b = \"1\"}]"), source, (PutOptions){0}));
}
