#include "documents/put.h"

#include "documents/detect_format.h"
#include "trees/copy_out.h"

/* Keeps the result alone. The old view, and all else that a put makes, is as large again. */
static const Tree *put_compactly(Context *cx, const Lens *lens, const Tree *view,
                                 const Tree *source, PutOptions options) {
    Context scratch = context_scratch(cx);
    const Tree *result =
        tree_copy_out(cx, &scratch.arena, lens_put(&scratch, lens, view, source, options));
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

bool document_put(Context *cx, DocumentPut put, Buffer *bytes) {
    Buffer counters = {0};
    WriteCheck check = {NULL, put.lens, put.view, &counters, .is_trusted = put.skips_check};
    put.options.notes_unrelated = true;
    put.options.counters = &counters;
    put.options.is_quotient = &check.is_quotient;
    bool done = clearance_allows_view(cx, put.clearance, put.lens, put.view, put.source) &&
                (check.tree = put_compactly(cx, put.lens, put.view, put.source, put.options)) &&
                clearance_allows_result(cx, put.clearance, put.lens, put.source, check.tree) &&
                (put.document.codec || blank_document(cx, codec_for_tree(check.tree),
                                                      put.document.name, NULL, &put.document)) &&
                checked_write(cx, &put.document, check, bytes);
    buffer_free(&counters);
    return done;
}
