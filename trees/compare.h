/* Equality and hashing. Neither sees origins, the order of edges or how a list is stored. */
#ifndef FOCAL_TREES_COMPARE_H
#define FOCAL_TREES_COMPARE_H

#include "core/hash_table.h"
#include "trees/tree.h"

/* 0 if the hash has not been worked out yet. */
static inline uint32_t tree_known_hash(const Tree *tree) {
    return tree->is_packed ? 0 : atomic_load_explicit(&tree->hash, memory_order_relaxed);
}

static inline bool tree_known_to_differ(const Tree *a, const Tree *b) {
    uint32_t hash_a = tree_known_hash(a);
    uint32_t hash_b = tree_known_hash(b);
    return hash_a && hash_b && hash_a != hash_b;
}

/* Worked out once and kept in the node. */
uint32_t tree_hash(const Tree *tree);

/* Gives a tail its hash from that of its cell, in O(1). */
void list_hash_tail(const Tree *cell, const Tree *tail);

bool tree_equal(const Tree *a, const Tree *b);

/* tree_equal for a question that is asked again at every level: each "no" costs O(1), once the
 * trees are hashed. */
static inline bool tree_equal_by_hash(const Tree *a, const Tree *b) {
    return a == b || (a->count == b->count && tree_hash(a) == tree_hash(b) && tree_equal(a, b));
}

/* For a HashTable whose `equal` is tree_keys_equal. */
static inline TableKey tree_key(const Tree *tree) {
    return TABLE_KEY(tree_hash(tree), tree);
}

bool tree_keys_equal(TableKey a, TableKey b);

/* Spreads a hash's bits, for sums and table slots. */
static inline uint32_t hash_mix(uint32_t hash) {
    hash = (hash ^ hash >> 16) * 0x7FEB352DU;
    hash = (hash ^ hash >> 15) * 0x846CA68BU;
    return hash ^ hash >> 16;
}

/* The number of list elements anywhere in the tree, counting no further than `most`. */
size_t tree_count_elements(const Tree *tree, size_t most);

#endif
