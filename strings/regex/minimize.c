/* Hopcroft's minimisation. States are then numbered in the order in which they are reached, so
 * equal languages have equal tables. */
#include "strings/regex/dfa.h"

typedef struct Block {
    uint32_t first, end; /* in `states` */
    uint32_t marked;     /* these come first */
} Block;

typedef struct Partition {
    uint32_t *states, *place, *block_of;
    Block *blocks;
    uint32_t block_count;
    uint32_t *touched;
    uint32_t touched_count;
} Partition;

static void mark(Partition *self, uint32_t state) {
    Block *block = &self->blocks[self->block_of[state]];
    uint32_t to = block->first + block->marked;
    if (!block->marked++)
        self->touched[self->touched_count++] = self->block_of[state];
    self->states[self->place[state]] = self->states[to];
    self->place[self->states[to]] = self->place[state];
    self->states[to] = state;
    self->place[state] = to;
}

/* The smaller half of each block that is partly marked becomes a new one. */
static void split_marked(Partition *self) {
    while (self->touched_count) {
        Block *block = &self->blocks[self->touched[--self->touched_count]];
        uint32_t middle = block->first + block->marked;
        block->marked = 0;
        if (middle == block->end)
            continue;
        bool takes_front = middle - block->first <= block->end - middle;
        Block fresh = {takes_front ? block->first : middle, takes_front ? middle : block->end, 0};
        *(takes_front ? &block->first : &block->end) = middle;
        for (uint32_t i = fresh.first; i < fresh.end; i++)
            self->block_of[self->states[i]] = self->block_count;
        self->blocks[self->block_count++] = fresh;
    }
}

static bool refine(Context *cx, const Dfa *dfa, Partition *self) {
    size_t count = dfa->state_count;
    size_t cells = count * dfa->class_count;
    /* The states that lead to each one by each class, as linked lists counted from 1. */
    uint32_t *heads = NEW_ARRAY(cx, uint32_t, cells);
    uint32_t *links = NEW_ARRAY(cx, uint32_t, cells);
    uint32_t *splitter = NEW_ARRAY(cx, uint32_t, count);
    if (!heads || !links || !splitter)
        return false;
    for (uint32_t state = 0; state < count; state++)
        for (size_t class = 0; class < dfa->class_count; class ++) {
            size_t cell = (size_t)state * dfa->class_count + class;
            uint32_t *head = &heads[(size_t)dfa->next[cell] * dfa->class_count + class];
            links[cell] = *head;
            *head = state + 1;
        }
    for (uint32_t block = 1; block < self->block_count; block++) {
        size_t size = self->blocks[block].end - self->blocks[block].first;
        memcpy(splitter, self->states + self->blocks[block].first, size * sizeof *splitter);
        for (size_t class = 0; class < dfa->class_count; class ++) {
            for (size_t i = 0; i < size; i++)
                for (uint32_t from = heads[(size_t)splitter[i] * dfa->class_count + class]; from;
                     from = links[(size_t)(from - 1) * dfa->class_count + class])
                    mark(self, from - 1);
            split_marked(self);
        }
    }
    return true;
}

static bool columns_differ(const Dfa *dfa, const Partition *self, size_t class) {
    for (const uint32_t *row = dfa->next;
         row < dfa->next + (size_t)dfa->state_count * dfa->class_count; row += dfa->class_count)
        if (self->block_of[row[class]] != self->block_of[row[class - 1]])
            return true;
    return false;
}

static const Dfa *renumbered(Context *cx, Context *scratch, const Dfa *dfa, const Partition *self) {
    Dfa result = {1, 1};
    for (unsigned byte = 1; byte < BYTE_VALUES; byte++) {
        result.class_count += dfa->class_of[byte] != dfa->class_of[byte - 1] &&
                              columns_differ(dfa, self, dfa->class_of[byte]);
        result.class_of[byte] = (uint8_t)(result.class_count - 1);
    }
    uint32_t *numbers = NEW_ARRAY(scratch, uint32_t, self->block_count);
    uint32_t *examples = NEW_ARRAY(scratch, uint32_t, self->block_count);
    uint32_t *next = NEW_ARRAY(cx, uint32_t, (size_t)self->block_count * result.class_count);
    bool *accepts = NEW_ARRAY(cx, bool, self->block_count);
    if (!numbers || !examples || !next || !accepts)
        return NULL;
    if (self->block_of[dfa->start] != self->block_of[DEAD])
        examples[result.start = numbers[self->block_of[dfa->start]] = result.state_count++] =
            dfa->start;
    for (uint32_t state = 1; state < result.state_count; state++) {
        accepts[state] = dfa->accepts[examples[state]];
        for (unsigned byte = 0; byte < BYTE_VALUES; byte++) {
            uint32_t to = dfa_step(dfa, examples[state], (unsigned char)byte);
            uint32_t *number = &numbers[self->block_of[to]];
            if (!*number && self->block_of[to] != self->block_of[DEAD])
                examples[ *number = result.state_count++] = to;
            next[state * result.class_count + result.class_of[byte]] = *number;
        }
    }
    result.next = next;
    result.accepts = accepts;
    return allocate_copy(cx, &result, sizeof result);
}

const Dfa *dfa_minimal(Context *cx, const Dfa *dfa) {
    Context scratch = context_scratch(cx);
    uint32_t count = dfa->state_count;
    Partition self = {NEW_ARRAY(&scratch, uint32_t, count),
                      NEW_ARRAY(&scratch, uint32_t, count),
                      NEW_ARRAY(&scratch, uint32_t, count),
                      NEW_ARRAY(&scratch, Block, count),
                      1,
                      NEW_ARRAY(&scratch, uint32_t, count)};
    const Dfa *result = NULL;
    if (self.states && self.place && self.block_of && self.blocks && self.touched) {
        self.blocks[0].end = count;
        for (uint32_t state = 0; state < count; state++)
            self.states[state] = self.place[state] = state;
        for (uint32_t state = 0; state < count; state++)
            if (dfa->accepts[state])
                mark(&self, state);
        split_marked(&self);
        result = refine(&scratch, dfa, &self) ? renumbered(cx, &scratch, dfa, &self) : NULL;
    }
    arena_free(&scratch.arena);
    return result;
}
