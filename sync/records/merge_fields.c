/* Merging the fields of one record, among any number of replicas. */
#include "sync/records/records.h"

/* The archive's version of something, and then each replica's. NULL stands for a replica that has
 * no say, since it does not have the record. */
typedef struct Versions {
    const Tree *of[1 + MOST_REPLICAS];
} Versions;

typedef struct FieldMerge {
    RecordSync *sync;
    SyncRecord *record;
    size_t count; /* of the versions */
} FieldMerge;

/* What is being merged, for a person. */
typedef struct Subject {
    const FieldRule *rule;
    const Tree *label;
    const struct Subject *outer;
} Subject;

static void merge_value(FieldMerge *self, const Subject *subject, Versions *versions);

static void give_all(const FieldMerge *self, Versions *versions, const Tree *value) {
    for (size_t i = 0; i < self->count; i++)
        versions->of[i] = value;
}

static const char *subject_words(const FieldMerge *self, const Subject *subject) {
    Context *cx = self->sync->cx;
    const char *own = field_words(cx, subject->rule, subject->label);
    const Subject *item = subject->outer;
    while (item && !item->rule->is_item)
        item = item->outer;
    if (!item || tree_equal(item->rule->key, subject->label))
        return item ? subject_words(self, item) : own;
    const char *both = format_string(cx, "%s of the %s", own, subject_words(self, item));
    return both ? both : "";
}

static void settle(FieldMerge *self, const Subject *subject, Versions *versions) {
    RecordSync *sync = self->sync;
    Context *cx = sync->cx;
    const SyncRecord *record = self->record;
    const Tree *base = versions->of[0];
    const char *what = subject_words(self, subject);
    const Tree *fields =
        record->base != MISSING ? record->base : record->in[record_holder(sync, record)].version;
    Question question = {
        format_string(cx, "%s of %s", what, fields_name(sync, record->kind, fields)),
        NULL,
        {.text = value_words(cx, subject->rule, base), .tree = (const FocalTree *)base},
        .subject = subject_of(record, what),
        .is_follow_up = record->is_answered};
    for (size_t i = 1; i < self->count; i++)
        if (versions->of[i])
            question.sides[i - 1] =
                (FocalVersion){NULL, value_words(cx, subject->rule, versions->of[i]),
                               (const FocalTree *)versions->of[i],
                               versions->of[i] != MISSING || !record->is_union};
    int winner = report_ask(sync->report, &question);
    if (winner != UNSETTLED)
        give_all(self, versions, versions->of[winner + 1]);
    for (size_t i = 1; i < self->count; i++)
        versions->of[i] = versions->of[i] ? versions->of[i] : base;
}

static bool is_changed(const Versions *versions, size_t i) {
    return versions->of[i] && !tree_equal_by_hash(versions->of[i], versions->of[0]);
}

/* The one new version, or the old if there is none; NULL if there are several. A new spelling gives
 * way to a new meaning. */
static const Tree *agreed(const FieldMerge *self, const FieldRule *rule, Versions *versions) {
    Context *cx = self->sync->cx;
    const Tree *first = NULL;
    bool are_equal = true;
    for (size_t i = 1; i < self->count; i++)
        if (is_changed(versions, i)) {
            first = first ? first : versions->of[i];
            are_equal &= tree_equal_by_hash(first, versions->of[i]);
        }
    if (!first || are_equal || rule->role == FIELD_MINOR || is_kept_apart(rule))
        return first ? first : versions->of[0];
    if (rule->role == FIELD_RECORD && !rule->is_item)
        return NULL;
    const Tree *meant = NULL;
    for (size_t i = 1; i < self->count; i++) {
        if (!is_changed(versions, i) || are_equivalent(cx, rule, versions->of[i], versions->of[0]))
            continue;
        if (meant && !are_equivalent(cx, rule, meant, versions->of[i]))
            return NULL;
        meant = meant ? meant : versions->of[i];
    }
    return meant ? meant : first;
}

/* One item of a set in each version. */
typedef struct SetItem {
    Versions versions;
    bool is_new, is_edited;
} SetItem;

