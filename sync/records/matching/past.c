/* Which row of a replica is which of those that it showed at the last run. */
#include "sync/records/matching/evidence.h"

enum { MOST_NAMED = 20 };

/* Some programs number their items anew each time that they save. Then rows that are otherwise
 * unchanged turn up under one another's identifiers. */
static bool looks_renumbered(const RowMatch *match, bool *answer) {
    RowMatch by_content = {match->sync, match->old, match->fresh, .ignores_identifiers = true};
    if (!row_match_start(&by_content) || !match_equal(&by_content, ONLY_UNIQUE))
        return false;
    for (size_t i = 0; !*answer && i < match->fresh.count; i++) {
        uint32_t old = by_content.pairing.old_of[i];
        uint32_t by_identifier = match->pairing.old_of[i];
        *answer = old != UNPAIRED && by_identifier != UNPAIRED && by_identifier != old;
    }
    return true;
}

static bool match_by_identifiers(RowMatch *match, size_t side) {
    RecordSync *sync = match->sync;
    bool has_common = false;
    bool is_renumbered = false;
    if (!match_identifiers(match, &has_common) ||
        (has_common &&
         model_lists(&sync->model, "renumbered", sync->sides[side].replica->converter.format) &&
         !looks_renumbered(match, &is_renumbered)))
        return false;
    for (size_t i = 0; is_renumbered && i < match->fresh.count; i++)
        if (match->pairing.old_of[i] != UNPAIRED) {
            unpair(&match->pairing, i);
            match->fresh.at[i]->record = NULL;
        }
    match->ignores_identifiers = !has_common || is_renumbered;
    return true;
}

/* A row's parent is evidence of the row, and the rows inside a parent are evidence of the parent.
 */
static bool match_by_content(RowMatch *match) {
    bool has_containers = match->sync->model.children != MISSING;
    if (has_containers && !match_equal(match, ONLY_UNIQUE))
        return false;
    for (size_t before = SIZE_MAX; before != match->pairing.pair_count;) {
        before = match->pairing.pair_count;
        if (has_containers && !match_by_evidence(match, EQUAL_CONTAINERS))
            return false;
        if (!match_equal(match, SAME_PARENT) ||
            (has_containers && !match_by_evidence(match, CONTAINERS)))
            return false;
        if (before == match->pairing.pair_count && has_containers &&
            !match_equal(match, SAME_FIELDS))
            return false;
        if (before == match->pairing.pair_count && !match_by_evidence(match, ALL_ROWS))
            return false;
        if (before == match->pairing.pair_count && !match_equal(match, SAME_MEANING | SAME_PARENT))
            return false;
    }
    return true;
}

/* An override is known by its series and its occurrence, even where the series has a new
 * identifier. */
static bool match_overrides(RowMatch *match) {
    RecordSync *sync = match->sync;
    size_t count = match->old.count;
    HashTable renamed = {.equal = tree_keys_equal, .is_in_arena = true};
    const Tree **keys = list_reserve(sync->cx, count + match->fresh.count);
    for (size_t i = 0; keys && i < count; i++) {
        const Row *row = match->old.at[i];
        uint32_t fresh = match->pairing.new_of[i];
        bool is_override = row_occurrence(sync, row) != MISSING;
        keys[i] = is_override ? row_identifier(sync, row) : MISSING;
        if (!is_override && fresh != UNPAIRED && row_has_identifier(match, row) &&
            !table_store(sync->cx, &renamed, tree_key(row_identifier(sync, match->fresh.at[fresh])),
                         row_identifier(sync, row)))
            return false;
    }
    for (size_t i = 0; keys && i < match->fresh.count; i++) {
        Row row = *match->fresh.at[i];
        const Tree *was =
            row_occurrence(sync, &row) == MISSING
                ? NULL
                : table_find(&renamed, tree_key(field_at(row.fields, sync->model.identifier)));
        row.fields = was ? with_field_at(sync->cx, row.fields, sync->model.identifier, was) : EMPTY;
        keys[count + i] = row_identifier(sync, &row);
    }
    return keys && match_keys(match, keys);
}

static bool match_series_first(RowMatch *match) {
    match->awaits_series = match->ignores_identifiers && match->sync->model.occurrence != MISSING;
    if (match->awaits_series && !(match_by_content(match) && match_overrides(match)))
        return false;
    match->awaits_series = false;
    return match_by_content(match);
}

