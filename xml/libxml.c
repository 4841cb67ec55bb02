#include "xml/libxml.h"

#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <libxml/uri.h>
#include <pthread.h>

static void on_error(void *data, xmlErrorPtr error) {
    const LibxmlJob *self = data;
    Error *ours = self->cx->error;
    if (error->level < XML_ERR_ERROR || ours->raised)
        return;
    Text message = text_trim(text_of(error->message ? error->message : "unknown error"));
    context_fail(self->cx,
                 self->judged ? "the document is not valid under %s: %.*s"
                              : "cannot use the schema %s: %.*s",
                 self->schema_path, (int)message.length, message.data);
    error_in_file(ours, self->judged ? self->judged->name
                        : error->file && strcmp(error->file, self->schema_uri) != 0
                            ? error->file
                            : self->schema_path);
    long line = self->judged && error->node ? xmlGetLineNo(error->node) : error->line;
    ours->document.line = line > 0 ? (size_t)line : 0;
    ours->document.column =
        line > 0 ? (size_t)larger(1, error->int2 > 0 ? (size_t)error->int2 : 0) : 0;
}

static xmlParserInputPtr load_nothing(const char *url, const char *id, xmlParserCtxtPtr parser) {
    return xmlNewStringInputStream(parser, (const xmlChar *)"");
}

/* libxml2 can fetch by itself, so only what is plainly a local file is let through. */
static xmlParserInputPtr load_local(const char *url, const char *id, xmlParserCtxtPtr parser) {
    if (url && (!strstr(url, "://") || text_starts(text_of(url), TEXT("file:///"))))
        return xmlNewInputFromFile(parser, url);
    const LibxmlJob *self = xmlStructuredErrorContext;
    context_fail(self->cx,
                 "the schema %s needs %s, and nothing is fetched: save it beside the schema",
                 self->schema_path, url ? url : "another file");
    return NULL;
}

void *libxml_parse(LibxmlJob *job, const Document *document) {
    const int options = XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_IGNORE_ENC |
                        XML_PARSE_BIG_LINES | XML_PARSE_HUGE;
    job->judged = document;
    xmlSetExternalEntityLoader(load_nothing);
    xmlDocPtr parsed = xmlReadMemory(document->text.data, (int)document->text.length,
                                     document->name, "UTF-8", options);
    /* Having a tree is enough: it also complains of entities that only a DTD declares. */
    if (parsed)
        error_clear(job->cx->error);
    job->judged = NULL;
    xmlSetExternalEntityLoader(load_local);
    return parsed;
}

bool libxml_run(LibxmlJob *job, bool (*work)(LibxmlJob *job)) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    if (pthread_mutex_lock(&lock) != 0)
        return REFUSE(job->cx, "cannot lock libxml2");
    xmlInitParser();
    xmlExternalEntityLoader loader = xmlGetExternalEntityLoader();
    xmlStructuredErrorFunc handler = xmlStructuredError;
    void *handler_data = xmlStructuredErrorContext;
    xmlSetStructuredErrorFunc(job, on_error);
    xmlSetExternalEntityLoader(load_local);
    xmlChar *uri = xmlURIEscapeStr((const xmlChar *)job->schema_path, (const xmlChar *)"/");
    job->schema_uri = (const char *)uri;
    if (!uri)
        context_out_of_memory(job->cx);
    bool done = uri && work(job);
    xmlFree(uri);
    xmlSetStructuredErrorFunc(handler_data, handler);
    xmlSetExternalEntityLoader(loader);
    return (pthread_mutex_unlock(&lock) == 0 || REFUSE(job->cx, "cannot unlock libxml2")) && done;
}
