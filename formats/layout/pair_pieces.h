/* Which old piece each item of a sequence was. */
#ifndef FOCAL_FORMATS_LAYOUT_PAIR_PIECES_H
#define FOCAL_FORMATS_LAYOUT_PAIR_PIECES_H

#include "alignment/align.h"
#include "formats/layout/writer.h"

/* Sets each item's `old`, and pairs the items with the old sequence's own children. A keyed
 * sequence's items are put in the old order first. */
bool sequence_pair(Writer *writer, Sequence *sequence, Pairing *pairing);

bool syntax_is_like(const Syntax *syntax, const Tree *tree, const Piece *piece);

#endif
