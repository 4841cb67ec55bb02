#include "strings/secure/labelled_automata.h"

#include "strings/regex/state_pairs.h"

enum { ANY_MARKS = (1 << MARK_COUNT) - 1, DROP = MARK_COUNT, BARE = MARK_COUNT + 1 };

static const Dfa *with_marks(Context *cx, const Dfa *plain, unsigned least, unsigned most) {
    Nfa nfa = NFA_EMPTY;
    if (!plain)
        return NULL;
    uint32_t base = nfa_states(&nfa, 2 * plain->state_count);
    nfa_jump(&nfa, NFA_START, base + 2 * plain->start);
    for (uint32_t state = 1; state < plain->state_count; state++) {
        uint32_t own = base + 2 * state;
        nfa_edge(&nfa, own, own + 1, least, most);
        if (plain->accepts[state])
            nfa_jump(&nfa, own, NFA_END);
        for (unsigned low = 0; low < BYTE_VALUES; low = dfa_class_end(plain, low) + 1)
            nfa_edge(&nfa, own + 1, base + 2 * dfa_step(plain, state, (unsigned char)low), low,
                     dfa_class_end(plain, low));
    }
    return nfa_finish(cx, &nfa);
}

const Dfa *marked_every_way(Context *cx, const Dfa *plain) {
    return with_marks(cx, plain, 0, MARK_COUNT - 1);
}

static void add_byte_edges(Nfa *nfa, uint32_t from, uint32_t to, unsigned low, unsigned high,
                           unsigned marks) {
    uint32_t between = marks < MARK_COUNT ? nfa_states(nfa, 1) : from;
    if (marks < MARK_COUNT)
        nfa_edge(nfa, from, between, marks, marks);
    if (marks == DROP)
        nfa_jump(nfa, from, to);
    else
        nfa_edge(nfa, between, to, low, high);
}

/* The strings that both have. `becomes` gives for their two marks a byte's new ones, DROP or BARE.
 */
static const Dfa *remarked(Context *cx, const Dfa *a, const Dfa *b,
                           unsigned (*becomes)(unsigned, unsigned, unsigned), unsigned data) {
    if (!a || !b)
        return NULL;
    StatePairs pairs = {context_scratch(cx)};
    Buffer numbers = {0}; /* of each pair's state */
    Nfa nfa = NFA_EMPTY;
    bool is_alone = !b->next;
    const Dfa *other = is_alone ? a : b;
    const StatePair *pair = NULL;
    pairs_reach(&pairs, (StatePair){a->start, other->start});
    buffer_push(&numbers, &(uint32_t){NFA_START}, sizeof(uint32_t));
    for (size_t i = 0; !numbers.failed && (pair = pairs_at(&pairs, i)); i++) {
        uint32_t from = BUFFER_ITEMS(&numbers, uint32_t)[i];
        if (a->accepts[pair->first] && other->accepts[pair->second])
            nfa_jump(&nfa, from, NFA_END);
        for (unsigned both = 0; both < MARK_COUNT * MARK_COUNT; both++) {
            unsigned char x = (unsigned char)(both / MARK_COUNT);
            unsigned char y = both % MARK_COUNT;
            uint32_t middle[] = {dfa_step(a, pair->first, x), dfa_step(other, pair->second, y)};
            for (unsigned low = 0, high = 0;
                 middle[0] && middle[1] && (!is_alone || x == y) && low < BYTE_VALUES;
                 low = high + 1) {
                high = (unsigned)smaller(dfa_class_end(a, low), dfa_class_end(other, low));
                StatePair next = {dfa_step(a, middle[0], (unsigned char)low),
                                  dfa_step(other, middle[1], (unsigned char)low)};
                const StatePair *reached =
                    next.first && next.second ? pairs_reach(&pairs, next) : NULL;
                if (reached && reached->number == BUFFER_COUNT(&numbers, uint32_t))
                    buffer_push(&numbers, &(uint32_t){nfa_states(&nfa, 1)}, sizeof(uint32_t));
                if (reached && !numbers.failed)
                    add_byte_edges(&nfa, from, BUFFER_ITEMS(&numbers, uint32_t)[reached->number],
                                   low, high, becomes(x, y, data));
            }
        }
    }
    nfa.edges.failed |= numbers.failed;
    buffer_free(&numbers);
    pairs_free(&pairs);
    return nfa_finish(cx, &nfa);
}

/* As the second language, it makes `remarked` work on the first alone. */
static const Dfa alone;

static unsigned joined(unsigned a, unsigned b, unsigned more) {
    return a | b | more;
}

static unsigned masked(unsigned a, unsigned b, unsigned mask) {
    return a & mask;
}

static unsigned unless_hidden(unsigned a, unsigned b, unsigned hidden) {
    return a & hidden ? DROP : BARE;
}

static unsigned if_different(unsigned a, unsigned b, unsigned unused) {
    return a == b ? DROP : BARE;
}

static unsigned if_among(unsigned a, unsigned b, unsigned set) {
    return set >> a & 1 ? BARE : DROP;
}

const Dfa *marked_visible(Context *cx, const Dfa *marked, unsigned hidden) {
    return remarked(cx, marked, &alone, unless_hidden, hidden);
}

const Dfa *marked_only(Context *cx, const Dfa *marked, unsigned kept) {
    return remarked(cx, marked, &alone, masked, kept);
}

static bool is_at_most_empty_string(const Dfa *dfa) {
    return dfa && (dfa->start == DEAD || (dfa->accepts[dfa->start] && dfa_has_one_string(dfa)));
}

