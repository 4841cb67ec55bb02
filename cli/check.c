/* focal check PROGRAM [SAMPLE]..., and focal schema DTD */
#include "focal/check.h"
#include "cli/commands.h"
#include "cli/progress.h"

#include <stdio.h>
#include <string.h>

enum { MOST_SAMPLES = 256 };

static bool print_finding(const FocalFinding *finding, bool shows_schema) {
    static const char *const verdicts[] = {"proved", "tested", "refuted", "refused", "not checked"};
    return printf("%s: %s: %s", finding->name, verdicts[finding->verdict], finding->report) > 0 &&
           (!shows_schema || !*finding->view_schema ||
            printf("  inferred: %s\n", finding->view_schema) > 0);
}

Status command_check(FocalContext *context, Options *options) {
    const char *path = options_take(options);
    if (!options_allow(options, READING_OPTIONS | ALLOW(OPTION_SHOW), "check"))
        return STATUS_ERROR;
    if (!path || options->word_count > MOST_SAMPLES)
        return status_of(report_usage("check needs a PROGRAM, and may have up to %d sample sources",
                                      MOST_SAMPLES));
    const FocalProgram *program = focal_program_load(context, path);
    const FocalTree *samples[MOST_SAMPLES];
    for (int i = 0; program && i < options->word_count; i++)
        if (!(samples[i] = focal_document_tree(focal_document_load(context, options->words[i],
                                                                   options->values[OPTION_FORMAT],
                                                                   FOCAL_READ_SOURCE_ONLY))))
            program = NULL;
    if (!program)
        return status_of(report_error(context));
    size_t counts[FOCAL_UNCHECKED + 1] = {0};
    bool printed = true;
    for (size_t i = 0; printed && i < focal_program_check_count(program); i++) {
        progress_begin("checking");
        const FocalFinding *finding =
            focal_program_check(context, program, i, samples, (size_t)options->word_count);
        progress_end();
        if (!finding)
            return status_of(report_error(context));
        counts[finding->verdict]++;
        printed = print_finding(finding, options->values[OPTION_SHOW]);
    }
    if (!focal_program_check_count(program))
        print_note("%s has no annotated lens. Write one as: let NAME : SOURCE <<-> VIEW = LENS\n",
                   path);
    counts[FOCAL_REFUTED] += counts[FOCAL_UNPROVED];
    printed = printed && printf("%zu proved, %zu tested, %zu refuted\n", counts[FOCAL_PROVED],
                                counts[FOCAL_TESTED], counts[FOCAL_REFUTED]) > 0;
    return !flush_output() || !printed ? STATUS_ERROR
           : counts[FOCAL_REFUTED]     ? STATUS_NO
                                       : STATUS_DONE;
}

Status command_schema(FocalContext *context, Options *options) {
    if (!options_allow(options, ALLOW(OPTION_OUTPUT), "schema"))
        return STATUS_ERROR;
    if (options->word_count != 1)
        return status_of(report_usage("schema needs one DTD"));
    FocalBytes text = focal_schemas_from_dtd(context, options->words[0]);
    return status_of(text.data ? write_output(context, text, options->values[OPTION_OUTPUT], NULL)
                               : report_error(context));
}
