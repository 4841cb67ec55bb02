/* The decisions about ambiguity, against trying every cut of every short string. The C library's
 * regular expressions say what matches. */
#include "tests/support/string_lenses.h"

#include "strings/regex/split.h"
#include "tests/support/fixture.h"
#include "tests/support/formatted.h"

#include <regex.h>

TestSuite(ambiguity, .fini = free_fixture);

/* A string of a and b is a number: a one, and then a bit for each letter. */
enum { LONGEST = 8, STRINGS = 2 << LONGEST };

typedef struct Spelling {
    const char *ours, *posix;
} Spelling;

typedef struct Language {
    const Dfa *dfa;
    bool has[STRINGS];
} Language;

static Spelling random_spelling(size_t depth) {
    const char *word = PICK("a", "b", "ab", "ba", "aa", "bab");
    if (!depth)
        return (Spelling){formatted("\"%s\"", word), word};
    Spelling a = random_spelling(depth - 1);
    Spelling b = random_spelling(random_below(depth));
    const char *sign = PICK("*", "?", "+", "|", "|", ".", ".");
    if (strchr("*?+", *sign))
        return (Spelling){formatted("(%s)%s", a.ours, sign), formatted("(%s)%s", a.posix, sign)};
    return (Spelling){formatted("(%s %s %s)", a.ours, sign, b.ours),
                      formatted("(%s%s%s)", a.posix, *sign == '.' ? "" : sign, b.posix)};
}

static size_t length_of(size_t string) {
    return string > 1 ? 1 + length_of(string >> 1) : 0;
}

static const char *letters(size_t string) {
    return string > 1 ? formatted("%s%c", letters(string >> 1), "ab"[string & 1]) : "";
}

static size_t part_of(size_t string, size_t from, size_t to) {
    size_t one = (size_t)1 << (to - from);
    return one | (string >> (length_of(string) - to) & (one - 1));
}

static void random_language(Language *language, const char *const *words) {
    Spelling spelling = random_spelling(1 + random_below(3));
    regex_t posix;
    language->dfa = string_lens_or_none(formatted("copy %s", spelling.ours))->source->dfa;
    cr_assert_eq(regcomp(&posix, formatted("^%s$", spelling.posix), REG_EXTENDED | REG_NOSUB), 0);
    for (size_t string = 1; string < STRINGS; string++) {
        language->has[string] = regexec(&posix, words[string], 0, NULL, 0) == 0;
        cr_assert_eq(dfa_matches(language->dfa, text_of(words[string])), language->has[string]);
    }
    regfree(&posix);
}

/* The ways to cut what follows `from` into `count` languages or, for 0, into any number of one. */
static size_t cuttings(const Language *languages, size_t count, size_t string, size_t from) {
    size_t end = length_of(string);
    if (count == 1)
        return languages->has[part_of(string, from, end)];
    size_t ways = !count && from == end;
    for (size_t to = from + !count; to <= end; to++)
        if (languages->has[part_of(string, from, to)])
            ways += cuttings(languages + (count > 0), count - (count > 0), string, to);
    return ways;
}

static void check_split(const Splitter *splitter, const Language *languages, size_t string,
                        const char *word) {
    Splitting splitting = {cx};
    Parts parts = split(&splitting, splitter, text_of(word));
    cr_assert(parts.ends);
    for (size_t i = 0; i < parts.count; i++)
        cr_assert(languages[splitter->repeats ? 0 : i]
                      .has[part_of(string, i ? parts.ends[i - 1] : 0, parts.ends[i])]);
    cr_assert_eq(parts.count ? parts.ends[parts.count - 1] : 0, strlen(word));
    splitting_free(&splitting);
}

Test(ambiguity, is_decided_as_brute_force_decides_it) {
    const char *words[STRINGS] = {0};
    size_t verdicts[2] = {0};
    for (size_t string = 1; string < STRINGS; string++)
        words[string] = letters(string);
    for (uint64_t seed = 0; seed < 450; seed++) {
        seed_random(seed);
        size_t count = (size_t[]){0, 2, 3}[seed % 3];
        Language languages[3];
        const Dfa *dfas[3];
        for (size_t i = 0; i < larger(count, 1); i++) {
            random_language(&languages[i], words);
            dfas[i] = languages[i].dfa;
        }
        Splitter splitter = splitter_new(cx, dfas, larger(count, 1), !count);
        Text found = splitter_ambiguity(cx, &splitter).text;
        /* An element that may be empty can be repeated at will. */
        size_t shortest = !count && languages->has[1] ? 0 : SIZE_MAX;
        for (size_t string = 1; shortest == SIZE_MAX && string < STRINGS; string++) {
            size_t ways = cuttings(languages, count, string, 0);
            shortest = ways > 1 ? length_of(string) : shortest;
            if (ways && !found.data)
                check_split(&splitter, languages, string, words[string]);
        }
        cr_assert_eq(found.data && found.length <= LONGEST ? found.length : SIZE_MAX, shortest,
                     "seed %d", (int)seed);
        verdicts[found.data != NULL]++;
    }
    cr_assert(verdicts[0] > 100 && verdicts[1] > 100);
}
