/* The clues that the unpaired rows give, and how many of all the rows have each. */
#include "sync/records/matching/evidence.h"

typedef struct Gatherer {
    RowMatch *match;
    const Row *row;
    uint32_t index;   /* among the old rows and then the new ones */
    bool is_unpaired; /* a paired row only counts towards the values that some unpaired one has */
    bool counts_for[2];
    const ClueRule *rule;
    Buffer key, found;
    size_t text_start; /* in the key */
} Gatherer;

/* Between replicas, only rows with the same parent can be one record. */
static void start_key(Gatherer *self) {
    const SyncRecord *parent = self->match->is_history ? NULL : row_parent(self->row);
    const uint32_t where[] = {(uint32_t)(self->rule - self->match->sync->model.clues),
                              parent ? parent->number : 0, self->row->kind->count};
    self->key.length = 0;
    buffer_push(&self->key, where, sizeof where);
    buffer_add(&self->key, tree_text(self->row->kind));
    self->text_start = self->key.length;
}

static ClueValue *new_value(Gatherer *self) {
    Context *cx = self->match->sync->cx;
    Text key = {allocate_copy(cx, self->key.data, self->key.length), self->key.length};
    ClueValue *value = key.data ? NEW(cx, ClueValue) : NULL;
    if (!value || !table_store(cx, &self->match->values, text_key(key), value))
        return NULL;
    value->text = text_from(key, self->text_start);
    return value;
}

static void count_key(Gatherer *self) {
    if (self->key.failed || self->key.length == self->text_start)
        return;
    ClueValue *value =
        (ClueValue *)table_find(&self->match->values, text_key(buffer_text(&self->key)));
    value = value || !self->is_unpaired ? value : new_value(self);
    if (!value || value->last_row == self->index + 1)
        return;
    value->last_row = self->index + 1;
    value->counts[0] += self->counts_for[0];
    value->counts[1] += self->counts_for[1];
    if (!self->is_unpaired)
        return;
    if (self->counts_for[0])
        value->holders = allocate_copy(
            self->match->sync->cx, &(ClueHolder){self->index, value->holders}, sizeof(ClueHolder));
    buffer_push(&self->found, &(Clue){self->rule, value}, sizeof(Clue));
}

/* The texts of these fields of a record, or the text itself. */
static void add_clue(Gatherer *self, const Tree *tree, const Tree *labels) {
    start_key(self);
    if (tree_is_value(tree))
        comparable_text(self->rule->comparison, tree_text(tree), &self->key);
    for (Cursor cursor = elements_of(labels); cursor_remaining(cursor);) {
        const Tree *part = field_at(tree, cursor_next(&cursor));
        if (!tree_is_value(part))
            continue;
        buffer_add_repeated(&self->key, ' ', self->key.length > self->text_start);
        comparable_text(self->rule->comparison, tree_text(part), &self->key);
    }
    count_key(self);
}

static void add_clues_at(Gatherer *self, const Tree *tree, Cursor path) {
    if (tree_is_cell(tree)) {
        for (Cursor cursor = list_cursor(tree); cursor_remaining(cursor);)
            add_clues_at(self, cursor_next(&cursor), path);
    } else if (tree != MISSING) {
        const Tree *label = cursor_next(&path);
        if (label)
            add_clues_at(self, field_at(tree, label), path);
        else
            add_clue(self, tree, self->rule->only);
    }
}

static void add_row(Gatherer *self) {
    const Model *model = &self->match->sync->model;
    for (self->rule = model->clues; self->rule < model->clues + model->clue_count; self->rule++) {
        if (self->rule->at != MISSING &&
            (self->match->is_history || !self->rule->is_only_in_history))
            add_clues_at(self, self->row->fields, elements_of(self->rule->at));
        for (Cursor ways = elements_of(self->rule->joined); cursor_remaining(ways);)
            add_clue(self, self->row->fields, or_missing(cursor_next(&ways)));
    }
}

/* Most rows are as they were, and one look serves for both sides. */
static bool is_unchanged(const RowMatch *match, uint32_t old, uint32_t fresh) {
    return old != UNPAIRED && fresh != UNPAIRED &&
           tree_equal_by_hash(match->old.at[old]->fields, match->fresh.at[fresh]->fields);
}

static void add_rows(Gatherer *self, bool are_unpaired) {
    RowMatch *match = self->match;
    uint32_t old_count = (uint32_t)match->old.count;
    self->is_unpaired = are_unpaired;
    for (self->index = 0; self->index < old_count + match->fresh.count; self->index++) {
        bool is_old = self->index < old_count;
        uint32_t old = is_old ? self->index : match->pairing.old_of[self->index - old_count];
        uint32_t fresh = is_old ? match->pairing.new_of[old] : self->index - old_count;
        if ((old == UNPAIRED || fresh == UNPAIRED) != are_unpaired)
            continue;
        self->counts_for[0] = is_old;
        self->counts_for[1] = !is_old != is_unchanged(match, old, fresh);
        self->row = is_old ? match->old.at[old] : match->fresh.at[fresh];
        if (is_old || self->counts_for[1])
            add_row(self);
        size_t count = BUFFER_COUNT(&self->found, Clue);
        if (are_unpaired)
            match->clues[self->index] =
                (Clues){buffer_finish(match->sync->cx, &self->found), count};
    }
}

bool gather_clues(RowMatch *match) {
    Context *cx = match->sync->cx;
    if (match->clues ||
        !(match->clues = NEW_ARRAY(cx, Clues, match->old.count + match->fresh.count)))
        return match->clues;
    Gatherer self = {match};
    add_rows(&self, true);
    add_rows(&self, false);
    bool done = buffer_ok(cx, &self.key) && !cx->error->raised;
    buffer_free(&self.key);
    return done;
}
