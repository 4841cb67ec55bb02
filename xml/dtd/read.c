#include "xml/dtd/dtd.h"

#include "core/file.h"
#include "trees/list.h"
#include "xml/libxml.h"

#include <libxml/parser.h>
#include <limits.h>

static const Tree *name_of(Context *cx, const xmlChar *prefix, const xmlChar *name) {
    const char *text = format_string(cx, "%s%s%s", prefix ? (const char *)prefix : "",
                                     prefix ? ":" : "", (const char *)name);
    return text ? tree_value(cx, text_of(text)) : NULL;
}

static const Tree *tag_of(Context *cx, const xmlChar *prefix, const xmlChar *name) {
    return name_of(
        cx, prefix,
        prefix || strcmp((const char *)name, "PCDATA") != 0 ? name : (const xmlChar *)"\\PCDATA");
}

static Particle particle_of(Context *cx, const xmlElementContent *content) {
    Particle particle = {
        content->type == XML_ELEMENT_CONTENT_PCDATA    ? PARTICLE_TEXT
        : content->type == XML_ELEMENT_CONTENT_ELEMENT ? PARTICLE_ELEMENT
        : content->type == XML_ELEMENT_CONTENT_SEQ     ? PARTICLE_SEQUENCE
                                                       : PARTICLE_CHOICE,
        content->ocur == XML_ELEMENT_CONTENT_OPT || content->ocur == XML_ELEMENT_CONTENT_MULT,
        content->ocur == XML_ELEMENT_CONTENT_PLUS || content->ocur == XML_ELEMENT_CONTENT_MULT};
    if (particle.kind == PARTICLE_ELEMENT)
        particle.tag = tag_of(cx, content->prefix, content->name);
    if (particle.kind <= PARTICLE_ELEMENT)
        return particle;
    /* libxml2 chains the parts to the right. */
    Buffer parts = {0};
    for (const xmlElementContent *rest = content; rest;) {
        bool is_link = rest == content ||
                       (rest->type == content->type && rest->ocur == XML_ELEMENT_CONTENT_ONCE);
        Particle part = particle_of(cx, is_link ? rest->c1 : rest);
        buffer_push(&parts, &part, sizeof part);
        rest = is_link ? rest->c2 : NULL;
    }
    particle.part_count = BUFFER_COUNT(&parts, Particle);
    particle.parts = buffer_finish(cx, &parts);
    return particle;
}

static DtdAttribute attribute_of(Context *cx, const xmlAttribute *declared) {
    DtdAttribute attribute = {
        name_of(cx, declared->prefix, declared->name), declared->def == XML_ATTRIBUTE_REQUIRED,
        NULL, declared->defaultValue ? name_of(cx, NULL, declared->defaultValue) : NULL};
    Buffer choices = {0};
    for (const xmlEnumeration *each = declared->tree; each; each = each->next)
        buffer_push(&choices, &(const Tree *){name_of(cx, NULL, each->name)}, sizeof(const Tree *));
    if (declared->tree)
        attribute.choices = list_from_buffer(cx, &choices);
    attribute.role = declared->atype == XML_ATTRIBUTE_ID       ? ATTRIBUTE_ID
                     : declared->atype == XML_ATTRIBUTE_IDREF  ? ATTRIBUTE_IDREF
                     : declared->atype == XML_ATTRIBUTE_IDREFS ? ATTRIBUTE_IDREFS
                                                               : ATTRIBUTE_PLAIN;
    attribute.is_fixed = declared->def == XML_ATTRIBUTE_FIXED;
    if (attribute.is_fixed)
        attribute.choices = list_cons(cx, attribute.fallback, EMPTY_LIST);
    return attribute;
}

static DtdElement element_of(Context *cx, const xmlElement *declared) {
    DtdElement element = {tag_of(cx, declared->prefix, declared->name), {PARTICLE_SEQUENCE}};
    Buffer attributes = {0};
    if (declared->etype == XML_ELEMENT_TYPE_ANY)
        element.content = (Particle){PARTICLE_CHOICE, true, true};
    else if (declared->content)
        element.content = particle_of(cx, declared->content);
    if (element.content.kind == PARTICLE_TEXT)
        element.content = (Particle){PARTICLE_TEXT, true, false};
    for (const xmlAttribute *each = declared->attributes; each; each = each->nexth) {
        DtdAttribute attribute = attribute_of(cx, each);
        buffer_push(&attributes, &attribute, sizeof attribute);
    }
    element.attribute_count = BUFFER_COUNT(&attributes, DtdAttribute);
    element.attributes = buffer_finish(cx, &attributes);
    return element;
}

