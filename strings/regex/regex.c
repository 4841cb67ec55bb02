#include "strings/regex/regex.h"

#include "core/limits.h"
#include "core/utf8.h"
#include "trees/print_notation.h"

const Regex *regex_atom(Context *cx, const Dfa *dfa, Text spelling) {
    return dfa && spelling.data
               ? allocate_copy(cx, &(Regex){REGEX_ATOM, dfa, .spelling = spelling}, sizeof(Regex))
               : NULL;
}

const Regex *regex_text(Context *cx, Text text) {
    Nfa nfa = NFA_EMPTY;
    Buffer spelling = {0};
    nfa_text(&nfa, NFA_START, NFA_END, text);
    notation_print_string(text, &spelling);
    size_t length = spelling.length;
    return regex_atom(cx, nfa_finish(cx, &nfa), (Text){buffer_finish(cx, &spelling), length});
}

static const Dfa *any_of(Context *cx, const CharacterRange *ranges, size_t count) {
    Nfa nfa = NFA_EMPTY;
    for (size_t i = 0; i < count; i++)
        nfa_characters(&nfa, NFA_START, NFA_END, ranges[i].first, ranges[i].last);
    return nfa_finish(cx, &nfa);
}

const Regex *regex_characters(Context *cx, const CharacterRange *ranges, size_t count,
                              bool is_inverted, Text spelling) {
    const Dfa *listed = any_of(cx, ranges, count);
    return regex_atom(cx,
                      is_inverted
                          ? dfa_minus(cx, any_of(cx, &(CharacterRange){0, UNICODE_LAST}, 1), listed)
                          : listed,
                      spelling);
}

static const Regex *over(Context *cx, Regex regex, const Regex *const *parts) {
    for (size_t i = 0; i < regex.count; i++) {
        regex.has_labels |= parts[i]->has_labels;
        regex.depth = (unsigned)larger(regex.depth, parts[i]->depth + 1);
    }
    if (regex.depth > LIMIT_STRING_LENS_DEPTH)
        context_past_limit(cx, "a regular expression is nested too deeply",
                           LIMIT_STRING_LENS_DEPTH);
    regex.parts = regex.dfa && !cx->error->raised
                      ? allocate_copy(cx, parts, regex.count * sizeof(const Regex *))
                      : NULL;
    return regex.parts ? allocate_copy(cx, &regex, sizeof regex) : NULL;
}

const Regex *regex_of(Context *cx, RegexKind kind, const Regex *const *parts, size_t count) {
    const Dfa **languages = NEW_ARRAY(cx, const Dfa *, count);
    for (size_t i = 0; i < count; i++) {
        if (!languages || !parts[i])
            return NULL;
        languages[i] = parts[i]->dfa;
    }
    if (count == 1 && kind != REGEX_STAR)
        return parts[0];
    const Dfa *dfa =
        kind == REGEX_UNION    ? dfa_union(cx, languages, count)
        : kind == REGEX_CONCAT ? dfa_concat(cx, languages, count)
        : kind == REGEX_STAR
            ? dfa_star(cx, languages[0])
            : (kind == REGEX_BOTH ? dfa_both : dfa_minus)(cx, languages[0], languages[1]);
    return over(cx, (Regex){kind, dfa, .count = count}, parts);
}

const Regex *regex_pair(Context *cx, RegexKind kind, const Regex *a, const Regex *b) {
    return regex_of(cx, kind, (const Regex *[]){a, b}, 2);
}

const Regex *regex_star(Context *cx, const Regex *regex) {
    return regex_of(cx, REGEX_STAR, &regex, 1);
}

const Regex *regex_caseless(Context *cx, const Regex *regex) {
    if (!regex)
        return NULL;
    Nfa nfa = NFA_EMPTY;
    uint32_t base = nfa_insert(&nfa, NFA_START, NFA_END, regex->dfa);
    for (uint32_t state = 1; state < regex->dfa->state_count; state++)
        for (unsigned byte = 'A'; byte <= 'z'; byte++) {
            uint32_t next = dfa_step(regex->dfa, state, (unsigned char)byte);
            unsigned other = byte ^ ('a' - 'A');
            if (is_letter((char)byte) && next != DEAD)
                nfa_edge(&nfa, base + state, base + next, other, other);
        }
    Buffer spelling = {0};
    buffer_add_string(&spelling, "(caseless (");
    regex_print(regex, &spelling);
    buffer_add_string(&spelling, "))");
    size_t length = spelling.length;
    return regex_atom(cx, nfa_finish(cx, &nfa), (Text){buffer_finish(cx, &spelling), length});
}

int label_marks(Text word) {
    return text_is(word, "Secret")                               ? MARK_SECRET
           : text_is(word, "Tainted")                            ? MARK_TAINTED
           : text_is(word, "Public") || text_is(word, "Trusted") ? 0
                                                                 : -1;
}

const Regex *regex_labelled(Context *cx, const Regex *regex, Text label) {
    return regex ? over(cx,
                        (Regex){REGEX_LABELLED, regex->dfa, NULL, 1, label,
                                (unsigned)label_marks(label), true},
                        &regex)
                 : NULL;
}

