#include "sync/sync.h"

#include "api/api.h"

static bool begin(FocalContext *context, bool has_arguments, SyncContext *sync) {
    if (!api_begin(context, has_arguments))
        return false;
    *sync = (SyncContext){&context->cx, .documents = &context->documents};
    return api_load_options(context, &sync->load);
}

static const FocalSyncOptions *or_defaults(const FocalSyncOptions *options) {
    static const FocalSyncOptions defaults = {0};
    return options ? options : &defaults;
}

const FocalReport *focal_diff(FocalContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options) {
    SyncContext sync;
    return begin(context, a && b, &sync) ? diff_files(&sync, a, b, or_defaults(options)) : NULL;
}

static bool has_paths(const char *const *paths, size_t count) {
    for (size_t i = 0; paths && i < count; i++)
        if (!paths[i])
            return false;
    return paths;
}

const FocalReport *focal_sync(FocalContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options) {
    return focal_sync_all(context, (const char *const[]){a, b}, 2, options);
}

const FocalReport *focal_sync_all(FocalContext *context, const char *const *paths, size_t count,
                                  const FocalSyncOptions *options) {
    SyncContext sync;
    options = or_defaults(options);
    bool has_arguments = has_paths(paths, count) && (options->choices || !options->choice_count);
    return begin(context, has_arguments, &sync) ? sync_files(&sync, paths, count, options) : NULL;
}

const FocalReport *focal_sync_undo(FocalContext *context, const char *const *paths, size_t count,
                                   const FocalSyncOptions *options) {
    return api_begin(context, has_paths(paths, count))
               ? sync_undo(&context->cx, paths, count, or_defaults(options))
               : NULL;
}

const FocalRun *focal_sync_log(FocalContext *context, const char *const *paths, size_t count,
                               const FocalSyncOptions *options, size_t *run_count) {
    if (run_count)
        *run_count = 0;
    return api_begin(context, has_paths(paths, count) && run_count)
               ? sync_log(&context->cx, paths, count, or_defaults(options), run_count)
               : NULL;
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

FocalBytes focal_merge(FocalContext *context, FocalBytes base, FocalBytes ours, FocalBytes theirs,
                       const FocalMergeOptions *options, bool *is_clean) {
    SyncContext sync;
    if (!begin(context,
               options && options->name && is_clean &&
                   (base.data ? ours.data && theirs.data : options->conflicted.data != NULL),
               &sync))
        return (FocalBytes){0};
    const Text bytes[] = {
        {base.data, base.length}, {ours.data, ours.length}, {theirs.data, theirs.length}};
    Buffer result = {0};
    return api_end_with_bytes(context, merge_documents(&sync, bytes, options, &result, is_clean),
                              &result);
}

FocalBytes focal_merge_documents(FocalContext *context, const char *name, FocalBytes base,
                                 FocalBytes ours, FocalBytes theirs, bool *is_clean) {
    return focal_merge(context, base, ours, theirs, &(FocalMergeOptions){name}, is_clean);
}
