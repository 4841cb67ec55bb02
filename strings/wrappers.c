/* String lenses that say something more of another: default, key, a declared type, a canonizer. */
#include "strings/run.h"

typedef struct Wrapper {
    StringLens lens;
    TextFunction source_for;
    bool sets_key, is_key;
} Wrapper;

static bool wrapper_get(StringRun *run, const StringLens *lens, Text source) {
    return part_get(run, lens->parts[0], source);
}

static bool wrapper_put(StringRun *run, const StringLens *lens, Text view, Text source) {
    TextFunction source_for = ((const Wrapper *)lens)->source_for;
    size_t at = 0;
    if (!source.data && source_for.apply) {
        source = source_for.apply(run->cx, source_for.data, view);
        if (!source.data ||
            !regex_require(run->cx, lens->source, source, "the default is not a source", &at)) {
            error_in_program(run->cx->error, lens->place);
            return false;
        }
    }
    return part_put(run, lens->parts[0], view, source);
}

static bool wrapper_survey(StringRun *run, const StringLens *lens, Text view, Survey survey) {
    const Wrapper *self = (const Wrapper *)lens;
    survey.is_in_key = self->sets_key && survey.wants_key ? self->is_key : survey.is_in_key;
    return part_survey(run, lens->parts[0], view, survey);
}

static const StringLens *wrap(StringSite site, const StringLens *inner, Wrapper self) {
    static const StringClass class = {wrapper_get, wrapper_put, wrapper_survey};
    if (!inner)
        return NULL;
    self.lens.class = &class;
    self.lens.form = FORM_WRAPPER;
    self.lens.source = self.lens.source ? self.lens.source : inner->source;
    self.lens.view = self.lens.view ? self.lens.view : inner->view;
    self.lens.parts = &inner;
    self.lens.count = 1;
    return string_lens_new(site, &self, sizeof self);
}

const StringLens *string_default(StringSite site, const StringLens *lens, TextFunction source_for) {
    return wrap(site, lens, (Wrapper){.lens.uses_source = true, .source_for = source_for});
}

const StringLens *string_key(StringSite site, const StringLens *lens, bool is_key) {
    return wrap(site, lens, (Wrapper){.lens.has_keys = true, .sets_key = true, .is_key = is_key});
}

const StringLens *string_declared(StringSite site, const StringLens *lens, const Regex *source,
                                  const Regex *view) {
    if (!lens ||
        !regexes_must_agree(site.cx, lens->source, "a source of the lens", source,
                            "in the declared source type") ||
        !regexes_must_agree(site.cx, lens->view, "a view of the lens", view,
                            "in the declared view type"))
        return NULL;
    return source->has_labels || view->has_labels
               ? wrap(site, lens, (Wrapper){{.source = source, .view = view, .is_declared = true}})
               : lens;
}

const StringLens *string_canonizer(StringSite site, const StringLens *lens) {
    return wrap(site, string_lower(site, lens), (Wrapper){.lens.is_canonizer = true});
}
