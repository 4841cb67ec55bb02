/* Regular expression types, as in section 4.1 of the BiFluX paper. Adjacent texts are one text, and
 * an empty one is none. Every function returns NULL if it fails or is given NULL. */
#ifndef FOCAL_BIFLUX_TYPES_H
#define FOCAL_BIFLUX_TYPES_H

#include "strings/regex/dfa.h"
#include "xml/dtd/validate_tree.h"

typedef enum XmlTypeKind { XML_TEXT, XML_ELEMENT, XML_SEQUENCE, XML_CHOICE, XML_STAR } XmlTypeKind;

typedef struct XmlType {
    XmlTypeKind kind;
    const Tree *tag;
    const struct Grammar *grammar; /* of an element that a DTD declares */
    const struct XmlType *content; /* of any other */
    const Tree *attributes;        /* the names that such a one has */
    const struct XmlType *const *parts;
    size_t count;
    const Dfa *content_words; /* with `content` */
} XmlType;

/* A DTD, ready for use. */
typedef struct Grammar {
    Validator validator;
    const XmlType **contents; /* of each element */
} Grammar;

extern const XmlType xml_text, xml_nothing;

const Grammar *grammar_read(Context *cx, const char *path);

/* The one that a DOCTYPE names; or else the first that is in no other; or else the first. */
const XmlType *grammar_root(Context *cx, const Grammar *grammar);

/* Fails if the DTD has no such element. */
const XmlType *type_declared(Context *cx, const Grammar *grammar, const Tree *tag);
const XmlType *type_element(Context *cx, const Tree *tag, const Tree *attributes,
                            const XmlType *content);
const XmlType *type_over(Context *cx, XmlTypeKind kind, const XmlType *const *parts, size_t count);
const XmlType *type_pair(Context *cx, XmlTypeKind kind, const XmlType *a, const XmlType *b);
const XmlType *type_star(Context *cx, const XmlType *type);
const XmlType *type_optional(Context *cx, const XmlType *type);

/* Of an element type. The second is NULL, with no error, unless a DTD declares it. */
const XmlType *type_content(const XmlType *element);
const DtdElement *type_declaration(const XmlType *element);

/* The choice of the elements and the text that the type names, in its order. */
const XmlType *type_atoms(Context *cx, const XmlType *type);

/* The atom with this tag, or for NULL the text; NULL if there is none. */
const XmlType *type_find(const XmlType *type, const Tree *tag);

/* Is each value exactly one element? */
bool type_is_single(const XmlType *type);

/* What a step selects: the children with the tag; for NULL, the elements and the text as asked. */
typedef struct NodeTest {
    const Tree *tag;
    bool takes_elements, takes_text;
} NodeTest;

const XmlType *type_filtered(Context *cx, const XmlType *type, NodeTest test);
const XmlType *type_of_children(Context *cx, const XmlType *type, NodeTest test);

/* The sequences of tags that it allows, each tag with a space after it. Text is spelled "#PCDATA".
 */
const Dfa *type_words(Context *cx, const XmlType *type);

/* Fails, with an example, unless each value of `found` is one of `wanted`. If `may_be_partial`, it
 * only asks that each child be one that could stand there. */
bool type_require(Context *cx, const XmlType *found, const XmlType *wanted, bool may_be_partial);

/* Adds a smallest value's nodes to the buffer of trees. */
bool type_add_default(Context *cx, const XmlType *type, Buffer *nodes);

#endif
