/* Which parts a merged list has, in what order, and which of them are in conflict. */
#include "sync/git_driver/structure.h"

#include "formats/json/json.h"
#include "sync/merge/order.h"

typedef struct Planner {
    StructureMerge *merge;
    Context *cx;
    const Parts *lists;
    bool is_sequence; /* as lines are: changes that touch are a conflict */
    bool is_set;      /* each scalar is its own key */
    PartPairs pairs[SIDES];
    Entry *entries;    /* the base's, and then one for each part of each side */
    IdList ids[SIDES]; /* of each version's entries */
} Planner;

static Entry *entry_of(const Planner *self, Side side, size_t index) {
    return &self->entries[self->ids[side].at[index]];
}

static bool is_own_addition(const Planner *self, Side side, size_t index) {
    const Entry *entry = entry_of(self, side, index);
    return !entry->parts.of[BASE] && !entry->parts.of[other_side(side)];
}

static void join(Planner *self, size_t ours, size_t theirs) {
    Entry *entry = entry_of(self, SIDE_A, ours);
    self->ids[SIDE_B].at[theirs] = self->ids[SIDE_A].at[ours];
    entry->parts.of[SIDE_B] = &self->lists[SIDE_B].at[theirs];
    entry->dispute =
        entry->parts.of[SIDE_A]->meaning == entry->parts.of[SIDE_B]->meaning ? NULL : "";
}

static bool can_join(const Planner *self, size_t ours, size_t theirs) {
    return is_own_addition(self, SIDE_A, ours) && is_own_addition(self, SIDE_B, theirs) &&
           self->lists[SIDE_A].at[ours].meaning == self->lists[SIDE_B].at[theirs].meaning;
}

static const PartMeaning *key_of(const Planner *self, const Part *part) {
    return self->is_set && part->kind != PART_COMMENT ? part->meaning : part->key;
}

/* Two parts with one key are one part, wherever each side has put it. */
static bool join_by_keys(Planner *self) {
    HashTable ours = {.is_in_arena = true};
    for (size_t i = 0; i < self->lists[SIDE_A].count; i++) {
        const Part *part = &self->lists[SIDE_A].at[i];
        if (key_of(self, part) && is_own_addition(self, SIDE_A, i) &&
            !table_store(self->cx, &ours, TABLE_KEY(key_of(self, part), 0), part))
            return false;
    }
    for (size_t k = 0; ours.count && k < self->lists[SIDE_B].count; k++) {
        const Part *part =
            table_find(&ours, TABLE_KEY(key_of(self, &self->lists[SIDE_B].at[k]), 0));
        size_t i = part ? (size_t)(part - self->lists[SIDE_A].at) : 0;
        if (!part || !is_own_addition(self, SIDE_A, i) || !is_own_addition(self, SIDE_B, k))
            continue;
        join(self, i, k);
        for (size_t back = 1; back <= smaller(i, k) && (part - back)->kind == PART_COMMENT &&
                              can_join(self, i - back, k - back);
             back++)
            join(self, i - back, k - back);
    }
    return true;
}

/* Equal parts are one only if the whole of one side's run starts or ends the other's. */
static void join_runs(Planner *self, Hunk a, Hunk b) {
    size_t lengths[] = {a.new_end - a.new_start, b.new_end - b.new_start};
    size_t length = smaller(lengths[0], lengths[1]);
    for (size_t is_end = 0; is_end < 2; is_end++) {
        size_t ours = a.new_start + is_end * (lengths[0] - length);
        size_t theirs = b.new_start + is_end * (lengths[1] - length);
        size_t same = 0;
        while (same < length && self->lists[SIDE_A].at[ours + same].meaning ==
                                    self->lists[SIDE_B].at[theirs + same].meaning)
            same++;
        for (size_t i = 0; same == length && i < length; i++)
            if (can_join(self, ours + i, theirs + i))
                join(self, ours + i, theirs + i);
        if (same == length)
            return;
    }
}

