/* The layout-keeping writer that all codecs share.
 *
 * A codec writes one record, and hands its children to writer_sequence. That pairs each child with
 * the piece that it was, if any (pair_pieces.c), and splices the result into the old layout
 * (splice.c): what stays keeps its place and the gaps around it, what moves or is new takes a
 * vacated place or a line of its own, and what is gone takes its line. The codec is called back for
 * each child. */
#ifndef FOCAL_FORMATS_LAYOUT_WRITER_H
#define FOCAL_FORMATS_LAYOUT_WRITER_H

#include "core/hash_table.h"
#include "formats/document.h"

struct Writer {
    Context *cx;      /* scratch, which each sequence gives back when it ends */
    Context *lasting; /* scratch that stays until the write ends */
    const Document *document;
    const Tree *tree;
    Text text;
    Text line_end; /* the document's own */
    Buffer out;
    size_t gap_start;    /* the output from here on is layout, which may still be adjusted */
    bool keeps_gap_open; /* set by a codec whose item did not end with a token of its own */
    /* A codec may choose tidy lines over white space that the tree holds, and says if it did. */
    bool may_respace, has_respaced;
    bool is_indexed;
    HashTable pieces_by_hash;
    HashTable unfolded;
    void *state; /* the codec's own */
};

/* A child to be written. */
typedef struct Item {
    const Tree *label, *tree;
    const Piece *old;   /* what it was, here or elsewhere in the document; NULL if it is new */
    const Piece *model; /* the nearest old sibling of its kind, to be spelled like, or NULL */
    size_t gap_from;    /* where the layout before it came from in the text, or NEW_GAP */
} Item;

#define NEW_GAP SIZE_MAX

typedef struct Sequence Sequence;

typedef struct Syntax {
    /* Writes the item, changed or not. writer_copy_unchanged does the easy case. */
    bool (*write)(Writer *writer, const Sequence *sequence, const Item *item);
    /* May the tree be written as a change to the piece? NULL: always. */
    bool (*is_like)(const Tree *tree, const Piece *piece);
    /* The same, where there is other evidence that it was that piece. NULL: as is_like. */
    bool (*may_become)(const Tree *tree, const Piece *piece);
    /* May an equal piece from under another parent lend its bytes? NULL: never. */
    bool (*can_change_parent)(const Piece *piece);
    /* The layout before an item that has no place. NULL: its model's, or the sequence's `lead`. */
    Text (*lead)(Writer *writer, const Sequence *sequence, const Item *item,
                 const Piece *neighbour);
    /* The length of the comment that starts the text, or 0. NULL: there are none. */
    size_t (*comment_length)(Text text);
    /* Writes what must stay of a piece that goes. NULL: nothing. */
    void (*remains)(Writer *writer, const Piece *piece);
    /* Is the tree of a kind whose pieces can change parent? It spares a search of the document.
     * NULL: all. */
    bool (*may_have_moved)(const Tree *tree);
} Syntax;

struct Sequence {
    const Syntax *syntax;
    const Piece *old; /* the parent as it was; an empty piece if it is new */
    Item *items;      /* set `tree`, and `label` if keyed */
    size_t count;
    bool is_keyed;      /* the items pair by label, and their order means nothing */
    bool is_paired;     /* the codec has set each item's `old` itself */
    bool continues_gap; /* the parent has no opening token of its own */
    /* With a separator, such as ", ", one stands between each two items. It is used where the old
     * sequence shows none. Without, items stand on lines or among white space. */
    Text separator;
    Text lead, trail; /* before the first item and after the last, where there were none */
    void *data;       /* the codec's own */
};

/* Writes all that lies between the parent's `body` and `close`. */
bool writer_sequence(Writer *writer, Sequence *sequence);

/* Makes a sequence's items from a list's elements or, if it is keyed, a tree's edges. */
bool writer_items(Writer *writer, Sequence *sequence, const Tree *tree);

/* The piece with its children, which are the same each time. A failure spoils the output. */
const Piece *writer_unfold(Writer *writer, const Piece *piece);

bool item_is_unchanged(const Item *item);

/* Copies the item's old bytes if it is unchanged, and says whether it was. */
bool writer_copy_unchanged(Writer *writer, const Item *item);

static inline void writer_copy(Writer *writer, size_t start, size_t end) {
    buffer_add(&writer->out, text_slice(writer->text, start, end));
}

/* The white space just before `offset`. */
Text space_before(Text text, size_t offset);

/* The blanks that start the line which holds `offset`. */
Text indentation_at(Text text, size_t offset);
bool has_line_end(Text text);

/* The three joined, in memory that lasts as long as the sequence being written. */
Text writer_join(Writer *writer, Text first, Text second, Text third);

/* A line end, then the indentation of the line being written, then `more`. */
Text writer_new_line(Writer *writer, Text more);

/* Fails, naming the path to `node` in the new tree. Returns false. */
bool writer_refuse(Writer *writer, const Tree *node, const char *format, ...) PRINTF_LIKE(3, 4);

typedef struct Written {
    Buffer bytes;
    bool has_respaced;
} Written;

/* The document's bytes, changed to hold `tree`. It does not read them back. */
bool document_write(Context *cx, const Document *document, const Tree *tree, bool may_respace,
                    Written *written);

#endif
