/* Pairing rows by identifiers and by equality. */
#include "sync/records/matching/evidence.h"

bool row_match_start(RowMatch *match) {
    Context *cx = match->sync->cx;
    match->values = (HashTable){.equal = text_keys_equal, .is_in_arena = true};
    if (!(match->doubt_of = NEW_ARRAY(cx, uint32_t, match->old.count)) ||
        !(match->passed_over = NEW_ARRAY(cx, PassedOver, match->old.count)) ||
        !(match->is_weak = NEW_ARRAY(cx, bool, match->old.count)))
        return false;
    memset(match->doubt_of, 0xFF, match->old.count * sizeof *match->doubt_of);
    return pairing_init(cx, &match->pairing, match->old.count, match->fresh.count);
}

void row_match_pair(RowMatch *match, size_t old, size_t fresh) {
    pair(&match->pairing, old, fresh);
    if (match->is_history)
        match->fresh.at[fresh]->record = match->old.at[old]->record;
}

const Tree *row_looks(const RowMatch *match, const Row *row) {
    const FieldRule *rule = &match->sync->model.record;
    const Tree *fields = row->fields;
    for (size_t i = 0; match->ignores_identifiers && i < rule->field_count; i++)
        if (is_kept_apart(&rule->fields[i]))
            fields = with_field_at(match->sync->cx, fields, rule->fields[i].label, MISSING);
    return fields;
}

static Row *row_at(const RowMatch *match, size_t index) {
    return index < match->old.count ? match->old.at[index]
                                    : match->fresh.at[index - match->old.count];
}

static bool is_paired(const RowMatch *match, size_t index) {
    return (index < match->old.count ? match->pairing.new_of[index]
                                     : match->pairing.old_of[index - match->old.count]) != UNPAIRED;
}

static void link_records(RowMatch *match) {
    for (size_t i = 0; match->is_history && i < match->fresh.count; i++) {
        uint32_t old = match->pairing.old_of[i];
        match->fresh.at[i]->record = old == UNPAIRED ? NULL : match->old.at[old]->record;
    }
}

bool match_keys(RowMatch *match, const Tree **keys) {
    bool done =
        align_unique(match->sync->cx, &match->pairing, (Keys){keys, keys + match->old.count});
    link_records(match);
    return done;
}

bool match_identifiers(RowMatch *match, bool *has_common) {
    RecordSync *sync = match->sync;
    size_t count = match->old.count + match->fresh.count;
    const Tree **keys = list_reserve(sync->cx, count);
    for (size_t i = 0; keys && i < count; i++) {
        const Tree *identifier = row_identifier(sync, row_at(match, i));
        keys[i] = identifier == MISSING ? MISSING
                                        : tree_edge(sync->cx, row_at(match, i)->kind, identifier);
    }
    Pairing any;
    if (!keys || !pairing_init(sync->cx, &any, match->old.count, match->fresh.count) ||
        !match_keys(match, keys))
        return false;
    *has_common = false;
    for (size_t i = 0; i < count; i++) {
        keys[i] =
            keys[i] == MISSING || is_on_demand(sync, row_at(match, i)->kind) ? MISSING : keys[i];
        if ((*has_common = keys[i] != MISSING && is_paired(match, i)))
            return true;
    }
    bool done = align_by_key(sync->cx, &any, (Keys){keys, keys + match->old.count});
    *has_common = any.pair_count;
    return done;
}

static const Tree *equality_key(const RowMatch *match, const Row *row, unsigned how,
                                bool with_identifier) {
    RecordSync *sync = match->sync;
    Context *cx = sync->cx;
    const FieldRule *rule = &sync->model.record;
    const SyncRecord *parent = row_parent(row);
    /* A record with no fields, such as a separator, is known only by where it stands. */
    if (is_on_demand(sync, row->kind) || ((how & SAME_PARENT) ? !parent : !tree_width(row->fields)))
        return MISSING;
    const Tree *fields = (how & SAME_MEANING) ? normal_form(cx, rule, row->fields) : row->fields;
    for (size_t i = 0; i < rule->field_count; i++)
        if (is_kept_apart(&rule->fields[i]))
            fields = with_field_at(cx, fields, rule->fields[i].label,
                                   with_identifier && rule->fields[i].role == FIELD_IDENTIFIER
                                       ? field_at(row->fields, rule->fields[i].label)
                                       : MISSING);
    const Tree *key = tree_edge(cx, row->kind, fields);
    if (!(how & SAME_PARENT))
        return key;
    return tree_edge(
        cx, tree_value(cx, (Text){(const char *)&parent->number, sizeof parent->number}), key);
}

/* Rows with different identifiers must not meet, so there is a round for each way in which two rows
 * can fail to have them. */
typedef enum Round { EQUAL_IDENTIFIERS, OLD_HAS_NONE, NEW_HAS_NONE, ANY_IDENTIFIERS } Round;

static bool takes_part(const RowMatch *match, Round round, size_t index) {
    bool must_lack = round == (index < match->old.count ? OLD_HAS_NONE : NEW_HAS_NONE);
    return !is_paired(match, index) &&
           !(must_lack && row_has_identifier(match, row_at(match, index)));
}

static bool match_round(RowMatch *match, unsigned how, Round round) {
    Context *cx = match->sync->cx;
    size_t count = match->old.count + match->fresh.count;
    size_t taking_part[2] = {0, 0};
    size_t identified = 0;
    for (size_t i = 0; i < count; i++) {
        taking_part[i >= match->old.count] += takes_part(match, round, i);
        identified += !is_paired(match, i) && row_has_identifier(match, row_at(match, i));
    }
    if (!taking_part[0] || !taking_part[1] ||
        (!identified && (round == OLD_HAS_NONE || round == NEW_HAS_NONE)))
        return true;
    const Tree **keys = list_reserve(cx, count);
    for (size_t i = 0; keys && i < count; i++)
        keys[i] = takes_part(match, round, i) && !((how & NOT_GONE) && row_at(match, i)->is_gone)
                      ? equality_key(match, row_at(match, i), how, round == EQUAL_IDENTIFIERS)
                      : MISSING;
    bool done = keys && ((how & ONLY_UNIQUE) ? align_unique : align_identical)(
                            cx, &match->pairing, (Keys){keys, keys + match->old.count});
    link_records(match);
    return done && !cx->error->raised;
}

bool match_equal(RowMatch *match, unsigned how) {
    /* A row that is still there has the first claim, before one like it that was deleted. */
    bool has_gone = false;
    for (size_t i = 0; !(how & NOT_GONE) && i < match->old.count; i++)
        has_gone |= match->old.at[i]->is_gone;
    if (has_gone && !match_equal(match, how | NOT_GONE))
        return false;
    if (match->ignores_identifiers)
        return match_round(match, how, ANY_IDENTIFIERS);
    return match_round(match, how, EQUAL_IDENTIFIERS) && match_round(match, how, OLD_HAS_NONE) &&
           match_round(match, how, NEW_HAS_NONE);
}
