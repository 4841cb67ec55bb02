/* Building automata, by the subset construction. */
#include "strings/regex/dfa.h"

#include "core/hash_table.h"
#include "core/limits.h"
#include "core/utf8.h"

#include <stdlib.h>

/* A jump has `low` above `high`. */
typedef struct NfaEdge {
    uint32_t from, to;
    uint8_t low, high;
} NfaEdge;

void nfa_edge(Nfa *nfa, uint32_t from, uint32_t to, unsigned low, unsigned high) {
    if (BUFFER_COUNT(&nfa->edges, NfaEdge) > (size_t)LIMIT_AUTOMATON_STATES * BYTE_VALUES)
        nfa->edges.failed = true;
    else
        buffer_push(&nfa->edges, &(NfaEdge){from, to, (uint8_t)low, (uint8_t)high},
                    sizeof(NfaEdge));
}

void nfa_jump(Nfa *nfa, uint32_t from, uint32_t to) {
    nfa_edge(nfa, from, to, 1, 0);
}

void nfa_text(Nfa *nfa, uint32_t from, uint32_t to, Text text) {
    for (size_t i = 0; i < text.length; i++) {
        uint32_t next = nfa_states(nfa, 1);
        nfa_edge(nfa, from, next, (unsigned char)text.data[i], (unsigned char)text.data[i]);
        from = next;
    }
    nfa_jump(nfa, from, to);
}

/* The range is cut until each byte of its spellings varies freely. */
void nfa_characters(Nfa *nfa, uint32_t from, uint32_t to, uint32_t first, uint32_t last) {
    static const uint32_t ends[] = {0x7F, 0x7FF, 0xD7FF, 0xDFFF, 0xFFFF};
    uint32_t cut = last;
    for (size_t i = COUNT_OF(ends); i-- > 0;)
        cut = first <= ends[i] && ends[i] < last ? ends[i] : cut;
    for (uint32_t low_bits = 0x3F; cut == last && last > 0x7F && low_bits <= 0x3FFFF;
         low_bits = low_bits << 6 | 0x3F)
        if ((first | low_bits) != (last | low_bits))
            cut = first & low_bits                ? first | low_bits
                  : (last & low_bits) != low_bits ? (last & ~low_bits) - 1
                                                  : last;
    if (cut != last) {
        nfa_characters(nfa, from, to, first, cut);
        nfa_characters(nfa, from, to, cut + 1, last);
        return;
    }
    char low[UTF8_MOST_BYTES];
    char high[UTF8_MOST_BYTES];
    size_t length =
        unicode_is_scalar(first) ? smaller(utf8_encode(first, low), utf8_encode(last, high)) : 0;
    for (size_t i = 0; i < length; i++) {
        uint32_t next = i + 1 == length ? to : nfa_states(nfa, 1);
        nfa_edge(nfa, from, next, (unsigned char)low[i], (unsigned char)high[i]);
        from = next;
    }
}

uint32_t nfa_insert(Nfa *nfa, uint32_t from, uint32_t to, const Dfa *dfa) {
    uint32_t base = nfa_states(nfa, dfa->state_count);
    nfa_jump(nfa, from, base + dfa->start);
    for (uint32_t state = 1; state < dfa->state_count; state++) {
        for (unsigned low = 0, high = 0; low < BYTE_VALUES; low = high + 1) {
            uint32_t next = dfa_step(dfa, state, (unsigned char)low);
            for (high = low;
                 high + 1 < BYTE_VALUES && dfa_step(dfa, state, (unsigned char)(high + 1)) == next;)
                high++;
            if (next != DEAD)
                nfa_edge(nfa, base + state, base + next, low, high);
        }
        if (dfa->accepts[state])
            nfa_jump(nfa, base + state, to);
    }
    return base;
}

typedef struct Subset {
    uint32_t number, count;
    uint32_t states[];
} Subset;

typedef struct Builder {
    Context *cx;
    NfaEdge *edges;  /* in the order of their origins */
    uint32_t *first; /* by state, and one more */
    uint32_t *stamps, *members;
    uint32_t stamp, member_count;
    Buffer subsets; /* of Subset * */
    HashTable numbers;
    size_t work;
} Builder;

