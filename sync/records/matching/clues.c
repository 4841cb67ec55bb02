/* The clues that rows give, and how many rows have each. */
#include "sync/records/matching/evidence.h"

typedef struct Gatherer {
    RowMatch *match;
    const Row *row;
    uint32_t index;
    bool is_old;
    const ClueRule *rule;
    Buffer found;
} Gatherer;

/* Between replicas, only rows with the same parent can be one record. */
static ClueValue *value_for(Gatherer *self, const Tree *text) {
    RowMatch *match = self->match;
    Context *cx = match->sync->cx;
    const SyncRecord *parent = match->is_history ? NULL : row_parent(self->row);
    const uint32_t where[] = {(uint32_t)(self->rule - match->sync->model.clues),
                              parent ? parent->number : 0};
    const Tree *key = tree_edge(cx, tree_value_copy(cx, (Text){(const char *)where, sizeof where}),
                                tree_edge(cx, self->row->kind, text));
    ClueValue *value = key ? (ClueValue *)table_find(&match->values, tree_key(key)) : NULL;
    return value || (key &&
                     table_store(cx, &match->values, tree_key(key), value = NEW(cx, ClueValue)))
               ? value
               : NULL;
}

static void add_clue(Gatherer *self, const Tree *tree) {
    Context *cx = self->match->sync->cx;
    const Tree *text = comparable_tree(
        cx, self->rule->comparison,
        self->rule->only == MISSING ? tree : only_fields(cx, tree, self->rule->only));
    ClueValue *value = text->count ? value_for(self, text) : NULL;
    for (size_t i = 0; value && i < BUFFER_COUNT(&self->found, Clue); i++)
        value = BUFFER_ITEMS(&self->found, Clue)[i].value == value ? NULL : value;
    if (!value)
        return;
    value->counts[!self->is_old]++;
    if (self->is_old && self->match->pairing.new_of[self->index] == UNPAIRED)
        value->holders =
            allocate_copy(cx, &(ClueHolder){self->index, value->holders}, sizeof(ClueHolder));
    buffer_push(&self->found, &(Clue){self->rule, text, value}, sizeof(Clue));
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
            add_clue(self, tree);
    }
}

bool gather_clues(RowMatch *match) {
    Context *cx = match->sync->cx;
    const Model *model = &match->sync->model;
    size_t count = match->old.count + match->fresh.count;
    if (match->clues || !(match->clues = NEW_ARRAY(cx, Clues, count)))
        return match->clues;
    for (size_t i = 0; i < count; i++) {
        bool is_old = i < match->old.count;
        Gatherer self = {match, is_old ? match->old.at[i] : match->fresh.at[i - match->old.count],
                         (uint32_t)i, is_old};
        for (self.rule = model->clues; self.rule < model->clues + model->clue_count; self.rule++) {
            if (self.rule->at != MISSING && (match->is_history || !self.rule->is_only_in_history))
                add_clues_at(&self, self.row->fields, elements_of(self.rule->at));
            for (Cursor ways = elements_of(self.rule->joined); cursor_remaining(ways);)
                add_clue(&self, join_fields(cx, self.row->fields, cursor_next(&ways), TEXT(" ")));
        }
        match->clues[i].count = BUFFER_COUNT(&self.found, Clue);
        if (!(match->clues[i].at = buffer_finish(cx, &self.found)))
            return false;
    }
    return !cx->error->raised;
}
