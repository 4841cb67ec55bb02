#include "schemas/membership.h"

#include "core/buffer.h"
#include "core/limits.h"
#include "schemas/membership_table.h"
#include "trees/compare.h"
#include "trees/list.h"

enum { CHEAP_COST = 32, CHECKPOINT_EVERY = 64, VISITS_BEFORE_DISPATCH = 256 };

/* Inlined, its locals would add to each of the LIMIT_SCHEMA_DEPTH frames that `test` may stack. */
#define OWN_FRAME __attribute__((noinline))

typedef struct Goal {
    const Schema *reference;
    const Tree *list;
} Goal;

/* A recursive schema being tested on one list. It does not recur down the list in C: where it
 * needs an answer about a tail, it stops with that as `wanted`, and is tried again once known. */
typedef struct Spine {
    size_t length;
    Goal wanted;
} Spine;

static const Verdict stored_verdicts[] = {VERDICT_NO, VERDICT_YES};

static TableKey key_of(const Schema *schema, Cursor at) {
    return (TableKey){(uintptr_t)cursor_address(at), (uintptr_t)schema, cursor_remaining(at)};
}

OWN_FRAME static const Verdict *recall(const Membership *membership, const Schema *schema,
                                       Cursor at) {
    return table_find(&membership->answers, key_of(schema, at));
}

OWN_FRAME static Verdict remember(Membership *membership, const Schema *schema, Cursor at,
                                  Verdict verdict) {
    if (verdict == VERDICT_FAILED || !table_store(membership->cx, &membership->answers,
                                                  key_of(schema, at), &stored_verdicts[verdict]))
        return VERDICT_FAILED;
    return verdict;
}

static Verdict test(Membership *membership, const Schema *schema, const Tree *tree);

Verdict schema_has(Membership *membership, const Schema *schema, const Tree *tree) {
    if (schema == &schema_any)
        return VERDICT_YES;
    if (!membership->dispatcher && membership->visits >= VISITS_BEFORE_DISPATCH &&
        membership->cx->fusion != FUSION_OFF)
        membership->dispatcher = dispatcher_new();
    size_t steps = 0;
    Verdict verdict = membership->dispatcher
                          ? dispatch(membership->dispatcher, schema, tree, &steps)
                          : VERDICT_FAILED;
    membership->visits += steps;
    membership->cost += steps;
    if (verdict != VERDICT_FAILED)
        return verdict;
    Spine *spine = membership->spine;
    membership->spine = NULL;
    verdict = test(membership, schema, tree);
    membership->spine = spine;
    return verdict;
}

static Verdict test_child(Membership *membership, const Schema *schema, const Tree *parent,
                          size_t index) {
    if (schema->kind == SCHEMA_ANY)
        return VERDICT_YES;
    if (parent->kind == TREE_RECORD)
        return schema_has(membership, schema, record_edge(parent, index).child);
    if (index == 0)
        return schema_has(membership, schema, tree_is_value(parent) ? EMPTY : list_head(parent));
    const Tree *tail = list_tail(membership->cx, parent);
    return tail ? test(membership, schema, tail) : VERDICT_FAILED;
}

static bool wildcard_may_take(const Record *record, const Tree *label) {
    for (size_t i = 0; i < record->wildcard_count; i++)
        if (names_contain(record->wildcards[i].labels, label))
            return true;
    return false;
}

bool record_suits_labels(const Record *record, const Tree *tree) {
    size_t named = 0;
    size_t width = tree_width(tree);
    if (width > record->field_count && !record->wildcard_count)
        return false;
    for (size_t i = 0; i < record->field_count; i++) {
        bool present = tree_has(tree, record->fields[i].label);
        if (!present && !record->fields[i].is_optional)
            return false;
        named += present;
    }
    return named == width || record->wildcard_count;
}

/* Hall's condition, both ways: no set of wildcards has too many children that can go nowhere
 * else, or too few that can go to it. */
