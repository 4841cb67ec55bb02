/* Which entities stay, and in which lists.
 *
 * Each entity is first placed alone. The three results are then mended until each is a
 * tree: whatever stays has its parent, and nothing is inside itself. Mending only ever takes back a
 * change, so it ends. */
#include "sync/merge/internal.h"

#include "trees/compare.h"

static void send_all(Entity *entity, uint32_t container) {
    for (Side side = BASE; side < SIDES; side++)
        entity->goes_to[side] = container;
}

static void hold(Entity *entity) {
    entity->is_held = true;
    memcpy(entity->goes_to, entity->was_in, sizeof entity->goes_to);
}

/* A judge's choice that turns out impossible is not asked for twice. */
static void judge(ListMerge *merge, uint32_t index, ConflictKind kind, const char *text) {
    Entity *entity = &merge->entities[index];
    Side winner = merge_conflict(merge->merger, kind, entity_trees(merge, index, false),
                                 entity_trail(merge, index), text);
    if (winner == BASE || entity->winner != BASE)
        hold(entity);
    else
        send_all(entity, entity->was_in[winner]);
    entity->winner = entity->is_held ? BASE : winner;
}

static Side keeper_of(const Entity *entity) {
    return is_on(entity, SIDE_A) ? SIDE_A : SIDE_B;
}

static bool is_deleted_by_one(const Entity *entity) {
    return is_on(entity, BASE) && is_on(entity, SIDE_A) != is_on(entity, SIDE_B);
}

static uint32_t parent_in(const ListMerge *merge, uint32_t container) {
    return container == NO_INDEX ? NO_INDEX : merge->containers[container].parent;
}

/* A deletion that is contested is judged once, at the outermost thing that was deleted. */
static void contest(ListMerge *merge, uint32_t index) {
    Side keeper = keeper_of(&merge->entities[index]);
    for (;;) {
        uint32_t parent = parent_in(merge, merge->entities[index].was_in[keeper]);
        if (parent == NO_INDEX || !is_deleted_by_one(&merge->entities[parent]) ||
            keeper_of(&merge->entities[parent]) != keeper)
            break;
        index = parent;
    }
    const Entity *entity = &merge->entities[index];
    if (!entity->is_held && entity->winner == BASE)
        judge(merge, index, CONFLICT_DELETION, NULL);
}

static void decide_alone(ListMerge *merge, uint32_t index) {
    Entity *entity = &merge->entities[index];
    const uint32_t *was_in = entity->was_in;
    if (was_in[SIDE_A] == was_in[SIDE_B] || was_in[SIDE_B] == was_in[BASE])
        send_all(entity, was_in[SIDE_A]);
    else if (was_in[SIDE_A] == was_in[BASE])
        send_all(entity, was_in[SIDE_B]);
    else if (is_deleted_by_one(entity))
        send_all(entity, NO_INDEX);
    else
        judge(merge, index, CONFLICT_MOVES, "moved to different places");
}

static bool was_changed(const ListMerge *merge, uint32_t index) {
    const Entity *entity = &merge->entities[index];
    Triple shells = entity_trees(merge, index, true);
    return entity->was_in[keeper_of(entity)] != entity->was_in[BASE] ||
           !tree_equal_by_hash(shells.of[keeper_of(entity)], shells.of[BASE]);
}

/* What was deleted with a contested parent goes or stays with it. */
static bool follow_parent(ListMerge *merge, Entity *entity) {
    uint32_t index = is_deleted_by_one(entity) && !entity->is_held && entity->winner == BASE
                         ? parent_in(merge, entity->was_in[keeper_of(entity)])
                         : NO_INDEX;
    const Entity *parent = index == NO_INDEX ? NULL : &merge->entities[index];
    if (!parent || !is_deleted_by_one(parent) || keeper_of(parent) != keeper_of(entity) ||
        (!parent->is_held && parent->winner == BASE))
        return false;
    if (parent->is_held)
        hold(entity);
    else
        send_all(entity, entity->was_in[parent->winner]);
    entity->winner = parent->winner;
    return true;
}

