/* Each replica's version of the whole record.
 *
 * A format that cannot hold a field has not deleted it. So what a replica has done to its own past
 * row is done to the whole record, and the result stands for that replica in the merge. */
#include "sync/records/records.h"

#include "trees/copy_out.h"

const Tree *record_fit(RecordSync *sync, Context *cx, SyncRecord *record, size_t side,
                       const Tree *whole) {
    Copy *copy = &record->in[side];
    if (copy->fitted_from && tree_equal(copy->fitted_from, whole))
        return copy->fitted;
    /* A get may build lenses that far outweigh its result. */
    Context scratch = context_scratch(cx);
    const Tree *element = lens_get(&scratch, sync->sides[side].replica->fit,
                                   view_element(sync, &scratch, record->kind, whole, MISSING));
    bool is_held = element && (tree_width(element) || !tree_width(whole));
    const Tree *fitted = is_held   ? view_fields(sync, &scratch, record->kind, element)
                         : element ? MISSING
                                   : NULL;
    copy->fitted = fitted ? tree_copy_out(cx, &scratch.arena, fitted) : NULL;
    copy->fitted_from = copy->fitted ? whole : NULL;
    arena_free(&scratch.arena);
    return copy->fitted;
}

static const Tree *lifted(RecordSync *sync, size_t side, const Tree *was, const Tree *now,
                          const Tree *whole) {
    Context *cx = sync->cx;
    const Tree *result = apply_changes(cx, &sync->model.record, was, now, whole, AS_EDITED);
    if (result == whole)
        return result;
    const Tree *edit = with_field(cx, with_field(cx, EMPTY, "was", was), "now", now);
    edit = with_field(cx, with_field(cx, edit, "whole_was", whole), "whole", result);
    const Tree *mended = lens_get(cx, sync->sides[side].replica->after_edit, edit);
    return mended ? field(mended, "whole") : whole;
}

/* The archive's record has the first identifier that any replica gave it, for those that are yet to
 * gain it. Nothing else that is kept apart is in it. */
static const Tree *without_own(const RecordSync *sync, const SyncRecord *record,
                               const Tree *fields) {
    const FieldRule *rule = &sync->model.record;
    for (const FieldRule *inner = rule->fields; inner < rule->fields + rule->field_count; inner++) {
        bool is_shared = inner->role == FIELD_IDENTIFIER && sync->model.shares_identifiers;
        const Tree *first = field_at(record->base, inner->label);
        if (is_kept_apart(inner) && (!is_shared || first != MISSING))
            fields = with_field_at(sync->cx, fields, inner->label, first);
    }
    return fields;
}

static void lift_known(RecordSync *sync, SyncRecord *record, size_t side) {
    Copy *copy = &record->in[side];
    const Tree *whole = copy->own ? copy->own : record->base;
    copy->had = copy->version = whole;
    if (tree_equal_by_hash(copy->past->fields, copy->now->fields))
        return;
    const Tree *identifier = sync->model.identifier;
    copy->had = lifted(sync, side, copy->past->fields, copy->now->fields, whole);
    if (sync->model.shares_identifiers && field_at(whole, identifier) == MISSING)
        copy->had =
            with_field_at(sync->cx, copy->had, identifier, field_at(copy->now->fields, identifier));
    copy->version = remake_fields(sync->cx, &sync->model.record, whole, copy->had);
}

/* A row with no past is taken as an edit of the fullest version that there is, which adds to that
 * and removes nothing. */
static bool lift_new(RecordSync *sync, SyncRecord *record, size_t side, size_t fullest) {
    Copy *copy = &record->in[side];
    const Tree *fields = copy->now->fields;
    const Tree *whole = fullest < sync->side_count ? record->in[fullest].version : NULL;
    bool is_poorer = whole && sync->sides[side].replica->rank > sync->sides[fullest].replica->rank;
    const Tree *picture = is_poorer ? record_fit(sync, sync->cx, record, side, whole) : MISSING;
    if (!picture)
        return false;
    copy->lacks_some = picture != MISSING && !tree_equal(picture, fields);
    if (picture != MISSING)
        fields = lifted(
            sync, side, picture,
            apply_changes(sync->cx, &sync->model.record, picture, fields, picture, ONLY_GAINS),
            whole);
    copy->had = copy->version = without_own(sync, record, fields);
    return true;
}

static bool lift(RecordSync *sync, SyncRecord *record) {
    size_t fullest = sync->side_count;
    for (size_t side = 0; side < sync->side_count; side++)
        if (record->in[side].now && record->in[side].past) {
            lift_known(sync, record, side);
            fullest = fullest == sync->side_count ||
                              sync->sides[side].replica->rank < sync->sides[fullest].replica->rank
                          ? side
                          : fullest;
        }
    size_t holder = record_holder(sync, record);
    if (holder < sync->side_count && record->in[holder].now && !record->in[holder].past) {
        if (!lift_new(sync, record, holder, sync->side_count))
            return false;
        fullest = holder;
    }
    for (size_t side = 0; side < sync->side_count; side++)
        if (record->in[side].now && !record->in[side].version &&
            !lift_new(sync, record, side, fullest))
            return false;
    return true;
}

static const Tree *filled_from(RecordSync *sync, const Tree *fields, const Tree *other) {
    return apply_changes(sync->cx, &sync->model.record, fields, other, fields, ONLY_ABSENT);
}

/* What only the twin has would go with it. What its row has shown is left to the merge, since
 * another replica may have removed or replaced that. */
static void take_from_twin(RecordSync *sync, SyncRecord *record) {
    const Row *past = record->twin->in[record->twin_side].past;
    const Tree *shown = record->in[record->twin_side].version;
    if (!shown)
        return;
    shown = past ? filled_from(sync, shown, past->fields) : shown;
    for (size_t side = 0; side < sync->side_count; side++) {
        const Tree *own = record->in[side].version;
        const Tree *theirs = record->twin->in[side].version;
        if (!own || !theirs)
            continue;
        const Tree *with_hidden = apply_changes(sync->cx, &sync->model.record, shown,
                                                filled_from(sync, shown, theirs), own, ONLY_ABSENT);
        record->in[side].version = filled_from(sync, own, with_hidden);
    }
}

bool lift_versions(RecordSync *sync) {
    RecordList records = all_records(sync);
    for (size_t i = sync->list_count; i < records.count; i++)
        if (!lift(sync, records.at[i]))
            return false;
    for (size_t i = sync->list_count; i < records.count; i++)
        if (records.at[i]->twin)
            take_from_twin(sync, records.at[i]);
    return !sync->cx->error->raised;
}

bool is_edited(RecordSync *sync, const SyncRecord *record, size_t side) {
    const Tree *version = record->in[side].version;
    return version && !are_equivalent(sync->cx, &sync->model.record, record->base, version);
}
