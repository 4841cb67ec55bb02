/* A DTD, read through libxml2 into a form of our own. */
#ifndef FOCAL_XML_DTD_DTD_H
#define FOCAL_XML_DTD_DTD_H

#include "trees/tree.h"

typedef enum ParticleKind {
    PARTICLE_TEXT,
    PARTICLE_ELEMENT,
    PARTICLE_SEQUENCE,
    PARTICLE_CHOICE
} ParticleKind;

/* A content model, or a part of one. */
typedef struct Particle {
    ParticleKind kind;
    bool is_optional, repeats;
    const Tree *tag;
    const struct Particle *parts;
    size_t part_count;
} Particle;

typedef enum AttributeRole {
    ATTRIBUTE_PLAIN,
    ATTRIBUTE_ID,
    ATTRIBUTE_IDREF,
    ATTRIBUTE_IDREFS
} AttributeRole;

typedef struct DtdAttribute {
    const Tree *name;
    bool is_required;
    const Tree *choices;  /* a list of the values allowed, or NULL for any */
    const Tree *fallback; /* its default, or NULL */
    bool is_fixed;
    AttributeRole role;
} DtdAttribute;

typedef struct DtdElement {
    const Tree *tag;
    Particle content; /* EMPTY is a sequence of nothing, and ANY a repeated choice of everything */
    const DtdAttribute *attributes;
    size_t attribute_count;
} DtdElement;

typedef struct Dtd {
    const char *path;
    const DtdElement *elements; /* in the file's order */
    size_t count;
    const Tree *tags; /* with a child for each, in that order */
    const Tree *root; /* as a DOCTYPE names it, or NULL */
} Dtd;

/* The file may also be a whole <!DOCTYPE name [...]>. */
const Dtd *dtd_read(Context *cx, const char *path);

/* NULL for a tag that is not declared. */
static inline const DtdElement *dtd_element(const Dtd *dtd, const Tree *tag) {
    size_t at = tree_index(dtd->tags, tag);
    return at < dtd->count ? &dtd->elements[at] : NULL;
}

static inline const DtdAttribute *dtd_attribute(const DtdElement *element, const Tree *name) {
    for (size_t i = 0; i < element->attribute_count; i++)
        if (label_equal(element->attributes[i].name, name))
            return &element->attributes[i];
    return NULL;
}

/* A Focal program with a schema for each element. */
bool dtd_print_schemas(Context *cx, const Dtd *dtd, Buffer *out);

#endif
