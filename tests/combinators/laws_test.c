/* The lens laws, on random well-typed lenses. A refusal is a failure: these lenses are total. */
#include "tests/support/random_lens.h"

#include "trees/print_notation.h"

TestSuite(laws, .fini = free_fixture);

enum { LENSES = 1000, CASES_PER_LENS = 6, DEPTH = 3 };

typedef struct Case {
    size_t seed;
    const char *text;
    const Lens *lens;
    const Tree *source, *view, *edited;
} Case;

static RandomLens lens_for_seed(size_t seed) {
    seed_random(seed);
    return random_lens(random_shape(DEPTH), (unsigned)(seed % (DEPTH + 1)));
}

static void require(const Case *c, bool holds, const char *law, const Tree *found) {
    if (!holds)
        cr_assert_fail("%s fails for seed %zu\nlens: %s\nsource: %s\nedited view: %s\nfound: %s",
                       law, c->seed, c->text, shown(c->source), shown(c->edited), shown(found));
}

static void require_equal(const Case *c, const char *law, const Tree *found, const Tree *expected) {
    require(c, trees_are_equal(found, expected), law, found);
}

static const Tree *put(const Case *c, const Tree *view, const Tree *source, bool literal) {
    const Tree *result = lens_put(cx, c->lens, view, source, (PutOptions){.literal = literal});
    require(c, result, "totality of put", result);
    return result;
}

/* Each test has seeds of its own, so together they see more lenses. */
static void check_cases(size_t first_seed, void (*check)(const Case *)) {
    size_t real_edits = 0;
    for (size_t seed = first_seed; seed < first_seed + LENSES; seed++) {
        RandomLens made = lens_for_seed(seed);
        Case c = {seed, made.text, lens(made.text)};
        for (size_t i = 0; i < CASES_PER_LENS; i++) {
            c.source = random_member(made.source);
            c.view = lens_get(cx, c.lens, c.source);
            require(&c, c.view, "totality of get", c.view);
            c.edited = random_edit(made.view, i ? c.view : MISSING);
            real_edits += !trees_are_equal(c.edited, c.view);
            check(&c);
        }
        free_fixture();
    }
    cr_assert_gt(real_edits, LENSES * CASES_PER_LENS / 3);
}

static void check_get_put(const Case *c) {
    const Tree *copy = tree(shown(c->view));
    require_equal(c, "GetPut", put(c, c->view, c->source, true), c->source);
    require_equal(c, "GetPut of a copy", put(c, copy, c->source, true), c->source);
    const Tree *same = put(c, copy, c->source, false);
    require(c, same == c->source, "giving back the very source", same);
}

Test(laws, putting_back_an_unchanged_view_changes_nothing) {
    check_cases(0, check_get_put);
}

static void check_put_get(const Case *c) {
    const Tree *updated = put(c, c->edited, c->source, false);
    require_equal(c, "PutGet", lens_get(cx, c->lens, updated), c->edited);
    const Tree *created = put(c, c->edited, MISSING, false);
    require_equal(c, "PutGet into missing", lens_get(cx, c->lens, created), c->edited);
}

Test(laws, a_get_gives_the_view_that_was_put) {
    check_cases(100000, check_put_get);
}

static void check_shortcuts(const Case *c) {
    const Tree *sources[] = {c->source, MISSING};
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        require_equal(c, "agreement with the literal put", put(c, c->edited, sources[i], false),
                      put(c, c->edited, sources[i], true));
}

Test(laws, skipping_unchanged_parts_does_not_change_a_put) {
    check_cases(200000, check_shortcuts);
}

static void check_missing(const Case *c) {
    require_equal(c, "get of missing", lens_get(cx, c->lens, MISSING), MISSING);
    require(c, c->view != MISSING, "get of a tree", c->view);
    const Tree *sources[] = {c->source, MISSING};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        require_equal(c, "put of missing", put(c, MISSING, sources[i], true), MISSING);
        const Tree *result = put(c, c->edited, sources[i], false);
        require(c, result != MISSING, "put of a tree", result);
    }
}

Test(laws, only_missing_gives_missing) {
    check_cases(300000, check_missing);
}

static bool has_word(const char *text, const char *word) {
    for (Text rest = text_of(text); rest.length;) {
        size_t length = identifier_length(rest);
        if (text_is(text_slice(rest, 0, length), word))
            return true;
        rest = text_from(rest, larger(length, 1));
    }
    return false;
}

Test(laws, the_generator_often_makes_every_lens) {
    static const char *const words[] = {"id",
                                        "const",
                                        "hoist",
                                        "plunge",
                                        "xfork",
                                        "fork",
                                        "filter",
                                        "prune",
                                        "add",
                                        "focus",
                                        "hoist_nonunique",
                                        "rename",
                                        "map",
                                        "wmap",
                                        "copy",
                                        "merge",
                                        "ccond",
                                        "acond",
                                        "cond",
                                        "rename_if_present",
                                        "hd",
                                        "tl",
                                        "list_map",
                                        "rotate",
                                        "list_reverse",
                                        "group",
                                        "concat",
                                        "list_filter",
                                        "flatten",
                                        "pivot",
                                        "join",
                                        "assert",
                                        "invert",
                                        "probe",
                                        "default",
                                        "runs",
                                        "list_hide",
                                        "aligned",
                                        "aligned_in",
                                        "by_position",
                                        "by_key",
                                        "by_place",
                                        "by_similarity",
                                        "by_diff",
                                        "by_overlap",
                                        "locally",
                                        "each",
                                        "nest",
                                        "typed"};
    size_t counts[COUNT_OF(words)] = {0};
    for (size_t seed = 0; seed < LENSES; seed++) {
        const char *text = lens_for_seed(seed).text;
        for (size_t i = 0; i < COUNT_OF(words); i++)
            counts[i] += has_word(text, words[i]);
        free_fixture();
    }
    for (size_t i = 0; i < COUNT_OF(words); i++)
        cr_expect_geq(counts[i], 10, "%s is in only %zu lenses", words[i], counts[i]);
}
