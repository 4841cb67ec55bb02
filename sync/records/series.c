/* A series and the records that override single occurrences of it. An override means nothing once
 * its series is gone or has other dates, so such changes merge as one value. */
#include "sync/records/records.h"

/* A series, followed by its overrides. */
typedef struct Series {
    RecordSync *sync;
    const Tree *table;
    RecordList records;
} Series;

static bool is_override(const RecordSync *sync, const Tree *fields) {
    return field_at(fields, sync->model.occurrence) != MISSING;
}

static bool is_in_doubt(const SyncRecord *series) {
    return series->is_decided && series->outcome == OUTCOME_OPEN;
}

/* While a series is in doubt, its overrides are not yet those of the one that may be it. */
static void link_override(SyncRecord *override, SyncRecord *series) {
    if (!override->series || (series && is_in_doubt(series)))
        override->series = series;
}

/* By each replica's own identifiers, which need not be another's. */
static bool link_rows(RecordSync *sync, Rows rows) {
    HashTable series = {.equal = tree_keys_equal};
    bool fine = true;
    for (size_t pass = 0; pass < 2; pass++)
        for (size_t i = 0; fine && i < rows.count; i++) {
            const Row *row = rows.at[i];
            const Tree *identifier = field_at(row->fields, sync->model.identifier);
            if (identifier == MISSING || is_override(sync, row->fields) != pass ||
                is_on_demand(sync, row->kind))
                continue;
            if (!pass)
                fine = table_store(sync->cx, &series, tree_key(identifier),
                                   row->record->taken_by ? row->record->taken_by : row->record);
            else
                link_override(row->record, (SyncRecord *)table_find(&series, tree_key(identifier)));
        }
    table_free(&series);
    return fine;
}

static bool differ_in(const Series *self, const Tree *labels, const Tree *a, const Tree *b) {
    RecordSync *sync = self->sync;
    return !are_equivalent(sync->cx, &sync->model.record, only_fields(sync->cx, a, labels),
                           only_fields(sync->cx, b, labels));
}

static const Tree *version_in(const SyncRecord *record, size_t side) {
    return record->in[side].version   ? record->in[side].version
           : is_deleted(record, side) ? MISSING
                                      : record->base;
}

static bool has_new_schedule(const Series *self, size_t side) {
    const SyncRecord *series = self->records.at[0];
    return differ_in(self, field(self->table, "schedule"), series->base, version_in(series, side));
}

static bool has_own_edit(const Series *self, const SyncRecord *record, size_t side, size_t other) {
    RecordSync *sync = self->sync;
    return is_edited(sync, record, side) &&
           !are_equivalent(sync->cx, &sync->model.record, record->in[side].version,
                           version_in(record, other));
}

static bool cancels(const Series *self, const Tree *series, const Tree *override) {
    return list_contains(field_at(series, field(self->table, "cancelled")),
                         field_at(override, self->sync->model.occurrence));
}

/* Does what `first` did to the series take the ground from under what `second` did? */
static bool undermines(const Series *self, size_t first, size_t second) {
    const SyncRecord *series = self->records.at[0];
    const Tree *theirs = version_in(series, first);
    const Tree *own = version_in(series, second);
    bool is_rescheduled = has_new_schedule(self, first) &&
                          differ_in(self, field(self->table, "schedule"), theirs, own);
    if (theirs == MISSING && own != MISSING && is_edited(self->sync, series, second))
        return true;
    const Tree *cancelled = list_cons(self->sync->cx, field(self->table, "cancelled"), EMPTY_LIST);
    if (is_rescheduled && own != MISSING &&
        (has_new_schedule(self, second) ||
         (cancelled && differ_in(self, cancelled, series->base, own))))
        return true;
    for (size_t i = 1; i < self->records.count; i++) {
        const SyncRecord *override = self->records.at[i];
        if (has_own_edit(self, override, second, first) &&
            (is_rescheduled || (cancels(self, theirs, override->in[second].version) &&
                                !cancels(self, own, override->in[second].version))))
            return true;
    }
    return false;
}

