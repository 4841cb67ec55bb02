/* The order of a merged list, from the orders of a base and of any number of sides.
 *
 * Every slot of the base's list stays, as a landmark, whether or not its element does. Each side
 * adds a slot for each element that it added or moved, after the slot of the element before it. An
 * element then stands in the slot that the side which moved it gave it. */
#ifndef FOCAL_SYNC_MERGE_ORDER_H
#define FOCAL_SYNC_MERGE_ORDER_H

#include "core/context.h"

/* Elements, by any numbers that tell them apart. */
typedef struct IdList {
    uint32_t *at;
    size_t count;
} IdList;

typedef struct Order Order;

/* The first list is the base's. */
Order *order_new(Context *cx, const IdList *lists, size_t count);

/* Every element of any list. Where several sides moved one, the list numbered `favoured` has its
 * way. `at` is NULL on failure. */
IdList order_merged(Context *cx, const Order *order, size_t favoured);

/* Do the two have the elements that they share in the same order? They must come from the `order`.
 */
bool order_agrees(Order *order, IdList a, IdList b);

#endif
