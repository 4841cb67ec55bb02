/* The names of `.boom` programs that are written in C. */
#include "lang/builtins.h"

#include "core/utf8.h"
#include "lang/boom/values.h"
#include "strings/run.h"

#define AT ((StringSite){site.cx, site.place})
#define STRING(i) as_string(site.cx, a[i])
#define REGEX(i) as_regex(site.cx, a[i])
#define LENS(i) as_string_lens(AT, a[i])
#define CANONIZER(i) as_canonizer(site.cx, a[i])

static Value get(Site site, const StringLens *lens, Text source) {
    return lens && boom_fits(site.cx, lens->source, source, "the source does not fit the lens")
               ? boom_string(site.cx, string_get(site.cx, lens, source))
               : FAILED;
}

static Value put(Site site, const StringLens *lens, Text view, const Value *source) {
    Text old = source ? as_string(site.cx, *source) : NO_SOURCE;
    bool fine =
        lens && boom_fits(site.cx, lens->view, view, "the view does not fit the lens") &&
        (!source || boom_fits(site.cx, lens->source, old, "the source does not fit the lens"));
    return fine ? boom_string(site.cx, string_put(site.cx, lens, view, old)) : FAILED;
}

static Value type_of_side(const StringLens *lens, bool is_view) {
    return lens ? boom_regex(is_view ? lens->view : lens->source) : FAILED;
}

static Value is_unambiguous(Context *cx, const Regex *const *parts, size_t count) {
    Splitter splitter;
    if (!splitter_for(cx, parts, count, count == 1, NULL, &splitter))
        return FAILED;
    return boom_bool(!splitter_ambiguity(cx, &splitter).text.data);
}

static Value is_empty(const Regex *regex) {
    return regex ? boom_bool(regex->dfa->start == DEAD) : FAILED;
}

static Value matches(const Regex *regex, Text text) {
    return regex && text.data ? boom_bool(dfa_matches(regex->dfa, text)) : FAILED;
}

static Value shortest(Context *cx, const Regex *regex) {
    if (regex && regex->dfa->start == DEAD)
        context_fail(cx, "this regular expression has no string in it");
    return regex ? boom_string(cx, dfa_shortest(cx, regex->dfa)) : FAILED;
}

static Value decimal(Context *cx, long number) {
    const char *text = format_string(cx, "%ld", number);
    return text ? boom_string(cx, text_of(text)) : FAILED;
}

static Value count_elements(Context *cx, const Regex *element, Text text) {
    Splitter splitter;
    Splitting splitting = {cx};
    bool fine = splitter_for(cx, &element, 1, true, "string", &splitter) &&
                boom_fits(cx, regex_star(cx, element), text, "this cannot be counted");
    Parts parts = fine ? split(&splitting, &splitter, text) : (Parts){0};
    splitting_free(&splitting);
    return parts.ends ? decimal(cx, (long)parts.count) : FAILED;
}

static const Regex *views_of(Site site, const Value *a) {
    return type_of_side(LENS(0), true).pointer;
}

static const Regex *numerals(Site site, const Value *a) {
    const Regex *digit =
        regex_characters(site.cx, &(CharacterRange){'0', '9'}, 1, false, TEXT("[0-9]"));
    return regex_pair(site.cx, REGEX_CONCAT, digit, regex_star(site.cx, digit));
}

/* The dissertation's const has no third argument. */
static Value const_without_default(Site site, const Value *a) {
    return boom_lens(string_const(AT, REGEX(0), REGEX(1), (Text){0}));
}

/* f is `get l`, `count E`, or a pair of a function and the type of its results. */
static Value duplicate(Site site, Value lens, Value f, bool is_copy_first) {
    Context *cx = site.cx;
    const Builtin *builtin = builtin_awaiting_last(f);
    const Data *pair = f.kind == VALUE_DATA ? as_data(cx, f, "pair") : NULL;
    const Regex *results = NULL;
    if (pair) {
        results = as_regex(cx, pair->fields[1]);
        f = pair->fields[0];
    } else if (builtin && builtin->results) {
        results = builtin->results(site, ((const Closure *)f.pointer)->arguments);
    } else {
        boom_expected(cx, "get l, count E, or a pair of a function and the type of its results", f);
    }
    return boom_lens(results ? string_duplicate(AT, as_string_lens(AT, lens),
                                                as_text_function(AT, f), results, is_copy_first)
                             : NULL);
}

