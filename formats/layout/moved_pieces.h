/* Finding, anywhere in the document, the piece that an item with no origin is equal to. */
#ifndef FOCAL_FORMATS_LAYOUT_MOVED_PIECES_H
#define FOCAL_FORMATS_LAYOUT_MOVED_PIECES_H

#include "formats/layout/writer.h"

/* Does its work once in a write. */
bool moved_pieces_index(Writer *writer, const Syntax *syntax);

/* The piece that has moved to where the tree is, or NULL. If the new tree has more of its kind than
 * the old one, there is none: it is a copy, or a sibling edited to be the same. */
const Piece *moved_piece_take(const Writer *writer, const Tree *tree);

#endif
