/* Which new row of one replica is a record that another has: one that both gained, or on a first
 * run one that both had all along. */
#include "sync/records/matching/evidence.h"

#include "trees/functions.h"

#include <stdlib.h>

enum { FEWEST_FOR_EXPORT = 2 };

typedef struct Additions {
    RecordSync *sync;
    size_t side;
    Rows candidates; /* the records that this replica has never had, as it would show them */
    Rows fresh;
    bool has_common_identifier;
} Additions;

static bool is_comparable(const RecordSync *sync, size_t side, size_t other) {
    const Tree *format = sync->sides[side].replica->converter.format;
    return sync->model.shares_identifiers ||
           (label_equal(format, sync->sides[other].replica->converter.format) &&
            !model_lists(&sync->model, "renumbered", format));
}

static bool add_candidate(Additions *self, SyncRecord *record, Row *row) {
    RecordSync *sync = self->sync;
    size_t holder = record_holder(sync, record);
    if (holder == sync->side_count || record->in[self->side].now || record->in[self->side].past)
        return true;
    const Row *held = record->in[holder].now;
    bool has_same_format =
        sync->sides[holder].replica->rank == sync->sides[self->side].replica->rank;
    const Tree *fields = has_same_format
                             ? held->fields
                             : record_fit(sync, sync->cx, record, self->side, held->fields);
    if (!fields || fields == MISSING)
        return fields;
    if (!is_comparable(sync, self->side, holder))
        fields = with_field_at(sync->cx, fields, sync->model.identifier, MISSING);
    *row = (Row){record->kind, fields, .record = record, .was_in = row_parent(held),
                 .is_doubted = held->is_doubted};
    self->candidates.at[self->candidates.count++] = row;
    return true;
}

static bool list_rows(Additions *self) {
    RecordSync *sync = self->sync;
    Rows now = sync->sides[self->side].now;
    RecordList records = all_records(sync);
    if (!(self->fresh.at = NEW_ARRAY(sync->cx, Row *, now.count)))
        return false;
    for (size_t i = 0; i < now.count; i++)
        if (!now.at[i]->record)
            self->fresh.at[self->fresh.count++] = now.at[i];
    size_t most = 0;
    for (size_t i = 0; self->fresh.count && i < records.count; i++)
        most += !records.at[i]->in[self->side].now && !records.at[i]->in[self->side].past;
    Row *rows = NEW_ARRAY(sync->cx, Row, most);
    if (!rows || !(self->candidates.at = NEW_ARRAY(sync->cx, Row *, most)))
        return false;
    for (size_t i = 0; self->candidates.count < most && i < records.count; i++)
        if (!add_candidate(self, records.at[i], &rows[self->candidates.count]))
            return false;
    return true;
}

static void take_pairs(const Additions *self, const RowMatch *match) {
    for (size_t i = 0; i < match->old.count; i++)
        if (match->pairing.new_of[i] != UNPAIRED) {
            SyncRecord *record = match->old.at[i]->record;
            record_take(record, self->side, match->fresh.at[match->pairing.new_of[i]]);
            record->is_union = true;
        }
}

/* The rows at one depth, with the candidates that have one of their parents. */
static bool start_level(const Additions *self, uint32_t depth, RowMatch *match) {
    Context *cx = self->sync->cx;
    *match = (RowMatch){self->sync,
                        {NEW_ARRAY(cx, Row *, self->candidates.count)},
                        {NEW_ARRAY(cx, Row *, self->fresh.count)}};
    if (!match->old.at || !match->fresh.at)
        return false;
    for (size_t i = 0; i < self->fresh.count; i++)
        if (self->fresh.at[i]->depth == depth && !self->fresh.at[i]->record)
            match->fresh.at[match->fresh.count++] = self->fresh.at[i];
    for (size_t i = 0; i < self->candidates.count; i++) {
        Row *row = self->candidates.at[i];
        const Row *parent = row->was_in ? row->was_in->in[self->side].now : NULL;
        if (parent && parent->depth + 1 == depth && !row->record->in[self->side].now)
            match->old.at[match->old.count++] = row;
    }
    match->ignores_identifiers = !self->sync->model.shares_identifiers;
    return row_match_start(match);
}

