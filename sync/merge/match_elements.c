/* Finding out which element of each replica is which of the base, and of the other replica. */
#include "sync/merge/internal.h"

#include "trees/compare.h"
#include "trees/list.h"

Triple entity_trees(const ListMerge *merge, uint32_t entity, bool as_shells) {
    Triple trees;
    for (Side side = BASE; side < SIDES; side++) {
        const Forest *forest = &merge->forests[side];
        uint32_t chunk = entity == NO_INDEX ? NO_INDEX : merge->entities[entity].chunk[side];
        if (entity == NO_INDEX)
            trees.of[side] = as_shells ? forest->shell : forest->tree;
        else
            trees.of[side] = chunk == NO_INDEX
                                 ? MISSING
                                 : (as_shells ? forest_shell : forest_element)(forest, chunk);
    }
    return trees;
}

const Trail *entity_trail(const ListMerge *merge, uint32_t entity) {
    if (entity == NO_INDEX)
        return merge->scope.trail;
    const Entity *found = &merge->entities[entity];
    Side side = is_on(found, SIDE_A) ? SIDE_A : is_on(found, SIDE_B) ? SIDE_B : BASE;
    return forest_trail(merge->merger->run, &merge->forests[side], found->chunk[side]);
}

static uint32_t container_for(ListMerge *merge, HashTable *containers, Side side, uint32_t list) {
    const Forest *forest = &merge->forests[side];
    uint32_t chunk = list_at(&forest->chunks, list)->parent;
    uint32_t parent = chunk == NO_INDEX ? NO_INDEX : merge->entity_of[side][chunk];
    const Tree *path = forest_path(forest, list);
    TableKey key = TABLE_KEY(parent, tree_hash(path));
    Container *container = NULL;
    while ((container = (Container *)table_find(containers, key)) &&
           !tree_equal(container->path, path))
        key.third++;
    if (!container) {
        container = &merge->containers[merge->container_count++];
        *container = (Container){parent, path, {NO_INDEX, NO_INDEX, NO_INDEX}};
        if (!table_store(merge->merger->run->cx, containers, key, container))
            return NO_INDEX;
    }
    container->list[side] = list;
    return (uint32_t)(container - merge->containers);
}

/* A list's new elements, with MISSING for the others. */
static const Tree **new_elements(const ListMerge *merge, Side side, const ChunkList *list,
                                 size_t *count) {
    const Tree **elements = list_reserve(&merge->merger->run->work, list->count);
    for (size_t i = 0; elements && i < list->count; i++) {
        bool is_new = merge->pairings[side].old_of[list->first + i] == UNPAIRED;
        elements[i] = is_new ? forest_element(&merge->forests[side], list->first + i) : MISSING;
        *count += is_new;
    }
    return elements;
}

static bool have_one_tag(Keys keys, const Pairing *pairing) {
    const Tree *first = NULL;
    for (size_t i = 0; i < pairing->old_count + pairing->new_count; i++) {
        const Tree *element =
            i < pairing->old_count ? keys.old[i] : keys.fresh[i - pairing->old_count];
        if (element != MISSING && first && have_other_tags(first, element))
            return false;
        first = first || element == MISSING ? first : element;
    }
    return true;
}

/* In a document, a record may be several elements, as a key and its value are. Two equal values
 * are then the same only if all before them is. */
static bool pair_equal(const ListMerge *merge, Pairing *pairing, Keys keys) {
    if (!merge->merger->rules->is_for_documents || have_one_tag(keys, pairing))
        return align_by_key(&merge->merger->run->work, pairing, keys);
    for (size_t a = 0, b = 0; a < pairing->old_count && b < pairing->new_count;) {
        if (keys.old[a] == MISSING)
            a++;
        else if (keys.fresh[b] == MISSING)
            b++;
        else if (tree_equal_by_hash(keys.old[a], keys.fresh[b]))
            pair(pairing, a++, b++);
        else
            break;
    }
    return true;
}

static const Tree **keys_under(Run *run, Rule rule, const Tree *const *elements,
                               const uint32_t *partners, size_t count) {
    const Tree **keys = list_reserve(&run->work, count);
    for (size_t i = 0; keys && i < count; i++)
        if (!(keys[i] = elements[i] == MISSING || partners[i] != UNPAIRED
                            ? MISSING
                            : rule_key(run, rule, elements[i])))
            return NULL;
    return keys;
}

/* Pairs what both replicas added to one list. Nothing loose will do: two different records would
 * become a conflict. */
