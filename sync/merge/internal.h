/* The parts of the merge: nodes.c for nodes, and for lists lists.c, match_elements.c (which
 * element is which), placement.c (which stay, and where) and order.c (in what order). */
#ifndef FOCAL_SYNC_MERGE_INTERNAL_H
#define FOCAL_SYNC_MERGE_INTERNAL_H

#include "sync/forest.h"
#include "sync/merge/merge.h"
#include "sync/merge/order.h"

typedef struct Merger {
    Run *run;
    const MergeRules *rules;
    Judge judge;
    unsigned depth; /* forests that are open */
} Merger;

bool merge_node(Merger *merger, Triple *trees, const Schema *schema, const Trail *trail);
bool merge_forests(Merger *merger, Scope scope, Triple *trees, const Schema *schema);

/* Gives every side the winner's tree. Returns true. */
bool triple_take(Triple *trees, Side winner);

/* Asks the judge. `text` is NULL to have one made from the trees. */
Side merge_conflict(Merger *merger, ConflictKind kind, Triple trees, const Trail *trail,
                    const char *text);

/* One element, followed through the three forests. */
typedef struct Entity {
    uint32_t chunk[SIDES]; /* NO_INDEX on a side that does not have it */
    uint32_t was_in[SIDES];
    uint32_t goes_to[SIDES]; /* a Container; NO_INDEX on a side that will not have it */
    bool is_held;            /* by a conflict: neither side's move or deletion is applied */
    Side winner;             /* whom the judge chose, or BASE */
} Entity;

/* One list, followed likewise. */
typedef struct Container {
    uint32_t parent; /* an Entity, or NO_INDEX */
    const Tree *path;
    uint32_t list[SIDES];
    uint32_t next;         /* the parent's next */
    IdList members[SIDES]; /* in their final order */
} Container;

typedef struct ListMerge {
    Merger *merger;
    Scope scope;
    Forest forests[SIDES];
    Pairing pairings[SIDES];    /* of each replica with the base */
    uint32_t *entity_of[SIDES]; /* by chunk */
    Entity *entities;           /* a parent comes before its children in the side that it is from */
    size_t entity_count;
    Container *containers;
    size_t container_count;
    uint32_t *first_container; /* by entity, and one more for the root */
} ListMerge;

bool match_entities(ListMerge *merge);
bool place_entities(ListMerge *merge);

static inline bool is_on(const Entity *entity, Side side) {
    return entity->chunk[side] != NO_INDEX;
}

/* The entity as each side has it: whole, or only its shell. */
Triple entity_trees(const ListMerge *merge, uint32_t entity, bool as_shells);

/* For NO_INDEX, the way to the root. */
const Trail *entity_trail(const ListMerge *merge, uint32_t entity);

#endif
