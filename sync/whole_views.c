/* Sync for the views of a user's own lens, and for plain documents.
 *
 * Each pair of replicas is merged three ways, against the view that the archive has for that pair.
 */
#include "sync/archive/archive.h"
#include "sync/merge/merge.h"
#include "sync/replicas.h"
#include "sync/report.h"
#include "trees/compare.h"
#include "trees/print_notation.h"

/* One conflict, however many pairs of replicas have it. */
typedef struct Dispute {
    Question question;
    int winner;
    bool was_asked, is_found;
    size_t last_merge; /* in which it was found; a merge can find several at places with one name */
    struct Dispute *next_alike, *next;
} Dispute;

typedef struct ViewSync {
    Context *cx;
    Replicas *replicas;
    Report *report;
    const Tree *old_bases[MOST_REPLICAS][MOST_REPLICAS], *bases[MOST_REPLICAS][MOST_REPLICAS];
    const Tree *views[MOST_REPLICAS];
    Buffer changes[MOST_REPLICAS], notes[MOST_REPLICAS];
    HashTable by_place;
    Dispute *first, **last;
    size_t pair[SIDES], merges;
} ViewSync;

static const Tree *stored_base(const ViewSync *self, const Tree *stored, size_t a, size_t b) {
    const ReplicaFile *files = self->report->archive->files;
    if (!self->replicas->of[a].has_past || !self->replicas->of[b].has_past)
        return MISSING;
    for (Cursor pairs = elements_of(field(stored, "pairs")); cursor_remaining(pairs);) {
        const Tree *entry = cursor_next(&pairs);
        if (field_number(entry, "first") == smaller(files[a].stored_index, files[b].stored_index) &&
            field_number(entry, "second") == larger(files[a].stored_index, files[b].stored_index))
            return field(entry, "view");
    }
    return field(stored, "view");
}

static Dispute *dispute_for(ViewSync *self, const Conflict *conflict) {
    Dispute *alike = (Dispute *)table_find(&self->by_place, text_key(text_of(conflict->place)));
    Dispute *found = alike;
    while (found && found->last_merge == self->merges) {
        alike = found;
        found = found->next_alike;
    }
    if (found || !(found = NEW(self->cx, Dispute)))
        return found;
    const Tree *base = conflict->trees.of[BASE];
    found->question = (Question){
        conflict->place,
        conflict->kind == CONFLICT_MOVES || conflict->kind == CONFLICT_ORDER ? conflict->text
                                                                             : NULL,
        {NULL, conflict->versions[BASE], (const FocalTree *)base},
        .subject = tree_hash(base)};
    found->winner = UNSETTLED;
    *self->last = found;
    self->last = &found->next;
    if (alike)
        return alike->next_alike = found;
    return table_store(self->cx, &self->by_place, text_key(text_of(conflict->place)), found) ? found
                                                                                             : NULL;
}

static Side decide(void *data, const Conflict *conflict) {
    ViewSync *self = data;
    Dispute *dispute = dispute_for(self, conflict);
    if (!dispute)
        return BASE;
    dispute->last_merge = self->merges;
    dispute->is_found = true;
    for (Side side = SIDE_A; side < SIDES; side++) {
        const Tree *tree = conflict->trees.of[side];
        if (!dispute->was_asked)
            dispute->question.sides[self->pair[side]] =
                (FocalVersion){NULL, tree == MISSING ? "deleted" : conflict->versions[side],
                               (const FocalTree *)tree, true};
        if (dispute->winner == (int)self->pair[side])
            return side;
    }
    for (Side side = SIDE_A; dispute->winner != UNSETTLED && side < SIDES; side++)
        if (tree_equal(conflict->trees.of[side],
                       (const Tree *)dispute->question.sides[dispute->winner].tree))
            return side;
    return BASE;
}

static bool merge_pairs(ViewSync *self) {
    for (Dispute *dispute = self->first; dispute; dispute = dispute->next)
        dispute->is_found = false;
    for (size_t a = 0; a < self->replicas->count; a++)
        for (size_t b = a + 1; b < self->replicas->count; b++) {
            Triple trees = {{self->bases[a][b], self->views[a], self->views[b]}};
            self->pair[SIDE_A] = a;
            self->pair[SIDE_B] = b;
            self->merges++;
            if (!tree_merge(self->cx, &self->replicas->rules, (Judge){decide, self}, &trees))
                return false;
            self->bases[a][b] = trees.of[BASE];
            self->views[a] = trees.of[SIDE_A];
            self->views[b] = trees.of[SIDE_B];
        }
    return true;
}

