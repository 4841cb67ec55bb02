/* The string lenses that hold no other: copy, const, filter and merge. */
#include "strings/run.h"

/* copy E : E <-> E */

static bool copy_get(StringRun *run, const StringLens *lens, Text source) {
    buffer_add(run->out, source);
    return true;
}

static bool copy_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    return copy_get(run, lens, view);
}

const StringLens *string_copy(StringSite site, const Regex *regex) {
    static const StringClass class = {copy_get, copy_put};
    return string_lens_new(site, &(StringLens){&class, FORM_COPY, regex, regex},
                           sizeof(StringLens));
}

/* const E u v : E <-> {u}, where v is in E */

typedef struct Const {
    StringLens lens;
    Text view, fallback;
} Const;

static bool const_get(StringRun *run, const StringLens *lens, Text source) {
    return copy_get(run, lens, ((const Const *)lens)->view);
}

static bool const_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    return copy_get(run, lens, source.data ? source : ((const Const *)lens)->fallback);
}

const StringLens *string_const(StringSite site, const Regex *source, const Regex *view,
                               Text fallback) {
    static const StringClass class = {const_get, const_put};
    size_t at = 0;
    if (!source || !view)
        return NULL;
    if (!dfa_has_one_string(view->dfa))
        return FAIL(site.cx, "the view of a constant lens must be one string");
    if (source->dfa->start == DEAD)
        return FAIL(site.cx, "the source of a constant lens must have a string in it");
    if (fallback.data &&
        !regex_require(site.cx, source, fallback, "the default is not a source", &at))
        return NULL;
    Const self = {
        {&class, FORM_CONST, source, view, .uses_source = !dfa_has_one_string(source->dfa)},
        dfa_shortest(site.cx, view->dfa),
        fallback.data ? fallback : dfa_shortest(site.cx, source->dfa)};
    return string_lens_new(site, &self, sizeof self);
}

/* filter E F : (E | F)* <-> E*, where E and F are disjoint */

typedef struct SplitLens {
    StringLens lens;
    Splitter splitter;
} SplitLens;

static bool is_shown(const StringLens *lens, Text element) {
    return dfa_matches(lens->parts[0]->source->dfa, element);
}

static bool filter_get(StringRun *run, const StringLens *lens, Text source) {
    Parts old = split(&run->splitting, &((const SplitLens *)lens)->splitter, source);
    for (size_t i = 0; old.ends && i < old.count; i++)
        if (is_shown(lens, part_at(old, i)))
            buffer_add(run->out, part_at(old, i));
    return old.ends;
}

static bool filter_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    const Splitter *splitter = &((const SplitLens *)lens)->splitter;
    Parts old = split(&run->splitting, splitter, source.data ? source : TEXT(""));
    Parts edited = split(&run->splitting, splitter, view);
    size_t used = 0;
    if (!old.ends || !edited.ends)
        return false;
    for (size_t i = 0; i < old.count; i++)
        if (!is_shown(lens, part_at(old, i)))
            buffer_add(run->out, part_at(old, i));
        else if (used < edited.count)
            buffer_add(run->out, part_at(edited, used++));
    return copy_get(run, lens, text_from(view, used ? edited.ends[used - 1] : 0));
}

const StringLens *string_filter(StringSite site, const Regex *shown, const Regex *hidden) {
    static const StringClass class = {filter_get, filter_put};
    const Regex *element = regex_pair(site.cx, REGEX_UNION, shown, hidden);
    const StringLens *parts[] = {string_copy(site, shown), string_copy(site, hidden)};
    SplitLens self = {{&class, FORM_FILTER, regex_star(site.cx, element),
                       regex_star(site.cx, shown), parts, 2, .uses_source = true}};
    bool fine = regexes_must_differ(site.cx, shown, hidden, "the two kinds of a filter overlap") &&
                splitter_for(site.cx, &element, 1, true, "source", &self.splitter);
    return fine ? string_lens_new(site, &self, sizeof self) : NULL;
}

/* merge E : E . E <-> E */

static bool merge_get(StringRun *run, const StringLens *lens, Text source) {
    Parts halves = split(&run->splitting, &((const SplitLens *)lens)->splitter, source);
    return halves.ends && copy_get(run, lens, part_at(halves, 0));
}

static bool merge_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    Parts halves = source.data
                       ? split(&run->splitting, &((const SplitLens *)lens)->splitter, source)
                       : (Parts){0};
    bool follows = !halves.ends || text_equal(part_at(halves, 0), part_at(halves, 1));
    buffer_add(run->out, view);
    buffer_add(run->out, follows ? view : part_at(halves, 1));
    return halves.ends || !source.data;
}

const StringLens *string_merge(StringSite site, const Regex *regex) {
    static const StringClass class = {merge_get, merge_put};
    SplitLens self = {{&class, FORM_OTHER, regex_pair(site.cx, REGEX_CONCAT, regex, regex), regex,
                       .uses_source = true}};
    return splitter_for(site.cx, (const Regex *[]){regex, regex}, 2, false, "source",
                        &self.splitter)
               ? string_lens_new(site, &self, sizeof self)
               : NULL;
}
