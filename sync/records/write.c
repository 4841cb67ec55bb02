/* Putting the merged records back into each replica.
 *
 * The put is told which element is which, so hidden data follows the sync's own pairing. If it
 * fails, the record to blame is found by halving the changes, and left as it is. */
#include "sync/records/records.h"

#include "documents/checked_write.h"
#include "trees/copy_out.h"
#include "trees/functions.h"

typedef struct Writing {
    RecordSync *sync;
    size_t side;
    Replica *replica;
    Context *cx;
    HashTable known_pairs;
    size_t allowed;      /* how many of the records that are new or edited this try may write */
    Buffer changed;      /* those that it has */
    Buffer expected;     /* every record of the view that is being put, in order */
    bool has_lookalike;  /* some list looks as it did, but holds other records */
    bool can_write_rest; /* the deletions and moves alone have been seen to work */
} Writing;

/* A record, and its fields in one try. */
typedef struct Expected {
    SyncRecord *record;
    const Tree *fields;
    const Tree *found; /* those that the result shows, if they are others */
} Expected;

static const Tree *build_list(Writing *self, const SyncRecord *parent, const Tree *old);

static bool holds_old_rows(const SyncRecord *record, size_t side) {
    RecordList inner = record->in[side].inner;
    for (size_t i = 0; i < inner.count; i++)
        if (inner.at[i]->in[side].now || holds_old_rows(inner.at[i], side))
            return true;
    return false;
}

/* The fields that this try writes; NULL to leave the record out. */
static const Tree *fields_to_write(Writing *self, SyncRecord *record) {
    const Copy *copy = &record->in[self->side];
    bool is_optional = copy->now ? copy->shown != copy->now->fields
                                 : copy->shown && !holds_old_rows(record, self->side);
    if (!is_optional)
        return copy->shown;
    if (BUFFER_COUNT(&self->changed, SyncRecord *) == self->allowed)
        return copy->now ? copy->now->fields : NULL;
    buffer_push(&self->changed, &record, sizeof record);
    return copy->shown;
}

/* MISSING for a record that is left out. */
static const Tree *build_element(Writing *self, SyncRecord *record) {
    const Row *row = record->in[self->side].now;
    const Tree *fields = fields_to_write(self, record);
    if (!fields)
        return MISSING;
    buffer_push(&self->expected, &(Expected){record, fields}, sizeof(Expected));
    bool is_container = kind_holds_records(self->sync, record->kind);
    const Tree *old = row && is_container ? field_at(field_at(row->element, record->kind),
                                                     self->sync->model.children)
                                          : MISSING;
    const Tree *inner = is_container ? build_list(self, record, old) : MISSING;
    if (!inner || (row && fields == row->fields && inner == old))
        return inner ? row->element : NULL;
    const Tree *element = view_element(self->sync, self->cx, record->kind, fields, inner);
    /* One with no fields is like every other, and may well be the same node. */
    if (element && tree_width(fields) &&
        !table_store(self->cx, &self->known_pairs, TABLE_KEY(element, 0),
                     row ? row->element : MISSING))
        return NULL;
    return element;
}

/* `old` itself if nothing in it changes. */
static const Tree *build_list(Writing *self, const SyncRecord *parent, const Tree *old) {
    RecordList inner = parent->in[self->side].inner;
    const Tree **elements = list_reserve(self->cx, inner.count);
    Cursor cursor = elements_of(old);
    size_t count = 0;
    bool is_same = true;
    for (size_t i = 0; elements && i < inner.count; i++) {
        if (!(elements[count] = build_element(self, inner.at[i])))
            return NULL;
        if (elements[count] != MISSING)
            is_same &= elements[count++] == cursor_next(&cursor);
    }
    if (!elements || (is_same && !cursor_remaining(cursor)))
        return elements ? old : NULL;
    const Tree *list = list_over(self->cx, elements, count);
    self->has_lookalike |= list && tree_equal_by_hash(list, old);
    return list;
}

static const Tree *build_view(Writing *self, const Tree *view) {
    RecordSync *sync = self->sync;
    Rows rows = sync->sides[self->side].now;
    for (size_t i = sync->list_count; i < rows.count; i++)
        if (!rows.at[i]->record->in[self->side].result && tree_width(rows.at[i]->fields) &&
            !table_store(self->cx, &self->known_pairs, TABLE_KEY(rows.at[i]->element, 0), MISSING))
            return NULL;
    for (size_t i = 0; view && i < sync->list_count; i++) {
        const SyncRecord *list = all_records(sync).at[i];
        const Tree *path = field(list->list, "at");
        const Tree *old = tree_at(self->cx, path, view);
        const Tree *fresh = old ? build_list(self, list, old) : NULL;
        if (fresh != old || !fresh)
            view = fresh ? tree_set_at(self->cx, path,
                                       fresh->count || field(list->list, "optional") == MISSING
                                           ? fresh
                                           : MISSING,
                                       view)
                         : NULL;
    }
    return view;
}

