/* Validation against a DTD, an XML Schema or a RELAX NG grammar, through libxml2.
 *
 * This is --validate, which judges the very bytes that are read or saved, entities and all, by a
 * reader that is not ours. dtd/validate_tree.h says why trees have a validator of their own. */
#ifndef FOCAL_XML_VALIDATE_FILE_H
#define FOCAL_XML_VALIDATE_FILE_H

#include "formats/document.h"

/* The schema may include other local files. The document loads nothing, and nothing is fetched. */
bool xml_validate(Context *cx, const char *schema_path, const Document *document);

#endif
