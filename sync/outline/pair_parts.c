/* Which part of a new list is which of an old one. What is left unpaired counts as removed and
 * added, which in a merge is a conflict if the other side has edited it. */
#include "sync/outline/outline.h"

#include "trees/list.h"

#include <stdlib.h>

/* Past this many pairs in a hunk, each part is only compared with the one in its place. */
enum { MOST_PAIRS = 10000, RENAMED_PERCENT = 70 };

/* The values inside a part, apart from its key, in the order of their addresses. */
typedef struct Values {
    const PartMeaning **at;
    size_t count;
} Values;

typedef struct Pairer {
    Context *cx;
    Parts old, fresh;
    PairingStyle style;
    Pairing *pairing;
    Values *values; /* by part, the old ones first; found when needed */
} Pairer;

/* A truth value says nothing of which part this is, and a phrase says much. */
static size_t scalar_weight(const Part *scalar) {
    Text text = text_trim(scalar_text(scalar));
    if (!text.length || text_is(text, "true") || text_is(text, "false") || text_is(text, "null"))
        return 0;
    return text_has(text, TEXT(" ")) && text.length > strlen("A phrase") ? 2 : 1;
}

static void add_values(const Part *part, bool is_outermost, Buffer *values) {
    const Part *scalar = part_scalar(part);
    if (scalar && (!is_outermost || scalar == part)) {
        for (size_t i = scalar_weight(scalar); i > 0; i--)
            buffer_push(values, &part->meaning, sizeof(const PartMeaning *));
        return;
    }
    for (size_t i = 0; i < part->attributes.count + part->children.count; i++) {
        const Part *inner = i < part->attributes.count
                                ? &part->attributes.at[i]
                                : &part->children.at[i - part->attributes.count];
        if (!is_outermost || inner != part->key_field)
            add_values(inner, false, values);
    }
}

size_t part_weight(const Part *part) {
    Buffer values = {0};
    add_values(part, true, &values);
    size_t weight = BUFFER_COUNT(&values, const PartMeaning *);
    buffer_free(&values);
    return weight;
}

static int by_address(const void *a, const void *b) {
    uintptr_t x = (uintptr_t) * (const PartMeaning *const *)a;
    uintptr_t y = (uintptr_t) * (const PartMeaning *const *)b;
    return (x > y) - (x < y);
}

static Values values_of(const Pairer *self, size_t index) {
    Values *values = &self->values[index];
    if (values->at)
        return *values;
    Buffer found = {0};
    add_values(index < self->old.count ? &self->old.at[index]
                                       : &self->fresh.at[index - self->old.count],
               true, &found);
    size_t count = BUFFER_COUNT(&found, const PartMeaning *);
    values->at = buffer_finish(self->cx, &found);
    values->count = values->at ? count : 0;
    if (values->count)
        qsort(values->at, count, sizeof(const PartMeaning *), by_address);
    return *values;
}

static size_t shared_values(Values a, Values b) {
    size_t shared = 0;
    for (size_t i = 0, k = 0; i < a.count && k < b.count;) {
        int order = by_address(&a.at[i], &b.at[k]);
        shared += !order;
        i += order <= 0;
        k += order >= 0;
    }
    return shared;
}

/* Such a part names a package, and under another name it is another package. */
static bool has_version(const Part *part) {
    for (size_t i = 0; i < part->attributes.count; i++)
        if (text_equal_any_case(part->attributes.at[i].name, TEXT("version")))
            return true;
    for (size_t i = 0; i < part->children.count; i++)
        if (text_equal_any_case(part->children.at[i].name, TEXT("version")))
            return true;
    return false;
}

/* 0 unless the evidence says that the new part is the old one. */
static size_t likeness(const Pairer *self, size_t old, size_t fresh) {
    const Part *a = &self->old.at[old];
    const Part *b = &self->fresh.at[fresh];
    if (a->kind != b->kind || a->shape != b->shape)
        return 0;
    if (!a->shape)
        return a->kind == PART_MEMBER && tree_is_value(a->tree) && scalar_weight(a) > 1 &&
               text_equal(a->value, b->value);
    Values before = values_of(self, old);
    Values after = values_of(self, self->old.count + fresh);
    size_t shared = shared_values(before, after);
    bool has_keys = a->key_field && b->key_field;
    if (has_keys && a->key_field->meaning == b->key_field->meaning)
        return 1 + shared;
    if (!has_keys && text_equal(a->name, b->name))
        return 2 * shared >= smaller(before.count, after.count) ? shared : 0;
    bool is_much =
        shared > 1 && 100 * shared >= RENAMED_PERCENT * larger(before.count, after.count);
    return is_much && !has_version(a) ? shared : 0;
}

