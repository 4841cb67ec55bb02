/* Comparing two files by their views. */
#include "sync/replicas.h"

/* Each is seen as the other could hold it, so that only what both can say is compared. */
static bool compare(Replicas *replicas, Buffer *report) {
    Context *cx = replicas->context->cx;
    Replica *of = replicas->of;
    const Tree *views[] = {of[0].view, of[1].view};
    for (size_t i = 0; i < 2 && of[0].fit; i++)
        views[i] = lens_get(cx, of[0].fit, lens_get(cx, of[1].fit, views[i]));
    return views[0] && views[1] &&
           tree_diff(cx, &replicas->rules, views[0], views[1], &of[0].changes) &&
           report_changes(cx, report, &of[0].changes, FOCAL_NEITHER);
}

const FocalReport *diff_files(const SyncContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options) {
    Replicas *replicas = NEW(context->cx, Replicas);
    if (!replicas)
        return NULL;
    Buffer changes = {0};
    replicas_init(replicas, context, a, b, options);
    bool done = replicas_open(replicas, false) && compare(replicas, &changes);
    replicas_close(replicas);
    FocalReport report = {.change_count = BUFFER_COUNT(&changes, FocalChange)};
    report.changes = buffer_finish(context->cx, &changes);
    return done && report.changes ? allocate_copy(context->cx, &report, sizeof report) : NULL;
}
