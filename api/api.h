/* What the entry points share. Each public type is an internal one under another name. */
#ifndef FOCAL_API_API_H
#define FOCAL_API_API_H

#include "focal/focal.h"
#include "formats/document.h"

/* Documents are numbered in turn, and the last number is for results being read back. */
enum { READ_BACK_DOCUMENT = UINT8_MAX };

struct FocalContext {
    Context cx;
    Error error;
    FocalError shown_error;
    char report[6 * ERROR_TEXT_SIZE];
    const Document *documents[READ_BACK_DOCUMENT];
    size_t document_count;
    const struct Program *prelude;  /* loaded when a term first needs it */
    bool hides_secrets, is_tainted; /* its clearance */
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

/* The number for the next document. Any older one that had it is forgotten. */
static inline uint8_t api_document_number(FocalContext *context) {
    uint8_t number = (uint8_t)(1 + context->document_count++ % (READ_BACK_DOCUMENT - 1));
    context->documents[number] = NULL;
    return number;
}

/* A copy of the text as a value. Fails unless it is UTF-8. */
const Tree *api_value(Context *cx, FocalBytes text);

static inline const Tree *tree_from(const FocalTree *tree) {
    return (const Tree *)tree;
}

static inline const Document *document_from(const FocalDocument *document) {
    return (const Document *)document;
}

#endif