static bool is_unidentified(const RowMatch *match, const Row *row) {
    return !is_on_demand(match->sync, row->kind) && tree_width(row->fields) &&
           (match->ignores_identifiers || !row_has_identifier(match, row));
}

/* Names the unpaired rows that no identifier and no doubt accounts for. NULL if there is none. */
static const char *unexplained(const RowMatch *match, bool is_old) {
    Rows rows = is_old ? match->old : match->fresh;
    Buffer names = {0};
    size_t count = 0;
    for (size_t i = 0; i < rows.count; i++) {
        const Row *row = rows.at[i];
        if ((is_old ? match->pairing.new_of : match->pairing.old_of)[i] != UNPAIRED ||
            row->is_gone ||
            (is_old && match->doubt_of[i] != UNPAIRED &&
             match->pairing.old_of[match->doubt_of[i]] == UNPAIRED) ||
            !is_unidentified(match, row))
            continue;
        if (count++ < MOST_NAMED)
            buffer_format(&names, "%s%s", count > 1 ? ", " : "",
                          fields_words(match->sync, row->kind, row->fields));
    }
    if (count > MOST_NAMED)
        buffer_format(&names, " and %zu more", count - MOST_NAMED);
    const char *text = buffer_finish(match->sync->cx, &names);
    return count ? text : NULL;
}

static const Tree *own_version(const Row *row, size_t side) {
    return row->record->in[side].own ? row->record->in[side].own : row->record->base;
}

/* Of rows that look the same in this replica, which one was removed may matter to the others. */
static bool check_lookalikes(RowMatch *match, size_t side) {
    RecordSync *sync = match->sync;
    HashTable removed = {.equal = tree_keys_equal, .is_in_arena = true};
    for (size_t i = 0; i < match->old.count; i++) {
        const Row *row = match->old.at[i];
        if (match->pairing.new_of[i] == UNPAIRED && !row->is_gone && is_unidentified(match, row) &&
            !table_store(sync->cx, &removed, tree_key(row_looks(match, row)), &match->old.at[i]))
            return false;
    }
    for (size_t i = 0; removed.count && i < match->old.count; i++) {
        const Row *kept = match->old.at[i];
        Row *const *gone = match->pairing.new_of[i] == UNPAIRED
                               ? NULL
                               : table_find(&removed, tree_key(row_looks(match, kept)));
        if (!gone || (*gone)->was_in != kept->was_in ||
            match->doubt_of[gone - match->old.at] != UNPAIRED)
            continue;
        if (!tree_equal(own_version(*gone, side), own_version(kept, side)))
            match->doubt_of[gone - match->old.at] = match->pairing.new_of[i];
        else
            report_note(sync->report,
                        "%s had %s more than once, and has lost one. Which one is in doubt, so "
                        "their order decided.",
                        side_path(sync, side), fields_words(sync, kept->kind, kept->fields));
    }
    return true;
}

static bool has_stayed(const RowMatch *match, size_t old) {
    uint32_t fresh = match->pairing.new_of[old];
    const Row *row = match->old.at[old];
    return fresh != UNPAIRED && row_parent(match->fresh.at[fresh]) == row->was_in &&
           tree_equal_by_hash(row_looks(match, row), row_looks(match, match->fresh.at[fresh]));
}

/* Rows that look the same. */
typedef struct Lookalikes {
    const Row *row; /* one of them */
    bool is_noted;
} Lookalikes;

/* Only a lookalike that has stayed as it was in another parent is plainly not the changed one. */
static bool note_changed_lookalikes(const RowMatch *match, size_t side) {
    RecordSync *sync = match->sync;
    HashTable groups = {.equal = tree_keys_equal, .is_in_arena = true};
    for (size_t i = 0; i < match->old.count; i++) {
        const Row *row = match->old.at[i];
        bool is_removed = match->pairing.new_of[i] == UNPAIRED && match->doubt_of[i] == UNPAIRED;
        if (row->is_gone || is_removed || !is_unidentified(match, row) || has_stayed(match, i))
            continue;
        Lookalikes *group = allocate_copy(sync->cx, &(Lookalikes){row}, sizeof *group);
        if (!group || !table_store(sync->cx, &groups, tree_key(row_looks(match, row)), group))
            return false;
    }
    for (size_t i = 0; groups.count && i < match->old.count; i++) {
        const Row *row = match->old.at[i];
        Lookalikes *group = (Lookalikes *)table_find(&groups, tree_key(row_looks(match, row)));
        if (!group || group->is_noted || group->row == row || row->is_gone ||
            (row->was_in != group->row->was_in && has_stayed(match, i)))
            continue;
        group->is_noted = true;
        report_note(sync->report,
                    "%s had %s more than once, and has edited or moved one. Which one is in doubt, "
                    "so their order decided.",
                    side_path(sync, side), fields_words(sync, row->kind, row->fields));
    }
    return true;
}

