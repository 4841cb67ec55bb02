/* What the HTML standard says of each tag, and which open elements a tag closes.
 *
 * The reader builds its tree by these rules, and the writer asks them whether an end tag may be
 * left out. They leave out what would give one element two places in the text: a formatting element
 * is never reopened, and nothing is moved out of a table. */
#ifndef FOCAL_XML_HTML_TAGS_H
#define FOCAL_XML_HTML_TAGS_H

#include "core/buffer.h"
#include "trees/tree.h"
#include "xml/entity_references.h"

enum {
    TAG_VOID = 1 << 0,
    TAG_SPECIAL = 1 << 1,
    TAG_CLOSES_P = 1 << 2,
    TAG_HEADING = 1 << 3,
    TAG_RAW = 1 << 4,
    TAG_ESCAPABLE = 1 << 5,
    TAG_IN_HEAD = 1 << 6,
    TAG_SCOPE = 1 << 7, /* a search for an open element stops at it */
    TAG_OPTIONAL_END = 1 << 8,
    TAG_TABLE_PART = 1 << 9,
    TAG_TABLE_SECTION = 1 << 10,
    TAG_CELL = 1 << 11,
    TAG_DEFINITION = 1 << 12,
    TAG_EATS_NEWLINE = 1 << 13,
    TAG_PHRASE = 1 << 14,      /* known to be HTML, though not special: it ends SVG and MathML */
    TAG_FOREIGN = 1 << 15,     /* svg, math, and what is in them */
    TAG_TRANSPARENT = 1 << 16, /* a new list item closes the last one through it */
    TAG_P = 1 << 17,
    TAG_FRAME = 1 << 18, /* html, head and body */
};

typedef struct OpenTag {
    const Tree *name;
    uint32_t traits;
} OpenTag;

/* Outermost first. */
typedef struct OpenTags {
    const OpenTag *at;
    size_t count;
} OpenTags;

static inline OpenTags open_tags(const Buffer *stack) {
    return (OpenTags){BUFFER_ITEMS(stack, const OpenTag), BUFFER_COUNT(stack, OpenTag)};
}

static inline bool tag_is(OpenTag tag, const char *name) {
    return text_is(tree_text(tag.name), name);
}

/* The tag as it would be if it started among these. */
OpenTag html_tag(const Tree *name, OpenTags open);

/* How the text directly in this element is spelled. */
TextMode html_text_mode(OpenTag tag);

#define TAG_IGNORED SIZE_MAX

/* How many of the open elements stay open when the tag starts or ends, or TAG_IGNORED. */
size_t html_open_after_start(OpenTags open, OpenTag tag);
size_t html_open_after_end(OpenTags open, OpenTag tag);

/* The element that must be implied between `parent` and `tag`, or NULL. */
const char *html_implied_between(OpenTag parent, OpenTag tag);

#endif