/* The result may have gained an identifier, and a format may respell what it is given. */
static bool accepts_view(void *data, const Tree *view) {
    Writing *self = data;
    Context scratch = context_scratch(self->cx);
    RecordSync sync = *self->sync;
    sync.cx = &scratch;
    Rows rows = {0};
    Expected *expected = BUFFER_ITEMS(&self->expected, Expected);
    size_t count = BUFFER_COUNT(&self->expected, Expected);
    bool fine = view_split(&sync, view, &rows) &&
                (rows.count == sync.list_count + count ||
                 REFUSE(self->cx, "the file would not show the records that were written"));
    for (size_t i = 0; fine && i < rows.count; i++) {
        Row *row = rows.at[i];
        Expected *wanted = i < sync.list_count ? NULL : &expected[i - sync.list_count];
        row->record = wanted ? wanted->record : all_records(&sync).at[i];
        if (!wanted)
            continue;
        wanted->found = NULL;
        if (!label_equal(row->kind, row->record->kind) ||
            row_parent(row) != row->record->in[self->side].parent)
            fine = REFUSE(self->cx, "the file would show it in another place");
        else if (!are_equivalent(&scratch, &sync.model.record, wanted->fields, row->fields))
            fine = REFUSE(self->cx, "it would come back with %s",
                          difference_words(&sync, wanted->fields, row->fields));
        else if (!tree_equal(wanted->fields, row->fields))
            fine = (wanted->found = tree_copy(self->cx, row->fields));
    }
    arena_free(&scratch.arena);
    return fine;
}

/* A get can be followed by only one put. */
static bool get_again(Writing *self) {
    Replica *replica = self->replica;
    RecordSync sync = *self->sync;
    sync.cx = self->cx;
    Rows rows;
    Rows known = sync.sides[self->side].now;
    if (!replica_get(replica) || !view_split(&sync, replica->view, &rows))
        return false;
    for (size_t i = 0; i < smaller(rows.count, known.count); i++)
        known.at[i]->element = rows.at[i]->element;
    return true;
}

static bool try_write(Writing *self, size_t allowed) {
    Replica *replica = self->replica;
    table_free(&self->known_pairs);
    buffer_free(&replica->written);
    self->changed.length = self->expected.length = 0;
    self->allowed = allowed;
    const Tree *view = replica->cached || get_again(self) ? build_view(self, replica->view) : NULL;
    if (!view || !buffer_ok(self->cx, &self->changed) || !buffer_ok(self->cx, &self->expected))
        return false;
    if (!(replica->is_written = view != replica->view || !replica->has_file))
        return true;
    return replica_put(
        replica, view,
        (PutOptions){.known_pairs = &self->known_pairs, .follows_addresses = self->has_lookalike},
        (WriteCheck){.accepts = accepts_view, .data = self});
}

/* After a try that failed: leaves the first record that makes it fail as it is. */
static bool drop_a_record(Writing *self) {
    Error *error = self->cx->error;
    Error first = *error;
    size_t works = 0;
    size_t fails = BUFFER_COUNT(&self->changed, SyncRecord *);
    SyncRecord **changed =
        error->is_fatal ? NULL : allocate_copy(self->cx, self->changed.data, self->changed.length);
    if (!changed || !fails)
        return false;
    error_clear(error);
    if (!self->can_write_rest && !(self->can_write_rest = try_write(self, 0)))
        return false;
    while (works + 1 < fails) {
        size_t middle = (works + fails) / 2;
        bool is_fine = try_write(self, middle);
        if (error->is_fatal)
            return false;
        *(is_fine ? &works : &fails) = middle;
        first = is_fine ? first : *error;
        error_clear(error);
    }
    SyncRecord *record = changed[fails - 1];
    Copy *copy = &record->in[self->side];
    copy->shown = copy->now ? copy->now->fields : NULL;
    return (copy->refusal = copy_text(self->cx, text_of(first.message)));
}

static bool write_replica(Replica *replica) {
    RecordSync *sync = replica->all->data;
    Writing self = {sync, (size_t)(replica - replica->all->of), replica, &replica->cx};
    bool done = try_write(&self, SIZE_MAX);
    while (!done && drop_a_record(&self))
        done = try_write(&self, SIZE_MAX);
    for (size_t i = 0; done && replica->is_written && i < BUFFER_COUNT(&self.expected, Expected);
         i++) {
        Expected expected = BUFFER_ITEMS(&self.expected, Expected)[i];
        if (expected.found)
            expected.record->in[self.side].shown = expected.found;
    }
    table_free(&self.known_pairs);
    buffer_free(&self.changed);
    buffer_free(&self.expected);
    return done;
}

bool write_replicas(RecordSync *sync) {
    if (!replicas_each(sync->replicas, write_replica))
        return false;
    RecordList records = all_records(sync);
    for (size_t i = sync->list_count; i < records.count; i++)
        for (size_t side = 0; side < sync->side_count; side++)
            if (records.at[i]->in[side].refusal)
                leave_unwritten(sync, records.at[i], side, records.at[i]->in[side].refusal);
    return true;
}
