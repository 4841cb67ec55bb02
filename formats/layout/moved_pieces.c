#include "formats/layout/moved_pieces.h"

#include "trees/compare.h"
#include "trees/list.h"

typedef struct MovedPiece {
    const Piece *piece;
    struct MovedPiece *next; /* in a ring, in the document's order */
} MovedPiece;

typedef struct MovedPieces {
    MovedPiece *last;
    size_t old_count, new_count;
} MovedPieces;

static MovedPieces *twins_of(const Writer *writer, const Tree *tree) {
    return (MovedPieces *)table_find(&writer->pieces_by_hash, TABLE_KEY(tree_hash(tree), 0));
}

/* Stops, with false, where `visit` gives that. */
static bool all_nodes(Writer *writer, const Tree *tree, bool (*visit)(Writer *, const Tree *)) {
    bool goes_on = visit(writer, tree);
    for (Cursor cursor = list_cursor(tree);
         goes_on && tree_is_cell(tree) && cursor_remaining(cursor);)
        goes_on = all_nodes(writer, cursor_next(&cursor), visit);
    for (size_t i = 0; goes_on && tree->kind == TREE_RECORD && i < tree->count; i++)
        goes_on = all_nodes(writer, record_edge(tree, i).child, visit);
    return goes_on;
}

static bool want_if_foreign(Writer *writer, const Tree *tree) {
    return tree->document == writer->document->number || twins_of(writer, tree) ||
           table_store(writer->cx, &writer->pieces_by_hash, TABLE_KEY(tree_hash(tree), 0),
                       NEW(writer->lasting, MovedPieces));
}

static bool count_new(Writer *writer, const Tree *tree) {
    MovedPieces *equals = twins_of(writer, tree);
    if (equals)
        equals->new_count++;
    return true;
}

static bool may_be_no_twin(Writer *writer, const Tree *tree) {
    return tree->kind != TREE_RECORD || !twins_of(writer, tree);
}

static bool list_pieces(Writer *writer, const Syntax *syntax, const Piece *parent) {
    if (!parent->count || (!parent->children && all_nodes(writer, parent->tree, may_be_no_twin)))
        return true;
    parent = writer_unfold(writer, parent);
    for (size_t i = 0; i < parent->count; i++) {
        const Piece *piece = &parent->children[i];
        if (!list_pieces(writer, syntax, piece))
            return false;
        MovedPieces *equals =
            syntax->can_change_parent(piece) ? twins_of(writer, piece->tree) : NULL;
        if (!equals)
            continue;
        MovedPiece *equal = NEW(writer->lasting, MovedPiece);
        if (!equal)
            return false;
        *equal = (MovedPiece){piece, equals->last ? equals->last->next : equal};
        if (equals->last)
            equals->last->next = equal;
        equals->last = equal;
        equals->old_count++;
    }
    return true;
}

bool moved_pieces_index(Writer *writer, const Syntax *syntax) {
    const char *blank = writer->document->codec->blank;
    if (writer->is_indexed || (blank && text_is(writer->document->bytes, blank)))
        return true;
    writer->is_indexed = true;
    return all_nodes(writer, writer->tree, want_if_foreign) &&
           all_nodes(writer, writer->tree, count_new) &&
           list_pieces(writer, syntax, &writer->document->whole);
}

const Piece *moved_piece_take(const Writer *writer, const Tree *tree) {
    MovedPieces *equals = twins_of(writer, tree);
    if (!equals || equals->new_count > equals->old_count)
        return NULL;
    equals->last = equals->last->next;
    return tree_equal(equals->last->piece->tree, tree) ? equals->last->piece : NULL;
}
