#include "api/api.h"

#include "api/codecs.h"
#include "core/file.h"
#include "formats/brackets.h"
#include "xml/validate.h"

/* Strings and lists are spelled alike in both notations, up to an escape that only one has. */
static bool reads_as_tree_instead(Context *cx, Document *document) {
    Error as_json = *cx->error;
    if (as_json.is_fatal)
        return false;
    error_clear(cx->error);
    document->codec = &tree_codec;
    if (document_read(cx, document))
        return true;
    Position json = as_json.document;
    Position tree = cx->error->document;
    if (json.line > tree.line || (json.line == tree.line && json.column >= tree.column))
        *cx->error = as_json;
    return false;
}

static const Document *read_document(FocalContext *context, const char *name, Text bytes,
                                     const char *format, FocalReading reading) {
    Context *cx = &context->cx;
    bool is_view = reading == FOCAL_READ_VIEW;
    Document *document = NEW(cx, Document);
    if (!document || !bytes.data || !(document->name = copy_text(cx, text_of(name))))
        return NULL;
    document->codec = format ? (is_view ? view_codec_named : codec_named)(cx, format)
                             : (is_view ? view_codec_for_file : codec_for_file)(cx, name, bytes);
    document->bytes = bytes;
    document->has_layout = document->may_fold = reading == FOCAL_READ_SOURCE;
    document->number = api_document_number(context);
    if (!document->codec)
        return NULL;
    if (!document_read(cx, document) &&
        (format || document->codec != &json_view_codec || !reads_as_tree_instead(cx, document)))
        return NULL;
    return context->documents[document->number] = document;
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
