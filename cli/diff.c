/* focal diff [PROGRAM] A B, and the same with the arguments that git gives an external diff */
#include "cli/commands.h"
#include "cli/git.h"
#include "cli/progress.h"
#include "cli/sync_report.h"

#include <stdio.h>
#include <stdlib.h>

/* PATH, then a file, a hash and a mode for each version, and after a rename the new path and a
 * remark. */
enum { GIT_WORDS = 7, GIT_RENAME_WORDS = 9 };

static bool is_mode(const char *word) {
    return !strcmp(word, ".") ||
           (strlen(word) == strlen("100644") && !word[strspn(word, "01234567")]);
}

static bool is_called_by_git(const Options *options) {
    return options->word_count >= GIT_WORDS &&
           is_mode(options->words[options->word_count -
                                  (options->word_count >= GIT_RENAME_WORDS ? 3 : 1)]);
}

static bool print(FocalContext *context, const Options *options, const FocalReport *report,
                  FileNames files) {
    bool printed = options->values[OPTION_JSON]
                       ? print_report_as_json(context, report, files, false)
                       : print_report(report, files);
    return flush_output() && printed;
}

/* Git stops at any status but 0, so a file that cannot be compared by content is compared by lines.
 */
static Status diff_for_git(FocalContext *context, const Options *options,
                           FocalSyncOptions *chosen) {
    const char *const *words = (const char *const *)options->words;
    const char *const names[] = {words[0], words[options->word_count > GIT_WORDS ? GIT_WORDS : 0]};
    chosen->names = names;
    const FocalReport *report = focal_diff(context, words[1], words[4], chosen);
    if (report && report->change_count)
        return status_of((options->values[OPTION_JSON] || printf("diff %s\n", names[1]) > 0) &&
                         print(context, options, report, (FileNames){names, 2}));
    if (printf("%s: %s\n", names[1], report ? "the content is the same" : "compared by lines") <
            0 ||
        !flush_output())
        return STATUS_ERROR;
    int status = git_run((const char *const[]){"git", "--no-pager", "diff", "--no-index",
                                               "--no-ext-diff", "--", words[1], words[4], NULL},
                         NULL);
    return status_of(status == 0 || status == 1 || report_failure("cannot run git diff"));
}

Status command_diff(FocalContext *context, Options *options) {
    FocalSyncOptions chosen = {0};
    if (options->word_count == 1 && getenv("GIT_DIFF_PATH_TOTAL"))
        return status_of(printf("%s: in conflict\n", options->words[0]) > 0 && flush_output());
    bool is_for_git = is_called_by_git(options);
    bool has_program = !options->values[OPTION_EXPRESSION] &&
                       (is_for_git ? options->word_count == GIT_WORDS + 1 ||
                                         options->word_count == GIT_RENAME_WORDS + 1
                                   : options->word_count == 3);
    if (!options_allow(options, PAIR_OPTIONS, "diff") ||
        (!is_for_git && options->word_count - has_program != 2 &&
         !report_usage("diff needs two files, A and B")) ||
        !choose_lenses(context, options, has_program, &chosen))
        return STATUS_ERROR;
    if (is_for_git)
        return diff_for_git(context, options, &chosen);
    progress_begin("comparing");
    const FocalReport *report = focal_diff(context, options->words[0], options->words[1], &chosen);
    progress_end();
    if (!report)
        return status_of(report_error(context));
    return !print(context, options, report, (FileNames){(const char *const *)options->words, 2})
               ? STATUS_ERROR
           : report->change_count ? STATUS_NO
                                  : STATUS_DONE;
}
