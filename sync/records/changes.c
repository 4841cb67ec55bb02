/* What has changed in a record, for a person. */
#include "sync/records/records.h"

/* Either the report gets a change for each difference, or `brief` gets a few words. */
typedef struct Differences {
    RecordSync *sync;
    size_t side;
    const char *name; /* of the record */
    Buffer *brief;
} Differences;

static void add_difference(const Differences *self, const FieldRule *rule, const Tree *label,
                           const Tree *before, const Tree *after) {
    Context *cx = self->sync->cx;
    const char *what = field_words(cx, rule, label);
    const char *old = value_words(cx, rule, before);
    const char *fresh = value_words(cx, rule, after);
    FocalChangeKind kind = before == MISSING  ? FOCAL_ADDED
                           : after == MISSING ? FOCAL_REMOVED
                                              : FOCAL_CHANGED;
    if (self->brief) {
        buffer_format(self->brief, "%s%s %s %s", self->brief->length ? ", " : "", what,
                      kind == FOCAL_CHANGED ? "changed to"
                      : kind == FOCAL_ADDED ? fresh
                                            : old,
                      kind == FOCAL_CHANGED ? fresh
                      : kind == FOCAL_ADDED ? "added"
                                            : "removed");
        return;
    }
    const char *text =
        kind == FOCAL_ADDED ? format_string(cx, "%s added to %s: %s", what, self->name, fresh)
        : kind == FOCAL_REMOVED
            ? format_string(cx, "%s removed from %s: %s", what, self->name, old)
            : format_string(cx, "%s of %s changed from %s to %s", what, self->name, old, fresh);
    report_change(self->sync->report,
                  (FocalChange){kind, side_numbered(self->side),
                                format_string(cx, "%s of %s", what, self->name), text,
                                (const FocalTree *)before, (const FocalTree *)after});
}

static void compare_items(const Differences *self, const FieldRule *rule, const Tree *label,
                          const Tree *before, const Tree *after) {
    ItemPairs pairs;
    if (!pair_items(self->sync->cx, rule, before, after, true, &pairs))
        return;
    bool has_difference = false;
    for (size_t i = 0; i < pairs.pairing.old_count; i++) {
        const Tree *now =
            pairs.pairing.new_of[i] == UNPAIRED ? MISSING : pairs.fresh[pairs.pairing.new_of[i]];
        if (!tree_equal(pairs.old[i], now))
            add_difference(self, rule->item, label, pairs.old[i], now);
        has_difference |= !tree_equal(pairs.old[i], now);
    }
    for (size_t i = 0; i < pairs.pairing.new_count; i++)
        if (pairs.pairing.old_of[i] == UNPAIRED)
            add_difference(self, rule->item, label, MISSING, pairs.fresh[i]);
    if (!has_difference && pairs.pairing.pair_count == pairs.pairing.new_count)
        add_difference(self, rule, label, before, after);
}

static void compare_fields(const Differences *self, const FieldRule *record, const Tree *before,
                           const Tree *after) {
    const Tree *labels = all_labels(self->sync->cx, (const Tree *const[]){before, after}, 2);
    for (size_t i = 0; i < tree_width(labels); i++) {
        const Tree *label = tree_label_at(labels, i);
        const FieldRule *rule = rule_for(record, label);
        const Tree *both[] = {field_at(before, label), field_at(after, label)};
        if (tree_equal(both[0], both[1]) || rule->role == FIELD_COUNTER ||
            (self->brief && rule->role == FIELD_IDENTIFIER))
            continue;
        if (rule->role == FIELD_RECORD)
            compare_fields(self, rule, both[0], both[1]);
        else if (merges_as_set(rule, both, 2))
            compare_items(self, rule, label, both[0], both[1]);
        else
            add_difference(self, rule, label, both[0], both[1]);
    }
}

const char *difference_words(RecordSync *sync, const Tree *before, const Tree *after) {
    Buffer brief = {0};
    compare_fields(&(Differences){sync, .brief = &brief}, &sync->model.record, before, after);
    const char *text = buffer_finish(sync->cx, &brief);
    return text ? text : "";
}

/* The first thing inside the row that its replica has added, moved or edited. */
static const SyncRecord *changed_inside(RecordSync *sync, const Row *outer, size_t side) {
    for (const Row *row = outer->first_inner; row; row = row->next) {
        bool is_changed =
            row->record->base_parent != outer->record || is_edited(sync, row->record, side);
        const SyncRecord *found = is_changed ? row->record : changed_inside(sync, row, side);
        if (found)
            return found;
    }
    return NULL;
}

