/* The static side of secure lenses. */
#include "strings/secure/secure.h"

#include "strings/regex/split.h"

bool observes_structure(Context *cx, StringForm form, const Dfa *const *marked, size_t count,
                        unsigned hidden) {
    const Dfa **visible = NEW_ARRAY(cx, const Dfa *, count);
    for (size_t i = 0; i < count; i++) {
        if (!visible || !(visible[i] = marked_visible(cx, marked[i], hidden)))
            return false;
        for (size_t k = 0; form == FORM_UNION && k < i; k++) {
            const Dfa *shared = dfa_both(cx, visible[k], visible[i]);
            if (!shared || shared->start != DEAD)
                return false;
        }
    }
    if (form == FORM_UNION)
        return true;
    Splitter splitter = splitter_new(cx, visible, count, form == FORM_STAR);
    return splitter.parts && !splitter_ambiguity(cx, &splitter).text.data && !cx->error->raised;
}

/* An edit of the tainted data alone must not move a view from one part of a union to another. */
static bool keeps_union_part(Context *cx, const Dfa *const *views, size_t count) {
    for (size_t i = 1; i < count; i++)
        for (size_t k = 0; k < i; k++)
            if (!dfa_equal(marked_only(cx, views[k], MARK_TAINTED),
                           marked_only(cx, views[i], MARK_TAINTED)) &&
                !observes_structure(cx, FORM_UNION, (const Dfa *[]){views[k], views[i]}, 2,
                                    MARK_TAINTED))
                return false;
    return true;
}

static bool observes(Context *cx, const StringLens *lens, const Dfa *const *marked, bool is_view,
                     unsigned hidden) {
    if (lens->form == FORM_UNION && is_view)
        return keeps_union_part(cx, marked, lens->count);
    return observes_structure(cx, lens->form, marked, lens->count, hidden);
}

static size_t part_at_place(const StringLens *lens, size_t place, bool is_view) {
    return is_view && lens->view_order ? lens->view_order[place] : place;
}

static const Regex *raised(Context *cx, const Regex *regex, bool is_raised, bool is_view) {
    return is_raised ? regex_labelled(cx, regex, is_view ? TEXT("Secret") : TEXT("Tainted"))
                     : regex;
}

static LabelledTypes infer_regular(Context *cx, const StringLens *lens) {
    size_t count = lens->count;
    const Regex **types = NEW_ARRAY(cx, const Regex *, 3 * count);
    const Dfa **marked = NEW_ARRAY(cx, const Dfa *, 2 * count);
    if (!types || !marked)
        return (LabelledTypes){0};
    for (size_t i = 0; i < count; i++) {
        LabelledTypes part = secure_infer(cx, lens->parts[i]);
        types[i] = part.source;
        types[2 * count + i] = part.view;
    }
    for (size_t i = 0; i < count; i++) {
        types[count + i] = types[2 * count + part_at_place(lens, i, true)];
        marked[i] = marked_of(cx, types[i]);
        marked[count + i] = marked_of(cx, types[count + i]);
    }
    RegexKind kind = lens->form == FORM_CONCAT  ? REGEX_CONCAT
                     : lens->form == FORM_UNION ? REGEX_UNION
                                                : REGEX_STAR;
    return (LabelledTypes){raised(cx, regex_of(cx, kind, types, count),
                                  !observes(cx, lens, marked + count, true, MARK_TAINTED), false),
                           raised(cx, regex_of(cx, kind, types + count, count),
                                  !observes(cx, lens, marked, false, MARK_SECRET), true)};
}

static bool is_regular(const StringLens *lens) {
    return lens->form == FORM_CONCAT || lens->form == FORM_UNION || lens->form == FORM_STAR;
}

LabelledTypes secure_infer(Context *cx, const StringLens *lens) {
    LabelledTypes own = {lens->source, lens->view};
    if (cx->error->raised || lens->is_declared ||
        (!own.source->has_labels && !own.view->has_labels))
        return own;
    if (is_regular(lens))
        return infer_regular(cx, lens);
    if (lens->form == FORM_WRAPPER)
        return secure_infer(cx, lens->parts[0]);
    if (lens->form == FORM_COMPOSE)
        own = (LabelledTypes){secure_infer(cx, lens->parts[0]).source,
                              secure_infer(cx, lens->parts[1]).view};
    const LabelledLens *labelled_lens =
        labelled_lens_new(cx, string_declared((StringSite){cx}, lens, own.source, own.view));
    return (LabelledTypes){
        raised(cx, own.source,
               !labelled_lens || labelled_lens_unproved_part(cx, labelled_lens, MARK_TAINTED),
               false),
        raised(cx, own.view,
               !labelled_lens || labelled_lens_unproved_part(cx, labelled_lens, MARK_SECRET),
               true)};
}

