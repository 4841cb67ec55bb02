/* focal sync [PROGRAM] A B [C]... */
#include "cli/commands.h"
#include "cli/progress.h"
#include "cli/sync_report.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *extension_of(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : "";
}

/* Of three words, the first may be a program or a third file. One with another ending is a program
 * if it loads as one. */
static bool starts_with_program(const Options *options) {
    const char *extension = options->word_count > 2 ? extension_of(options->words[0]) : NULL;
    if (!extension)
        return false;
    if (!strcmp(extension, ".fcl") || !strcmp(extension, ".boom") || !strcmp(extension, ".bx") ||
        options->values[OPTION_LENS] || options->values[OPTION_LENS_B])
        return true;
    if (!strcmp(extension, extension_of(options->words[1])) && *extension)
        return false;
    FocalContext *trial = focal_context_new();
    bool is_program =
        trial && focal_program_lens(trial, focal_program_load(trial, options->words[0]), NULL);
    focal_context_free(trial);
    return is_program;
}

bool choose_lenses(FocalContext *context, Options *options, bool has_program,
                   FocalSyncOptions *chosen) {
    const char *const *values = options->values;
    chosen->format = values[OPTION_FORMAT];
    if (!has_program && !values[OPTION_EXPRESSION])
        return (!values[OPTION_LENS] && !values[OPTION_LENS_B]) ||
               report_usage("--lens needs a PROGRAM before A and B");
    LensJob job = job_new(context, options);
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

static FileNames file_names(const Options *options) {
    return (FileNames){(const char *const *)options->words, (size_t)options->word_count};
}

/* FOCAL_NEITHER if the word is none of the sides. */
static FocalSide side_named(const char *word, size_t count) {
    if (strcmp(word, "same") == 0)
        return FOCAL_SAME;
    return word[0] >= 'a' && (size_t)(word[0] - 'a') < count && !word[1]
               ? (FocalSide)(FOCAL_A + word[0] - 'a')
               : FOCAL_NEITHER;
}

typedef struct Chooser {
    FocalSide preferred;
    bool asks;
} Chooser;

static FocalSide ask(Chooser *self, const FocalQuestion *question) {
    progress_end();
    self->asks = print_question(stderr, question);
    while (self->asks) {
        char line[64];
        print_note("Which is right? Type %s, or nothing to leave it: ",
                   question->is_doubt ? "its letter or \"same\"" : "its letter");
        if (!(self->asks = fgets(line, sizeof line, stdin)))
            break;
        line[strcspn(line, " \r\n")] = '\0';
        FocalSide side = side_named(line, question->side_count);
        if (!*line || (side == FOCAL_SAME ? question->is_doubt
                                          : side && question->sides[side - FOCAL_A].can_win))
            return side;
    }
    print_note("\n");
    return FOCAL_NEITHER;
}

static FocalSide choose(void *data, const FocalQuestion *question) {
    Chooser *self = data;
    return self->asks ? ask(self, question) : self->preferred;
}

static bool parse_choices(const Options *options, size_t sides, FocalChoice *choices) {
    for (size_t i = 0; choices && i < options->choice_count; i++) {
        const char *text = options->choices[i];
        char *end = NULL;
        errno = 0;
        choices[i].number = text[0] >= '1' && text[0] <= '9' ? strtoul(text, &end, 10) : 0;
        if (errno || !choices[i].number || *end != '=' ||
            !(choices[i].side = side_named(end + 1, sides)))
            return report_usage("--choose needs a conflict's number and a side from a to %c, as in "
                                "2=b; found \"%s\"",
                                (int)('a' + sides - 1), text);
        for (size_t k = 0; k < i; k++)
            if (choices[k].number == choices[i].number && choices[k].side != choices[i].side)
                return report_usage("--choose gives conflict %zu two sides", choices[i].number);
    }
    return true;
}

static bool set_up_chooser(const Options *options, size_t sides, Chooser *chooser) {
    const char *preferred = options->values[OPTION_PREFER];
    *chooser = (Chooser){preferred ? side_named(preferred, sides) : FOCAL_NEITHER,
                         options->values[OPTION_INTERACTIVE]};
    if (preferred && chooser->preferred <= FOCAL_NEITHER)
        return report_usage("--prefer is a %s %c, found \"%s\"", sides == 2 ? "or" : "to",
                            (int)('a' + sides - 1), preferred);
    if (preferred && chooser->asks)
        return report_usage("--prefer leaves nothing for --interactive to ask");
    return !chooser->asks || isatty(STDIN_FILENO) ||
           report_usage("--interactive needs a terminal; in a script, use --choose or --prefer");
}

static Status finish(FocalContext *context, const Options *options, const FocalReport *report) {
    FileNames files = file_names(options);
    progress_end();
    if (!report)
        return status_of(report_error(context));
    bool printed = options->values[OPTION_JSON]
                       ? print_report_as_json(context, report, files, true)
                       : print_report(report, files) &&
                             (options->values[OPTION_UNDO] ||
                              print_sync_summary(report, files, options->values[OPTION_DRY_RUN]));
    return !flush_output() || !printed                         ? STATUS_ERROR
           : report->conflict_count || report->unwritten_count ? STATUS_NO
                                                               : STATUS_DONE;
}

static Status synchronize(FocalContext *context, const Options *options, FocalSyncOptions chosen) {
    FileNames files = file_names(options);
    Chooser chooser;
    FocalChoice *choices = calloc(options->choice_count + 1, sizeof *choices);
    Status status = STATUS_ERROR;
    chosen.choices = choices;
    chosen.choice_count = options->choice_count;
    chosen.chooser = choose;
    chosen.judge_data = &chooser;
    if ((choices || report_failure("out of memory")) &&
        parse_choices(options, files.count, choices) &&
        set_up_chooser(options, files.count, &chooser)) {
        progress_begin("synchronizing");
        status = finish(context, options, focal_sync_all(context, files.at, files.count, &chosen));
    }
    free(choices);
    return status;
}

static Status list_runs(FocalContext *context, const Options *options,
                        const FocalSyncOptions *chosen) {
    FileNames files = file_names(options);
    size_t count = 0;
    const FocalRun *runs = focal_sync_log(context, files.at, files.count, chosen, &count);
    return status_of(runs ? print_runs(context, runs, count, options->values[OPTION_JSON]) &&
                                flush_output()
                          : report_error(context));
}

Status command_sync(FocalContext *context, Options *options) {
    const char *const *values = options->values;
    const uint64_t merging = ALLOW(OPTION_PREFER) | ALLOW(OPTION_CHOOSE) |
                             ALLOW(OPTION_INTERACTIVE) | ALLOW(OPTION_FORCE) |
                             ALLOW(OPTION_DRY_RUN);
    uint64_t allowed = values[OPTION_UNDO]  ? ALLOW(OPTION_UNDO) | ALLOW(OPTION_DRY_RUN)
                       : values[OPTION_LOG] ? ALLOW(OPTION_LOG)
                                            : merging;
    FocalSyncOptions chosen = {.archive = values[OPTION_ARCHIVE],
                               .dry_run = values[OPTION_DRY_RUN],
                               .force = values[OPTION_FORCE]};
    bool has_program = !values[OPTION_EXPRESSION] && starts_with_program(options);
    if (!options_allow(options, allowed | PAIR_OPTIONS | ALLOW(OPTION_ARCHIVE),
                       values[OPTION_UNDO]  ? "sync --undo"
                       : values[OPTION_LOG] ? "sync --log"
                                            : "sync") ||
        (options->word_count < 2 && !report_usage("sync needs two files, A and B, or more")) ||
        !choose_lenses(context, options, has_program, &chosen))
        return STATUS_ERROR;
    FileNames files = file_names(options);
    if (values[OPTION_UNDO])
        return finish(context, options, focal_sync_undo(context, files.at, files.count, &chosen));
    return values[OPTION_LOG] ? list_runs(context, options, &chosen)
                              : synchronize(context, options, chosen);
}