static size_t count_own(const Planner *self, Side side, Hunk hunk, PartKind kind) {
    size_t count = 0;
    for (size_t i = hunk.new_start; i < hunk.new_end; i++)
        count += is_own_addition(self, side, i) &&
                 (kind == PART_FILE || self->lists[side].at[i].kind == kind);
    return count;
}

static void dispute(Entry *entry, const char *reason, bool *is_told) {
    if (!entry->dispute) {
        entry->dispute = reason;
        entry->is_quiet = *is_told;
    }
    *is_told = true;
}

static void dispute_hunk(const Planner *self, Side side, Hunk hunk, const char *reason,
                         bool *is_told) {
    for (size_t i = hunk.new_start; i < hunk.new_end; i++)
        if (!entry_of(self, side, i)->parts.of[BASE])
            dispute(entry_of(self, side, i), reason, is_told);
    for (size_t i = hunk.old_start; i < hunk.old_end; i++)
        if (!self->entries[i].parts.of[side])
            dispute(&self->entries[i], reason, is_told);
}

static Text plain_value(const Part *part) {
    const Part *inner = part->shape == '<' && part->children.count == 1 ? part->children.at : part;
    return part_scalar(inner) ? scalar_text(part_scalar(inner)) : TEXT("");
}

/* One value is too little to carry an edit to a new name, but enough for a doubt. */
static bool may_be_renamed(const Planner *self, Side side, Hunk hunk, const Part *old) {
    for (size_t i = hunk.new_start; old->key && plain_value(old).length && i < hunk.new_end; i++)
        if (is_own_addition(self, side, i) &&
            text_equal(plain_value(&self->lists[side].at[i]), plain_value(old)))
            return true;
    return false;
}

static bool are_rival_replacements(const Planner *self, Hunk a, Hunk b) {
    for (size_t i = larger(a.old_start, b.old_start); i < smaller(a.old_end, b.old_end); i++) {
        const Part *const *of = self->entries[i].parts.of;
        if (of[SIDE_A] || of[SIDE_B])
            continue;
        size_t ours = count_own(self, SIDE_A, a, of[BASE]->kind);
        size_t theirs = count_own(self, SIDE_B, b, of[BASE]->kind);
        /* In a set, an edit looks like a removal and an addition at one place. */
        if ((self->is_set ? ours || theirs : ours && theirs) ||
            may_be_renamed(self, SIDE_A, a, of[BASE]) || may_be_renamed(self, SIDE_B, b, of[BASE]))
            return true;
    }
    return false;
}

static void meet(Planner *self, Hunk a, Hunk b) {
    bool is_same_stretch = a.old_start == b.old_start && a.old_end == b.old_end;
    if (!self->is_sequence ||
        (is_same_stretch && a.new_end - a.new_start == b.new_end - b.new_start))
        join_runs(self, a, b);
    bool clash = self->is_sequence ? !is_same_stretch || count_own(self, SIDE_A, a, PART_FILE) ||
                                         count_own(self, SIDE_B, b, PART_FILE)
                                   : are_rival_replacements(self, a, b);
    const char *reason = self->is_sequence
                             ? "both sides changed the sequence here"
                             : "the two sides replaced or removed one part in different ways";
    bool is_told = false;
    if (clash) {
        dispute_hunk(self, SIDE_A, a, reason, &is_told);
        dispute_hunk(self, SIDE_B, b, reason, &is_told);
    }
}

static void meet_hunks(Planner *self) {
    const PartPairs *ours = &self->pairs[SIDE_A];
    const PartPairs *theirs = &self->pairs[SIDE_B];
    for (size_t i = 0, k = 0; i < ours->hunk_count && k < theirs->hunk_count;) {
        Hunk a = ours->hunks[i];
        Hunk b = theirs->hunks[k];
        if (a.old_start <= b.old_end && b.old_start <= a.old_end)
            meet(self, a, b);
        *(a.old_end <= b.old_end ? &i : &k) += 1;
    }
}

