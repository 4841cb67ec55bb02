/* Sync for a converter's files, record by record.
 *
 * A Record is one link, card or event, followed through every replica. A Row is how one replica
 * shows it, now or at the last run. A run goes through these steps:
 *
 *   view.c, store.c        the rows of each replica's view, and the records and rows of the archive
 *   matching/past.c        which row of a replica is which of its own past rows
 *   guards.c               whether what a replica has done is too much to believe
 *   matching/additions.c   which new rows of different replicas are one record
 *   matching/doubts.c      the records that may be others, edited
 *   lift.c                 each replica's version of the whole record, with what its format lacks
 *   series.c, placement.c  which records stay, and where
 *   merge_fields.c, order.c  their fields, and their order
 *   project.c, write.c     the result as each replica can hold it, put back and checked
 *   changes.c, words.c     the report
 *
 * At a conflict the archive keeps what it had, and each replica its own version, so the next run
 * finds the conflict again. */
#ifndef FOCAL_SYNC_RECORDS_RECORDS_H
#define FOCAL_SYNC_RECORDS_RECORDS_H

#include "sync/records/values.h"
#include "sync/replicas.h"
#include "sync/report.h"

typedef struct SyncRecord SyncRecord;

typedef struct Row {
    const Tree *kind;    /* such as "link" */
    const Tree *fields;  /* without the records inside it */
    const Tree *element; /* in the replica's view */
    SyncRecord *record;  /* NULL until it is matched */
    struct Row *outer;   /* the row that holds it now */
    SyncRecord *was_in;  /* in the place of that, for a past row */
    struct Row *first_inner, *next;
    uint32_t depth, position;
    bool is_gone;    /* a past row whose deletion is still in conflict */
    bool is_doubted; /* a new row that may be an old record, edited */
} Row;

static inline SyncRecord *row_parent(const Row *row) {
    return row->outer ? row->outer->record : row->was_in;
}

typedef struct Rows {
    Row **at;
    size_t count;
} Rows;

typedef struct RecordList {
    SyncRecord **at;
    size_t count;
} RecordList;

/* One record in one replica. */
typedef struct Copy {
    Row *past, *now;    /* each may be NULL */
    const Tree *own;    /* the whole record as the replica had it, if not as the archive has it */
    SyncRecord *may_be; /* it is gone, and that new one may be it */
    const Row *may_be_row; /* the same, until that row has its record */
    const Tree *had;       /* the whole record as the replica shows it now */
    const Tree *version;   /* the same, with what follows from the replica's edits */
    bool lacks_some; /* a new row, whose version may have things that it could hold and does not */
    const Tree *fitted_from, *fitted; /* the last result of record_fit */
    /* The result: */
    const Tree *result; /* the whole record; NULL if the replica is not to have it */
    SyncRecord *parent;
    RecordList inner;
    const Tree *shown;   /* its fields in the replica */
    const char *refusal; /* why the replica could not take it */
} Copy;

typedef enum Outcome { OUTCOME_STAYS, OUTCOME_GOES, OUTCOME_OPEN } Outcome;

struct SyncRecord {
    uint32_t number; /* it keeps this from run to run */
    uint32_t index;  /* among this run's records */
    const Tree *kind;
    const Tree *list; /* for an outermost list and not a record: its entry in the model's `lists` */
    const Tree *base; /* as the archive has it, or MISSING */
    SyncRecord *base_parent;
    SyncRecord *first_in_base, *next_in_base;
    SyncRecord *series;   /* of which it is one occurrence, or NULL */
    SyncRecord *twin;     /* it has been said to be this same record, and goes */
    SyncRecord *taken_by; /* the record whose twin it is */
    size_t twin_side;     /* the replica whose row went from the twin to this */
    bool is_union;        /* some replica's row has only now been found to be this record */
    bool is_answered;     /* a question about it has been, in this run */
    /* The result: */
    Outcome outcome;
    bool is_place_open; /* each replica keeps it where it has it, and none gains it */
    bool is_decided;    /* its outcome is, by a doubt or by its series */

    int winner; /* the replica whose word counted for its outcome, or UNSETTLED */
    const Tree *merged;
    SyncRecord *parent;
    RecordList inner;
    Copy in[];
};

/* One replica. */
typedef struct RecordSide {
    Replica *replica;
    Rows now, past;  /* in the file's order; `now` starts with a row for each outermost list */
    bool is_joining; /* it has no past */
    const char *const *notes; /* from matching its past */
    size_t note_count;
} RecordSide;

typedef struct RecordSync {
    Context *cx;
    Report *report;
    Replicas *replicas;
    Model model;
    RecordSide *sides;
    size_t side_count;
    Buffer records; /* of pointers; the outermost lists come first */
    size_t list_count;
    uint32_t next_number;
} RecordSync;

