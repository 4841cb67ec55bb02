#include "sync/records/matching/evidence.h"

/* A value that more unpaired rows than this have leads to none of them. */
enum { MOST_HOLDERS = 64 };

/* The nearest paired rows before and after one, among those with its parent. */
typedef struct Neighbours {
    const SyncRecord *before, *after;
} Neighbours;

typedef struct Best {
    Weighing weighing;
    uint32_t row;
    bool is_tied, has_rival;       /* a rival is as good but for its place */
    uint32_t second, second_score; /* the next best row that would do, plus one */
} Best;

typedef struct Search {
    RowMatch *match;
    Scope scope;
    Neighbours *neighbours; /* by row, the old ones first */
    Best *best;             /* likewise */
    uint32_t *last_seen_by; /* by old row: the new one that was last weighed against it, plus one */
    uint32_t *inner_count;  /* by old row: the paired rows that were inside it */
    uint32_t *row_of;       /* by record: its old row, plus one */
    uint32_t *shared_inner; /* by old row, for the new one in hand */
} Search;

static bool find_neighbours(const Search *self, Rows rows, const uint32_t *partners,
                            Neighbours *found) {
    RecordSync *sync = self->match->sync;
    size_t count = all_records(sync).count;
    const SyncRecord **last = NEW_ARRAY(sync->cx, const SyncRecord *, 2 * count);
    for (size_t step = 0; last && step < 2 * rows.count; step++) {
        bool is_forward = step < rows.count;
        size_t i = is_forward ? step : 2 * rows.count - 1 - step;
        const SyncRecord *parent = row_parent(rows.at[i]);
        if (!parent || rows.at[i]->is_gone)
            continue;
        const SyncRecord **seen = &last[parent->index + (is_forward ? 0 : count)];
        *(is_forward ? &found[i].before : &found[i].after) = *seen;
        *seen = partners[i] == UNPAIRED ? *seen : rows.at[i]->record;
    }
    return last;
}

static Circumstances circumstances_of(const Search *self, size_t old, size_t fresh, size_t inner) {
    const RowMatch *match = self->match;
    const Row *was = match->old.at[old];
    Neighbours a = self->neighbours[old];
    Neighbours b = self->neighbours[match->old.count + fresh];
    bool has_same_parent = row_parent(was) && row_parent(was) == row_parent(match->fresh.at[fresh]);
    bool has_same_neighbour = (a.before == b.before && (a.before || a.after == b.after)) ||
                              (a.after && a.after == b.after);
    return (Circumstances){has_same_parent, has_same_parent && has_same_neighbour && !was->is_gone,
                           self->shared_inner[old], larger(self->inner_count[old], inner),
                           self->inner_count[old]};
}

static void consider(Best *best, Weighing weighing, size_t row) {
    bool is_better = weighing.score > best->weighing.score;
    bool is_near = weighing.score / 2 == best->weighing.score / 2 && best->weighing.likelihood;
    best->is_tied = weighing.score == best->weighing.score || (!is_better && best->is_tied);
    best->has_rival = is_near || (!is_better && best->has_rival);
    Weighing loser = is_better ? best->weighing : weighing;
    if ((loser.likelihood >= LIKELY_ONE_BARELY || loser.has_unique) &&
        loser.score > best->second_score) {
        best->second = (is_better ? best->row : (uint32_t)row) + 1;
        best->second_score = loser.score;
    }
    if (is_better) {
        best->weighing = weighing;
        best->row = (uint32_t)row;
    }
}

static bool may_pair(const RowMatch *match, const Row *old, const Row *fresh) {
    if (!label_equal(old->kind, fresh->kind) || is_on_demand(match->sync, old->kind))
        return false;
    /* A likeness to another replica's addition must not get ahead of the user's answer. */
    if (!match->is_history && (old->is_doubted || fresh->is_doubted))
        return false;
    if (!row_has_identifier(match, old) || !row_has_identifier(match, fresh))
        return true;
    if (!match->ignores_identifiers)
        return tree_equal(row_identifier(match->sync, old), row_identifier(match->sync, fresh));
    const Tree *occurrence = row_occurrence(match->sync, old);
    return tree_equal(occurrence, row_occurrence(match->sync, fresh)) &&
           (occurrence == MISSING || !match->awaits_series);
}

