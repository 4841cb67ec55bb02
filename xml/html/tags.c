#include "xml/html/tags.h"

#include <stdlib.h>

enum { BLOCK = TAG_SPECIAL | TAG_CLOSES_P };

typedef struct KnownTag {
    char name[12];
    uint32_t traits;
} KnownTag;

/* In byte order. */
static const KnownTag known_tags[] = {
    {"address", BLOCK | TAG_TRANSPARENT},
    {"applet", TAG_SPECIAL | TAG_SCOPE},
    {"area", TAG_SPECIAL | TAG_VOID},
    {"article", BLOCK},
    {"aside", BLOCK},
    {"b", TAG_PHRASE},
    {"base", TAG_SPECIAL | TAG_VOID | TAG_IN_HEAD},
    {"basefont", TAG_SPECIAL | TAG_VOID | TAG_IN_HEAD},
    {"bgsound", TAG_SPECIAL | TAG_VOID | TAG_IN_HEAD},
    {"big", TAG_PHRASE},
    {"blockquote", BLOCK},
    {"body", TAG_SPECIAL | TAG_OPTIONAL_END | TAG_PHRASE | TAG_FRAME},
    {"br", TAG_SPECIAL | TAG_VOID | TAG_PHRASE},
    {"button", TAG_SPECIAL},
    {"caption", TAG_SPECIAL | TAG_SCOPE | TAG_OPTIONAL_END | TAG_TABLE_PART},
    {"center", BLOCK},
    {"code", TAG_PHRASE},
    {"col", TAG_SPECIAL | TAG_VOID | TAG_TABLE_PART},
    {"colgroup", TAG_SPECIAL | TAG_OPTIONAL_END | TAG_TABLE_PART},
    {"dd", BLOCK | TAG_OPTIONAL_END | TAG_DEFINITION},
    {"details", BLOCK},
    {"dialog", BLOCK},
    {"dir", BLOCK},
    {"div", BLOCK | TAG_TRANSPARENT},
    {"dl", BLOCK},
    {"dt", BLOCK | TAG_OPTIONAL_END | TAG_DEFINITION},
    {"em", TAG_PHRASE},
    {"embed", TAG_SPECIAL | TAG_VOID | TAG_PHRASE},
    {"fieldset", BLOCK},
    {"figcaption", BLOCK},
    {"figure", BLOCK},
    {"footer", BLOCK},
    {"form", BLOCK},
    {"frame", TAG_SPECIAL | TAG_VOID},
    {"frameset", TAG_SPECIAL},
    {"h1", BLOCK | TAG_HEADING},
    {"h2", BLOCK | TAG_HEADING},
    {"h3", BLOCK | TAG_HEADING},
    {"h4", BLOCK | TAG_HEADING},
    {"h5", BLOCK | TAG_HEADING},
    {"h6", BLOCK | TAG_HEADING},
    {"head", TAG_SPECIAL | TAG_OPTIONAL_END | TAG_PHRASE | TAG_FRAME},
    {"header", BLOCK},
    {"hgroup", BLOCK},
    {"hr", BLOCK | TAG_VOID},
    {"html", TAG_SPECIAL | TAG_SCOPE | TAG_OPTIONAL_END | TAG_FRAME},
    {"i", TAG_PHRASE},
    {"iframe", TAG_SPECIAL | TAG_RAW},
    {"img", TAG_SPECIAL | TAG_VOID | TAG_PHRASE},
    {"input", TAG_SPECIAL | TAG_VOID},
    {"keygen", TAG_SPECIAL | TAG_VOID},
    {"li", BLOCK | TAG_OPTIONAL_END},
    {"link", TAG_SPECIAL | TAG_VOID | TAG_IN_HEAD},
    {"listing", BLOCK | TAG_EATS_NEWLINE},
    {"main", BLOCK},
    {"marquee", TAG_SPECIAL | TAG_SCOPE},
    {"math", TAG_FOREIGN},
    {"menu", BLOCK},
    {"meta", TAG_SPECIAL | TAG_VOID | TAG_IN_HEAD | TAG_PHRASE},
    {"nav", BLOCK},
    {"nobr", TAG_PHRASE},
    {"noembed", TAG_SPECIAL | TAG_RAW},
    {"noframes", TAG_SPECIAL | TAG_RAW | TAG_IN_HEAD},
    {"noscript", TAG_SPECIAL | TAG_IN_HEAD},
    {"object", TAG_SPECIAL | TAG_SCOPE},
    {"ol", BLOCK},
    {"optgroup", TAG_OPTIONAL_END},
    {"option", TAG_OPTIONAL_END},
    {"p", BLOCK | TAG_OPTIONAL_END | TAG_TRANSPARENT | TAG_P},
    {"param", TAG_SPECIAL | TAG_VOID},
    {"plaintext", BLOCK | TAG_RAW},
    {"pre", BLOCK | TAG_EATS_NEWLINE},
    {"rp", TAG_OPTIONAL_END},
    {"rt", TAG_OPTIONAL_END},
    {"ruby", TAG_PHRASE},
    {"s", TAG_PHRASE},
    {"script", TAG_SPECIAL | TAG_RAW | TAG_IN_HEAD},
    {"search", BLOCK},
    {"section", BLOCK},
    {"select", TAG_SPECIAL},
    {"small", TAG_PHRASE},
    {"source", TAG_SPECIAL | TAG_VOID},
    {"span", TAG_PHRASE},
    {"strike", TAG_PHRASE},
    {"strong", TAG_PHRASE},
    {"style", TAG_SPECIAL | TAG_RAW | TAG_IN_HEAD},
    {"sub", TAG_PHRASE},
    {"summary", BLOCK},
    {"sup", TAG_PHRASE},
    {"svg", TAG_FOREIGN},
    {"table", BLOCK | TAG_SCOPE},
    {"tbody", TAG_SPECIAL | TAG_OPTIONAL_END | TAG_TABLE_PART | TAG_TABLE_SECTION},
    {"td", TAG_SPECIAL | TAG_SCOPE | TAG_OPTIONAL_END | TAG_TABLE_PART | TAG_CELL},
    {"template", TAG_SPECIAL | TAG_IN_HEAD | TAG_SCOPE},
    {"textarea", TAG_SPECIAL | TAG_ESCAPABLE | TAG_EATS_NEWLINE},
    {"tfoot", TAG_SPECIAL | TAG_OPTIONAL_END | TAG_TABLE_PART | TAG_TABLE_SECTION},
    {"th", TAG_SPECIAL | TAG_SCOPE | TAG_OPTIONAL_END | TAG_TABLE_PART | TAG_CELL},
    {"thead", TAG_SPECIAL | TAG_OPTIONAL_END | TAG_TABLE_PART | TAG_TABLE_SECTION},
    {"title", TAG_SPECIAL | TAG_ESCAPABLE | TAG_IN_HEAD},
    {"tr", TAG_SPECIAL | TAG_OPTIONAL_END | TAG_TABLE_PART},
    {"track", TAG_SPECIAL | TAG_VOID},
    {"tt", TAG_PHRASE},
    {"u", TAG_PHRASE},
    {"ul", BLOCK},
    {"var", TAG_PHRASE},
    {"wbr", TAG_SPECIAL | TAG_VOID},
    {"xmp", BLOCK | TAG_RAW},
};

