/* focal test PROGRAM... */
#include "cli/commands.h"

#include <stdio.h>

typedef struct Tally {
    size_t passed, failed;
} Tally;

static bool run_tests(FocalContext *context, const FocalProgram *program, Tally *tally) {
    for (size_t i = 0; i < focal_program_test_count(program); i++) {
        const char *shown = "";
        bool passed = focal_program_test(context, program, i, &shown);
        *(passed ? &tally->passed : &tally->failed) += 1;
        if (printf("%s%s%s", passed ? "" : focal_error_report(context), shown, passed ? "" : "\n") <
            0)
            return false;
    }
    return true;
}

Status command_test(FocalContext *context, Options *options) {
    enum { MOST_PROGRAMS = 4096 };
    if (!options_allow(options, ALLOW(OPTION_SET), "test"))
        return STATUS_ERROR;
    if (!options->word_count || options->word_count > MOST_PROGRAMS)
        return status_of(report_usage("test needs from 1 to %d programs", MOST_PROGRAMS));
    /* All are loaded first, so that an error in one leaves no partial output. */
    const FocalProgram *programs[MOST_PROGRAMS];
    for (int i = 0; i < options->word_count; i++)
        if (!(programs[i] = focal_program_load(context, options->words[i])))
            return status_of(report_error(context));
    Tally tally = {0};
    bool printed = true;
    for (int i = 0; printed && i < options->word_count; i++)
        printed = run_tests(context, programs[i], &tally);
    printed = printed && printf("%zu passed, %zu failed\n", tally.passed, tally.failed) > 0;
    return !flush_output() || !printed ? STATUS_ERROR : tally.failed ? STATUS_NO : STATUS_DONE;
}
