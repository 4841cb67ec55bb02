/* The quick reader of XML, against Expat. */
#include "tests/support/fixture.h"
#include "tests/support/formatted.h"

#include "xml/markup.h"
#include "xml/read_fast.h"

TestSuite(quick_xml, .fini = free_fixture);

#define PICK(...)                                                                                  \
    pick((const char *[]){__VA_ARGS__},                                                            \
         sizeof((const char *[]){__VA_ARGS__}) / sizeof(const char *))

static const char *pick(const char *const *choices, size_t count) {
    return choices[random_below(count)];
}

static const char *any_text(void) {
    if (!random_below(60))
        return PICK("&#0;", "&#xD800;", "&#X41;", "&#;", "&#xFFFE;", "&#99999999999;", "&nbsp;",
                    "&amp", "]]>", "\x01", "\xEF\xBF\xBF", "\r\r\n", "<", "\"", "'", "--");
    return PICK("", " ", "\n  ", "\r\n", "\r", "\t", "word", "a longer run of plain words ",
                "&amp;", "&lt;", "&apos;", "&#32;", "&#x1F600;", "&#13;", "]", "]]", ">", "-",
                "\xC3\xA9", "\xEF\xBF\xBD");
}

static const char *any_name(void) {
    return random_below(60) ? PICK("a", "ab", "x:y", "_b-1.c")
                            : PICK("PCDATA", "1a", "\xC3\xA9", "a\xC3\xA9", "");
}

static const char *any_attributes(void) {
    const char *text = "";
    for (size_t count = random_below(3); count; count--) {
        const char *quote = PICK("\"", "'");
        text = random_below(6)
                   ? formatted("%s%s%s%s%s%s%s%s", text, random_below(40) ? PICK(" ", "\n") : "",
                               any_name(), PICK("=", " = "), quote, any_text(), any_text(), quote)
                   : formatted("%s xml:space='%s'", text,
                               PICK("preserve", "default", "pr&#101;serve"));
    }
    return formatted("%s%s", text, PICK("", "", " "));
}

static const char *any_element(unsigned depth) {
    const char *name = any_name();
    const char *content = "";
    if (!random_below(5))
        return formatted("<%s%s/>", name, any_attributes());
    for (size_t count = random_below(5); count; count--) {
        size_t kind = random_below(10);
        const char *part = kind < 3 && depth ? any_element(depth - 1)
                           : kind == 3       ? formatted("<!--%s%s-->", any_text(), any_text())
                           : kind == 4       ? formatted("<![CDATA[%s%s]]>", any_text(), any_text())
                                             : any_text();
        content = formatted("%s%s", content, part);
    }
    return formatted("<%s%s>%s</%s%s>", name, any_attributes(), content,
                     random_below(60) ? name : any_name(), PICK("", "", " "));
}

static const char *described(const Document *document, const Piece *piece) {
    const char *text = formatted("%s@%u %u-%u-%u-%u %x (", shown(piece->tree), piece->tree->offset,
                                 piece->start, piece->body, piece->close, piece->end, piece->flags);
    const Piece *children =
        piece->count && !piece->children ? xml_unfold(cx, document, piece) : piece->children;
    for (size_t i = 0; i < piece->count; i++)
        text = formatted("%s%s", text, described(document, &children[i]));
    return formatted("%s)", text);
}

static const char *read_by(const Tree *(*read)(Reader *), const char *text, bool *was_quick) {
    Codec codec = xml_codec;
    codec.read = read;
    Document document = {"test",          &codec, text_of(text), .number = 1, .has_layout = true,
                         .may_fold = true};
    if (document_read(cx, &document)) {
        *was_quick = document.whole.children->count && !document.whole.children->children;
        return described(&document, document.whole.children);
    }
    const char *error = formatted("%s at %zu", cx->error->message, cx->error->document.column);
    error_clear(cx->error);
    return error;
}

Test(quick_xml, it_gives_the_trees_pieces_and_errors_that_expat_gives) {
    enum { DOCUMENTS = 20000 };
    size_t quick = 0;
    for (size_t seed = 0; seed < DOCUMENTS; seed++) {
        seed_random(seed);
        const char *prolog =
            random_below(8) ? ""
                            : PICK("<?xml version='1.0'?>\n", " <?xml version='1.0'?>",
                                   "<!-- c --><?p a>b?>", "<!DOCTYPE a SYSTEM 'a.dtd'>",
                                   "<!DOCTYPE a [<!ATTLIST a a NMTOKEN #IMPLIED>]>", "<!-->", "x");
        const char *epilog =
            random_below(8) ? "" : PICK("\n", "<!-- c -->", "<?p?>", "<b/>", "x", "<!--");
        const char *text = formatted("%s%s%s", prolog, any_element(2), epilog);
        if (!random_below(20))
            text = formatted("%.*s", (int)random_below(strlen(text)), text);
        bool was_quick = false;
        const char *expected = read_by(xml_read_with_expat, text, &was_quick);
        const char *found = read_by(xml_codec.read, text, &was_quick);
        if (strcmp(found, expected) != 0)
            cr_assert_fail("%s\n   found: %s\nexpected: %s", text, found, expected);
        quick += was_quick;
        free_fixture();
    }
    cr_assert_gt(quick, DOCUMENTS / 4);
}
