/* The lens laws, for random string lenses on strings drawn from their types. */
#include "tests/support/string_lenses.h"

#include "tests/support/fixture.h"
#include "tests/support/formatted.h"

TestSuite(string_laws, .fini = free_fixture);

static const char *leaf(bool has_quotients) {
    const char *regex =
        PICK("[a-c]", "[a-c]+", "[0-9]{1,2}", "\"x\"?", "[é京]+", "([d-f] . \"-\")*");
    switch (random_below(has_quotients ? 10 : 7)) {
    case 0:
        return formatted("del %s", regex);
    case 1:
        return formatted("%s <-> \"%s\"", regex, PICK("K", "L", "é"));
    case 2:
        return formatted("key %s", regex);
    case 3:
        return PICK("filter [a-c] [0-9]", "merge [a-c]", "ins \"+\"", "default (del [p-s]) \"r\"");
    case 7:
        return PICK("qdel [ ]+ \" \"", "qins [_=] \"=\"");
    case 8:
        return "lquot (sort [a-c] [0-9]) (del [a-c] . [0-9])";
    case 9:
        return "dup1 (copy [a-c]) (get (del [a-c] . ins \"!\"))";
    default:
        return formatted("copy %s", regex);
    }
}

/* The marks around its parts make most of these unambiguous. */
static const char *random_lens(size_t depth, bool has_quotients) {
    if (!depth)
        return leaf(has_quotients);
    const char *a = random_lens(random_below(depth), has_quotients);
    const char *b = random_lens(depth - 1, has_quotients);
    const char *mark = formatted("\"%c\"", ",;:/#"[depth]);
    switch (random_below(10)) {
    case 8:
        return formatted("let l = <(%s) . %s>* in del \"<\" . l | del \">\" . %s", b, mark,
                         PICK("l", "vtype l", "<copy (vtype l)>"));
    case 9:
        return formatted("let l = (%s) . %s in <l>*; %s", b, mark,
                         PICK("<key (vtype l)>*", "<copy (vtype l)*>", "<pos : vtype l>*"));
    case 0:
        return formatted("(%s) . %s . (%s)", a, mark, b);
    case 1:
        return formatted("((%s) . %s) ~ ((%s) . %s)", a, mark, b, mark);
    case 2:
        return formatted("del \"<\" . (%s) | del \">\" . (%s)", a, b);
    case 3:
        return formatted("((%s) . %s)*", b, mark);
    case 4:
    case 5:
        return formatted("(<%s : (%s)> . %s)*", PICK("pos", "set", "dif", "sim 50"), b, mark);
    case 6:
        return formatted("let l = lower (%s) in l; (vtype l)", b);
    default:
        return formatted("(%s) . (%s)", a, b);
    }
}

static Text checked_put(const StringLens *lens, Text view, Text source, const char *spelled) {
    Text result = string_put(cx, lens, view, source);
    cr_assert(result.data && dfa_matches(lens->source->dfa, result), "%s", spelled);
    Text again = string_get(cx, lens, result);
    cr_assert(again.data && dfa_matches(lens->view->dfa, again), "%s", spelled);
    /* Equivalent views have equal puts. */
    cr_assert(lens->quotients_view ? text_equal(string_put(cx, lens, again, result), result)
                                   : text_equal(again, view),
              "PutGet fails for %s on %s", spelled, quoted(view).string);
    return result;
}

static void check_laws(bool has_quotients) {
    size_t built = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        seed_random(seed);
        const char *spelled = random_lens(1 + seed % 3, has_quotients);
        const StringLens *lens = string_lens_or_none(spelled);
        built += lens != NULL;
        for (size_t round = 0; lens && round < 25; round++) {
            Text source = drawn_from(lens->source, 30);
            Text view = string_get(cx, lens, source);
            Text back = checked_put(lens, view, source, spelled);
            cr_assert(lens->quotients_source ? text_equal(string_get(cx, lens, back), view)
                                             : text_equal(back, source),
                      "GetPut fails for %s on %s", spelled, quoted(source).string);
            checked_put(lens, drawn_from(lens->view, 30), source, spelled);
            checked_put(lens, drawn_from(lens->view, 30), (Text){0}, spelled);
        }
    }
    cr_assert_gt(built, 200);
}

Test(string_laws, hold_for_basic_and_matching_lenses) {
    check_laws(false);
}

Test(string_laws, hold_up_to_equivalence_for_quotient_lenses) {
    check_laws(true);
}
