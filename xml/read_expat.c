/* XML, through Expat. Nothing outside the file is ever loaded. */
#include "core/limits.h"
#include "xml/entity_references.h"
#include "xml/read_fast.h"
#include "xml/tokens.h"
#include "xml/tree_builder.h"

#define XML_DTD /* for the declarations of the limits on entities */
#include <expat.h>

enum { CHUNK_BYTES = 1 << 20 };

typedef struct XmlReader {
    Builder builder;
    XML_Parser parser;
    Buffer declared;      /* of Edge: the internal entities so far */
    Buffer attributes;    /* of Edge: those of the tag being read */
    const Tree *entities; /* the same as a tree, once the root is reached */
    size_t entity_end;    /* of the last reference that gave an element */
    bool has_doctype, has_doubled_returns, in_cdata;
} XmlReader;

typedef struct Span {
    size_t start, end;
} Span;

/* Within an entity's replacement, every event has the span of the reference. */
static Span event_span(const XmlReader *self) {
    size_t start = (size_t)XML_GetCurrentByteIndex(self->parser);
    return (Span){start, start + (size_t)XML_GetCurrentByteCount(self->parser)};
}

/* Expat may report a few more events after it is told to stop. */
static bool has_failed(const XmlReader *self) {
    return self->builder.reader->cx->error->raised;
}

static void stop_unless(XmlReader *self, bool fine) {
    if (!fine)
        XML_StopParser(self->parser, XML_FALSE);
}

static const Tree *entity_table(XmlReader *self) {
    if (!self->entities)
        self->builder.reader->document->details = self->entities =
            tree_of(self->builder.reader->cx, BUFFER_ITEMS(&self->declared, Edge),
                    BUFFER_COUNT(&self->declared, Edge));
    return self->entities;
}

/* Expat drops an undeclared entity from a value without a word, and reads CR CR LF as two. */
static bool reread_attributes(XmlReader *self, Span span, Edge *attributes, size_t count) {
    Reader *reader = self->builder.reader;
    Text tag = text_slice(reader->text, span.start, span.end);
    Buffer value = {0};
    size_t at = tag_name_end(tag, 1);
    RawAttribute raw;
    for (size_t i = 0; i < count && tag_next_attribute(tag, &at, &raw); i++) {
        Decoder decoder = {.mode = MODE_ATTRIBUTE, .entities = self->entities};
        Text spelled = text_slice(tag, raw.value_start, raw.value_end);
        value.length = 0;
        decode_all(&decoder, spelled, &value);
        if (decoder.met_unknown_entity || text_has(spelled, TEXT("\r\r\n")))
            attributes[i].child = reader_value(reader, buffer_text(&value), span.start);
    }
    bool done = buffer_ok(reader->cx, &value);
    buffer_free(&value);
    return done;
}

static uint32_t space_flags(const XmlReader *self, const XML_Char **attributes) {
    bool inherited =
        builder_depth(&self->builder) && builder_top(&self->builder)->flags & PIECE_KEEPS_SPACE;
    bool keeps = inherited;
    for (int i = 0; i < XML_GetSpecifiedAttributeCount(self->parser); i += 2)
        if (attributes[i][0] == 'x' && strcmp(attributes[i], "xml:space") == 0)
            keeps = strcmp(attributes[i + 1], "preserve") == 0;
    return (keeps ? PIECE_KEEPS_SPACE : 0U) | (inherited ? PIECE_IN_KEPT_SPACE : 0U);
}

/* What an entity with elements in it gives has no bytes of its own, nor has text that touches it.
 */
static void fix_text_if(XmlReader *self, bool touches_entity) {
    if (touches_entity)
        self->builder.run.flags |= PIECE_FIXED;
}

