#include "lang/run_test.h"

#include "lang/boom/values.h"
#include "trees/compare.h"
#include "trees/print_notation.h"

static void show(Buffer *shown, const char *heading, const Tree *tree) {
    buffer_add_string(shown, heading);
    notation_print(tree, shown);
    buffer_add_char(shown, '\n');
}

static bool compare(Context *cx, const char *what, const Tree *found, const Tree *expected,
                    Buffer *shown) {
    if (!found || !expected)
        return false;
    if (tree_equal(found, expected))
        return true;
    show(shown, "expected: ", expected);
    show(shown, "   found: ", found);
    return REFUSE(cx, "%s is not what the test expects", what);
}

static void show_value(Buffer *shown, const char *heading, Value value) {
    buffer_add_string(shown, heading);
    boom_print(value, shown);
    buffer_add_char(shown, '\n');
}

static bool compare_values(Context *cx, Value found, Value expected, Buffer *shown) {
    bool are_equal = false;
    if (found.kind == VALUE_TREE && expected.kind == VALUE_TREE)
        return compare(cx, "the result", found.pointer, expected.pointer, shown);
    if (!expected.kind || !boom_equal(cx, found, expected, &are_equal) || are_equal)
        return are_equal;
    show_value(shown, "expected: ", expected);
    show_value(shown, "   found: ", found);
    return REFUSE(cx, "the result is not what the test expects");
}

static const Tree *view_of(Context *cx, const Expr *expr) {
    return cx->error->raised ? NULL : as_view(cx, evaluate(&(Evaluator){.cx = cx}, expr, NULL));
}

static bool passes(Context *cx, const Test *test, Buffer *shown) {
    Value subject = evaluate(&(Evaluator){.cx = cx}, test->subject, NULL);
    if (test->kind == TEST_ERROR) {
        if (subject.kind == VALUE_TREE)
            show(shown, "   found: ", subject.pointer);
        if (subject.kind || cx->error->is_fatal)
            return REFUSE(cx, "the test expects an error, and there was none");
        error_clear(cx->error);
        return true;
    }
    if (subject.kind && test->kind == TEST_PRINT)
        show_value(shown, "", subject);
    if (!subject.kind || test->kind == TEST_PRINT || test->kind == TEST_SUCCEEDS)
        return subject.kind;
    if (test->kind == TEST_EQUAL)
        return compare_values(cx, subject, evaluate(&(Evaluator){.cx = cx}, test->expected, NULL),
                              shown);
    const Tree *expected = view_of(cx, test->expected);
    const Lens *lens = as_lens(cx, subject);
    const Tree *source = view_of(cx, test->source);
    return compare(cx, "the get", lens_get(cx, lens, source), expected, shown) &&
           compare(cx, "the put into missing",
                   lens_put(cx, lens, expected, MISSING, (PutOptions){0}), source, shown);
}

bool test_run(Context *cx, const Test *test, Buffer *shown) {
    Context scratch = context_scratch(cx);
    bool passed = passes(&scratch, test, shown);
    arena_free(&scratch.arena);
    if (!passed)
        error_in_program(cx->error, test->place);
    return passed;
}