static void try_pair(Search *self, size_t old, size_t fresh, size_t inner) {
    const RowMatch *match = self->match;
    if (self->last_seen_by[old] == fresh + 1 || match->pairing.new_of[old] != UNPAIRED ||
        !may_pair(match, match->old.at[old], match->fresh.at[fresh]))
        return;
    self->last_seen_by[old] = (uint32_t)fresh + 1;
    Circumstances around = circumstances_of(self, old, fresh, inner);
    if (self->scope == EQUAL_CONTAINERS && !(around.shared_inner && around.has_same_parent &&
                                             tree_equal(row_looks(match, match->old.at[old]),
                                                        row_looks(match, match->fresh.at[fresh]))))
        return;
    Weighing weighing = weigh(match, old, fresh, around);
    if (weighing.likelihood == LIKELY_TWO)
        return;
    consider(&self->best[old], weighing, fresh);
    consider(&self->best[match->old.count + fresh], weighing, old);
}

/* The old row that held what this new one has been paired with, plus one. */
static uint32_t old_holder(const Search *self, const Row *inner) {
    uint32_t old = inner->record ? self->row_of[inner->record->index] : 0;
    const SyncRecord *parent = old ? self->match->old.at[old - 1]->was_in : NULL;
    return parent ? self->row_of[parent->index] : 0;
}

/* A name that has gained or lost words leads to no clue, so the rows in its place are tried too. */
static void try_same_place(Search *self, size_t fresh, size_t inner) {
    const RowMatch *match = self->match;
    const SyncRecord *before = self->neighbours[match->old.count + fresh].before;
    const SyncRecord *parent = row_parent(match->fresh.at[fresh]);
    size_t first = before ? self->row_of[before->index] : parent ? self->row_of[parent->index] : 0;
    for (size_t old = first; old < smaller(first + MOST_HOLDERS, match->old.count); old++)
        try_pair(self, old, fresh, inner);
}

static void try_row(Search *self, size_t fresh) {
    const RowMatch *match = self->match;
    const Row *first_inner = match->is_history ? match->fresh.at[fresh]->first_inner : NULL;
    size_t inner = 0;
    for (const Row *row = first_inner; row; row = row->next) {
        inner += row->record != NULL;
        if (old_holder(self, row))
            self->shared_inner[old_holder(self, row) - 1]++;
    }
    Clues clues = match->clues[match->old.count + fresh];
    for (const Clue *clue = clues.at; clue < clues.at + clues.count; clue++) {
        size_t count = 0;
        for (const ClueHolder *holder = clue->value->holders; holder && count <= MOST_HOLDERS;
             holder = holder->next)
            count++;
        for (const ClueHolder *holder = clue->value->holders; holder && count <= MOST_HOLDERS;
             holder = holder->next)
            try_pair(self, holder->row, fresh, inner);
    }
    if (match->is_history)
        try_same_place(self, fresh, inner);
    for (const Row *row = first_inner; row; row = row->next)
        if (old_holder(self, row))
            try_pair(self, old_holder(self, row) - 1, fresh, inner);
    for (const Row *row = first_inner; row; row = row->next)
        if (old_holder(self, row))
            self->shared_inner[old_holder(self, row) - 1] = 0;
}