OWN_FRAME static bool counts_can_be_met(const Record *record, const uint32_t children_with[]) {
    unsigned sets = 1U << record->wildcard_count;
    for (unsigned set = 0; set < sets; set++) {
        uint64_t least = 0;
        uint64_t most = 0;
        for (size_t i = 0; i < record->wildcard_count; i++) {
            least += set >> i & 1 ? record->wildcards[i].least : 0;
            most += set >> i & 1 ? record->wildcards[i].most : 0;
        }
        uint64_t forced = 0;
        uint64_t possible = 0;
        for (unsigned choices = 0; choices < sets; choices++) {
            forced += choices & ~set ? 0 : children_with[choices];
            if (choices & set)
                possible += children_with[choices] + children_with[choices + sets];
        }
        if (forced > most || possible < least)
            return false;
    }
    return true;
}

/* The choices have a bit for each wildcard that could take the child, then one for its field. */
static Verdict find_choices(Membership *membership, const Record *record, const Tree *tree,
                            size_t index, unsigned *choices) {
    const Tree *label = tree_label_at(tree, index);
    const Field *field = record_field(record, label);
    Verdict verdict = field ? test_child(membership, field->schema, tree, index) : VERDICT_NO;
    if (field && (!field->is_optional || !wildcard_may_take(record, label))) {
        *choices = 1U << record->wildcard_count;
        return verdict;
    }
    *choices = (unsigned)(verdict == VERDICT_YES) << record->wildcard_count;
    for (size_t i = 0; i < record->wildcard_count && verdict != VERDICT_FAILED; i++) {
        if (!names_contain(record->wildcards[i].labels, label))
            continue;
        verdict = test_child(membership, record->wildcards[i].schema, tree, index);
        *choices |= (unsigned)(verdict == VERDICT_YES) << i;
    }
    return verdict == VERDICT_FAILED ? verdict : verdict_of(*choices);
}

OWN_FRAME static Verdict test_wildcards(Membership *membership, const Record *record,
                                        const Tree *tree) {
    Arena *arena = &membership->scratch.arena;
    ArenaMark mark = arena_mark(arena);
    uint32_t *children_with =
        NEW_ARRAY(&membership->scratch, uint32_t, (size_t)2 << record->wildcard_count);
    Verdict verdict = children_with ? VERDICT_YES : VERDICT_FAILED;
    for (size_t i = 0; i < tree_width(tree) && verdict == VERDICT_YES; i++) {
        unsigned choices = 0;
        verdict = find_choices(membership, record, tree, i, &choices);
        children_with[choices]++;
        membership->cost++;
    }
    if (verdict == VERDICT_YES)
        verdict = verdict_of(counts_can_be_met(record, children_with));
    arena_rewind(arena, mark);
    return verdict;
}

static Verdict test_record(Membership *membership, const Record *record, const Tree *tree) {
    if (!record_suits_labels(record, tree))
        return VERDICT_NO;
    if (record->wildcard_count && !record->is_open)
        return test_wildcards(membership, record, tree);
    Verdict verdict = VERDICT_YES;
    for (size_t i = 0; i < record->field_count && verdict == VERDICT_YES; i++) {
        if (record->fields[i].schema->kind == SCHEMA_ANY)
            continue;
        size_t index = tree_index(tree, record->fields[i].label);
        if (index < tree_width(tree))
            verdict = test_child(membership, record->fields[i].schema, tree, index);
    }
    return verdict;
}

static bool is_checkpoint(Cursor at, const Tree *list) {
    return cursor_remaining(at) % CHECKPOINT_EVERY == 0 || cursor_remaining(at) == list->count;
}

OWN_FRAME static Verdict test_list(Membership *membership, const Schema *schema, const Tree *list) {
    if (!tree_is_list(list) || schema->first->kind == SCHEMA_ANY)
        return verdict_of(tree_is_list(list));
    size_t cost = membership->cost;
    Verdict verdict = VERDICT_YES;
    Cursor at = list_cursor(list);
    while (verdict == VERDICT_YES && cursor_remaining(at)) {
        const Verdict *known = is_checkpoint(at, list) ? recall(membership, schema, at) : NULL;
        if (known) {
            verdict = *known;
            break;
        }
        verdict = schema_has(membership, schema->first, cursor_next(&at));
    }
    if (membership->cost - cost <= CHEAP_COST)
        return verdict;
    membership->cost = cost;
    size_t reached = cursor_remaining(at);
    for (at = list_cursor(list); cursor_remaining(at) > reached; cursor_next(&at))
        if (is_checkpoint(at, list))
            verdict = remember(membership, schema, at, verdict);
    return verdict;
}

