/* Large inputs: work grows linearly, and no C recursion follows a list's length. */
#include "tests/support/fixture.h"
#include "tests/support/formatted.h"

#include "core/buffer.h"
#include "trees/list.h"

TestSuite(scale, .fini = free_fixture);

/* Trees that differ only in their very last leaf, which is the hardest edit to find. */
typedef const Tree *Input(size_t size, const char *last);

static const Tree *flat_list(size_t size, const char *last) {
    const Tree **items = list_reserve(cx, size);
    cr_assert(items);
    items[0] = tree("{a = \"same\"}");
    for (size_t i = 1; i < size; i++)
        items[i] = items[0];
    items[size - 1] = tree(formatted("{a = \"%s\"}", last));
    return list_over(cx, items, size);
}

static const Tree *deep_record(size_t size, const char *last) {
    const Tree *label = tree("\"a\"");
    const Tree *result = tree_value(cx, text_of(last));
    while (size--)
        result = tree_edge(cx, label, result);
    return result;
}

static const Tree *nested_lists(size_t size, const char *last) {
    const Tree *sibling = tree("\"same\"");
    const Tree *result = tree_value(cx, text_of(last));
    while (size--)
        result = list_of(cx, (const Tree *[]){sibling, result}, 2);
    return result;
}

/* The work of a get, a put and a put into missing, through a lens that hides nothing. */
static size_t round_trip(const char *expression, Input *input, size_t size) {
    const Lens *through = lens(expression);
    const Tree *edited = input(size, "new");
    size_t before = cx->work_done;
    const Tree *view = lens_get(cx, through, edited);
    cr_assert(view, "%s", shown(NULL));
    const Tree *sources[] = {input(size, "old"), MISSING};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        const Tree *result = lens_put(cx, through, view, sources[i], (PutOptions){0});
        cr_assert(result, "%s", shown(NULL));
        cr_assert(trees_are_equal(result, edited), "%s", expression);
    }
    return cx->work_done - before;
}

static void assert_linear(size_t size, size_t work, size_t tenfold_work) {
    cr_assert_geq(work, size);
    cr_assert_leq(tenfold_work, 12 * work, "from %zu to %zu", work, tenfold_work);
}

static void assert_scales(const char *expression, Input *input, size_t size) {
    assert_linear(size, round_trip(expression, input, size),
                  round_trip(expression, input, 10 * size));
}

Test(scale, a_list_schema_tested_at_every_cell) {
    assert_scales("let l = assert (ListOf {a = Value}); wmap {\"*h\" -> hoist \"a\", \"*t\" -> l};"
                  " assert (ListOf Value) in l",
                  flat_list, 1000);
    assert_scales("let l = ccond (ListWith {b = Any}) id (wmap {\"*t\" -> l}) in l", flat_list,
                  1000);
}

Test(scale, a_recursive_schema_tested_at_every_cell) {
    assert_scales("schema L = [] | {a = Value} :: L in let l = assert L; wmap {\"*t\" -> l} in l",
                  flat_list, 1000);
    assert_scales(
        "schema L = {b} :: Any | Any :: L in let l = ccond L id (wmap {\"*t\" -> l}) in l",
        flat_list, 1000);
}

Test(scale, a_recursive_schema_tested_at_every_depth) {
    assert_scales("schema T = {* = T} in let l = assert T; map l in l", deep_record, 300);
    assert_scales("schema T = {b} | {a = T} in let l = ccond T id (map l) in l", deep_record, 300);
    assert_scales("schema T = Value | ListOf T in"
                  " let l = assert T; acond Value Value id (list_map l) in l",
                  nested_lists, 300);
}

Test(scale, a_put_through_deep_recursion) {
    assert_scales("let l = map l; plunge \"b\"; hoist \"b\" in l", deep_record, 300);
    assert_scales("let l = acond Value Value id (list_reverse; list_map l; rotate) in l",
                  nested_lists, 300);
}

static size_t chain_work(size_t length, const char *link) {
    Buffer program = {0};
    buffer_add_string(&program, "let l0 = id in ");
    for (size_t i = 0; i < length; i++)
        buffer_format(&program, "%s l%zu = l%zu; %s ", i ? "and" : "let", i + 1, i, link);
    buffer_format(&program, "in l%zu", length);
    const char *expression = buffer_finish(cx, &program);
    cr_assert(expression);
    return round_trip(expression, flat_list, 3);
}

Test(scale, a_put_through_a_long_chain) {
    const char *links[] = {"rotate", "list_map (hoist \"a\"; plunge \"a\")"};
    for (size_t i = 0; i < COUNT_OF(links); i++)
        assert_linear(100, chain_work(100, links[i]), chain_work(1000, links[i]));
}

/* Hashing and comparing are not counted as work. Were they quadratic, these would never end. */
enum { MILLION = 1000000, HANG_SECONDS = 240 };

Test(scale, a_million_elements_through_list_map, .timeout = HANG_SECONDS) {
    cr_assert_geq(round_trip("list_map (hoist \"a\")", flat_list, MILLION), MILLION);
}

Test(scale, a_million_elements_through_a_recursive_wmap, .timeout = HANG_SECONDS) {
    const char *each = "let each l = wmap {\"*h\" -> l, \"*t\" -> each l} in each (hoist \"a\")";
    cr_assert_geq(round_trip(each, flat_list, MILLION), MILLION);
}

Test(scale, a_long_list_through_lenses_around_a_recursion, .timeout = HANG_SECONDS) {
    const char *expressions[] = {
        "let l = assert (ListOf Any); wmap {\"*t\" -> l}; id in l",
        "(let l = wmap {\"*t\" -> l}; id in l); list_map (hoist \"a\")",
        "list_map id; (let l = id; wmap (fun n -> {\"*t\" -> l} n) in l)",
    };
    for (size_t i = 0; i < COUNT_OF(expressions); i++) {
        cr_assert_geq(round_trip(expressions[i], flat_list, MILLION / 2), MILLION / 2);
        free_fixture();
    }
}
