#include "formats/json/json.h"

#include "trees/print_notation.h"

static const ValueNode tags[] = {STATIC_VALUE("string"),  STATIC_VALUE("number"),
                                 STATIC_VALUE("boolean"), STATIC_VALUE("null"),
                                 STATIC_VALUE("array"),   STATIC_VALUE("object")};

const Tree *json_tag(JsonType type) {
    return &tags[type].tree;
}

JsonType json_type(const Tree *tree) {
    const Tree *label = tree_only_edge(tree).label;
    JsonType type = label ? JSON_STRING : JSON_NONE;
    while (type < JSON_NONE && !label_equal(label, json_tag(type)))
        type++;
    return type;
}

static size_t skip_digits(Text text, size_t at) {
    while (is_digit(text_at(text, at)))
        at++;
    return at;
}

size_t json_number_length(Text text) {
    size_t start = text_at(text, 0) == '-';
    size_t end = text_at(text, start) == '0' ? start + 1 : skip_digits(text, start);
    if (end == start)
        return 0;
    if (text_at(text, end) == '.' && is_digit(text_at(text, end + 1)))
        end = skip_digits(text, end + 1);
    size_t exponent = end + 1 + (text_at(text, end + 1) == '+' || text_at(text, end + 1) == '-');
    if (to_lower(text_at(text, end)) == 'e' && is_digit(text_at(text, exponent)))
        end = skip_digits(text, exponent);
    return end;
}

/* The first brace with something in it tells the two notations apart: "key": or not. */
static bool looks_like_tree(Text text) {
    size_t at = 0;
    while (at < text.length && (is_space(text.data[at]) || strchr("[]{},", text.data[at])))
        at++;
    if (text_starts(text_from(text, at), TEXT("(*")))
        return true;
    if (!text_ends(text_trim_end(text_slice(text, 0, at)), TEXT("{")))
        return false;
    if (text_at(text, at) != '"')
        return text_at(text, text_skip_space(text, at + identifier_length(text_from(text, at)))) !=
                   ':' &&
               at < text.length;
    for (at++; at < text.length && text.data[at] != '"'; at++)
        at += text.data[at] == '\\';
    return text_at(text, text_skip_space(text, at + 1)) == '=';
}

static Resemblance recognise_json(Text text) {
    char first = text_at(text, text_skip_space(text, 0));
    if (first == '{' || first == '[')
        return looks_like_tree(text) ? MAY_BE_THIS_FORMAT : LOOKS_LIKE_THIS_FORMAT;
    return first && strchr("\"-0123456789tfn", first) ? MAY_BE_THIS_FORMAT : NOT_THIS_FORMAT;
}

static Resemblance recognise_tree(Text text) {
    char first = text_at(text, text_skip_space(text, 0));
    if (!first || !strchr("{[\"(", first))
        return NOT_THIS_FORMAT;
    return looks_like_tree(text) ? LOOKS_LIKE_THIS_FORMAT : MAY_BE_THIS_FORMAT;
}

static bool holds_json(const Tree *tree) {
    return json_type(tree) != JSON_NONE;
}

static bool holds_any(const Tree *tree) {
    return true;
}

/* The type tags say nothing about where a value is. */
static void print_json_path(const Path *path, Buffer *out) {
    Path untagged = {0};
    for (size_t i = 1; i < BUFFER_COUNT(path, PathStep); i += 2)
        buffer_push(&untagged, &BUFFER_ITEMS(path, const PathStep)[i], sizeof(PathStep));
    path_print(&untagged, out);
    buffer_free(&untagged);
}

const Codec json_codec = {"json",
                          ".json ",
                          recognise_json,
                          holds_json,
                          .read = json_read,
                          .write = json_write,
                          .print_path = print_json_path,
                          .blank = "null\n"};

const Codec json_view_codec = {"json-view", "", .read = json_read, .write = json_write,
                               .blank = "{}\n"};

const Codec tree_codec = {"tree",           ".tree ",          recognise_tree,
                          holds_any,        .read = json_read, .write = json_write,
                          .blank = "\"\"\n"};