OWN_FRAME static Verdict test_down_spine(Membership *membership, Goal goal) {
    Buffer waiting = {0};
    Spine spine;
    Verdict verdict = VERDICT_FAILED;
    membership->spine = &spine;
    /* This frame is as large as a test's. */
    membership->depth++;
    for (;;) {
        spine = (Spine){.length = goal.list->count};
        verdict = test(membership, goal.reference->first, goal.list);
        if (spine.wanted.list && BUFFER_PUSH(membership->cx, &waiting, Goal, goal)) {
            goal = spine.wanted;
            continue;
        }
        verdict = remember(membership, goal.reference, list_cursor(goal.list), verdict);
        if (verdict == VERDICT_FAILED || !waiting.length)
            break;
        waiting.length -= sizeof goal;
        goal = BUFFER_ITEMS(&waiting, Goal)[BUFFER_COUNT(&waiting, Goal)];
    }
    membership->depth--;
    membership->spine = NULL;
    buffer_free(&waiting);
    return verdict;
}

static Verdict test_reference(Membership *membership, const Schema *schema, const Tree *tree) {
    if (!schema->first) {
        context_fail(membership->cx, "a schema is used before its definition is complete");
        return VERDICT_FAILED;
    }
    const Verdict *known = recall(membership, schema, list_cursor(tree));
    if (known)
        return *known;
    if (tree_is_cell(tree)) {
        if (!membership->spine)
            return test_down_spine(membership, (Goal){schema, tree});
        if (tree->count < membership->spine->length) {
            membership->spine->wanted = (Goal){schema, tree};
            return VERDICT_FAILED;
        }
    }
    size_t cost = membership->cost;
    Verdict verdict = test(membership, schema->first, tree);
    if (membership->cost - cost <= CHEAP_COST)
        return verdict;
    membership->cost = cost;
    return remember(membership, schema, list_cursor(tree), verdict);
}

static Verdict test_by_kind(Membership *membership, const Schema *schema, const Tree *tree) {
    Verdict first = VERDICT_FAILED;
    switch (schema->kind) {
    case SCHEMA_ANY:
        return VERDICT_YES;
    case SCHEMA_VALUE:
        return verdict_of(tree_is_value(tree));
    case SCHEMA_TREE:
        return verdict_of(tree_equal(schema->tree, tree));
    case SCHEMA_RECORD:
        return test_record(membership, &schema->record, tree);
    case SCHEMA_LIST:
        return test_list(membership, schema, tree);
    case SCHEMA_UNION:
        first = test(membership, schema->first, tree);
        return first == VERDICT_NO ? test(membership, schema->second, tree) : first;
    case SCHEMA_INTERSECTION:
        first = test(membership, schema->first, tree);
        return first == VERDICT_YES ? test(membership, schema->second, tree) : first;
    case SCHEMA_COMPLEMENT:
        first = test(membership, schema->first, tree);
        return first == VERDICT_FAILED ? first : verdict_of(first == VERDICT_NO);
    case SCHEMA_REFERENCE:
        return test_reference(membership, schema, tree);
    }
    return first;
}

static Verdict test(Membership *membership, const Schema *schema, const Tree *tree) {
    /* The evaluations in progress are on the same C stack, so they take their share. */
    size_t taken = (size_t)membership->cx->depth * (LIMIT_SCHEMA_DEPTH / LIMIT_EVALUATION_DEPTH);
    if (membership->depth + taken >= LIMIT_SCHEMA_DEPTH) {
        context_past_limit(membership->cx, "schema tests are nested too deeply",
                           LIMIT_SCHEMA_DEPTH);
        return VERDICT_FAILED;
    }
    membership->visits++;
    membership->cost++;
    membership->depth++;
    Verdict verdict = test_by_kind(membership, schema, tree);
    membership->depth--;
    return verdict;
}

Membership membership_new(Context *cx) {
    return (Membership){.cx = cx, .scratch = context_scratch(cx)};
}

void membership_free(Membership *membership) {
    table_free(&membership->answers);
    dispatcher_free(membership->dispatcher);
    arena_free(&membership->scratch.arena);
}