static Value permute(Site site, Value places, Value lenses) {
    size_t count = 0;
    size_t place_count = 0;
    const Value *parts = as_list(site.cx, lenses, &count);
    const Value *numbers = as_list(site.cx, places, &place_count);
    const StringLens **made =
        parts && numbers ? NEW_ARRAY(site.cx, const StringLens *, count) : NULL;
    size_t *order = made ? NEW_ARRAY(site.cx, size_t, count) : NULL;
    bool *is_taken = order ? NEW_ARRAY(site.cx, bool, count) : NULL;
    for (size_t i = 0; is_taken && i < larger(count, place_count); i++) {
        const long *place = count == place_count ? as_int(site.cx, numbers[i]) : NULL;
        if (!place || *place < 1 || (size_t)*place > count || is_taken[*place - 1])
            return boom_lens(
                FAIL(site.cx, "permute needs each of the numbers from 1 to %zu once", count));
        is_taken[*place - 1] = true;
        order[*place - 1] = i;
        made[i] = as_string_lens(AT, parts[i]);
    }
    return boom_lens(is_taken ? string_concat(AT, made, count, order) : NULL);
}

static Value sort(Site site, const Value *a) {
    size_t count = 0;
    const Value *kinds = as_list(site.cx, a[0], &count);
    const Regex **regexes = kinds ? NEW_ARRAY(site.cx, const Regex *, count) : NULL;
    for (size_t i = 0; regexes && i < count; i++)
        regexes[i] = as_regex(site.cx, kinds[i]);
    return boom_lens(regexes ? string_sort(AT, regexes, count) : NULL);
}

static Value sort_two(Site site, const Value *a) {
    const StringLens *in_order[] = {string_copy(AT, REGEX(0)), string_copy(AT, REGEX(1))};
    const StringLens *reversed[] = {in_order[1], in_order[0]};
    const StringLens *orders[] = {string_concat(AT, in_order, 2, NULL),
                                  string_concat(AT, reversed, 2, (const size_t[]){1, 0})};
    return boom_lens(string_canonizer(AT, string_union(AT, orders, 2)));
}

/* Given one regular expression and not a list, it waits for a second. */
static Value sort_any(Site site, const Value *a) {
    static const Builtin of_two = {"sort", "???", .call = sort_two};
    return a[0].kind == VALUE_DATA ? sort(site, a) : boom_closure(site.cx, &of_two, a, 1);
}

static Value unwrap(Site site, const Value *a) {
    const long *width = as_int(site.cx, a[0]);
    return boom_lens(
        width ? string_unwrap(AT, *width < 0 ? 0 : (size_t)*width, REGEX(1), STRING(2), STRING(3))
              : NULL);
}

static Value alignment(Context *cx, ChunkSpecies species, const long *percent) {
    if (percent && (*percent < 0 || *percent > 100))
        percent = FAIL(cx, "a threshold is a percentage from 0 to 100, found %ld", *percent);
    return value_of(VALUE_CHUNK_TAG,
                    percent ? allocate_copy(cx, &(ChunkTag){TEXT(""), species, (unsigned)*percent},
                                            sizeof(ChunkTag))
                            : NULL);
}

static const ChunkTag *as_tag(Context *cx, Value value) {
    return value.kind == VALUE_CHUNK_TAG
               ? value.pointer
               : boom_expected(cx, "an alignment: pos, set, dif, sim n or diff n", value);
}

static Value tagged(Context *cx, Text name, const ChunkTag *tag) {
    return value_of(
        VALUE_CHUNK_TAG,
        name.data && tag
            ? allocate_copy(cx, &(ChunkTag){name, tag->species, tag->percent}, sizeof *tag)
            : NULL);
}

static Value chunk(Site site, const ChunkTag *tag, const StringLens *lens) {
    return boom_lens(tag ? string_chunk(AT, *tag, lens) : NULL);
}

static Value fold_left(Site site, const Value *a) {
    Evaluator evaluator = {.cx = site.cx};
    size_t count = 0;
    const Value *elements = as_list(site.cx, a[2], &count);
    Value result = elements ? a[1] : FAILED;
    for (size_t i = 0; result.kind && i < count; i++)
        result =
            apply(&evaluator, apply(&evaluator, a[0], result, site.place), elements[i], site.place);
    return result;
}

static Value arithmetic(Context *cx, const Value *a, bool multiplies) {
    const long *x = as_int(cx, a[0]);
    const long *y = as_int(cx, a[1]);
    long result = 0;
    if (x && y &&
        (multiplies ? __builtin_mul_overflow(*x, *y, &result)
                    : __builtin_add_overflow(*x, *y, &result)))
        x = FAIL(cx, "the result is too large for an integer");
    return x && y ? boom_int(cx, result) : FAILED;
}

static Value string_of_int(Context *cx, const long *number) {
    return number ? decimal(cx, *number) : FAILED;
}