static FocalVersion version_for(const Series *self, size_t side) {
    RecordSync *sync = self->sync;
    Buffer text = {0};
    Buffer trees = {0};
    for (size_t i = 0; i < self->records.count; i++) {
        const SyncRecord *record = self->records.at[i];
        if (record->in[side].version)
            buffer_push(&trees, &record->in[side].version, sizeof(const Tree *));
        if (is_deleted(record, side) || is_edited(sync, record, side))
            buffer_format(&text, "%s%s %s", text.length ? "; " : "",
                          i ? record_words(sync, record) : "the series",
                          edit_words(sync, record, side));
    }
    buffer_add_string(&text, text.length ? "" : "unchanged");
    const Copy *copy = &self->records.at[0]->in[side];
    return (FocalVersion){NULL, buffer_finish(sync->cx, &text),
                          (const FocalTree *)set_from_buffer(sync->cx, &trees),
                          copy->now || copy->past};
}

/* The fields that say when it is are as the winner has them. Its other fields merge as usual. */
static void take_time(RecordSync *sync, SyncRecord *record, const Tree *winner) {
    const Tree *together = field(sync->model.table, "together");
    const Tree *lists[] = {field(together, "fields"), field(together, "with")};
    for (Copy *copy = record->in; copy < record->in + sync->side_count; copy++)
        for (size_t i = 0; copy->version && i < COUNT_OF(lists); i++)
            for (Cursor labels = elements_of(lists[i]); cursor_remaining(labels);) {
                const Tree *label = cursor_next(&labels);
                copy->version =
                    with_field_at(sync->cx, copy->version, label, field_at(winner, label));
            }
}

static void settle(const Series *self) {
    RecordSync *sync = self->sync;
    const SyncRecord *series = self->records.at[0];
    const char *words = fields_words(sync, series->kind, series->base);
    Question question = {format_string(sync->cx, "the series of %s", words),
                         NULL,
                         {.text = words, .tree = (const FocalTree *)series->base},
                         .subject = subject_of(series, "series"),
                         .is_follow_up = series->is_answered};
    for (size_t side = 0; side < sync->side_count; side++)
        question.sides[side] = version_for(self, side);
    int winner = report_ask(sync->report, &question);
    for (size_t i = 0; i < self->records.count; i++) {
        SyncRecord *record = self->records.at[i];
        if (record->is_decided)
            continue;
        bool stays = winner == UNSETTLED ? record_holder(sync, record) < sync->side_count
                                         : record->in[winner].now != NULL;
        record->outcome = !stays                ? OUTCOME_GOES
                          : winner == UNSETTLED ? OUTCOME_OPEN
                                                : OUTCOME_STAYS;
        record->winner = winner;
        record->is_decided = true;
        record->is_answered = winner != UNSETTLED;
        if (record->outcome == OUTCOME_STAYS)
            take_time(sync, record, record->in[winner].version);
    }
}

/* A format that shows each as an event apart gives its user no sign of the link. */
static void note_loose_overrides(const Series *self, size_t side) {
    RecordSync *sync = self->sync;
    const SyncRecord *series = self->records.at[0];
    for (size_t i = 1; i < self->records.count; i++) {
        const Row *row = self->records.at[i]->in[side].now;
        const Row *past = self->records.at[i]->in[side].past;
        if (!row && past && !past->is_gone && !is_override(sync, past->fields) &&
            !is_deleted_anywhere(sync, series))
            report_note(sync->report,
                        "%s has deleted %s, which stood for one occurrence of the series %s. That "
                        "occurrence is back as the series has it; to cancel it, delete it in a "
                        "calendar program.",
                        side_path(sync, side), fields_words(sync, past->kind, past->fields),
                        record_words(sync, series));
        if (row && !is_override(sync, row->fields) && has_new_schedule(self, side))
            report_note(sync->report,
                        "%s has %s the series %s, but not %s, which stands for one of its old "
                        "occurrences. That is kept as it is.",
                        side_path(sync, side), is_deleted(series, side) ? "deleted" : "moved",
                        fields_words(sync, series->kind, series->base),
                        record_words(sync, self->records.at[i]));
    }
}

