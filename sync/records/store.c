/* The body of an archive of records, which docs/sync.md describes, and that of version 1. */
#include "sync/records/records.h"

#include "sync/archive/archive.h"
#include "trees/print_notation.h"

typedef struct Store {
    RecordSync *sync;
    HashTable by_number;
} Store;

static void *damaged(const RecordSync *sync) {
    return FAIL(sync->cx, "the archive %s is damaged; remove it to start again from the union",
                sync->report->archive->path);
}

/* An outermost list goes by its name, so that a converter can gain others. */
static SyncRecord *record_called(const Store *self, const Tree *name) {
    RecordList records = all_records(self->sync);
    if (value_number(name))
        return (SyncRecord *)table_find(&self->by_number, TABLE_KEY(value_number(name), 0));
    for (size_t i = 0; i < self->sync->list_count; i++)
        if (tree_equal(field(records.at[i]->list, "called"), name))
            return records.at[i];
    return NULL;
}

static bool read_records(Store *self, const Tree *groups) {
    RecordSync *sync = self->sync;
    uint32_t highest = sync->next_number;
    for (Cursor cursor = elements_of(groups); cursor_remaining(cursor);)
        for (Cursor items = elements_of(field(cursor_next(&cursor), "records"));
             cursor_remaining(items);) {
            Edge numbered = tree_only_edge(cursor_next(&items));
            Edge tagged = numbered.label ? tree_only_edge(numbered.child) : numbered;
            size_t number = tagged.label ? value_number(numbered.label) : 0;
            if (!number || number >= UINT32_MAX / 2 || record_called(self, numbered.label))
                return damaged(sync);
            SyncRecord *record = record_new(sync, tagged.label);
            if (!table_store(sync->cx, &self->by_number, TABLE_KEY(number, 0), record))
                return false;
            record->number = (uint32_t)number;
            record->base = tagged.child;
            highest = (uint32_t)larger(highest, number);
        }
    sync->next_number = highest + 1;
    SyncRecord **next = all_records(sync).at + sync->list_count;
    for (Cursor cursor = elements_of(groups); cursor_remaining(cursor);) {
        const Tree *group = cursor_next(&cursor);
        SyncRecord *parent = record_called(self, field(group, "in"));
        SyncRecord **link = parent ? &parent->first_in_base : NULL;
        for (size_t left = cursor_remaining(elements_of(field(group, "records"))); left;
             left--, next++) {
            (*next)->base_parent = parent;
            if (link) {
                *link = *next;
                link = &(*next)->next_in_base;
            }
        }
    }
    return true;
}

static bool read_row(Store *self, size_t side, const Tree *entry, Row *row) {
    Context *cx = self->sync->cx;
    SyncRecord *record = record_called(self, tree_is_value(entry) ? entry : field(entry, "record"));
    if (!record || record->list || record->in[side].past)
        return damaged(self->sync);
    Copy *copy = &record->in[side];
    *(copy->past = row) =
        (Row){record->kind, record->base, .record = record, .was_in = record->base_parent};
    if (tree_is_value(entry))
        return true;
    const Tree *with = field(entry, "with");
    for (size_t i = 0; i < tree_width(with); i++)
        row->fields = with_field_at(cx, row->fields, tree_label_at(with, i),
                                    field_at(with, tree_label_at(with, i)));
    for (Cursor labels = elements_of(field(entry, "without")); cursor_remaining(labels);) {
        const Tree *label = cursor_next(&labels);
        row->fields =
            tree_is_value(label) ? with_field_at(cx, row->fields, label, MISSING) : row->fields;
    }
    if (field(entry, "in") != MISSING)
        row->was_in = record_called(self, field(entry, "in"));
    row->is_gone = field(entry, "gone") != MISSING;
    copy->own = field(entry, "own") == MISSING ? NULL : field(entry, "own");
    copy->may_be = record_called(self, field(entry, "may_be"));
    return true;
}

static bool reserve_past(RecordSync *sync, size_t side, size_t count, Row **rows) {
    sync->sides[side].past = (Rows){NEW_ARRAY(sync->cx, Row *, count), 0};
    return (*rows = NEW_ARRAY(sync->cx, Row, count)) && sync->sides[side].past.at;
}

