#include "sync/merge/order.h"

#include "alignment/align.h"
#include "core/hash_table.h"

/* Where one element stands in one list. */
typedef struct ListPosition {
    uint32_t index; /* plus one; 0 if the list lacks it */
    uint32_t slot;  /* that this list gave it, or 0 */
} ListPosition;

typedef struct Element {
    uint32_t id;
    size_t seen_in[2]; /* the last call of order_agrees in which each of its lists had it */
    ListPosition in[];
} Element;

typedef struct OrderSlot {
    const Element *element;
    uint32_t next;
    size_t giver;
} OrderSlot;

struct Order {
    size_t list_count, comparisons;
    HashTable elements;
    OrderSlot *slots; /* the first is the list's start */
    uint32_t slot_count;
};

static Element *element_for(const Order *self, uint32_t id) {
    return (Element *)table_find(&self->elements, TABLE_KEY(id, 0));
}

static uint32_t add_slot(Order *self, uint32_t after, Element *element, size_t giver) {
    self->slots[self->slot_count] = (OrderSlot){element, self->slots[after].next, giver};
    return element->in[giver].slot = self->slots[after].next = self->slot_count++;
}

/* Where several sides added something at one place, each one's run stays whole. */
static uint32_t past_earlier_runs(const Order *self, uint32_t slot, size_t side) {
    for (uint32_t next = 0; (next = self->slots[slot].next) && self->slots[next].giver &&
                            !self->slots[next].element->in[side].index;)
        slot = next;
    return slot;
}

static uint32_t first_slot(const Order *self, const Element *element) {
    for (size_t list = 0; list < self->list_count; list++)
        if (element->in[list].slot)
            return element->in[list].slot;
    return 0;
}

static bool add_list(Context *cx, Order *self, const IdList *lists, size_t side) {
    IdList list = lists[side];
    Pairing with_base;
    if (!pairing_init(cx, &with_base, lists[0].count, list.count))
        return false;
    for (uint32_t i = 0; i < list.count; i++) {
        Element *element = element_for(self, list.at[i]);
        if (!element) {
            element =
                allocate_array(cx, 1, sizeof(Element) + self->list_count * sizeof(ListPosition));
            if (!element || !table_store(cx, &self->elements, TABLE_KEY(list.at[i], 0), element))
                return false;
            element->id = list.at[i];
        }
        if (element->in[0].index)
            pair(&with_base, element->in[0].index - 1, i);
        element->in[side].index = i + 1;
    }
    const bool *anchors = pairing_anchors(cx, &with_base);
    uint32_t cursor = 0;
    for (size_t i = 0; anchors && i < list.count; i++) {
        Element *element = element_for(self, list.at[i]);
        bool is_placed = anchors[i] || (!element->in[0].index && first_slot(self, element));
        cursor = is_placed ? first_slot(self, element)
                           : add_slot(self, past_earlier_runs(self, cursor, side), element, side);
    }
    return anchors;
}

Order *order_new(Context *cx, const IdList *lists, size_t count) {
    size_t most = 1;
    for (size_t i = 0; i < count; i++)
        most += lists[i].count;
    Order order = {count, 0, {.is_in_arena = true}, NEW_ARRAY(cx, OrderSlot, most), 1};
    bool fine = order.slots;
    for (size_t side = 0; fine && side < count; side++)
        fine = add_list(cx, &order, lists, side);
    return fine ? allocate_copy(cx, &order, sizeof order) : NULL;
}

static uint32_t chosen_slot(const Order *self, const Element *element, size_t favoured) {
    uint32_t moved_to = 0;
    for (size_t side = 1; side < self->list_count; side++) {
        if (moved_to && element->in[side].slot)
            return element->in[element->in[favoured].slot ? favoured : 0].slot;
        moved_to = moved_to ? moved_to : element->in[side].slot;
    }
    return moved_to ? moved_to : element->in[0].slot;
}

IdList order_merged(Context *cx, const Order *order, size_t favoured) {
    IdList list = {NEW_ARRAY(cx, uint32_t, order->slot_count), 0};
    for (uint32_t slot = order->slots[0].next; list.at && slot; slot = order->slots[slot].next)
        if (chosen_slot(order, order->slots[slot].element, favoured) == slot)
            list.at[list.count++] = order->slots[slot].element->id;
    return list;
}

bool order_agrees(Order *order, IdList a, IdList b) {
    size_t call = ++order->comparisons;
    for (size_t i = 0; i < a.count; i++)
        element_for(order, a.at[i])->seen_in[0] = call;
    for (size_t i = 0; i < b.count; i++)
        element_for(order, b.at[i])->seen_in[1] = call;
    for (size_t i = 0, k = 0; i < a.count && k < b.count;) {
        if (element_for(order, a.at[i])->seen_in[1] != call)
            i++;
        else if (element_for(order, b.at[k])->seen_in[0] != call)
            k++;
        else if (a.at[i++] != b.at[k++])
            return false;
    }
    return true;
}