static bool add_items(FieldMerge *self, const FieldRule *rule, const Versions *sets, size_t side,
                      Buffer *items) {
    Context *cx = self->sync->cx;
    ItemPairs edit;
    if (!pair_items(cx, rule, sets->of[0], sets->of[side], true, &edit))
        return false;
    Buffer known = {0};
    Buffer added = {0};
    for (size_t i = 0; i < BUFFER_COUNT(items, SetItem); i++) {
        Versions *item = &BUFFER_ITEMS(items, SetItem)[i].versions;
        uint32_t now = i < edit.pairing.old_count ? edit.pairing.new_of[i] : UNPAIRED;
        item->of[side] = now == UNPAIRED ? MISSING : edit.fresh[now];
        size_t giver = 1;
        while (giver < side && (!item->of[giver] || item->of[giver] == MISSING))
            giver++;
        if (i >= edit.pairing.old_count)
            buffer_push(&known, &item->of[giver], sizeof(const Tree *));
    }
    for (size_t i = 0; i < edit.pairing.new_count; i++)
        if (edit.pairing.old_of[i] == UNPAIRED)
            buffer_push(&added, &edit.fresh[i], sizeof(const Tree *));
    ItemPairs both;
    const Tree *known_list = set_from_buffer(cx, &known);
    if (!pair_items(cx, rule, known_list, set_from_buffer(cx, &added), false, &both))
        return false;
    for (size_t i = 0; i < both.pairing.new_count; i++) {
        SetItem item = {.is_new = true};
        give_all(self, &item.versions, MISSING);
        item.versions.of[side] = both.fresh[i];
        SetItem *all = BUFFER_ITEMS(items, SetItem);
        if (all && both.pairing.old_of[i] != UNPAIRED)
            all[edit.pairing.old_count + both.pairing.old_of[i]].versions.of[side] = both.fresh[i];
        else if (!BUFFER_PUSH(cx, items, SetItem, item))
            return false;
    }
    return true;
}

/* One replica may have added what another got by editing an old item. */
static bool repeats_an_edit(const FieldMerge *self, const FieldRule *rule, const SetItem *items,
                            size_t index, size_t version) {
    for (size_t i = 0; items[index].is_new && i < index; i++)
        if (items[i].is_edited &&
            are_equivalent(self->sync->cx, rule->item, items[i].versions.of[version],
                           items[index].versions.of[version]))
            return true;
    return false;
}

static void merge_items(FieldMerge *self, const Subject *subject, Versions *sets) {
    Context *cx = self->sync->cx;
    const FieldRule *rule = subject->rule;
    Buffer all = {0};
    for (Cursor cursor = elements_of(sets->of[0]); cursor_remaining(cursor);)
        buffer_push(&all, &(SetItem){{{cursor_next(&cursor)}}}, sizeof(SetItem));
    bool fine = buffer_ok(cx, &all);
    for (size_t side = 1; fine && side < self->count; side++)
        fine = !sets->of[side] || add_items(self, rule, sets, side, &all);
    SetItem *items = BUFFER_ITEMS(&all, SetItem);
    size_t count = fine ? BUFFER_COUNT(&all, SetItem) : 0;
    for (size_t i = 0; i < count; i++) {
        const Tree *old = items[i].versions.of[0];
        merge_value(self, &(Subject){rule->item, subject->label, subject->outer},
                    &items[i].versions);
        items[i].is_edited = !items[i].is_new && items[i].versions.of[0] != old;
    }
    for (size_t version = 0; version < self->count; version++) {
        Buffer kept = {0};
        for (size_t i = 0; i < count; i++)
            if (items[i].versions.of[version] != MISSING &&
                !repeats_an_edit(self, rule, items, i, version))
                buffer_push(&kept, &items[i].versions.of[version], sizeof(const Tree *));
        sets->of[version] = set_from_buffer(cx, &kept);
    }
    buffer_free(&all);
}

