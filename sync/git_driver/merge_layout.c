#include "sync/git_driver/merge_layout.h"

#include "core/hash_table.h"
#include "trees/compare.h"

/* Finding each comment of a stretch in another takes time quadratic in their number. */
enum { LONGEST_STRETCH_MERGED = 1 << 16 };

typedef struct Merging {
    const Document *documents;
    Side favoured;
    Buffer *out;
} Merging;

typedef struct Stretch {
    Text of[SIDES];
} Stretch;

/* Takes the next comment or word off `*rest`, with the white space before it. */
static bool next_unit(const Codec *codec, Text *rest, Text *unit, bool *is_comment) {
    size_t start = text_skip_space(*rest, 0);
    size_t end =
        start + (codec->comment_length ? codec->comment_length(text_from(*rest, start)) : 0);
    *is_comment = end > start;
    while (!*is_comment && end < rest->length && !is_space(rest->data[end]) &&
           (end == start || rest->data[end] != '<'))
        end++;
    *unit = text_slice(*rest, 0, end);
    *rest = end > start ? text_from(*rest, end) : *rest;
    return end > start;
}

static bool has_unit(const Codec *codec, Text text, Text wanted) {
    bool is_comment = false;
    for (Text unit; next_unit(codec, &text, &unit, &is_comment);)
        if (text_equal(text_trim(unit), text_trim(wanted)))
            return true;
    return false;
}

/* Does `text` have something that neither of the others has? */
static bool has_own_unit(const Codec *codec, Text text, Text first, Text second, bool only_words) {
    bool is_comment = false;
    for (Text unit; next_unit(codec, &text, &unit, &is_comment);)
        if (!(only_words && is_comment) && !has_unit(codec, first, unit) &&
            !has_unit(codec, second, unit))
            return true;
    return false;
}

static bool is_contested(const Codec *codec, Stretch stretch) {
    Text base = stretch.of[BASE];
    Text a = stretch.of[SIDE_A];
    Text b = stretch.of[SIDE_B];
    if (larger(a.length, b.length) > LONGEST_STRETCH_MERGED ||
        has_own_unit(codec, b, base, a, true))
        return true;
    return has_own_unit(codec, base, a, b, false) && has_own_unit(codec, a, base, b, false) &&
           has_own_unit(codec, b, base, a, false);
}

/* The first's, less what the second removed, and then what the second added. */
static void write_union(const Merging *self, Stretch stretch) {
    const Codec *codec = self->documents->codec;
    Text rest = stretch.of[SIDE_A];
    Text added = stretch.of[SIDE_B];
    bool is_comment = false;
    for (Text unit; next_unit(codec, &rest, &unit, &is_comment);)
        if (!is_comment || has_unit(codec, stretch.of[SIDE_B], unit) ||
            !has_unit(codec, stretch.of[BASE], unit))
            buffer_add(self->out, unit);
    for (Text unit; next_unit(codec, &added, &unit, &is_comment);)
        if (!has_unit(codec, stretch.of[BASE], unit) && !has_unit(codec, stretch.of[SIDE_A], unit))
            buffer_add(self->out, unit);
    buffer_add(self->out, rest);
}

/* True if at most one side changed it, in which case it has been written. */
static bool write_if_simple(const Merging *self, Stretch stretch) {
    bool takes_a = text_equal(stretch.of[SIDE_B], stretch.of[BASE]) ||
                   text_equal(stretch.of[SIDE_A], stretch.of[SIDE_B]);
    bool is_simple = takes_a || text_equal(stretch.of[SIDE_A], stretch.of[BASE]);
    if (is_simple)
        buffer_add(self->out, stretch.of[takes_a ? SIDE_A : SIDE_B]);
    return is_simple;
}

/* Two spellings of one thing are no conflict: ours stays. */
static void write_spelling(const Merging *self, Stretch stretch) {
    if (!write_if_simple(self, stretch))
        buffer_add(self->out, stretch.of[SIDE_A]);
}

static void write_gap(const Merging *self, Stretch stretch) {
    const Codec *codec = self->documents->codec;
    if (write_if_simple(self, stretch))
        return;
    if (!codec->comment_length || is_contested(codec, stretch))
        buffer_add(self->out, stretch.of[codec->comment_length ? self->favoured : SIDE_A]);
    else
        write_union(self, stretch);
}

