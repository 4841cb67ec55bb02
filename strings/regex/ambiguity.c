/* Two readings are run side by side, breadth first, until they have differed and both can end. */
#include "strings/regex/split.h"
#include "strings/regex/state_pairs.h"

/* A reading is a part and a state, as one number. When it repeats, the part says whether the byte
 * just read began a new element. */
enum { STATE_BITS = 20 };

static uint32_t part_of(uint32_t reading) {
    return reading >> STATE_BITS;
}

static uint32_t state_of(uint32_t reading) {
    return reading & ((1U << STATE_BITS) - 1);
}

/* Reading number `*choice` or later that follows the byte; 0 if there is none. */
static uint32_t next_reading(const Splitter *self, uint32_t reading, unsigned char byte,
                             uint32_t *choice) {
    uint32_t part = self->repeats ? 0 : part_of(reading);
    uint32_t state = state_of(reading);
    for (uint32_t i = 0;; i++) {
        const SplitPart *at = &self->parts[self->repeats ? 0 : part];
        uint32_t next = dfa_step(at->dfa, state, byte);
        if (i >= *choice && next != DEAD) {
            *choice = i + 1;
            return part << STATE_BITS | next;
        }
        if (!at->dfa->accepts[state] || !at->may_follow[byte] || (self->repeats && part))
            return 0;
        part++;
        state = self->parts[self->repeats ? 0 : part].dfa->start;
    }
}

static bool can_end(const Splitter *self, uint32_t reading) {
    size_t part = self->repeats ? 0 : part_of(reading);
    bool can = self->parts[part].dfa->accepts[state_of(reading)];
    while (can && ++part < self->count)
        can = self->parts[part].dfa->accepts[self->parts[part].dfa->start];
    return can;
}

static Ambiguity spelled(Context *cx, const StatePair *last) {
    size_t length = 0;
    for (const StatePair *pair = last; pair->before; pair = pair->before)
        length++;
    char *text = allocate(cx, length);
    const StatePair **path = NEW_ARRAY(cx, const StatePair *, length);
    if (!text || !path)
        return (Ambiguity){0};
    for (size_t i = length; i-- > 0; last = last->before) {
        text[i] = (char)last->byte;
        path[i] = last;
    }
    size_t at = 0;
    while (at + 1 < length && !path[at]->third)
        at++;
    bool first_stays = part_of(path[at]->first) < part_of(path[at]->second);
    uint32_t part = part_of(first_stays ? path[at]->first : path[at]->second);
    size_t end = at;
    while (end < length && part_of(first_stays ? path[end]->first : path[end]->second) == part)
        end++;
    return (Ambiguity){{text, length}, {at, end}};
}

/* One byte for each set that no part tells apart. */
static size_t distinct_bytes(const Splitter *self, unsigned char bytes[BYTE_VALUES]) {
    uint8_t class_of[BYTE_VALUES] = {0};
    bool is_taken[BYTE_VALUES] = {false};
    size_t count = 0;
    for (unsigned byte = 1; byte < BYTE_VALUES; byte++) {
        bool differs = false;
        for (size_t i = 0; i < self->count; i++)
            differs |= self->parts[i].dfa->class_of[byte] != self->parts[i].dfa->class_of[byte - 1];
        class_of[byte] = (uint8_t)(class_of[byte - 1] + differs);
    }
    for (unsigned rank = 0; rank < BYTE_VALUES; rank++) {
        unsigned char byte = preferred_byte(rank);
        if (!is_taken[class_of[byte]])
            bytes[count++] = byte;
        is_taken[class_of[byte]] = true;
    }
    return count;
}

Ambiguity splitter_ambiguity(Context *cx, const Splitter *self) {
    const Dfa *first = self->parts[0].dfa;
    if (self->repeats && first->accepts[first->start])
        return (Ambiguity){TEXT("")};
    unsigned char bytes[BYTE_VALUES];
    size_t byte_count = distinct_bytes(self, bytes);
    StatePairs pairs = {context_scratch(cx)};
    const StatePair *pair = NULL;
    pairs_reach(&pairs, (StatePair){first->start, first->start});
    for (size_t i = 0; (pair = pairs_at(&pairs, i)); i++) {
        if (pair->third && can_end(self, pair->first) && can_end(self, pair->second))
            break;
        for (size_t k = 0; k < byte_count; k++)
            for (uint32_t one = 0, a = 0; (a = next_reading(self, pair->first, bytes[k], &one));)
                for (uint32_t other = 0, b = 0;
                     (b = next_reading(self, pair->second, bytes[k], &other));)
                    pairs_reach(&pairs, (StatePair){a, b, pair->third || part_of(a) != part_of(b),
                                                    0, pair, bytes[k]});
    }
    Ambiguity found = pair ? spelled(cx, pair) : (Ambiguity){0};
    pairs_free(&pairs);
    return found;
}
