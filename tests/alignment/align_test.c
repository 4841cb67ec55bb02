#include "tests/support/fixture.h"

#include "alignment/common_subsequence.h"
#include "trees/list.h"

TestSuite(alignment, .fini = free_fixture);

static const Tree *random_word(size_t longest, size_t letters) {
    char text[MOST_SYMBOLS];
    size_t length = random_below(longest + 1);
    for (size_t i = 0; i < length; i++)
        text[i] = (char)('a' + random_below(letters));
    return tree_value_copy(cx, (Text){text, length});
}

static const Tree **random_words(size_t count, size_t longest, size_t letters) {
    const Tree **words = list_reserve(cx, count);
    for (size_t i = 0; i < count; i++)
        words[i] = random_word(longest, letters);
    return words;
}

static size_t common_by_table(Text a, Text b) {
    size_t rows[2][MOST_SYMBOLS + 1] = {{0}};
    for (size_t i = 1; i <= a.length; i++)
        for (size_t k = 1; k <= b.length; k++)
            rows[i % 2][k] = a.data[i - 1] == b.data[k - 1]
                                 ? rows[1 - i % 2][k - 1] + 1
                                 : larger(rows[1 - i % 2][k], rows[i % 2][k - 1]);
    return rows[a.length % 2][b.length];
}

Test(alignment, the_bit_vector_subsequence_agrees_with_the_table) {
    SubsequencePattern *pattern = NEW(cx, SubsequencePattern);
    for (int round = 0; round < 300; round++) {
        const Tree **words = random_words(2, round % 2 ? MOST_SYMBOLS : 70, 1 + random_below(20));
        Symbols symbols[2];
        for (size_t i = 0; i < 2; i++)
            cr_assert(symbols_of(cx, words[i], MEASURE_TEXT, &symbols[i]));
        pattern_prepare(pattern, symbols[0]);
        cr_assert_eq(pattern_common_length(pattern, symbols[1]),
                     common_by_table(tree_text(words[0]), tree_text(words[1])));
    }
}

/* Tries every pairing of the new keys from `next` on with the old ones that are not `used`. */
static size_t best_total(Keys keys, size_t count, size_t next, unsigned used, bool keeps_order) {
    if (next == count)
        return 0;
    size_t best = best_total(keys, count, next + 1, used, keeps_order);
    for (size_t old = 0; old < count; old++)
        if (!(keeps_order ? used >> old : used >> old & 1))
            best = larger(best,
                          common_by_table(tree_text(keys.old[old]), tree_text(keys.fresh[next])) +
                              best_total(keys, count, next + 1, used | 1U << old, keeps_order));
    return best;
}

Test(alignment, similarity_finds_the_most_in_common) {
    for (int round = 0; round < 300; round++) {
        size_t count = 1 + random_below(5);
        bool keeps_order = round % 2;
        Keys keys = {random_words(count, 8, 4), random_words(count, 8, 4)};
        Pairing pairing;
        cr_assert(pairing_init(cx, &pairing, count, count));
        cr_assert(align_similar(cx, &pairing, keys, (Similarity){MEASURE_TEXT, 0, keeps_order}));
        size_t total = 0;
        for (size_t i = 0; i < count; i++)
            if (pairing.old_of[i] != UNPAIRED)
                total += common_by_table(tree_text(keys.old[pairing.old_of[i]]),
                                         tree_text(keys.fresh[i]));
        cr_assert_eq(total, best_total(keys, count, 0, 0, keeps_order));
    }
}

Test(alignment, past_the_bound_edited_records_are_still_found) {
    enum { COUNT = 3000 };
    const Tree **old = list_reserve(cx, COUNT);
    const Tree **fresh = list_reserve(cx, COUNT);
    for (size_t i = 0; i < COUNT; i++) {
        char *text = format_string(cx, "%zx%zx", random_below(SIZE_MAX), random_below(SIZE_MAX));
        old[i] = tree_value_copy(cx, text_of(text));
        text[random_below(strlen(text))] = '!';
        fresh[COUNT - 1 - i] = tree_value(cx, text_of(text));
    }
    Pairing pairing;
    cr_assert(pairing_init(cx, &pairing, COUNT, COUNT));
    cr_assert(
        align_similar(cx, &pairing, (Keys){old, fresh}, (Similarity){MEASURE_TEXT, 80, false}));
    for (size_t i = 0; i < COUNT; i++)
        cr_assert_eq(pairing.old_of[i], COUNT - 1 - i);
}