static bool prepare(Search *self) {
    const RowMatch *match = self->match;
    Context *cx = match->sync->cx;
    size_t old_count = match->old.count;
    size_t count = old_count + match->fresh.count;
    *self = (Search){self->match,
                     self->scope,
                     NEW_ARRAY(cx, Neighbours, count),
                     NEW_ARRAY(cx, Best, count),
                     NEW_ARRAY(cx, uint32_t, old_count),
                     NEW_ARRAY(cx, uint32_t, old_count),
                     NEW_ARRAY(cx, uint32_t, all_records(match->sync).count),
                     NEW_ARRAY(cx, uint32_t, old_count)};
    if (cx->error->raised || !match->is_history)
        return !cx->error->raised;
    for (uint32_t i = 0; i < old_count; i++)
        self->row_of[match->old.at[i]->record->index] = i + 1;
    for (size_t i = 0; i < old_count; i++) {
        const SyncRecord *parent = match->old.at[i]->was_in;
        if (parent && self->row_of[parent->index] && match->pairing.new_of[i] != UNPAIRED)
            self->inner_count[self->row_of[parent->index] - 1]++;
    }
    return find_neighbours(self, match->old, match->pairing.new_of, self->neighbours) &&
           find_neighbours(self, match->fresh, match->pairing.old_of, self->neighbours + old_count);
}

static void take_best(const Search *self, size_t old) {
    RowMatch *match = self->match;
    Best best = self->best[old];
    Best theirs = self->best[match->old.count + best.row];
    match->doubt_of[old] = best.weighing.likelihood ? best.row : UNPAIRED;
    /* Even if the clues do not decide, since the row may yet be paired by its meaning. */
    if (best.weighing.likelihood)
        match->passed_over[old] = (PassedOver){theirs.second, best.second};
    if (best.weighing.likelihood < LIKELY_ONE_BARELY || best.is_tied || theirs.is_tied ||
        theirs.row != old)
        return;
    match->is_weak[old] =
        best.weighing.likelihood == LIKELY_ONE_BARELY || best.has_rival || theirs.has_rival;
    match->doubt_of[old] = UNPAIRED;
    row_match_pair(match, old, best.row);
}

/* Gathering clues is the costly part, and most often no two rows are left that could be one. */
static bool is_worth_trying(const RowMatch *match, bool only_containers) {
    HashTable identifiers = {.equal = tree_keys_equal, .is_in_arena = true};
    bool has[2] = {false, false};
    bool may_meet = match->ignores_identifiers;
    for (size_t side = 0; side < 2; side++) {
        Rows rows = side ? match->fresh : match->old;
        const uint32_t *partners = side ? match->pairing.old_of : match->pairing.new_of;
        for (size_t i = 0; i < rows.count; i++) {
            if (partners[i] != UNPAIRED ||
                (only_containers && !kind_holds_records(match->sync, rows.at[i]->kind)))
                continue;
            const Tree *identifier = row_identifier(match->sync, rows.at[i]);
            has[side] = true;
            may_meet = may_meet || identifier == MISSING ||
                       (side ? table_find(&identifiers, tree_key(identifier)) != NULL
                             : !table_store(match->sync->cx, &identifiers, tree_key(identifier),
                                            identifier));
        }
    }
    return has[0] && has[1] && may_meet;
}

bool match_by_evidence(RowMatch *match, Scope scope) {
    RecordSync *sync = match->sync;
    bool only_containers = scope != ALL_ROWS;
    for (size_t before = SIZE_MAX; before != match->pairing.pair_count;) {
        before = match->pairing.pair_count;
        memset(match->doubt_of, 0xFF, match->old.count * sizeof *match->doubt_of);
        if (!is_worth_trying(match, only_containers))
            break;
        Search search = {match, scope};
        if (!gather_clues(match) || !prepare(&search))
            return false;
        for (size_t i = 0; i < match->fresh.count; i++)
            if (match->pairing.old_of[i] == UNPAIRED &&
                (!only_containers || kind_holds_records(sync, match->fresh.at[i]->kind)))
                try_row(&search, i);
        for (size_t i = 0; i < match->old.count; i++)
            if (match->pairing.new_of[i] == UNPAIRED)
                take_best(&search, i);
    }
    return !sync->cx->error->raised;
}
