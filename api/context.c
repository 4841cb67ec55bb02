#include "api/api.h"

#include <stdlib.h>

const char *focal_version(void) {
    return FOCAL_VERSION;
}

FocalContext *focal_context_new(void) {
    FocalContext *context = calloc(1, sizeof *context);
    if (context)
        context->cx.error = &context->error;
    return context;
}

void focal_context_free(FocalContext *context) {
    if (!context)
        return;
    for (size_t i = 0; i < BUFFER_COUNT(&context->kept, Buffer); i++)
        buffer_free(&BUFFER_ITEMS(&context->kept, Buffer)[i]);
    buffer_free(&context->kept);
    buffer_free(&context->settings);
    arena_free(&context->cx.arena);
    free(context);
}

void focal_set_listener(FocalContext *context, void (*hear)(void *data, const char *message),
                        void *data) {
    if (context && !context->clearance.hides_secrets)
        context->cx.listener = (Listener){hear, data};
}

void focal_set_trace(FocalContext *context, bool traces) {
    if (context)
        context->traces = traces;
}

const void *api_end(FocalContext *context, const void *result) {
    if (!result)
        document_table_locate(&context->cx, &context->documents);
    return result;
}

FocalBytes api_end_with_bytes(FocalContext *context, bool done, Buffer *bytes) {
    buffer_add_char(bytes, '\0');
    if (done && buffer_ok(&context->cx, bytes) &&
        BUFFER_PUSH(&context->cx, &context->kept, Buffer, *bytes))
        return (FocalBytes){bytes->data, bytes->length - 1};
    buffer_free(bytes);
    return (FocalBytes){api_end(context, NULL), 0};
}

const FocalError *focal_error(FocalContext *context) {
    static const FocalError no_context = {"out of memory", "", 0, 0, "", 0, 0, ""};
    if (!context)
        return &no_context;
    clearance_redact(&context->cx, context->clearance);
    const Error *error = &context->error;
    context->shown_error = (FocalError){
        error->message,       error->program.file,  error->program.line,    error->program.column,
        error->document.file, error->document.line, error->document.column, error->path};
    return error->raised ? &context->shown_error : NULL;
}

const char *focal_error_report(FocalContext *context) {
    if (!context)
        return "error: out of memory\n";
    clearance_redact(&context->cx, context->clearance);
    error_report(&context->error, context->report, sizeof context->report);
    return context->report;
}

bool focal_set_clearance(FocalContext *context, const char *clearance) {
    if (!api_begin(context, clearance) ||
        !clearance_parse(&context->cx, text_of(clearance), &context->clearance))
        return false;
    if (context->clearance.hides_secrets)
        context->cx.listener = (Listener){0};
    return true;
}
