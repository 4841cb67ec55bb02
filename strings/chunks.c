/* Matching lenses: <l> marks a chunk, and lower aligns the chunks of a lens within it. */
#include "strings/run.h"

#include "alignment/align.h"

static bool chunk_get(StringRun *run, const StringLens *lens, Text source) {
    Buffer *old_chunks = run->old_chunks;
    OldChunk old = {lens, source, .view_start = run->out->length};
    run->old_chunks = NULL;
    bool done = part_get(run, lens->parts[0], source);
    run->old_chunks = old_chunks;
    old.view.length = run->out->length - old.view_start;
    return done && (!old_chunks || BUFFER_PUSH(run->cx, old_chunks, OldChunk, old));
}

static bool has_tag(const StringLens *chunk, Text name) {
    return text_equal(chunk->tags[0].name, name);
}

/* Chunks with empty views may stand at one place, and are taken in turn. */
static const OldChunk *take_match(ChunkMatches *matches, const StringLens *chunk, Text view) {
    size_t start = (size_t)((uintptr_t)view.data - (uintptr_t)matches->view);
    size_t at = matches->next;
    if (at == matches->count || matches->at[at].start != start ||
        (at && matches->at[at - 1].start == start)) {
        at = 0;
        for (size_t end = matches->count; at < end;)
            if (matches->at[(at + end) / 2].start < start)
                at = (at + end) / 2 + 1;
            else
                end = (at + end) / 2;
    }
    for (ChunkMatch *match = matches->at + at;
         match < matches->at + matches->count && match->start == start; match++)
        if (!match->is_used && match->length == view.length &&
            has_tag(match->chunk, chunk->tags[0].name)) {
            match->is_used = true;
            matches->next = (size_t)(match + 1 - matches->at);
            return match->old;
        }
    return NULL;
}

static bool chunk_put(StringRun *run, const StringLens *lens, Text view, Text unused) {
    const StringLens *inner = lens->parts[0];
    const OldChunk *old = run->matches ? take_match(run->matches, lens, view) : NULL;
    ChunkMatch match = {lens, run->out->length, 0, old ? old->earlier : NULL};
    bool is_own = old && old->chunk->parts[0] == inner;
    bool done = true;
    if (is_own && old->view.data && !inner->quotients_source && text_equal(view, old->view))
        buffer_add(run->out, old->source);
    else
        done =
            part_put(run, inner, view,
                     is_own || (old && dfa_matches(inner->source->dfa, old->source)) ? old->source
                                                                                     : NO_SOURCE);
    match.length = run->out->length - match.start;
    return done && (!run->handed_on || BUFFER_PUSH(run->cx, run->handed_on, ChunkMatch, match));
}

static bool chunk_survey(StringRun *run, const StringLens *lens, Text view, Survey survey) {
    ChunkMatch match = {lens, (size_t)(view.data - survey.view), view.length};
    return BUFFER_PUSH(run->cx, survey.found, ChunkMatch, match);
}

const StringLens *string_chunk(StringSite site, ChunkTag tag, const StringLens *lens) {
    static const StringClass class = {chunk_get, chunk_put, chunk_survey};
    if (!(lens = string_lower(site, lens)))
        return NULL;
    StringLens *chunk = string_lens_new(
        site, &(StringLens){&class, FORM_OTHER, lens->source, lens->view, &lens, 1}, sizeof *chunk);
    if (!chunk || !(chunk->tags = allocate_copy(site.cx, &tag, sizeof tag)))
        return NULL;
    chunk->tag_count = 1;
    chunk->has_keys = chunk->uses_source = false;
    return chunk;
}

static const Tree *key_of(StringRun *run, Context *keys, const StringLens *chunk, Text view,
                          Buffer *key) {
    key->length = 0;
    bool done = part_survey(run, chunk->parts[0], view, (Survey){NULL, key, true, false}) &&
                buffer_ok(keys, key);
    return done ? tree_value_copy(keys, buffer_text(key)) : NULL;
}

static bool pair_keys(Context *cx, ChunkTag tag, Pairing *pairing, Keys keys) {
    bool keeps_order = tag.species == CHUNKS_AS_DIFF;
    if (tag.species != CHUNKS_BY_POSITION &&
        (!(keeps_order ? align_identical : align_by_key)(cx, pairing, keys) ||
         (keeps_order && !pairing_uncross(cx, pairing)) ||
         !align_similar(cx, pairing, keys, (Similarity){MEASURE_TEXT, tag.percent, keeps_order})))
        return false;
    if (!keeps_order && !tag.percent)
        align_by_position(pairing, keys);
    return true;
}