/* What a file showed in one format is what it could have shown in the one that it has now. */
static bool refit_past(RecordSync *sync, size_t side) {
    Rows *past = &sync->sides[side].past;
    size_t kept = 0;
    for (size_t i = 0; i < past->count; i++) {
        Row *row = past->at[i];
        Copy *copy = &row->record->in[side];
        const Tree *fitted = record_fit(sync, sync->cx, row->record, side,
                                        copy->own ? copy->own : row->record->base);
        const Tree *identifier = field_at(row->fields, sync->model.identifier);
        if (!fitted)
            return false;
        if (fitted == MISSING) {
            copy->past = NULL;
            continue;
        }
        row->fields = field_at(fitted, sync->model.identifier) == MISSING
                          ? fitted
                          : with_field_at(sync->cx, fitted, sync->model.identifier, identifier);
        past->at[kept++] = row;
    }
    past->count = kept;
    return true;
}

static bool read_side(Store *self, size_t side, const Tree *all_shown) {
    RecordSync *sync = self->sync;
    const Replica *replica = sync->sides[side].replica;
    const ReplicaFile *file = &sync->report->archive->files[side];
    if (!tree_is_cell(all_shown) || file->stored_index >= all_shown->count)
        return damaged(sync);
    const Tree *const *lists = list_items(sync->cx, all_shown);
    Cursor entries = elements_of(lists ? lists[file->stored_index] : MISSING);
    Rows *past = &sync->sides[side].past;
    Row *rows = NULL;
    if (!lists || !reserve_past(sync, side, cursor_remaining(entries), &rows))
        return false;
    while (cursor_remaining(entries))
        if (!read_row(self, side, cursor_next(&entries), past->at[past->count++] = rows++))
            return false;
    return tree_equal(field(file->stored, "format"), replica->converter.format) ||
           refit_past(sync, side);
}

/* Version 1 has one merged view, and took each replica to have shown what it can hold of that. */
static bool read_version_1(RecordSync *sync, const Tree *view) {
    Rows old;
    const Program *program = sync->sides[0].replica->converter.program;
    if (!(view = program_apply(sync->cx, program, "from_archive_1", view)) ||
        !view_split(sync, view, &old))
        return false;
    for (size_t i = 0; i < old.count; i++) {
        Row *row = old.at[i];
        if (!(row->record =
                  i < sync->list_count ? all_records(sync).at[i] : record_new(sync, row->kind)))
            return false;
        row->record->base = row->outer ? row->fields : MISSING;
        row->record->base_parent = row_parent(row);
    }
    for (size_t i = 0; i < old.count; i++) {
        const Row *row = old.at[i];
        row->record->first_in_base = row->first_inner ? row->first_inner->record : NULL;
        row->record->next_in_base = row->next ? row->next->record : NULL;
    }
    for (size_t side = 0; side < sync->side_count; side++) {
        Rows *past = &sync->sides[side].past;
        Row *rows = NULL;
        if (sync->sides[side].is_joining)
            continue;
        if (!reserve_past(sync, side, old.count, &rows))
            return false;
        for (size_t i = sync->list_count; i < old.count; i++, rows++) {
            SyncRecord *record = old.at[i]->record;
            *rows =
                (Row){record->kind, record->base, .record = record, .was_in = record->base_parent};
            past->at[past->count++] = record->in[side].past = rows;
        }
        if (sync->replicas->has_several_formats && !refit_past(sync, side))
            return false;
    }
    return true;
}

bool store_read(RecordSync *sync, const Tree *stored) {
    sync->next_number = (uint32_t)sync->list_count + 1;
    for (size_t side = 0; side < sync->side_count; side++)
        sync->sides[side].is_joining = !sync->sides[side].replica->has_past;
    if (sync->report->archive->is_version_1)
        return field(stored, "view") == MISSING || read_version_1(sync, field(stored, "view"));
    Store store = {sync};
    bool done = read_records(&store, field(stored, "records"));
    for (size_t side = 0; done && side < sync->side_count; side++)
        done = sync->sides[side].is_joining || read_side(&store, side, field(stored, "shown"));
    table_free(&store.by_number);
    return done;
}

static void print_name(const SyncRecord *record, Buffer *out) {
    if (record->list)
        notation_print_line(field(record->list, "called"), out);
    else
        buffer_format(out, "\"%u\"", record->number);
}

static void print_record(const SyncRecord *record, Buffer *out) {
    buffer_add_string(out, "    {");
    buffer_add_number(out, record->number, 1);
    buffer_add_string(out, " = {");
    notation_print_string(tree_text(record->kind), out);
    buffer_add_string(out, " = ");
    notation_print_line(record->merged, out);
    buffer_add_string(out, "}},\n");
}

