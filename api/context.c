#include "api/clearance.h"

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
    if (context && !context->hides_secrets)
        context->cx.listener = (Listener){hear, data};
}

void focal_set_trace(FocalContext *context, bool traces) {
    if (context)
        context->traces = traces;
}

const void *api_end(FocalContext *context, const void *result) {
    Origin origin = context->error.origin;
    if (!result && origin.document && origin.document < READ_BACK_DOCUMENT &&
        context->documents[origin.document])
        document_locate(&context->cx, context->documents[origin.document], origin);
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
    clearance_redact(context);
    const Error *error = &context->error;
    context->shown_error = (FocalError){
        error->message,       error->program.file,  error->program.line,    error->program.column,
        error->document.file, error->document.line, error->document.column, error->path};
    return error->raised ? &context->shown_error : NULL;
}

/* It allocates nothing, since it may have to say that there is no memory. */
#define REPORT(context, ...)                                                                       \
    format_into((context)->report + strlen((context)->report),                                     \
                sizeof(context)->report - strlen((context)->report), __VA_ARGS__)

const char *focal_error_report(FocalContext *context) {
    if (!context)
        return "error: out of memory\n";
    const Error *error = &context->error;
    clearance_redact(context);
    context->report[0] = '\0';
    if (!error->raised)
        return context->report;
    REPORT(context, "error: %s\n", error->message);
    error_show_program(error, context->report + strlen(context->report), ERROR_REPORT_SIZE);
    if (!error->document.file[0])
        return context->report;
    REPORT(context, "  in %s", error->document.file);
    if (error->document.line)
        REPORT(context, ":%zu:%zu", error->document.line, error->document.column);
    REPORT(context, "%s%s\n", error->path[0] ? ", at " : "", error->path);
    return context->report;
}
