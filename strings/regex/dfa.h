/* Regular languages as minimal automata over the bytes of UTF-8.
 *
 * An automaton never changes. Every function returns NULL if it fails or is given NULL. */
#ifndef FOCAL_STRINGS_REGEX_DFA_H
#define FOCAL_STRINGS_REGEX_DFA_H

#include "core/buffer.h"
#include "core/random.h"

enum { BYTE_VALUES = 256, DEAD = 0 };

/* Bytes that no state tells apart share a class, and each class is a range. */
typedef struct Dfa {
    uint32_t state_count, class_count;
    uint32_t start; /* DEAD for the empty language; no other state is without a way to accept */
    const uint32_t *next; /* by state, then class */
    const bool *accepts;
    uint8_t class_of[BYTE_VALUES];
} Dfa;

static inline uint32_t dfa_step(const Dfa *dfa, uint32_t state, unsigned char byte) {
    return dfa->next[state * dfa->class_count + dfa->class_of[byte]];
}

/* The state after the text. `*length` is set to how much of it was read before DEAD. */
uint32_t dfa_run(const Dfa *dfa, uint32_t state, Text text, size_t *length);

static inline bool dfa_matches(const Dfa *dfa, Text text) {
    size_t length = 0;
    return dfa->accepts[dfa_run(dfa, dfa->start, text, &length)];
}

/* An automaton under construction, which may guess. Its start is state 0, and it accepts in 1. */
typedef struct Nfa {
    Buffer edges;
    uint32_t state_count;
} Nfa;

enum { NFA_START, NFA_END };
#define NFA_EMPTY ((Nfa){.state_count = 2})

static inline uint32_t nfa_states(Nfa *nfa, uint32_t count) {
    nfa->state_count += count;
    return nfa->state_count - count;
}

void nfa_edge(Nfa *nfa, uint32_t from, uint32_t to, unsigned low, unsigned high);
void nfa_jump(Nfa *nfa, uint32_t from, uint32_t to);
void nfa_text(Nfa *nfa, uint32_t from, uint32_t to, Text text);
void nfa_characters(Nfa *nfa, uint32_t from, uint32_t to, uint32_t first, uint32_t last);

/* Adds a copy between the two states, and returns the number that its state 0 has. */
uint32_t nfa_insert(Nfa *nfa, uint32_t from, uint32_t to, const Dfa *dfa);

/* Frees the automaton, and gives its language. */
const Dfa *nfa_finish(Context *cx, Nfa *nfa);

/* For nfa_finish: the smallest automaton with the language of a complete one. */
const Dfa *dfa_minimal(Context *cx, const Dfa *dfa);

/* The last byte of the class that `byte` is in. */
static inline unsigned dfa_class_end(const Dfa *dfa, unsigned byte) {
    while (byte + 1 < BYTE_VALUES && dfa->class_of[byte + 1] == dfa->class_of[byte])
        byte++;
    return byte;
}

const Dfa *dfa_concat(Context *cx, const Dfa *const *parts, size_t count);
const Dfa *dfa_union(Context *cx, const Dfa *const *parts, size_t count);
const Dfa *dfa_star(Context *cx, const Dfa *dfa);
const Dfa *dfa_both(Context *cx, const Dfa *a, const Dfa *b);
const Dfa *dfa_minus(Context *cx, const Dfa *a, const Dfa *b);
const Dfa *dfa_reverse(Context *cx, const Dfa *dfa);

/* What may follow one of `prefixes` in a string of `whole`. */
const Dfa *dfa_after(Context *cx, const Dfa *prefixes, const Dfa *whole);

bool dfa_equal(const Dfa *a, const Dfa *b);
bool dfa_has_one_string(const Dfa *dfa);

/* Bytes in the order in which examples prefer them: what can be read comes first. */
static inline unsigned char preferred_byte(unsigned rank) {
    enum { PRINTABLE = '~' - ' ' + 1 };
    return (unsigned char)(rank < PRINTABLE               ? rank + ' '
                           : rank == PRINTABLE            ? '\n'
                           : rank == PRINTABLE + 1 + '\n' ? '\x7F'
                           : rank <= PRINTABLE + ' '      ? rank - PRINTABLE - 1
                                                          : rank);
}

/* A shortest string; its `data` is NULL if there is none. */
Text dfa_shortest(Context *cx, const Dfa *dfa);

/* A random string, which heads for its end once it has `length` bytes. */
Text dfa_random_string(Context *cx, const Dfa *dfa, Random *random, size_t length);

#endif
