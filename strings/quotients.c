/* What only quotients allow: duplication, and the canonizers normalize, sort and unwrap. */
#include "strings/run.h"

#include "core/utf8.h"

typedef struct Quotient {
    StringLens lens;
    TextFunction function;
    const Regex *results; /* of the function */
    Splitter splitter;
    bool is_copy_first;
    const Regex *const *kinds;
    size_t kind_count, width;
    Text space, line_break;
} Quotient;

static bool add_result(StringRun *run, const StringLens *lens, Text argument) {
    const Quotient *self = (const Quotient *)lens;
    Text result = self->function.apply(run->cx, self->function.data, argument);
    size_t at = 0;
    if (!result.data || !regex_require(run->cx, self->results, result,
                                       "the function's result is not of its type", &at)) {
        error_in_program(run->cx->error, lens->place);
        return false;
    }
    buffer_add(run->out, result);
    return true;
}

/* dup1 l f : S <-> V . Tot(W), and dup2 with the two the other way round */

static bool duplicate_get(StringRun *run, const StringLens *lens, Text source) {
    bool is_copy_first = ((const Quotient *)lens)->is_copy_first;
    return (!is_copy_first || add_result(run, lens, source)) &&
           part_get(run, lens->parts[0], source) &&
           (is_copy_first || add_result(run, lens, source));
}

static Text own_half(StringRun *run, const StringLens *lens, Text view) {
    const Quotient *self = (const Quotient *)lens;
    Parts halves = split(&run->splitting, &self->splitter, view);
    return halves.ends ? part_at(halves, self->is_copy_first) : (Text){0};
}

static bool duplicate_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    return (view = own_half(run, lens, view)).data && part_put(run, lens->parts[0], view, source);
}

static bool duplicate_survey(StringRun *run, const StringLens *lens, Text view, Survey survey) {
    return (view = own_half(run, lens, view)).data &&
           part_survey(run, lens->parts[0], view, survey);
}

const StringLens *string_duplicate(StringSite site, const StringLens *lens, TextFunction copy,
                                   const Regex *copies, bool is_copy_first) {
    static const StringClass class = {duplicate_get, duplicate_put, duplicate_survey};
    if (!lens)
        return NULL;
    const Regex *halves[] = {is_copy_first ? copies : lens->view,
                             is_copy_first ? lens->view : copies};
    Quotient self = {{&class, FORM_OTHER, lens->source, regex_of(site.cx, REGEX_CONCAT, halves, 2),
                      &lens, 1, .quotients_view = true, .has_keys = true},
                     copy,
                     copies,
                     .is_copy_first = is_copy_first};
    return splitter_for(site.cx, halves, 2, false, "view", &self.splitter)
               ? string_lens_new(site, &self, sizeof self)
               : NULL;
}

/* normalize S S0 f canonizes S to S0, which f must leave as it is */

static bool choose_itself(StringRun *run, const StringLens *lens, Text view, Text source) {
    buffer_add(run->out, view);
    return true;
}

static bool normalize_get(StringRun *run, const StringLens *lens, Text source) {
    return dfa_matches(lens->view->dfa, source) ? choose_itself(run, lens, source, source)
                                                : add_result(run, lens, source);
}

const StringLens *string_normalize(StringSite site, const Regex *all, const Regex *normal,
                                   TextFunction function) {
    static const StringClass class = {normalize_get, choose_itself};
    Quotient self = {{&class, FORM_OTHER, all, normal, .is_canonizer = true}, function, normal};
    Text stray = all && normal ? dfa_shortest(site.cx, dfa_minus(site.cx, normal->dfa, all->dfa))
                               : (Text){0};
    return stray.data ? FAIL(site.cx,
                             "normalize needs every normal string among the others, and %s is not",
                             quoted(stray).string)
                      : string_lens_new(site, &self, sizeof self);
}

/* sort [S1; ...; Sk] canonizes (S1 | ... | Sk)* to S1 . ... . Sk: the first of each kind, or else a
 * shortest one */

static bool sort_get(StringRun *run, const StringLens *lens, Text source) {
    const Quotient *self = (const Quotient *)lens;
    Parts parts = split(&run->splitting, &self->splitter, source);
    for (size_t kind = 0; parts.ends && kind < self->kind_count; kind++) {
        size_t at = 0;
        while (at < parts.count && !dfa_matches(self->kinds[kind]->dfa, part_at(parts, at)))
            at++;
        Text chosen =
            at < parts.count ? part_at(parts, at) : dfa_shortest(run->cx, self->kinds[kind]->dfa);
        if (!chosen.data)
            return false;
        buffer_add(run->out, chosen);
    }
    return parts.ends;
}

