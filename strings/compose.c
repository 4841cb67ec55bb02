/* String lenses that pass a whole text from one to another: `;`, lquot and rquot. */
#include "strings/run.h"

#include <stdlib.h>

/* l1 ; l2 : S <-> V, where l1 : S <-> U and l2 : U <-> V */

static const OldChunk *first_stage(const OldChunk *chunk) {
    while (chunk->earlier)
        chunk = chunk->earlier;
    return chunk;
}

static int by_source(const void *a, const void *b) {
    const OldChunk *x = *(const OldChunk *const *)a;
    const OldChunk *y = *(const OldChunk *const *)b;
    uintptr_t places[] = {(uintptr_t)first_stage(x)->source.data,
                          (uintptr_t)first_stage(y)->source.data};
    return places[0] != places[1] ? (places[0] > places[1]) - (places[0] < places[1])
                                  : (x > y) - (x < y);
}

/* Chains the second lens's chunks, in the order of their sources, to the first's. */
static bool zip(StringRun *run, const OldChunk *earlier, size_t earlier_count, OldChunk *later,
                size_t count) {
    const OldChunk **order = NEW_ARRAY(run->cx, const OldChunk *, count);
    for (size_t i = 0; order && i < count; i++)
        order[i] = &later[i];
    if (order)
        qsort(order, count, sizeof(const OldChunk *), by_source);
    for (size_t i = 0; order && count == earlier_count && i < count; i++)
        ((OldChunk *)first_stage(order[i]))->earlier = &earlier[i];
    return order;
}

static bool compose_get(StringRun *run, const StringLens *lens, Text source) {
    Buffer *old_chunks = run->old_chunks;
    Buffer firsts = {0};
    run->old_chunks = old_chunks ? &firsts : NULL;
    Text middle = get_text(run, lens->parts[0], source);
    run->old_chunks = old_chunks;
    size_t earlier_count = BUFFER_COUNT(&firsts, OldChunk);
    const OldChunk *earlier = earlier_count ? buffer_finish(run->cx, &firsts) : NULL;
    size_t before = old_chunks ? BUFFER_COUNT(old_chunks, OldChunk) : 0;
    if (!middle.data || (earlier_count && !earlier) || !part_get(run, lens->parts[1], middle))
        return false;
    size_t count = old_chunks ? BUFFER_COUNT(old_chunks, OldChunk) - before : 0;
    return !count ||
           zip(run, earlier, earlier_count, BUFFER_ITEMS(old_chunks, OldChunk) + before, count);
}

static bool compose_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    bool needs_middle = source.data && lens->parts[1]->uses_source;
    Text middle = needs_middle ? get_text(run, lens->parts[0], source) : NO_SOURCE;
    Buffer *handed_on = run->handed_on;
    ChunkMatches *matches = run->matches;
    Buffer handed = {0};
    run->handed_on = &handed;
    Text edited =
        needs_middle && !middle.data ? middle : put_text(run, lens->parts[1], view, middle);
    ChunkMatches middle_claims = {edited.data, BUFFER_ITEMS(&handed, ChunkMatch),
                                  BUFFER_COUNT(&handed, ChunkMatch)};
    run->handed_on = handed_on;
    run->matches = middle_claims.count ? &middle_claims : NULL;
    bool done = edited.data && part_put(run, lens->parts[0], edited, source);
    run->matches = matches;
    buffer_free(&handed);
    return done;
}

static bool second_survey(StringRun *run, const StringLens *lens, Text view, Survey survey) {
    return part_survey(run, lens->parts[1], view, survey);
}

const StringLens *string_compose(StringSite site, const StringLens *first,
                                 const StringLens *second) {
    static const StringClass class = {compose_get, compose_put, second_survey};
    if (!first || !second ||
        !regexes_must_agree(site.cx, first->view, "a view of the first lens", second->source,
                            "a source of the second"))
        return NULL;
    if (first->is_canonizer != second->is_canonizer)
        return FAIL(site.cx, "a lens and a canonizer cannot be composed: use lquot or rquot");
    if (first->quotients_view || (second->quotients_source && !second->is_canonizer))
        return FAIL(
            site.cx,
            "lenses can be composed only if neither has a quotient on the side where they meet");
    bool are_alike = chunks_meet(site.cx, first, second);
    const StringLens *parts[] = {are_alike ? first : string_lower(site, first),
                                 are_alike ? second : string_lower(site, second)};
    StringLens lens = {&class,
                       FORM_COMPOSE,
                       first->source,
                       second->view,
                       parts,
                       2,
                       .is_canonizer = first->is_canonizer};
    return parts[0] && parts[1] ? string_lens_new(site, &lens, sizeof lens) : NULL;
}

/* lquot q l : S/~ <-> V, where q canonizes S to U and l : U <-> V */

static bool lquot_get(StringRun *run, const StringLens *lens, Text source) {
    Text canonical = get_text(run, lens->parts[0], source);
    return canonical.data && part_get(run, lens->parts[1], canonical);
}

static bool lquot_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    Text canonical = source.data ? get_text(run, lens->parts[0], source) : source;
    Text edited =
        canonical.data || !source.data ? put_text(run, lens->parts[1], view, canonical) : canonical;
    return edited.data && part_put(run, lens->parts[0], edited, NO_SOURCE);
}

static bool can_quotient(Context *cx, const StringLens *canonizer, const Regex *canonical,
                         const char *what) {
    return regexes_must_agree(cx, canonizer->view, "a result of the canonizer", canonical, what) &&
           (!canonizer->quotients_view ||
            REFUSE(cx, "a canonizer's own results must have no quotient"));
}

const StringLens *string_lquot(StringSite site, const StringLens *canonizer,
                               const StringLens *lens) {
    static const StringClass class = {lquot_get, lquot_put, second_survey};
    if (!canonizer || !lens ||
        !can_quotient(site.cx, canonizer, lens->source, "a source of the lens"))
        return NULL;
    StringLens self = {&class,
                       FORM_OTHER,
                       canonizer->source,
                       lens->view,
                       (const StringLens *[]){canonizer, lens},
                       2,
                       .quotients_source = true};
    return string_lens_new(site, &self, sizeof self);
}

/* rquot l q : S <-> V/~, where l : S <-> U and q canonizes V to U */

static bool rquot_get(StringRun *run, const StringLens *lens, Text source) {
    Text canonical = get_text(run, lens->parts[1], source);
    return canonical.data && part_put(run, lens->parts[0], canonical, NO_SOURCE);
}

static bool rquot_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    Text canonical = get_text(run, lens->parts[0], view);
    return canonical.data && part_put(run, lens->parts[1], canonical, source);
}

static bool rquot_survey(StringRun *run, const StringLens *lens, Text view, Survey survey) {
    Text canonical = get_text(run, lens->parts[0], view);
    return canonical.data && second_survey(run, lens, canonical, survey);
}

const StringLens *string_rquot(StringSite site, const StringLens *lens,
                               const StringLens *canonizer) {
    static const StringClass class = {rquot_get, rquot_put, rquot_survey};
    if (!canonizer || !(lens = string_lower(site, lens)) ||
        !can_quotient(site.cx, canonizer, lens->view, "a view of the lens"))
        return NULL;
    StringLens self = {&class,
                       FORM_OTHER,
                       lens->source,
                       canonizer->source,
                       (const StringLens *[]){canonizer, lens},
                       2,
                       .quotients_view = true,
                       .has_keys = true};
    StringLens *made = string_lens_new(site, &self, sizeof self);
    if (made)
        made->quotients_source = lens->quotients_source;
    return made;
}
