/* A document, and the codec that reads and writes its format.
 *
 * A codec is a lens from bytes to a tree. Reading gives the tree and, beside it, the Pieces: which
 * span of the text each record came from. Whatever lies between pieces is layout, which no tree
 * holds. Writing copies the spans of whatever is unchanged and prints only the rest;
 * layout/writer.h does that for every codec. Offsets count bytes of the text as UTF-8, after any
 * byte-order mark. */
#ifndef FOCAL_FORMATS_DOCUMENT_H
#define FOCAL_FORMATS_DOCUMENT_H

#include "core/encoding.h"
#include "trees/path.h"

typedef struct Codec Codec;
typedef struct Reader Reader;
typedef struct Writer Writer;

/* start <= body <= close <= end. Its children, and the layout among them, lie from body to close.
 */
typedef struct Piece {
    const Tree *tree;
    const Tree *label;            /* where its parent finds children by name */
    const struct Piece *children; /* NULL in a folded piece, which writer_unfold opens */
    uint32_t count;
    uint32_t start, body, close, end;
    uint32_t flags; /* PIECE_ flags, and from PIECE_CODEC_FLAG up the codec's own */
} Piece;

enum {
    PIECE_FIXED = 1, /* it has no bytes of its own, so it cannot change, move or go */
    PIECE_CODEC_FLAG = 2,
};

typedef struct Document {
    const char *name;
    const Codec *codec;
    Text bytes;
    Encoding encoding;
    Text text;
    const Tree *tree;
    uint8_t number;       /* in its nodes' origins */
    bool has_layout;      /* without it, the document is quicker to read and cannot be written */
    bool may_fold;        /* small pieces may leave their children to be found again when needed */
    const Tree *expected; /* if set, the tree shares whatever parts of this it turns out to equal */
    Piece whole;          /* the entire text, holding the outermost pieces */
    size_t unclosed;      /* one past the start of something that a forgiving reader closed, or 0 */
    const Tree *sample;   /* of a table with no rows: one blank row, which shows its columns */
    bool lacks_line_end; /* its last record stops at the end of the file, and so may be cut short */
    const void *details; /* the codec's own */
} Document;

typedef enum Resemblance {
    NOT_THIS_FORMAT,
    MAY_BE_THIS_FORMAT,
    LOOKS_LIKE_THIS_FORMAT
} Resemblance;

struct Codec {
    const char *name;
    const char *extensions; /* each with a dot before it and a space after */

    /* Judges the start of a file, whose ASCII characters are bytes and whose others may be
     * anything. */
    Resemblance (*recognises)(Text text);
    /* Is this a tree of the kind that the format gives? */
    bool (*holds)(const Tree *tree);
    /* For a file with no byte-order mark that is not UTF-16. NULL means UTF-8. */
    bool (*find_encoding)(Reader *reader, Text bytes, Encoding *encoding);
    bool tolerates_bad_utf8;
    bool is_binary; /* its text is its bytes */

    /* Returns the tree, and leaves the outermost pieces on the reader's stack. */
    const Tree *(*read)(Reader *reader);
    /* The children of a piece that `read` left folded. */
    const Piece *(*unfold)(Context *cx, const Document *document, const Piece *piece);
    /* Writes the tree in place of the writer's document. */
    bool (*write)(Writer *writer, const Tree *tree);
    /* Equality but for the white space that `write` may change when it is allowed to respace. */
    bool (*same_but_for_space)(const Tree *a, const Tree *b);
    /* The length of the comment that starts the text, or 0. NULL if the format has none. */
    size_t (*comment_length)(Text text);
    /* NULL for path_print. */
    void (*print_path)(const Path *path, Buffer *out);

    /* A new file is written as a change to this one. */
    const char *blank;
};

/* Set `name`, `codec`, `bytes`, `number` and `has_layout` first. */
bool document_read(Context *cx, Document *document);

/* Names the file and the path in an error, and the line if `origin` is in the document. */
void document_locate(Context *cx, const Document *document, Origin origin);
void document_locate_path(Context *cx, const Document *document, const Path *path);

static inline Text piece_text(const Document *document, const Piece *piece) {
    return text_slice(document->text, piece->start, piece->end);
}

#endif