static const char *const matchers[] = {"by_key id",
                                       "by_similarity \"0\" id",
                                       "by_similarity \"80\" id",
                                       "by_overlap \"50\" id",
                                       "by_diff \"30\" id",
                                       "by_position"};
enum { REORDERING_MATCHERS = 4 };

/* A forest of {key, secret, inner} records, built from each record's parent and its place. */
typedef struct Forest {
    size_t count;
    size_t parent[24], order[24];
    const Tree *keys[24];
} Forest;

static const Tree *forest_tree(const Forest *forest, size_t parent, bool has_secrets) {
    const Tree **items = list_reserve(cx, forest->count);
    size_t count = 0;
    for (size_t place = 0; place < forest->count; place++) {
        size_t i = forest->order[place];
        if (forest->parent[i] != parent)
            continue;
        const Tree *secret =
            has_secrets ? tree_value(cx, text_of(format_string(cx, "%zu", i))) : MISSING;
        const Edge edges[] = {{tree("\"key\""), forest->keys[i]},
                              {tree("\"secret\""), secret},
                              {tree("\"inner\""), forest_tree(forest, i, has_secrets)}};
        items[count++] = tree_of(cx, edges, COUNT_OF(edges));
    }
    return list_over(cx, items, count);
}

/* A parent comes before its children, so any choice of parents makes a forest. */
static void rearrange(Forest *forest, bool changes_parents) {
    for (size_t i = 0; i < forest->count; i++) {
        size_t other = random_below(i + 1);
        forest->order[i] = forest->order[other];
        forest->order[other] = i;
        if (changes_parents)
            forest->parent[i] = random_below(2) ? SIZE_MAX : random_below(i + 1) - 1;
    }
}

static Forest random_forest(bool has_distinct_keys) {
    Forest forest = {.count = random_below(COUNT_OF(forest.keys) + 1)};
    for (size_t i = 0; i < forest.count; i++)
        forest.keys[i] = has_distinct_keys ? tree_value(cx, text_of(format_string(cx, "k%zu", i)))
                                           : random_word(1, 2);
    rearrange(&forest, true);
    return forest;
}

static const Lens *forest_lens(const char *scope, const char *matcher) {
    return lens(format_string(
        cx, "let l = %s (%s) (prune \"secret\" \"new\"; wmap {inner -> l}) in l", scope, matcher));
}

Test(alignment, reorder_put_a_permuted_view_gives_the_same_permutation_of_the_chunks) {
    for (size_t round = 0; round < 400; round++) {
        bool is_tagged = round % 2;
        const char *matcher =
            format_string(cx, "by_key (at \"key\"); %s", matchers[round / 2 % REORDERING_MATCHERS]);
        const Lens *aligned = forest_lens(is_tagged ? "aligned_in \"t\"" : "aligned", matcher);
        Forest forest = random_forest(true);
        const Tree *source = forest_tree(&forest, SIZE_MAX, true);
        rearrange(&forest, is_tagged);
        assert_trees_equal(
            lens_put(cx, aligned, forest_tree(&forest, SIZE_MAX, false), source, (PutOptions){0}),
            forest_tree(&forest, SIZE_MAX, true));
    }
}

Test(alignment, an_unchanged_view_aligns_as_the_identity_among_duplicates) {
    for (size_t round = 0; round < 400; round++) {
        const Lens *aligned = forest_lens(round % 2 ? "aligned_in \"t\"" : "aligned",
                                          matchers[round / 2 % COUNT_OF(matchers)]);
        Forest forest = random_forest(false);
        const Tree *source = forest_tree(&forest, SIZE_MAX, true);
        assert_trees_equal(lens_put(cx, aligned, forest_tree(&forest, SIZE_MAX, false), source,
                                    (PutOptions){.literal = true}),
                           source);
    }
}
