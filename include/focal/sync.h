/* Comparing, merging and synchronizing. focal.h says who owns what, and how functions fail. */
#ifndef FOCAL_SYNC_H
#define FOCAL_SYNC_H

#include "focal/focal.h"

FOCAL_BEGIN_DECLARATIONS

/* A replica, by its place among the paths. The third is FOCAL_A + 2, and so on. */
typedef enum FocalSide {
    FOCAL_SAME = -1, /* no side, but the answer to a doubt: the two records are one */
    FOCAL_NEITHER,
    FOCAL_A,
    FOCAL_B,
    FOCAL_Z = FOCAL_A + 25 /* the last that there can be */
} FocalSide;

typedef struct FocalConflict {
    const char *place;             /* for a person; "" for the whole */
    const char *text;              /* what each side did */
    const FocalTree *base, *a, *b; /* each may be missing */
} FocalConflict;

/* Returns the side that wins. With FOCAL_NEITHER each keeps its own. */
typedef FocalSide FocalJudge(void *data, const FocalConflict *conflict);

/* What the archive, or one replica, has at a conflict. */
typedef struct FocalVersion {
    const char *path;      /* NULL for the archive */
    const char *text;      /* for a person */
    const FocalTree *tree; /* may be missing */
    bool can_win;          /* false for a replica that has no part in the conflict */
} FocalVersion;

/* A conflict of a sync, among any number of replicas. */
typedef struct FocalQuestion {
    /* It stays the same from run to run while the conflict does. It is 0 in a call of FocalChooser
     * about a conflict that has only come of an earlier answer in the same run. */
    size_t number;
    const char *place, *text; /* as in FocalConflict */
    const char
        *summary; /* the start of `text`, where the versions alone do not explain it; or NULL */
    FocalVersion base;
    const FocalVersion *sides; /* one for each replica */
    size_t side_count;
    bool is_doubt; /* a record that one replica lost may be one that it gained */
} FocalQuestion;

/* Returns the side that wins, FOCAL_NEITHER to leave the conflict, or for a doubt FOCAL_SAME. */
typedef FocalSide FocalChooser(void *data, const FocalQuestion *question);

typedef struct FocalChoice {
    size_t number; /* as an earlier report gave it */
    FocalSide side;
} FocalChoice;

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
    /* For a sync or an undo alone: */
    const char *const *all_backups; /* as `backups`, with one for every replica */
    const FocalQuestion *questions; /* one for each of `conflicts` */
    const char *const *notes; /* what a person should know, such as that this was a first run */
    size_t note_count;
    const char *const *unwritten; /* for each record that a replica could not take, why */
    size_t unwritten_count;
} FocalReport;

/* Zeroed, the files' kind decides the lenses. */
typedef struct FocalSyncOptions {
    const FocalProgram *program; /* the user's own, which `lenses` come from */
    const FocalLens *lenses[2];
    const char *lens_name; /* for the archive, which refuses the views of another */
    const char *format;
    /* Not for focal_diff: */
    const char *archive;
    FocalJudge *judge;
    void *judge_data;
    bool dry_run;
    bool force; /* go on where a guard would stop the run */
    /* A conflict is put to these choices, then to `chooser`, then to `judge`, until one settles it.
     * A choice that fits no conflict is an error. */
    const FocalChoice *choices;
    size_t choice_count;
    FocalChooser *chooser;    /* it is given `judge_data` */
    const char *const *names; /* for focal_diff: what to call the two files, if not their paths */
    void *reserved[4];        /* for later versions; leave it zeroed */
} FocalSyncOptions;

/* What differs between two files, by content. `options` may be NULL. */
const FocalReport *focal_diff(FocalContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options);

/* Carries each file's changes to the other. It uses a second thread. `options` may be NULL. */
const FocalReport *focal_sync(FocalContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options);

/* The same for two to 26 files. All of them are written, or none. */
const FocalReport *focal_sync_all(FocalContext *context, const char *const *paths, size_t count,
                                  const FocalSyncOptions *options);

/* Puts the files and their archive back as they were before the last run. It fails, and changes
 * nothing, if a file has been edited since. The report has a change for each file that it restores.
 * Of the options, only `archive` and `dry_run` count. */
const FocalReport *focal_sync_undo(FocalContext *context, const char *const *paths, size_t count,
                                   const FocalSyncOptions *options);

typedef struct FocalRun {
    size_t number;
    const char *time; /* in UTC, such as "2024-01-31 13:30:00" */
    size_t change_count, conflict_count;
    bool is_first;
} FocalRun;

/* The runs on these files that are kept, oldest first. Of the options, only `archive` counts. */
const FocalRun *focal_sync_log(FocalContext *context, const char *const *paths, size_t count,
                               const FocalSyncOptions *options, size_t *run_count);

/* As git's merge.conflictStyle. */
typedef enum FocalConflictStyle {
    FOCAL_STYLE_MERGE,
    FOCAL_STYLE_DIFF3,
    FOCAL_STYLE_ZDIFF3
} FocalConflictStyle;

/* Set `name`; the rest may be zeroed. */
typedef struct FocalMergeOptions {
    const char *name;      /* for messages, and to help tell the format */
    const char *labels[3]; /* for the base, ours and theirs */
    size_t marker_size;
    FocalConflictStyle style;
    FocalSide prefer; /* FOCAL_A for ours, FOCAL_B for theirs */
    bool arrays_are_sets;
    /* The file as git left it, with markers. If it has been edited since, or `base` has no data,
     * the versions are taken from its markers, and it is an error if they do not show the base. */
    FocalBytes conflicted;
    void *reserved[4]; /* for later versions; leave it zeroed */
} FocalMergeOptions;

/* Merges two changed versions of a document, layout and comments too. Where they cannot be merged
 * the result has conflict markers, `*is_clean` is cleared, and the listener is told why. */
FocalBytes focal_merge(FocalContext *context, FocalBytes base, FocalBytes ours, FocalBytes theirs,
                       const FocalMergeOptions *options, bool *is_clean);

/* The same with no option but the name. */
FocalBytes focal_merge_documents(FocalContext *context, const char *name, FocalBytes base,
                                 FocalBytes ours, FocalBytes theirs, bool *is_clean);

FOCAL_END_DECLARATIONS

#endif
