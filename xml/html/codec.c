/* The HTML codec: telling a file's format and its encoding. */
#include "core/utf8.h"
#include "formats/reader.h"
#include "xml/html/tags.h"
#include "xml/markup.h"
#include "xml/tokens.h"

enum { DECLARATION_WITHIN = 4096 };

/* What follows `charset=` in a <meta> tag, in either of its two forms. */
static Text charset_in(Text tag) {
    for (size_t at = 0; at < tag.length; at++) {
        if (!text_starts_any_case(text_from(tag, at), TEXT("charset")))
            continue;
        size_t start = text_skip_space(tag, at + strlen("charset"));
        if (text_at(tag, start) != '=')
            continue;
        start = text_skip_space(tag, start + 1);
        start += text_at(tag, start) == '"' || text_at(tag, start) == '\'';
        size_t end = start;
        while (end < tag.length && !strchr("\"';>/ \t\r\n", tag.data[end]))
            end++;
        return text_slice(tag, start, end);
    }
    return TEXT("");
}

static Text declared_charset(Text bytes) {
    bytes.length = smaller(bytes.length, DECLARATION_WITHIN);
    for (size_t at = 0; at < bytes.length;) {
        Text rest = text_from(bytes, at);
        rest.length = larger(1, html_markup_length(rest));
        if (text_starts_any_case(rest, TEXT("<meta")) && charset_in(rest).length)
            return charset_in(rest);
        at += rest.length;
    }
    return TEXT("");
}

/* Browsers read some names as the larger encodings that files so labelled really use. */
static Text as_browsers_read(Text name) {
    static const char *const aliases[][2] = {
        {"iso-8859-1", "cp1252"}, {"latin1", "cp1252"}, {"us-ascii", "cp1252"},
        {"ascii", "cp1252"},      {"gb2312", "gbk"},    {"shift_jis", "cp932"},
        {"euc-kr", "cp949"},      {"utf-16", "utf-8"},  {"utf-16le", "utf-8"},
        {"utf-16be", "utf-8"},    {"unicode", "utf-8"}, {"iso-8859-9", "cp1254"}};
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (text_equal_any_case(name, text_of(aliases[i][0])))
            return text_of(aliases[i][1]);
    return name;
}

static bool find_encoding(Reader *reader, Text bytes, Encoding *encoding) {
    /* The declaration was read as ASCII, so one that names UTF-32, say, is false. */
    bool is_declared = encoding_named(as_browsers_read(declared_charset(bytes)), encoding) &&
                       encoding_extends_ascii(encoding);
    if (!is_declared || encoding->charset == CHARSET_UTF8) {
        if (!reader_guess_encoding(reader, bytes, encoding))
            return false;
        encoding->escapes_non_ascii = is_declared && encoding->charset != CHARSET_UTF8;
    }
    return true;
}

static Resemblance recognise(Text text) {
    static const char *const first_tags[] = {"html",  "head", "body", "meta",
                                             "title", "h1",   "dl",   "dt"};
    size_t start = markup_skip_prolog(text);
    Text prolog = text_slice(text, 0, start);
    bool is_xml = text_starts(text_trim(prolog), TEXT("<?xml"));
    for (size_t at = 0; !is_xml && (at = text_find(prolog, at, TEXT("<!"))) < start; at++)
        if (text_starts_any_case(text_from(prolog, at), TEXT("<!DOCTYPE html")) ||
            text_starts_any_case(text_from(prolog, at), TEXT("<!DOCTYPE NETSCAPE")))
            return LOOKS_LIKE_THIS_FORMAT;
    if (text_at(text, start) != '<')
        return NOT_THIS_FORMAT;
    Text name = text_slice(text, start + 1, tag_name_end(text, start + 1));
    for (size_t i = 0; i < COUNT_OF(first_tags); i++)
        if (text_equal_any_case(name, text_of(first_tags[i])))
            return is_xml ? MAY_BE_THIS_FORMAT : LOOKS_LIKE_THIS_FORMAT;
    return is_xml ? NOT_THIS_FORMAT : MAY_BE_THIS_FORMAT;
}

static bool holds(const Tree *tree) {
    return xml_codec.holds(tree) && text_is(tree_text(markup_tag(tree)), "html");
}

const Codec html_codec = {
    "html",
    ".html .htm ",
    recognise,
    holds,
    find_encoding,
    .tolerates_bad_utf8 = true,
    .read = html_read,
    .write = markup_write,
    .comment_length = xml_comment_length,
    .same_but_for_space = markup_same_but_for_space,
    .print_path = markup_print_path,
    .blank = "<!DOCTYPE html>\n<html>\n<head>\n</head>\n<body>\n</body>\n</html>\n"};
