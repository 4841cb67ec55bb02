#include "checking/clearance.h"

#include "combinators/lenses.h"
#include "strings/secure/secure.h"

bool clearance_parse(Context *cx, Text both, Clearance *clearance) {
    size_t comma = text_find(both, 0, TEXT(","));
    Text privacy = text_trim(text_slice(both, 0, comma));
    Text quality = text_trim(text_from(both, smaller(comma + 1, both.length)));
    if ((!text_is(privacy, "Public") && !text_is(privacy, "Secret")) ||
        (!text_is(quality, "Tainted") && !text_is(quality, "Trusted")))
        return REFUSE(cx,
                      "a clearance is Public or Secret, a comma, and Tainted or Trusted; found %s",
                      quoted(both).string);
    *clearance = (Clearance){text_is(privacy, "Public"), text_is(quality, "Tainted")};
    return true;
}

static bool refuse(Context *cx) {
    if (!cx->error->raised) {
        context_fail(
            cx, "this clearance does not allow the edit: it could change or drop trusted data");
        cx->error->holds_no_secret = true;
    }
    return false;
}

bool clearance_allows_get(Context *cx, Clearance clearance, const Lens *lens) {
    const StringLens *inner = lens_string_lens(lens);
    if (!inner || !clearance.hides_secrets)
        return true;
    Context scratch = context_scratch(cx);
    const LabelledLens *labelled_lens = labelled_lens_new(&scratch, inner);
    bool is_public = labelled_lens &&
                     !marked_has(&scratch, labelled_lens->view, MARK_SECRET, MARK_SECRET) &&
                     !labelled_lens_unproved_part(&scratch, labelled_lens, MARK_SECRET);
    arena_free(&scratch.arena);
    if (!is_public && !cx->error->raised)
        context_fail(cx, "this clearance does not allow the view: it could hold secret data");
    cx->error->holds_no_secret = cx->error->raised;
    return !cx->error->raised;
}

bool clearance_allows_view(Context *cx, Clearance clearance, const Lens *lens, const Tree *view,
                           const Tree *source) {
    const StringLens *inner = lens_string_lens(lens);
    if (!inner || !tree_is_value(view) || (!clearance.is_tainted && !clearance.hides_secrets))
        return true;
    if (!value_fits(cx, inner->view, view, true)) {
        cx->error->holds_no_secret = true;
        return false;
    }
    if (!clearance.is_tainted || !tree_is_value(source))
        return true;
    Context scratch = context_scratch(cx);
    const LabelledLens *labelled_lens =
        value_fits(cx, inner->source, source, false) ? labelled_lens_new(&scratch, inner) : NULL;
    bool is_safe = labelled_lens && put_is_safe(&scratch, labelled_lens, !clearance.hides_secrets,
                                                tree_text(view), tree_text(source));
    arena_free(&scratch.arena);
    return is_safe || refuse(cx);
}

bool clearance_allows_result(Context *cx, Clearance clearance, const Lens *lens, const Tree *source,
                             const Tree *result) {
    return !clearance.is_tainted || source == MISSING || lens_string_lens(lens) ||
           lens_keeps_trusted(cx, lens, source, result) || refuse(cx);
}

void clearance_redact(Context *cx, Clearance clearance) {
    Error *error = cx->error;
    if (!clearance.hides_secrets || !error->raised || error->holds_no_secret || error->is_fatal)
        return;
    error_clear(error);
    context_fail(cx, "this failed, and the reason is not shown under a Public clearance, "
                     "since it could quote the source");
}
