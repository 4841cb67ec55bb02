/* Changes that are more likely an accident than an edit. */
#include "sync/records/records.h"

enum { FEWEST_FOR_LOST_FIELD = 3 };

static bool counts(const RecordSync *sync, const Row *row) {
    return !row->is_gone && !is_on_demand(sync, row->kind) && tree_width(row->fields);
}

static bool has_kept_enough(RecordSync *sync, size_t side) {
    Rows past = sync->sides[side].past;
    size_t before = 0;
    size_t kept = 0;
    for (size_t i = 0; i < past.count; i++) {
        const Copy *copy = &past.at[i]->record->in[side];
        before += counts(sync, past.at[i]);
        kept += counts(sync, past.at[i]) && (copy->now || copy->may_be_row);
    }
    return guard_record_count(sync->cx, side_path(sync, side), kept, before);
}

/* As when a column is left out of an export. */
static bool has_kept_field(RecordSync *sync, size_t side, const FieldRule *rule) {
    const RecordSide *self = &sync->sides[side];
    size_t lost = 0;
    for (size_t i = 0; i < self->now.count; i++)
        if (field_at(self->now.at[i]->fields, rule->label) != MISSING)
            return true;
    for (size_t i = 0; i < self->past.count; i++)
        lost += self->past.at[i]->record->in[side].now &&
                field_at(self->past.at[i]->fields, rule->label) != MISSING;
    return lost < FEWEST_FOR_LOST_FIELD ||
           REFUSE(sync->cx,
                  "%s has lost the %s of all %zu records that had one, as if an export had left it "
                  "out" GUARD_ADVICE,
                  side_path(sync, side), field_words(sync->cx, rule, rule->label), lost);
}

/* Is all that `now` says the start of what `was` said? */
static bool is_cut_from(const Tree *now, const Tree *was) {
    if (tree_is_value(now))
        return tree_is_value(was) && text_starts(tree_text(was), tree_text(now));
    Cursor others = elements_of(was);
    for (Cursor cursor = elements_of(now); cursor_remaining(cursor);)
        if (!cursor_remaining(others) || !is_cut_from(cursor_next(&cursor), cursor_next(&others)))
            return false;
    for (size_t i = 0; now->kind == TREE_RECORD && i < now->count; i++)
        if (!is_cut_from(record_child_at(now, i), field_at(was, tree_label_at(now, i))))
            return false;
    return true;
}

/* A table that is cut off in the last cell of a row is still a whole table. */
static bool has_whole_end(RecordSync *sync, size_t side) {
    const RecordSide *self = &sync->sides[side];
    const Row *last = self->now.at[self->now.count - 1];
    const Row *was = last->record ? last->record->in[side].past : NULL;
    return !self->replica->has_lost_line_end || !was || tree_equal(last->fields, was->fields) ||
           !is_cut_from(last->fields, was->fields) ||
           REFUSE(sync->cx, "%s seems to be cut off in its last row, %s" GUARD_ADVICE,
                  side_path(sync, side), fields_words(sync, last->kind, last->fields));
}

bool guard_side(RecordSync *sync, size_t side) {
    if (sync->report->options->force || sync->sides[side].is_joining)
        return true;
    const FieldRule *record = &sync->model.record;
    bool fine = has_whole_end(sync, side) && has_kept_enough(sync, side);
    for (const FieldRule *rule = record->fields;
         fine && rule < record->fields + record->field_count; rule++)
        fine = is_kept_apart(rule) || rule->role == FIELD_MINOR || has_kept_field(sync, side, rule);
    return fine;
}
