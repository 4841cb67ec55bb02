/* Concatenation, with swap and permutation; iteration; and union. */
#include "strings/run.h"

typedef struct Regular {
    StringLens lens;
    Splitter sources, views;
    const size_t *view_places; /* the inverse of view_order */
} Regular;

const Splitter *regular_splitter(const StringLens *lens, bool is_view) {
    return is_view ? &((const Regular *)lens)->views : &((const Regular *)lens)->sources;
}

/* The index of the part at a place of the view. An iteration has the same lens at each. */
static size_t in_source(const StringLens *lens, size_t place) {
    return lens->view_order ? lens->view_order[place] : place;
}

static const StringLens *lens_at(const StringLens *lens, size_t index) {
    return lens->parts[lens->view_order ? index : 0];
}

static bool give_back(StringRun *run, ArenaMark mark, bool done) {
    arena_rewind(&run->stack.arena, mark);
    return done;
}

static bool regular_get(StringRun *run, const StringLens *lens, Text source) {
    ArenaMark mark = arena_mark(&run->stack.arena);
    Parts parts = split(&run->splitting, regular_splitter(lens, false), source);
    bool done = parts.ends;
    for (size_t place = 0; done && place < parts.count; place++)
        done = part_get(run, lens_at(lens, in_source(lens, place)),
                        part_at(parts, in_source(lens, place)));
    return give_back(run, mark, done);
}

static bool regular_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    const Regular *self = (const Regular *)lens;
    ArenaMark mark = arena_mark(&run->stack.arena);
    Parts edited = split(&run->splitting, &self->views, view);
    Parts old =
        source.data ? split(&run->splitting, &self->sources, source) : (Parts){edited.ends, 0};
    bool done = edited.ends && old.ends;
    for (size_t i = 0; done && i < edited.count; i++)
        done = part_put(run, lens_at(lens, i),
                        part_at(edited, self->view_places ? self->view_places[i] : i),
                        i < old.count ? part_at(old, i) : NO_SOURCE);
    return give_back(run, mark, done);
}

static bool regular_survey(StringRun *run, const StringLens *lens, Text view, Survey survey) {
    ArenaMark mark = arena_mark(&run->stack.arena);
    Parts parts = split(&run->splitting, regular_splitter(lens, true), view);
    bool done = parts.ends;
    for (size_t place = 0; done && place < parts.count; place++)
        done =
            part_survey(run, lens_at(lens, in_source(lens, place)), part_at(parts, place), survey);
    return give_back(run, mark, done);
}

static const StringClass regular_class = {regular_get, regular_put, regular_survey};

/* The parts' sources, and then their views in the view's order. */
static const Regex **types_of(Context *cx, StringLens *lens) {
    const Regex **types = NEW_ARRAY(cx, const Regex *, 2 * lens->count);
    for (size_t i = 0; i < lens->count; i++)
        if (!lens->parts[i] || !types)
            return NULL;
    for (size_t i = 0; i < lens->count; i++) {
        types[i] = lens->parts[i]->source;
        types[lens->count + i] = lens->parts[in_source(lens, i)]->view;
        if (lens->parts[i]->is_canonizer != (lens->is_canonizer = lens->parts[0]->is_canonizer))
            return FAIL(
                cx,
                "a lens and a canonizer cannot be combined: use canonizer_of_lens, lquot or rquot");
    }
    return types;
}

static const StringLens *regular(StringSite site, Regular self, RegexKind kind) {
    Context *cx = site.cx;
    size_t count = self.lens.count;
    const Regex **types = types_of(cx, &self.lens);
    if (!types || !splitter_for(cx, types, count, kind == REGEX_STAR, "source", &self.sources) ||
        !splitter_for(cx, types + count, count, kind == REGEX_STAR,
                      self.lens.is_canonizer ? NULL : "view", &self.views))
        return NULL;
    self.lens.source = regex_of(cx, kind, types, count);
    self.lens.view = regex_of(cx, kind, types + count, count);
    return string_lens_new(site, &self, sizeof self);
}

