/* A string lens, as a lens between values. */
#include "combinators/elements.h"
#include "combinators/lenses.h"
#include "core/utf8.h"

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

static const Tree *on_text_get(Run *run, const Lens *lens, const Tree *source) {
    const StringLens *inner = ((const OnText *)lens)->inner;
    Text text = TEXT("");
    bool fits =
        lens_text(run, lens, source, &text) && value_fits(run->cx, inner->source, source, false);
    return fits ? tree_value(run->cx, string_get(run->cx, inner, text)) : NULL;
}

static const Tree *on_text_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const StringLens *inner = ((const OnText *)lens)->inner;
    Text text = TEXT("");
    if (!lens_text(run, lens, view, &text) || !value_fits(run->cx, inner->view, view, true))
        return NULL;
    if (inner->quotients_view && run->options.is_quotient)
        *run->options.is_quotient = true;
    return tree_value(run->cx, string_put(run->cx, inner, text,
                                          source == MISSING ? (Text){0} : tree_text(source)));
}

static const LensClass class = {"a string lens", .get = on_text_get, .put = on_text_put,
                                .format = "text"};

const Lens *lens_on_text(Context *cx, const StringLens *inner) {
    return inner ? LENS_NEW(((Site){cx, inner->place}), &class, OnText, .inner = inner) : NULL;
}

const StringLens *lens_string_lens(const Lens *lens) {
    return lens->class == &class ? ((const OnText *)lens)->inner : NULL;
}
