/* The hash table: from a key of up to three words to a pointer. It allocates nothing per entry.
 *
 * Keys are compared word for word. A table with an `equal` function takes longer keys, such as
 * texts or trees: the first word is then the key's hash, and the others say where it is. */
#ifndef FOCAL_CORE_HASH_TABLE_H
#define FOCAL_CORE_HASH_TABLE_H

#include "core/context.h"

typedef struct TableKey {
    uintptr_t first, second, third;
} TableKey;

#define TABLE_KEY(first, second) ((TableKey){(uintptr_t)(first), (uintptr_t)(second), 0})

typedef struct TableEntry {
    TableKey key;
    const void *value; /* NULL in a free entry */
} TableEntry;

/* Zeroed, it is empty. */
typedef struct HashTable {
    TableEntry *entries;
    size_t count, capacity;
    bool (*equal)(TableKey a, TableKey b);
    bool is_in_arena; /* it goes with the context that stores into it, and is never freed */
} HashTable;

/* The value stored under the key, or NULL. */
const void *table_find(const HashTable *table, TableKey key);

/* Adds or replaces. Fails if `value` is NULL. */
bool table_store(Context *cx, HashTable *table, TableKey key, const void *value);

void table_free(HashTable *table);

/* For a table whose `equal` is text_keys_equal. The text is not copied. */
static inline TableKey text_key(Text text) {
    return (TableKey){text_hash(text), (uintptr_t)text.data, text.length};
}

bool text_keys_equal(TableKey a, TableKey b);

#endif
