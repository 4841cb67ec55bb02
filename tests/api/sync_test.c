#include "focal/sync.h"

#include <criterion/criterion.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static FocalContext *context;
static char folder[] = "/tmp/focal-sync-XXXXXX";
static const char *const paths[] = {"a.tree", "b.tree", "c.tree"};

static void set_up(void) {
    context = focal_context_new();
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    return remove(path);
}

static void tear_down(void) {
    focal_context_free(context);
    cr_assert(chdir("/") == 0 && nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0);
}

TestSuite(sync_api, .init = set_up, .fini = tear_down);

static void save(size_t side, const char *text) {
    cr_assert(focal_file_save(context, paths[side], focal_bytes(text), NULL));
}

static void assert_holds(size_t side, const char *text) {
    FocalBytes bytes = focal_file_load(context, paths[side]);
    cr_assert(bytes.length == strlen(text) && memcmp(bytes.data, text, bytes.length) == 0);
}

static void start_conflict(size_t count, const FocalSyncOptions *options) {
    for (size_t i = 0; i < count; i++)
        save(i, "{x = \"0\"}");
    cr_assert(focal_sync_all(context, paths, count, options), "%s", focal_error_report(context));
    save(0, "{x = \"first\"}");
    save(count - 1, "{x = \"last\"}");
}

Test(sync_api, three_files_are_settled_by_a_choice_and_put_back_by_an_undo) {
    FocalSyncOptions options = {.archive = "archive"};
    start_conflict(3, &options);
    const FocalReport *report = focal_sync_all(context, paths, 3, &options);
    cr_assert(report && report->conflict_count == 1);
    cr_assert_str_eq(report->questions->sides[2].path, "c.tree");
    cr_assert_str_eq(report->questions->sides[2].text, "\"last\"");
    options.choices = &(FocalChoice){report->questions->number, FOCAL_A + 2};
    options.choice_count = 1;
    report = focal_sync_all(context, paths, 3, &options);
    cr_assert(report && !report->conflict_count && report->all_backups[0] &&
              !report->all_backups[2]);
    assert_holds(0, "{x = \"last\"}");
    size_t count = 0;
    cr_assert(focal_sync_log(context, paths, 3, &options, &count) && count == 3);
    cr_assert(focal_sync_undo(context, paths, 3, &options));
    assert_holds(0, "{x = \"first\"}");
}

static FocalSide second_wins(void *calls, const FocalConflict *conflict) {
    *(int *)calls += conflict->base && conflict->a != conflict->b;
    return FOCAL_B;
}

Test(sync_api, a_judge_settles_the_conflicts_of_two_files) {
    int calls = 0;
    FocalSyncOptions options = {.archive = "archive", .judge = second_wins, .judge_data = &calls};
    start_conflict(2, &options);
    const FocalReport *report = focal_sync(context, paths[0], paths[1], &options);
    cr_assert(report && report->change_count == 1 && report->backups[0] && calls == 1);
    assert_holds(0, "{x = \"last\"}");
}

Test(sync_api, one_file_or_a_null_path_is_refused) {
    cr_assert_null(focal_sync_all(context, paths, 1, NULL));
    cr_assert_null(focal_sync_undo(context, (const char *const[]){"a", NULL}, 2, NULL));
}
