/* focal convert FROM TO */
#include "cli/commands.h"
#include "cli/progress.h"

#include <string.h>
#include <sys/stat.h>

Status command_convert(FocalContext *context, Options *options) {
    const uint64_t allowed = ALLOW(OPTION_TO) | ALLOW(OPTION_FORCE) | READING_OPTIONS;
    if (options->word_count != 2)
        return status_of(report_usage("convert needs FROM and TO"));
    if (!options_allow(options, allowed, "convert"))
        return STATUS_ERROR;
    const char *to = options->words[1];
    struct stat status;
    if (strcmp(to, "-") != 0 && stat(to, &status) == 0 && S_ISREG(status.st_mode) &&
        !options->values[OPTION_FORCE])
        return status_of(report_failure("%s is there already; --force replaces it", to));
    progress_reading(options->words[0]);
    const FocalDocument *source = focal_document_load(
        context, options->words[0], options->values[OPTION_FORMAT], FOCAL_READ_SOURCE_ONLY);
    progress_begin("converting");
    FocalBytes bytes = focal_convert(context, source, to, options->values[OPTION_TO]);
    return status_of(bytes.data ? write_output(context, bytes, to, NULL) : report_error(context));
}