/* Chunks of other tags have no key, and so take no part. */
static bool align_tag(StringRun *run, ChunkTag tag, const Buffer *old_chunks,
                      ChunkMatches *matches) {
    const OldChunk *old = BUFFER_ITEMS(old_chunks, const OldChunk);
    size_t count = BUFFER_COUNT(old_chunks, OldChunk);
    Context scratch = context_scratch(run->cx);
    const Tree **keys = NEW_ARRAY(&scratch, const Tree *, count + matches->count);
    Buffer key = {0};
    Pairing pairing;
    bool done = keys && pairing_init(&scratch, &pairing, count, matches->count);
    for (size_t i = 0; done && i < count + matches->count; i++) {
        const ChunkMatch *match = i < count ? NULL : &matches->at[i - count];
        const StringLens *chunk = match ? match->chunk : old[i].chunk;
        if (has_tag(chunk, tag.name))
            done = (keys[i] = key_of(run, &scratch, chunk,
                                     match ? (Text){matches->view + match->start, match->length}
                                           : old[i].view,
                                     &key));
    }
    done = done && pair_keys(&scratch, tag, &pairing, (Keys){keys, keys + count});
    for (size_t i = 0; done && i < matches->count; i++)
        if (pairing.old_of[i] != UNPAIRED)
            matches->at[i].old = &old[pairing.old_of[i]];
    buffer_free(&key);
    arena_free(&scratch.arena);
    return done;
}

static bool find_matches(StringRun *run, const StringLens *lens, Text view, Text source,
                         Buffer *old_chunks, Buffer *found, ChunkMatches *matches) {
    run->old_chunks = old_chunks;
    Text old_view = get_text(run, lens, source);
    run->old_chunks = NULL;
    bool done = old_view.data && part_survey(run, lens, view, (Survey){view.data, found});
    OldChunk *old = BUFFER_ITEMS(old_chunks, OldChunk);
    for (size_t i = 0; done && i < BUFFER_COUNT(old_chunks, OldChunk); i++)
        old[i].view.data = old_view.data + old[i].view_start;
    *matches =
        (ChunkMatches){view.data, BUFFER_ITEMS(found, ChunkMatch), BUFFER_COUNT(found, ChunkMatch)};
    if (!done || !matches->at || !old)
        return done;
    /* Two branches of a union can give one view different keys, and GetPut must still hold. */
    bool is_unchanged =
        matches->count == BUFFER_COUNT(old_chunks, OldChunk) && text_equal(view, old_view);
    for (size_t i = 0; is_unchanged && i < matches->count; i++)
        matches->at[i].old = &old[i];
    for (size_t i = 0; done && !is_unchanged && i < lens->tag_count; i++)
        done = align_tag(run, lens->tags[i], old_chunks, matches);
    return done;
}

bool put_aligned(StringRun *run, const StringLens *lens, Text view, Text source) {
    ChunkMatches *outer_claims = run->matches;
    Buffer *handed_on = run->handed_on;
    Buffer *outer_chunks = run->old_chunks;
    Buffer old_chunks = {0};
    Buffer found = {0};
    ChunkMatches matches = {0};
    bool done = !lens->tag_count || !source.data ||
                find_matches(run, lens, view, source, &old_chunks, &found, &matches);
    run->matches = matches.count ? &matches : NULL;
    run->handed_on = run->old_chunks = NULL;
    done = done && part_put(run, lens, view, source);
    run->matches = outer_claims;
    run->handed_on = handed_on;
    run->old_chunks = outer_chunks;
    buffer_free(&old_chunks);
    buffer_free(&found);
    return done;
}

static bool lower_get(StringRun *run, const StringLens *lens, Text source) {
    Buffer *old_chunks = run->old_chunks;
    run->old_chunks = NULL;
    bool done = part_get(run, lens->parts[0], source);
    run->old_chunks = old_chunks;
    return done;
}

static bool lower_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    return put_aligned(run, lens->parts[0], view, source);
}

static bool lower_survey(StringRun *run, const StringLens *lens, Text view, Survey survey) {
    return part_survey(run, lens->parts[0], view, survey);
}

const StringLens *string_lower(StringSite site, const StringLens *lens) {
    static const StringClass class = {lower_get, lower_put, lower_survey};
    if (!lens || !lens->tag_count)
        return lens;
    StringLens *lowered = string_lens_new(
        site,
        &(StringLens){&class, FORM_OTHER, lens->source, lens->view, &lens, 1, .uses_source = true},
        sizeof *lowered);
    if (lowered)
        lowered->tag_count = 0;
    return lowered;
}