/* An answer can change what else is in conflict, so the merge is made again after any. */
static bool merge_all(ViewSync *self) {
    for (bool is_follow_up = false, has_answer = true; has_answer; is_follow_up = true) {
        memcpy(self->bases, self->old_bases, sizeof self->bases);
        for (size_t i = 0; i < self->replicas->count; i++)
            self->views[i] = self->replicas->of[i].view;
        /* The second time tells the pairs that went first what the later ones brought. */
        if (!merge_pairs(self) || (self->replicas->count > 2 && !merge_pairs(self)))
            return false;
        has_answer = false;
        for (Dispute *dispute = self->first; dispute; dispute = dispute->next) {
            if (dispute->was_asked || !dispute->is_found)
                continue;
            dispute->was_asked = true;
            dispute->question.is_follow_up = is_follow_up;
            dispute->winner = report_ask(self->report, &dispute->question);
            has_answer |= dispute->winner != UNSETTLED;
        }
    }
    return !self->cx->error->raised;
}

static bool has_kept_enough(const ViewSync *self, size_t side, const Tree *base) {
    const Replica *replica = &self->replicas->of[side];
    const MergeRules *rules = &self->replicas->rules;
    size_t before = rules_count_records(rules, base, NULL);
    size_t kept = rules_count_records(rules, replica->view, NULL);
    Buffer changes = {0};
    HashTable removed = {0};
    /* One record that is replaced by another is an edit like any other. */
    bool fine = before < 2 || tree_diff(self->cx, rules, base, replica->view, &changes);
    for (size_t i = 0; fine && i < BUFFER_COUNT(&changes, Change); i++) {
        const Change *change = &BUFFER_ITEMS(&changes, const Change)[i];
        fine = change->kind != CHANGE_REMOVED ||
               table_store(self->cx, &removed, TABLE_KEY(change->before, 0), change);
    }
    kept = removed.count ? smaller(kept, rules_count_records(rules, base, &removed)) : kept;
    table_free(&removed);
    buffer_free(&changes);
    return fine && guard_record_count(self->cx, replica->path, kept, before);
}

static void keep_note(void *data, const char *message) {
    buffer_push(data, message, strlen(message) + 1);
}

static bool put_back(Replica *replica) {
    ViewSync *self = replica->all->data;
    size_t side = (size_t)(replica - replica->all->of);
    const Tree *view = self->views[side];
    const Tree *old = replica->view;
    if (tree_equal_by_hash(view, old) && !replica->is_blank)
        return true;
    replica->cx.listener = (Listener){keep_note, &self->notes[side]};
    PutOptions options = {.notes_unrelated = true,
                          .needs_evidence = replica->all->rules.needs_evidence};
    return replica_put(replica, view, options, (WriteCheck){0}) &&
           tree_diff(&replica->cx, &replica->all->rules, old, view, &self->changes[side]) &&
           buffer_ok(&replica->cx, &self->notes[side]);
}

static void print_view(const char *before, const Tree *view, Buffer *body) {
    if (view == MISSING)
        return;
    buffer_add_string(body, before);
    notation_print(view, body);
    buffer_add_string(body, ",\n");
}

static void print_bases(const ViewSync *self, Buffer *body) {
    print_view("view = ", self->bases[0][1], body);
    for (size_t a = 0; self->replicas->count > 2 && a < self->replicas->count; a++) {
        buffer_add_string(body, a ? "" : "pairs = [\n");
        for (size_t b = a + 1; b < self->replicas->count; b++) {
            if (tree_equal(self->bases[a][b], self->bases[0][1]))
                continue;
            buffer_format(body, "{first = \"%zu\", second = \"%zu\",\n", a, b);
            print_view("view = ", self->bases[a][b], body);
            buffer_add_string(body, "},\n");
        }
        buffer_add_string(body, a + 1 == self->replicas->count ? "],\n" : "");
    }
}

bool sync_whole_views(Replicas *replicas, Report *report, const Tree *stored, Buffer *body) {
    ViewSync *self = NEW(report->cx, ViewSync);
    if (!self)
        return false;
    *self = (ViewSync){report->cx, replicas, report,
                       .by_place = {.equal = text_keys_equal, .is_in_arena = true},
                       .last = &self->first};
    replicas->rules.needs_evidence = !replicas->rules.is_for_documents;
    replicas->data = self;
    bool fine = true;
    for (size_t a = 0; a < replicas->count; a++) {
        for (size_t b = a + 1; b < replicas->count; b++)
            self->old_bases[a][b] = stored_base(self, stored, a, b);
        fine = fine &&
               (report->options->force || has_kept_enough(self, a, self->old_bases[0][a ? a : 1]));
    }
    fine = fine && merge_all(self) && replicas_each(replicas, put_back);
    for (size_t i = 0; i < replicas->count; i++) {
        const Buffer *notes = &self->notes[i];
        report_changes(report, &self->changes[i], side_numbered(i));
        for (size_t at = 0; fine && at < notes->length; at += strlen(notes->data + at) + 1)
            report_note(report, "in %s, %s", replicas->of[i].path,
                        notes->data + at +
                            (text_starts(text_of(notes->data + at), TEXT("note: "))
                                 ? strlen("note: ")
                                 : 0));
        buffer_free(&self->changes[i]);
        buffer_free(&self->notes[i]);
    }
    if (fine)
        print_bases(self, body);
    return fine;
}