/* How the part is marked within the lens's source or view. */
static const Dfa *marking_of_part(Context *cx, const LabelledLens *whole, size_t place,
                                  bool is_view) {
    const StringLens *lens = whole->lens;
    const Dfa *marked = is_view ? whole->view : whole->source;
    const Dfa **plain = NEW_ARRAY(cx, const Dfa *, lens->count);
    for (size_t i = 0; plain && i < lens->count; i++) {
        const StringLens *part = lens->parts[part_at_place(lens, i, is_view)];
        plain[i] = (is_view ? part->view : part->source)->dfa;
    }
    if (!plain || lens->form == FORM_UNION)
        return plain ? dfa_both(cx, marked, marked_every_way(cx, plain[place])) : NULL;
    const Dfa *all = (is_view ? lens->view : lens->source)->dfa;
    if (lens->form != FORM_CONCAT)
        return marked_part(cx, marked, all, plain[place], all);
    return marked_part(cx, marked, dfa_concat(cx, plain, place), plain[place],
                       dfa_concat(cx, plain + place + 1, lens->count - place - 1));
}

static const Dfa *marking_between(Context *cx, const LabelledLens *whole) {
    const StringLens *first = whole->lens->parts[0];
    if (first->form == FORM_FILTER)
        return dfa_star(cx, marking_of_part(cx, &(LabelledLens){first, whole->source}, 0, false));
    return marked_of(cx, secure_infer(cx, first).view);
}

static bool push_down(Context *cx, LabelledLens *self) {
    const StringLens *lens = self->lens;
    bool has_marks = marked_has(cx, self->source, MARK_SECRET, MARK_SECRET) ||
                     marked_has(cx, self->view, MARK_SECRET, MARK_SECRET) ||
                     marked_has(cx, self->source, MARK_TAINTED, MARK_TAINTED) ||
                     marked_has(cx, self->view, MARK_TAINTED, MARK_TAINTED);
    LabelledLens *parts = has_marks && lens->count && lens->form != FORM_OTHER
                              ? NEW_ARRAY(cx, LabelledLens, lens->count)
                              : NULL;
    for (size_t i = 0; parts && i < lens->count; i++)
        parts[i] = (LabelledLens){lens->parts[i], self->source, self->view};
    if (parts && lens->form == FORM_COMPOSE)
        parts[0].view = parts[1].source = marking_between(cx, self);
    for (size_t i = 0; parts && (is_regular(lens) || lens->form == FORM_FILTER) && i < lens->count;
         i++) {
        parts[i].source = marking_of_part(cx, self, i, false);
        parts[part_at_place(lens, i, true)].view =
            lens->form == FORM_FILTER && i ? parts[i].source : marking_of_part(cx, self, i, true);
    }
    /* A part whose labels depend on what stands around it has no type of its own. */
    for (size_t i = 0; parts && i < lens->count; i++)
        if (!marked_is_function(cx, parts[i].source) || !marked_is_function(cx, parts[i].view))
            parts = NULL;
    for (size_t i = 0; parts && i < lens->count; i++)
        push_down(cx, &parts[i]);
    self->parts = parts;
    return !cx->error->raised;
}

const LabelledLens *labelled_lens_new(Context *cx, const StringLens *lens) {
    if (!lens)
        return NULL;
    LabelledLens *self = allocate_copy(
        cx, &(LabelledLens){lens, marked_of(cx, lens->source), marked_of(cx, lens->view)},
        sizeof *self);
    if (self && !(marked_is_function(cx, self->source) && marked_is_function(cx, self->view)))
        return FAIL(cx, "the labels of this lens's type are ambiguous: some string can be labelled "
                        "in two ways");
    return self && push_down(cx, self) ? self : NULL;
}