typedef struct Pieces {
    const Piece *of[SIDES];
} Pieces;

typedef enum Part { WHOLE, HEAD, TAIL, GAP } Part;

static Stretch stretch_of(const Merging *self, Pieces pieces, Part part, size_t gap) {
    Stretch stretch;
    for (Side side = BASE; side < SIDES; side++) {
        const Piece *piece = pieces.of[side];
        size_t start = part == TAIL  ? piece->close
                       : part != GAP ? piece->start
                       : gap         ? piece->children[gap - 1].end
                                     : piece->body;
        size_t end = part == HEAD         ? piece->body
                     : part != GAP        ? piece->end
                     : gap < piece->count ? piece->children[gap].start
                                          : piece->close;
        stretch.of[side] = text_slice(self->documents[side].text, start, larger(start, end));
    }
    return stretch;
}

/* A keyed parent has its children's labels in the same order as its pieces. */
static const Piece *child_like(const Piece *parent, size_t index, const Tree *label) {
    const Piece *same_place = &parent->children[index];
    if (!label || label_equal(same_place->label, label))
        return same_place;
    const Tree *members = parent->tree;
    while (tree_width(members) != parent->count && tree_only_edge(members).child)
        members = tree_only_edge(members).child;
    return &parent->children[smaller(tree_index(members, label), parent->count - 1)];
}

/* Whose order of members to follow: the second's only if the first has none of its own. */
static Side leading_side(Pieces pieces) {
    for (size_t i = 0; i < pieces.of[BASE]->count && pieces.of[BASE]->children[i].label; i++)
        if (!label_equal(pieces.of[BASE]->children[i].label, pieces.of[SIDE_A]->children[i].label))
            return SIDE_A;
    return SIDE_B;
}

static void write_piece(const Merging *self, Pieces pieces) {
    size_t count = pieces.of[BASE]->count;
    Stretch whole = stretch_of(self, pieces, WHOLE, 0);
    if (write_if_simple(self, whole))
        return;
    bool is_alike = true;
    for (Side side = SIDE_A; side < SIDES; side++)
        is_alike &= pieces.of[side]->count == count &&
                    (count || pieces.of[side]->flags == pieces.of[BASE]->flags);
    if (!is_alike || (!count && pieces.of[BASE]->close == pieces.of[BASE]->end)) {
        buffer_add(self->out, whole.of[SIDE_A]);
        return;
    }
    write_spelling(self, stretch_of(self, pieces, HEAD, 0));
    const Piece *leader = pieces.of[leading_side(pieces)];
    for (size_t i = 0; i < count; i++) {
        Pieces children;
        for (Side side = BASE; side < SIDES; side++)
            children.of[side] = child_like(pieces.of[side], i, leader->children[i].label);
        write_gap(self, stretch_of(self, pieces, GAP, i));
        write_piece(self, children);
    }
    write_gap(self, stretch_of(self, pieces, GAP, count));
    write_spelling(self, stretch_of(self, pieces, TAIL, 0));
}

void layout_merge(const Document documents[SIDES], Side favoured, Buffer *out) {
    write_piece(
        &(Merging){documents, favoured, out},
        (Pieces){{&documents[BASE].whole, &documents[SIDE_A].whole, &documents[SIDE_B].whole}});
}

static bool next_comment(const Codec *codec, Text *rest, Text *comment) {
    for (size_t at = 0; at < rest->length; at++) {
        size_t length = codec->comment_length(text_from(*rest, at));
        if (length) {
            *comment = text_slice(*rest, at, at + length);
            *rest = text_from(*rest, at + length);
            return true;
        }
    }
    return false;
}

bool layout_keeps_comments(Context *cx, const Codec *codec, Text base, Text side, Text merged,
                           bool *answer) {
    HashTable known = {0};
    bool fine = true;
    Text comment;
    while (fine && codec->comment_length &&
           (next_comment(codec, &base, &comment) || next_comment(codec, &merged, &comment)))
        fine = table_store(cx, &known, TABLE_KEY(text_hash(comment), comment.length), comment.data);
    while (codec->comment_length && next_comment(codec, &side, &comment))
        *answer &= table_find(&known, TABLE_KEY(text_hash(comment), comment.length)) != NULL;
    table_free(&known);
    return fine;
}
