/* The XML codec: telling a file's format and its encoding, and choosing its reader. */
#include "xml/markup.h"
#include "xml/read_fast.h"
#include "xml/tokens.h"

#include <expat.h>

/* Is what stands around the root well formed, and without declarations that could bear on it? */
static bool has_plain_surroundings(Text before, Text after) {
    XML_Parser parser = text_has(before, TEXT("[")) ? NULL : XML_ParserCreate("UTF-8");
    const Text parts[] = {before, TEXT("<r/>"), after};
    bool is_plain = parser;
    for (size_t i = 0; is_plain && i < COUNT_OF(parts); i++)
        is_plain = XML_Parse(parser, parts[i].data, (int)parts[i].length,
                             i + 1 == COUNT_OF(parts)) == XML_STATUS_OK;
    XML_ParserFree(parser);
    return is_plain;
}

static const Tree *xml_read(Reader *reader) {
    ArenaMark mark = arena_mark(&reader->cx->arena);
    size_t at = markup_skip_prolog(reader->text);
    Text prolog = text_slice(reader->text, 0, at);
    if (has_plain_surroundings(prolog, TEXT(""))) {
        const Tree *root = xml_read_fast(reader, &at, false);
        if (root ? has_plain_surroundings(TEXT(""), text_from(reader->text, at))
                 : reader->cx->error->raised)
            return root;
    }
    reader_restart(reader, mark);
    return xml_read_with_expat(reader);
}

static bool find_encoding(Reader *reader, Text bytes, Encoding *encoding) {
    if (!text_starts(bytes, TEXT("<?xml")) || !is_space(text_at(bytes, 5)))
        return true;
    Text declaration = text_slice(bytes, 0, xml_comment_length(bytes));
    RawAttribute raw;
    for (size_t at = 5; tag_next_attribute(declaration, &at, &raw);) {
        Text name = text_slice(declaration, raw.value_start, raw.value_end);
        /* A file that could be read this far is not UTF-16, whatever it says. */
        if (text_is(text_slice(declaration, raw.start, raw.name_end), "encoding"))
            return text_starts_any_case(name, TEXT("utf-16")) || encoding_named(name, encoding) ||
                   reader_fail(reader, raw.value_start, "the encoding %s is unknown",
                               quoted(name).string);
    }
    return true;
}

static Resemblance recognise(Text text) {
    Text rest = text_from(text, text_skip_space(text, 0));
    if (text_at(rest, 0) != '<' || text_starts_any_case(rest, TEXT("<!DOCTYPE NETSCAPE")))
        return NOT_THIS_FORMAT;
    return text_starts(rest, TEXT("<?xml")) ? LOOKS_LIKE_THIS_FORMAT : MAY_BE_THIS_FORMAT;
}

static bool holds(const Tree *tree) {
    return markup_tag(tree) && tree_has(tree_first_edge(tree).child, CHILDREN_LABEL);
}

const Codec xml_codec = {"xml",
                         ".xml .xhtml .xbel .svg .plist .xsl .xsd .rng .rss .atom .opml .gpx .xlf ",
                         recognise,
                         holds,
                         find_encoding,
                         .read = xml_read,
                         .unfold = xml_unfold,
                         .write = markup_write,
                         .comment_length = xml_comment_length,
                         .same_but_for_space = markup_same_but_for_space,
                         .print_path = markup_print_path,
                         .blank = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<_/>\n"};