static int by_name(const void *key, const void *known) {
    return memcmp(key, known, sizeof known_tags->name);
}

static uint32_t traits_of(Text name) {
    char padded[sizeof known_tags->name] = {0};
    if (name.length >= sizeof padded)
        return 0;
    memcpy(padded, name.data, name.length);
    const KnownTag *known =
        bsearch(padded, known_tags, COUNT_OF(known_tags), sizeof *known, by_name);
    return known ? known->traits : 0;
}

static bool holds_foreign(OpenTag tag) {
    static const char *const holders_of_html[] = {
        "foreignobject", "desc", "title", "mi", "mn", "mo", "ms", "mtext"};
    bool holds = tag.traits & TAG_FOREIGN;
    for (size_t i = 0; holds && i < COUNT_OF(holders_of_html); i++)
        holds = !tag_is(tag, holders_of_html[i]);
    return holds;
}

OpenTag html_tag(const Tree *name, OpenTags open) {
    uint32_t traits = traits_of(tree_text(name));
    if (open.count && holds_foreign(open.at[open.count - 1]) &&
        !(traits & (TAG_CLOSES_P | TAG_PHRASE)))
        traits = TAG_FOREIGN;
    return (OpenTag){name, traits};
}

TextMode html_text_mode(OpenTag tag) {
    if (tag.traits & (TAG_RAW | TAG_ESCAPABLE))
        return tag.traits & TAG_RAW ? MODE_RAW : MODE_ESCAPABLE;
    return tag.traits & TAG_FOREIGN ? MODE_FOREIGN : MODE_CONTENT;
}

/* The index of the innermost element that is called `name` or has one of `traits`, searching no
 * further than one with any of `stops`. Failing that, the count. */
static size_t find_open(OpenTags open, const Tree *name, uint32_t traits, uint32_t stops) {
    for (size_t i = open.count; i-- > 0;) {
        if (open.at[i].traits & traits || (name && label_equal(open.at[i].name, name)))
            return i;
        if (open.at[i].traits & stops &&
            !(stops & TAG_CLOSES_P && open.at[i].traits & TAG_TRANSPARENT))
            break;
    }
    return open.count;
}

/* A paragraph never holds a block, so the search can stop at one, or at a button. */
static size_t find_paragraph(OpenTags open) {
    for (size_t i = open.count; i-- > 0;) {
        if (open.at[i].traits & TAG_P)
            return i;
        if (open.at[i].traits & (TAG_SCOPE | TAG_CLOSES_P) || tag_is(open.at[i], "button"))
            break;
    }
    return open.count;
}

