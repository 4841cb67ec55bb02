/* Which records stay, and inside which others.
 *
 * Each record is first decided alone. The result is then mended until it is a tree in every
 * replica: whatever stays has its parent, and nothing is inside itself. Mending ends by leaving a
 * record where each replica has it, which is always a tree. */
#include "sync/records/records.h"

typedef struct Placing {
    SyncRecord *outermost; /* of those deleted with it; a contested deletion is asked about there */
    bool is_contested, was_asked;
    uint32_t visit;
    SyncRecord *next_on_cycle;
} Placing;

typedef struct Placer {
    RecordSync *sync;
    RecordList records;
    Placing *of; /* by record */
} Placer;

static SyncRecord *parent_in(const SyncRecord *record, size_t side) {
    return record->in[side].now ? row_parent(record->in[side].now) : NULL;
}

static bool is_changed(RecordSync *sync, const SyncRecord *record) {
    /* One with no fields, such as a separator, is not worth a conflict. */
    for (size_t side = 0; side < sync->side_count; side++)
        if (record->in[side].now && tree_width(record->in[side].now->fields) &&
            (is_edited(sync, record, side) || parent_in(record, side) != record->base_parent))
            return true;
    return false;
}

static int ask_where(RecordSync *sync, SyncRecord *record, const char *summary) {
    Context *cx = sync->cx;
    Question question = {
        format_string(cx, "the place of %s", record_words(sync, record)),
        summary,
        {.text = record->base_parent
                     ? format_string(cx, "in %s", record_words(sync, record->base_parent))
                     : "nowhere"},
        .subject = subject_of(record, "place"),
        .is_follow_up = record->is_answered};
    for (size_t side = 0; side < sync->side_count; side++) {
        const SyncRecord *parent = parent_in(record, side);
        if (parent)
            question.sides[side] = (FocalVersion){
                NULL, format_string(cx, "in %s", record_words(sync, parent)), NULL, true};
    }
    return report_ask(sync->report, &question);
}

static void choose_parent(RecordSync *sync, SyncRecord *record) {
    bool is_split = false;
    record->parent = record->base_parent;
    for (size_t side = 0; side < sync->side_count; side++) {
        SyncRecord *parent = parent_in(record, side);
        if (!parent || parent == record->base_parent)
            continue;
        is_split |= record->parent != record->base_parent && record->parent != parent;
        record->parent = parent;
    }
    int winner = is_split ? ask_where(sync, record, NULL) : UNSETTLED;
    record->parent = winner == UNSETTLED ? record->parent : parent_in(record, (size_t)winner);
    record->is_place_open = is_split && winner == UNSETTLED;
}

static SyncRecord *outermost_deleted(const RecordSync *sync, SyncRecord *record) {
    size_t holder = record_holder(sync, record);
    while (!record->is_decided && parent_in(record, holder) &&
           is_deleted_anywhere(sync, parent_in(record, holder)))
        record = parent_in(record, holder);
    return record;
}

static void contest_parent(Placer *self, const SyncRecord *parent) {
    SyncRecord *outermost = parent ? self->of[parent->index].outermost : NULL;
    if (outermost)
        self->of[outermost->index].is_contested = true;
}

static void find_contests(Placer *self) {
    RecordSync *sync = self->sync;
    for (size_t i = sync->list_count; i < self->records.count; i++) {
        SyncRecord *record = self->records.at[i];
        if (record_holder(sync, record) == sync->side_count) {
            record->outcome = OUTCOME_GOES;
        } else if (is_deleted_anywhere(sync, record)) {
            self->of[i].outermost = outermost_deleted(sync, record);
            self->of[self->of[i].outermost->index].is_contested |= is_changed(sync, record);
        }
    }
    for (size_t i = sync->list_count; i < self->records.count; i++) {
        SyncRecord *record = self->records.at[i];
        /* One that is deleted too may yet be kept, and then needs the place that it was moved to.
         */
        for (size_t side = 0; self->of[i].outermost && side < sync->side_count; side++)
            if (record->outcome != OUTCOME_GOES && parent_in(record, side) != record->base_parent &&
                is_changed(sync, record))
                contest_parent(self, parent_in(record, side));
        if (record->outcome != OUTCOME_STAYS || self->of[i].outermost)
            continue;
        choose_parent(sync, record);
        if (!record->is_place_open && self->of[record->parent->index].outermost &&
            is_changed(sync, record))
            contest_parent(self, record->parent);
        for (size_t side = 0; record->is_place_open && side < sync->side_count; side++)
            contest_parent(self, parent_in(record, side));
    }
}

static void settle_deletion(RecordSync *sync, SyncRecord *record) {
    const char *words = fields_words(sync, record->kind, record->base);
    Question question = {words,
                         NULL,
                         {.text = words, .tree = (const FocalTree *)record->base},
                         .subject = subject_of(record, "deletion"),
                         .is_follow_up = record->is_answered};
    for (size_t side = 0; side < sync->side_count; side++)
        if (record->in[side].now || record->in[side].past)
            question.sides[side] =
                (FocalVersion){NULL, edit_words(sync, record, side),
                               (const FocalTree *)record->in[side].version, true};
    record->winner = report_ask(sync->report, &question);
    record->outcome = record->winner == UNSETTLED      ? OUTCOME_OPEN
                      : record->in[record->winner].now ? OUTCOME_STAYS
                                                       : OUTCOME_GOES;
}

