#include "core/hash_table.h"

#include <stdlib.h>

enum { LEAST_CAPACITY = 32 };

static TableEntry *entry_for(const HashTable *table, TableKey key) {
    const uint64_t odd = 0x9E3779B97F4A7C15U;
    uint64_t hash = ((uint64_t)key.first * odd + (table->equal ? 0 : key.second + key.third)) * odd;
    for (size_t at = (size_t)(hash >> 32);; at++) {
        TableEntry *entry = &table->entries[at & (table->capacity - 1)];
        if (!entry->value || memcmp(&entry->key, &key, sizeof key) == 0 ||
            (table->equal && entry->key.first == key.first && table->equal(entry->key, key)))
            return entry;
    }
}

const void *table_find(const HashTable *table, TableKey key) {
    return table->count ? entry_for(table, key)->value : NULL;
}

static bool grow(Context *cx, HashTable *table) {
    HashTable grown = *table;
    grown.capacity = larger(LEAST_CAPACITY, table->capacity * 2);
    grown.entries = table->is_in_arena ? NEW_ARRAY(cx, TableEntry, grown.capacity)
                                       : calloc(grown.capacity, sizeof *grown.entries);
    if (!grown.entries) {
        context_out_of_memory(cx);
        return false;
    }
    for (size_t i = 0; i < table->capacity; i++)
        if (table->entries[i].value)
            *entry_for(&grown, table->entries[i].key) = table->entries[i];
    table_free(table);
    *table = grown;
    return true;
}

bool table_store(Context *cx, HashTable *table, TableKey key, const void *value) {
    if (!value || (table->count * 3 >= table->capacity * 2 && !grow(cx, table)))
        return false;
    TableEntry *entry = entry_for(table, key);
    table->count += !entry->value;
    *entry = (TableEntry){key, value};
    return true;
}

void table_free(HashTable *table) {
    if (!table->is_in_arena)
        free(table->entries);
    *table = (HashTable){.equal = table->equal, .is_in_arena = table->is_in_arena};
}

bool text_keys_equal(TableKey a, TableKey b) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): text_key made them from pointers
    const char *const starts[] = {(const char *)a.second, (const char *)b.second};
    return text_equal((Text){starts[0], a.third}, (Text){starts[1], b.third});
}
