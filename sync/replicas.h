/* Files that are read and seen through their lenses: what sync and diff share.
 *
 * Each replica has a context of its own, so that two can be worked on at the same time. */
#ifndef FOCAL_SYNC_REPLICAS_H
#define FOCAL_SYNC_REPLICAS_H

#include "convert/converter.h"
#include "documents/checked_write.h"
#include "sync/diff.h"
#include "sync/sync.h"

struct Archive;
struct Report;

typedef struct Replica {
    Context cx;
    Error error;
    const struct Replicas *all;
    const char *path;
    /* The caller sets these. */
    Text bytes;
    bool has_file;
    const Tree *last_format; /* that it had at the last sync, or NULL */
    /* replicas_open sets these. */
    bool is_blank; /* no file, or one with nothing in it */
    Document document;
    const Tree *source; /* the document's tree, or a template's */
    Converter converter;
    size_t rank; /* of its format */
    const Lens *lens;
    const Lens *fit; /* to the nearest view, or for a sync the nearest record, that it can hold */
    const Lens *after_edit;
    CachedGet *cached; /* NULL once it has been used for a put */
    const Tree *view;
    /* For sync: */
    bool has_past;          /* the archive knows what it showed */
    bool has_lost_line_end; /* since then */
    bool is_written;
    Buffer written;
} Replica;

typedef struct Replicas {
    const SyncContext *context;
    const FocalSyncOptions *options;
    Replica *of;
    size_t count;
    bool ignores_converters;
    bool is_for_sync;
    bool has_several_formats;
    MergeRules rules; /* not for a sync of a converter's records */
    const char *lens_name;
    const Program *likely_converter; /* may be NULL */
    void *data;                      /* for the `work` of replicas_each */
} Replicas;

/* They must be closed even if this fails. */
bool replicas_init(Replicas *replicas, const SyncContext *context, const char *const *paths,
                   size_t count, const FocalSyncOptions *options);

/* Parses each, chooses their lenses, and gets their views. */
bool replicas_open(Replicas *replicas);

/* Runs `work` on each, half of them in a second thread, and passes on any error. */
bool replicas_each(Replicas *replicas, bool (*work)(Replica *replica));

/* Their memory goes to the context, since reports point into it. */
void replicas_close(Replicas *replicas);

bool replica_get(Replica *replica);

/* Leaves the new bytes in `written`. Of `check`, only `accepts` and `data` count. */
bool replica_put(Replica *replica, const Tree *view, PutOptions options, WriteCheck check);

/* The rules for trees of which nothing more is known. */
bool default_rules(const SyncContext *context, MergeRules *rules);

/* ---- guards.c ---- */

#define GUARD_ADVICE "; nothing was changed, and --force goes on anyway"

/* Each fails with the cause. */
bool guard_whole_file(Context *cx, const Replica *replica, bool had_records);
bool guard_record_count(Context *cx, const char *path, size_t kept, size_t before);
bool guard_earlier_states(const Replicas *replicas, const struct Archive *archive);

/* ---- whole_views.c ---- */

/* As sync_records, for the views of a program that says nothing of records. */
bool sync_whole_views(Replicas *replicas, struct Report *report, const Tree *stored, Buffer *body);

#endif
