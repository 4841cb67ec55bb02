/* The evidence, from the surest down: an item is the very node that was read; it equals a sibling;
 * it has a piece's origin; it equals a piece that has left its place; it resembles a sibling; it
 * stands where a sibling of its kind stood; it resembles a sibling of another kind. A wrong guess
 * costs layout, never content. */
#include "formats/layout/pair_pieces.h"

#include "formats/layout/moved_pieces.h"
#include "trees/list.h"

enum { RESEMBLING_PERCENT = 50, MOST_PLACES_SKIPPED = 8 };

typedef struct Matching {
    Writer *writer;
    const Syntax *syntax;
    const Piece *old;
    Item *items;
    Pairing *pairing;
    const Tree **old_trees, **new_trees; /* a new one is NULL once it has a piece elsewhere */
} Matching;

bool syntax_is_like(const Syntax *syntax, const Tree *tree, const Piece *piece) {
    return !syntax->is_like || syntax->is_like(tree, piece);
}

static bool may_become(const Syntax *syntax, const Tree *tree, const Piece *piece) {
    return syntax->may_become ? syntax->may_become(tree, piece)
                              : syntax_is_like(syntax, tree, piece);
}

static bool is_open(const Matching *matching, size_t i) {
    return matching->pairing->old_of[i] == UNPAIRED && matching->new_trees[i];
}

/* The piece's index among the parent's children, or their count. */
static size_t child_index(const Piece *parent, const Piece *piece) {
    uintptr_t distance = (uintptr_t)piece - (uintptr_t)parent->children;
    return smaller(distance / sizeof *piece, parent->count);
}

static void assign_piece(Matching *matching, size_t i, const Piece *piece) {
    size_t at = child_index(matching->old, piece);
    if (at < matching->old->count) {
        if (matching->pairing->new_of[at] == UNPAIRED)
            pair(matching->pairing, at, i);
    } else if (matching->syntax->can_change_parent && matching->syntax->can_change_parent(piece)) {
        matching->items[i].old = piece;
        matching->new_trees[i] = NULL;
    }
}

static bool is_very_node(const Tree *tree, const Piece *piece) {
    return piece->tree == tree;
}

static bool has_same_origin(const Tree *tree, const Piece *piece) {
    return piece->tree->offset == tree->offset && piece->tree->document == tree->document;
}

/* The outermost piece that starts where the tree was read, and fits it. */
static const Piece *piece_within(Writer *writer, const Piece *parent, const Tree *tree,
                                 bool (*fits)(const Tree *, const Piece *)) {
    parent = writer_unfold(writer, parent);
    size_t after = 0;
    for (size_t high = parent->count; after < high;) {
        size_t middle = (after + high) / 2;
        if (parent->children[middle].start <= tree->offset)
            after = middle + 1;
        else
            high = middle;
    }
    /* Pieces that the text only implies may start together. */
    for (size_t tried = 0; after-- > 0 && tried < 4; tried++) {
        const Piece *child = &parent->children[after];
        if (child->start == tree->offset && fits(tree, child))
            return child;
        const Piece *inner = piece_within(writer, child, tree, fits);
        if (inner || child->start < tree->offset)
            return inner;
    }
    return NULL;
}

/* Returns how many items are left open. */
static size_t pair_by_origin(Matching *matching, bool (*fits)(const Tree *, const Piece *)) {
    const Document *document = matching->writer->document;
    const Piece *old = matching->old;
    size_t open = 0;
    size_t next = 0;
    for (size_t i = 0; i < matching->pairing->new_count; i++) {
        const Tree *tree = matching->items[i].tree;
        if (is_open(matching, i) && tree->document == document->number) {
            const Piece *piece = next < old->count && fits(tree, &old->children[next])
                                     ? &old->children[next]
                                     : piece_within(matching->writer, &document->whole, tree, fits);
            if (piece && (piece->tree == tree || may_become(matching->syntax, tree, piece)))
                assign_piece(matching, i, piece);
        }
        if (matching->pairing->old_of[i] != UNPAIRED)
            next = matching->pairing->old_of[i] + 1;
        open += is_open(matching, i);
    }
    return open;
}

static bool has_open_traveller(const Matching *matching) {
    bool (*may_have_moved)(const Tree *) = matching->syntax->may_have_moved;
    for (size_t i = 0; i < matching->pairing->new_count; i++)
        if (is_open(matching, i) && (!may_have_moved || may_have_moved(matching->items[i].tree)))
            return true;
    return false;
}

static bool pair_moved(Matching *matching) {
    Writer *writer = matching->writer;
    if (!has_open_traveller(matching))
        return true;
    if (!moved_pieces_index(writer, matching->syntax))
        return false;
    for (size_t i = 0; i < matching->pairing->new_count; i++) {
        const Piece *piece =
            is_open(matching, i) ? moved_piece_take(writer, matching->items[i].tree) : NULL;
        if (piece)
            assign_piece(matching, i, piece);
    }
    return true;
}

