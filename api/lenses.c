#include "api/api.h"

#include "convert/converter.h"
#include "documents/detect_format.h"
#include "documents/put.h"
#include "formats/json/json.h"
#include "formats/plain_text.h"
#include "trees/print_notation.h"

static const Lens *lens_from(const FocalLens *lens) {
    return (const Lens *)lens;
}

const char *focal_lens_format(const FocalLens *lens) {
    return lens ? lens_format(lens_from(lens), false) : NULL;
}

const char *focal_lens_notation(const FocalLens *lens) {
    const char *format = lens ? lens_format(lens_from(lens), true) : NULL;
    return format ? format : "tree";
}

const FocalTree *focal_get(FocalContext *context, const FocalLens *lens, const FocalTree *source) {
    if (!api_begin(context, lens && source) ||
        !clearance_allows_get(&context->cx, context->clearance, lens_from(lens)))
        return NULL;
    return api_end(context, (context->traces ? lens_get_showing_steps : lens_get)(
                                &context->cx, lens_from(lens), tree_from(source)));
}

const FocalTree *focal_put(FocalContext *context, const FocalLens *lens, const FocalTree *view,
                           const FocalTree *source) {
    if (!api_begin(context, lens && view && source))
        return NULL;
    const Tree *result =
        clearance_allows_view(&context->cx, context->clearance, lens_from(lens), tree_from(view),
                              tree_from(source))
            ? lens_put(&context->cx, lens_from(lens), tree_from(view), tree_from(source),
                       (PutOptions){.shows_steps = context->traces, .notes_unrelated = true})
            : NULL;
    return api_end(context,
                   result && clearance_allows_result(&context->cx, context->clearance,
                                                     lens_from(lens), tree_from(source), result)
                       ? result
                       : NULL);
}

const FocalTree *focal_create(FocalContext *context, const FocalLens *lens, const FocalTree *view) {
    return focal_put(context, lens, view, (const FocalTree *)MISSING);
}

static FocalBytes finish_write(FocalContext *context, const Document *document, WriteCheck check) {
    Buffer bytes = {0};
    bool done = document && check.tree && checked_write(&context->cx, document, check, &bytes);
    return api_end_with_bytes(context, done, &bytes);
}

FocalBytes focal_document_write(FocalContext *context, const FocalDocument *document,
                                const FocalTree *tree) {
    if (!api_begin(context, document && tree))
        return (FocalBytes){0};
    return finish_write(context, document_from(document), (WriteCheck){.tree = tree_from(tree)});
}

static FocalBytes put_and_write(FocalContext *context, const FocalLens *lens, const FocalTree *view,
                                const Tree *source, Document document, unsigned flags) {
    DocumentPut put = {lens_from(lens),
                       tree_from(view),
                       source,
                       document,
                       context->clearance,
                       {.explains = flags & FOCAL_EXPLAIN, .shows_steps = context->traces},
                       flags & FOCAL_NO_VERIFY};
    Buffer bytes = {0};
    return api_end_with_bytes(context, document_put(&context->cx, put, &bytes), &bytes);
}

FocalBytes focal_put_document(FocalContext *context, const FocalLens *lens, const FocalTree *view,
                              const FocalDocument *source, unsigned flags) {
    if (!api_begin(context, lens && view && source))
        return (FocalBytes){0};
    return put_and_write(context, lens, view, document_from(source)->tree, *document_from(source),
                         flags);
}

FocalBytes focal_create_document(FocalContext *context, const FocalProgram *program,
                                 const FocalLens *lens, const FocalTree *view, const char *name,
                                 const char *format, unsigned flags) {
    Document document = {.name = name ? name : "the new document"};
    const Tree *source = MISSING;
    if (!api_begin(context, program && lens && view) ||
        !program_new_document(&context->cx, (const Program *)program, name, format, &document,
                              &source))
        return (FocalBytes){0};
    return put_and_write(context, lens, view, source, document, flags);
}

FocalBytes focal_tree_print(FocalContext *context, const FocalTree *tree, const char *notation) {
    if (!api_begin(context, tree && notation))
        return (FocalBytes){0};
    const Codec *codec = view_codec_named(&context->cx, notation);
    if (codec != &tree_codec && codec != &json_view_codec) {
        Document blank;
        bool is_ready = blank_document(&context->cx, codec, "the view", NULL, &blank);
        return finish_write(context, is_ready ? &blank : NULL,
                            (WriteCheck){.tree = tree_from(tree)});
    }
    Buffer bytes = {0};
    (codec == &tree_codec ? notation_print : notation_print_json)(tree_from(tree), &bytes);
    buffer_add_char(&bytes, '\n');
    return api_end_with_bytes(context, true, &bytes);
}

bool focal_tree_stream(FocalContext *context, const FocalTree *tree, const char *notation,
                       bool (*take)(void *data, const char *bytes, size_t length), void *data) {
    if (!api_begin(context, tree && notation && take))
        return false;
    const Codec *codec = view_codec_named(&context->cx, notation);
    bool is_taken = false;
    if (codec == &tree_codec || codec == &json_view_codec) {
        is_taken = notation_stream(tree_from(tree), codec == &json_view_codec, (Sink){take, data});
    } else if (codec == &text_codec && tree_is_value(tree_from(tree))) {
        is_taken = take(data, tree_text(tree_from(tree)).data, tree_from(tree)->count);
    } else if (codec) {
        FocalBytes bytes = focal_tree_print(context, tree, notation);
        is_taken = bytes.data && take(data, bytes.data, bytes.length);
    }
    return is_taken || REFUSE(&context->cx, "the view could not be written");
}
