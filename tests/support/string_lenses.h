/* String lenses for the unit tests. */
#ifndef FOCAL_TESTS_SUPPORT_STRING_LENSES_H
#define FOCAL_TESTS_SUPPORT_STRING_LENSES_H

#include "strings/lens.h"

/* The lens that a `.boom` expression gives, or NULL, with no error left, if it is refused. */
const StringLens *string_lens_or_none(const char *expression);

/* One of the choices, at random. */
#define PICK(...) pick((const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__})))
const char *pick(const char *const *choices, size_t count);

Text drawn_from(const Regex *regex, size_t length);

#endif
