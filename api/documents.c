#include "api/api.h"

#include "core/file.h"
#include "formats/json/json.h"
#include "xml/validate_file.h"

static const Document *read_document(FocalContext *context, const char *name, Text bytes,
                                     const char *format, FocalReading reading) {
    DocumentUse use = reading == FOCAL_READ_VIEW     ? OPEN_AS_VIEW
                      : reading == FOCAL_READ_SOURCE ? OPEN_FOR_PUT
                                                     : OPEN_FOR_GET;
    return document_open(&context->cx, &context->documents, name, bytes, format, use);
}

const FocalDocument *focal_document_parse(FocalContext *context, const char *name, FocalBytes bytes,
                                          const char *format, FocalReading reading) {
    if (!api_begin(context, name && bytes.data))
        return NULL;
    Text copy = {allocate_copy(&context->cx, bytes.data, bytes.length), bytes.length};
    return api_end(context, read_document(context, name, copy, format, reading));
}

const FocalDocument *focal_document_load(FocalContext *context, const char *path,
                                         const char *format, FocalReading reading) {
    Text bytes = {0};
    if (!api_begin(context, path) || !file_read(&context->cx, path, &bytes))
        return NULL;
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    return api_end(context, read_document(context, name, bytes, format, reading));
}

const FocalTree *focal_document_tree(const FocalDocument *document) {
    return document ? (const FocalTree *)document_from(document)->tree : NULL;
}

const char *focal_document_format(const FocalDocument *document) {
    const Codec *codec = document ? document_from(document)->codec : NULL;
    return codec == &json_view_codec ? json_codec.name : codec ? codec->name : NULL;
}

bool focal_document_validate(FocalContext *context, const FocalDocument *document,
                             const char *schema_path) {
    return api_begin(context, document && schema_path) &&
           xml_validate(&context->cx, schema_path, document_from(document));
}

FocalBytes focal_file_load(FocalContext *context, const char *path) {
    Text bytes = {0};
    return api_begin(context, path) && file_read(&context->cx, path, &bytes)
               ? (FocalBytes){bytes.data, bytes.length}
               : (FocalBytes){0};
}

bool focal_file_save(FocalContext *context, const char *path, FocalBytes bytes,
                     const FocalDocument *read_from_it) {
    return api_begin(context, path && bytes.data) &&
           file_replace(&context->cx, path, (Text){bytes.data, bytes.length},
                        read_from_it ? &document_from(read_from_it)->bytes : NULL, false);
}
