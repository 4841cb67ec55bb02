#include "strings/regex/state_pairs.h"

uint32_t dfa_run(const Dfa *dfa, uint32_t state, Text text, size_t *length) {
    size_t at = 0;
    while (at < text.length && (state = dfa_step(dfa, state, (unsigned char)text.data[at])) != DEAD)
        at++;
    *length = at;
    return state;
}

static const Dfa *joined(Context *cx, const Dfa *const *parts, size_t count, bool in_turn) {
    for (size_t i = 0; i < count; i++)
        if (!parts[i])
            return NULL;
    Nfa nfa = NFA_EMPTY;
    uint32_t from = NFA_START;
    for (size_t i = 0; i < count; i++) {
        uint32_t to = in_turn ? nfa_states(&nfa, 1) : NFA_END;
        nfa_insert(&nfa, from, to, parts[i]);
        from = in_turn ? to : from;
    }
    if (in_turn)
        nfa_jump(&nfa, from, NFA_END);
    return nfa_finish(cx, &nfa);
}

const Dfa *dfa_concat(Context *cx, const Dfa *const *parts, size_t count) {
    return count == 1 ? parts[0] : joined(cx, parts, count, true);
}

const Dfa *dfa_union(Context *cx, const Dfa *const *parts, size_t count) {
    return count == 1 ? parts[0] : joined(cx, parts, count, false);
}

const Dfa *dfa_star(Context *cx, const Dfa *dfa) {
    Nfa nfa = NFA_EMPTY;
    if (!dfa)
        return NULL;
    nfa_insert(&nfa, NFA_START, NFA_START, dfa);
    nfa_jump(&nfa, NFA_START, NFA_END);
    return nfa_finish(cx, &nfa);
}

/* Runs the two side by side, for as long as the first lives. Pair n is state n + 2. */
static void explore(StatePairs *pairs, const Dfa *a, const Dfa *b, Nfa *nfa) {
    pairs_reach(pairs, (StatePair){a->start, b->start});
    const StatePair *pair = NULL;
    for (size_t i = 0; (pair = pairs_at(pairs, i)); i++)
        for (unsigned low = 0, high = 0; low < BYTE_VALUES; low = high + 1) {
            StatePair next = {dfa_step(a, pair->first, (unsigned char)low),
                              dfa_step(b, pair->second, (unsigned char)low)};
            const StatePair *reached = next.first == DEAD ? NULL : pairs_reach(pairs, next);
            for (high = low; high + 1 < BYTE_VALUES && a->class_of[high + 1] == a->class_of[low] &&
                             b->class_of[high + 1] == b->class_of[low];)
                high++;
            if (reached && nfa)
                nfa_edge(nfa, pair->number + 2, reached->number + 2, low, high);
        }
}

static const Dfa *product(Context *cx, const Dfa *a, const Dfa *b, bool is_in_second) {
    if (!a || !b)
        return NULL;
    StatePairs pairs = {context_scratch(cx)};
    Nfa nfa = NFA_EMPTY;
    explore(&pairs, a, b, &nfa);
    nfa_jump(&nfa, NFA_START, nfa.state_count);
    for (const StatePair *pair = NULL; (pair = pairs_at(&pairs, nfa.state_count - 2));
         nfa.state_count++)
        if (a->accepts[pair->first] && b->accepts[pair->second] == is_in_second)
            nfa_jump(&nfa, nfa.state_count, NFA_END);
    pairs_free(&pairs);
    return nfa_finish(cx, &nfa);
}

const Dfa *dfa_both(Context *cx, const Dfa *a, const Dfa *b) {
    return product(cx, a, b, true);
}

const Dfa *dfa_minus(Context *cx, const Dfa *a, const Dfa *b) {
    return product(cx, a, b, false);
}

const Dfa *dfa_reverse(Context *cx, const Dfa *dfa) {
    Nfa nfa = NFA_EMPTY;
    if (!dfa)
        return NULL;
    uint32_t base = nfa_states(&nfa, dfa->state_count);
    nfa_jump(&nfa, base + dfa->start, NFA_END);
    for (uint32_t state = 1; state < dfa->state_count; state++) {
        if (dfa->accepts[state])
            nfa_jump(&nfa, NFA_START, base + state);
        for (unsigned low = 0; low < BYTE_VALUES; low = dfa_class_end(dfa, low) + 1)
            if (dfa_step(dfa, state, (unsigned char)low) != DEAD)
                nfa_edge(&nfa, base + dfa_step(dfa, state, (unsigned char)low), base + state, low,
                         dfa_class_end(dfa, low));
    }
    return nfa_finish(cx, &nfa);
}

