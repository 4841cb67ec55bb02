/* A quick reader for the XML that most files are, in front of Expat.
 *
 * It gives up on whatever is rare (a DTD's entities, a name outside ASCII, a processing instruction
 * among the elements) and on whatever is malformed. Expat then reads the file, and words any error.
 */
#ifndef FOCAL_XML_READ_FAST_H
#define FOCAL_XML_READ_FAST_H

#include "formats/reader.h"

/* Reads the element at `*at`, and moves past it. NULL with no error means that it gave up. */
const Tree *xml_read_fast(Reader *reader, size_t *at, bool in_kept_space);

/* Codec.unfold, for what it has read. */
const Piece *xml_unfold(Context *cx, const Document *document, const Piece *piece);

/* Reads with Expat alone. */
const Tree *xml_read_with_expat(Reader *reader);

#endif
