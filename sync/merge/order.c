/* The order of a merged list.
 *
 * Every place in the base's list stays, as a landmark, whether or not its element does. Each
 * replica adds a place for each element that it added or moved, after the place of the element
 * before it. An element then stands in the place that the replica which moved it gave it. */
#include "sync/merge/internal.h"

typedef struct OrderSlot {
    uint32_t entity;
    uint32_t next;
    Side giver;
} OrderSlot;

typedef struct Ordering {
    ListMerge *merge;
    const Container *container;
    uint32_t index;   /* of the container */
    OrderSlot *slots; /* the first is the list's start; the base's follow in order */
    uint32_t count;
    uint32_t *moved[SIDES]; /* by position in a replica's list: the slot that it gave, or 0 */
} Ordering;

static const ChunkList *list_of_side(const Ordering *self, Side side) {
    uint32_t list = self->container->list[side];
    return list == NO_INDEX ? NULL : list_at(&self->merge->forests[side].chunks, list);
}

/* The slot that a side gave the entity, or 0. */
static uint32_t slot_from(const Ordering *self, uint32_t index, Side side) {
    const Entity *entity = &self->merge->entities[index];
    if (entity->was_in[side] != self->index)
        return 0;
    uint32_t position = entity->chunk[side] - list_of_side(self, side)->first;
    return side == BASE ? position + 1 : self->moved[side] ? self->moved[side][position] : 0;
}

static uint32_t add_slot(Ordering *self, uint32_t after, uint32_t entity, Side giver) {
    self->slots[self->count] = (OrderSlot){entity, self->slots[after].next, giver};
    return self->slots[after].next = self->count++;
}

/* Where both added something at one place, the first's run stays whole and the second's follows. */
static uint32_t past_run_of_a(const Ordering *self, uint32_t slot) {
    for (uint32_t next = 0;
         (next = self->slots[slot].next) && self->slots[next].giver == SIDE_A &&
         self->merge->entities[self->slots[next].entity].was_in[SIDE_B] != self->index;)
        slot = next;
    return slot;
}

static bool add_side(Ordering *self, Side side) {
    Context *cx = &self->merge->merger->run->work;
    const ChunkList *list = list_of_side(self, side);
    if (!list)
        return true;
    const bool *anchors =
        list_anchors(cx, &self->merge->pairings[side], list_of_side(self, BASE), list);
    if (!anchors || !(self->moved[side] = NEW_ARRAY(cx, uint32_t, list->count)))
        return false;
    uint32_t cursor = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        uint32_t entity = self->merge->entity_of[side][list->first + i];
        if (anchors[i])
            cursor = slot_from(self, entity, BASE);
        else if (side == SIDE_B && !slot_from(self, entity, BASE) &&
                 slot_from(self, entity, SIDE_A))
            cursor = slot_from(self, entity, SIDE_A);
        else
            cursor = self->moved[side][i] =
                add_slot(self, side == SIDE_B ? past_run_of_a(self, cursor) : cursor, entity, side);
    }
    return true;
}

/* `favoured` wins where both moved it; as BASE, neither does. */
static uint32_t chosen_slot(const Ordering *self, uint32_t entity, Side favoured) {
    uint32_t a = slot_from(self, entity, SIDE_A);
    uint32_t b = slot_from(self, entity, SIDE_B);
    if (a && b)
        return slot_from(self, entity, favoured);
    return a ? a : b ? b : slot_from(self, entity, BASE);
}

static void list_members(const Ordering *self, Container *container, Side side, Side favoured) {
    container->counts[side] = 0;
    for (uint32_t slot = self->slots[0].next; slot; slot = self->slots[slot].next) {
        uint32_t entity = self->slots[slot].entity;
        if (self->merge->entities[entity].goes_to[side] == self->index &&
            chosen_slot(self, entity, favoured) == slot)
            container->members[side][container->counts[side]++] = entity;
    }
}

/* Its own elements in their own order, and then those that it gains. */
static void list_members_unordered(const Ordering *self, Container *container, Side side) {
    const ListMerge *merge = self->merge;
    const ChunkList *list = list_of_side(self, side);
    container->counts[side] = 0;
    for (uint32_t i = 0; list && i < list->count; i++)
        if (merge->entities[merge->entity_of[side][list->first + i]].goes_to[side] == self->index)
            container->members[side][container->counts[side]++] =
                merge->entity_of[side][list->first + i];
    for (uint32_t slot = self->slots[0].next; slot; slot = self->slots[slot].next) {
        const Entity *entity = &merge->entities[self->slots[slot].entity];
        if (entity->goes_to[side] == self->index && entity->was_in[side] != self->index &&
            chosen_slot(self, self->slots[slot].entity, SIDE_A) == slot)
            container->members[side][container->counts[side]++] = self->slots[slot].entity;
    }
}

static bool replicas_agree(const Ordering *self, const Container *container) {
    const Entity *entities = self->merge->entities;
    for (size_t a = 0, b = 0; a < container->counts[SIDE_A] && b < container->counts[SIDE_B];) {
        if (entities[container->members[SIDE_A][a]].goes_to[SIDE_B] != self->index)
            a++;
        else if (entities[container->members[SIDE_B][b]].goes_to[SIDE_A] != self->index)
            b++;
        else if (container->members[SIDE_A][a++] != container->members[SIDE_B][b++])
            return false;
    }
    return true;
}

bool order_members(ListMerge *merge, Container *container) {
    Merger *merger = merge->merger;
    Context *cx = &merger->run->work;
    Ordering self = {merge, container, (uint32_t)(container - merge->containers), .count = 1};
    size_t most = 1;
    for (Side side = BASE; side < SIDES; side++)
        most += list_of_side(&self, side) ? list_of_side(&self, side)->count : 0;
    if (!(self.slots = NEW_ARRAY(cx, OrderSlot, most)))
        return false;
    const ChunkList *base = list_of_side(&self, BASE);
    for (uint32_t i = 0; base && i < base->count; i++)
        add_slot(&self, i, merge->entity_of[BASE][base->first + i], BASE);
    if (!add_side(&self, SIDE_A) || !add_side(&self, SIDE_B))
        return false;
    bool is_unordered = merger->rules->is_unordered && merger->depth == 1;
    for (Side side = BASE; side < SIDES; side++) {
        if (!(container->members[side] = NEW_ARRAY(cx, uint32_t, self.count)))
            return false;
        if (is_unordered)
            list_members_unordered(&self, container, side);
        else
            list_members(&self, container, side, side);
    }
    if (is_unordered)
        return true;
    Side winner =
        replicas_agree(&self, container)
            ? SIDE_A
            : merge_conflict(merger, CONFLICT_ORDER, entity_trees(merge, container->parent, false),
                             entity_trail(merge, container->parent), "put in different orders");
    for (Side side = BASE; winner != BASE && side < SIDES; side++)
        list_members(&self, container, side, winner);
    return true;
}
