/* Running the tests that a program holds. */
#ifndef FOCAL_LANG_RUN_TEST_H
#define FOCAL_LANG_RUN_TEST_H

#include "core/buffer.h"
#include "lang/syntax.h"

/* False if the test fails, with the reason as the context's error. What the test wants shown, its
 * result or the two trees that differ, is added to `shown`. */
bool test_run(Context *cx, const Test *test, Buffer *shown);

#endif
