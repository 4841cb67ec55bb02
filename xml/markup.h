/* XML and HTML as trees, as in section 8 of the Focal paper: an element is
 * {tag = {attribute = "value", ..., "*" = [children]}}, and text is {PCDATA = "text"}. */
#ifndef FOCAL_XML_MARKUP_H
#define FOCAL_XML_MARKUP_H

#include "formats/document.h"

extern const Codec xml_codec, html_codec;

extern const ValueNode markup_children_label, markup_text_label;
#define CHILDREN_LABEL (&markup_children_label.tree)
#define TEXT_LABEL (&markup_text_label.tree)

enum {
    PIECE_TEXT = PIECE_CODEC_FLAG, /* its `close` is the end of the last thing but white space */
    PIECE_BLANK = PIECE_CODEC_FLAG << 1, /* a text of literal white space alone */
    PIECE_SPACE_PAST_END = PIECE_CODEC_FLAG
                           << 2,               /* a text whose last white space lies past its end */
    PIECE_SELF_CLOSED = PIECE_CODEC_FLAG << 3, /* <e/>, or a void element of HTML */
    PIECE_NO_START_TAG = PIECE_CODEC_FLAG << 4,
    PIECE_NO_END_TAG = PIECE_CODEC_FLAG << 5,
    PIECE_KEEPS_SPACE = PIECE_CODEC_FLAG << 6, /* white space in it is always text */
    PIECE_HAS_TEXT = PIECE_CODEC_FLAG << 7,
    PIECE_IN_KEPT_SPACE = PIECE_CODEC_FLAG << 8, /* its parent keeps space */
    PIECE_NO_MARKUP = PIECE_CODEC_FLAG << 9, /* a text in which < starts nothing, as in <title> */
    PIECE_FOREIGN = PIECE_CODEC_FLAG << 10,  /* a text in HTML's SVG or MathML */
};

/* The value of a text node, or NULL. */
const Tree *markup_text(const Tree *node);

/* The label of an element, or NULL. */
const Tree *markup_tag(const Tree *node);

/* An element called PCDATA and an attribute called * have a backslash before their labels. */
static inline Text name_in_label(const Tree *label) {
    Text text = tree_text(label);
    return text_from(text, text_at(text, 0) == '\\');
}

/* Equality that overlooks blank texts, and white space at the end of a text. */
bool markup_same_but_for_space(const Tree *a, const Tree *b);

/* As in html/body/dl/dt[37]/@href. */
void markup_print_path(const Path *path, Buffer *out);

/* The offset of the first tag or text, after any declaration, doctype and comments. */
size_t markup_skip_prolog(Text text);

const Tree *html_read(Reader *reader);
bool markup_write(Writer *writer, const Tree *tree);

#endif
