#include "api/kinds.h"

#include "api/checked_write.h"
#include "api/clearance.h"
#include "api/codecs.h"
#include "formats/brackets.h"
#include "formats/plain.h"
#include "trees/notation.h"
#include "trees/rescue.h"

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
    if (!api_begin(context, lens && source) || !clearance_allows_get(context, lens_from(lens)))
        return NULL;
    return api_end(context, (context->traces ? lens_get_narrated : lens_get)(
                                &context->cx, lens_from(lens), tree_from(source)));
}

const FocalTree *focal_put(FocalContext *context, const FocalLens *lens, const FocalTree *view,
                           const FocalTree *source) {
    if (!api_begin(context, lens && view && source))
        return NULL;
    const Tree *result =
        clearance_allows_view(context, lens_from(lens), tree_from(view), tree_from(source))
            ? lens_put(&context->cx, lens_from(lens), tree_from(view), tree_from(source),
                       (PutOptions){.narrates = context->traces})
            : NULL;
    return api_end(context, result && clearance_allows_result(context, lens_from(lens),
                                                              tree_from(source), result)
                                ? result
                                : NULL);
}

const FocalTree *focal_create(FocalContext *context, const FocalLens *lens, const FocalTree *view) {
    return focal_put(context, lens, view, (const FocalTree *)MISSING);
}

static FocalBytes finish_write(FocalContext *context, const Document *document, Promise promise) {
    Buffer bytes = {0};
    bool done = document && promise.tree && checked_write(&context->cx, document, promise, &bytes);
    return api_end_with_bytes(context, done, &bytes);
}

FocalBytes focal_document_write(FocalContext *context, const FocalDocument *document,
                                const FocalTree *tree) {
    if (!api_begin(context, document && tree))
        return (FocalBytes){0};
    return finish_write(context, document_from(document), (Promise){.tree = tree_from(tree)});
}

/* Keeps the result alone. The old view, and all else that a put makes, is as large again. */
static const Tree *put_compactly(Context *cx, const Lens *lens, const Tree *view,
                                 const Tree *source, PutOptions options) {
    Context scratch = context_scratch(cx);
    const Tree *result =
        tree_rescue(cx, &scratch.arena, lens_put(&scratch, lens, view, source, options));
    for (size_t i = 0; result && i < BUFFER_COUNT(options.counters, Counter); i++) {
        Counter *counter = &BUFFER_ITEMS(options.counters, Counter)[i];
        Text *texts[] = {&counter->before, &counter->after, &counter->least};
        for (size_t k = 0; k < COUNT_OF(texts); k++)
            if (!(texts[k]->data = copy_text(cx, *texts[k])))
                result = NULL;
    }
    arena_free(&scratch.arena);
    return result;
}

/* With no codec yet, the document becomes a blank one of the format that the result suits. */
static FocalBytes put_and_write(FocalContext *context, const FocalLens *lens, const FocalTree *view,
                                const Tree *source, Document document, unsigned flags) {
    Context *cx = &context->cx;
    Buffer counters = {0};
    Promise promise = {NULL, lens_from(lens), tree_from(view), &counters,
                       .is_trusted = flags & FOCAL_NO_VERIFY};
    PutOptions options = {.explains = flags & FOCAL_EXPLAIN,
                          .narrates = context->traces,
                          .counters = &counters,
                          .is_quotient = &promise.is_quotient};
    if (clearance_allows_view(context, promise.lens, promise.view, source))
        promise.tree = put_compactly(cx, promise.lens, promise.view, source, options);
    if (promise.tree && !clearance_allows_result(context, promise.lens, source, promise.tree))
        promise.tree = NULL;
    bool is_ready =
        promise.tree && (document.codec || blank_document(cx, codec_for_tree(promise.tree),
                                                          document.name, NULL, &document));
    FocalBytes bytes = finish_write(context, is_ready ? &document : NULL, promise);
    buffer_free(&counters);
    return bytes;
}

FocalBytes focal_put_document(FocalContext *context, const FocalLens *lens, const FocalTree *view,
                              const FocalDocument *source, unsigned flags) {
    if (!api_begin(context, lens && view && source))
        return (FocalBytes){0};
    return put_and_write(context, lens, view, document_from(source)->tree, *document_from(source),
                         flags);
}

static bool prepare_document(Context *cx, const Program *program, const char *name,
                             const char *format, Document *document, const Tree **source) {
    Kind kind = {program, program_format_for(program, name, format)};
    if (!kind.format && !format)
        kind.format = program_first_format(program);
    if (kind.format)
        return format_template(cx, kind, document->name, document, source);
    const Codec *codec = format ? codec_named(cx, format) : name ? codec_for_extension(name) : NULL;
    return codec ? blank_document(cx, codec, document->name, NULL, document) : !format;
}

FocalBytes focal_create_document(FocalContext *context, const FocalProgram *program,
                                 const FocalLens *lens, const FocalTree *view, const char *name,
                                 const char *format, unsigned flags) {
    Document document = {.name = name ? name : "the new document"};
    const Tree *source = MISSING;
    if (!api_begin(context, program && lens && view) ||
        !prepare_document(&context->cx, (const Program *)program, name, format, &document, &source))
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
        return finish_write(context, is_ready ? &blank : NULL, (Promise){.tree = tree_from(tree)});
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
