#include "strings/regex/state_pairs.h"

#include "core/limits.h"

const StatePair *pairs_reach(StatePairs *self, StatePair pair) {
    TableKey key = {pair.first, pair.second, pair.third};
    const StatePair *known = table_find(&self->known, key);
    if (known)
        return known;
    pair.number = (uint32_t)BUFFER_COUNT(&self->all, StatePair *);
    if (pair.number > LIMIT_AUTOMATON_PAIRS) {
        context_past_limit(&self->scratch,
                           "comparing two regular expressions takes too many states",
                           LIMIT_AUTOMATON_PAIRS);
        return NULL;
    }
    StatePair *added = allocate_copy(&self->scratch, &pair, sizeof pair);
    return table_store(&self->scratch, &self->known, key, added) &&
                   BUFFER_PUSH(&self->scratch, &self->all, StatePair *, added)
               ? added
               : NULL;
}

void pairs_free(StatePairs *self) {
    buffer_free(&self->all);
    table_free(&self->known);
    arena_free(&self->scratch.arena);
}
