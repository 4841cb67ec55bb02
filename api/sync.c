#include "sync/sync.h"

#include "api/api.h"

static bool begin(FocalContext *context, bool has_arguments, SyncContext *sync) {
    if (!api_begin(context, has_arguments))
        return false;
    *sync = (SyncContext){&context->cx, .documents = &context->documents};
    return api_load_options(context, &sync->load);
}

const FocalReport *focal_diff(FocalContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options) {
    SyncContext sync;
    return begin(context, a && b, &sync) ? diff_files(&sync, a, b, options) : NULL;
}

const FocalReport *focal_sync(FocalContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options) {
    SyncContext sync;
    return begin(context, a && b, &sync) ? sync_files(&sync, a, b, options) : NULL;
}

bool focal_merge_trees(FocalContext *context, FocalReplicas *replicas, const FocalLens *lens,
                       const FocalTree *source, FocalJudge *judge, void *data) {
    SyncContext sync;
    if (!begin(context,
               replicas && replicas->base && replicas->a && replicas->b && !lens == !source, &sync))
        return false;
    bool done = merge_views(&sync, replicas, (const Lens *)lens, tree_from(source), judge, data);
    return api_end(context, done ? replicas : NULL);
}

FocalBytes focal_merge_documents(FocalContext *context, const char *name, FocalBytes base,
                                 FocalBytes ours, FocalBytes theirs, bool *is_clean) {
    SyncContext sync;
    if (!begin(context, name && base.data && ours.data && theirs.data && is_clean, &sync))
        return (FocalBytes){0};
    const Text bytes[] = {
        {base.data, base.length}, {ours.data, ours.length}, {theirs.data, theirs.length}};
    Buffer result = {0};
    return api_end_with_bytes(context, merge_documents(&sync, name, bytes, &result, is_clean),
                              &result);
}
