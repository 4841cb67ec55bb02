#include "documents/detect_format.h"

#include "formats/content_lines/content_lines.h"
#include "formats/csv/csv.h"
#include "formats/json/json.h"
#include "formats/plain_text.h"
#include "xml/markup.h"
#include "xml/plist/plist.h"

enum { SAMPLE_BYTES = 8192 };

/* Where two suit equally well, the earlier one is taken. */
static const Codec *const codecs[] = {&binary_plist_codec, &html_codec,  &xml_codec,
                                      &json_codec,         &vcard_codec, &icalendar_codec,
                                      &csv_codec,          &tree_codec,  &text_codec};

const Codec *codec_named(Context *cx, const char *format) {
    char known[200] = "";
    for (size_t i = 0; i < COUNT_OF(codecs); i++) {
        if (text_equal_any_case(text_of(format), text_of(codecs[i]->name)))
            return codecs[i];
        format_into(known + strlen(known), sizeof known - strlen(known), "%s%s", i ? ", " : "",
                    codecs[i]->name);
    }
    return FAIL(cx, "there is no format %s; the formats are %s", quoted(text_of(format)).string,
                known);
}

const Codec *view_codec_named(Context *cx, const char *notation) {
    if (strcmp(notation, "tree") == 0 || strcmp(notation, "xml") == 0 ||
        strcmp(notation, "text") == 0)
        return codec_named(cx, notation);
    if (strcmp(notation, "json") == 0)
        return &json_view_codec;
    return FAIL(cx, "there is no view notation %s; the notations are tree, json, xml, text",
                quoted(text_of(notation)).string);
}

const Codec *codec_for_extension(const char *name) {
    const char *dot = strrchr(name, '.');
    char word[16];
    if (!dot || strlen(dot) + 2 > sizeof word)
        return NULL;
    format_into(word, sizeof word, "%s ", dot);
    for (char *c = word; *c; c++)
        *c = to_lower(*c);
    for (size_t i = 0; i < COUNT_OF(codecs); i++)
        if (strstr(codecs[i]->extensions, word))
            return codecs[i];
    return NULL;
}

/* The file's start with the byte-order mark and the NULs of wide encodings left out. */
static Text sample_of(Text bytes, char sample[SAMPLE_BYTES]) {
    Encoding encoding;
    bool is_marked = encoding_detect(bytes, &encoding);
    size_t at = 0;
    size_t length = 0;
    while (is_marked && at < 4 && at < bytes.length &&
           memchr("\xEF\xBB\xBF\xFE\xFF", bytes.data[at], 6))
        at++;
    for (; at < bytes.length && length < SAMPLE_BYTES; at++)
        if (bytes.data[at] || !is_marked)
            sample[length++] = bytes.data[at];
    return (Text){sample, length};
}

static const Codec *unreadable(Context *cx, const char *name, const char *message) {
    context_fail(cx, "%s", message);
    error_in_file(cx->error, name);
    return NULL;
}

const Codec *codec_for_file(Context *cx, const char *name, Text bytes) {
    char space[SAMPLE_BYTES];
    Text sample = sample_of(bytes, space);
    if (text_is_space(sample) && sample.length < SAMPLE_BYTES)
        return unreadable(cx, name, "the file is empty");
    const Codec *by_name = codec_for_extension(name);
    if (by_name && by_name->recognises(sample) != NOT_THIS_FORMAT)
        return by_name;
    for (size_t i = 0; i < COUNT_OF(codecs); i++)
        if (codecs[i]->recognises(sample) == LOOKS_LIKE_THIS_FORMAT)
            return codecs[i];
    if (by_name)
        return by_name;
    char first = text_at(sample, text_skip_space(sample, 0));
    if (first == '<' || first == '"')
        return first == '<' ? &xml_codec : &json_codec;
    return unreadable(
        cx, name,
        "cannot tell the file's format from its content or its name; name it with --format");
}

const Codec *view_codec_for_file(Context *cx, const char *name, Text bytes) {
    char space[SAMPLE_BYTES];
    Text sample = sample_of(bytes, space);
    if (text_is_space(sample) && sample.length < SAMPLE_BYTES)
        return unreadable(cx, name, "the view is empty");
    if (xml_codec.recognises(sample) != NOT_THIS_FORMAT)
        return &xml_codec;
    return tree_codec.recognises(sample) == LOOKS_LIKE_THIS_FORMAT ? &tree_codec : &json_view_codec;
}

const Codec *codec_for_tree(const Tree *tree) {
    size_t i = 0;
    while (i + 1 < COUNT_OF(codecs) && !codecs[i]->holds(tree))
        i++;
    return codecs[i];
}
