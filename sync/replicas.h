/* Two files, read and seen through their lenses: what sync and diff share.
 *
 * Each replica has a context of its own, so that the two can be worked on at the same time. */
#ifndef FOCAL_SYNC_REPLICAS_H
#define FOCAL_SYNC_REPLICAS_H

#include "convert/converter.h"
#include "sync/diff.h"
#include "sync/merge/merge.h"
#include "sync/sync.h"

typedef struct Replica {
    Context cx;
    Error error;
    const struct Replicas *both;
    const char *path;
    bool may_be_absent, is_absent; /* no file, or one with nothing in it */
    bool has_file;
    Text bytes;
    Document document;
    const Tree *source; /* the document's tree, or a template's */
    Converter converter;
    const Lens *lens;
    const Lens *fit; /* to the nearest view that it can hold; NULL if it holds any */
    CachedGet *cached;
    const Tree *view;
    /* For sync: */
    const Tree *merged;
    Buffer changes, written;
} Replica;

typedef struct Replicas {
    const SyncContext *context;
    const FocalSyncOptions *options;
    Replica of[2];
    MergeRules rules;
    const char *lens_name;
} Replicas;

void replicas_init(Replicas *replicas, const SyncContext *context, const char *a, const char *b,
                   const FocalSyncOptions *options);

/* Reads both, chooses their lenses, and gets their views. */
bool replicas_open(Replicas *replicas, bool for_writing);

/* Runs `work` on both, one in a second thread, and passes on any error. */
bool replicas_each(Replicas *replicas, bool (*work)(Replica *replica));

/* Their memory goes to the context, since reports point into it. */
void replicas_close(Replicas *replicas);

/* The rules for trees of which nothing more is known. */
bool default_rules(const SyncContext *context, MergeRules *rules);

/* Adds the changes to a buffer of FocalChange. */
bool report_changes(Context *cx, Buffer *report, const Buffer *changes, FocalSide side);

/* A Judge that asks a FocalJudge, and keeps the conflicts that it leaves. */
typedef struct ConflictLog {
    FocalJudge *judge;
    void *data;
    Buffer left; /* of FocalConflict */
} ConflictLog;

Side conflict_log_decide(void *log, const Conflict *conflict);

#endif