static inline RecordList all_records(const RecordSync *sync) {
    return (RecordList){BUFFER_ITEMS(&sync->records, SyncRecord *),
                        BUFFER_COUNT(&sync->records, SyncRecord *)};
}

static inline const char *side_path(const RecordSync *sync, size_t side) {
    return sync->sides[side].replica->path;
}

/* Such as a time zone's definition: it is copied where it is needed, and never removed. */
static inline bool is_on_demand(const RecordSync *sync, const Tree *kind) {
    return model_lists(&sync->model, "on_demand", kind);
}

/* ---- records.c ---- */

/* Merges the replicas, and leaves in each its new bytes, and in `body` the archive's. `stored` is
 * all of the old archive, or MISSING. */
bool sync_records(Replicas *replicas, Report *report, const Tree *stored, Buffer *body);

SyncRecord *record_new(RecordSync *sync, const Tree *kind);

/* Makes the row the record's in that replica. */
void record_take(SyncRecord *record, size_t side, Row *row);

/* Of the replicas that have it now, the one whose format holds the most; or `side_count`. */
size_t record_holder(const RecordSync *sync, const SyncRecord *record);

/* For a Question about the record. */
static inline uint64_t subject_of(const SyncRecord *record, const char *what) {
    return (uint64_t)record->number << 32 | text_hash(text_of(what));
}

/* MISSING if it has none. */
const Tree *row_identifier(const RecordSync *sync, const Row *row);

/* Which occurrence of its series the row overrides, or MISSING. */
const Tree *row_occurrence(const RecordSync *sync, const Row *row);

/* ---- view.c ---- */

bool view_split(RecordSync *sync, const Tree *view, Rows *rows);

/* A record as it stands in a view, and back; `inner` is the list inside it, or MISSING. */
const Tree *view_element(const RecordSync *sync, Context *cx, const Tree *kind, const Tree *fields,
                         const Tree *inner);
const Tree *view_fields(const RecordSync *sync, Context *cx, const Tree *kind, const Tree *element);
bool kind_holds_records(const RecordSync *sync, const Tree *kind);

/* ---- store.c ---- */

bool store_read(RecordSync *sync, const Tree *stored);
void store_print(RecordSync *sync, Buffer *body);

/* ---- matching/ and guards.c ---- */

bool match_past(RecordSync *sync, size_t side);
bool guard_side(RecordSync *sync, size_t side);
bool match_additions(RecordSync *sync);

/* Asks about each record that may be another. */
bool settle_doubts(RecordSync *sync);

/* ---- lift.c ---- */

/* The nearest fields that the replica can hold, or MISSING if it cannot hold such a record. NULL on
 * failure. */
const Tree *record_fit(RecordSync *sync, Context *cx, SyncRecord *record, size_t side,
                       const Tree *whole);
bool lift_versions(RecordSync *sync);

/* Has the replica changed what the record says, and not only how it is spelled? */
bool is_edited(RecordSync *sync, const SyncRecord *record, size_t side);

static inline bool is_deleted(const SyncRecord *record, size_t side) {
    return record->in[side].past && !record->in[side].now;
}

/* In a way that the others are to follow. */
bool is_deleted_anywhere(const RecordSync *sync, const SyncRecord *record);

/* ---- the merge ---- */

bool merge_series(RecordSync *sync);

bool place_records(RecordSync *sync);
bool merge_fields(RecordSync *sync, SyncRecord *record);
bool order_records(RecordSync *sync);

/* ---- project.c, write.c and changes.c ---- */

/* Sets each copy's `shown`, or clears its `result` if the replica cannot hold such a record. */
bool project_records(RecordSync *sync);

/* Leaves the record in that replica as it is, and reports why. */
void leave_unwritten(RecordSync *sync, SyncRecord *record, size_t side, const char *reason);

bool write_replicas(RecordSync *sync);
void report_record_changes(RecordSync *sync, size_t side);

/* ---- words.c. Each gives "" if memory runs out. ---- */

/* Such as `link "News"`. The second takes any version that there is. */
const char *fields_words(const RecordSync *sync, const Tree *kind, const Tree *fields);
const char *record_words(const RecordSync *sync, const SyncRecord *record);

/* The same after a field's name, where a person is called by name alone. */
const char *fields_name(const RecordSync *sync, const Tree *kind, const Tree *fields);
const char *field_words(Context *cx, const FieldRule *rule, const Tree *label);
const char *value_words(Context *cx, const FieldRule *rule, const Tree *value);

/* changes.c. In brief, what turns one version into another, and what a replica has done to a
 * record. */
const char *difference_words(RecordSync *sync, const Tree *before, const Tree *after);
const char *edit_words(RecordSync *sync, const SyncRecord *record, size_t side);

#endif
