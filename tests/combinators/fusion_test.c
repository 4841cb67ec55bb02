/* A fused get must be the plain one in every way that can be seen. */
#include "tests/support/random_lens.h"
#include "tests/support/untyped.h"

#include "trees/list.h"

TestSuite(fusion, .fini = free_fixture);

enum { LENSES = 1500, CASES_PER_LENS = 6, DEPTH = 3 };

/* The printed result, which shows the order of edges too, or the error with its place. */
static const char *outcome(Fusion fusion, const Lens *subject, const Tree *view,
                           const Tree *source) {
    cx->fusion = fusion;
    const Tree *result =
        view ? lens_put(cx, subject, view, source, (PutOptions){0}) : lens_get(cx, subject, source);
    cr_assert_eq(cx->fusion, fusion);
    cx->fusion = FUSION_ON;
    const char *text = formatted("%s at %zu", shown(result), cx->error->program.column);
    error_clear(cx->error);
    return text;
}

/* With no second try, which would hide a fused step that fails for no reason. */
static bool succeeds_fused(const Lens *subject, const Tree *source) {
    cx->fusion = FUSION_IN_PROGRESS;
    const Tree *view = lens_get(cx, subject, source);
    cx->fusion = FUSION_ON;
    error_clear(cx->error);
    return view;
}

static bool succeeds_plainly(const Lens *subject, const Tree *source) {
    cx->fusion = FUSION_OFF;
    const Tree *view = lens_get(cx, subject, source);
    cx->fusion = FUSION_ON;
    error_clear(cx->error);
    return view;
}

static void require_same(const char *text, const Lens *subject, const Tree *view,
                         const Tree *source) {
    const char *fused = outcome(FUSION_ON, subject, view, source);
    const char *plain = outcome(FUSION_OFF, subject, view, source);
    /* Between two maps, a record of *h and *t may be a cell for a moment, which reorders it. */
    bool may_reorder = !view && strstr(text, "map") && strstr(plain, "\"*t\"") &&
                       succeeds_plainly(subject, source);
    if (may_reorder) {
        cx->fusion = FUSION_OFF;
        const Tree *expected = lens_get(cx, subject, source);
        cx->fusion = FUSION_ON;
        fused = trees_are_equal(lens_get(cx, subject, source), expected) ? plain : fused;
    }
    if (strcmp(fused, plain) != 0 ||
        succeeds_fused(subject, source) != succeeds_plainly(subject, source))
        cr_assert_fail("lens: %s\nsource: %s\nfused: %s\nplain: %s", text, shown(source), fused,
                       plain);
}

/* The tree with one part, anywhere in it, dropped, replaced or moved to another label. */
static const Tree *damaged(const Tree *subject) {
    Edge spare[2];
    Edges edges = tree_edges(cx, subject, spare);
    if (!edges.count || !random_below(5))
        return random_member(random_shape(1));
    Edge edge = edges.at[random_below(edges.count)];
    if (random_below(3))
        return tree_set(cx, subject, edge.label, damaged(edge.child));
    const Tree *rest = tree_set(cx, subject, edge.label, MISSING);
    return random_below(2) ? rest
                           : tree_set(cx, rest, tree_value(cx, text_of(fresh_label())), edge.child);
}

Test(fusion, random_lenses_give_the_same_results_and_refusals) {
    size_t refusals = 0;
    for (size_t seed = 0; seed < LENSES; seed++) {
        seed_random(seed + 400000);
        RandomLens made = random_lens(random_shape(DEPTH), (unsigned)(seed % (DEPTH + 1)));
        const Lens *subject = lens(made.text);
        for (size_t i = 0; i < CASES_PER_LENS; i++) {
            const Tree *source = random_member(made.source);
            const Tree *view = random_edit(made.view, lens_get(cx, subject, source));
            const Tree *wrong = damaged(source);
            require_same(made.text, subject, NULL, source);
            require_same(made.text, subject, NULL, wrong);
            require_same(made.text, subject, i % 2 ? view : damaged(view), source);
            refusals += !succeeds_plainly(subject, wrong);
        }
        free_fixture();
    }
    cr_assert_gt(refusals, LENSES);
}

Test(fusion, untyped_lenses_give_the_same_results_and_refusals) {
    size_t successes = 0;
    for (size_t seed = 0; seed < LENSES; seed++) {
        seed_random(seed);
        const char *text = any_lens(1 + seed % 2);
        const Lens *subject = lens(text);
        for (size_t i = 0; i < 30; i++) {
            const Tree *source = tree(any_tree(3));
            require_same(text, subject, NULL, source);
            successes += succeeds_plainly(subject, source);
        }
        free_fixture();
    }
    cr_assert_gt(successes, LENSES * 5UL);
}

static size_t bytes_allocated_by(const char *expression, const char *source) {
    const Lens *subject = lens(expression);
    const Tree *input = tree(source);
    Context scratch = context_scratch(cx);
    const char *before = allocate(&scratch, ARENA_ALIGNMENT);
    cr_assert_not_null(lens_get(&scratch, subject, input));
    size_t bytes = (size_t)(scratch.arena.next - before) - ARENA_ALIGNMENT;
    arena_free(&scratch.arena);
    return bytes;
}

Test(fusion, a_chain_builds_its_result_and_nothing_else) {
    const size_t record_of_two = sizeof(Tree) + 2 * sizeof(Edge);
    cr_expect_eq(bytes_allocated_by(
                     "hoist \"r\"; rename \"a\" \"x\"; prune \"c\" {}; fork {b} (map (hd [])) id",
                     "{r = {a = \"1\", b = [\"2\"], c = \"3\"}}"),
                 record_of_two);
    cr_expect_eq(bytes_allocated_by("flatten; filter {a, b} {}; map (hd [])",
                                    "[{a = \"1\"}, {b = \"2\"}, {c = \"3\"}]"),
                 record_of_two);
    cr_expect_eq(
        bytes_allocated_by("map (plunge \"p\"); map (hoist \"p\")", "{a = \"1\", b = \"2\"}"),
        record_of_two);
    cr_expect_eq(
        bytes_allocated_by("list_map (plunge \"p\"); list_map (hoist \"p\")", "[\"1\", \"2\"]"),
        sizeof(ArrayNode) + 2 * sizeof(const Tree *));
}

static const Tree *long_list(size_t bad_index) {
    enum { LENGTH = 20000 };
    const Tree **items = list_reserve(cx, LENGTH);
    for (size_t i = 0; i < LENGTH; i++)
        items[i] = tree(formatted("{%s = \"%zu\"}", i == bad_index ? "b" : "a", i));
    return list_over(cx, items, LENGTH);
}

Test(fusion, two_cores_give_what_one_does) {
    const char *text = "list_map (assert {! = Value}; rename \"a\" \"x\")";
    const size_t bad_indices[] = {SIZE_MAX, 0, 9000, 19999};
    for (size_t i = 0; i < COUNT_OF(bad_indices); i++)
        require_same(text, lens(text), NULL, long_list(bad_indices[i]));
}

static void count_message(void *count, const char *message) {
    ++*(size_t *)count;
}

Test(fusion, a_probe_shows_each_tree_once) {
    size_t messages = 0;
    cx->listener = (Listener){count_message, &messages};
    cr_assert_null(lens_get(cx, lens("list_map (probe \"p\"; hoist \"a\")"),
                            tree("[{a = \"1\"}, {b = \"2\"}]")));
    cr_assert_eq(messages, 2);
}