typedef struct Best {
    size_t likeness, partner;
    bool is_tied;
} Best;

static void consider(Best *best, size_t likeness, size_t partner) {
    if (likeness >= best->likeness)
        *best = (Best){likeness, partner, likeness == best->likeness};
}

static bool is_free(const Pairer *self, size_t old, size_t fresh) {
    return self->pairing->new_of[old] == UNPAIRED && self->pairing->old_of[fresh] == UNPAIRED;
}

static bool has_other_key(const Part *a, const Part *b) {
    return a->key && b->key && a->key != b->key;
}

/* If a sibling has the same inside, that is no sign of which part it is. */
static bool has_lookalike(const Pairer *self, size_t old, size_t fresh) {
    size_t own = likeness(self, old, fresh);
    for (size_t i = 0; i < self->old.count; i++)
        if (i != old && likeness(self, i, fresh) >= own)
            return true;
    return false;
}

static size_t count_free(const uint32_t *partners, size_t start, size_t end, uint32_t *indices) {
    size_t count = 0;
    for (size_t i = start; i < end; i++)
        if (partners[i] == UNPAIRED)
            indices[count++] = (uint32_t)i;
    return count;
}

/* Pairs those that are each other's one best match. */
static bool pair_alike(const Pairer *self, Hunk hunk) {
    uint32_t *old = NEW_ARRAY(self->cx, uint32_t, hunk.old_end - hunk.old_start);
    uint32_t *fresh = NEW_ARRAY(self->cx, uint32_t, hunk.new_end - hunk.new_start);
    if (!old || !fresh)
        return false;
    size_t old_count = count_free(self->pairing->new_of, hunk.old_start, hunk.old_end, old);
    size_t new_count = count_free(self->pairing->old_of, hunk.new_start, hunk.new_end, fresh);
    Best *best = NEW_ARRAY(self->cx, Best, old_count + new_count);
    if (!best || old_count * new_count > MOST_PAIRS)
        return best;
    for (size_t i = 0; i < old_count; i++)
        for (size_t k = 0; k < new_count; k++) {
            size_t score = likeness(self, old[i], fresh[k]);
            consider(&best[i], score, k);
            consider(&best[old_count + k], score, i);
        }
    for (size_t i = 0; i < old_count; i++) {
        size_t k = best[i].partner;
        if (best[i].likeness && !best[i].is_tied && !best[old_count + k].is_tied &&
            best[old_count + k].partner == i &&
            !(has_other_key(&self->old.at[old[i]], &self->fresh.at[fresh[k]]) &&
              has_lookalike(self, old[i], fresh[k])))
            pair(self->pairing, old[i], fresh[k]);
    }
    return true;
}

/* Place is enough for a lone text or comment, which has nothing else to be known by. */
static void pair_in_place(const Pairer *self, Hunk hunk) {
    size_t length = hunk.old_end - hunk.old_start;
    for (size_t i = 0; length == hunk.new_end - hunk.new_start && i < length; i++) {
        const Part *a = &self->old.at[hunk.old_start + i];
        const Part *b = &self->fresh.at[hunk.new_start + i];
        if (!is_free(self, hunk.old_start + i, hunk.new_start + i) || a->kind != b->kind ||
            !text_equal(a->name, b->name) || has_other_key(a, b))
            continue;
        bool is_text = a->kind == PART_TEXT || a->kind == PART_COMMENT;
        bool is_lone = length == 1 && part_scalar(a) && self->style == PAIR_ON_EVIDENCE;
        if (is_text || is_lone || self->style == PAIR_LOOSELY ||
            likeness(self, hunk.old_start + i, hunk.new_start + i))
            pair(self->pairing, hunk.old_start + i, hunk.new_start + i);
    }
}

