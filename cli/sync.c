/* focal sync [PROGRAM] A B, and focal diff [PROGRAM] A B */
#include "focal/sync.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "focal/trees.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PAIR_OPTIONS                                                                               \
    (READING_OPTIONS | ALLOW(OPTION_EXPRESSION) | ALLOW(OPTION_LENS) | ALLOW(OPTION_LENS_B) |      \
     ALLOW(OPTION_JSON))

static bool choose_lenses(FocalContext *context, Options *options, const char *command,
                          FocalSyncOptions *chosen) {
    const char *const *values = options->values;
    bool has_program = options->word_count == 3 || values[OPTION_EXPRESSION];
    LensJob job = has_program ? job_new(context, options) : (LensJob){0};
    if (options->word_count != 2)
        return report_usage("%s needs two files, A and B", command);
    chosen->format = values[OPTION_FORMAT];
    if (!has_program)
        return (!values[OPTION_LENS] && !values[OPTION_LENS_B]) ||
               report_usage("--lens needs a PROGRAM before A and B");
    if (!job_load_lens(&job))
        return false;
    const char *name = job.program_path ? job.program_path : values[OPTION_EXPRESSION];
    chosen->lens_name = job.program_path && strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
    chosen->format = values[OPTION_FORMAT];
    chosen->program = job.program;
    chosen->lenses[0] = job.lens;
    chosen->lenses[1] = values[OPTION_LENS_B]
                            ? focal_program_lens(context, job.program, values[OPTION_LENS_B])
                            : job.lens;
    return chosen->lenses[1] || report_error(context);
}

static FocalEdge member(const char *label, const FocalTree *child) {
    return (FocalEdge){focal_bytes(label), child};
}

static FocalEdge text_member(FocalContext *context, const char *label, const char *text) {
    return member(label,
                  text ? focal_tree_value(context, focal_bytes(text)) : focal_tree_missing());
}

static const FocalTree *change_tree(FocalContext *context, const FocalChange *change) {
    static const char *const kinds[] = {"added", "removed", "changed", "moved"};
    static const char *const sides[] = {NULL, "a", "b"};
    const FocalEdge edges[] = {text_member(context, "kind", kinds[change->kind]),
                               text_member(context, "in", sides[change->side]),
                               text_member(context, "place", change->place),
                               text_member(context, "text", change->text),
                               member("before", change->before),
                               member("after", change->after)};
    return focal_tree_record(context, edges, sizeof edges / sizeof *edges);
}

static const FocalTree *conflict_tree(FocalContext *context, const FocalConflict *conflict) {
    const FocalEdge edges[] = {text_member(context, "place", conflict->place),
                               text_member(context, "text", conflict->text),
                               member("base", conflict->base), member("a", conflict->a),
                               member("b", conflict->b)};
    return focal_tree_record(context, edges, sizeof edges / sizeof *edges);
}

static bool print_json(FocalContext *context, const FocalReport *report) {
    const FocalTree **items =
        calloc(report->change_count + report->conflict_count + 1, sizeof(const FocalTree *));
    if (!items)
        return report_failure("out of memory");
    for (size_t i = 0; i < report->change_count; i++)
        items[i] = change_tree(context, &report->changes[i]);
    for (size_t i = 0; i < report->conflict_count; i++)
        items[report->change_count + i] = conflict_tree(context, &report->conflicts[i]);
    const FocalEdge edges[] = {
        member("changes", focal_tree_list(context, items, report->change_count)),
        member("conflicts",
               focal_tree_list(context, items + report->change_count, report->conflict_count)),
        text_member(context, "backup_a", report->backups[0]),
        text_member(context, "backup_b", report->backups[1])};
    free(items);
    FocalBytes json = focal_tree_print(
        context, focal_tree_record(context, edges, sizeof edges / sizeof *edges), "json");
    return json.data ? write_output(context, json, NULL, NULL) : report_error(context);
}

