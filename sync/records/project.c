/* The merged records, as each replica is to show them.
 *
 * What the merge has done to a replica's version of a record is done to its row. So the row keeps
 * its own identifier, and its own spelling of whatever has not changed. */
#include "sync/records/records.h"

#include "sync/archive/archive.h"
#include "trees/functions.h"

void leave_unwritten(RecordSync *sync, SyncRecord *record, size_t side, const char *reason) {
    Copy *copy = &record->in[side];
    report_unwritten(sync->report,
                     format_string(sync->cx, "%s could not take %s%s: %s", side_path(sync, side),
                                   copy->now ? "the changes to " : "", record_words(sync, record),
                                   reason));
    copy->result = copy->now ? copy->had : NULL;
    copy->shown = copy->now ? copy->now->fields : NULL;
    /* The other replicas' versions then still count as changes in the next run. */
    if (copy->now)
        record->merged = copy->past && !record->is_union ? record->base : EMPTY;
}

static const Tree *new_identifier(RecordSync *sync, const SyncRecord *record, const Tree *kind) {
    Context *cx = sync->cx;
    const char *seed = format_string(cx, "%lld %u %s", sync->replicas->context->load.now,
                                     record->number, sync->report->archive->files[0].key);
    const Tree *holder = with_field(cx, with_field(cx, EMPTY, "for", record->merged), "is",
                                    or_missing(tree_placeholder(cx, kind)));
    return seed ? field(or_missing(
                            tree_fill_in(cx, string_value(cx, seed), string_value(cx, ""), holder)),
                        "is")
                : MISSING;
}

/* An identifier that Focal makes goes into the archive's record, and so is made once. */
static void give_identifier(RecordSync *sync, SyncRecord *record, size_t side) {
    const Tree *label = sync->model.identifier;
    const Tree *kind = field_at(field(sync->model.table, "new_identifier"),
                                sync->sides[side].replica->converter.format);
    if (!tree_is_value(kind) || field_at(record->in[side].result, label) != MISSING)
        return;
    const Tree *identifier = new_identifier(sync, record, kind);
    record->merged = with_field_at(sync->cx, record->merged, label, identifier);
    for (size_t i = 0; i < sync->side_count; i++)
        if (record->in[i].result)
            record->in[i].result = with_field_at(sync->cx, record->in[i].result, label, identifier);
}

static size_t highest_count(const RecordSync *sync, const SyncRecord *record,
                            const FieldRule *rule) {
    size_t highest = 0;
    for (size_t side = 0; side < sync->side_count; side++) {
        const Copy *copy = &record->in[side];
        bool changes = copy->now && copy->result &&
                       !are_equivalent(sync->cx, &sync->model.record, copy->had, copy->result);
        highest =
            copy->now
                ? larger(highest, value_number(field_at(copy->now->fields, rule->label)) + changes)
                : highest;
    }
    return highest;
}

static const Tree *with_counters(const RecordSync *sync, const SyncRecord *record,
                                 const Tree *fields) {
    const FieldRule *rule = &sync->model.record;
    for (const FieldRule *inner = rule->fields; inner < rule->fields + rule->field_count; inner++) {
        size_t count = inner->role == FIELD_COUNTER ? highest_count(sync, record, inner) : 0;
        fields = count
                     ? with_field_at(sync->cx, fields, inner->label, number_value(sync->cx, count))
                     : fields;
    }
    return fields;
}

static const Tree *for_new_row(RecordSync *sync, SyncRecord *record, size_t side) {
    const Model *model = &sync->model;
    const Tree *whole = with_counters(sync, record, record->in[side].result);
    for (const FieldRule *rule = model->record.fields;
         rule < model->record.fields + model->record.field_count; rule++)
        if (rule->initial != MISSING && tree_width(whole) &&
            field_at(whole, rule->label) == MISSING)
            whole = with_field_at(sync->cx, whole, rule->label, rule->initial);
    const Row *series = record->series ? record->series->in[side].now : NULL;
    const Tree *identifier = series           ? field_at(series->fields, model->identifier)
                             : record->series ? field_at(record->series->base, model->identifier)
                                              : MISSING;
    if (identifier != MISSING)
        whole = with_field_at(sync->cx, whole, model->identifier, identifier);
    return record_fit(sync, sync->cx, record, side, whole);
}

/* Changes that each fit may not fit together. What the row had, it may keep, whether or not it
 * fits. */
static const Tree *refitted(RecordSync *sync, SyncRecord *record, size_t side, const Tree *shown) {
    Context *cx = sync->cx;
    const FieldRule *rule = &sync->model.record;
    const Tree *now = record->in[side].now->fields;
    const Tree *to = record_fit(sync, cx, record, side, shown);
    const Tree *from = !to || tree_equal(to, shown) ? now : record_fit(sync, cx, record, side, now);
    if (!to || !from || to == MISSING)
        return to && from ? FAIL(cx, "its format has no place for such a record") : NULL;
    const Tree *result =
        tree_equal(from, now) ? to : apply_changes(cx, rule, from, to, now, AS_EDITED);
    for (const FieldRule *inner = rule->fields; inner < rule->fields + rule->field_count; inner++)
        if (is_kept_apart(inner))
            result = with_field_at(cx, result, inner->label, field_at(to, inner->label));
    return result;
}