static int compare_indexes(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

/* Gives the rows of one chain their partners in order. */
static void pair_in_order(RowMatch *match, uint32_t first, const uint32_t *next,
                          uint32_t *partners) {
    size_t count = 0;
    for (uint32_t i = first; i != UNPAIRED; i = next[i]) {
        partners[count++] = match->pairing.new_of[i];
        unpair(&match->pairing, match->pairing.new_of[i]);
    }
    qsort(partners, count, sizeof *partners, compare_indexes);
    for (uint32_t i = first; i != UNPAIRED; i = next[i])
        row_match_pair(match, i, *partners++);
}

/* Candidates that look the same in this replica may differ in another. Content cannot say which is
 * which, so the order of the two files does. */
static bool keep_lookalikes_in_order(RowMatch *match) {
    Context *cx = match->sync->cx;
    HashTable latest = {.equal = tree_keys_equal, .is_in_arena = true};
    uint32_t *next = NEW_ARRAY(cx, uint32_t, match->old.count);
    uint32_t *partners = NEW_ARRAY(cx, uint32_t, match->old.count);
    bool *follows = NEW_ARRAY(cx, bool, match->old.count);
    if (!next || !partners || !follows)
        return false;
    for (uint32_t i = 0; i < match->old.count; i++) {
        const Row *row = match->old.at[i];
        next[i] = UNPAIRED;
        if (match->pairing.new_of[i] == UNPAIRED || !tree_width(row->fields))
            continue;
        const Tree *key =
            tree_edge(cx, number_value(cx, row->was_in->number), row_looks(match, row));
        const uint32_t *before = key ? table_find(&latest, tree_key(key)) : NULL;
        if ((follows[i] = before))
            next[before - next] = i;
        if (!key || !table_store(cx, &latest, tree_key(key), &next[i]))
            return false;
    }
    for (uint32_t i = 0; i < match->old.count; i++)
        if (!follows[i] && next[i] != UNPAIRED)
            pair_in_order(match, i, next, partners);
    return true;
}

static bool match_content(RowMatch *match) {
    return match_equal(match, SAME_PARENT) && match_equal(match, SAME_MEANING | SAME_PARENT) &&
           match_by_evidence(match, ALL_ROWS) && keep_lookalikes_in_order(match);
}

/* An export may have made all its identifiers anew. That shows in there being none in common, while
 * most of the records that have one are alike. */
static bool is_new_export(const Additions *self, const RowMatch *match) {
    size_t counts[2] = {0, 0};
    for (size_t i = 0; i < match->old.count; i++)
        counts[0] += row_has_identifier(match, match->old.at[i]) &&
                     !is_on_demand(self->sync, match->old.at[i]->kind);
    for (size_t i = 0; i < match->fresh.count; i++)
        counts[1] += row_has_identifier(match, match->fresh.at[i]) &&
                     !is_on_demand(self->sync, match->fresh.at[i]->kind);
    size_t alike = match->pairing.pair_count;
    return self->sync->sides[self->side].is_joining && !self->has_common_identifier &&
           alike >= FEWEST_FOR_EXPORT && 2 * alike >= smaller(counts[0], counts[1]);
}

static void note_alike(const Additions *self, const Row *old, const Row *fresh, const char *why) {
    RecordSync *sync = self->sync;
    report_note(sync->report,
                "in doubt whether %s of %s and %s of %s are the same one: %s, so both are kept.",
                record_words(sync, old->record), side_path(sync, record_holder(sync, old->record)),
                fields_words(sync, fresh->kind, fresh->fields), side_path(sync, self->side), why);
}

static bool match_level(const Additions *self, uint32_t depth) {
    RowMatch match;
    if (!start_level(self, depth, &match) || !match_content(&match))
        return false;
    take_pairs(self, &match);
    if (!match.ignores_identifiers) {
        if (!start_level(self, depth, &match))
            return false;
        match.ignores_identifiers = true;
        if (!match_content(&match))
            return false;
        if (is_new_export(self, &match))
            take_pairs(self, &match);
    }
    for (size_t i = 0; i < match.old.count; i++) {
        uint32_t paired = match.pairing.new_of[i];
        if (paired != UNPAIRED && !match.fresh.at[paired]->record)
            note_alike(self, match.old.at[i], match.fresh.at[paired],
                       "they are alike, but have different identifiers");
        else if (paired == UNPAIRED && match.doubt_of[i] != UNPAIRED)
            note_alike(self, match.old.at[i], match.fresh.at[match.doubt_of[i]],
                       "they are only partly alike");
    }
    return true;
}

static bool match_side(RecordSync *sync, size_t side) {
    Additions self = {sync, side};
    if (!list_rows(&self))
        return false;
    RowMatch by_identifier = {sync, self.candidates, self.fresh};
    if (!row_match_start(&by_identifier) ||
        !match_identifiers(&by_identifier, &self.has_common_identifier))
        return false;
    take_pairs(&self, &by_identifier);
    uint32_t deepest = 0;
    for (size_t i = 0; self.candidates.count && i < self.fresh.count; i++)
        deepest = (uint32_t)larger(deepest, self.fresh.at[i]->record ? 0 : self.fresh.at[i]->depth);
    for (uint32_t depth = 1; depth <= deepest; depth++)
        if (!match_level(&self, depth))
            return false;
    for (size_t i = 0; i < self.fresh.count; i++) {
        SyncRecord *record = self.fresh.at[i]->record ? self.fresh.at[i]->record
                                                      : record_new(sync, self.fresh.at[i]->kind);
        if (!record)
            return false;
        record_take(record, side, self.fresh.at[i]);
    }
    return true;
}

/* The formats that hold the most go first, so that a row is compared with a fuller record. */
bool match_additions(RecordSync *sync) {
    bool is_done[MOST_REPLICAS] = {false};
    for (size_t round = 0; round < sync->side_count; round++) {
        size_t next = SIZE_MAX;
        for (size_t side = 0; side < sync->side_count; side++)
            if (!is_done[side] && (next == SIZE_MAX || sync->sides[side].replica->rank <
                                                           sync->sides[next].replica->rank))
                next = side;
        is_done[next] = true;
        if (!match_side(sync, next))
            return false;
    }
    return true;
}
