#include "api/clearance.h"

#include "combinators/lenses.h"
#include "strings/secure.h"

bool focal_set_clearance(FocalContext *context, const char *clearance) {
    if (!api_begin(context, clearance))
        return false;
    Text both = text_of(clearance);
    size_t comma = text_find(both, 0, TEXT(","));
    Text privacy = text_trim(text_slice(both, 0, comma));
    Text quality = text_trim(text_from(both, smaller(comma + 1, both.length)));
    if ((!text_is(privacy, "Public") && !text_is(privacy, "Secret")) ||
        (!text_is(quality, "Tainted") && !text_is(quality, "Trusted")))
        return REFUSE(&context->cx,
                      "a clearance is Public or Secret, a comma, and Tainted or Trusted; found %s",
                      quoted(both).string);
    context->hides_secrets = text_is(privacy, "Public");
    context->is_tainted = text_is(quality, "Tainted");
    if (context->hides_secrets)
        context->cx.listener = (Listener){0};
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

bool clearance_allows_get(FocalContext *context, const Lens *lens) {
    const StringLens *inner = lens_string_lens(lens);
    if (!inner || !context->hides_secrets)
        return true;
    Context scratch = context_scratch(&context->cx);
    const Secured *secured = secured_new(&scratch, inner);
    bool is_public = secured && !marked_has(&scratch, secured->view, MARK_SECRET, MARK_SECRET) &&
                     !secured_weak_part(&scratch, secured, MARK_SECRET);
    arena_free(&scratch.arena);
    if (!is_public && !context->error.raised)
        context_fail(&context->cx,
                     "this clearance does not allow the view: it could hold secret data");
    context->error.holds_no_secret = context->error.raised;
    return !context->error.raised;
}

bool clearance_allows_view(FocalContext *context, const Lens *lens, const Tree *view,
                           const Tree *source) {
    const StringLens *inner = lens_string_lens(lens);
    Context *cx = &context->cx;
    if (!inner || !tree_is_value(view) || (!context->is_tainted && !context->hides_secrets))
        return true;
    if (!value_fits(cx, inner->view, view, true)) {
        cx->error->holds_no_secret = true;
        return false;
    }
    if (!context->is_tainted || !tree_is_value(source))
        return true;
    Context scratch = context_scratch(cx);
    const Secured *secured =
        value_fits(cx, inner->source, source, false) ? secured_new(&scratch, inner) : NULL;
    bool is_safe = secured && secured_is_safe(&scratch, secured, !context->hides_secrets,
                                              tree_text(view), tree_text(source));
    arena_free(&scratch.arena);
    return is_safe || refuse(cx);
}

bool clearance_allows_result(FocalContext *context, const Lens *lens, const Tree *source,
                             const Tree *result) {
    return !context->is_tainted || source == MISSING || lens_string_lens(lens) ||
           lens_keeps_trusted(&context->cx, lens, source, result) || refuse(&context->cx);
}

void clearance_redact(FocalContext *context) {
    Error *error = &context->error;
    if (!context->hides_secrets || !error->raised || error->holds_no_secret || error->is_fatal)
        return;
    error_clear(error);
    context_fail(&context->cx, "this failed, and the reason is not shown under a Public clearance, "
                               "since it could quote the source");
}