static void print(const Regex *regex, RegexKind loosest, size_t end, Buffer *out) {
    static const char *const signs[] = {" | ", " - ", " & ", " . "};
    bool is_bracketed = regex->kind < loosest || regex->kind == REGEX_LABELLED;
    if (regex->kind == REGEX_ATOM || !regex->count) {
        buffer_add(out, regex->kind == REGEX_ATOM     ? regex->spelling
                        : regex->kind == REGEX_CONCAT ? TEXT("\"\"")
                                                      : TEXT("[]"));
        return;
    }
    buffer_add_repeated(out, '(', is_bracketed);
    for (size_t i = 0; i < regex->count && out->length < end; i++) {
        bool is_associative = regex->kind == REGEX_UNION || regex->kind == REGEX_CONCAT;
        if (i && regex->kind < REGEX_STAR)
            buffer_add_string(out, signs[regex->kind]);
        print(regex->parts[i],
              is_associative                  ? regex->kind
              : regex->kind == REGEX_LABELLED ? REGEX_UNION
                                              : REGEX_STAR,
              end, out);
    }
    buffer_add_repeated(out, '*', regex->kind == REGEX_STAR);
    if (regex->kind == REGEX_LABELLED)
        buffer_format(out, " : %.*s", (int)regex->spelling.length, regex->spelling.data);
    buffer_add_repeated(out, ')', is_bracketed);
}

void regex_print(const Regex *regex, Buffer *out) {
    enum { LONGEST_PRINTED = 1 << 14 };
    size_t end = out->length + LONGEST_PRINTED;
    print(regex, REGEX_UNION, end, out);
    buffer_add_string(out, out->length >= end ? "..." : "");
}

static void add_member(unsigned byte, Buffer *out) {
    Quoted spelled = quoted((Text){&(char){(char)byte}, 1});
    buffer_add_repeated(out, '\\', byte == ']' || byte == '-' || byte == '^');
    buffer_add(out, byte == '"'
                        ? TEXT("\"")
                        : text_slice(text_of(spelled.string), 1, strlen(spelled.string) - 1));
}

/* The text that must come next, if only one byte can; otherwise the set of those that can. */
static void describe_expected(const Dfa *dfa, uint32_t state, Buffer *out) {
    enum { ASCII = 128, LONGEST_FORCED = 32 };
    char forced[LONGEST_FORCED];
    size_t length = 0;
    size_t ways = 0;
    size_t ascii_ways = 0;
    for (uint32_t at = state; length < sizeof forced && (!length || !dfa->accepts[at]); length++) {
        ways = ascii_ways = 0;
        for (unsigned byte = 0; byte < BYTE_VALUES; byte++)
            if (dfa_step(dfa, at, (unsigned char)byte) != DEAD) {
                forced[length] = (char)byte;
                ways++;
                ascii_ways += byte < ASCII;
            }
        if (ways != 1)
            break;
        at = dfa_step(dfa, at, (unsigned char)forced[length]);
    }
    if (length) {
        buffer_add_string(out, quoted((Text){forced, length}).string);
    } else if (ascii_ways) {
        bool is_inverted = ascii_ways > ASCII * 3 / 4;
        buffer_add_string(out, is_inverted ? "[^" : "[");
        for (unsigned low = 0, high = 0; low < ASCII; low = high + 1) {
            bool is_in = dfa_step(dfa, state, (unsigned char)low) != DEAD;
            for (high = low; high + 1 < ASCII &&
                             (dfa_step(dfa, state, (unsigned char)(high + 1)) != DEAD) == is_in;)
                high++;
            if (is_in == is_inverted)
                continue;
            add_member(low, out);
            buffer_add_repeated(out, '-', high > low + 1);
            if (high > low)
                add_member(high, out);
        }
        buffer_add_char(out, ']');
    } else if (ways) {
        buffer_add_string(out, "a certain character outside ASCII");
    }
    if (dfa->accepts[state] || !out->length)
        buffer_add_string(out, out->length     ? " or the end"
                               : state == DEAD ? "nothing at all"
                                               : "the end");
}

bool regex_require(Context *cx, const Regex *regex, Text text, const char *what, size_t *at) {
    enum { LONGEST_FOUND = 24 };
    const Dfa *dfa = regex->dfa;
    if (dfa->accepts[dfa_run(dfa, dfa->start, text, at)])
        return true;
    Text before = utf8_clip(text, *at);
    Text found = utf8_clip(text_from(text, before.length), LONGEST_FOUND);
    Buffer expected = {0};
    describe_expected(dfa, dfa_run(dfa, dfa->start, before, at), &expected);
    found.length = smaller(text_find(found, 0, TEXT("\n")) + 1, found.length);
    context_fail(cx, "%s: expected %.*s, found %s", what, (int)expected.length,
                 buffer_text(&expected).data, found.length ? quoted(found).string : "the end");
    buffer_free(&expected);
    return false;
}
