#include "documents/checked_write.h"

#include "core/date_time.h"
#include "documents/open.h"
#include "formats/layout/writer.h"
#include "trees/compare.h"

static bool differs(Context *cx, const Document *document, const char *what, const Tree *wanted,
                    const Tree *found) {
    Path path = {0};
    path_to_difference(&wanted, &found, &path);
    context_fail(cx, "%s: %s would come back as %s", what, tree_summary(wanted).string,
                 tree_summary(found).string);
    if (document)
        document_locate_path(cx, document, &path);
    error_at_origin(cx->error, tree_origin(wanted));
    for (size_t i = BUFFER_COUNT(&path, PathStep); i-- > 0;)
        error_at_origin(cx->error, tree_origin(BUFFER_ITEMS(&path, PathStep)[i].parent));
    buffer_free(&path);
    return false;
}

/* Says what an error is about, since its place is in bytes that nobody has seen. */
static bool failed_on_result(Context *cx, const Document *document, const char *what) {
    Error *error = cx->error;
    error_preface(error, what);
    error->document = (Position){0};
    error_in_file(error, document->name);
    return false;
}

/* Two views are equivalent when their puts are. */
static bool is_equivalent(Context *cx, const Tree *tree, WriteCheck check) {
    const Tree *again =
        check.is_quotient ? lens_put(cx, check.lens, check.view, tree, (PutOptions){0}) : NULL;
    return again && tree_equal(again, tree);
}

static bool gives_view(Context *cx, const Document *document, const Tree *tree, WriteCheck check) {
    if (!check.lens)
        return true;
    Context scratch = context_scratch(cx);
    const Tree *view = lens_get(&scratch, check.lens, tree);
    bool gives =
        view && check.accepts ? check.accepts(check.data, view)
        : view ? tree_equal(view, check.view) || is_equivalent(&scratch, tree, check) ||
                     differs(cx, NULL, "the result would not give this view back", check.view, view)
               : failed_on_result(cx, document, "the lens could not read its own result");
    arena_free(&scratch.arena);
    return gives;
}

static bool reads_back(Context *cx, const Document *document, const Written *written,
                       WriteCheck check) {
    Document result = {.name = document->name,
                       .codec = document->codec,
                       .bytes = buffer_text(&written->bytes),
                       .number = READ_BACK_DOCUMENT,
                       .expected = check.tree};
    if (check.tree == document->tree)
        return true;
    if (!document_read(cx, &result))
        return failed_on_result(cx, document, "the result could not be read back");
    bool (*same)(const Tree *, const Tree *) =
        written->has_respaced ? document->codec->same_but_for_space : tree_equal;
    if (!same(result.tree, check.tree))
        return differs(cx, document, "the format cannot hold this tree", check.tree, result.tree);
    bool is_checked = !check.is_trusted && !written->has_respaced;
    return is_checked || gives_view(cx, document, result.tree, check);
}

/* True if any was raised. Reading back then shows that it stood in the layout. */
static bool raise_counters(const Buffer *counters, Buffer *bytes) {
    bool has_raised = false;
    for (size_t i = 0; i < BUFFER_COUNT(counters, Counter); i++) {
        Counter counter = BUFFER_ITEMS(counters, const Counter)[i];
        Text text = buffer_text(bytes);
        size_t start =
            smaller(text_find(text, 0, counter.before) + counter.before.length, text.length);
        size_t end = text_find(text, start, counter.after);
        int64_t old = 0;
        int64_t least = 0;
        if (!parse_natural(text_slice(text, start, end), &old) ||
            !parse_natural(counter.least, &least) || old >= least)
            continue;
        memmove(bytes->data + start, bytes->data + end, text.length - end);
        bytes->length -= end - start;
        buffer_insert(bytes, start, counter.least);
        has_raised = true;
    }
    return has_raised;
}

bool checked_write(Context *cx, const Document *document, WriteCheck check, Buffer *bytes) {
    /* First, so that this view and the new bytes are never in memory together. */
    if (!check.is_trusted && !gives_view(cx, document, check.tree, check))
        return false;
    /* Lines stay tidiest if white space that the view hides may change. If it turns out that the
     * view shows it, the document is written again, exactly. */
    for (bool may_respace = check.lens || check.allows_respacing;; may_respace = false) {
        Written written;
        if (!document_write(cx, document, check.tree, may_respace, &written))
            return false;
        Context scratch = context_scratch(cx);
        bool has_raised = check.counters && raise_counters(check.counters, &written.bytes);
        bool is_trusted = check.is_trusted && !written.has_respaced && !has_raised;
        bool holds = is_trusted || reads_back(&scratch, document, &written, check);
        arena_free(&scratch.arena);
        *bytes = written.bytes;
        if (holds || !written.has_respaced)
            return holds;
        buffer_free(bytes);
        error_clear(cx->error);
    }
}

bool blank_document(Context *cx, const Codec *codec, const char *name, const Text *text,
                    Document *document) {
    *document =
        (Document){.name = name, .codec = codec, .number = READ_BACK_DOCUMENT, .has_layout = true};
    if (!codec)
        return false;
    document->bytes = text ? *text : text_of(codec->blank);
    return document_read(cx, document);
}