/* One side has removed or replaced what the other has edited. */
static void dispute_removals(const Planner *self, Side side) {
    for (size_t h = 0; h < self->pairs[side].hunk_count; h++) {
        Hunk hunk = self->pairs[side].hunks[h];
        for (size_t i = hunk.old_start; i < hunk.old_end; i++) {
            Entry *entry = &self->entries[i];
            const Part *kept = entry->parts.of[other_side(side)];
            bool is_told = false;
            if (entry->parts.of[side] || !kept || kept->meaning == entry->parts.of[BASE]->meaning)
                continue;
            dispute(entry, "", &is_told);
            size_t in_place = hunk.new_start + i - hunk.old_start;
            if (hunk.old_end - hunk.old_start == hunk.new_end - hunk.new_start &&
                is_own_addition(self, side, in_place))
                dispute(entry_of(self, side, in_place), "", &is_told);
        }
    }
}

static const PartMeaning *header_of(const Planner *self, Side side) {
    return self->merge->outlines->roots[side]->children.at->meaning;
}

static void dispute_additions(const Planner *self, Side side) {
    Side other = other_side(side);
    for (size_t i = 0; i < self->lists[side].count; i++) {
        const Part *part = &self->lists[side].at[i];
        const uint32_t *counts = part->meaning->counts;
        bool is_told = false;
        if (!is_own_addition(self, side, i))
            continue;
        if (part->kind == PART_ROW && header_of(self, other) != header_of(self, side) &&
            header_of(self, other) != header_of(self, BASE))
            dispute(entry_of(self, side, i), "one side added it, and the other changed the columns",
                    &is_told);
        else if (counts[BASE] == 1 && counts[side] == 1 && !counts[other] &&
                 part->kind != PART_COMMENT && (part->key_field || part_weight(part) > 1))
            dispute(entry_of(self, side, i),
                    "one side moved it here, and the other removed or changed it", &is_told);
    }
}

static bool pair_versions(Planner *self) {
    const Parts *lists = self->lists;
    uint32_t next = 0;
    if (!(self->entries = NEW_ARRAY(self->cx, Entry,
                                    lists[BASE].count + lists[SIDE_A].count + lists[SIDE_B].count)))
        return false;
    for (Side side = BASE; side < SIDES; side++) {
        self->ids[side] =
            (IdList){NEW_ARRAY(self->cx, uint32_t, lists[side].count), lists[side].count};
        if (!self->ids[side].at ||
            (side != BASE && !pair_parts(self->merge->outlines, lists[BASE], lists[side],
                                         self->is_sequence ? PAIR_AS_LINES
                                         : self->is_set    ? PAIR_AS_SET
                                                           : PAIR_ON_EVIDENCE,
                                         &self->pairs[side])))
            return false;
        for (size_t i = 0; i < lists[side].count; i++) {
            uint32_t old = side == BASE ? UNPAIRED : self->pairs[side].pairing.old_of[i];
            self->ids[side].at[i] = old == UNPAIRED ? next++ : old;
            entry_of(self, side, i)->parts.of[side] = &lists[side].at[i];
        }
    }
    return true;
}

/* The parts that are kept or in dispute, as the version would order them. */
static IdList ordered(const Planner *self, const Order *order, Side favoured) {
    IdList list = order_merged(self->cx, order, favoured);
    size_t count = 0;
    for (size_t i = 0; list.at && i < list.count; i++) {
        const Entry *entry = &self->entries[list.at[i]];
        if (entry->dispute || !entry->parts.of[BASE] ||
            (entry->parts.of[SIDE_A] && entry->parts.of[SIDE_B]))
            list.at[count++] = list.at[i];
    }
    return (IdList){list.at, count};
}

static bool put_in_order(const Planner *self, ListPlan *plan) {
    Order *order = order_new(self->cx, self->ids, SIDES);
    if (!order)
        return false;
    IdList list = ordered(self, order, SIDE_A);
    IdList theirs = ordered(self, order, SIDE_B);
    if (!list.at || !theirs.at)
        return false;
    if (self->lists[BASE].count && is_ordered_kind(self->lists[BASE].at->kind) && !self->is_set &&
        !order_agrees(order, list, theirs)) {
        plan->dispute = "each side has put its parts in another order";
        list = ordered(self, order, self->merge->favoured);
    }
    plan->entries = NEW_ARRAY(self->cx, const Entry *, list.count);
    for (; plan->entries && plan->count < list.count; plan->count++)
        plan->entries[plan->count] = &self->entries[list.at[plan->count]];
    return plan->entries && list.at &&
           (self->is_sequence || sort_additions(self->cx, self->lists, plan));
}

