/* What the entry points share. Each public type is an internal one under another name. */
#ifndef FOCAL_API_API_H
#define FOCAL_API_API_H

#include "checking/clearance.h"
#include "documents/open.h"
#include "focal/focal.h"
#include "lang/program.h"

struct FocalContext {
    Context cx;
    Error error;
    FocalError shown_error;
    char report[6 * ERROR_TEXT_SIZE];
    DocumentTable documents;
    const Program *prelude; /* loaded when a term first needs it */
    Clearance clearance;
    bool traces;
    const char *source_dtd, *view_dtd;
    Buffer settings; /* of Setting */
    Buffer kept;     /* of Buffer: the bytes that have been handed out */
};

/* Starts a call. False if `has_arguments` is, in which case the error that caused it stays. */
static inline bool api_begin(FocalContext *context, bool has_arguments) {
    if (context && has_arguments && context->error.raised)
        error_clear(&context->error);
    return context && (has_arguments || REFUSE(&context->cx, "an argument is NULL"));
}

/* Ends a call, giving any error its place in a document. Returns the result. */
const void *api_end(FocalContext *context, const void *result);

/* The same for bytes, which the context takes over. */
FocalBytes api_end_with_bytes(FocalContext *context, bool done, Buffer *bytes);

/* What loading a program needs from the context and the environment. */
bool api_load_options(FocalContext *context, LoadOptions *options);

/* A copy of the text as a value. Fails unless it is UTF-8. */
const Tree *api_value(Context *cx, FocalBytes text);

static inline const Tree *tree_from(const FocalTree *tree) {
    return (const Tree *)tree;
}

static inline const Document *document_from(const FocalDocument *document) {
    return (const Document *)document;
}

#endif