static Versions project(const FieldMerge *self, const Versions *records, const Tree *labels) {
    Versions part = {0};
    for (size_t i = 0; i < self->count; i++)
        if (records->of[i])
            part.of[i] = tree_is_cell(labels) ? only_fields(self->sync->cx, records->of[i], labels)
                                              : field_at(records->of[i], labels);
    return part;
}

static bool any_changed(const FieldMerge *self, const FieldRule *rule, const Versions *versions) {
    for (size_t i = 1; i < self->count; i++)
        if (versions->of[i] &&
            !are_equivalent(self->sync->cx, rule, versions->of[0], versions->of[i]))
            return true;
    return false;
}

/* Texts that are each made from their own version's parts are no conflict: one is made anew later.
 */
static const Tree *first_made(const FieldMerge *self, const FieldRule *rule,
                              const Versions *records, const Versions *values) {
    const Tree *first = NULL;
    for (size_t i = 1; rule->made_from != MISSING && i < self->count; i++) {
        if (!is_changed(values, i))
            continue;
        if (way_made(self->sync->cx, rule, records->of[i]) == MISSING)
            return NULL;
        first = first ? first : values->of[i];
    }
    return first;
}

static bool have_no_dispute(const FieldMerge *self, const FieldRule *rule, const Versions *records,
                            const Tree *labels) {
    for (Cursor cursor = elements_of(labels); cursor_remaining(cursor);) {
        const Tree *label = cursor_next(&cursor);
        Versions values = project(self, records, label);
        if (!first_made(self, rule_for(rule, label), records, &values) &&
            !agreed(self, rule_for(rule, label), &values))
            return false;
    }
    return true;
}

/* With no past to go by, each may fill in what the others lack. Not so if they say one thing with
 * different fields, as an end and a duration do: the result would have both. */
static bool fill_one_another(const FieldMerge *self, const FieldRule *rule, const Versions *records,
                             const Tree *labels) {
    if (!have_no_dispute(self, rule, records, labels))
        return false;
    Versions values = project(self, records, labels);
    Versions meanings = {{MISSING}};
    const Tree *first = NULL;
    bool is_respelled = false;
    for (size_t i = 1; rule->comparable && i < self->count; i++) {
        if (!values.of[i])
            continue;
        meanings.of[i] = normal_form(self->sync->cx, rule, values.of[i]);
        is_respelled |= first && !tree_equal(first, values.of[i]);
        first = first ? first : values.of[i];
    }
    FieldRule whole = *rule;
    whole.is_item = true;
    return !is_respelled ||
           (!agreed(self, &whole, &values) && have_no_dispute(self, rule, &meanings, labels));
}

/* To spell out a field that follows from the others, as a full name does, changes nothing. So the
 * versions that lack such a field are given it, made in the same way. */
static Versions with_made_fields(const FieldMerge *self, const FieldRule *rule, Versions values) {
    Context *cx = self->sync->cx;
    for (const FieldRule *made = rule->fields; made < rule->fields + rule->field_count; made++)
        for (size_t k = 0; made->made_from != MISSING && k < self->count; k++) {
            const Tree *model = values.of[k];
            if (!model || way_made(cx, made, model) == MISSING)
                continue;
            for (size_t i = 0; i < self->count; i++)
                if (values.of[i] && values.of[i] != MISSING &&
                    field_at(values.of[i], made->label) == MISSING)
                    values.of[i] = remake_fields(
                        cx, rule, model,
                        with_field_at(cx, values.of[i], made->label, field_at(model, made->label)));
        }
    return values;
}

/* Fields that mean nothing apart are given the same value in every version, or are left in
 * conflict. Returns the list of those that it has merged. */