static bool is_stored(const SyncRecord *record) {
    return record && record->outcome != OUTCOME_GOES;
}

static void print_records(const RecordSync *sync, Buffer *out) {
    RecordList records = all_records(sync);
    buffer_add_string(out, "records = [\n");
    for (size_t i = 0; i < records.count; i++) {
        const SyncRecord *record = records.at[i];
        if (is_stored(record) && record->inner.count) {
            buffer_add_string(out, "  {in = ");
            print_name(record, out);
            buffer_add_string(out, ", records = [\n");
            for (size_t k = 0; k < record->inner.count; k++)
                print_record(record->inner.at[k], out);
            buffer_add_string(out, "  ]},\n");
        }
        if (is_stored(record) && !record->list && !record->parent) {
            buffer_add_string(out, "  {records = [\n");
            print_record(record, out);
            buffer_add_string(out, "  ]},\n");
        }
    }
    buffer_add_string(out, "],\n");
}

static void print_differences(const Tree *merged, const Tree *shown, Buffer *out) {
    size_t count = 0;
    for (size_t i = 0; i < tree_width(shown); i++) {
        const Tree *label = tree_label_at(shown, i);
        if (tree_equal(field_at(shown, label), field_at(merged, label)))
            continue;
        buffer_add_string(out, count++ ? ", " : ", with = {");
        notation_print_line(label, out);
        buffer_add_string(out, " = ");
        notation_print_line(field_at(shown, label), out);
    }
    buffer_add_repeated(out, '}', count > 0);
    count = 0;
    for (size_t i = 0; i < tree_width(merged); i++) {
        if (tree_has(shown, tree_label_at(merged, i)))
            continue;
        buffer_add_string(out, count++ ? ", " : ", without = [");
        notation_print_string(tree_text(tree_label_at(merged, i)), out);
    }
    buffer_add_repeated(out, ']', count > 0);
}

static void print_row(const SyncRecord *record, const Copy *copy, Buffer *out) {
    bool is_gone = !copy->result;
    const Tree *shown = is_gone ? copy->past->fields : copy->shown;
    const Tree *own = is_gone ? copy->own : copy->result;
    const SyncRecord *parent = is_gone ? copy->past->was_in : copy->parent;
    bool has_own = own && !tree_equal(own, record->merged);
    bool has_moved = is_stored(parent) && parent != record->parent;
    if (!is_gone && !has_own && !has_moved && tree_equal(shown, record->merged)) {
        buffer_add_string(out, "    \"");
        buffer_add_number(out, record->number, 1);
        buffer_add_string(out, "\",\n");
        return;
    }
    buffer_format(out, "    {record = \"%u\"%s", record->number, is_gone ? ", gone = \"yes\"" : "");
    print_differences(record->merged, shown, out);
    if (has_own) {
        buffer_add_string(out, ", own = ");
        notation_print_line(own, out);
    }
    if (has_moved) {
        buffer_add_string(out, ", in = ");
        print_name(parent, out);
    }
    if (is_gone && is_stored(copy->may_be))
        buffer_format(out, ", may_be = \"%u\"", copy->may_be->number);
    buffer_add_string(out, "},\n");
}

static void print_rows_in(const SyncRecord *parent, size_t side, Buffer *out) {
    RecordList inner = parent->in[side].inner;
    for (size_t i = 0; i < inner.count; i++)
        if (inner.at[i]->in[side].result) {
            print_row(inner.at[i], &inner.at[i]->in[side], out);
            print_rows_in(inner.at[i], side, out);
        }
}

void store_print(RecordSync *sync, Buffer *body) {
    RecordList records = all_records(sync);
    print_records(sync, body);
    buffer_add_string(body, "shown = [\n");
    for (size_t side = 0; side < sync->side_count; side++) {
        buffer_add_string(body, "  [\n");
        for (size_t i = 0; i < sync->list_count; i++)
            print_rows_in(records.at[i], side, body);
        for (size_t i = sync->list_count; i < records.count; i++) {
            const SyncRecord *record = records.at[i];
            bool is_open = record->outcome == OUTCOME_OPEN || record->is_place_open;
            if (is_stored(record) && is_open && is_deleted(record, side) &&
                !record->in[side].result)
                print_row(record, &record->in[side], body);
        }
        buffer_add_string(body, "  ],\n");
    }
    buffer_add_string(body, "],\n");
}