/* What the three lists hold, apart from comments. */
typedef struct Contents {
    size_t count, scalars, numbers, texts;
    size_t options; /* of a command, which are in order by chance if at all */
    bool repeats;   /* a scalar, in the base */
} Contents;

static Contents contents_of(const Parts lists[SIDES]) {
    Contents contents = {0};
    for (Side side = BASE; side < SIDES; side++)
        for (size_t i = 0; i < lists[side].count; i++) {
            const Part *part = &lists[side].at[i];
            const Part *scalar = part->key || part->kind == PART_COMMENT ? NULL : part_scalar(part);
            Text text = scalar ? text_trim(scalar_text(scalar)) : TEXT("");
            contents.count += part->kind != PART_COMMENT;
            contents.texts += part->kind == PART_TEXT;
            contents.scalars += scalar != NULL;
            contents.options += text_at(text, 0) == '-';
            contents.numbers += text.length && json_number_length(text) == text.length;
            contents.repeats |=
                side == BASE && scalar && part->meaning->seen_in[1] == lists[BASE].at;
            part->meaning->seen_in[1] = side == BASE ? lists[BASE].at : NULL;
        }
    for (size_t i = 0; i < lists[BASE].count; i++)
        lists[BASE].at[i].meaning->seen_in[1] = NULL;
    return contents;
}

static bool have_same_parts(Parts a, Parts b) {
    for (size_t i = 0; a.count == b.count && i < a.count; i++)
        if (a.at[i].meaning != b.at[i].meaning)
            return false;
    return a.count == b.count;
}

/* Such as a colour or a point: each place in it has its own meaning, and all go together. */
static bool is_positional_clash(const Parts lists[SIDES], Contents contents) {
    return contents.count && contents.scalars == contents.count &&
           (contents.numbers == contents.count || contents.repeats) &&
           lists[BASE].count == lists[SIDE_A].count && lists[BASE].count == lists[SIDE_B].count &&
           !have_same_parts(lists[BASE], lists[SIDE_A]) &&
           !have_same_parts(lists[BASE], lists[SIDE_B]) &&
           !have_same_parts(lists[SIDE_A], lists[SIDE_B]);
}

bool plan_list(StructureMerge *merge, PartVersions parents, const Parts lists[SIDES],
               ListPlan *plan) {
    Planner self = {merge, merge->outlines->cx, lists};
    Contents contents = contents_of(lists);
    const Part *parent = parents.of[BASE];
    bool is_array = parent->shape == '[' || text_is(parent->name, "array");
    bool are_scalars = contents.count && contents.scalars == contents.count && !contents.texts &&
                       parent->shape != ':';
    bool is_told_set = is_array && are_scalars && merge->options->arrays_are_sets;
    *plan = (ListPlan){0};
    if (!is_told_set && !contents.texts && is_positional_clash(lists, contents)) {
        *plan = (ListPlan){.dispute = "", .is_whole = true};
        return true;
    }
    self.is_set =
        is_told_set || (are_scalars && !contents.options && scalars_are_sorted(lists[BASE]) &&
                        scalars_are_sorted(lists[SIDE_A]) && scalars_are_sorted(lists[SIDE_B]) &&
                        /* A list that is still empty shows no order. */ lists[BASE].count);
    self.is_sequence = contents.texts || (is_array && contents.scalars && !self.is_set);
    if (!pair_versions(&self) || !join_by_keys(&self))
        return false;
    meet_hunks(&self);
    for (Side side = SIDE_A; side < SIDES; side++)
        dispute_removals(&self, side);
    for (Side side = SIDE_A; side < SIDES; side++)
        dispute_additions(&self, side);
    return put_in_order(&self, plan);
}
