#include "focal/focal.h"
#include "focal/lenses.h"
#include "focal/sync.h"
#include "focal/trees.h"

#include <criterion/criterion.h>

static FocalContext *context;

static void open_context(void) {
    context = focal_context_new();
}

static void close_context(void) {
    focal_context_free(context);
}

TestSuite(api, .init = open_context, .fini = close_context);

static const FocalTree *parsed(const char *text) {
    return focal_document_tree(
        focal_document_parse(context, "tree", focal_bytes(text), "tree", FOCAL_READ_VIEW));
}

static void assert_is(const FocalTree *tree, const char *text) {
    cr_assert(tree, "%s", focal_error_report(context));
    cr_assert(focal_tree_equal(tree, parsed(text)), "expected %s", text);
}

Test(api, trees_are_built_and_walked) {
    const FocalTree *items[] = {focal_tree_value(context, (FocalBytes){"a\0b", 3}), parsed("{}")};
    const FocalEdge edges[] = {{focal_bytes("items"), focal_tree_list(context, items, 2)},
                               {focal_bytes("absent"), focal_tree_missing()}};
    const FocalTree *tree = focal_tree_record(context, edges, 2);
    assert_is(tree, "{items = [\"a\\u{0}b\", {}]}");
    size_t count = 0;
    const FocalTree *const *found = focal_tree_elements(
        context, focal_tree_child(context, tree, focal_tree_label(tree, 0)), &count);
    cr_assert_eq(count, 2);
    cr_assert_eq(focal_tree_text(found[0]).length, 3);
    assert_is(focal_tree_with(context, tree, focal_bytes("items"), focal_tree_missing()), "{}");
}

Test(api, a_chain_of_calls_keeps_its_first_error) {
    const FocalProgram *program = focal_program_parse(context, "p.fcl", "\nlet main = nothing");
    cr_assert_null(
        focal_get(context, focal_program_lens(context, program, NULL), focal_tree_missing()));
    cr_assert(strstr(focal_error(context)->message, "nothing"));
    cr_assert_eq(focal_error(context)->program_line, 2);
}

static const FocalTerm *call_with_name(const char *function, const char *name) {
    return focal_term_call(context, function, (const FocalTerm *[]){focal_term_name(context, name)},
                           1);
}

Test(api, a_lens_is_built_without_source) {
    const FocalTerm *steps[] = {call_with_name("hoist", "a"),
                                focal_term_call(context, "list_reverse", NULL, 0)};
    const FocalLens *lens = focal_term_lens(context, focal_term_call(context, ";", steps, 2));
    assert_is(focal_get(context, lens, parsed("{a = [\"1\", \"2\"]}")), "[\"2\", \"1\"]");
    assert_is(focal_create(context, lens, parsed("[\"3\", \"4\"]")), "{a = [\"4\", \"3\"]}");
}

static const FocalTerm *wrap_each_head(FocalContext *own, const FocalTerm *self, void *data) {
    const FocalTerm *map =
        focal_term_record(own, (const char *[]){"*h", "*t"},
                          (const FocalTerm *[]){call_with_name("plunge", "x"), self}, 2);
    return focal_term_call(own, "wmap", &map, 1);
}

Test(api, a_built_lens_may_be_recursive) {
    const FocalLens *lens =
        focal_term_lens(context, focal_term_recursive(context, wrap_each_head, NULL));
    assert_is(focal_get(context, lens, parsed("[\"1\", \"2\"]")), "[{x = \"1\"}, {x = \"2\"}]");
}

Test(api, a_term_of_the_wrong_sort_is_refused) {
    cr_assert_null(focal_term_lens(context, call_with_name("list_map", "a")));
    cr_assert(strstr(focal_error(context)->message, "lens"), "%s", focal_error_report(context));
    cr_assert_null(focal_term_lens(context, focal_term_call(context, "hoist", NULL, 0)));
}

static FocalSide choose_b(void *calls, const FocalConflict *conflict) {
    ++*(int *)calls;
    cr_assert_str_eq(conflict->place, "title");
    return FOCAL_B;
}

Test(api, a_merge_asks_the_judge_at_each_conflict) {
    FocalReplicas trees = {parsed("{title = \"o\", x = \"1\"}"), parsed("{title = \"a\"}"),
                           parsed("{title = \"b\", x = \"1\", y = \"2\"}")};
    int calls = 0;
    cr_assert(focal_merge_trees(context, &trees, NULL, NULL, choose_b, &calls));
    cr_assert_eq(calls, 1);
    assert_is(trees.a, "{title = \"b\", y = \"2\"}");
    cr_assert(focal_tree_equal(trees.a, trees.b) && focal_tree_equal(trees.a, trees.base));
}
