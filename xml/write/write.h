/* The writer of XML and HTML, in parts: element.c, start_tag.c (start tags), text.c,
 * style.c (how new things are spelled) and white_space.c (white space and implied ends). */
#ifndef FOCAL_XML_WRITE_WRITE_H
#define FOCAL_XML_WRITE_WRITE_H

#include "formats/layout/writer.h"
#include "xml/entity_references.h"
#include "xml/html/tags.h"
#include "xml/markup.h"

/* What the document as a whole shows. It is learnt when first needed. */
typedef struct Style {
    bool is_learnt;
    bool is_upper, omits_end_tags, is_on_lines;
    char quote;
    Text indent;
    Text empty_tag_end;
    size_t unfolded;    /* bytes of the pieces opened to learn from */
    HashTable examples; /* by the hashes of a parent's tag (or 0) and a tag */
} Style;

typedef struct Markup {
    bool is_html;
    Style style;
    /* HTML's open elements: the ancestors of what is being written, then any that have been written
     * without end tags and that the next token must close. */
    Buffer open;
    size_t ancestors;
    bool unclosed_has_text; /* then white space after the innermost would become its text */
    Buffer owed;            /* the white space with which that text must end */
    size_t copied_to;       /* where in the old text the last token written ended, or 0 */
} Markup;

/* The element whose children are being written: a Sequence's data. */
typedef struct Parent {
    OpenTag tag;        /* with no name for the document itself */
    const Piece *model; /* what it was, or what it is spelled like; may be NULL */
    Text indentation;
    const Item *first_item;
    bool keeps_space;    /* white space in it is always text */
    bool has_text;       /* so white space between its children would be text too */
    bool has_solid_text; /* so a blank text needs no references */
    bool starts_line;
    bool is_unclosed;
} Parent;

/* An element of the document that a new one can be spelled like. */
typedef struct Example {
    const Piece *piece, *parent;
} Example;

/* style.c */
const Style *markup_style(Writer *writer);
Example markup_example(Writer *writer, const Parent *parent, const Tree *tag);
Text markup_lead(Writer *writer, const Sequence *sequence, const Item *item,
                 const Piece *neighbour);
Text piece_name(const Writer *writer, const Piece *element);
void write_name(Writer *writer, Text name, bool is_upper);

/* start_tag.c: all of a start tag but its last `>` or `/>`. `old` and `model` may be NULL. It
 * leaves in `*rest` what ended the old tag. */
bool write_start_tag(Writer *writer, const Tree *node, const Piece *old, const Piece *model,
                     Text *rest);

/* text.c */
typedef struct Spelling {
    TextMode mode;
    char quote;
    bool must_be_solid; /* white space is written as references, so as not to be layout */
    Text old;           /* the raw text that it replaces */
} Spelling;
bool write_text(Writer *writer, const Tree *node, Text value, Spelling spelling);
void write_comments_in(Writer *writer, const Piece *text);
TextMode text_mode_of(const Piece *text);
Decoder markup_decoder(const Writer *writer, TextMode mode);

/* white_space.c */
typedef enum NextToken { NEXT_START_TAG, NEXT_TEXT, NEXT_END_TAG, NEXT_NOTHING } NextToken;

/* Makes the layout just written mean nothing, given what comes next. */
void make_gap_insignificant(Writer *writer, const Parent *parent, NextToken next, OpenTag tag);

/* Ends the innermost ancestor without an end tag. */
void leave_unclosed(Writer *writer, const Parent *element);

/* Notes the elements that a copied piece leaves open. */
void note_unclosed_in(Writer *writer, const Piece *piece);

/* The white space of a text that lies past its piece. */
Text trailing_space(Writer *writer, const Piece *text);

#endif
