/* A replica has lost one record and has another that may be it, edited. Until someone says which,
 * the other replicas keep the old one and gain the new. */
#include "sync/records/records.h"

static int ask(RecordSync *sync, const SyncRecord *old, const SyncRecord *fresh, size_t side) {
    Context *cx = sync->cx;
    const Row *row = fresh->in[side].now;
    const char *old_words = fields_words(sync, old->kind, old->in[side].past->fields);
    const char *new_words = fields_words(sync, row->kind, row->fields);
    const char *difference = difference_words(sync, old->in[side].past->fields, row->fields);
    Question question = {
        old_words,
        format_string(
            cx, "In doubt: %s has lost this, and its %s may be the same one, edited. Both are kept",
            side_path(sync, side), new_words),
        {.text = old_words, .tree = (const FocalTree *)old->base},
        .subject = subject_of(old, "doubt") + side,
        .is_doubt = true};
    for (size_t i = 0; i < sync->side_count; i++)
        question.sides[i] =
            old->in[i].now
                ? (FocalVersion){NULL, "still has the old one", (const FocalTree *)old->base, true}
                : (FocalVersion){NULL, "deleted it", NULL, is_deleted(old, i)};
    question.sides[side].text = *difference
                                    ? format_string(cx, "has only %s (%s)", new_words, difference)
                                    : "has only the other, which looks the same";
    return report_ask(sync->report, &question);
}

/* The row becomes the old record's, and the replica has then deleted the new one. */
static void join(SyncRecord *old, SyncRecord *fresh, size_t side) {
    record_take(old, side, fresh->in[side].now);
    fresh->in[side].now = NULL;
    old->twin = fresh;
    old->twin_side = side;
    fresh->taken_by = old;
    old->is_answered = fresh->is_answered = true;
}

/* Several lost records may be in doubt about one row. The answer for one leaves the rest open. */
static SyncRecord *with_the_row(SyncRecord *fresh, size_t side) {
    while (fresh && !fresh->in[side].now && fresh->taken_by && fresh->taken_by->twin_side == side)
        fresh = fresh->taken_by;
    return fresh;
}

static void settle(RecordSync *sync, SyncRecord *record, size_t side) {
    Copy *copy = &record->in[side];
    SyncRecord *fresh =
        copy->may_be_row ? copy->may_be_row->record : with_the_row(copy->may_be, side);
    bool is_doubted = !copy->now && fresh && fresh->in[side].now &&
                      record_holder(sync, record) < sync->side_count;
    copy->may_be = is_doubted ? fresh : NULL;
    bool looks_same =
        fresh && fresh->in[side].now && tree_equal(fresh->in[side].now->fields, copy->past->fields);
    if (copy->may_be_row && !looks_same && record_holder(sync, record) == sync->side_count)
        report_note(sync->report,
                    "in doubt whether %s of %s is %s edited, which no other file has any longer. "
                    "It is kept, as a new one.",
                    record_words(sync, fresh), side_path(sync, side), record_words(sync, record));
    bool is_contested = is_doubted && is_deleted_anywhere(sync, fresh);
    if (looks_same && (is_doubted ? is_contested : copy->may_be_row != NULL))
        report_note(sync->report,
                    "%s had %s more than once, and has lost one. Which one is in doubt, so it is "
                    "taken for the one that another file has deleted too.",
                    side_path(sync, side), fields_words(sync, record->kind, copy->past->fields));
    if (!is_doubted)
        return;
    /* Each has deleted one of two that look the same, so they agree that one is left. */
    int answer = looks_same && is_contested ? ANSWER_SAME : ask(sync, record, fresh, side);
    if (answer == ANSWER_SAME) {
        join(record, fresh, side);
        return;
    }
    copy->may_be = answer == UNSETTLED ? fresh : NULL;
    /* Someone who deletes the new one as a double of the old must not lose both. */
    if (is_contested && answer == UNSETTLED && !fresh->is_decided) {
        fresh->is_decided = true;
        fresh->outcome = OUTCOME_OPEN;
    }
    /* Two replicas may each have put it in doubt, and then it waits for both answers. */
    if (record->is_decided && record->outcome == OUTCOME_OPEN)
        return;
    record->is_decided = true;
    record->winner = answer;
    record->outcome = answer == UNSETTLED      ? OUTCOME_OPEN
                      : record->in[answer].now ? OUTCOME_STAYS
                                               : OUTCOME_GOES;
}

bool settle_doubts(RecordSync *sync) {
    RecordList records = all_records(sync);
    for (size_t i = sync->list_count; i < records.count; i++)
        for (size_t side = 0; side < sync->side_count; side++)
            if (records.at[i]->in[side].may_be || records.at[i]->in[side].may_be_row)
                settle(sync, records.at[i], side);
    for (size_t i = sync->list_count; i < records.count; i++)
        for (size_t side = 0; side < sync->side_count; side++)
            if (!records.at[i]->in[side].now)
                records.at[i]->in[side].may_be = with_the_row(records.at[i]->in[side].may_be, side);
    return !sync->cx->error->raised;
}
