/* What every codec's reader shares: origins, labels, pieces and errors. */
#ifndef FOCAL_FORMATS_READER_H
#define FOCAL_FORMATS_READER_H

#include "core/limits.h"
#include "formats/document.h"

enum { RECENT_LABELS = 512, RECENT_WAYS = 4 };

struct Reader {
    Context *cx;
    Document *document;
    Text text;
    bool is_valid_utf8;
    Buffer pieces; /* a stack of those whose parent is not finished */
    const Tree *recent_labels[RECENT_LABELS];
    size_t labels_made;
};

/* Gives a node that was just built its origin. */
static inline const Tree *reader_set_origin(const Reader *reader, const Tree *fresh,
                                            size_t offset) {
    return tree_set_origin(fresh, (Origin){reader->document->number, (uint32_t)offset});
}

/* A value with an origin. The text is copied unless it lies in the document. */
const Tree *reader_value(Reader *reader, Text text, size_t offset);

/* A label, most often the same node as the last with this text. */
const Tree *reader_label(Reader *reader, Text text);

static inline size_t reader_piece_count(const Reader *reader) {
    return BUFFER_COUNT(&reader->pieces, Piece);
}

static inline Piece *reader_piece(const Reader *reader, size_t index) {
    return &BUFFER_ITEMS(&reader->pieces, Piece)[index];
}

/* Fails if the piece has no tree. */
static inline bool reader_push(Reader *reader, const Piece *piece) {
    return piece->tree && (buffer_push(&reader->pieces, piece, sizeof *piece) ||
                           buffer_ok(reader->cx, &reader->pieces));
}

/* The trees of the pieces from `first` up, as a list, or as a record under their labels. A label
 * that stands twice is refused as "WHAT ... is there twice". */
const Tree *reader_list(Reader *reader, size_t first);
const Tree *reader_record(Reader *reader, size_t first, const char *what);

/* Pops the pieces from `first` up, and makes them the parent's children if layout is kept. */
bool reader_attach_children(Reader *reader, size_t first, Piece *parent);

/* The same, but the parent is left folded: it only counts them. */
static inline void reader_fold(Reader *reader, size_t first, Piece *parent) {
    parent->count = (uint32_t)(reader_piece_count(reader) - first);
    reader->pieces.length = first * sizeof(Piece);
}

/* Forgets all that was read since the mark, to start again. */
void reader_restart(Reader *reader, ArenaMark mark);

bool reader_refuse_nesting(Reader *reader, size_t offset);

/* Fails if `depth` is past the limit on nesting. */
static inline bool reader_may_nest(Reader *reader, size_t depth, size_t offset) {
    return depth <= LIMIT_DOCUMENT_NESTING || reader_refuse_nesting(reader, offset);
}

/* Both return false. The second gives a place to an error that has been raised. */
bool reader_fail(Reader *reader, size_t offset, const char *format, ...) PRINTF_LIKE(3, 4);
bool reader_fail_here(Reader *reader, size_t offset);

/* As encoding_guess, but refuses a legacy text that is plainly not Western. */
bool reader_guess_encoding(Reader *reader, Text bytes, Encoding *encoding);

#endif