static int ascending(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static void include(Builder *self, uint32_t state) {
    if (self->stamps[state] != self->stamp) {
        self->stamps[state] = self->stamp;
        self->members[self->member_count++] = state;
    }
}

/* The number of the subset of the states included, with all that they jump to. */
static bool close_subset(Builder *self, uint32_t *number) {
    for (size_t i = 0; i < self->member_count; i++)
        for (uint32_t at = self->first[self->members[i]]; at < self->first[self->members[i] + 1];
             at++)
            if (self->edges[at].low > self->edges[at].high)
                include(self, self->edges[at].to);
    qsort(self->members, self->member_count, sizeof *self->members, ascending);
    Text bytes = {(const char *)self->members, self->member_count * sizeof *self->members};
    TableKey key = TABLE_KEY(text_hash(bytes), self->member_count);
    const Subset *known = NULL;
    while ((known = table_find(&self->numbers, key)) &&
           memcmp(known->states, bytes.data, bytes.length) != 0)
        key.third++;
    *number = known ? known->number : (uint32_t)BUFFER_COUNT(&self->subsets, Subset *);
    self->work += self->member_count;
    if (*number > LIMIT_AUTOMATON_STATES || self->work > LIMIT_AUTOMATON_WORK)
        context_past_limit(self->cx, "a regular expression needs too large an automaton",
                           LIMIT_AUTOMATON_STATES);
    Subset *subset =
        known || self->cx->error->raised ? NULL : allocate(self->cx, sizeof *subset + bytes.length);
    if (subset) {
        *subset = (Subset){*number, self->member_count};
        memcpy(subset->states, bytes.data, bytes.length);
    }
    self->stamp++;
    self->member_count = 0;
    return known || (table_store(self->cx, &self->numbers, key, subset) &&
                     BUFFER_PUSH(self->cx, &self->subsets, Subset *, subset));
}

static bool prepare(Builder *self, const Nfa *nfa, Dfa *dfa) {
    const NfaEdge *edges = BUFFER_ITEMS(&nfa->edges, const NfaEdge);
    size_t count = BUFFER_COUNT(&nfa->edges, NfaEdge);
    bool starts_class[BYTE_VALUES + 1] = {false};
    if (!(self->edges = NEW_ARRAY(self->cx, NfaEdge, count)) ||
        !(self->first = NEW_ARRAY(self->cx, uint32_t, nfa->state_count + 2)) ||
        !(self->stamps = NEW_ARRAY(self->cx, uint32_t, nfa->state_count)) ||
        !(self->members = NEW_ARRAY(self->cx, uint32_t, nfa->state_count)))
        return false;
    for (size_t i = 0; i < count; i++) {
        self->first[edges[i].from + 2]++;
        if (edges[i].low <= edges[i].high)
            starts_class[edges[i].low] = starts_class[edges[i].high + 1] = true;
    }
    for (size_t i = 2; i < nfa->state_count + 2; i++)
        self->first[i] += self->first[i - 1];
    for (size_t i = 0; i < count; i++)
        self->edges[self->first[edges[i].from + 1]++] = edges[i];
    for (size_t byte = 1; byte < BYTE_VALUES; byte++)
        dfa->class_of[byte] = (uint8_t)(dfa->class_of[byte - 1] + starts_class[byte]);
    dfa->class_count = dfa->class_of[BYTE_VALUES - 1] + 1U;
    return true;
}

static bool add_row(Builder *self, const Dfa *dfa, const Subset *subset, Buffer *table) {
    for (unsigned byte = 0; byte < BYTE_VALUES; byte = dfa_class_end(dfa, byte) + 1) {
        for (size_t i = 0; i < subset->count; i++)
            for (uint32_t at = self->first[subset->states[i]];
                 at < self->first[subset->states[i] + 1]; at++)
                if (self->edges[at].low <= byte && byte <= self->edges[at].high)
                    include(self, self->edges[at].to);
        uint32_t next = DEAD;
        self->work += subset->count;
        if ((self->member_count && !close_subset(self, &next)) ||
            !BUFFER_PUSH(self->cx, table, uint32_t, next))
            return false;
    }
    return true;
}

const Dfa *nfa_finish(Context *cx, Nfa *nfa) {
    Context scratch = context_scratch(cx);
    Builder self = {&scratch, .stamp = 1};
    Dfa dfa = {0};
    Buffer table = {0};
    Buffer accepts = {0};
    bool fine = !cx->error->raised && buffer_ok(cx, &nfa->edges) && prepare(&self, nfa, &dfa) &&
                close_subset(&self, &dfa.start);
    if (fine)
        include(&self, NFA_START);
    fine = fine && close_subset(&self, &dfa.start);
    for (; fine && dfa.state_count < BUFFER_COUNT(&self.subsets, Subset *); dfa.state_count++) {
        const Subset *subset = BUFFER_ITEMS(&self.subsets, Subset *)[dfa.state_count];
        bool is_final = (subset->count > 0 && subset->states[0] == NFA_END) ||
                        (subset->count > 1 && subset->states[1] == NFA_END);
        fine = BUFFER_PUSH(cx, &accepts, bool, is_final) && add_row(&self, &dfa, subset, &table);
    }
    dfa.next = BUFFER_ITEMS(&table, uint32_t);
    dfa.accepts = BUFFER_ITEMS(&accepts, bool);
    const Dfa *minimal = fine ? dfa_minimal(cx, &dfa) : NULL;
    Buffer *buffers[] = {&table, &accepts, &self.subsets, &nfa->edges};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    table_free(&self.numbers);
    arena_free(&scratch.arena);
    return minimal;
}
