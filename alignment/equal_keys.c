/* Pairing equal keys, by hashing. */
#include "alignment/align.h"

#include "trees/compare.h"

/* Unpaired elements with equal keys form a class, named by its first old member. */
typedef struct Member {
    uint32_t class;
    uint32_t next;                 /* the next old member */
    uint32_t old_count, new_count; /* kept in the first one */
} Member;

typedef struct Classes {
    Member *old;
    uint32_t *of_new;
} Classes;

/* A HashTable would do, but its entries are four times as large and it has to grow. With one, the
 * benchmark's reversed put of `composers` takes a fifth longer, and a quarter more memory. */
typedef struct Slot {
    uint32_t hash;
    uint32_t last; /* the class's latest old member, plus one */
} Slot;

static Slot *slot_for(Slot *slots, size_t mask, const Tree *const *old, const Tree *key) {
    uint32_t hash = tree_hash(key);
    for (size_t at = hash_mix(hash);; at++) {
        Slot *slot = &slots[at & mask];
        if (!slot->last || (slot->hash == hash && tree_equal(old[slot->last - 1], key)))
            return slot;
    }
}

static bool classify(Context *cx, const Pairing *pairing, Keys keys, Classes *classes) {
    size_t size = 8;
    while (size < 2 * (pairing->old_count - pairing->pair_count))
        size *= 2;
    Slot *slots = NEW_ARRAY(cx, Slot, size);
    Member *old = NEW_ARRAY(cx, Member, pairing->old_count);
    *classes = (Classes){old, NEW_ARRAY(cx, uint32_t, pairing->new_count)};
    if (!slots || !old || !classes->of_new)
        return false;
    for (uint32_t i = 0; i < pairing->old_count; i++) {
        old[i] = (Member){UNPAIRED, UNPAIRED, 0, 0};
        if (pairing->new_of[i] != UNPAIRED || !is_key(keys.old[i]))
            continue;
        Slot *slot = slot_for(slots, size - 1, keys.old, keys.old[i]);
        if (slot->last)
            old[slot->last - 1].next = i;
        old[i].class = slot->last ? old[slot->last - 1].class : i;
        old[old[i].class].old_count++;
        *slot = (Slot){tree_hash(keys.old[i]), i + 1};
    }
    for (size_t i = 0; i < pairing->new_count; i++) {
        bool is_open = pairing->old_of[i] == UNPAIRED && is_key(keys.fresh[i]);
        uint32_t last = is_open ? slot_for(slots, size - 1, keys.old, keys.fresh[i])->last : 0;
        classes->of_new[i] = last ? old[last - 1].class : UNPAIRED;
        if (last)
            old[classes->of_new[i]].new_count++;
    }
    return true;
}

static void pair_unique(Pairing *pairing, Classes classes) {
    for (size_t i = 0; i < pairing->new_count; i++) {
        uint32_t class = classes.of_new[i];
        if (class != UNPAIRED && classes.old[class].old_count == 1 &&
            classes.old[class].new_count == 1)
            pair(pairing, class, i);
    }
}

static void pair_if_same_class(Pairing *pairing, Classes classes, size_t old, size_t fresh) {
    if (old < pairing->old_count && pairing->new_of[old] == UNPAIRED &&
        pairing->old_of[fresh] == UNPAIRED && classes.of_new[fresh] != UNPAIRED &&
        classes.of_new[fresh] == classes.old[old].class)
        pair(pairing, old, fresh);
}

static void pair_neighbours(Pairing *pairing, Classes classes) {
    for (size_t i = 1; i < pairing->new_count; i++)
        if (pairing->old_of[i - 1] != UNPAIRED)
            pair_if_same_class(pairing, classes, (size_t)pairing->old_of[i - 1] + 1, i);
    for (size_t i = pairing->new_count - 1; i > 0; i--)
        if (pairing->old_of[i] != UNPAIRED)
            pair_if_same_class(pairing, classes, (size_t)pairing->old_of[i] - 1, i - 1);
}