const Dfa *dfa_after(Context *cx, const Dfa *prefixes, const Dfa *whole) {
    if (!prefixes || !whole)
        return NULL;
    StatePairs pairs = {context_scratch(cx)};
    Nfa nfa = NFA_EMPTY;
    uint32_t base = nfa_insert(&nfa, nfa_states(&nfa, 1), NFA_END, whole);
    explore(&pairs, whole, prefixes, NULL);
    const StatePair *pair = NULL;
    for (size_t i = 0; (pair = pairs_at(&pairs, i)); i++)
        if (prefixes->accepts[pair->second])
            nfa_jump(&nfa, NFA_START, base + pair->first);
    pairs_free(&pairs);
    return nfa_finish(cx, &nfa);
}

bool dfa_equal(const Dfa *a, const Dfa *b) {
    return a && b && a->state_count == b->state_count &&
           memcmp(a->class_of, b->class_of, sizeof a->class_of) == 0 &&
           memcmp(a->accepts, b->accepts, a->state_count) == 0 &&
           memcmp(a->next, b->next, (size_t)a->state_count * a->class_count * sizeof *a->next) == 0;
}

bool dfa_has_one_string(const Dfa *dfa) {
    for (uint32_t state = 1; state < dfa->state_count; state++) {
        size_t ways = dfa->accepts[state];
        for (unsigned byte = 0; byte < BYTE_VALUES; byte++)
            ways += dfa_step(dfa, state, (unsigned char)byte) != DEAD;
        if (ways != 1)
            return false;
    }
    return dfa->start != DEAD;
}

/* How many bytes each state is from accepting. Later states are mostly nearer, so they go first. */
static uint32_t *distances(Context *cx, const Dfa *dfa) {
    uint32_t *distance = NEW_ARRAY(cx, uint32_t, dfa->state_count);
    for (uint32_t state = 0; distance && state < dfa->state_count; state++)
        distance[state] = dfa->accepts[state] ? 0 : UINT32_MAX - 1;
    for (bool has_changed = distance; has_changed;) {
        has_changed = false;
        for (uint32_t state = dfa->state_count; --state > 0;)
            for (size_t class = 0; class < dfa->class_count; class ++) {
                uint32_t through =
                    distance[dfa->next[(size_t)state * dfa->class_count + class]] + 1;
                has_changed |= through < distance[state];
                distance[state] = (uint32_t)smaller(distance[state], through);
            }
    }
    return distance;
}

/* One way out of the state, each next state being about as likely as any other. */
static unsigned char random_byte(const Dfa *dfa, uint32_t state, Random *random) {
    enum { READABLE = 96, VARIETY = 3 };
    unsigned char bytes[BYTE_VALUES];
    size_t count = 0;
    size_t repeats = 0;
    size_t enough = random_pick(random, 8) ? READABLE : BYTE_VALUES;
    for (unsigned rank = 0; rank < BYTE_VALUES && (rank < enough || !count); rank++) {
        unsigned char byte = preferred_byte(rank);
        if (dfa_step(dfa, state, byte) == DEAD)
            continue;
        repeats = count && dfa->class_of[bytes[count - 1]] == dfa->class_of[byte] ? repeats + 1 : 0;
        if (repeats < VARIETY)
            bytes[count++] = byte;
    }
    unsigned byte = count ? bytes[random_pick(random, count)] : 0;
    /* A lens may tell apart what its type does not. */
    size_t last = smaller(dfa_class_end(dfa, byte), byte <= '~' ? '~' : UINT8_MAX);
    return (unsigned char)(byte +
                           (random_pick(random, 2) ? random_pick(random, last - byte + 1) : 0));
}

Text dfa_random_string(Context *cx, const Dfa *dfa, Random *random, size_t length) {
    const uint32_t *distance = dfa && dfa->start != DEAD ? distances(cx, dfa) : NULL;
    if (!distance)
        return (Text){0};
    Buffer text = {0};
    for (uint32_t state = dfa->start; !text.failed;) {
        unsigned char byte = text.length < length ? random_byte(dfa, state, random) : 0;
        if (text.length >= length || dfa_step(dfa, state, byte) == DEAD) {
            if (dfa->accepts[state])
                break;
            for (unsigned rank = 0;
                 distance[dfa_step(dfa, state, byte = preferred_byte(rank))] >= distance[state];)
                rank++;
        }
        buffer_add_char(&text, (char)byte);
        state = dfa_step(dfa, state, byte);
    }
    length = text.length;
    return (Text){buffer_finish(cx, &text), length};
}

Text dfa_shortest(Context *cx, const Dfa *dfa) {
    return dfa_random_string(cx, dfa, &(Random){0}, 0);
}