/* name, arity, what it gives for `site` and the arguments `a` */
#define BUILTINS(X)                                                                                \
    X(get, 2, get(site, LENS(0), STRING(1)), .results = views_of)                                  \
    X(put, 3, put(site, LENS(0), STRING(1), &a[2]))                                                \
    X(create, 2, put(site, LENS(0), STRING(1), NULL))                                              \
    X(canonize, 2, get(site, CANONIZER(0), STRING(1)))                                             \
    X(choose, 2, put(site, CANONIZER(0), STRING(1), NULL))                                         \
    X(stype, 1, type_of_side(LENS(0), false))                                                      \
    X(vtype, 1, type_of_side(LENS(0), true))                                                       \
    X(uncanonized_type, 1, type_of_side(CANONIZER(0), false))                                      \
    X(canonized_type, 1, type_of_side(CANONIZER(0), true))                                         \
    X(matches, 2, matches(REGEX(0), STRING(1)))                                                    \
    X(is_empty, 1, is_empty(REGEX(0)))                                                             \
    X(splittable, 2, is_unambiguous(site.cx, (const Regex *[]){REGEX(0), REGEX(1)}, 2))            \
    X(iterable, 1, is_unambiguous(site.cx, (const Regex *[]){REGEX(0)}, 1))                        \
    X(representative, 1, shortest(site.cx, REGEX(0)))                                              \
    X(caseless, 1, boom_regex(regex_caseless(site.cx, REGEX(0))))                                  \
    X(count, 2, count_elements(site.cx, REGEX(0), STRING(1)), .results = numerals)                 \
    X(length, 1, boom_int(site.cx, (long)utf8_count(STRING(0))))                                   \
    X(string_of_int, 1, string_of_int(site.cx, as_int(site.cx, a[0])))                             \
    X(plus, 2, arithmetic(site.cx, a, false))                                                      \
    X(times, 2, arithmetic(site.cx, a, true))                                                      \
    X(fold_left, 3, fold_left(site, a))                                                            \
    X(copy, 1, boom_lens(string_copy(AT, REGEX(0))))                                               \
    X(const, 3, boom_lens(string_const(AT, REGEX(0), REGEX(1), STRING(2))),                        \
      .without_last = const_without_default)                                                       \
    X(default, 2, boom_lens(string_default(AT, LENS(0), as_text_function(AT, a[1]))))              \
    X(filter, 2, boom_lens(string_filter(AT, REGEX(0), REGEX(1))))                                 \
    X(merge, 1, boom_lens(string_merge(AT, REGEX(0))))                                             \
    X(permute, 2, permute(site, a[0], a[1]))                                                       \
    X(key, 1, boom_lens(string_key(AT, LENS(0), true)))                                            \
    X(nokey, 1, boom_lens(string_key(AT, LENS(0), false)))                                         \
    X(lower, 1, boom_lens(string_lower(AT, LENS(0))))                                              \
    X(chunk, 2, chunk(site, as_tag(site.cx, a[0]), LENS(1)))                                       \
    X(pos, 0, alignment(site.cx, CHUNKS_BY_POSITION, &(long){0}))                                  \
    X(sim, 1, alignment(site.cx, CHUNKS_AS_SET, as_int(site.cx, a[0])))                            \
    X(diff, 1, alignment(site.cx, CHUNKS_AS_DIFF, as_int(site.cx, a[0])))                          \
    X(tag, 2, tagged(site.cx, STRING(0), as_tag(site.cx, a[1])))                                   \
    X(canonizer_of_lens, 1, boom_lens(string_canonizer(AT, LENS(0))))                              \
    X(lquot, 2, boom_lens(string_lquot(AT, CANONIZER(0), LENS(1))))                                \
    X(rquot, 2, boom_lens(string_rquot(AT, LENS(0), CANONIZER(1))))                                \
    X(dup1, 2, duplicate(site, a[0], a[1], false))                                                 \
    X(dup2, 2, duplicate(site, a[1], a[0], true))                                                  \
    X(normalize, 3,                                                                                \
      boom_lens(string_normalize(AT, REGEX(0), REGEX(1), as_text_function(AT, a[2]))))             \
    X(sort, 1, sort_any(site, a))                                                                  \
    X(unwrap, 4, unwrap(site, a))

#define DEFINE(name, arity, ...)                                                                   \
    static Value call_##name(Site site, const Value *a) {                                          \
        Value result = FIRST(__VA_ARGS__, );                                                       \
        return site.cx->error->raised ? FAILED : result;                                           \
    }
BUILTINS(DEFINE)

#define LIST(name, arity, ...)                                                                     \
    {#name, &"?????"[4 - (arity)], .call = call_##name, REST(__VA_ARGS__, )},
static const Builtin builtins[] = {BUILTINS(LIST)};

struct Module *boom_builtin_module(Context *cx) {
    return module_of_builtins(cx, builtins, COUNT_OF(builtins));
}