/* The first member's `class` is reused as a cursor over the members that are still free. */
static void pair_in_order(Pairing *pairing, Classes classes) {
    for (size_t i = 0; i < pairing->new_count; i++) {
        if (classes.of_new[i] == UNPAIRED || pairing->old_of[i] != UNPAIRED)
            continue;
        uint32_t *cursor = &classes.old[classes.of_new[i]].class;
        while (*cursor != UNPAIRED && pairing->new_of[*cursor] != UNPAIRED)
            *cursor = classes.old[*cursor].next;
        if (*cursor != UNPAIRED)
            pair(pairing, *cursor, i);
    }
}

typedef void Pass(Pairing *pairing, Classes classes);

static bool run_passes(Context *cx, Pairing *pairing, Keys keys, Pass *const *passes) {
    if (pairing_is_done(pairing))
        return true;
    ArenaMark mark = arena_mark(&cx->arena);
    Classes classes;
    bool classified = classify(cx, pairing, keys, &classes);
    for (; classified && *passes; passes++)
        (*passes)(pairing, classes);
    arena_rewind(&cx->arena, mark);
    return classified;
}

bool align_by_key(Context *cx, Pairing *pairing, Keys keys) {
    return run_passes(cx, pairing, keys, (Pass *const[]){pair_in_order, NULL});
}

bool align_unique(Context *cx, Pairing *pairing, Keys keys) {
    return run_passes(cx, pairing, keys, (Pass *const[]){pair_unique, NULL});
}

/* True if the two are now paired with each other. */
static bool pair_if_equal(Pairing *pairing, Keys keys, size_t old, size_t fresh) {
    if (pairing->old_of[fresh] == UNPAIRED && pairing->new_of[old] == UNPAIRED &&
        is_key(keys.old[old]) && is_key(keys.fresh[fresh]) &&
        tree_equal_by_hash(keys.old[old], keys.fresh[fresh]))
        pair(pairing, old, fresh);
    return pairing->old_of[fresh] == old;
}

bool align_identical(Context *cx, Pairing *pairing, Keys keys) {
    size_t shorter = smaller(pairing->old_count, pairing->new_count);
    size_t front = 0;
    while (front < shorter && pair_if_equal(pairing, keys, front, front))
        front++;
    for (size_t back = 1; front + back <= shorter; back++)
        if (!pair_if_equal(pairing, keys, pairing->old_count - back, pairing->new_count - back))
            break;
    return run_passes(cx, pairing, keys,
                      (Pass *const[]){pair_unique, pair_neighbours, pair_in_order, NULL});
}

/* Each key with the number of anchors before it. */
static const Tree **keys_with_places(Context *cx, const Pairing *pairing, const bool *anchors,
                                     bool is_old, const Tree *const *keys) {
    size_t count = is_old ? pairing->old_count : pairing->new_count;
    const Tree **placed = NEW_ARRAY(cx, const Tree *, count);
    size_t gap = 0;
    for (size_t i = 0; placed && i < count; i++) {
        uint32_t partner = (is_old ? pairing->new_of : pairing->old_of)[i];
        if (partner != UNPAIRED)
            gap += anchors[is_old ? partner : i];
        else if (is_key(keys[i]) &&
                 !(placed[i] = tree_edge(
                       cx, tree_value_copy(cx, (Text){(const char *)&gap, sizeof gap}), keys[i])))
            return NULL;
    }
    return placed;
}

bool align_in_place(Context *cx, Pairing *pairing, Keys keys) {
    ArenaMark mark = arena_mark(&cx->arena);
    const bool *anchors = pairing_anchors(cx, pairing);
    Keys placed = {0};
    bool done = anchors && (placed.old = keys_with_places(cx, pairing, anchors, true, keys.old)) &&
                (placed.fresh = keys_with_places(cx, pairing, anchors, false, keys.fresh)) &&
                align_by_key(cx, pairing, placed);
    arena_rewind(&cx->arena, mark);
    return done;
}
