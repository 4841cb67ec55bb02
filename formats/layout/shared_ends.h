/* What a changed string shares with the old one at each end, which can keep its spelling. */
#ifndef FOCAL_FORMATS_LAYOUT_SHARED_ENDS_H
#define FOCAL_FORMATS_LAYOUT_SHARED_ENDS_H

#include "core/text.h"

/* Bytes, in whole characters. The two never overlap in either string. */
typedef struct SharedEnds {
    size_t front, back;
} SharedEnds;

SharedEnds shared_ends(Text old, Text value);

/* The same, less at least `margin` bytes on each side of the change. */
SharedEnds shared_ends_less(SharedEnds ends, Text value, size_t margin);

#endif
