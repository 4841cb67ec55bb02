#include "cli/sync_report.h"

#include "cli/report.h"
#include "focal/trees.h"

#include <stdlib.h>

static char side_letter(size_t index) {
    return (char)('a' + index);
}

static const FocalTree *text_tree(FocalContext *context, const char *text) {
    return text ? focal_tree_value(context, focal_bytes(text)) : focal_tree_missing();
}

static const FocalTree *with(FocalContext *context, const FocalTree *record, const char *label,
                             const FocalTree *child) {
    return focal_tree_with(context, record, focal_bytes(label), child);
}

static const FocalTree *with_text(FocalContext *context, const FocalTree *record, const char *label,
                                  const char *text) {
    return with(context, record, label, text_tree(context, text));
}

static const FocalTree *with_number(FocalContext *context, const FocalTree *record,
                                    const char *label, size_t number) {
    char text[32];
    return snprintf(text, sizeof text, "%zu", number) > 0 ? with_text(context, record, label, text)
                                                          : NULL;
}

typedef const FocalTree *ItemTree(FocalContext *context, const void *items, size_t index);

static const FocalTree *list_tree(FocalContext *context, const void *items, size_t count,
                                  ItemTree *item_tree) {
    const FocalTree **trees = calloc(count + 1, sizeof(const FocalTree *));
    for (size_t i = 0; trees && i < count; i++)
        trees[i] = item_tree(context, items, i);
    const FocalTree *list = focal_tree_list(context, trees, trees ? count : 1);
    free(trees);
    return list;
}

static const FocalTree *note_tree(FocalContext *context, const void *notes, size_t index) {
    return text_tree(context, ((const char *const *)notes)[index]);
}

static const FocalTree *change_tree(FocalContext *context, const void *changes, size_t index) {
    static const char *const kinds[] = {"added", "removed", "changed", "moved"};
    const FocalChange *change = (const FocalChange *)changes + index;
    const char side[] = {side_letter((size_t)change->side - FOCAL_A), '\0'};
    const FocalTree *tree =
        with_text(context, focal_tree_record(context, NULL, 0), "kind", kinds[change->kind]);
    tree = with_text(context, tree, "in", change->side ? side : NULL);
    tree = with_text(context, tree, "place", change->place);
    tree = with_text(context, tree, "text", change->text);
    return with(context, with(context, tree, "before", change->before), "after", change->after);
}

static const FocalTree *conflict_tree(FocalContext *context, const void *questions, size_t index) {
    const FocalQuestion *question = (const FocalQuestion *)questions + index;
    const FocalTree *tree =
        with_number(context, focal_tree_record(context, NULL, 0), "number", question->number);
    tree = with_text(context, tree, "place", question->place);
    tree = with_text(context, tree, "text", question->text);
    tree = with_text(context, tree, "doubt", question->is_doubt ? "yes" : NULL);
    tree = with(context, tree, "base", question->base.tree);
    for (size_t i = 0; i < question->side_count; i++)
        tree = with(context, tree, (const char[]){side_letter(i), '\0'}, question->sides[i].tree);
    return tree;
}

static bool print_json(FocalContext *context, const FocalTree *tree) {
    FocalBytes json = focal_tree_print(context, tree, "json");
    return json.data ? write_output(context, json, NULL, NULL) : report_error(context);
}

bool print_report_as_json(FocalContext *context, const FocalReport *report, FileNames files,
                          bool is_sync) {
    const FocalTree *tree =
        with(context, focal_tree_record(context, NULL, 0), "changes",
             list_tree(context, report->changes, report->change_count, change_tree));
    tree = with(context, tree, "conflicts",
                list_tree(context, report->questions, report->conflict_count, conflict_tree));
    if (is_sync) {
        tree = with(context, tree, "notes",
                    list_tree(context, report->notes, report->note_count, note_tree));
        tree = with(context, tree, "unwritten",
                    list_tree(context, report->unwritten, report->unwritten_count, note_tree));
    }
    for (size_t i = 0; i < files.count; i++) {
        char label[] = "backup_a";
        label[sizeof label - 2] = side_letter(i);
        tree = with_text(context, tree, label, report->all_backups[i]);
    }
    return print_json(context, tree);
}