static const Tree *merge_together(FieldMerge *self, const Tree *group, const Versions *records,
                                  Versions *results) {
    Context *cx = self->sync->cx;
    FieldRule rule = self->sync->model.record;
    const Tree *labels = field(group, "fields");
    Versions values = project(self, records, labels);
    if (records->of[0] == MISSING ? fill_one_another(self, &rule, records, labels)
                                  : !any_changed(self, &rule, &values))
        return EMPTY_LIST;
    for (Cursor cursor = elements_of(records->of[0] == MISSING ? MISSING : field(group, "with"));
         cursor_remaining(cursor);)
        labels = list_with_last(cx, labels, cursor_next(&cursor), SIZE_MAX);
    values = project(self, records, labels);
    rule.called = field_text(group, "called");
    rule.is_item = true;
    const Tree *value = agreed(self, &rule, &values);
    if (!value) {
        Versions spelled_out = with_made_fields(self, &rule, values);
        value = agreed(self, &rule, &spelled_out);
    }
    if (value)
        give_all(self, &values, value);
    else
        settle(self, &(Subject){&rule, MISSING}, &values);
    for (Cursor cursor = elements_of(labels); cursor_remaining(cursor);) {
        const Tree *label = cursor_next(&cursor);
        for (size_t i = 0; i < self->count; i++)
            results->of[i] =
                with_field_at(cx, results->of[i], label, field_at(values.of[i], label));
    }
    return labels;
}

static void merge_record(FieldMerge *self, const Subject *subject, Versions *records) {
    Context *cx = self->sync->cx;
    const Tree *labels = all_labels(cx, records->of, self->count);
    const Tree *done = EMPTY_LIST;
    Versions results = {0};
    give_all(self, &results, EMPTY);
    if (subject->rule == &self->sync->model.record &&
        field(self->sync->model.table, "together") != MISSING)
        done = merge_together(self, field(self->sync->model.table, "together"), records, &results);
    for (size_t k = 0; k < tree_width(labels); k++) {
        Subject inner = {rule_for(subject->rule, tree_label_at(labels, k)),
                         tree_label_at(labels, k), subject};
        if (list_contains(done, inner.label))
            continue;
        Versions values = project(self, records, inner.label);
        const Tree *made = first_made(self, inner.rule, records, &values);
        if (made)
            give_all(self, &values, made);
        else
            merge_value(self, &inner, &values);
        for (size_t i = 0; i < self->count; i++)
            results.of[i] = with_field_at(cx, results.of[i], inner.label,
                                          values.of[i] == EMPTY ? MISSING : values.of[i]);
    }
    for (size_t i = 0; i < self->count; i++)
        for (size_t model = 0; model < self->count; model++)
            if (records->of[model])
                results.of[i] = remake_fields(cx, subject->rule, records->of[model], results.of[i]);
    *records = results;
}

static bool is_removed_anywhere(const FieldMerge *self, const Versions *versions) {
    for (size_t i = 1; i < self->count; i++)
        if (versions->of[i] == MISSING && versions->of[0] != MISSING)
            return true;
    return false;
}

static void merge_value(FieldMerge *self, const Subject *subject, Versions *versions) {
    const FieldRule *rule = subject->rule;
    const Tree *value = agreed(self, rule, versions);
    if (value)
        give_all(self, versions, value);
    else if (merges_as_set(rule, versions->of, self->count))
        merge_items(self, subject, versions);
    else if (rule->role == FIELD_RECORD && !(rule->is_item && is_removed_anywhere(self, versions)))
        merge_record(self, subject, versions);
    else
        settle(self, subject, versions);
}

bool merge_fields(RecordSync *sync, SyncRecord *record) {
    if (record->outcome == OUTCOME_GOES)
        return true;
    FieldMerge self = {sync, record, 1 + sync->side_count};
    /* A replica that has only now been found to have it has changed nothing in it, and may have
     * been right all along. */
    Versions versions = {{record->is_union ? MISSING : record->base}};
    for (size_t side = 0; side < sync->side_count; side++)
        versions.of[1 + side] = record->in[side].version;
    if (record->outcome == OUTCOME_OPEN)
        versions.of[0] = record->base != MISSING ? record->base : EMPTY;
    else
        merge_value(&self, &(Subject){&sync->model.record, MISSING}, &versions);
    record->merged = versions.of[0];
    for (size_t side = 0; side < sync->side_count; side++)
        record->in[side].result = record->in[side].parent ? versions.of[1 + side] : NULL;
    return !sync->cx->error->raised;
}