static bool pair_additions(const ListMerge *merge, const Container *container, Pairing *pairing) {
    Run *run = merge->merger->run;
    const ChunkList *a = list_at(&merge->forests[SIDE_A].chunks, container->list[SIDE_A]);
    const ChunkList *b = list_at(&merge->forests[SIDE_B].chunks, container->list[SIDE_B]);
    size_t counts[] = {0, 0};
    Keys elements = {new_elements(merge, SIDE_A, a, &counts[0]),
                     new_elements(merge, SIDE_B, b, &counts[1])};
    if (!elements.old || !elements.fresh ||
        !pairing_init(&run->work, pairing, a->count, b->count) ||
        (counts[0] && counts[1] && !pair_equal(merge, pairing, elements)))
        return false;
    const Matcher *identity = merge->merger->rules->identity;
    const Matcher *matcher = identity ? identity : scope_matcher(merge->scope);
    for (size_t i = 0;
         i < (identity ? matcher->count : 1) && pairing->pair_count < smaller(counts[0], counts[1]);
         i++) {
        Rule rule = matcher->rules[i];
        if (rule.species != BY_KEY)
            continue;
        Keys keys = {keys_under(run, rule, elements.old, pairing->new_of, a->count),
                     keys_under(run, rule, elements.fresh, pairing->old_of, b->count)};
        if (!keys.old || !keys.fresh || !align_by_key(&run->work, pairing, keys))
            return false;
    }
    return true;
}

static bool add_list(ListMerge *merge, HashTable *containers, Side side, uint32_t index) {
    uint32_t found = container_for(merge, containers, side, index);
    if (found == NO_INDEX)
        return false;
    const Container *container = &merge->containers[found];
    const ChunkList *list = list_at(&merge->forests[side].chunks, index);
    Pairing additions = {0};
    if (side == SIDE_B && container->list[SIDE_A] != NO_INDEX &&
        !pair_additions(merge, container, &additions))
        return false;
    for (uint32_t i = 0; i < list->count; i++) {
        uint32_t old = side == BASE ? UNPAIRED : merge->pairings[side].old_of[list->first + i];
        uint32_t entity = old == UNPAIRED ? NO_INDEX : merge->entity_of[BASE][old];
        if (additions.pair_count && additions.old_of[i] != UNPAIRED)
            entity = merge->entity_of[SIDE_A][list_at(&merge->forests[SIDE_A].chunks,
                                                      container->list[SIDE_A])
                                                  ->first +
                                              additions.old_of[i]];
        if (entity == NO_INDEX) {
            entity = (uint32_t)merge->entity_count++;
            merge->entities[entity] =
                (Entity){{NO_INDEX, NO_INDEX, NO_INDEX}, {NO_INDEX, NO_INDEX, NO_INDEX}};
        }
        merge->entity_of[side][list->first + i] = entity;
        merge->entities[entity].chunk[side] = list->first + i;
        merge->entities[entity].was_in[side] = found;
    }
    return true;
}

static bool link_containers(ListMerge *merge) {
    merge->first_container =
        NEW_ARRAY(&merge->merger->run->work, uint32_t, merge->entity_count + 1);
    if (!merge->first_container)
        return false;
    memset(merge->first_container, 0xFF, (merge->entity_count + 1) * sizeof(uint32_t));
    for (size_t i = merge->container_count; i-- > 0;) {
        Container *container = &merge->containers[i];
        uint32_t *first = &merge->first_container[smaller(container->parent, merge->entity_count)];
        container->next = *first;
        *first = (uint32_t)i;
    }
    return true;
}

bool match_entities(ListMerge *merge) {
    Run *run = merge->merger->run;
    const Forest *forests = merge->forests;
    size_t chunks = 0;
    size_t lists = 0;
    for (Side side = BASE; side < SIDES; side++) {
        if (side != BASE && !forest_align(run, merge->scope, &forests[BASE], &forests[side],
                                          &merge->pairings[side]))
            return false;
        chunks += chunk_count(&forests[side].chunks) - merge->pairings[side].pair_count;
        lists += list_count(&forests[side].chunks);
        if (!(merge->entity_of[side] =
                  NEW_ARRAY(&run->work, uint32_t, chunk_count(&forests[side].chunks))))
            return false;
    }
    merge->entities = NEW_ARRAY(&run->work, Entity, chunks);
    merge->containers = NEW_ARRAY(&run->work, Container, lists);
    HashTable containers = {0};
    bool fine = merge->entities && merge->containers;
    for (Side side = BASE; side < SIDES; side++)
        for (uint32_t i = 0; fine && i < list_count(&forests[side].chunks); i++)
            fine = add_list(merge, &containers, side, i);
    table_free(&containers);
    return fine && link_containers(merge);
}