bool marked_has(Context *cx, const Dfa *marked, unsigned mask, unsigned marks) {
    unsigned set = 0;
    for (unsigned each = 0; each < MARK_COUNT; each++)
        set |= (unsigned)((each & mask) == marks) << each;
    return !is_at_most_empty_string(remarked(cx, marked, &alone, if_among, set & ANY_MARKS));
}

bool marked_is_function(Context *cx, const Dfa *marked) {
    return is_at_most_empty_string(remarked(cx, marked, marked, if_different, 0));
}

/* A string that both have gets the marks of both. */
static const Dfa *marked_union(Context *cx, const Dfa *a, const Dfa *b) {
    const Dfa *parts[] = {remarked(cx, a, b, joined, 0),
                          dfa_minus(cx, a, marked_every_way(cx, marked_visible(cx, b, 0))),
                          dfa_minus(cx, b, marked_every_way(cx, marked_visible(cx, a, 0)))};
    return dfa_union(cx, parts, COUNT_OF(parts));
}

const Dfa *marked_of(Context *cx, const Regex *regex) {
    if (!regex || !regex->has_labels || cx->error->raised)
        return with_marks(cx, regex ? regex->dfa : NULL, 0, 0);
    const Dfa *result = marked_of(cx, regex->parts[0]);
    if (regex->kind == REGEX_STAR)
        return dfa_star(cx, result);
    if (regex->kind == REGEX_LABELLED)
        return remarked(cx, result, &alone, joined, regex->marks);
    if (regex->kind == REGEX_MINUS)
        return dfa_both(cx, result, marked_every_way(cx, regex->dfa));
    for (size_t i = 1; i < regex->count; i++) {
        const Dfa *next = marked_of(cx, regex->parts[i]);
        result = regex->kind == REGEX_CONCAT  ? dfa_concat(cx, (const Dfa *[]){result, next}, 2)
                 : regex->kind == REGEX_UNION ? marked_union(cx, result, next)
                                              : remarked(cx, result, next, joined, 0);
    }
    return result;
}

const Dfa *marked_part(Context *cx, const Dfa *marked, const Dfa *before, const Dfa *part,
                       const Dfa *after) {
    const Dfa *rest = dfa_after(cx, marked_every_way(cx, before), marked);
    rest =
        dfa_both(cx, rest, marked_every_way(cx, dfa_concat(cx, (const Dfa *[]){part, after}, 2)));
    const Dfa *backwards =
        dfa_after(cx, dfa_reverse(cx, marked_every_way(cx, after)), dfa_reverse(cx, rest));
    return dfa_both(cx, dfa_reverse(cx, backwards), marked_every_way(cx, part));
}

/* Its marks are guessed, and each guess is followed to the end. */
Text marked_hide(Context *cx, const Dfa *marked, Text text, unsigned hidden) {
    typedef struct Guess {
        size_t before;
        uint32_t state;
        unsigned char marks;
    } Guess;
    Buffer guesses = {0};
    size_t first = 0;
    buffer_push(&guesses, &(Guess){0, marked->start, 0}, sizeof(Guess));
    for (size_t at = 0; at < text.length && !guesses.failed; at++) {
        size_t end = BUFFER_COUNT(&guesses, Guess);
        for (; first < end; first++)
            for (unsigned char marks = 0; marks < (unsigned char)MARK_COUNT; marks++) {
                Guess next = {
                    first,
                    dfa_step(marked,
                             dfa_step(marked, BUFFER_ITEMS(&guesses, Guess)[first].state, marks),
                             (unsigned char)text.data[at]),
                    marks};
                for (size_t i = end; i < BUFFER_COUNT(&guesses, Guess); i++)
                    next.state =
                        BUFFER_ITEMS(&guesses, Guess)[i].state == next.state ? DEAD : next.state;
                if (next.state != DEAD)
                    buffer_push(&guesses, &next, sizeof next);
            }
    }
    const Guess *all = BUFFER_ITEMS(&guesses, const Guess);
    while (first < BUFFER_COUNT(&guesses, Guess) && !marked->accepts[all[first].state])
        first++;
    bool is_found = buffer_ok(cx, &guesses) && (first < BUFFER_COUNT(&guesses, Guess) ||
                                                REFUSE(cx, "a text is not of its labelled type"));
    char *kept = is_found ? allocate(cx, text.length) : NULL;
    size_t start = text.length;
    for (size_t at = text.length; kept && at-- > 0; first = all[first].before)
        if (!(all[first].marks & hidden))
            kept[--start] = text.data[at];
    buffer_free(&guesses);
    return kept ? (Text){kept + start, text.length - start} : (Text){0};
}

const Dfa *marked_with_visible(Context *cx, const Dfa *marked, Text visible, unsigned hidden) {
    Nfa nfa = NFA_EMPTY;
    uint32_t from = NFA_START;
    for (size_t at = 0; at <= visible.length; at++) {
        uint32_t next = nfa_states(&nfa, 1);
        unsigned char byte = (unsigned char)text_at(visible, at);
        for (unsigned marks = 0; marks < MARK_COUNT; marks++)
            if (marks & hidden)
                add_byte_edges(&nfa, from, from, 0, BYTE_VALUES - 1, marks);
            else if (at < visible.length)
                add_byte_edges(&nfa, from, next, byte, byte, marks);
        if (at == visible.length)
            nfa_jump(&nfa, from, NFA_END);
        from = next;
    }
    return marked_visible(cx, dfa_both(cx, marked, nfa_finish(cx, &nfa)), 0);
}