static void note_loose_exceptions(const Series *self, size_t side) {
    RecordSync *sync = self->sync;
    const SyncRecord *series = self->records.at[0];
    const Copy *copy = &series->in[side];
    const Tree *cancelled = field(self->table, "cancelled");
    if (copy->now && field_at(copy->version, cancelled) != MISSING &&
        field_at(copy->now->fields, cancelled) == MISSING && has_new_schedule(self, side))
        report_note(sync->report,
                    "%s has moved the series %s, but cannot show its cancelled occurrences. They "
                    "keep their old times, and so may be back.",
                    side_path(sync, side), fields_words(sync, series->kind, series->base));
}

/* The series may turn out to have been moved. Then edits of its overrides are in conflict, and so
 * is their deletion along with it. */
static void hold_edited_overrides(const Series *self) {
    RecordSync *sync = self->sync;
    const SyncRecord *series = self->records.at[0];
    for (size_t i = 1; i < self->records.count; i++) {
        SyncRecord *record = self->records.at[i];
        for (size_t side = 0; !record->is_decided && side < sync->side_count; side++)
            if (series->in[side].now ? is_edited(sync, record, side) : is_deleted(record, side)) {
                record->is_decided = true;
                record->outcome = OUTCOME_OPEN;
            }
    }
}

static void merge_one(const Series *self) {
    size_t count = self->sync->side_count;
    if (is_in_doubt(self->records.at[0]))
        hold_edited_overrides(self);
    if (self->records.at[0]->base == MISSING || self->records.at[0]->is_decided)
        return;
    for (size_t first = 0; first < count; first++)
        for (size_t second = 0; second < count; second++)
            if (first != second && undermines(self, first, second)) {
                settle(self);
                return;
            }
    for (size_t side = 0; side < count; side++) {
        note_loose_overrides(self, side);
        note_loose_exceptions(self, side);
    }
}

bool merge_series(RecordSync *sync) {
    if (sync->model.occurrence == MISSING)
        return true;
    for (size_t side = 0; side < sync->side_count; side++)
        if (!link_rows(sync, sync->sides[side].now) || !link_rows(sync, sync->sides[side].past))
            return false;
    RecordList records = all_records(sync);
    /* One that goes in any case is gone at the next run, which must find the same conflict. */
    for (size_t i = 0; i < records.count; i++)
        if (records.at[i]->series && (records.at[i]->outcome == OUTCOME_GOES ||
                                      record_holder(sync, records.at[i]) == sync->side_count))
            records.at[i]->series = NULL;
    RecordList *groups = NEW_ARRAY(sync->cx, RecordList, records.count);
    for (size_t i = 0; groups && i < records.count; i++)
        if (records.at[i]->series)
            groups[records.at[i]->series->index].count++;
    for (size_t i = 0; groups && i < records.count; i++) {
        SyncRecord *series = records.at[i]->series;
        RecordList *group = series ? &groups[series->index] : NULL;
        if (group && !group->at) {
            *group = (RecordList){NEW_ARRAY(sync->cx, SyncRecord *, group->count + 1), 1};
            if (!group->at)
                return false;
            group->at[0] = series;
        }
        if (group)
            group->at[group->count++] = records.at[i];
    }
    const Tree *table = field(sync->model.table, "series");
    for (size_t i = 0; groups && i < records.count; i++)
        if (groups[i].at)
            merge_one(&(Series){sync, table, groups[i]});
        else
            for (size_t side = 0; records.at[i]->base != MISSING && side < sync->side_count; side++)
                note_loose_exceptions(&(Series){sync, table, {&records.at[i], 1}}, side);
    return !sync->cx->error->raised;
}