/* A filter is seen through if what it hides is wholly unseen, or can be told from what it shows. */
static bool shows_filtering(Context *cx, const LabelledLens *self, bool is_view, unsigned hidden) {
    const Dfa *kinds[] = {self->parts[0].source, self->parts[1].source};
    if (is_view)
        return !marked_has(cx, kinds[0], hidden, 0) || !marked_has(cx, kinds[1], hidden, 0) ||
               observes_structure(cx, FORM_STAR, kinds, 1, hidden);
    return !marked_has(cx, kinds[1], hidden, 0) ||
           (observes_structure(cx, FORM_UNION, kinds, 2, hidden) &&
            observes_structure(cx, FORM_STAR, (const Dfa *[]){dfa_union(cx, kinds, 2)}, 1, hidden));
}

bool labelled_lens_shows_structure(Context *cx, const LabelledLens *self, bool is_view,
                                   unsigned hidden) {
    const StringLens *lens = self->lens;
    if (lens->form == FORM_FILTER)
        return shows_filtering(cx, self, is_view, hidden);
    const Dfa **marked = is_regular(lens) ? NEW_ARRAY(cx, const Dfa *, lens->count) : NULL;
    for (size_t i = 0; marked && i < lens->count; i++)
        marked[i] =
            is_view ? self->parts[part_at_place(lens, i, true)].view : self->parts[i].source;
    if (marked && lens->form == FORM_UNION && is_view && hidden == MARK_SECRET)
        return observes_structure(cx, FORM_UNION, marked, lens->count, hidden) ||
               !marked_has(cx, self->view, hidden, hidden);
    return !is_regular(lens) || (marked && observes(cx, lens, marked, is_view, hidden));
}

const StringLens *labelled_lens_unproved_part(Context *cx, const LabelledLens *self,
                                              unsigned hidden) {
    const StringLens *lens = self->lens;
    bool is_put = hidden == MARK_TAINTED;
    const Dfa *result = marked_visible(cx, is_put ? self->source : self->view, hidden);
    if (!result)
        return lens;
    bool input_is_seen_whole = !marked_has(cx, is_put ? self->view : self->source, hidden, hidden);
    if (dfa_has_one_string(result) || result->start == DEAD || lens->form == FORM_CONST ||
        (input_is_seen_whole && !(is_put && lens->quotients_source)))
        return NULL;
    if (lens->form == FORM_COPY)
        return dfa_equal(marked_only(cx, self->source, hidden), marked_only(cx, self->view, hidden))
                   ? NULL
                   : lens;
    if (!self->parts || (is_put && lens->tag_count) ||
        !labelled_lens_shows_structure(cx, self, is_put, hidden))
        return lens;
    /* Where a filter's elements run together, they must be labelled alike on both sides. */
    if (lens->form == FORM_FILTER)
        return dfa_equal(marked_only(cx, self->parts[0].source, hidden),
                         marked_only(cx, self->parts[0].view, hidden))
                   ? NULL
                   : lens;
    const StringLens *weak = NULL;
    for (size_t i = 0; !weak && i < lens->count; i++)
        weak = labelled_lens_unproved_part(cx, &self->parts[i], hidden);
    return weak;
}

static bool look_alike(Context *cx, const Dfa *marked, Text a, Text b, unsigned hidden) {
    return !a.data || !b.data ||
           text_equal(marked_hide(cx, marked, a, hidden), marked_hide(cx, marked, b, hidden));
}

Leak labelled_lens_find_leak(Context *cx, const LabelledLens *self, unsigned hidden) {
    enum { ROUNDS = 160, DRAWS = 12 };
    const StringLens *lens = self->lens;
    bool is_put = hidden == MARK_TAINTED;
    const Dfa *input = is_put ? self->view : self->source;
    Random random = {0};
    for (size_t round = 0; round < ROUNDS && !cx->error->raised; round++) {
        Text source = dfa_random_string(cx, lens->source->dfa, &random, round / 4);
        Text view = string_get(cx, lens, source);
        const Dfa *others =
            view.data ? marked_with_visible(cx, input,
                                            marked_hide(cx, input, is_put ? view : source, hidden),
                                            hidden)
                      : NULL;
        for (size_t i = 0; others && i < DRAWS; i++) {
            Text other = dfa_random_string(cx, others, &random, i * (source.length + 2) / 4);
            if (is_put ? !look_alike(cx, self->source, source, string_put(cx, lens, other, source),
                                     hidden)
                       : !look_alike(cx, self->view, view, string_get(cx, lens, other), hidden))
                return cx->error->raised ? (Leak){0} : (Leak){source, other};
        }
    }
    return (Leak){0};
}
