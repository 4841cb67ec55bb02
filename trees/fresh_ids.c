/* Fresh identifiers. A default holds a placeholder, and they are all filled in at the end. */
#include "trees/functions.h"

#include "core/date_time.h"
#include "trees/compare.h"
#include "trees/list.h"

#include <inttypes.h>
#include <sha2.h>

typedef enum Kind { KIND_NUMBER, KIND_UUID, KIND_UPPER_UUID, KIND_TOKEN, KIND_NONE } Kind;

static const char spellings[KIND_NONE][16] = {"<fresh number>", "<fresh uuid>", "<fresh UUID>",
                                              "<fresh token>"};

const Tree *tree_placeholder(Context *cx, const Tree *kind) {
    for (size_t i = 0; i < KIND_NONE; i++) {
        Text spelling = text_of(spellings[i]);
        if (text_equal(tree_text(kind),
                       text_slice(spelling, strlen("<fresh "), spelling.length - 1)))
            return tree_value(cx, spelling);
    }
    return FAIL(cx, "fresh needs \"number\", \"uuid\", \"UUID\" or \"token\"");
}

static int64_t largest(const Tree *tree) {
    int64_t found = -1;
    if (tree_is_value(tree))
        return parse_natural(tree_text(tree), &found) ? found : -1;
    Cursor cursor = list_cursor(tree);
    for (size_t i = 0; i < tree->count; i++) {
        int64_t inner =
            largest(tree_is_cell(tree) ? cursor_next(&cursor) : record_child_at(tree, i));
        found = inner > found ? inner : found;
    }
    return found;
}

static const Tree *number_or_blank(Context *cx, int64_t number) {
    const char *text = number < 0 ? "" : format_string(cx, "%" PRId64, number);
    return text ? tree_value(cx, text_of(text)) : NULL;
}

const Tree *tree_largest_number(Context *cx, const Tree *tree) {
    return number_or_blank(cx, largest(tree));
}

typedef struct Filler {
    Context *cx;
    int64_t last;      /* -1 if there are to be no numbers */
    uint32_t seeds[4]; /* the last one counts */
} Filler;

static const Tree *random_identifier(Filler *filler, Kind kind) {
    static const char letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    uint8_t bytes[SHA256_DIGEST_LENGTH];
    SHA2_CTX state;
    filler->seeds[COUNT_OF(filler->seeds) - 1]++;
    SHA256Init(&state);
    SHA256Update(&state, (const uint8_t *)filler->seeds, sizeof filler->seeds);
    SHA256Final(bytes, &state);
    Buffer text = {0};
    for (size_t i = 0; kind == KIND_TOKEN && i < 12; i++)
        buffer_add_char(&text, letters[bytes[i] % 64]);
    /* The version and the variant of RFC 4122's random kind. */
    bytes[6] = (bytes[6] & 0x0F) | 0x40;
    bytes[8] = (bytes[8] & 0x3F) | 0x80;
    for (size_t i = 0; kind != KIND_TOKEN && i < 16; i++)
        buffer_format(&text, kind == KIND_UUID ? "%s%02x" : "%s%02X",
                      i >= 4 && i <= 10 && i % 2 == 0 ? "-" : "", bytes[i]);
    return tree_value_from_buffer(filler->cx, &text);
}

static const Tree *fill_value(Filler *filler, const Tree *value) {
    Kind kind = KIND_NUMBER;
    while (kind < KIND_NONE && tree_text(value).data != spellings[kind])
        kind++;
    if (kind == KIND_NUMBER)
        return filler->last < 0 ? MISSING : number_or_blank(filler->cx, ++filler->last);
    return kind == KIND_NONE ? value : random_identifier(filler, kind);
}

static const Tree *fill(Filler *filler, const Tree *tree) {
    Context *cx = filler->cx;
    if (tree_is_value(tree))
        return fill_value(filler, tree);
    const Tree *result = tree;
    const Tree **items = NULL;
    Cursor cursor = list_cursor(tree);
    for (size_t i = 0; result && i < tree->count; i++) {
        const Tree *child = tree_is_cell(tree) ? cursor_next(&cursor) : record_child_at(tree, i);
        const Tree *filled = fill(filler, child);
        if (filled == child)
            continue;
        if (!tree_is_cell(tree)) {
            result = tree_set(cx, result, tree_label_at(tree, i), filled);
            continue;
        }
        const Tree *const *old = items ? NULL : list_items(cx, tree);
        if (filled == MISSING ||
            (!items &&
             (!old || !(items = allocate_copy(cx, old, tree->count * sizeof(const Tree *))))))
            return FAIL(cx, "a fresh number in a list cannot be left out");
        items[i] = filled;
    }
    return tree_replacing(cx, items ? list_over(cx, items, tree->count) : result, tree);
}

const Tree *tree_fill_in(Context *cx, const Tree *seed, const Tree *last, const Tree *tree) {
    Filler filler = {
        cx,
        largest(last),
        {tree_hash(seed), tree_hash(tree), (uint32_t)tree_count_elements(tree, UINT32_MAX), 0}};
    return fill(&filler, tree);
}