/* l1 . l2 : S1 . S2 <-> V1 . V2, where both concatenations are unambiguous */
const StringLens *string_concat(StringSite site, const StringLens *const *parts, size_t count,
                                const size_t *view_order) {
    if (count <= 1)
        return count ? parts[0] : string_copy(site, regex_text(site.cx, TEXT("")));
    size_t *orders = NEW_ARRAY(site.cx, size_t, 2 * count);
    for (size_t place = 0; orders && place < count; place++) {
        orders[place] = view_order ? view_order[place] : place;
        orders[count + orders[place]] = place;
    }
    return orders
               ? regular(site,
                         (Regular){{&regular_class, FORM_CONCAT, NULL, NULL, parts, count, orders},
                                   .view_places = orders + count},
                         REGEX_CONCAT)
               : NULL;
}

/* l* : S* <-> V*, where both iterations are unambiguous */
const StringLens *string_star(StringSite site, const StringLens *lens) {
    return regular(site, (Regular){{&regular_class, FORM_STAR, NULL, NULL, &lens, 1}}, REGEX_STAR);
}

/* l1 | l2 : S1 | S2 <-> V1 | V2, where S1 and S2 are disjoint */

size_t union_part(const StringLens *lens, Text text, bool is_view) {
    size_t i = 0;
    while (i + 1 < lens->count &&
           !dfa_matches((is_view ? lens->parts[i]->view : lens->parts[i]->source)->dfa, text))
        i++;
    return i;
}

static bool union_get(StringRun *run, const StringLens *lens, Text source) {
    return part_get(run, lens->parts[union_part(lens, source, false)], source);
}

static bool union_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    const StringLens *old = source.data ? lens->parts[union_part(lens, source, false)] : NULL;
    if (old && dfa_matches(old->view->dfa, view))
        return part_put(run, old, view, source);
    return part_put(run, lens->parts[union_part(lens, view, true)], view, NO_SOURCE);
}

static bool union_survey(StringRun *run, const StringLens *lens, Text view, Survey survey) {
    return part_survey(run, lens->parts[union_part(lens, view, true)], view, survey);
}

/* The two may share views only if both take each as it is, and with the same chunks. */
static bool check_pair(Context *cx, const StringLens *a, const StringLens *b, bool *share_views) {
    Context scratch = context_scratch(cx);
    const Dfa *shared = dfa_both(&scratch, a->view->dfa, b->view->dfa);
    bool shares = shared && shared->start != DEAD;
    bool fine =
        regexes_must_differ(&scratch, a->source, b->source, "the sources of this union overlap") &&
        (a->is_canonizer || !(a->quotients_view || b->quotients_view) ||
         regexes_must_differ(&scratch, a->view, b->view,
                             "the views of a union of quotient lenses must not overlap")) &&
        (!shares || !(a->tag_count || b->tag_count) || views_must_share_chunks(&scratch, a, b));
    arena_free(&scratch.arena);
    *share_views |= shares;
    return fine;
}

const StringLens *string_union(StringSite site, const StringLens *const *parts, size_t count) {
    static const StringClass class = {union_get, union_put, union_survey};
    StringLens lens = {&class, FORM_UNION, NULL, NULL, parts, count};
    const Regex **types = count > 1 ? types_of(site.cx, &lens) : NULL;
    if (!types)
        return count == 1 ? parts[0] : NULL;
    for (size_t i = 1; i < count; i++)
        for (size_t k = 0; k < i; k++)
            if (!check_pair(site.cx, parts[k], parts[i], &lens.uses_source))
                return NULL;
    lens.source = regex_of(site.cx, REGEX_UNION, types, count);
    lens.view = regex_of(site.cx, REGEX_UNION, types + count, count);
    return string_lens_new(site, &lens, sizeof lens);
}
