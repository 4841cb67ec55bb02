#include "sync/records/records.h"

SyncRecord *record_new(RecordSync *sync, const Tree *kind) {
    SyncRecord *record =
        allocate_array(sync->cx, 1, sizeof *record + sync->side_count * sizeof(Copy));
    if (!record)
        return NULL;
    *record = (SyncRecord){sync->next_number++, (uint32_t)all_records(sync).count, kind,
                           .base = MISSING, .winner = UNSETTLED};
    return BUFFER_PUSH(sync->cx, &sync->records, SyncRecord *, record) ? record : NULL;
}

void record_take(SyncRecord *record, size_t side, Row *row) {
    record->in[side].now = row;
    row->record = record;
}

size_t record_holder(const RecordSync *sync, const SyncRecord *record) {
    size_t best = sync->side_count;
    for (size_t side = 0; side < sync->side_count; side++)
        if (record->in[side].now &&
            (best == sync->side_count ||
             sync->sides[side].replica->rank < sync->sides[best].replica->rank))
            best = side;
    return best;
}

const Tree *row_occurrence(const RecordSync *sync, const Row *row) {
    return sync->model.occurrence == MISSING ? MISSING
                                             : field_at(row->fields, sync->model.occurrence);
}

const Tree *row_identifier(const RecordSync *sync, const Row *row) {
    const Tree *identifier = field_at(row->fields, sync->model.identifier);
    const Tree *occurrence = row_occurrence(sync, row);
    if (identifier == MISSING || occurrence == MISSING)
        return identifier;
    return or_missing(list_of(sync->cx, (const Tree *const[]){identifier, occurrence}, 2));
}

static bool start(RecordSync *sync) {
    Context *cx = sync->cx;
    const Program *program = sync->replicas->of[0].converter.program;
    if (!model_read(cx, as_tree(cx, program_value(program, "records")), &sync->model) ||
        !(sync->sides = NEW_ARRAY(cx, RecordSide, sync->side_count)))
        return false;
    Value comparable = program_value(program, "comparable");
    if (comparable.pointer && !(sync->model.record.comparable = as_lens(cx, comparable)))
        return false;
    for (Cursor lists = elements_of(sync->model.lists); cursor_remaining(lists);
         sync->list_count++) {
        SyncRecord *list = record_new(sync, MISSING);
        if (!list)
            return false;
        list->list = cursor_next(&lists);
    }
    for (size_t i = 0; i < sync->side_count; i++) {
        RecordSide *side = &sync->sides[i];
        side->replica = &sync->replicas->of[i];
        if (!view_split(sync, side->replica->view, &side->now))
            return false;
        for (size_t k = 0; k < sync->list_count; k++)
            record_take(all_records(sync).at[k], i, side->now.at[k]);
    }
    return true;
}

/* It touches only that replica's own rows, so two can be matched at the same time. */
static bool match_replica(Replica *replica) {
    RecordSync own = *(const RecordSync *)replica->all->data;
    size_t side = (size_t)(replica - replica->all->of);
    Report notes = {&replica->cx};
    own.cx = &replica->cx;
    own.report = &notes;
    bool done = match_past(&own, side);
    own.sides[side].note_count = BUFFER_COUNT(&notes.notes, const char *);
    return (own.sides[side].notes = buffer_finish(own.cx, &notes.notes)) && done;
}

static bool match(RecordSync *sync) {
    if (!replicas_each(sync->replicas, match_replica))
        return false;
    for (size_t side = 0; side < sync->side_count; side++) {
        for (size_t i = 0; i < sync->sides[side].note_count; i++)
            report_note(sync->report, "%s", sync->sides[side].notes[i]);
        if (!guard_side(sync, side))
            return false;
    }
    return match_additions(sync) && settle_doubts(sync);
}

/* Another file of the same format could hold these, so its user would expect them there. */
static bool note_unsynced(RecordSync *sync, const Replica *replica) {
    Context *cx = sync->cx;
    bool has_like = false;
    for (size_t side = 0; side < sync->side_count; side++)
        has_like |= sync->sides[side].replica != replica &&
                    sync->sides[side].replica->rank == replica->rank;
    if (!has_like || !program_value(replica->converter.program, "unsynced").pointer)
        return true;
    const Tree *names =
        lens_get(cx, converter_lens(cx, replica->converter, "unsynced"), replica->document.tree);
    const Tree *distinct = EMPTY;
    for (Cursor cursor = elements_of(names ? names : MISSING); cursor_remaining(cursor);)
        distinct = with_field_at(cx, distinct, cursor_next(&cursor), EMPTY);
    Buffer list = {0};
    for (size_t i = 0; i < tree_width(distinct); i++) {
        buffer_add_string(&list, i ? ", " : "");
        buffer_add(&list, tree_text(tree_label_at(distinct, i)));
    }
    const char *text = buffer_finish(cx, &list);
    if (text && *text)
        report_note(sync->report, "these stay in %s, and are not carried to the other files: %s.",
                    replica->path, text);
    return !cx->error->raised;
}

static bool merge(RecordSync *sync) {
    if (!lift_versions(sync) || !merge_series(sync) || !place_records(sync))
        return false;
    RecordList records = all_records(sync);
    for (size_t i = sync->list_count; i < records.count; i++)
        if (!merge_fields(sync, records.at[i]))
            return false;
    return order_records(sync);
}

bool sync_records(Replicas *replicas, Report *report, const Tree *stored, Buffer *body) {
    RecordSync sync = {report->cx, report, replicas, .side_count = replicas->count};
    replicas->data = &sync;
    bool done = start(&sync) && store_read(&sync, stored) && match(&sync) && merge(&sync) &&
                !sync.cx->error->raised && project_records(&sync) && write_replicas(&sync);
    for (size_t side = 0; done && side < sync.side_count; side++) {
        report_record_changes(&sync, side);
        done = note_unsynced(&sync, sync.sides[side].replica);
    }
    if (done)
        store_print(&sync, body);
    replicas->data = NULL;
    buffer_free(&sync.records);
    return done && !sync.cx->error->raised;
}

bool is_deleted_anywhere(const RecordSync *sync, const SyncRecord *record) {
    for (size_t side = 0; !record->list && side < sync->side_count; side++)
        if (is_deleted(record, side))
            return !is_on_demand(sync, record->kind);
    return false;
}
