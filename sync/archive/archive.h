/* The archive: what sync remembers of a set of replicas, and the runs that can be undone.
 *
 * It is one record in tree notation. Its first line is the header, which can be read alone: the
 * version, the lens, each replica's place and digest, the kept runs and the open conflicts. The
 * other lines are the body, which holds the data. docs/sync.md describes both. */
#ifndef FOCAL_SYNC_ARCHIVE_ARCHIVE_H
#define FOCAL_SYNC_ARCHIVE_ARCHIVE_H

#include "core/file.h"
#include "trees/fields.h"

enum { RUNS_KEPT = 10 };

typedef struct ReplicaFile {
    const char *path;
    const char *real_path;
    const char *key;       /* a digest of that */
    const char *folder_id; /* stays the same when the folder is renamed; "" if unknown */
    Staged staged;
    bool exists;
    Text bytes;
    const char *digest; /* of the bytes; "" if there is no file */
    const Tree *stored; /* what the header says of it, or MISSING */
    size_t stored_index;
    /* For archive_commit: */
    const Text *fresh; /* NULL if it stays as it is */
    bool is_removed;
    const char *backup; /* set by it */
} ReplicaFile;

typedef struct Archive {
    Context *cx;
    const char *path, *journal, *backups;
    ReplicaFile *files;
    size_t count;
    int *locks;
    size_t lock_count;
    const Tree *header; /* MISSING before the first run; all of an archive of version 1 */
    bool is_version_1;
    bool has_moved;        /* the header has some replica in another place */
    bool finished_an_undo; /* which an earlier call left half done */
    const char *note;      /* on how it was found or recovered, or NULL */
} Archive;

typedef struct ArchiveOptions {
    const char *path; /* NULL for the usual place */
    bool is_read_only;
    bool accepts_others; /* replicas that the archive has need not all be there */
} ArchiveOptions;

/* ---- open.c ---- */

/* Waits for any other run on these replicas, finishes or rolls back a commit that was cut short,
 * and reads the replicas and the header. It must be closed even if that fails. */
bool archive_open(Context *cx, Archive *archive, const char *const *paths, size_t count,
                  ArchiveOptions options);
void archive_close(Archive *archive);

/* ---- find.c ---- */

/* Sets `path` to the archive that these replicas have in the usual folder, or are to have. */
bool archive_find(Archive *archive, const char *name);

/* Sets each file's `stored` from a header's list of replicas. Returns one of those that is none of
 * the files, or MISSING. */
const Tree *archive_assign(Archive *archive, const char *archive_path, const Tree *replicas);

/* What a header says of where the file is. */
const Tree *archive_place_of(const Archive *archive, const ReplicaFile *file);

/* ---- header.c ---- */

const char *bytes_digest(Context *cx, Text bytes);

/* Reads the file's first line, or all of it if it is of version 1. */
const Tree *archive_read_header(Context *cx, const char *path);
const Tree *archive_read_all(Context *cx, const char *path, Text *bytes);

/* The body is lines that each end with a comma. */
void archive_print(const Tree *header, Text body, Buffer *out);

/* A path in a header, which holds only UTF-8, and back. */
const Tree *path_value(Context *cx, const char *path);
const char *path_from_text(Context *cx, Text text);

/* ---- backups.c ---- */

/* A number that no backup has yet. 0 on failure. */
size_t backups_next_number(const Archive *archive);

/* Saves, under that number, each file that is to change, and the archive. */
bool backups_save(Archive *archive, size_t number);
const char *backup_of_archive(const Archive *archive, size_t number);
const char *backup_named(const Archive *archive, Text name);
const Tree *backup_name(Context *cx, const ReplicaFile *file);
bool backups_remove_before(const Archive *archive, size_t number);

/* ---- commit.c ---- */

/* Replaces the files, whose backups have been saved, and the archive; NULL removes that. If it is
 * cut short, archive_recover leaves all of them changed or none. */
bool archive_commit(Archive *archive, const Text *bytes, bool is_undo);
bool archive_recover(Archive *archive);

#endif