static const Tree *for_old_row(RecordSync *sync, SyncRecord *record, size_t side) {
    Context *cx = sync->cx;
    const Copy *copy = &record->in[side];
    const Tree *now = copy->now->fields;
    const Tree *identifier = sync->model.identifier;
    if (tree_equal_by_hash(copy->result, copy->had) && !copy->lacks_some)
        return now;
    const Tree *to = record_fit(sync, cx, record, side, copy->result);
    const Tree *from = to ? record_fit(sync, cx, record, side, copy->had) : NULL;
    if (!to || !from || to == MISSING)
        return to && from ? FAIL(cx, "its format has no place for such a record") : NULL;
    const Tree *shown = apply_changes(cx, &sync->model.record, from, to, now,
                                      copy->past && !record->is_union ? AS_EDITED : UP_TO_SPELLING);
    /* A row that is new to the sync may lack what its version took from a fuller format's. */
    if (!copy->past)
        shown = apply_changes(cx, &sync->model.record, shown, to, shown, ONLY_ABSENT);
    if (!tree_equal(shown, now))
        shown = with_counters(sync, record, shown);
    if (!copy->past && field_at(now, identifier) == MISSING)
        shown = with_field_at(cx, shown, identifier, field_at(to, identifier));
    return tree_equal(shown, now) ? now : refitted(sync, record, side, shown);
}

/* A series that was said to be another goes, so its overrides must name the one that stays. */
static const Tree *in_its_series(const RecordSync *sync, const SyncRecord *record, size_t side,
                                 const Tree *shown) {
    const SyncRecord *series = record->series;
    const Tree *label = sync->model.identifier;
    if (!shown || !series || !series->twin || !series->in[side].now ||
        !series->twin->in[side].now || field_at(shown, label) == MISSING)
        return shown;
    const Tree *identifier = field_at(series->in[side].now->fields, label);
    if (identifier == MISSING || tree_equal(identifier, field_at(shown, label)))
        return shown;
    return with_field_at(sync->cx, shown, label, identifier);
}

static bool project(RecordSync *sync, SyncRecord *record, size_t side) {
    Copy *copy = &record->in[side];
    Error *error = sync->cx->error;
    copy->shown = copy->now ? in_its_series(sync, record, side, for_old_row(sync, record, side))
                            : for_new_row(sync, record, side);
    if (copy->shown == MISSING)
        copy->result = copy->shown = NULL;
    if (!error->raised || error->is_fatal)
        return !error->raised;
    const char *reason = copy_text(sync->cx, text_of(error->message));
    error_clear(error);
    leave_unwritten(sync, record, side, reason ? reason : "out of memory");
    return !error->raised;
}

static bool mentions(const Tree *tree, const Tree *value) {
    if (tree_is_value(tree))
        return tree_equal(tree, value);
    Cursor cursor = list_cursor(tree);
    for (size_t i = 0; i < tree->count; i++)
        if (mentions(tree_is_cell(tree) ? cursor_next(&cursor) : record_child_at(tree, i), value))
            return true;
    return false;
}

static bool is_needed(const RecordSync *sync, const SyncRecord *needed, size_t side) {
    RecordList records = all_records(sync);
    const Tree *name = field_at(needed->in[side].result, sync->model.identifier);
    for (size_t i = sync->list_count; i < records.count; i++) {
        const Copy *copy = &records.at[i]->in[side];
        if (copy->shown && (!copy->now || copy->shown != copy->now->fields) &&
            records.at[i] != needed && mentions(copy->shown, name))
            return true;
    }
    return false;
}

/* A replica keeps its own definition, which gives another meaning to what it has just been sent. */
static void note_other_definition(RecordSync *sync, const SyncRecord *record, size_t side) {
    for (size_t other = 0; other < sync->side_count; other++)
        if (record->in[other].now &&
            !are_equivalent(sync->cx, &sync->model.record, record->in[side].shown,
                            record->in[other].now->fields) &&
            is_needed(sync, record, side))
            report_note(sync->report,
                        "%s and %s define %s differently. Each keeps its own definition, so check "
                        "what has been copied to %s and uses it.",
                        side_path(sync, side), side_path(sync, other), record_words(sync, record),
                        side_path(sync, side));
}

bool project_records(RecordSync *sync) {
    RecordList records = all_records(sync);
    for (size_t side = 0; side < sync->side_count; side++)
        for (size_t i = sync->list_count; i < records.count; i++)
            if (records.at[i]->in[side].result && !records.at[i]->in[side].now)
                give_identifier(sync, records.at[i], side);
    for (size_t side = 0; side < sync->side_count; side++) {
        for (size_t i = sync->list_count; i < records.count; i++)
            if (records.at[i]->in[side].result && !project(sync, records.at[i], side))
                return false;
        for (size_t i = sync->list_count; i < records.count; i++) {
            Copy *copy = &records.at[i]->in[side];
            if (!copy->result || !is_on_demand(sync, records.at[i]->kind))
                continue;
            if (copy->now)
                note_other_definition(sync, records.at[i], side);
            else if (!is_needed(sync, records.at[i], side))
                copy->result = copy->shown = NULL;
        }
    }
    return true;
}