static bool finish(Context *cx, Dtd *dtd, DtdElement *elements) {
    Particle *everything = NEW_ARRAY(cx, Particle, dtd->count + 1);
    Edge *tags = elements && everything ? tree_reserve_edges(cx, dtd->count) : NULL;
    for (size_t i = 0; tags && i < dtd->count; i++) {
        tags[i] = (Edge){elements[i].tag, HEAD_LABEL};
        everything[i + 1] = (Particle){PARTICLE_ELEMENT, .tag = elements[i].tag};
        if (elements[i].content.kind == PARTICLE_CHOICE && !elements[i].content.parts)
            elements[i].content =
                (Particle){PARTICLE_CHOICE, true, true, NULL, everything, dtd->count + 1};
    }
    dtd->elements = elements;
    dtd->tags = tree_finish(cx, tags, dtd->count);
    return dtd->tags && !cx->error->raised;
}

typedef struct Reading {
    Dtd *dtd;
    Text bytes;
} Reading;

static xmlDocPtr read_as_document(const LibxmlJob *job, Text bytes) {
    Buffer text = {0};
    buffer_add(&text, bytes);
    buffer_add_string(&text, "<root/>");
    xmlDocPtr document =
        buffer_ok(job->cx, &text) && text.length <= INT_MAX
            ? xmlReadMemory(text.data, (int)text.length, job->schema_uri, NULL, XML_PARSE_NONET)
            : NULL;
    buffer_free(&text);
    return document;
}

static bool read_declarations(LibxmlJob *job) {
    const Reading *reading = job->data;
    Dtd *dtd = reading->dtd;
    bool is_doctype = text_find(reading->bytes, 0, TEXT("<!DOCTYPE")) <
                          text_find(reading->bytes, 0, TEXT("<!E")) &&
                      text_ends(text_trim_end(reading->bytes), TEXT(">")) &&
                      text_ends(text_trim_end(text_slice(reading->bytes, 0,
                                                         text_trim_end(reading->bytes).length - 1)),
                                TEXT("]"));
    xmlDocPtr document = is_doctype ? read_as_document(job, reading->bytes) : NULL;
    xmlDtdPtr parsed = !is_doctype ? xmlParseDTD(NULL, (const xmlChar *)job->schema_uri)
                       : document  ? document->intSubset
                                   : NULL;
    Buffer elements = {0};
    for (const xmlNode *node = parsed ? parsed->children : NULL; node; node = node->next)
        if (node->type == XML_ELEMENT_DECL) {
            DtdElement element = element_of(job->cx, (const xmlElement *)(const void *)node);
            buffer_push(&elements, &element, sizeof element);
        }
    dtd->root = document && parsed && parsed->name ? tag_of(job->cx, NULL, parsed->name) : NULL;
    xmlFreeDtd(document ? NULL : parsed);
    xmlFreeDoc(document);
    dtd->count = BUFFER_COUNT(&elements, DtdElement);
    return finish(job->cx, dtd, buffer_finish(job->cx, &elements)) &&
           (dtd->count ||
            REFUSE(job->cx, "%s declares no element, so it is no DTD", job->schema_path));
}

/* It ends with an end tag. */
static bool is_document(Text bytes) {
    size_t last = bytes.length;
    while (last && bytes.data[last - 1] != '<')
        last--;
    return last && text_at(bytes, last) == '/' && !text_has(text_from(bytes, last), TEXT("-->")) &&
           !text_has(text_from(bytes, last), TEXT("\""));
}

const Dtd *dtd_read(Context *cx, const char *path) {
    Text bytes;
    Dtd *dtd =
        file_read(cx, path, &bytes) &&
                (!is_document(bytes) || REFUSE(cx, "%s is an XML document, and not a DTD", path))
            ? allocate_copy(cx, &(Dtd){copy_text(cx, text_of(path))}, sizeof *dtd)
            : NULL;
    return dtd && libxml_run(&(LibxmlJob){cx, path, NULL, &(Reading){dtd, bytes}},
                             read_declarations)
               ? dtd
               : NULL;
}
