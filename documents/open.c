#include "documents/open.h"

#include "documents/detect_format.h"
#include "formats/json/json.h"

uint8_t document_table_next(DocumentTable *table) {
    uint8_t number = (uint8_t)(1 + table->count++ % (READ_BACK_DOCUMENT - 1));
    table->by_number[number] = NULL;
    return number;
}

void document_table_locate(Context *cx, const DocumentTable *table) {
    Origin origin = cx->error->origin;
    if (origin.document && origin.document < READ_BACK_DOCUMENT &&
        table->by_number[origin.document])
        document_locate(cx, table->by_number[origin.document], origin);
}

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

const Document *document_open(Context *cx, DocumentTable *table, const char *name, Text bytes,
                              const char *format, DocumentUse use) {
    bool is_view = use == OPEN_AS_VIEW;
    Document *document = NEW(cx, Document);
    if (!document || !bytes.data || !(document->name = copy_text(cx, text_of(name))))
        return NULL;
    document->codec = format ? (is_view ? view_codec_named : codec_named)(cx, format)
                             : (is_view ? view_codec_for_file : codec_for_file)(cx, name, bytes);
    document->bytes = bytes;
    document->has_layout = document->may_fold = use == OPEN_FOR_PUT;
    document->number = document_table_next(table);
    if (!document->codec)
        return NULL;
    if (!document_read(cx, document) &&
        (format || document->codec != &json_view_codec || !reads_as_tree_instead(cx, document)))
        return NULL;
    return table->by_number[document->number] = document;
}
