#include "core/suggestion.h"

enum { LONGEST_NAME = 40 };

/* Letters added, dropped, changed or swapped with the next. Case does not count. */
static size_t edit_distance(Text a, Text b) {
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (size_t i = 0; i <= a.length; i++)
        for (size_t k = 0; k <= b.length; k++) {
            cost[i][k] = i + k;
            if (i && k)
                cost[i][k] = smaller(smaller(cost[i - 1][k], cost[i][k - 1]) + 1,
                                     cost[i - 1][k - 1] +
                                         (to_lower(a.data[i - 1]) != to_lower(b.data[k - 1])));
            if (i > 1 && k > 1 && a.data[i - 1] == b.data[k - 2] && a.data[i - 2] == b.data[k - 1])
                cost[i][k] = smaller(cost[i][k], cost[i - 2][k - 2] + 1);
        }
    return cost[a.length][b.length];
}

void suggestion_consider(Suggestion *self, Text candidate) {
    if (!candidate.length || larger(candidate.length, self->written.length) > LONGEST_NAME)
        return;
    size_t distance = edit_distance(self->written, candidate);
    if (distance <= self->written.length / 3 && (!self->best.length || distance < self->distance))
        *self = (Suggestion){self->written, candidate, distance};
}

Quoted suggestion_text(const Suggestion *self) {
    Quoted text = {""};
    if (self->best.length)
        format_into(text.string, sizeof text.string, "; did you mean %s?",
                    quoted(self->best).string);
    return text;
}
