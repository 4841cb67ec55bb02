#include "focal/lenses.h"

#include "api/api.h"
#include "lang/terms.h"

static const FocalTerm *term_of(FocalContext *context, Value value) {
    return api_end(context, value.kind ? allocate_copy(&context->cx, &value, sizeof value) : NULL);
}

const FocalTerm *focal_term_name(FocalContext *context, const char *name) {
    if (!api_begin(context, name))
        return NULL;
    return term_of(context, value_of(VALUE_TREE, api_value(&context->cx, focal_bytes(name))));
}

const FocalTerm *focal_term_of_tree(FocalContext *context, const FocalTree *tree) {
    return api_begin(context, tree) ? term_of(context, value_of(VALUE_TREE, tree)) : NULL;
}

const FocalTerm *focal_term_of_lens(FocalContext *context, const FocalLens *lens) {
    return api_begin(context, lens) ? term_of(context, value_of(VALUE_LENS, lens)) : NULL;
}

const FocalLens *focal_term_lens(FocalContext *context, const FocalTerm *term) {
    return api_begin(context, term) ? api_end(context, as_lens(&context->cx, *(const Value *)term))
                                    : NULL;
}

static bool has_all(const FocalTerm *const *terms, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!terms || !terms[i])
            return false;
    return true;
}

static const Program *prelude_of(FocalContext *context) {
    LoadOptions options;
    if (!context->prelude && api_load_options(context, &options))
        context->prelude =
            program_load_shipped(&context->cx, "prelude.fcl", &(LoadOptions){.now = options.now});
    return context->prelude;
}

const FocalTerm *focal_term_call(FocalContext *context, const char *function,
                                 const FocalTerm *const *arguments, size_t count) {
    if (!api_begin(context, function && has_all(arguments, count)) || !prelude_of(context))
        return NULL;
    return term_of(context, term_call(&context->cx, context->prelude, function,
                                      (const Value *const *)arguments, count));
}

const FocalTerm *focal_term_record(FocalContext *context, const char *const *labels,
                                   const FocalTerm *const *terms, size_t count) {
    if (!api_begin(context, (labels || !count) && has_all(terms, count)))
        return NULL;
    Context *cx = &context->cx;
    const Tree **names = NEW_ARRAY(cx, const Tree *, count);
    for (size_t i = 0; names && i < count; i++)
        names[i] = api_value(cx, focal_bytes(labels[i]));
    return names ? term_of(context, term_record(cx, names, (const Value *const *)terms, count))
                 : NULL;
}

const FocalTerm *focal_term_recursive(FocalContext *context,
                                      const FocalTerm *(*define)(FocalContext *context,
                                                                 const FocalTerm *self, void *data),
                                      void *data) {
    Lens *reference =
        api_begin(context, define) ? lens_reference((Site){&context->cx, place_in_c}) : NULL;
    const FocalTerm *self = reference ? term_of(context, value_of(VALUE_LENS, reference)) : NULL;
    const FocalLens *definition =
        self ? focal_term_lens(context, define(context, self, data)) : NULL;
    if (definition)
        lens_define(reference, (const Lens *)definition);
    return definition ? self : NULL;
}
