/* What the library can do with several versions of the same data. */
#ifndef FOCAL_SYNC_SYNC_H
#define FOCAL_SYNC_SYNC_H

#include "documents/open.h"
#include "focal/sync.h"
#include "lang/program.h"

enum { MOST_REPLICAS = FOCAL_Z };

/* What each of them needs from its caller. */
typedef struct SyncContext {
    Context *cx;
    LoadOptions load;
    DocumentTable *documents;
} SyncContext;

/* sync.c */
const FocalReport *sync_files(const SyncContext *context, const char *const *paths, size_t count,
                              const FocalSyncOptions *options);

/* undo.c */
const FocalReport *sync_undo(Context *cx, const char *const *paths, size_t count,
                             const FocalSyncOptions *options);
const FocalRun *sync_log(Context *cx, const char *const *paths, size_t count,
                         const FocalSyncOptions *options, size_t *run_count);

/* diff_files.c */
const FocalReport *diff_files(const SyncContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options);

/* merge_views.c. `lens` and `source` may both be NULL. */
bool merge_views(const SyncContext *context, FocalReplicas *replicas, const Lens *lens,
                 const Tree *source, FocalJudge *judge, void *data);

/* git_driver/driver.c. The three are the base, ours and theirs. */
bool merge_documents(const SyncContext *context, const Text bytes[3],
                     const FocalMergeOptions *options, Buffer *result, bool *is_clean);

#endif