const char *edit_words(RecordSync *sync, const SyncRecord *record, size_t side) {
    const Copy *copy = &record->in[side];
    if (!copy->now || !tree_width(record->base))
        return copy->now ? "added" : "deleted";
    Buffer text = {0};
    buffer_add_string(&text, difference_words(sync, record->base, copy->version));
    if (row_parent(copy->now) != record->base_parent)
        buffer_format(&text, "%smoved to %s", text.length ? ", " : "",
                      record_words(sync, row_parent(copy->now)));
    const SyncRecord *inner = changed_inside(sync, copy->now, side);
    if (inner)
        buffer_format(&text, "%s%s %s it", text.length ? ", " : "", record_words(sync, inner),
                      is_edited(sync, inner, side) && inner->base_parent ? "edited in"
                                                                         : "put into");
    const char *words = buffer_finish(sync->cx, &text);
    return words && *words ? words : "unchanged";
}

static const FocalTree *shown_element(const RecordSync *sync, const SyncRecord *record,
                                      const Tree *fields) {
    return fields ? (const FocalTree *)view_element(sync, sync->cx, record->kind, fields, MISSING)
                  : NULL;
}

static void report_record(RecordSync *sync, size_t side, const SyncRecord *record,
                          FocalChangeKind kind, const char *preposition, const SyncRecord *parent) {
    static const char *const verbs[] = {
        [FOCAL_ADDED] = "added", [FOCAL_REMOVED] = "removed", [FOCAL_MOVED] = "moved"};
    const Copy *copy = &record->in[side];
    const char *words =
        fields_words(sync, record->kind, kind == FOCAL_REMOVED ? copy->now->fields : copy->shown);
    const char *text =
        sync->model.children == MISSING
            ? format_string(sync->cx, "%s %s", verbs[kind], words)
            : format_string(sync->cx, "%s %s %s %s", verbs[kind], words, preposition,
                            parent->in[side].shown
                                ? fields_words(sync, parent->kind, parent->in[side].shown)
                                : record_words(sync, parent));
    report_change(
        sync->report,
        (FocalChange){kind, side_numbered(side), words, text,
                      shown_element(sync, record, copy->now ? copy->now->fields : NULL),
                      shown_element(sync, record, kind == FOCAL_REMOVED ? NULL : copy->shown)});
}

/* For each record inside the parent, whether it has kept its place there. */
static const bool *find_unmoved(RecordSync *sync, size_t side, const SyncRecord *parent) {
    RecordList inner = parent->in[side].inner;
    size_t old_count = 0;
    for (Row *row = parent->in[side].now ? parent->in[side].now->first_inner : NULL; row;
         row = row->next)
        row->position = (uint32_t)old_count++;
    Pairing pairing;
    if (!pairing_init(sync->cx, &pairing, old_count, inner.count))
        return NULL;
    for (size_t i = 0; i < inner.count; i++) {
        const Row *row = inner.at[i]->in[side].now;
        if (row && row_parent(row) == parent)
            pair(&pairing, row->position, i);
    }
    return pairing_anchors(sync->cx, &pairing);
}

static void report_inside(RecordSync *sync, size_t side, const SyncRecord *parent) {
    RecordList inner = parent->in[side].inner;
    const bool *unmoved = inner.count ? find_unmoved(sync, side, parent) : NULL;
    for (size_t i = 0; unmoved && i < inner.count; i++) {
        const SyncRecord *record = inner.at[i];
        const Copy *copy = &record->in[side];
        if (!copy->result)
            continue;
        if (!copy->now)
            report_record(sync, side, record, FOCAL_ADDED, "to", parent);
        else if (!unmoved[i])
            report_record(sync, side, record, FOCAL_MOVED,
                          row_parent(copy->now) == parent ? "within" : "to", parent);
        if (copy->now && copy->now->fields != copy->shown)
            compare_fields(&(Differences){sync, side, fields_name(sync, record->kind, copy->shown)},
                           &sync->model.record, copy->now->fields, copy->shown);
        report_inside(sync, side, record);
    }
}

void report_record_changes(RecordSync *sync, size_t side) {
    const RecordSide *self = &sync->sides[side];
    if (!self->replica->is_written)
        return;
    for (size_t i = sync->list_count; i < self->now.count; i++) {
        const Row *row = self->now.at[i];
        if (!row->record->in[side].result)
            report_record(sync, side, row->record, FOCAL_REMOVED, "from", row_parent(row));
    }
    for (size_t i = 0; i < sync->list_count; i++)
        report_inside(sync, side, all_records(sync).at[i]);
}