bool print_question(FILE *out, const FocalQuestion *question) {
    bool printed = (question->number ? fprintf(out, "conflict %zu: ", question->number)
                                     : fputs("conflict: ", out)) >= 0 &&
                   fprintf(out, "%s\n", *question->place ? question->place : "the whole") > 0 &&
                   (!question->summary || fprintf(out, "  %s.\n", question->summary) > 0) &&
                   fprintf(out, "  before: %s\n", question->base.text) > 0;
    for (size_t i = 0; i < question->side_count; i++)
        if (question->sides[i].can_win)
            printed &= fprintf(out, "  %c, %s: %s\n", side_letter(i), question->sides[i].path,
                               question->sides[i].text) > 0;
    return printed && (!question->is_doubt || fputs("  same: they are one record\n", out) >= 0);
}

bool print_report(const FocalReport *report, FileNames files) {
    bool printed = true;
    for (const FocalChange *change = report->changes;
         change < report->changes + report->change_count; change++)
        printed &= printf("%s%s%s\n", change->side ? files.at[change->side - FOCAL_A] : "",
                          change->side ? ": " : "", change->text) > 0;
    for (size_t i = 0; i < report->note_count; i++)
        printed &= printf("note: %s\n", report->notes[i]) > 0;
    for (size_t i = 0; i < report->unwritten_count; i++)
        printed &= printf("not written: %s\n", report->unwritten[i]) > 0;
    for (size_t i = 0; i < report->conflict_count; i++)
        printed &= print_question(stdout, &report->questions[i]);
    for (size_t i = 0; i < files.count; i++)
        printed &= !report->all_backups[i] ||
                   printf("The old %s is kept as %s\n", files.at[i], report->all_backups[i]) > 0;
    return printed;
}

static const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

bool print_sync_summary(const FocalReport *report, FileNames files, bool is_dry_run) {
    size_t changes = report->change_count;
    size_t conflicts = report->conflict_count;
    if (!changes && !conflicts && !report->unwritten_count)
        return puts(files.count == 2 ? "The two are in step." : "They are all in step.") >= 0;
    bool printed = printf("%zu change%s%s, %zu conflict%s", changes, plural(changes),
                          is_dry_run ? " would be made" : "", conflicts, plural(conflicts)) > 0;
    if (report->unwritten_count)
        printed &= printf(", %zu record%s not written", report->unwritten_count,
                          plural(report->unwritten_count)) > 0;
    if (!conflicts)
        return printed && puts(".") >= 0;
    size_t side = 0;
    while (side + 1 < files.count && !report->questions->sides[side].can_win)
        side++;
    return printed &&
           printf(". Each file keeps its own until you choose, as with --choose %zu=%c.\n",
                  report->questions->number, side_letter(side)) > 0;
}

static const FocalTree *run_tree(FocalContext *context, const void *runs, size_t index) {
    const FocalRun *run = (const FocalRun *)runs + index;
    const FocalTree *tree =
        with_number(context, focal_tree_record(context, NULL, 0), "number", run->number);
    tree = with_text(context, tree, "time", run->time);
    tree = with_number(context, tree, "changes", run->change_count);
    tree = with_number(context, tree, "conflicts", run->conflict_count);
    return with_text(context, tree, "first", run->is_first ? "yes" : NULL);
}

bool print_runs(FocalContext *context, const FocalRun *runs, size_t count, bool as_json) {
    if (as_json)
        return print_json(context, with(context, focal_tree_record(context, NULL, 0), "runs",
                                        list_tree(context, runs, count, run_tree)));
    bool printed = count || puts("These files have no kept runs.") >= 0;
    for (const FocalRun *run = runs; run < runs + count; run++)
        printed &=
            printf("run %zu, %s UTC: %zu change%s, %zu conflict%s%s\n", run->number, run->time,
                   run->change_count, plural(run->change_count), run->conflict_count,
                   plural(run->conflict_count), run->is_first ? " (the first run)" : "") > 0;
    return printed;
}
