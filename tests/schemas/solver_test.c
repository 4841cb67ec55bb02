#include "schemas/print.h"
#include "schemas/random_tree.h"
#include "trees/list.h"

#include "tests/support/fixture.h"
#include "tests/support/formatted.h"
#include "tests/support/untyped.h"

TestSuite(solver, .fini = free_fixture);

static size_t edges_in(const Tree *subject) {
    Edge spare[2];
    Edges edges = tree_edges(cx, subject, spare);
    size_t count = edges.count;
    for (size_t i = 0; i < edges.count; i++)
        count += edges_in(edges.at[i].child);
    return count;
}

static const Schema *as_cases(Solver *solver, const Schema *schema) {
    Cases cases = cases_of(solver, schema);
    const Schema *all = &schema_nothing;
    for (size_t i = 0; i < cases.count; i++)
        all = schema_union(cx, all, case_schema(solver, cases.at[i]));
    return all;
}

Test(solver, witnesses_agree_with_membership_and_are_smallest) {
    enum { PAIRS = 1000 };
    size_t inclusions = 0;
    size_t in_cases = 0;
    for (size_t seed = 0; seed < PAIRS; seed++) {
        seed_random(seed);
        const char *texts[] = {any_schema(3), any_schema(3)};
        const Schema *schemas[] = {parsed_schema(texts[0]), parsed_schema(texts[1])};
        Solver solver = {cx, 100000000};
        Membership membership = membership_new(cx);
        Overlap overlap = solver_compare(&solver, schemas[0], schemas[1]);
        cr_assert(!solver.has_given_up, "%s against %s", texts[0], texts[1]);
        const Tree *witnesses[] = {NULL, overlap.only_first, overlap.only_second, overlap.both};
        TreeGenerator generator = {&solver, &membership, {seed}};
        inclusions += overlap.both && !overlap.only_first;
        for (size_t i = 0; i < 40; i++) {
            const Tree *subject = i < 4        ? witnesses[i]
                                  : i % 3 == 2 ? tree(any_tree(2))
                                               : random_tree(&generator, schemas[i % 3], i / 3);
            if (!subject)
                continue;
            size_t kind = (size_t)schema_has(&membership, schemas[0], subject) +
                          2 * (size_t)schema_has(&membership, schemas[1], subject);
            bool is_right = i < 4 ? kind == i : i % 3 == 2 || kind >> i % 3 & 1;
            if (!is_right ||
                (kind && (!witnesses[kind] || edges_in(witnesses[kind]) > edges_in(subject))))
                cr_assert_fail("%s, in %s against %s", shown(subject), texts[0], texts[1]);
        }
        const Schema *again = as_cases(&solver, schemas[0]);
        Buffer printed = {0};
        schema_print(cx, again, NULL, 0, &printed);
        const char *text = buffer_finish(cx, &printed);
        in_cases += !solver.has_given_up;
        cr_assert(solver.has_given_up || solver_are_equal(&solver, parsed_schema(text), schemas[0]),
                  "%s became %s", texts[0], text);
        membership_free(&membership);
        solver_forget(&solver);
        free_fixture();
    }
    cr_assert_gt(inclusions, PAIRS / 20);
    cr_assert_gt(in_cases, PAIRS * 9 / 10);
}

Test(solver, recursion_has_its_least_meaning) {
    Solver solver = {cx, 1000000};
    cr_expect(solver_is_empty(&solver, parsed_schema("schema T = {a = T} in T")));
    cr_expect(solver_are_equal(&solver, parsed_schema("schema T = [] | Value :: T in T"),
                               parsed_schema("ListOf {! = {}}")));
    cr_expect(solver_are_disjoint(&solver, parsed_schema("schema E = [] | Any :: Any :: E in E"),
                                  parsed_schema("schema O = [Any] | Any :: Any :: O in O")));
    assert_trees_equal(solver_witness(&solver, parsed_schema("ListOf \"a\" - [] - [Any]")),
                       tree("[\"a\", \"a\"]"));
    solver_forget(&solver);
}
