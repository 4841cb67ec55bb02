#include "formats/content_lines/content_lines.h"

#include "formats/reader.h"

#include "trees/list.h"

const ValueNode lines_children_label = STATIC_VALUE("*");
const ValueNode lines_value_label = STATIC_VALUE("value");
const ValueNode lines_group_label = STATIC_VALUE("group");
const ValueNode lines_params_label = STATIC_VALUE("params");

Dialect content_lines_dialect(Text component, Text version) {
    version = text_trim(version);
    if (!text_equal_any_case(component, TEXT("vcard")))
        return text_is(version, "1.0") ? DIALECT_OLD : DIALECT_ICALENDAR;
    return text_is(version, "2.1")   ? DIALECT_OLD
           : text_is(version, "4.0") ? DIALECT_VCARD_4
                                     : DIALECT_VCARD_3;
}

static Resemblance recognise_vcard(Text text) {
    text = text_trim(text);
    if (text_starts_any_case(text, TEXT("BEGIN:VCARD")))
        return LOOKS_LIKE_THIS_FORMAT;
    return NOT_THIS_FORMAT;
}

static Resemblance recognise_icalendar(Text text) {
    bool begins = text_starts_any_case(text_trim(text), TEXT("BEGIN:V"));
    return begins && !recognise_vcard(text) ? LOOKS_LIKE_THIS_FORMAT : NOT_THIS_FORMAT;
}

static bool starts_with(const Tree *tree, const char *component) {
    Edge first = tree_is_cell(tree) ? tree_only_edge(list_head(tree)) : (Edge){0};
    return first.label && text_is(tree_text(first.label), component) &&
           tree_has(first.child, LINES_CHILDREN);
}

static bool holds_cards(const Tree *tree) {
    return starts_with(tree, "vcard");
}

static bool holds_calendars(const Tree *tree) {
    return starts_with(tree, "vcalendar");
}

/* As in vcard[3]/tel[2]/value. */
static void print_path(const Path *path, Buffer *out) {
    const PathStep *steps = BUFFER_ITEMS(path, const PathStep);
    bool in_property = false;
    for (size_t i = 0; i < BUFFER_COUNT(path, PathStep); i++) {
        const Tree *label = steps[i].label;
        if (!label && in_property) {
            buffer_format(out, "[%zu]", steps[i].index + 1);
        } else if (!label) {
            buffer_add_repeated(out, '/', i > 0);
            path_print_tagged(&steps[i], out);
        } else if (i && steps[i - 1].label && !label_equal(label, LINES_CHILDREN)) {
            in_property = true;
            buffer_add_char(out, '/');
            path_print_label(label, out);
        }
    }
}

/* Each value is decoded apart, as it may name its own CHARSET, so the file's bytes stay as they
 * are. */
static bool check_encoding(Reader *reader, Text bytes, Encoding *encoding) {
    for (size_t at = 0; (at = text_find(bytes, at, TEXT(";"))) < bytes.length; at++)
        if (text_starts_any_case(text_from(bytes, at), TEXT(";CHARSET=")))
            return true;
    return reader_guess_encoding(reader, bytes, &(Encoding){0});
}

#define CONTENT_LINES                                                                              \
    .find_encoding = check_encoding, .tolerates_bad_utf8 = true, .read = content_lines_read,       \
    .write = content_lines_write, .print_path = print_path, .blank = ""

const Codec vcard_codec = {"vcard", ".vcf .vcard ", recognise_vcard, holds_cards, CONTENT_LINES};
const Codec icalendar_codec = {"icalendar", ".ics .ical .vcs ", recognise_icalendar,
                               holds_calendars, CONTENT_LINES};