const StringLens *string_sort(StringSite site, const Regex *const *parts, size_t count) {
    static const StringClass class = {sort_get, choose_itself};
    Context *cx = site.cx;
    const Regex *empty = regex_text(cx, TEXT(""));
    const Regex *element =
        regex_pair(cx, REGEX_MINUS, regex_of(cx, REGEX_UNION, parts, count), empty);
    Quotient self = {{&class, FORM_OTHER, regex_star(cx, element),
                      regex_of(cx, REGEX_CONCAT, parts, count), .is_canonizer = true},
                     .kinds = allocate_copy(cx, parts, count * sizeof(const Regex *)),
                     .kind_count = count};
    for (size_t i = 1; i < count; i++)
        for (size_t k = 0; k < i; k++)
            if (!regexes_must_differ(cx, regex_pair(cx, REGEX_MINUS, parts[k], empty), parts[i],
                                     "the kinds to be sorted overlap"))
                return NULL;
    if (self.lens.view && self.lens.view->dfa->start == DEAD)
        return FAIL(cx, "each kind to be sorted must have a string in it");
    return splitter_for(cx, &element, 1, true, "source", &self.splitter)
               ? string_lens_new(site, &self, sizeof self)
               : NULL;
}

/* unwrap n S0 sp nl canonizes S0, with nl allowed for any sp, to S0 */

static bool unwrap_get(StringRun *run, const StringLens *lens, Text source) {
    const Quotient *self = (const Quotient *)lens;
    size_t start = run->out->length;
    for (size_t at = 0, end = 0; at <= source.length; at = end + self->line_break.length) {
        end = text_find(source, at, self->line_break);
        buffer_add(run->out, text_slice(source, at, end));
        buffer_add(run->out, end < source.length ? self->space : TEXT(""));
    }
    /* A line break that overlaps itself can be found in the wrong place. */
    return buffer_ok(run->cx, run->out) &&
           regex_require(run->cx, lens->view, text_from(buffer_text(run->out), start),
                         "this text cannot be unwrapped", &start);
}

static size_t column_after(size_t column, Text text) {
    const char *line_end = text.length ? memrchr(text.data, '\n', text.length) : NULL;
    return line_end ? utf8_count(text_from(text, (size_t)(line_end + 1 - text.data)))
                    : column + utf8_count(text);
}

static bool unwrap_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    const Quotient *self = (const Quotient *)lens;
    size_t column = 0;
    for (size_t at = 0, end = 0; at <= view.length; at = end + self->space.length) {
        Text word = text_slice(view, at, end = text_find(view, at, self->space));
        size_t width = utf8_count(self->space) +
                       utf8_count(text_slice(word, 0, text_find(word, 0, TEXT("\n"))));
        Text gap = !at ? TEXT("") : column + width > self->width ? self->line_break : self->space;
        buffer_add(run->out, gap);
        buffer_add(run->out, word);
        column = column_after(column_after(column, gap), word);
    }
    return true;
}

const StringLens *string_unwrap(StringSite site, size_t width, const Regex *lines, Text space,
                                Text line_break) {
    static const StringClass class = {unwrap_get, unwrap_put};
    Context *cx = site.cx;
    if (!lines || !space.length || !line_break.length)
        return FAIL(cx, "unwrap needs a space and a line break that are not empty");
    const Regex *any = regex_star(cx, regex_characters(cx, NULL, 0, true, TEXT("[^]")));
    const Regex *broken =
        regex_of(cx, REGEX_CONCAT, (const Regex *[]){any, regex_text(cx, line_break), any}, 3);
    if (!regexes_must_differ(cx, lines, broken,
                             "unwrap needs lines that do not hold its line break"))
        return NULL;
    Nfa nfa = NFA_EMPTY;
    uint32_t base = nfa_insert(&nfa, NFA_START, NFA_END, lines->dfa);
    for (uint32_t state = 1; state < lines->dfa->state_count; state++) {
        size_t length = 0;
        uint32_t next = dfa_run(lines->dfa, state, space, &length);
        if (next != DEAD)
            nfa_text(&nfa, base + state, base + next, line_break);
    }
    Quotient self = {{&class, FORM_OTHER,
                      regex_atom(cx, nfa_finish(cx, &nfa), TEXT("(* wrapped lines *)")), lines,
                      .is_canonizer = true},
                     .width = width,
                     .space = space,
                     .line_break = line_break};
    return string_lens_new(site, &self, sizeof self);
}