static bool print_words(const FocalReport *report, char *const *files) {
    bool printed = true;
    for (const FocalChange *change = report->changes;
         change < report->changes + report->change_count; change++)
        printed &= printf("%s%s%s\n", change->side ? files[change->side - FOCAL_A] : "",
                          change->side ? ": " : "", change->text) > 0;
    for (const FocalConflict *conflict = report->conflicts;
         conflict < report->conflicts + report->conflict_count; conflict++)
        printed &= printf("conflict: %s%s%s\n", conflict->place, *conflict->place ? ": " : "",
                          conflict->text) > 0;
    for (size_t i = 0; i < 2; i++)
        printed &= !report->backups[i] ||
                   printf("The old %s is kept as %s\n", files[i], report->backups[i]) > 0;
    return printed;
}

static bool print_summary(const FocalReport *report, bool is_dry_run) {
    size_t changes = report->change_count;
    size_t conflicts = report->conflict_count;
    if (!changes && !conflicts)
        return puts("The two are in step.") >= 0;
    return printf("%zu change%s%s, %zu conflict%s%s\n", changes, changes == 1 ? "" : "s",
                  is_dry_run ? " would be made" : "", conflicts, conflicts == 1 ? "" : "s",
                  conflicts
                      ? ": each file keeps its own there, until they agree or --prefer chooses."
                      : ".") > 0;
}

Status command_diff(FocalContext *context, Options *options) {
    FocalSyncOptions chosen = {0};
    if (!options_allow(options, PAIR_OPTIONS, "diff") ||
        !choose_lenses(context, options, "diff", &chosen))
        return STATUS_ERROR;
    progress_begin("comparing");
    const FocalReport *report = focal_diff(context, options->words[0], options->words[1], &chosen);
    progress_end();
    if (!report)
        return status_of(report_error(context));
    bool printed = options->values[OPTION_JSON] ? print_json(context, report)
                                                : print_words(report, options->words);
    return !flush_output() || !printed ? STATUS_ERROR
           : report->change_count      ? STATUS_NO
                                       : STATUS_DONE;
}

static FocalSide prefer(void *side, const FocalConflict *conflict) {
    return *(const FocalSide *)side;
}

Status command_sync(FocalContext *context, Options *options) {
    const unsigned allowed = PAIR_OPTIONS | ALLOW(OPTION_ARCHIVE) | ALLOW(OPTION_DRY_RUN) |
                             ALLOW(OPTION_PREFER) | ALLOW(OPTION_FORCE);
    const char *const *values = options->values;
    const char *preferred = values[OPTION_PREFER] ? values[OPTION_PREFER] : "";
    FocalSide side = strcmp(preferred, "a") == 0   ? FOCAL_A
                     : strcmp(preferred, "b") == 0 ? FOCAL_B
                                                   : FOCAL_NEITHER;
    FocalSyncOptions chosen = {.archive = values[OPTION_ARCHIVE],
                               .judge = prefer,
                               .judge_data = &side,
                               .dry_run = values[OPTION_DRY_RUN],
                               .force = values[OPTION_FORCE]};
    if (values[OPTION_PREFER] && !side)
        return status_of(report_usage("--prefer is a or b, found \"%s\"", preferred));
    if (!options_allow(options, allowed, "sync") ||
        !choose_lenses(context, options, "sync", &chosen))
        return STATUS_ERROR;
    progress_begin("synchronizing");
    const FocalReport *report = focal_sync(context, options->words[0], options->words[1], &chosen);
    progress_end();
    if (!report)
        return status_of(report_error(context));
    bool printed = values[OPTION_JSON] ? print_json(context, report)
                                       : print_words(report, options->words) &&
                                             print_summary(report, chosen.dry_run);
    return !flush_output() || !printed ? STATUS_ERROR
           : report->conflict_count    ? STATUS_NO
                                       : STATUS_DONE;
}
