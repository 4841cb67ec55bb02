/* The merge driver. The trees are merged, the result is written into each of the three documents,
 * and then their layouts are merged. A conflict gives two results, which are marked line by line.
 */
#include "documents/checked_write.h"
#include "documents/detect_format.h"
#include "sync/git_driver/merge_layout.h"
#include "sync/merge/merge.h"
#include "sync/replicas.h"
#include "trees/compare.h"

typedef struct Job {
    const SyncContext *context;
    Context *cx;
    Document documents[SIDES];
    bool has_base;
    const Lens *lens; /* hides what the format derives from the rest, such as a checksum */
    Buffer conflicts; /* lines for the listener */
} Job;

static Side note_conflict(void *data, const Conflict *conflict) {
    Job *job = data;
    buffer_format(&job->conflicts, "%sconflict: %s%s%s", job->conflicts.length ? "\n" : "",
                  conflict->place, *conflict->place ? ": " : "", conflict->text);
    return BASE;
}

static bool read_all(Job *job, const char *name, const Text bytes[SIDES]) {
    const Codec *codec = codec_for_file(job->cx, name, bytes[SIDE_A]);
    job->has_base = !text_is_space(bytes[BASE]);
    for (Side side = BASE; codec && side < SIDES; side++) {
        /* With no base, all of our layout counts as our own change. */
        job->documents[side] =
            (Document){name, codec, bytes[side == BASE && !job->has_base ? SIDE_B : side],
                       .number = document_table_next(job->context->documents), .has_layout = true};
        if (!document_read(job->cx, &job->documents[side]))
            return false;
        if (job->documents[side].unclosed && !job->documents[BASE].unclosed)
            return REFUSE(job->cx, "one version seems to be cut off");
    }
    Converter converter = {0};
    if (!codec ||
        !converter_for_document(job->cx, &job->context->load, &job->documents[SIDE_A], &converter))
        return false;
    bool derives = converter.program && program_value(converter.program, "underived").kind;
    return (job->lens = derives ? converter_lens(job->cx, converter, "underived")
                                : lens_id((Site){job->cx}));
}

static bool rewrite(Job *job, Side side, const Tree *tree, Document *result) {
    const Document *document = &job->documents[side];
    Buffer bytes = {0};
    bool done =
        checked_write(job->cx, document, (WriteCheck){tree, .allows_respacing = true}, &bytes);
    *result = (Document){document->name,
                         document->codec,
                         {NULL, bytes.length},
                         .number = READ_BACK_DOCUMENT,
                         .has_layout = true};
    return (result->bytes.data = buffer_finish(job->cx, &bytes)) && done &&
           document_read(job->cx, result);
}

static bool reads_like(Job *job, Text text, const Document *model) {
    Error ignored = {0};
    Context trial = {.error = &ignored};
    Buffer bytes = {0};
    bool encoded = encoding_encode(&trial, &model->encoding, text, &bytes);
    Document merged = {model->name, model->codec, buffer_text(&bytes)};
    bool (*same)(const Tree *, const Tree *) = model->codec->same_but_for_space;
    bool is_like = encoded && document_read(&trial, &merged) &&
                   (tree_equal(merged.tree, model->tree) ||
                    (model->codec->tolerates_bad_utf8 && same && same(merged.tree, model->tree)));
    buffer_free(&bytes);
    arena_free(&trial.arena);
    return is_like;
}

/* The merged text in which `side` has its way at every conflict. */
static bool text_for(Job *job, const Tree *view, Side side, Text *text) {
    const Tree *tree =
        lens_put(job->cx, job->lens, view, job->documents[side].tree, (PutOptions){0});
    Document written[SIDES];
    for (Side each = BASE; each < SIDES; each++)
        if (!tree || !rewrite(job, each, tree, &written[each]))
            return false;
    Buffer merged = {0};
    layout_merge(written, side, &merged);
    text->length = merged.length;
    if (!(text->data = buffer_finish(job->cx, &merged)))
        return false;
    if (written->codec->is_binary || !reads_like(job, *text, &written[SIDE_A]))
        *text = written[SIDE_A].text;
    return true;
}

static bool merge_texts(Job *job, Text texts[SIDES]) {
    Context *cx = job->cx;
    const Document *documents = job->documents;
    MergeRules rules;
    Triple views;
    for (Side side = BASE; side < SIDES; side++)
        if (!(views.of[side] = lens_get(
                  cx, job->lens, side != BASE || job->has_base ? documents[side].tree : MISSING)))
            return false;
    if (!default_rules(job->context, &rules) ||
        !tree_merge(cx, &rules, (Judge){note_conflict, job}, &views) ||
        !text_for(job, views.of[SIDE_A], SIDE_A, &texts[SIDE_A]) ||
        !text_for(job, views.of[SIDE_B], SIDE_B, &texts[SIDE_B]))
        return false;
    for (Side side = SIDE_A; side < SIDES; side++) {
        bool keeps = true;
        if (!layout_keeps_comments(cx, documents->codec,
                                   job->has_base ? documents[BASE].text : TEXT(""),
                                   documents[side].text, texts[side], &keeps))
            return false;
        if (!keeps)
            return REFUSE(cx, "a new comment would be lost");
    }
    return true;
}

static void tell(Job *job, const char *message) {
    if (job->cx->listener.notify)
        job->cx->listener.notify(job->cx->listener.data, message);
}

/* Git's markers only mean something in text that it takes for text. */
static bool mark(Job *job, const Encoding *encoding, Text ours, Text theirs, Buffer *result) {
    Buffer marked = {0};
    bool is_binary = memchr(ours.data, '\0', ours.length);
    bool done = (is_binary || mark_conflicts(job->cx, ours, theirs, &marked)) &&
                encoding_encode(job->cx, encoding, is_binary ? ours : buffer_text(&marked), result);
    buffer_free(&marked);
    return done;
}

static bool merge(Job *job, const char *name, const Text bytes[SIDES], Buffer *result,
                  bool *is_clean) {
    Context *cx = job->cx;
    Text texts[SIDES];
    bool takes_ours =
        text_equal(bytes[SIDE_B], bytes[BASE]) || text_equal(bytes[SIDE_A], bytes[SIDE_B]);
    *is_clean = takes_ours || text_equal(bytes[SIDE_A], bytes[BASE]);
    if (*is_clean) {
        buffer_add(result, bytes[takes_ours ? SIDE_A : SIDE_B]);
        return true;
    }
    if (read_all(job, name, bytes) && merge_texts(job, texts)) {
        *is_clean = !job->conflicts.length && text_equal(texts[SIDE_A], texts[SIDE_B]);
        buffer_add_char(&job->conflicts, '\0');
        if (!*is_clean && buffer_ok(cx, &job->conflicts))
            tell(job, *job->conflicts.data
                          ? job->conflicts.data
                          : "conflict: both sides changed a comment or a declaration");
        return mark(job, &job->documents[SIDE_A].encoding, texts[SIDE_A], texts[SIDE_B], result);
    }
    if (cx->error->is_fatal)
        return false;
    error_preface(cx->error, "conflict: the documents cannot be merged");
    tell(job, cx->error->message);
    error_clear(cx->error);
    return mark(job, &(Encoding){0}, bytes[SIDE_A], bytes[SIDE_B], result);
}

bool merge_documents(const SyncContext *context, const char *name, const Text bytes[3],
                     Buffer *result, bool *is_clean) {
    Job job = {context, context->cx};
    bool done = merge(&job, name, bytes, result, is_clean);
    buffer_free(&job.conflicts);
    return done;
}
