#include "cli/commands.h"
#include "cli/progress.h"

LensJob job_new(FocalContext *context, Options *options) {
    return (LensJob){context, options,
                     options->values[OPTION_EXPRESSION] ? NULL : options_take(options), NULL, NULL};
}

static const void *reported(const LensJob *job, const void *result) {
    if (!result)
        report_error(job->context);
    return result;
}

bool job_load_lens(LensJob *job) {
    const char **values = job->options->values;
    job->program = job->program_path
                       ? focal_program_load(job->context, job->program_path)
                       : focal_program_expression(job->context, values[OPTION_EXPRESSION]);
    job->lens = focal_program_lens(job->context, job->program, values[OPTION_LENS]);
    const char *own = focal_lens_notation(job->lens);
    const char *extension = values[OPTION_OUTPUT] ? strrchr(values[OPTION_OUTPUT], '.') : NULL;
    bool is_text = strcmp(own, "text") == 0;
    job->notation = values[OPTION_VIEW]                                        ? values[OPTION_VIEW]
                    : extension && !is_text && strcmp(extension, ".json") == 0 ? "json"
                                                                               : own;
    values[OPTION_FORMAT] =
        values[OPTION_FORMAT] ? values[OPTION_FORMAT] : focal_lens_format(job->lens);
    /* Any other notation can be told from the view itself. */
    if (is_text)
        values[OPTION_VIEW] = job->notation;
    focal_set_trace(job->context, values[OPTION_TRACE]);
    return reported(job, job->lens);
}

static const FocalDocument *validated(const LensJob *job, const FocalDocument *document) {
    const char *schema = job->options->values[OPTION_VALIDATE];
    return reported(
        job, !schema || focal_document_validate(job->context, document, schema) ? document : NULL);
}

const FocalDocument *job_load_source(const LensJob *job, const char *path, FocalReading reading) {
    const char *clearance = job->options->values[OPTION_CLEARANCE];
    if (clearance && !focal_set_clearance(job->context, clearance))
        return reported(job, NULL);
    progress_reading(path);
    return validated(
        job, focal_document_load(job->context, path, job->options->values[OPTION_FORMAT], reading));
}

const FocalTree *job_load_view(const LensJob *job, const char *path) {
    progress_reading(path);
    const FocalDocument *view =
        focal_document_load(job->context, path, job->options->values[OPTION_VIEW], FOCAL_READ_VIEW);
    return reported(job, focal_document_tree(view));
}

FocalBytes job_get(const LensJob *job, const FocalDocument *source) {
    progress_begin("getting the view");
    const FocalTree *view = focal_get(job->context, job->lens, focal_document_tree(source));
    FocalBytes printed = focal_tree_print(job->context, view, job->notation);
    reported(job, printed.data);
    return printed;
}

FocalBytes job_put(const LensJob *job, const FocalTree *view, const FocalDocument *source) {
    const char *const *values = job->options->values;
    unsigned flags = (values[OPTION_NO_VERIFY] ? FOCAL_NO_VERIFY : 0U) |
                     (values[OPTION_EXPLAIN] ? FOCAL_EXPLAIN : 0U);
    progress_begin("putting the view, and checking the result");
    FocalBytes bytes =
        source ? focal_put_document(job->context, job->lens, view, source, flags)
               : focal_create_document(job->context, job->program, job->lens, view,
                                       values[OPTION_OUTPUT], values[OPTION_FORMAT], flags);
    if (!reported(job, bytes.data) || !values[OPTION_VALIDATE])
        return bytes;
    const FocalDocument *result =
        focal_document_parse(job->context, "the result", bytes, "xml", FOCAL_READ_SOURCE_ONLY);
    return validated(job, result) ? bytes : (FocalBytes){0};
}