static void decide_deletions(Placer *self) {
    RecordSync *sync = self->sync;
    for (size_t i = sync->list_count; i < self->records.count; i++) {
        SyncRecord *record = self->records.at[i];
        if (!record || self->of[i].outermost != record || record->is_decided)
            continue;
        record->outcome = OUTCOME_GOES;
        if (self->of[i].is_contested)
            settle_deletion(sync, record);
    }
    for (size_t i = sync->list_count; i < self->records.count; i++) {
        SyncRecord *record = self->records.at[i];
        const SyncRecord *outermost = self->of[i].outermost;
        if (!outermost)
            continue;
        record->winner = outermost->winner;
        record->outcome = outermost->outcome;
        if (record->outcome != OUTCOME_STAYS)
            continue;
        record->is_answered = true;
        if (record->in[record->winner].now || !is_deleted(record, (size_t)record->winner))
            choose_parent(sync, record);
        else
            record->outcome = OUTCOME_GOES;
    }
}

static bool is_open(const SyncRecord *record) {
    return record->outcome == OUTCOME_OPEN || record->is_place_open;
}

/* Can every replica that is to have something inside it count on having it? */
static bool is_everywhere(const RecordSync *sync, const SyncRecord *record) {
    for (size_t side = 0; is_open(record) && side < sync->side_count; side++)
        if (!record->in[side].now)
            return false;
    return true;
}

/* Returns true if it changed anything. */
static bool find_parent(Placer *self, SyncRecord *record) {
    RecordSync *sync = self->sync;
    bool has_changed = false;
    for (size_t side = 0; is_open(record) && side < sync->side_count; side++) {
        SyncRecord *own = parent_in(record, side);
        if (own && own->outcome == OUTCOME_GOES) {
            own->outcome = OUTCOME_OPEN;
            has_changed = true;
        }
    }
    const SyncRecord *parent = record->parent;
    if (is_open(record) || (parent->outcome != OUTCOME_GOES && is_everywhere(sync, parent)))
        return has_changed;
    SyncRecord *elsewhere =
        parent->winner == UNSETTLED ? NULL : parent_in(record, (size_t)parent->winner);
    /* It was chosen to stay and its parent to go, so it moves out. */
    if (parent->outcome == OUTCOME_GOES && record->winner != UNSETTLED && !elsewhere &&
        parent->base_parent) {
        record->parent = parent->base_parent;
    } else if (parent->outcome != OUTCOME_GOES || self->of[record->index].was_asked ||
               (record->winner != UNSETTLED && !elsewhere)) {
        record->is_place_open = true;
    } else if (elsewhere) {
        record->parent = elsewhere;
        self->of[record->index].was_asked = true;
    } else {
        record->outcome = OUTCOME_GOES;
        record->winner = parent->winner;
    }
    return true;
}

static SyncRecord *result_parent(const SyncRecord *record, size_t side) {
    return record->list || record->outcome == OUTCOME_GOES ? NULL
           : is_open(record)                               ? parent_in(record, side)
                                                           : record->parent;
}

static void break_cycle(Placer *self, SyncRecord *start, size_t side) {
    int winner = UNSETTLED;
    bool is_asked = false;
    SyncRecord *record = start;
    do {
        SyncRecord *next = result_parent(record, side);
        Placing *placing = &self->of[record->index];
        if (!is_open(record) && !is_asked && !placing->was_asked &&
            record->parent != record->base_parent) {
            winner = ask_where(self->sync, record, "The moves would put it inside itself");
            is_asked = true;
        }
        placing->next_on_cycle = next;
        record = next;
    } while (record != start);
    do {
        Placing *placing = &self->of[record->index];
        SyncRecord *chosen =
            winner == UNSETTLED || placing->was_asked ? NULL : parent_in(record, (size_t)winner);
        record->parent = chosen ? chosen : record->parent;
        record->is_place_open |= !chosen;
        placing->was_asked = true;
        record = placing->next_on_cycle;
    } while (record != start);
}

/* Returns true if there was one. */
static bool mend_cycle(Placer *self, size_t side) {
    for (size_t i = 0; i < self->records.count; i++)
        self->of[i].visit = 0;
    for (uint32_t start = 0; start < self->records.count; start++) {
        SyncRecord *record = self->records.at[start];
        for (; record && !self->of[record->index].visit; record = result_parent(record, side))
            self->of[record->index].visit = start + 1;
        if (record && self->of[record->index].visit == start + 1) {
            break_cycle(self, record, side);
            return true;
        }
    }
    return false;
}

static bool mend(Placer *self) {
    bool has_changed = false;
    for (size_t i = self->sync->list_count; i < self->records.count; i++)
        has_changed |=
            self->records.at[i]->outcome != OUTCOME_GOES && find_parent(self, self->records.at[i]);
    for (size_t side = 0;
         !has_changed && self->sync->model.children != MISSING && side < self->sync->side_count;
         side++)
        has_changed = mend_cycle(self, side);
    return has_changed;
}

bool place_records(RecordSync *sync) {
    Placer self = {sync, all_records(sync), NEW_ARRAY(sync->cx, Placing, all_records(sync).count)};
    if (!self.of)
        return false;
    find_contests(&self);
    decide_deletions(&self);
    while (mend(&self))
        continue;
    for (size_t i = sync->list_count; i < self.records.count; i++) {
        SyncRecord *record = self.records.at[i];
        for (size_t side = 0; side < sync->side_count; side++)
            record->in[side].parent = result_parent(record, side);
    }
    for (size_t i = sync->list_count; i < self.records.count; i++) {
        SyncRecord *record = self.records.at[i];
        SyncRecord *parent = is_open(record) ? record->base_parent : record->parent;
        record->parent =
            parent && parent->outcome != OUTCOME_GOES && record->outcome != OUTCOME_GOES ? parent
                                                                                         : NULL;
    }
    return !sync->cx->error->raised;
}
