/* The dynamic side of secure lenses: the `safe` test of section 5.5. */
#include "strings/secure/secure.h"

#include "core/hash_table.h"
#include "strings/run.h"

typedef struct Guard {
    const LabelledLens *labelled_lens;
    bool sees_secrets;
    Text view, source;
    HashTable *testable; /* what `can_be_tested` has said of each part */
    bool *answer;
} Guard;

/* Whether the test's own answer would give away nothing that the user may not see. */
static bool can_be_tested(Context *cx, const Guard *guard, const LabelledLens *self) {
    const StringLens *lens = self->lens;
    bool compares = lens->form == FORM_COPY || lens->form == FORM_FILTER;
    const LabelledLens *compared = lens->form == FORM_FILTER ? self->parts : self;
    bool is_blind = !guard->sees_secrets;
    if (compares && is_blind &&
        marked_has(cx, compared->source, MARK_SECRET | MARK_TAINTED, MARK_SECRET))
        return false;
    if (lens->form == FORM_FILTER)
        return labelled_lens_shows_structure(cx, self, true, MARK_TAINTED) &&
               (!is_blind ||
                (labelled_lens_shows_structure(cx, self, false, MARK_SECRET) &&
                 observes_structure(cx, FORM_STAR, &compared->source, 1, MARK_SECRET)));
    if (!self->parts)
        return compares || !is_blind || !marked_has(cx, self->source, MARK_SECRET, MARK_SECRET);
    if (lens->form == FORM_COMPOSE && is_blind &&
        labelled_lens_unproved_part(cx, &self->parts[0], MARK_SECRET))
        return false;
    return !is_blind || (labelled_lens_shows_structure(cx, self, false, MARK_SECRET) &&
                         labelled_lens_shows_structure(cx, self, true, MARK_SECRET));
}

static bool is_testable(StringRun *run, const Guard *guard, const LabelledLens *self) {
    static const bool answers[] = {false, true};
    const bool *known = table_find(guard->testable, TABLE_KEY(self, 0));
    if (!known)
        known = &answers[(self->parts || self->lens->form != FORM_FILTER) &&
                         can_be_tested(run->cx, guard, self)];
    return table_store(run->cx, guard->testable, TABLE_KEY(self, 0), known) && *known;
}

static bool keeps_trusted(StringRun *run, const Dfa *marked, Text a, Text b) {
    if (!a.data || !b.data || text_equal(a, b))
        return a.data && b.data;
    a = marked_hide(&run->stack, marked, a, MARK_TAINTED);
    b = marked_hide(&run->stack, marked, b, MARK_TAINTED);
    return a.data && b.data && text_equal(a, b);
}

static bool is_safe(StringRun *run, const Guard *guard, const LabelledLens *self, Text view,
                    Text source);

/* Beyond section 5.5, an iteration may grow or shrink if its elements hold nothing trusted, and new
 * ones nothing that the user may not see. */
static bool may_change_length(StringRun *run, const Guard *guard, const LabelledLens *self) {
    static const bool answers[] = {false, true};
    const LabelledLens *element = self->parts;
    const bool *known = table_find(guard->testable, TABLE_KEY(self, 1));
    if (!known)
        known = &answers[!marked_has(run->cx, element->source, MARK_TAINTED, 0) &&
                         (guard->sees_secrets ||
                          !marked_has(run->cx, element->view, MARK_SECRET, MARK_SECRET))];
    return table_store(run->cx, guard->testable, TABLE_KEY(self, 1), known) && *known;
}

static bool are_parts_safe(StringRun *run, const Guard *guard, const LabelledLens *self, Text view,
                           Text source) {
    const StringLens *lens = self->lens;
    Parts edited = split(&run->splitting, regular_splitter(lens, true), view);
    Parts old = split(&run->splitting, regular_splitter(lens, false), source);
    bool are_safe = edited.ends && old.ends &&
                    (edited.count == old.count || may_change_length(run, guard, self));
    for (size_t place = 0; are_safe && place < smaller(edited.count, old.count); place++) {
        size_t i = lens->view_order ? lens->view_order[place] : place;
        are_safe = is_safe(run, guard, &self->parts[lens->view_order ? i : 0],
                           part_at(edited, place), part_at(old, i));
    }
    return are_safe;
}

static Text put_alone(StringRun *run, const StringLens *lens, Text view, Text source) {
    return source.data ? string_put(run->cx, lens, view, source) : source;
}

static bool is_safe(StringRun *run, const Guard *guard, const LabelledLens *self, Text view,
                    Text source) {
    const StringLens *lens = self->lens;
    if (lens->form == FORM_CONST)
        return true;
    if (!view.data || !is_testable(run, guard, self))
        return false;
    if (lens->form == FORM_COPY)
        return keeps_trusted(run, self->source, view, source);
    /* With no rule to follow, the put is tried. */
    if (!self->parts || lens->tag_count)
        return (!self->parts || guard->sees_secrets ||
                !marked_has(run->cx, self->source, MARK_SECRET, MARK_SECRET)) &&
               keeps_trusted(run, self->source, put_alone(run, lens, view, source), source);
    if (lens->form == FORM_FILTER)
        return keeps_trusted(run, self->source, view, get_text(run, lens, source));
    if (lens->form == FORM_COMPOSE)
        return is_safe(run, guard, &self->parts[0],
                       put_alone(run, lens->parts[1], view, get_text(run, lens->parts[0], source)),
                       source);
    if (lens->form == FORM_CONCAT || lens->form == FORM_STAR)
        return are_parts_safe(run, guard, self, view, source);
    const LabelledLens *part =
        &self->parts[lens->form == FORM_UNION ? union_part(lens, source, false) : 0];
    return dfa_matches(part->lens->view->dfa, view) && is_safe(run, guard, part, view, source);
}

static bool test(StringRun *run, const void *data) {
    const Guard *guard = data;
    *guard->answer = is_safe(run, guard, guard->labelled_lens, guard->view, guard->source);
    return !run->cx->error->raised;
}

bool put_is_safe(Context *cx, const LabelledLens *labelled_lens, bool sees_secrets, Text view,
                 Text source) {
    HashTable testable = {0};
    bool answer = false;
    bool done = string_run(cx, test,
                           &(Guard){labelled_lens, sees_secrets, view, source, &testable, &answer})
                    .data;
    table_free(&testable);
    return done && answer;
}
