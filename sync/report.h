/* What a sync tells its caller, and the conflicts that it asks its caller about. */
#ifndef FOCAL_SYNC_REPORT_H
#define FOCAL_SYNC_REPORT_H

#include "core/hash_table.h"
#include "sync/diff.h"
#include "sync/sync.h"

/* Set the first three, and zero the rest. */
typedef struct Report {
    Context *cx;
    const FocalSyncOptions *options;
    const struct Archive *archive;
    Buffer changes;          /* of FocalChange */
    Buffer notes, unwritten; /* of strings */
    Buffer open;             /* of the conflicts that are left */
    HashTable asked;         /* how often each key has come */
    size_t last_number;
    bool has_answers;
    Buffer chosen; /* the numbers that a choice has settled */
} Report;

static inline FocalSide side_numbered(size_t index) {
    return (FocalSide)(FOCAL_A + (int)index);
}

/* A failure in any of these raises the context's error. */
void report_change(Report *report, FocalChange change);
void report_changes(Report *report, const Buffer *changes, FocalSide side);
void report_note(Report *report, const char *format, ...) PRINTF_LIKE(2, 3);
void report_unwritten(Report *report, const char *text);

typedef struct Question {
    const char *place;
    const char *summary;                     /* may be NULL */
    FocalVersion base, sides[MOST_REPLICAS]; /* their paths are filled in */
    /* With the versions' trees, it tells this conflict from any other, in any run. */
    uint64_t subject;
    bool is_doubt;
    bool is_follow_up; /* it may have come of an earlier answer, so no number has been shown for it
                        */
} Question;

enum { UNSETTLED = -1, ANSWER_SAME = -2 };

/* Returns the index of the replica that wins, or one of the above. */
int report_ask(Report *report, const Question *question);

/* Fails for a choice that no conflict took. Gives each open conflict's number under its key. */
const Tree *report_close_questions(Report *report);

size_t report_conflict_count(const Report *report);

/* Frees the report's buffers. NULL unless `done`. */
const FocalReport *report_finish(Report *report, bool done);

#endif
