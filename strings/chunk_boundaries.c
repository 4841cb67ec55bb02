/* Where the chunks stand in a lens's strings. A union and a composition pass chunks from one lens
 * to another by their places, so the two must agree on them. */
#include "strings/run.h"

/* A chunk is spelled OPEN, its tag, NAMED, its text, CLOSE. UTF-8 has none of these bytes. */
enum { NAMED = 0xFD, OPEN = 0xFE, CLOSE = 0xFF };

static const Dfa *as_chunk(Context *cx, Text tag, const Dfa *contents) {
    Nfa nfa = NFA_EMPTY;
    uint32_t first = nfa_states(&nfa, 4);
    nfa_edge(&nfa, NFA_START, first, OPEN, OPEN);
    nfa_text(&nfa, first, first + 1, tag);
    nfa_edge(&nfa, first + 1, first + 2, NAMED, NAMED);
    nfa_insert(&nfa, first + 2, first + 3, contents);
    nfa_edge(&nfa, first + 3, NFA_END, CLOSE, CLOSE);
    return nfa_finish(cx, &nfa);
}

/* One type of the lens with its chunks spelled out. That side must have no quotient. */
static const Dfa *chunked(Context *cx, const StringLens *lens, bool is_view) {
    const Dfa *plain = (is_view ? lens->view : lens->source)->dfa;
    if (!lens->tag_count)
        return plain;
    if (lens->form == FORM_STAR)
        return dfa_star(cx, chunked(cx, lens->parts[0], is_view));
    if (lens->form != FORM_CONCAT && lens->form != FORM_UNION) {
        const StringLens *inner = lens->parts[is_view ? lens->count - 1 : 0];
        return inner->tag_count ? chunked(cx, inner, is_view)
                                : as_chunk(cx, lens->tags[0].name, plain);
    }
    const Dfa **parts = NEW_ARRAY(cx, const Dfa *, lens->count);
    for (size_t i = 0; i < lens->count; i++) {
        size_t index = is_view && lens->view_order ? lens->view_order[i] : i;
        if (!parts || !(parts[i] = chunked(cx, lens->parts[index], is_view)))
            return NULL;
    }
    return (lens->form == FORM_CONCAT ? dfa_concat : dfa_union)(cx, parts, lens->count);
}

static const Dfa *chunked_anyhow(Context *cx, const Dfa *plain) {
    Nfa nfa = NFA_EMPTY;
    uint32_t base = nfa_insert(&nfa, NFA_START, NFA_END, plain);
    for (uint32_t state = base + 1; state < base + plain->state_count; state++) {
        uint32_t in_tag = nfa_states(&nfa, 1);
        nfa_edge(&nfa, state, in_tag, OPEN, OPEN);
        nfa_edge(&nfa, in_tag, in_tag, 0, NAMED - 1);
        nfa_edge(&nfa, in_tag, state, NAMED, NAMED);
        nfa_edge(&nfa, state, state, CLOSE, CLOSE);
    }
    return nfa_finish(cx, &nfa);
}

/* The text with its chunks written as in a program, or else not shown. */
static Text spelled(Context *cx, Text text, bool shows_chunks) {
    Buffer out = {0};
    bool is_in_tag = false;
    for (size_t i = 0; i < text.length; i++) {
        unsigned char byte = (unsigned char)text.data[i];
        if (byte < NAMED)
            buffer_add_repeated(&out, (char)byte, shows_chunks || !is_in_tag);
        else if (shows_chunks && (byte != NAMED || (unsigned char)text.data[i - 1] != OPEN))
            buffer_add_char(&out, ":<>"[byte - NAMED]);
        is_in_tag = byte < NAMED ? is_in_tag : byte == OPEN;
    }
    size_t length = out.length;
    return (Text){buffer_finish(cx, &out), length};
}

/* A shortest string of `marked` that is one of `plain` without its chunks, and not in `except`. */
static Text reading(Context *cx, const Dfa *marked, const Dfa *plain, const Dfa *except) {
    return dfa_shortest(cx, dfa_minus(cx, dfa_both(cx, marked, chunked_anyhow(cx, plain)), except));
}

bool views_must_share_chunks(Context *cx, const StringLens *a, const StringLens *b) {
    const Dfa *of_a = chunked(cx, a, true);
    const Dfa *of_b = chunked(cx, b, true);
    Text one = reading(cx, of_a, b->view->dfa, of_b);
    Text view = one.data ? spelled(cx, one, false) : one;
    const Regex *only = view.data ? regex_text(cx, view) : NULL;
    if (!only)
        return !cx->error->raised;
    Text other = spelled(cx, reading(cx, of_b, only->dfa, of_a), true);
    one = spelled(cx, one, true);
    return !cx->error->raised &&
           REFUSE(cx, "the chunks of this union are ambiguous in the view: %s is %s, and also %s",
                  quoted(view).string, quoted(one).string, quoted(other).string);
}

bool chunks_meet(Context *cx, const StringLens *first, const StringLens *second) {
    if (!first->tag_count || !second->tag_count)
        return first->tag_count == second->tag_count;
    Context scratch = context_scratch(cx);
    const Dfa *views = chunked(&scratch, first, true);
    const Dfa *sources = chunked(&scratch, second, false);
    bool meet = views && sources && dfa_equal(views, sources);
    arena_free(&scratch.arena);
    return meet;
}
