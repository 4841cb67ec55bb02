/* Comparing, merging and synchronizing. focal.h says who owns what, and how functions fail. */
#ifndef FOCAL_SYNC_H
#define FOCAL_SYNC_H

#include "focal/focal.h"

FOCAL_BEGIN_DECLARATIONS

typedef enum FocalSide { FOCAL_NEITHER, FOCAL_A, FOCAL_B } FocalSide;

typedef struct FocalConflict {
    const char *place;             /* for a person; "" for the whole */
    const char *text;              /* what each side did */
    const FocalTree *base, *a, *b; /* each may be missing */
} FocalConflict;

/* Returns the side that wins. With FOCAL_NEITHER each keeps its own. */
typedef FocalSide FocalJudge(void *data, const FocalConflict *conflict);

/* The three trees of a merge. */
typedef struct FocalReplicas {
    const FocalTree *base; /* the archive; focal_tree_missing() the first time */
    const FocalTree *a, *b;
} FocalReplicas;

/* Replaces all three with the result of merging them. `a` and `b` then differ only at conflicts,
 * which the new `base` will find again. `judge` may be NULL.
 *
 * If the trees are views of a lens, give it and the source of `a` or `b`: its lists then merge as
 * it aligns them, and the result stays in its view schema. Otherwise both are NULL. */
bool focal_merge_trees(FocalContext *context, FocalReplicas *replicas, const FocalLens *lens,
                       const FocalTree *source, FocalJudge *judge, void *data);

typedef enum FocalChangeKind {
    FOCAL_ADDED,
    FOCAL_REMOVED,
    FOCAL_CHANGED,
    FOCAL_MOVED
} FocalChangeKind;

typedef struct FocalChange {
    FocalChangeKind kind;
    FocalSide side; /* the replica that it is made in; for a diff, FOCAL_NEITHER */
    const char *place;
    const char *text; /* the whole change, for a person */
    const FocalTree *before, *after;
} FocalChange;

typedef struct FocalReport {
    const FocalChange *changes;
    size_t change_count;
    const FocalConflict *conflicts; /* those that remain */
    size_t conflict_count;
    const char *backups[2]; /* of each replica that was replaced, or NULL */
} FocalReport;

/* Zeroed, the files' kind decides the lenses. */
typedef struct FocalSyncOptions {
    const FocalProgram *program; /* the user's own, which `lenses` come from */
    const FocalLens *lenses[2];
    const char *lens_name; /* for the archive, which refuses the views of another */
    const char *format;
    /* For focal_sync alone: */
    const char *archive;
    FocalJudge *judge;
    void *judge_data;
    bool dry_run;
    bool force;        /* go on with a replica that is missing, empty, cut off or much smaller */
    void *reserved[8]; /* for later versions; leave it zeroed */
} FocalSyncOptions;

/* What differs between two files, by content. `options` may be NULL. */
const FocalReport *focal_diff(FocalContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options);

/* Carries each file's changes to the other. It uses a second thread. `options` may be NULL. */
const FocalReport *focal_sync(FocalContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options);

/* Merges two changed versions of a document, layout and comments too. `name` helps to tell the
 * format. Where they cannot be merged the result has conflict markers, `*is_clean` is cleared, and
 * the listener is told why. */
FocalBytes focal_merge_documents(FocalContext *context, const char *name, FocalBytes base,
                                 FocalBytes ours, FocalBytes theirs, bool *is_clean);

FOCAL_END_DECLARATIONS

#endif