static size_t find_table(OpenTags open) {
    for (size_t i = open.count; i-- > 0;)
        if (open.at[i].traits & TAG_SCOPE && tag_is(open.at[i], "table"))
            return i;
    return open.count;
}

static size_t after_table_part(OpenTags open, OpenTag tag) {
    size_t kept = find_table(open) + 1;
    if (kept > open.count)
        return TAG_IGNORED;
    bool is_cell = tag.traits & TAG_CELL;
    if (kept < open.count && tag_is(tag, "col"))
        return kept + tag_is(open.at[kept], "colgroup");
    if (kept < open.count && (is_cell || tag_is(tag, "tr")) &&
        open.at[kept].traits & TAG_TABLE_SECTION)
        kept++;
    return kept + (kept < open.count && is_cell && tag_is(open.at[kept], "tr"));
}

static size_t without_top(OpenTags open, const char *name) {
    return open.count - (open.count && tag_is(open.at[open.count - 1], name));
}

static size_t after_phrase(OpenTags open, OpenTag tag) {
    if (tag_is(tag, "a") || tag_is(tag, "nobr"))
        return find_open(open, tag.name, 0, TAG_SPECIAL);
    if (tag_is(tag, "button"))
        return find_open(open, tag.name, 0, TAG_SCOPE);
    if (tag_is(tag, "rt") || tag_is(tag, "rp"))
        return smaller(without_top(open, "rt"), without_top(open, "rp"));
    if (tag_is(tag, "option") || tag_is(tag, "optgroup"))
        open.count = without_top(open, "option");
    return tag_is(tag, "optgroup") ? without_top(open, "optgroup") : open.count;
}

size_t html_open_after_start(OpenTags open, OpenTag tag) {
    if (!open.count || open.at[open.count - 1].traits & (TAG_RAW | TAG_ESCAPABLE))
        return open.count;
    if (open.count == 2 && !(tag.traits & TAG_IN_HEAD))
        open.count = without_top(open, "head");
    while (open.count && !(tag.traits & TAG_FOREIGN) && holds_foreign(open.at[open.count - 1]))
        open.count--;
    if (tag.traits & TAG_TABLE_PART)
        return after_table_part(open, tag);
    if (!(tag.traits & TAG_CLOSES_P))
        return tag.traits & TAG_FOREIGN ? open.count : after_phrase(open, tag);
    if (tag_is(tag, "form") && find_open(open, tag.name, 0, 0) < open.count)
        return TAG_IGNORED;
    /* Only a cell or a caption holds a table: anywhere else in one, it follows that one. */
    if (tag_is(tag, "table"))
        open.count = find_open(open, tag.name, 0, TAG_SCOPE);
    if (tag.traits & TAG_DEFINITION || tag_is(tag, "li"))
        open.count = find_open(open, tag.name, tag.traits & TAG_DEFINITION, BLOCK);
    open.count = find_paragraph(open);
    return open.count - (open.count && tag.traits & open.at[open.count - 1].traits & TAG_HEADING);
}

static size_t find_ended(OpenTags open, OpenTag tag) {
    if (tag.traits & TAG_FRAME)
        return find_open(open, tag.name, 0, 0);
    if (tag.traits & TAG_P)
        return find_paragraph(open);
    if (tag_is(tag, "table"))
        return find_table(open);
    if (tag.traits & TAG_TABLE_PART) {
        size_t found = find_open(open, tag.name, 0, 0);
        return found > find_table(open) ? found : open.count;
    }
    size_t found = find_open(open, tag.name, tag.traits & TAG_HEADING,
                             tag.traits & TAG_SPECIAL ? TAG_SCOPE : TAG_SPECIAL);
    for (size_t i = found; i < open.count && tag_is(tag, "li"); i++)
        if (tag_is(open.at[i], "ul") || tag_is(open.at[i], "ol"))
            return open.count;
    return found;
}

size_t html_open_after_end(OpenTags open, OpenTag tag) {
    size_t found = find_ended(open, tag);
    bool is_in_raw =
        found + 1 < open.count && open.at[open.count - 1].traits & (TAG_RAW | TAG_ESCAPABLE);
    return found == open.count || is_in_raw ? TAG_IGNORED : found;
}

const char *html_implied_between(OpenTag parent, OpenTag tag) {
    if (!(tag.traits & TAG_TABLE_PART))
        return NULL;
    if (parent.traits & TAG_TABLE_SECTION)
        return tag.traits & TAG_CELL ? "tr" : NULL;
    if (!tag_is(parent, "table"))
        return NULL;
    return tag_is(tag, "col")                           ? "colgroup"
           : tag.traits & TAG_CELL || tag_is(tag, "tr") ? "tbody"
                                                        : NULL;
}