static bool start_element(XmlReader *self, const XML_Char *name, const XML_Char **attributes) {
    Reader *reader = self->builder.reader;
    Span span = event_span(self);
    bool is_fixed = text_at(reader->text, span.start) == '&';
    uint32_t flags = space_flags(self, attributes) | (is_fixed ? PIECE_FIXED : 0U);
    if (is_fixed) {
        self->entity_end = span.end;
        fix_text_if(self, self->builder.run.end > span.start);
    }
    OpenElement *element = entity_table(self) ? builder_begin(&self->builder, span.start) : NULL;
    /* Defaults from a DTD come last, and are not in the file. */
    size_t count = (size_t)XML_GetSpecifiedAttributeCount(self->parser) / 2;
    self->attributes.length = 0;
    Edge *edges = buffer_extend(&self->attributes, count * sizeof *edges);
    if (!element || !buffer_ok(reader->cx, &self->attributes))
        return false;
    element->tag = reader_label(reader, strcmp(name, "PCDATA") ? text_of(name) : TEXT("\\PCDATA"));
    element->attribute_count = count;
    element->flags = flags;
    for (size_t i = 0; i < count; i++)
        edges[i] = (Edge){reader_label(reader, text_of(attributes[2 * i])),
                          reader_value(reader, text_of(attributes[2 * i + 1]), span.start)};
    bool rereads = !is_fixed && count && (self->has_doctype || self->has_doubled_returns);
    return (!rereads || reread_attributes(self, span, edges, count)) &&
           builder_open(&self->builder, edges, span.end);
}

static void on_start(void *data, const XML_Char *name, const XML_Char **attributes) {
    if (!has_failed(data))
        stop_unless(data, start_element(data, name, attributes));
}

static void on_end(void *data, const XML_Char *name) {
    XmlReader *self = data;
    if (has_failed(self))
        return;
    const OpenElement *element = builder_top(&self->builder);
    Span span = event_span(self);
    bool is_empty_tag =
        element->flags & PIECE_FIXED || self->builder.reader->text.data[element->body - 2] == '/';
    if (is_empty_tag)
        span = (Span){element->body, element->body};
    stop_unless(self, builder_close(&self->builder, span.start, span.end,
                                    is_empty_tag ? PIECE_SELF_CLOSED : 0));
}

static void on_text(void *data, const XML_Char *characters, int length) {
    XmlReader *self = data;
    Text source = self->builder.reader->text;
    Text text = {characters, (size_t)length};
    Span span = event_span(self);
    char first = text_at(source, span.start);
    if (first == '\r') {
        bool is_doubled = span.end == span.start + 1 && text_line_end(source, span.start) == 3;
        builder_add_spelled(&self->builder, is_doubled ? TEXT("") : text, span.start, span.end,
                            !self->in_cdata);
    } else if (first == '&' || self->in_cdata || span.end - span.start != text.length) {
        builder_add_spelled(&self->builder, text, span.start, span.end, false);
        fix_text_if(self, span.start < self->entity_end);
    } else {
        builder_add_literal(&self->builder, span.start, span.end);
    }
}

static void on_cdata_marker(void *data) {
    XmlReader *self = data;
    Span span = event_span(self);
    self->in_cdata = !self->in_cdata;
    builder_add_spelled(&self->builder, TEXT(""), span.start, span.end, false);
}

static void keep_reference(XmlReader *self, Text reference) {
    Span span = event_span(self);
    builder_add_spelled(&self->builder, reference, span.start, span.end, false);
}

static void on_undeclared_entity(void *data, const XML_Char *name, int is_parameter) {
    if (is_parameter)
        return;
    keep_reference(data, TEXT("&"));
    keep_reference(data, text_of(name));
    keep_reference(data, TEXT(";"));
}

/* `open_entities` names those being expanded, this one among them, in no order. */
static int on_external_entity(XML_Parser parser, const XML_Char *open_entities,
                              const XML_Char *base, const XML_Char *system_id,
                              const XML_Char *public_id) {
    XmlReader *self = XML_GetUserData(parser);
    Span span = event_span(self);
    if (open_entities && strchr(open_entities, '\f'))
        return reader_fail(self->builder.reader, span.start,
                           "this entity refers to an external one, which is never loaded");
    if (open_entities)
        keep_reference(self, text_slice(self->builder.reader->text, span.start, span.end));
    return XML_STATUS_OK;
}

