/* A string lens, as a lens between values. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "core/utf8.h"
#include "strings/secure/labelled_automata.h"

typedef struct OnText {
    Lens lens;
    const StringLens *inner;
} OnText;

bool value_fits(Context *cx, const Regex *type, const Tree *value, bool is_view) {
    Text text = tree_text(value);
    Origin origin = tree_origin(value);
    size_t at = 0;
    if (regex_require(
            cx, type, text,
            is_view ? "the view does not fit the lens" : "the source does not fit the lens", &at))
        return true;
    /* Only a whole file is spelled as it reads. */
    if (origin.document && !origin.offset)
        origin.offset = (uint32_t)at;
    else
        format_into(cx->error->message + strlen(cx->error->message),
                    sizeof cx->error->message - strlen(cx->error->message),
                    ", at character %zu of %s", utf8_count(text_slice(text, 0, at)) + 1,
                    quoted(text).string);
    error_at_origin(cx->error, origin);
    return false;
}

static bool read_side(Run *run, const Lens *lens, const Tree *value, bool is_view, Text *text) {
    const StringLens *inner = ((const OnText *)lens)->inner;
    return lens_text(run, lens, value, text) &&
           value_fits(run->cx, is_view ? inner->view : inner->source, value, is_view);
}

/* Inside a tree lens, a text's trusted data counts as a trusted record. */
static bool note_trusted(Run *run, const StringLens *inner, Text text) {
    const Dfa *marked = table_find(&run->made_lenses, TABLE_KEY(inner, 0));
    if (!marked && !table_store(run->cx, &run->made_lenses, TABLE_KEY(inner, 0),
                                marked = marked_of(&run->work, inner->source)))
        return false;
    Text kept = marked_hide(run->cx, marked, text, MARK_TAINTED);
    const Tree *record = kept.data ? tree_value(run->cx, kept) : NULL;
    return record && (!kept.length || BUFFER_PUSH(run->cx, run->trusted, const Tree *, record));
}

static const Tree *on_text_get(Run *run, const Lens *lens, const Tree *source) {
    const StringLens *inner = ((const OnText *)lens)->inner;
    Text text = {0};
    bool done = read_side(run, lens, source, false, &text) &&
                (!run->trusted || !inner->source->has_labels || note_trusted(run, inner, text));
    return done ? tree_value(run->cx, string_get(run->cx, inner, text)) : NULL;
}

static const Tree *on_text_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const StringLens *inner = ((const OnText *)lens)->inner;
    Text text = {0};
    Text old = {0};
    if ((source != MISSING && !read_side(run, lens, source, false, &old)) ||
        !read_side(run, lens, view, true, &text))
        return NULL;
    if (inner->quotients_view && run->options.is_quotient)
        *run->options.is_quotient = true;
    return tree_value(run->cx, string_put(run->cx, inner, text, old));
}

static bool on_text_puts_alone(const Lens *lens) {
    return !((const OnText *)lens)->inner->quotients_source;
}

static const LensClass class = {"a string lens", .get = on_text_get, .put = on_text_put,
                                .puts_alone = on_text_puts_alone, .format = "text"};

const Lens *lens_on_text(Context *cx, const StringLens *inner) {
    return inner ? LENS_NEW(((Site){cx, inner->place}), &class, OnText, .inner = inner) : NULL;
}

const StringLens *lens_string_lens(const Lens *lens) {
    return lens->class == &class ? ((const OnText *)lens)->inner : NULL;
}