/* Returns true if it changed anything. */
static bool find_parent(ListMerge *merge, uint32_t index, Side side) {
    Entity *entity = &merge->entities[index];
    uint32_t at = parent_in(merge, entity->goes_to[side]);
    Entity *parent = at == NO_INDEX ? NULL : &merge->entities[at];
    if (!parent || parent->goes_to[side] != NO_INDEX)
        return false;
    bool is_own_place = entity->goes_to[side] == entity->was_in[side];
    if (side != BASE && is_deleted_by_one(parent) && !parent->is_held && parent->winner == BASE) {
        contest(merge, at);
    } else if (!is_own_place && entity->winner == BASE) {
        entity->goes_to[side] = entity->was_in[side];
        entity->goes_to[BASE] = entity->was_in[BASE];
    } else if (side == BASE && is_own_place) {
        parent->goes_to[BASE] = parent->was_in[BASE];
    } else if (parent->winner != BASE && entity->was_in[parent->winner] != entity->goes_to[side]) {
        /* The judge let the parent go, so what was put into it is as the deleter has it. */
        send_all(entity, entity->was_in[parent->winner]);
        entity->winner = parent->winner;
    } else {
        hold(is_own_place ? parent : entity);
    }
    return true;
}

static void break_cycle(ListMerge *merge, uint32_t start, Side side) {
    uint32_t index = start;
    bool is_judged = side == BASE;
    Side winner = BASE;
    do {
        Entity *entity = &merge->entities[index];
        uint32_t next = parent_in(merge, entity->goes_to[side]);
        bool was_moved = entity->was_in[SIDE_A] != entity->was_in[SIDE_B] && !entity->is_held;
        if (side == BASE) {
            entity->goes_to[BASE] = entity->was_in[BASE];
        } else if (was_moved && !is_judged) {
            judge(merge, index, CONFLICT_MOVES, "the two moves would put it inside itself");
            is_judged = true;
            winner = entity->winner;
        } else if (was_moved && winner != BASE && entity->winner == BASE) {
            send_all(entity, entity->was_in[winner]);
            entity->winner = winner;
        } else if (was_moved) {
            hold(entity);
        }
        index = next;
    } while (index != start);
}

/* `visits` has room for each entity. Returns true if there was a cycle. */
static bool mend_cycles(ListMerge *merge, Side side, uint32_t *visits) {
    memset(visits, 0xFF, merge->entity_count * sizeof *visits);
    for (uint32_t start = 0; start < merge->entity_count; start++) {
        uint32_t index = start;
        for (; index != NO_INDEX && visits[index] == NO_INDEX;
             index = parent_in(merge, merge->entities[index].goes_to[side]))
            visits[index] = start;
        if (index != NO_INDEX && visits[index] == start) {
            break_cycle(merge, index, side);
            return true;
        }
    }
    return false;
}

static bool mend(ListMerge *merge, uint32_t *visits) {
    bool changed = false;
    for (uint32_t i = 0; i < merge->entity_count; i++)
        changed |= follow_parent(merge, &merge->entities[i]);
    if (changed)
        return true;
    for (Side side = SIDES; !changed && side-- > BASE;) {
        for (uint32_t i = 0; i < merge->entity_count; i++)
            changed |= find_parent(merge, i, side);
        changed = changed || mend_cycles(merge, side, visits);
    }
    return changed;
}

bool place_entities(ListMerge *merge) {
    Run *run = merge->merger->run;
    uint32_t *visits = NEW_ARRAY(&run->work, uint32_t, merge->entity_count);
    if (!visits)
        return false;
    for (uint32_t i = 0; i < merge->entity_count; i++)
        decide_alone(merge, i);
    for (uint32_t i = 0; i < merge->entity_count; i++)
        if (is_deleted_by_one(&merge->entities[i]) && was_changed(merge, i))
            contest(merge, i);
    for (size_t rounds = 0; mend(merge, visits); rounds++)
        if (rounds > 8 * merge->entity_count)
            return REFUSE(run->cx, "the two sides' moves and deletions cannot be reconciled");
    return !run->cx->error->raised;
}
