#include "formats/layout/shared_ends.h"

#include "core/utf8.h"

SharedEnds shared_ends(Text old, Text value) {
    size_t most = smaller(old.length, value.length);
    SharedEnds ends = {0};
    while (ends.front < most && old.data[ends.front] == value.data[ends.front])
        ends.front++;
    while (ends.front + ends.back < most &&
           old.data[old.length - 1 - ends.back] == value.data[value.length - 1 - ends.back])
        ends.back++;
    return shared_ends_less(ends, value, 0);
}

SharedEnds shared_ends_less(SharedEnds ends, Text value, size_t margin) {
    ends.front = utf8_clip(value, ends.front - smaller(ends.front, margin)).length;
    ends.back -= smaller(ends.back, margin);
    while (ends.back && utf8_is_continuation(value.data[value.length - ends.back]))
        ends.back--;
    return ends;
}