static bool pair_resembling(Matching *matching,
                            bool (*fits)(const Syntax *, const Tree *, const Piece *)) {
    size_t count = matching->pairing->new_count;
    bool *was_open = NEW_ARRAY(matching->writer->cx, bool, count);
    if (!was_open)
        return false;
    for (size_t i = 0; i < count; i++)
        was_open[i] = is_open(matching, i);
    Pairing *pairing = matching->pairing;
    Keys keys = {matching->old_trees, matching->new_trees};
    if (!align_similar(matching->writer->cx, pairing, keys,
                       (Similarity){MEASURE_TEXT, RESEMBLING_PERCENT, false}))
        return false;
    for (size_t i = 0; i < pairing->new_count; i++) {
        uint32_t at = pairing->old_of[i];
        const Tree *tree = matching->items[i].tree;
        if (at != UNPAIRED && was_open[i] &&
            !fits(matching->syntax, tree, &matching->old->children[at]))
            unpair(pairing, i);
    }
    return true;
}

static bool pair_in_place(Matching *matching) {
    Pairing *pairing = matching->pairing;
    const bool *anchors = pairing_anchors(matching->writer->cx, pairing);
    size_t next = 0;
    for (size_t i = 0; anchors && i < pairing->new_count; i++) {
        if (anchors[i])
            next = pairing->old_of[i] + 1;
        size_t end =
            is_open(matching, i) ? smaller(next + MOST_PLACES_SKIPPED, pairing->old_count) : 0;
        for (size_t at = next; at < end; at++) {
            if (pairing->new_of[at] != UNPAIRED && anchors[pairing->new_of[at]])
                break;
            if (pairing->new_of[at] == UNPAIRED &&
                syntax_is_like(matching->syntax, matching->items[i].tree,
                               &matching->old->children[at])) {
                pair(pairing, at, i);
                next = at + 1;
                break;
            }
        }
    }
    return anchors;
}

static bool pair_elements(Matching *matching) {
    Pairing *pairing = matching->pairing;
    Keys keys = {matching->old_trees, matching->new_trees};
    size_t open = pair_by_origin(matching, is_very_node);
    /* One edited record among untouched ones is the usual case, and needs no hashing. */
    if (open == 1 && pairing->pair_count + 1 == pairing->old_count)
        open = pair_by_origin(matching, has_same_origin);
    if (!open)
        return true;
    if (!align_identical(matching->writer->cx, pairing, keys))
        return false;
    if (!pair_by_origin(matching, has_same_origin))
        return true;
    return (!matching->syntax->can_change_parent || pair_moved(matching)) &&
           pair_resembling(matching, syntax_is_like) && pair_in_place(matching) &&
           (!matching->syntax->may_become || pair_resembling(matching, may_become));
}

/* An item with a new label and an old sibling's contents is that sibling, renamed. */
static bool pair_members(Matching *matching) {
    Context *cx = matching->writer->cx;
    Pairing *pairing = matching->pairing;
    const Tree **old_labels = list_reserve(cx, pairing->old_count);
    const Tree **new_labels = list_reserve(cx, pairing->new_count);
    Item *given = allocate_copy(cx, matching->items, pairing->new_count * sizeof *given);
    if (!old_labels || !new_labels || !given)
        return false;
    for (size_t i = 0; i < pairing->old_count; i++)
        old_labels[i] = matching->old->children[i].label;
    for (size_t i = 0; i < pairing->new_count; i++)
        new_labels[i] = given[i].label;
    Pairing found = *pairing;
    if (!align_identical(cx, &found, (Keys){old_labels, new_labels}) ||
        !align_by_key(cx, &found, (Keys){matching->old_trees, matching->new_trees}) ||
        !pairing_init(cx, pairing, found.old_count, found.new_count))
        return false;
    size_t count = 0;
    for (size_t at = 0; at < found.old_count; at++)
        if (found.new_of[at] != UNPAIRED) {
            pair(pairing, at, count);
            matching->items[count++] = given[found.new_of[at]];
        }
    for (size_t i = 0; i < found.new_count; i++)
        if (found.old_of[i] == UNPAIRED)
            matching->items[count++] = given[i];
    for (size_t i = 0; i < count; i++)
        matching->new_trees[i] = matching->items[i].tree;
    return !matching->syntax->can_change_parent || pairing->pair_count == count ||
           pair_moved(matching);
}

bool sequence_pair(Writer *writer, Sequence *sequence, Pairing *pairing) {
    const Piece *old = sequence->old;
    Matching matching = {writer,
                         sequence->syntax,
                         old,
                         sequence->items,
                         pairing,
                         list_reserve(writer->cx, old->count),
                         list_reserve(writer->cx, sequence->count)};
    if (!matching.old_trees || !matching.new_trees ||
        !pairing_init(writer->cx, pairing, old->count, sequence->count))
        return false;
    for (size_t i = 0; i < old->count; i++)
        matching.old_trees[i] = old->children[i].tree;
    for (size_t i = 0; i < sequence->count; i++) {
        matching.new_trees[i] = sequence->items[i].tree;
        if (sequence->is_paired && sequence->items[i].old)
            assign_piece(&matching, i, sequence->items[i].old);
    }
    if (!sequence->is_paired && !(sequence->is_keyed ? pair_members : pair_elements)(&matching))
        return false;
    for (size_t i = 0; i < sequence->count; i++)
        if (pairing->old_of[i] != UNPAIRED)
            sequence->items[i].old = &old->children[pairing->old_of[i]];
    return true;
}
