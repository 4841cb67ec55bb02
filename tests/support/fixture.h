/* What the unit tests share. Criterion runs each test in a process of its own. */
#ifndef FOCAL_TESTS_SUPPORT_FIXTURE_H
#define FOCAL_TESTS_SUPPORT_FIXTURE_H

#include "combinators/lens.h"

#include <criterion/criterion.h>

extern Context *const cx;

/* For `TestSuite(name, .fini = free_fixture)`. */
void free_fixture(void);

/* A tree from tree notation, and a lens from an expression. A failure ends the test. */
const Tree *tree(const char *notation);
const Lens *lens(const char *expression);
const struct Schema *parsed_schema(const char *expression);

/* The tree in tree notation, or the error's message for NULL. */
const char *shown(const Tree *value);

#define assert_trees_equal(found, expected)                                                        \
    do {                                                                                           \
        const Tree *found_ = (found);                                                              \
        const Tree *expected_ = (expected);                                                        \
        cr_assert(trees_are_equal(found_, expected_), "expected %s, found %s", shown(expected_),   \
                  shown(found_));                                                                  \
    } while (0)

bool trees_are_equal(const Tree *a, const Tree *b);

/* A seeded generator: a number from 0 up to, but not including, `bound`. */
void seed_random(uint64_t seed);
size_t random_below(size_t bound);

#endif
