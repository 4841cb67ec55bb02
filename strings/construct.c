/* What the constructors of string lenses share: their checks. */
#include "strings/run.h"

#include "core/limits.h"

static bool add_tags(Context *cx, Buffer *tags, const StringLens *part) {
    for (const ChunkTag *tag = part->tags; tag && tag < part->tags + part->tag_count; tag++) {
        const ChunkTag *known = NULL;
        for (size_t i = 0; i < BUFFER_COUNT(tags, ChunkTag); i++)
            known = text_equal(BUFFER_ITEMS(tags, ChunkTag)[i].name, tag->name)
                        ? &BUFFER_ITEMS(tags, ChunkTag)[i]
                        : known;
        if (known && (known->species != tag->species || known->percent != tag->percent))
            return REFUSE(cx, "the chunks with %s%s are aligned in two different ways",
                          tag->name.length ? "the tag " : "no tag",
                          tag->name.length ? quoted(tag->name).string : "");
        if (!known && !BUFFER_PUSH(cx, tags, ChunkTag, *tag))
            return false;
    }
    return true;
}

StringLens *string_lens_new(StringSite site, void *fields, size_t size) {
    Context *cx = site.cx;
    StringLens *lens = fields;
    Buffer tags = {0};
    bool fine = lens->source && lens->view &&
                (lens->parts = allocate_copy(cx, lens->parts ? (const void *)lens->parts : "",
                                             lens->count * sizeof(const StringLens *)));
    for (size_t i = 0; fine && i < lens->count; i++) {
        const StringLens *part = lens->parts[i];
        lens->depth = (unsigned)larger(lens->depth, part->depth + 1);
        lens->has_keys |= part->has_keys;
        lens->uses_source |= part->uses_source;
        lens->quotients_source |= part->quotients_source;
        lens->quotients_view |= part->quotients_view;
        fine = lens->form == FORM_COMPOSE && i == 0 ? true : add_tags(cx, &tags, part);
    }
    if (lens->depth > LIMIT_STRING_LENS_DEPTH)
        context_past_limit(cx, "a string lens is nested too deeply", LIMIT_STRING_LENS_DEPTH);
    lens->place = site.place;
    lens->tag_count = BUFFER_COUNT(&tags, ChunkTag);
    lens->tags = buffer_finish(cx, &tags);
    return fine && !cx->error->raised ? allocate_copy(cx, fields, size) : NULL;
}

bool splitter_for(Context *cx, const Regex *const *parts, size_t count, bool repeats,
                  const char *side, Splitter *splitter) {
    const Dfa **languages = NEW_ARRAY(cx, const Dfa *, count);
    if (count > LIMIT_CONCATENATION)
        context_past_limit(cx, "a concatenation has too many parts", LIMIT_CONCATENATION);
    for (size_t i = 0; i < count; i++) {
        if (!languages || !parts[i] || cx->error->raised)
            return false;
        languages[i] = parts[i]->dfa;
    }
    *splitter = splitter_new(cx, languages, count, repeats);
    Ambiguity found = splitter->parts && side ? splitter_ambiguity(cx, splitter) : (Ambiguity){0};
    Text text = found.text;
    if (text.data && !text.length)
        return REFUSE(cx,
                      "this iteration is ambiguous in the %s: \"\" is no element at all, and also "
                      "one empty element",
                      side);
    if (text.data)
        return REFUSE(cx,
                      "this %s is ambiguous in the %s: %s splits as %s . %s, and also as %s . %s",
                      repeats ? "iteration" : "concatenation", side, quoted(text).string,
                      quoted(text_slice(text, 0, found.cuts[0])).string,
                      quoted(text_from(text, found.cuts[0])).string,
                      quoted(text_slice(text, 0, found.cuts[1])).string,
                      quoted(text_from(text, found.cuts[1])).string);
    return !cx->error->raised;
}

bool regexes_must_differ(Context *cx, const Regex *a, const Regex *b, const char *complaint) {
    Text shared = a && b ? dfa_shortest(cx, dfa_both(cx, a->dfa, b->dfa)) : (Text){0};
    return shared.data ? REFUSE(cx, "%s: both take %s", complaint, quoted(shared).string)
                       : !cx->error->raised;
}

bool regexes_must_agree(Context *cx, const Regex *a, const char *a_name, const Regex *b,
                        const char *b_name) {
    if (!a || !b || dfa_equal(a->dfa, b->dfa))
        return a && b;
    Text only_a = dfa_shortest(cx, dfa_minus(cx, a->dfa, b->dfa));
    Text only_b = dfa_shortest(cx, dfa_minus(cx, b->dfa, a->dfa));
    bool shows_a = only_a.data && (!only_b.data || only_a.length <= only_b.length);
    return !cx->error->raised && REFUSE(cx, "the types do not match: %s is %s, but is not %s",
                                        quoted(shows_a ? only_a : only_b).string,
                                        shows_a ? a_name : b_name, shows_a ? b_name : a_name);
}
