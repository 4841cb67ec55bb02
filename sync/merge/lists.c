/* Merging lists: the entities' shells are merged as nodes, and put together in their new places. */
#include "sync/merge/internal.h"

#include "trees/compare.h"
#include "trees/functions.h"
#include "trees/list.h"

typedef struct Rebuilding {
    const ListMerge *merge;
    const Triple *shells; /* by entity, and one more for the root */
    Side side;
} Rebuilding;

/* An entity whose shell is unchanged is rebuilt from its own tree, to share what it can. */
static const Tree *rebuild(const Rebuilding *self, uint32_t entity) {
    const ListMerge *merge = self->merge;
    Context *cx = merge->merger->run->cx;
    size_t slot = entity == NO_INDEX ? merge->entity_count : entity;
    const Tree *tree = self->shells[slot].of[self->side];
    if (merge->first_container[slot] == NO_INDEX || tree == MISSING)
        return tree;
    if (tree == entity_trees(merge, entity, true).of[self->side])
        tree = entity_trees(merge, entity, false).of[self->side];
    for (uint32_t i = merge->first_container[slot]; tree && i != NO_INDEX;
         i = merge->containers[i].next) {
        const Container *container = &merge->containers[i];
        size_t count = container->members[self->side].count;
        const Tree **items = list_reserve(cx, count);
        for (size_t k = 0; items && k < count; k++)
            items[k] = rebuild(self, container->members[self->side].at[k]);
        if (count || tree_at(cx, container->path, tree) != MISSING)
            tree = tree_set_at(cx, container->path, list_over(cx, items, count), tree);
    }
    return tree;
}

static const Schema *element_schema(const ListMerge *merge, const Schema *schema) {
    Context *cx = merge->merger->run->cx;
    const Tree *path = merge->container_count ? merge->containers[0].path : EMPTY;
    for (Cursor labels = list_cursor(path); cursor_remaining(labels);)
        schema = schema_inside(cx, schema, cursor_next(&labels));
    return schema_inside(cx, schema, NULL);
}

static bool merge_shell(const ListMerge *merge, uint32_t index, const Schema *schema,
                        Triple *shell) {
    const Entity *entity = &merge->entities[index];
    *shell = entity_trees(merge, index, true);
    if (is_on(entity, SIDE_A) && is_on(entity, SIDE_B)) {
        bool is_same = tree_equal_by_hash(shell->of[SIDE_A], shell->of[SIDE_B]);
        return merge_node(merge->merger, shell, schema,
                          is_same ? NULL : entity_trail(merge, index));
    }
    Side keeper = is_on(entity, SIDE_A) ? SIDE_A : SIDE_B;
    return entity->goes_to[other_side(keeper)] == NO_INDEX || triple_take(shell, keeper);
}

static IdList entities_in(const ListMerge *merge, const Container *container, Side side) {
    uint32_t index = container->list[side];
    const ChunkList *list = index == NO_INDEX ? NULL : list_at(&merge->forests[side].chunks, index);
    return list ? (IdList){merge->entity_of[side] + list->first, list->count} : (IdList){0};
}

/* Sets a side's members to those of the merged order that it is to have here. With `own`, these
 * come first, in their own order. */
static bool list_members(ListMerge *merge, Container *container, Side side, IdList merged,
                         const IdList *own) {
    uint32_t here = (uint32_t)(container - merge->containers);
    IdList members = {NEW_ARRAY(&merge->merger->run->work, uint32_t, merged.count), 0};
    if (!merged.at || !members.at)
        return false;
    for (size_t i = 0; own && i < own->count; i++)
        if (merge->entities[own->at[i]].goes_to[side] == here)
            members.at[members.count++] = own->at[i];
    for (size_t i = 0; i < merged.count; i++) {
        const Entity *entity = &merge->entities[merged.at[i]];
        if (entity->goes_to[side] == here && (!own || entity->was_in[side] != here))
            members.at[members.count++] = merged.at[i];
    }
    container->members[side] = members;
    return true;
}

static bool order_members(ListMerge *merge, Container *container) {
    Merger *merger = merge->merger;
    Context *cx = &merger->run->work;
    IdList lists[SIDES];
    for (Side side = BASE; side < SIDES; side++)
        lists[side] = entities_in(merge, container, side);
    Order *order = order_new(cx, lists, SIDES);
    bool is_unordered = merger->rules->is_unordered && merger->depth == 1;
    for (Side side = BASE; order && side < SIDES; side++)
        if (!list_members(merge, container, side,
                          order_merged(cx, order, is_unordered ? SIDE_A : side),
                          is_unordered ? &lists[side] : NULL))
            return false;
    if (!order || is_unordered)
        return order;
    Side winner =
        order_agrees(order, container->members[SIDE_A], container->members[SIDE_B])
            ? SIDE_A
            : merge_conflict(merger, CONFLICT_ORDER, entity_trees(merge, container->parent, false),
                             entity_trail(merge, container->parent), "put in different orders");
    for (Side side = BASE; winner != BASE && side < SIDES; side++)
        if (!list_members(merge, container, side, order_merged(cx, order, winner), NULL))
            return false;
    return true;
}

static bool merge_entities(ListMerge *merge, Triple *trees, const Schema *schema) {
    Merger *merger = merge->merger;
    Triple *shells = NEW_ARRAY(&merger->run->work, Triple, merge->entity_count + 1);
    const Schema *elements = element_schema(merge, schema);
    if (!shells || !place_entities(merge))
        return false;
    shells[merge->entity_count] = entity_trees(merge, NO_INDEX, true);
    if (!merge_node(merger, &shells[merge->entity_count], schema, merge->scope.trail))
        return false;
    for (uint32_t i = 0; i < merge->entity_count; i++)
        if (!merge_shell(merge, i, elements, &shells[i]))
            return false;
    for (size_t i = 0; i < merge->container_count; i++)
        if (!order_members(merge, &merge->containers[i]))
            return false;
    for (Side side = BASE; side < SIDES; side++)
        if (!(trees->of[side] = rebuild(&(Rebuilding){merge, shells, side}, NO_INDEX)))
            return false;
    return true;
}

bool merge_forests(Merger *merger, Scope scope, Triple *trees, const Schema *schema) {
    ListMerge merge = {merger, scope};
    bool fine = true;
    merger->depth++;
    for (Side side = BASE; fine && side < SIDES; side++)
        fine = forest_build(merger->run, scope, trees->of[side], &merge.forests[side]);
    fine = fine && match_entities(&merge) && merge_entities(&merge, trees, schema);
    merger->depth--;
    for (Side side = BASE; side < SIDES; side++)
        forest_free(&merge.forests[side]);
    return fine && !merger->run->cx->error->raised;
}