/* From now on the new identifiers decide, so a wrong guess among equal rows would last. */
static bool note_renewed_lookalikes(const RowMatch *match, size_t side) {
    RecordSync *sync = match->sync;
    HashTable groups = {.equal = tree_keys_equal, .is_in_arena = true};
    if (!match->ignores_identifiers ||
        model_lists(&sync->model, "renumbered", sync->sides[side].replica->converter.format))
        return true;
    for (size_t i = 0; i < match->fresh.count; i++) {
        const Row *row = match->fresh.at[i];
        if (!row_has_identifier(match, row) || !is_unidentified(match, row) ||
            !tree_width(row_looks(match, row)))
            continue;
        const Tree *key = row_looks(match, row);
        Lookalikes *group = (Lookalikes *)table_find(&groups, tree_key(key));
        if (!group || group->row->outer != row->outer) {
            group = allocate_copy(sync->cx, &(Lookalikes){row}, sizeof *group);
            if (!group || !table_store(sync->cx, &groups, tree_key(key), group))
                return false;
        } else if (!group->is_noted && (row->record || group->row->record)) {
            group->is_noted = true;
            report_note(sync->report,
                        "%s has %s more than once, under new identifiers. Which is which is in "
                        "doubt, so their order decided.",
                        side_path(sync, side), fields_words(sync, row->kind, row->fields));
        }
    }
    return true;
}

/* A row that would also have done, and that nothing else accounts for, may have been the right one.
 */
static bool is_guess(const RowMatch *match, size_t old) {
    PassedOver other = match->passed_over[old];
    const Row *row = match->old.at[old];
    const Row *fresh = match->fresh.at[match->pairing.new_of[old]];
    /* What was deleted is plainly back only if it is as it was. */
    if (row->is_gone && is_unidentified(match, row) &&
        !tree_equal(row_looks(match, row), row_looks(match, fresh)))
        return true;
    return match->is_weak[old] || (other.old && match->pairing.new_of[other.old - 1] == UNPAIRED) ||
           (other.fresh && match->pairing.old_of[other.fresh - 1] == UNPAIRED);
}

static void note_guesses(const RowMatch *match, size_t side) {
    RecordSync *sync = match->sync;
    for (size_t i = 0; i < match->old.count; i++)
        if (match->pairing.new_of[i] != UNPAIRED && is_guess(match, i)) {
            const Row *row = match->fresh.at[match->pairing.new_of[i]];
            report_note(sync->report,
                        "in %s, %s is taken for %s edited, on little evidence. "
                        "If in doubt, --undo takes this back.",
                        side_path(sync, side), fields_words(sync, row->kind, row->fields),
                        fields_words(sync, row->kind, match->old.at[i]->fields));
        }
    const char *removed = unexplained(match, true);
    const char *added = removed ? unexplained(match, false) : NULL;
    if (added)
        report_note(sync->report,
                    "%s has lost %s and gained %s. They share too little to be one record, so "
                    "nothing passes from the old to the new. If in doubt, --undo takes this back.",
                    side_path(sync, side), removed, added);
}

bool match_past(RecordSync *sync, size_t side) {
    Rows now = sync->sides[side].now;
    RowMatch match = {sync,
                      sync->sides[side].past,
                      {now.at + sync->list_count, now.count - sync->list_count},
                      .is_history = true};
    if (!match.old.count)
        return true;
    if (!row_match_start(&match) || !match_by_identifiers(&match, side) ||
        !match_series_first(&match) || !note_changed_lookalikes(&match, side) ||
        !note_renewed_lookalikes(&match, side) || !check_lookalikes(&match, side))
        return false;
    for (size_t i = 0; i < match.old.count; i++) {
        const Row *row = match.old.at[i];
        if (match.pairing.new_of[i] != UNPAIRED)
            record_take(row->record, side, match.fresh.at[match.pairing.new_of[i]]);
        else if (match.doubt_of[i] != UNPAIRED && !row->is_gone) {
            row->record->in[side].may_be_row = match.fresh.at[match.doubt_of[i]];
            match.fresh.at[match.doubt_of[i]]->is_doubted = true;
        }
    }
    note_guesses(&match, side);
    return !sync->cx->error->raised;
}