static bool find_hunks(Context *cx, PartPairs *pairs) {
    const Pairing *pairing = &pairs->pairing;
    const bool *anchors = pairing_anchors(cx, pairing);
    Buffer hunks = {0};
    Hunk hunk = {0};
    for (size_t i = 0; anchors && i <= pairing->new_count; i++) {
        if (i < pairing->new_count && !anchors[i])
            continue;
        hunk.old_end = i < pairing->new_count ? pairing->old_of[i] : pairing->old_count;
        hunk.new_end = i;
        if (hunk.old_start < hunk.old_end || hunk.new_start < hunk.new_end)
            buffer_push(&hunks, &hunk, sizeof hunk);
        hunk = (Hunk){hunk.old_end + 1, 0, i + 1};
    }
    pairs->hunk_count = BUFFER_COUNT(&hunks, Hunk);
    return (pairs->hunks = buffer_finish(cx, &hunks)) && anchors;
}

static bool pair_equal(const Pairer *self, bool by_key) {
    const Tree **tokens = list_reserve(self->cx, self->old.count + self->fresh.count);
    for (size_t i = 0; tokens && i < self->old.count + self->fresh.count; i++) {
        const Part *part =
            i < self->old.count ? &self->old.at[i] : &self->fresh.at[i - self->old.count];
        tokens[i] = !by_key ? part->meaning->token : part->key ? part->key->token : MISSING;
    }
    return tokens && (by_key ? align_unique : align_identical)(
                         self->cx, self->pairing, (Keys){tokens, tokens + self->old.count});
}

static bool has_number_for_key(const Part *part) {
    Text key = part->key_field ? scalar_text(part_scalar(part->key_field)) : TEXT("");
    return key.length && is_digit(key.data[0]) && is_digit(key.data[key.length - 1]);
}

/* The text of the values, for a part that has changed under its key. */
static Text changed_values(const Pairer *self, const Part *part, const Part *partner,
                           size_t index) {
    if (!has_number_for_key(part) || (partner && partner->meaning == part->meaning))
        return TEXT("");
    Values values = values_of(self, index);
    return (Text){(const char *)values.at, values.count * sizeof(const PartMeaning *)};
}

/* Keys that only count the parts shift when one is added or removed. The sign is that a part's
 * values turn up under another's number. */
static bool is_renumbered(const Pairer *self) {
    HashTable before = {.equal = text_keys_equal, .is_in_arena = true};
    const Pairing *pairing = self->pairing;
    for (size_t i = 0; i < self->old.count; i++) {
        const Part *partner =
            pairing->new_of[i] == UNPAIRED ? NULL : &self->fresh.at[pairing->new_of[i]];
        Text values = changed_values(self, &self->old.at[i], partner, i);
        if (values.length && !table_store(self->cx, &before, text_key(values), &self->old.at[i]))
            return false;
    }
    for (size_t i = 0; before.count && i < self->fresh.count; i++) {
        const Part *partner =
            pairing->old_of[i] == UNPAIRED ? NULL : &self->old.at[pairing->old_of[i]];
        Text values = changed_values(self, &self->fresh.at[i], partner, self->old.count + i);
        const Part *like = values.length ? table_find(&before, text_key(values)) : NULL;
        if (like && like != partner &&
            (partner || pairing->new_of[like - self->old.at] != UNPAIRED))
            return true;
    }
    return false;
}

bool pair_parts(Outlines *outlines, Parts old, Parts fresh, PairingStyle style, PartPairs *pairs) {
    Context *cx = outlines->cx;
    Pairer self = {
        cx, old, fresh, style, &pairs->pairing, NEW_ARRAY(cx, Values, old.count + fresh.count)};
    if (!self.values || !pairing_init(cx, self.pairing, old.count, fresh.count) ||
        !pair_equal(&self, true) || !pair_equal(&self, false) ||
        (style == PAIR_AS_LINES && !pairing_uncross(cx, self.pairing)) || !find_hunks(cx, pairs))
        return false;
    if (style != PAIR_LOOSELY && is_renumbered(&self)) {
        for (size_t i = 0; i < fresh.count; i++)
            if (self.pairing->old_of[i] != UNPAIRED && has_number_for_key(&fresh.at[i]) &&
                old.at[self.pairing->old_of[i]].meaning != fresh.at[i].meaning)
                unpair(self.pairing, i);
        return find_hunks(cx, pairs);
    }
    for (size_t i = 0; i < pairs->hunk_count; i++) {
        if (!pair_alike(&self, pairs->hunks[i]))
            return false;
        pair_in_place(&self, pairs->hunks[i]);
    }
    /* What is renamed in a sorted list also moves. */
    return (style == PAIR_AS_LINES ? pairing_uncross(cx, self.pairing)
                                   : pair_alike(&self, (Hunk){0, old.count, 0, fresh.count})) &&
           find_hunks(cx, pairs);
}
