/* Regular expressions over Unicode. Each keeps its shape, for printing and for its security labels,
 * beside its automaton. A constructor returns NULL if it fails or is given NULL. */
#ifndef FOCAL_STRINGS_REGEX_REGEX_H
#define FOCAL_STRINGS_REGEX_REGEX_H

#include "strings/regex/dfa.h"

typedef enum RegexKind {
    REGEX_UNION,
    REGEX_MINUS,
    REGEX_BOTH,
    REGEX_CONCAT,
    REGEX_STAR,
    REGEX_LABELLED,
    REGEX_ATOM,
} RegexKind;

/* What is neither is Public and Trusted, the least label of each lattice. */
enum { MARK_SECRET = 1, MARK_TAINTED = 2, MARK_COUNT = 4 };

typedef struct Regex {
    RegexKind kind;
    const Dfa *dfa;
    const struct Regex *const *parts;
    size_t count;
    Text spelling;   /* of an atom, or of a label */
    unsigned marks;  /* that its label gives */
    bool has_labels; /* anywhere in it */
    unsigned depth;
} Regex;

typedef struct CharacterRange {
    uint32_t first, last;
} CharacterRange;

const Regex *regex_text(Context *cx, Text text);
const Regex *regex_characters(Context *cx, const CharacterRange *ranges, size_t count,
                              bool is_inverted, Text spelling);
const Regex *regex_atom(Context *cx, const Dfa *dfa, Text spelling);

/* REGEX_MINUS and REGEX_BOTH take two parts, and REGEX_STAR one. */
const Regex *regex_of(Context *cx, RegexKind kind, const Regex *const *parts, size_t count);
const Regex *regex_pair(Context *cx, RegexKind kind, const Regex *a, const Regex *b);
const Regex *regex_star(Context *cx, const Regex *regex);

/* Its strings with each ASCII letter in either case, and without its labels. */
const Regex *regex_caseless(Context *cx, const Regex *regex);

/* The marks that a label such as Secret gives, or -1 for any other word. */
int label_marks(Text word);
const Regex *regex_labelled(Context *cx, const Regex *regex, Text label);

static inline bool regexes_are_equal(const Regex *a, const Regex *b) {
    return a && b && dfa_equal(a->dfa, b->dfa);
}

void regex_print(const Regex *regex, Buffer *out);

/* Fails with "WHAT: expected ..., found ..." unless the text matches. `*at` is then set to where.
 */
bool regex_require(Context *cx, const Regex *regex, Text text, const char *what, size_t *at);

#endif
