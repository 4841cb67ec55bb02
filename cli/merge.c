/* focal merge BASE OURS THEIRS */
#include "cli/commands.h"
#include "cli/progress.h"
#include "focal/sync.h"

Status command_merge(FocalContext *context, Options *options) {
    if (options->word_count != 3)
        return status_of(report_usage("merge needs BASE, OURS and THEIRS"));
    if (!options_allow(options, ALLOW(OPTION_NAME) | ALLOW(OPTION_OUTPUT), "merge"))
        return STATUS_ERROR;
    FocalBytes versions[3];
    for (size_t i = 0; i < 3; i++)
        if (!(versions[i] = focal_file_load(context, options->words[i])).data)
            return status_of(report_error(context));
    const char *ours = options->words[1];
    const char *name = options->values[OPTION_NAME];
    const char *output = options->values[OPTION_OUTPUT];
    bool is_clean = false;
    progress_begin("merging");
    FocalBytes merged = focal_merge_documents(context, name ? name : ours, versions[0], versions[1],
                                              versions[2], &is_clean);
    if (!merged.data)
        return status_of(report_error(context));
    return !write_output(context, merged, output ? output : ours, NULL) ? STATUS_ERROR
           : is_clean                                                   ? STATUS_DONE
                                                                        : STATUS_NO;
}
