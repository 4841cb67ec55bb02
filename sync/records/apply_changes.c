#include "sync/records/values.h"

static const Tree *apply_to_fields(Context *cx, const FieldRule *rule, const Tree *from,
                                   const Tree *to, const Tree *onto, ChangeMode mode) {
    const Tree *labels = all_labels(cx, (const Tree *const[]){from, to}, 2);
    const Tree *result = onto == MISSING ? EMPTY : onto;
    for (size_t i = 0; i < tree_width(labels); i++) {
        const Tree *label = tree_label_at(labels, i);
        result = with_field_at(cx, result, label,
                               apply_changes(cx, rule_for(rule, label), field_at(from, label),
                                             field_at(to, label), field_at(onto, label), mode));
    }
    return result->kind == TREE_EMPTY && rule->label != MISSING && !rule->is_item ? MISSING
                                                                                  : result;
}

static const Tree *apply_to_items(Context *cx, const FieldRule *rule, const Tree *from,
                                  const Tree *to, const Tree *onto, ChangeMode mode) {
    ItemPairs change;
    ItemPairs had;
    ItemPairs has;
    if (!pair_items(cx, rule, from, to, mode == AS_EDITED, &change) ||
        !pair_items(cx, rule, from, onto, false, &had) ||
        !pair_items(cx, rule, to, onto, false, &has))
        return onto;
    Buffer items = {0};
    for (size_t i = 0; i < had.pairing.new_count; i++) {
        uint32_t was = had.pairing.old_of[i];
        uint32_t becomes = was == UNPAIRED ? UNPAIRED : change.pairing.new_of[was];
        const Tree *item =
            was == UNPAIRED ? had.fresh[i]
                            : apply_changes(cx, rule->item, change.old[was],
                                            becomes == UNPAIRED ? MISSING : change.fresh[becomes],
                                            had.fresh[i], mode);
        /* It may have been edited into one that `from` did not show. */
        uint32_t there = becomes == UNPAIRED ? UNPAIRED : has.pairing.new_of[becomes];
        if (item != MISSING && (there == UNPAIRED || had.pairing.old_of[there] != UNPAIRED))
            buffer_push(&items, &item, sizeof item);
    }
    for (size_t i = 0; i < change.pairing.new_count; i++) {
        uint32_t was = change.pairing.old_of[i];
        uint32_t there = has.pairing.new_of[i];
        bool is_there = there != UNPAIRED && had.pairing.old_of[there] == UNPAIRED;
        bool is_new = was == UNPAIRED || (had.pairing.new_of[was] == UNPAIRED &&
                                          !tree_equal(change.old[was], change.fresh[i]));
        if (is_new && !is_there)
            buffer_push(&items, &change.fresh[i], sizeof(const Tree *));
    }
    return set_from_buffer(cx, &items);
}

const Tree *apply_changes(Context *cx, const FieldRule *rule, const Tree *from, const Tree *to,
                          const Tree *onto, ChangeMode mode) {
    if (tree_equal_by_hash(from, to) || is_kept_apart(rule) ||
        (to == MISSING && (mode >= ONLY_GAINS || rule->role == FIELD_MINOR)))
        return onto;
    bool is_set = merges_as_set(rule, (const Tree *const[]){from, to, onto}, 3);
    if (mode == ONLY_ABSENT && from != MISSING && !is_set &&
        (rule->role != FIELD_RECORD || rule->is_item))
        return onto;
    if (rule->role == FIELD_RECORD && (!rule->is_item || to != MISSING))
        return apply_to_fields(cx, rule, from, to, onto, mode);
    if (mode != AS_EDITED && from != MISSING &&
        (rule->role == FIELD_MINOR || are_equivalent(cx, rule, from, to)))
        return onto;
    /* Taken whole, a set keeps its new order too. */
    if (is_set && (mode != AS_EDITED || !tree_equal(from, onto)))
        return apply_to_items(cx, rule, from, to, onto, mode);
    return to;
}
