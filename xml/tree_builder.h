/* Builds the tree and the pieces of XML or HTML from a reader's events. */
#ifndef FOCAL_XML_TREE_BUILDER_H
#define FOCAL_XML_TREE_BUILDER_H

#include "formats/reader.h"
#include "trees/list.h"
#include "xml/entity_references.h"
#include "xml/markup.h"

typedef struct OpenElement {
    const Tree *tag;
    size_t attribute_count;
    uint32_t flags;
    /* The rest is the builder's. */
    uint32_t start, body;
    Edge *attributes; /* a draft with room for one edge more, if there are any */
    size_t first_piece;
    /* Where the document has an `expected` tree: the element's counterpart in it, or NULL. */
    const Tree *expected;
    Cursor expected_children;
    ArenaMark memory_before;
    size_t labels_before;
} OpenElement;

/* Set `reader` and `folds`, and zero the rest. */
typedef struct Builder {
    Reader *reader;
    bool folds;  /* small elements keep no pieces for their children */
    Buffer open; /* of OpenElement */
    /* The text that is being gathered. Its bytes are copied only once they differ from the file's.
     */
    Piece run;
    bool in_run, is_copied;
    Buffer copied;
    const Tree *children_label, *text_label; /* copies near enough to pack nodes with */
} Builder;

static inline size_t builder_depth(const Builder *builder) {
    return BUFFER_COUNT(&builder->open, OpenElement);
}

static inline OpenElement *builder_top(const Builder *builder) {
    return (OpenElement *)(void *)(builder->open.data + builder->open.length) - 1;
}

/* Starts an element. Set its first three fields, then give its attributes to builder_open. */
OpenElement *builder_begin(Builder *builder, size_t start);
bool builder_open(Builder *builder, const Edge *attributes, size_t body);

/* The end tag lies from `close` to `end`. For PIECE_NO_END_TAG both are worked out instead: the
 * element ends with its last content, so that the white space after it goes with the next line. */
bool builder_close(Builder *builder, size_t close, size_t end, uint32_t flags);

/* Text that the file spells from `start` to `end`, as it is. */
void builder_add_literal(Builder *builder, size_t start, size_t end);

/* Text that is spelled otherwise: a line end, which is literal still, or a reference or CDATA. */
void builder_add_spelled(Builder *builder, Text text, size_t start, size_t end, bool is_literal);

/* The root, or NULL if `done` is false. */
const Tree *builder_finish(Builder *builder, bool done);

#endif