static void on_entity(void *data, const XML_Char *name, int is_parameter, const XML_Char *value,
                      int length, const XML_Char *base, const XML_Char *system_id,
                      const XML_Char *public_id, const XML_Char *notation) {
    XmlReader *self = data;
    Context *cx = self->builder.reader->cx;
    if (is_parameter || !value)
        return;
    if (BUFFER_COUNT(&self->declared, Edge) == LIMIT_XML_ENTITIES)
        context_past_limit(cx, "the document declares too many entities", LIMIT_XML_ENTITIES);
    Edge entity = {tree_value_copy(cx, text_of(name)),
                   tree_value_copy(cx, (Text){value, (size_t)length})};
    stop_unless(self, !has_failed(self) && BUFFER_PUSH(cx, &self->declared, Edge, entity));
}

static void on_doctype(void *data, const XML_Char *name, const XML_Char *system_id,
                       const XML_Char *public_id, int has_subset) {
    ((XmlReader *)data)->has_doctype = true;
}

static bool explain(XmlReader *self) {
    Reader *reader = self->builder.reader;
    enum XML_Error code = XML_GetErrorCode(self->parser);
    XML_Index index = XML_GetCurrentByteIndex(self->parser);
    size_t offset = index < 0 ? reader->text.length : (size_t)index;
    const Tree *open = builder_depth(&self->builder) ? builder_top(&self->builder)->tag : NULL;
    if (code == XML_ERROR_NO_ELEMENTS && !open)
        return reader_fail(reader, offset, "expected an element, found the end of the file");
    if (code == XML_ERROR_UNCLOSED_TOKEN || code == XML_ERROR_UNCLOSED_CDATA_SECTION)
        return reader_fail(reader, offset, "the file is cut off: what starts here never ends");
    if (code == XML_ERROR_NO_ELEMENTS)
        return reader_fail(reader, offset, "the file is cut off: the element %s never ends",
                           quoted(name_in_label(open)).string);
    if (code == XML_ERROR_TAG_MISMATCH && open)
        return reader_fail(reader, offset, "mismatched tag: expected the end of %s",
                           quoted(name_in_label(open)).string);
    if (code == XML_ERROR_AMPLIFICATION_LIMIT_BREACH)
        return reader_fail(reader, offset,
                           "entities expand too far (the limit is %d times the file's size)",
                           LIMIT_ENTITY_GROWTH);
    return reader_fail(reader, offset, "malformed XML: %s", XML_ErrorString(code));
}

static bool parse(XmlReader *self, Text text) {
    XML_Parser parser = self->parser;
    XML_SetUserData(parser, self);
    XML_SetElementHandler(parser, on_start, on_end);
    XML_SetCharacterDataHandler(parser, on_text);
    XML_SetCdataSectionHandler(parser, on_cdata_marker, on_cdata_marker);
    XML_SetSkippedEntityHandler(parser, on_undeclared_entity);
    XML_SetExternalEntityRefHandler(parser, on_external_entity);
    XML_SetEntityDeclHandler(parser, on_entity);
    XML_SetStartDoctypeDeclHandler(parser, on_doctype);
    if (!XML_SetBillionLaughsAttackProtectionMaximumAmplification(parser, LIMIT_ENTITY_GROWTH) ||
        !XML_SetBillionLaughsAttackProtectionActivationThreshold(parser, LIMIT_ENTITY_FREE_BYTES))
        return REFUSE(self->builder.reader->cx, "Expat refuses to limit entity expansion");
    size_t at = 0;
    do {
        /* A chunk ends before a tag, never within a line end or a long token. */
        size_t end = text_find(text, at + CHUNK_BYTES, TEXT("<"));
        if (XML_Parse(parser, text.data + at, (int)(end - at), end == text.length) != XML_STATUS_OK)
            return explain(self);
        at = end;
    } while (at < text.length);
    return true;
}

const Tree *xml_read_with_expat(Reader *reader) {
    XmlReader self = {.builder.reader = reader,
                      .parser = XML_ParserCreate("UTF-8"),
                      .has_doubled_returns = text_has(reader->text, TEXT("\r\r\n"))};
    if (!self.parser) {
        context_out_of_memory(reader->cx);
        return NULL;
    }
    bool done = parse(&self, reader->text);
    XML_ParserFree(self.parser);
    buffer_free(&self.declared);
    buffer_free(&self.attributes);
    return builder_finish(&self.builder, done);
}
