/* Comparing two files by their views. */
#include "core/file.h"
#include "sync/outline/outline.h"
#include "sync/replicas.h"
#include "sync/report.h"
#include "trees/compare.h"
#include "xml/markup.h"

/* For files that no lens is for. A file that is not there has no parts. */
static bool compare_outlines(const Replicas *replicas, Buffer *changes) {
    const Replica *of = replicas->of;
    const char *const *names = replicas->options->names;
    Outlines outlines = {replicas->context->cx, .skips_comments = true};
    for (size_t i = 0; i < 2; i++) {
        if (!outline_add(&outlines, i, &of[i].document))
            return false;
        if (of[i].is_blank)
            outlines.roots[i]->children.count = 0;
    }
    return outline_find_keys(&outlines) &&
           outline_changes(&outlines, names ? names : (const char *const[]){of[0].path, of[1].path},
                           changes);
}

/* Each is seen as the other could hold it, so that only what both can say is compared. */
static bool compare(Replicas *replicas, Report *report) {
    Context *cx = report->cx;
    Replica *of = replicas->of;
    for (size_t i = 0; i < 2; i++)
        if (!(of[i].has_file = file_read(cx, of[i].path, &of[i].bytes)))
            return false;
    if (!replicas_open(replicas))
        return false;
    const Tree *views[] = {of[0].view, of[1].view};
    for (size_t i = 0; i < 2 && replicas->has_several_formats; i++)
        views[i] = lens_get(cx, of[0].fit, lens_get(cx, of[1].fit, views[i]));
    Buffer changes = {0};
    bool done = views[0] && views[1];
    if (done && !tree_equal_by_hash(views[0], views[1]))
        done = replicas->rules.is_for_documents && codec_has_outline(of->document.codec)
                   ? compare_outlines(replicas, &changes)
                   : tree_diff(cx, &replicas->rules, views[0], views[1], &changes);
    report_changes(report, &changes, FOCAL_NEITHER);
    buffer_free(&changes);
    return done;
}

const FocalReport *diff_files(const SyncContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options) {
    Replicas replicas;
    Report report = {context->cx, options};
    bool done = replicas_init(&replicas, context, (const char *const[]){a, b}, 2, options) &&
                compare(&replicas, &report);
    /* Any HTML is first taken for bookmarks. */
    bool may_be_page = !done && !context->cx->error->is_fatal && !options->lenses[0] &&
                       replicas.count == 2 &&
                       (replicas.of[0].document.codec == &html_codec ||
                        replicas.of[1].document.codec == &html_codec) &&
                       (replicas.of[0].is_blank || replicas.of[1].is_blank ||
                        replicas.of[0].document.codec == replicas.of[1].document.codec);
    replicas_close(&replicas);
    if (may_be_page) {
        error_clear(context->cx->error);
        done = replicas_init(&replicas, context, (const char *const[]){a, b}, 2, options);
        replicas.ignores_converters = true;
        done = done && compare(&replicas, &report);
        replicas_close(&replicas);
    }
    return report_finish(&report, done);
}
