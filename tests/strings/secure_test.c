/* The laws of secure lenses, on random lenses. Here a character's label follows from what it is, so
 * that the test can hide things without the help of the code that it tests. */
#include "tests/support/string_lenses.h"

#include "strings/secure/secure.h"
#include "tests/support/fixture.h"
#include "tests/support/formatted.h"

TestSuite(secure, .fini = free_fixture);

enum { DRAWS = 14, PAIRS = DRAWS * DRAWS };
static const char SECRET[] = "0178";
static const char TAINTED[] = "kl78";

static const char *labelled_set(void) {
    return PICK("[ab]", "[cd]", "([kl] : Tainted)", "([kl] : Tainted)", "([01] : Secret)",
                "(([78] : Secret) : Tainted)");
}

static const char *random_lens(size_t depth) {
    const char *set = labelled_set();
    if (!depth)
        return PICK(formatted("copy %s", set), formatted("copy %s", set), formatted("del %s", set),
                    formatted("%s <-> %s", set,
                              PICK("\"a\"", "\"c\"", "(\"k\" : Tainted)", "(\"0\" : Secret)")),
                    formatted("filter %s %s", set, labelled_set()));
    const char *a = random_lens(random_below(depth));
    const char *b = random_lens(depth - 1);
    return PICK(formatted("(%s) . (%s)", a, b), formatted("(%s) . (%s)", b, a),
                formatted("(%s) | (%s)", a, b), formatted("(%s)*", b),
                formatted("((%s) . \";\")*", b), formatted("let l = (%s) in l; (vtype l)", b));
}

static bool look_alike(Text a, Text b, const char *hidden) {
    for (size_t i = 0, k = 0;; i++, k++) {
        while (i < a.length && strchr(hidden, a.data[i]))
            i++;
        while (k < b.length && strchr(hidden, b.data[k]))
            k++;
        if (i == a.length || k == b.length || a.data[i] != b.data[k])
            return i == a.length && k == b.length;
    }
}

typedef struct Trial {
    const char *spelled;
    const LabelledLens *labelled_lens;
    Text sources[DRAWS], views[DRAWS];
} Trial;

typedef struct Tally {
    size_t proved, refused, compared;
} Tally;

static Tally for_random_lenses(void (*check)(const Trial *trial, Tally *tally)) {
    Tally tally = {0};
    for (uint64_t seed = 0; seed < 700; seed++) {
        seed_random(seed);
        Trial trial = {random_lens(1 + seed % 3)};
        const StringLens *lens = string_lens_or_none(trial.spelled);
        if (!lens)
            continue;
        cr_assert(trial.labelled_lens = labelled_lens_new(cx, lens), "%s", cx->error->message);
        for (size_t i = 0; i < DRAWS; i++) {
            trial.sources[i] = drawn_from(lens->source, 4);
            trial.views[i] = drawn_from(lens->view, 4);
        }
        check(&trial, &tally);
    }
    return tally;
}

static bool is_proved(const Trial *trial, unsigned hidden, Tally *tally) {
    bool proved = !labelled_lens_unproved_part(cx, trial->labelled_lens, hidden);
    ++*(proved ? &tally->proved : &tally->refused);
    return proved;
}

static void check_get_no_leak(const Trial *trial, Tally *tally) {
    const StringLens *lens = trial->labelled_lens->lens;
    if (!is_proved(trial, MARK_SECRET, tally)) {
        Leak leak = labelled_lens_find_leak(cx, trial->labelled_lens, MARK_SECRET);
        cr_assert(!leak.first.data || (look_alike(leak.first, leak.second, SECRET) &&
                                       !look_alike(string_get(cx, lens, leak.first),
                                                   string_get(cx, lens, leak.second), SECRET)),
                  "%s", trial->spelled);
        return;
    }
    for (size_t i = 0; i < PAIRS; i++) {
        Text a = trial->sources[i / DRAWS];
        Text b = trial->sources[i % DRAWS];
        if (text_equal(a, b) || !look_alike(a, b, SECRET))
            continue;
        tally->compared++;
        cr_assert(look_alike(string_get(cx, lens, a), string_get(cx, lens, b), SECRET),
                  "%s leaks on %s and %s", trial->spelled, quoted(a).string, quoted(b).string);
    }
}

static void check_trusted_get_put(const Trial *trial, Tally *tally) {
    const StringLens *lens = trial->labelled_lens->lens;
    bool proved = is_proved(trial, MARK_TAINTED, tally);
    for (size_t i = 0; proved && i < PAIRS; i++) {
        Text source = trial->sources[i / DRAWS];
        Text view = trial->views[i % DRAWS];
        if (!look_alike(view, string_get(cx, lens, source), TAINTED))
            continue;
        tally->compared++;
        cr_assert(look_alike(string_put(cx, lens, view, source), source, TAINTED),
                  "%s loses trusted data from %s by %s", trial->spelled, quoted(source).string,
                  quoted(view).string);
    }
}

/* Compares the put of one view into one source with each put that looks the same. */
static void check_put(const Trial *trial, Text view, Text source, Tally *tally) {
    const StringLens *lens = trial->labelled_lens->lens;
    bool is_safe = put_is_safe(cx, trial->labelled_lens, false, view, source);
    Text result = string_put(cx, lens, view, source);
    const char *what = formatted("%s, putting %s into %s", trial->spelled, quoted(view).string,
                                 quoted(source).string);
    ++*(is_safe ? &tally->proved : &tally->refused);
    cr_assert(!is_safe || look_alike(result, source, TAINTED), "trusted data is lost: %s", what);
    for (size_t i = 0; i < 2UL * DRAWS; i++) {
        Text other_source = trial->sources[i % DRAWS];
        Text other_view = i < DRAWS ? view : trial->views[random_below(DRAWS)];
        if (!look_alike(source, other_source, SECRET) || !look_alike(view, other_view, SECRET) ||
            (text_equal(source, other_source) && text_equal(view, other_view)))
            continue;
        tally->compared++;
        cr_assert_eq(put_is_safe(cx, trial->labelled_lens, false, other_view, other_source),
                     is_safe, "SafeNoLeak fails: %s; and %s into %s", what,
                     quoted(other_view).string, quoted(other_source).string);
        cr_assert(!is_safe ||
                      look_alike(result, string_put(cx, lens, other_view, other_source), SECRET),
                  "PutNoLeak fails: %s; and %s into %s", what, quoted(other_view).string,
                  quoted(other_source).string);
    }
}

static void check_safe_puts(const Trial *trial, Tally *tally) {
    for (size_t i = 0; i < 3; i++) {
        check_put(trial, trial->views[i], trial->sources[i], tally);
        check_put(trial, string_get(cx, trial->labelled_lens->lens, trial->sources[i]),
                  trial->sources[i], tally);
    }
}

static void assert_both_ways_were_tried(Tally tally) {
    cr_assert(tally.proved > 100 && tally.refused > 20 && tally.compared > 1000, "%zu %zu %zu",
              tally.proved, tally.refused, tally.compared);
}

Test(secure, a_proved_lens_has_get_no_leak_and_a_reported_leak_is_one) {
    assert_both_ways_were_tried(for_random_lenses(check_get_no_leak));
}

Test(secure, a_proved_lens_keeps_trusted_data) {
    assert_both_ways_were_tried(for_random_lenses(check_trusted_get_put));
}

Test(secure, neither_the_safe_test_nor_a_safe_put_leaks) {
    assert_both_ways_were_tried(for_random_lenses(check_safe_puts));
}
