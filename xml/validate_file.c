#include "xml/validate_file.h"

#include "core/file.h"
#include "xml/libxml.h"
#include "xml/markup.h"

#include <libxml/relaxng.h>
#include <libxml/xmlschemas.h>

/* A job's data is the document. */

static bool by_dtd(LibxmlJob *self, xmlDocPtr parsed) {
    xmlDtdPtr dtd = xmlParseDTD(NULL, (const xmlChar *)self->schema_uri);
    xmlValidCtxtPtr checker = dtd ? xmlNewValidCtxt() : NULL;
    self->judged = checker ? self->data : NULL;
    bool valid = checker && xmlValidateDtd(checker, parsed, dtd);
    if (checker)
        xmlFreeValidCtxt(checker);
    xmlFreeDtd(dtd);
    return valid;
}

static bool by_xml_schema(LibxmlJob *self, xmlDocPtr parsed) {
    xmlSchemaParserCtxtPtr parser = xmlSchemaNewParserCtxt(self->schema_uri);
    xmlSchemaPtr schema = parser ? xmlSchemaParse(parser) : NULL;
    xmlSchemaValidCtxtPtr checker = schema ? xmlSchemaNewValidCtxt(schema) : NULL;
    self->judged = checker ? self->data : NULL;
    bool valid = checker && xmlSchemaValidateDoc(checker, parsed) == 0;
    xmlSchemaFreeValidCtxt(checker);
    xmlSchemaFree(schema);
    xmlSchemaFreeParserCtxt(parser);
    return valid;
}

static bool by_relax_ng(LibxmlJob *self, xmlDocPtr parsed) {
    xmlRelaxNGParserCtxtPtr parser = xmlRelaxNGNewParserCtxt(self->schema_uri);
    xmlRelaxNGPtr schema = parser ? xmlRelaxNGParse(parser) : NULL;
    xmlRelaxNGValidCtxtPtr checker = schema ? xmlRelaxNGNewValidCtxt(schema) : NULL;
    self->judged = checker ? self->data : NULL;
    bool valid = checker && xmlRelaxNGValidateDoc(checker, parsed) == 0;
    xmlRelaxNGFreeValidCtxt(checker);
    xmlRelaxNGFree(schema);
    xmlRelaxNGFreeParserCtxt(parser);
    return valid;
}

typedef bool SchemaTest(LibxmlJob *self, xmlDocPtr parsed);

/* The other two are XML, and are told apart by their root. */
static SchemaTest *validator_for(Context *cx, const char *path) {
    Document schema = {.name = path, .codec = &xml_codec};
    if (!file_read(cx, path, &schema.bytes))
        return NULL;
    if (text_ends(text_of(path), TEXT(".rnc"))) {
        context_fail(cx, "%s is in RELAX NG's compact syntax, and only the XML syntax can be used",
                     path);
        return NULL;
    }
    Error ignored = {0};
    Context quiet = {.error = &ignored};
    bool is_xml = document_read(&quiet, &schema);
    Text root = is_xml ? tree_text(markup_tag(schema.tree)) : TEXT("");
    bool is_xml_schema = text_is(root, "schema") || text_ends(root, TEXT(":schema")) ||
                         text_ends(text_of(path), TEXT(".xsd"));
    arena_free(&quiet.arena);
    return is_xml_schema                                      ? by_xml_schema
           : is_xml || text_ends(text_of(path), TEXT(".rng")) ? by_relax_ng
                                                              : by_dtd;
}

static bool validate(LibxmlJob *self) {
    const Document *document = self->data;
    SchemaTest *validator = validator_for(self->cx, self->schema_path);
    xmlDocPtr parsed = validator ? libxml_parse(self, document) : NULL;
    bool valid = parsed && validator(self, parsed) && !self->cx->error->raised;
    xmlFreeDoc(parsed);
    return valid ||
           REFUSE(self->cx, "%s cannot be validated under %s", document->name, self->schema_path);
}

bool xml_validate(Context *cx, const char *schema_path, const Document *document) {
    if (document->codec != &xml_codec)
        return REFUSE(cx, "only XML can be validated, and %s is %s", document->name,
                      document->codec->name);
    return libxml_run(&(LibxmlJob){cx, schema_path, NULL, (void *)document}, validate);
}
