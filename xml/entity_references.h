/* What the raw text of XML or HTML stands for, a character or a reference at a time. */
#ifndef FOCAL_XML_ENTITY_REFERENCES_H
#define FOCAL_XML_ENTITY_REFERENCES_H

#include "core/buffer.h"
#include "trees/tree.h"

typedef enum TextMode {
    MODE_CONTENT,
    MODE_FOREIGN, /* content in SVG or MathML within HTML, which may hold CDATA */
    MODE_ATTRIBUTE,
    MODE_ESCAPABLE, /* in <title> and <textarea>: references but no markup */
    MODE_RAW,       /* in <script> and the like: neither */
} TextMode;

typedef struct Decoder {
    bool is_html;
    TextMode mode;
    const Tree *entities; /* XML's internal ones, by name; may be NULL */
    bool in_cdata;
    bool met_unknown_entity;
    unsigned depth;
} Decoder;

typedef enum UnitKind {
    UNIT_TEXT,
    UNIT_UNKNOWN_ENTITY, /* it stands for its own spelling */
    UNIT_COMMENT,        /* or anything else that stands for nothing */
    UNIT_CDATA_OPEN,
    UNIT_CDATA_CLOSE,
} UnitKind;

typedef struct Unit {
    UnitKind kind;
    size_t length;
} Unit;

/* Appends what the start of `raw` stands for. */
Unit decode_unit(Decoder *decoder, Text raw, Buffer *out);
void decode_all(Decoder *decoder, Text raw, Buffer *out);

/* The same for &amp; and XML's four others. Returns the reference's length, or 0. */
size_t decode_predefined(Text raw, Buffer *out);

/* HTML's named references in byte order, which scripts/html_entities.py generates. */
typedef struct NamedReference {
    char name[33]; /* with its semicolon, but for the old ones that need none */
    char text[7];
} NamedReference;

extern const NamedReference html_references[];
extern const size_t html_reference_count;

#endif
