#include "cli/commands.h"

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
    const char *implied = focal_lens_format(job->lens);
    job->notation = values[OPTION_VIEW] ? values[OPTION_VIEW] : implied ? implied : "tree";
    values[OPTION_FORMAT] = values[OPTION_FORMAT] ? values[OPTION_FORMAT] : implied;
    /* Any other notation can be told from the view itself. */
    if (strcmp(job->notation, "text") == 0)
        values[OPTION_VIEW] = job->notation;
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
    return validated(
        job, focal_document_load(job->context, path, job->options->values[OPTION_FORMAT], reading));
}

const FocalTree *job_load_view(const LensJob *job, const char *path) {
    const FocalDocument *view =
        focal_document_load(job->context, path, job->options->values[OPTION_VIEW], FOCAL_READ_VIEW);
    return reported(job, focal_document_tree(view));
}

FocalBytes job_get(const LensJob *job, const FocalDocument *source) {
    const FocalTree *view = focal_get(job->context, job->lens, focal_document_tree(source));
    FocalBytes printed = focal_tree_print(job->context, view, job->notation);
    reported(job, printed.data);
    return printed;
}

FocalBytes job_put(const LensJob *job, const FocalTree *view, const FocalDocument *source) {
    const char *const *values = job->options->values;
    unsigned flags = (values[OPTION_NO_VERIFY] ? FOCAL_NO_VERIFY : 0U) |
                     (values[OPTION_EXPLAIN] ? FOCAL_EXPLAIN : 0U);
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
