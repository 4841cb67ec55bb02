/* Replacing several files so that a crash loses nothing.
 *
 * Each new file is staged beside the old one. A journal, ARCHIVE.pending, then lists them. They are
 * renamed into place, the archive last, and the journal is removed. After a crash, the staged
 * copies that are left show how far that got. */
#include "sync/archive/archive.h"

#include "sync/sync.h"
#include "trees/print_notation.h"

/* One file of a commit. */
typedef struct Write {
    Staged staged;
    bool removes;
    const char *backup;         /* NULL if there was no file */
    const char *before, *after; /* digests; "" for no file */
} Write;

typedef struct Writes {
    Write at[MOST_REPLICAS + 1]; /* the archive is the last */
    size_t count;
} Writes;

static Staged archive_staging(const Archive *archive) {
    return file_staging(archive->cx, archive->path, "next");
}

static bool has_digest(Context *cx, const char *path, const char *digest) {
    Text bytes;
    if (!file_exists(path))
        return !*digest;
    const char *found = file_read(cx, path, &bytes) ? bytes_digest(cx, bytes) : NULL;
    return found && strcmp(found, digest) == 0;
}

static bool is_waiting(const Write *write) {
    return file_exists(write->removes ? write->staged.target : write->staged.copy);
}

static bool perform(Context *cx, const Writes *writes) {
    for (const Write *write = writes->at; write < writes->at + writes->count; write++)
        if (is_waiting(write) &&
            !(write->removes ? file_remove(cx, write->staged.target)
                             : file_rename(cx, write->staged.copy, write->staged.target)))
            return false;
    return true;
}

/* In this order, or a copy that is gone would be taken for one that was renamed. */
static bool remove_staged(const Archive *archive, const Writes *writes) {
    Context *cx = archive->cx;
    const char *copy = archive_staging(archive).copy;
    bool fine = copy && file_remove(cx, archive->journal) && file_remove(cx, copy);
    for (size_t i = 0; fine && i < archive->count; i++)
        fine = file_remove(cx, archive->files[i].staged.copy);
    for (size_t i = 0; fine && i < writes->count; i++)
        fine = file_remove(cx, writes->at[i].staged.copy);
    return fine;
}

/* A replica that has been edited since it was replaced stays as it is. The old archive is still
 * safe to merge from: it only finds the same changes on several sides. */
static bool roll_back(const Archive *archive, const Writes *writes) {
    Context *cx = archive->cx;
    for (const Write *write = writes->at; write + 1 < writes->at + writes->count; write++) {
        Text bytes;
        if (is_waiting(write) || !has_digest(cx, write->staged.target, write->after))
            continue;
        if (write->backup ? !file_read(cx, write->backup, &bytes) ||
                                !file_replace(cx, write->staged.target, bytes, NULL, false)
                          : !file_remove(cx, write->staged.target))
            return false;
    }
    return !cx->error->raised && remove_staged(archive, writes);
}

static bool can_roll_forward(Context *cx, const Writes *writes) {
    if (!is_waiting(&writes->at[writes->count - 1]))
        return true;
    bool has_begun = false;
    for (const Write *write = writes->at; write + 1 < writes->at + writes->count; write++) {
        if (is_waiting(write) != has_digest(cx, write->staged.target, write->before))
            return false;
        has_begun |= !is_waiting(write);
    }
    return has_begun;
}

static bool add_write(const Archive *archive, Writes *writes, Staged staged, const Tree *entry) {
    Context *cx = archive->cx;
    Text backup = field_text(entry, "backup");
    Write write = {staged, !field_text(entry, "after").length,
                   backup.length ? backup_named(archive, backup) : NULL,
                   copy_text(cx, field_text(entry, "digest")),
                   copy_text(cx, field_text(entry, "after"))};
    writes->at[writes->count++] = write;
    return !cx->error->raised;
}

static bool read_journal(Archive *archive, const Tree *journal, Writes *writes) {
    Context *cx = archive->cx;
    if (archive_assign(archive, archive->path, field(journal, "replicas")) != MISSING)
        return REFUSE(
            cx,
            "a run on other files was cut short while it used the archive %s; run that again first",
            archive->path);
    for (const ReplicaFile *file = archive->files; file < archive->files + archive->count; file++) {
        if (file->stored == MISSING)
            continue;
        const char *folder =
            format_string(cx, "%.*s", folder_length(file->staged.target), file->staged.target);
        const char *name = path_from_text(cx, field_text(file->stored, "copy"));
        Staged staged = {file->staged.target,
                         folder ? format_string(cx, "%s%s", folder, name + folder_length(name))
                                : NULL};
        if (!add_write(archive, writes, staged, file->stored))
            return false;
    }
    writes->at[writes->count++] =
        (Write){archive_staging(archive), field(journal, "removes_archive") != MISSING};
    return !cx->error->raised;
}

/* Version 1 had no journal. Its pending file is the new archive, which names each staged replica's
 * backup. */
static bool read_version_1(const Archive *archive, const Tree *pending, Writes *writes) {
    Context *cx = archive->cx;
    for (const ReplicaFile *file = archive->files; file < archive->files + archive->count; file++) {
        const Tree *name = field(field(pending, "staged"), file->key);
        if (!tree_is_value(name))
            continue;
        const char *backup = name->count ? format_string(cx, "%s/%.*s", archive->backups,
                                                         (int)name->count, tree_text(name).data)
                                         : NULL;
        Text bytes;
        const char *before = backup && file_exists(backup) && file_read(cx, backup, &bytes)
                                 ? bytes_digest(cx, bytes)
                                 : "";
        writes->at[writes->count++] = (Write){file->staged, false, backup, before, "unknown"};
    }
    writes->at[writes->count++] = (Write){{archive->path, archive->journal}};
    return !cx->error->raised;
}

bool archive_recover(Archive *archive) {
    Context *cx = archive->cx;
    Writes writes = {0};
    if (!file_exists(archive->journal))
        return remove_staged(archive, &writes);
    Text bytes;
    const Tree *journal = archive_read_all(cx, archive->journal, &bytes);
    if (!journal ||
        !(text_is(field_text(journal, "version"), "1") ? read_version_1(archive, journal, &writes)
                                                       : read_journal(archive, journal, &writes)))
        return false;
    if (!can_roll_forward(cx, &writes)) {
        archive->note = "an earlier run was cut short, and has been taken back.";
        return !cx->error->raised && roll_back(archive, &writes);
    }
    archive->note = "an earlier run was cut short, and has now been finished.";
    archive->finished_an_undo = field(journal, "undo") != MISSING;
    return !cx->error->raised && perform(cx, &writes) && remove_staged(archive, &writes);
}

/* Returns the journal's list of them. */
static const Tree *stage_replicas(const Archive *archive, Writes *writes) {
    Context *cx = archive->cx;
    const Tree *entries = EMPTY_LIST;
    for (const ReplicaFile *file = archive->files; file < archive->files + archive->count; file++) {
        if (!file->fresh && !file->is_removed)
            continue;
        const Tree *entry = with_field(cx, archive_place_of(archive, file), "digest",
                                       string_value(cx, file->digest));
        entry = with_field(cx, entry, "after",
                           string_value(cx, file->fresh ? bytes_digest(cx, *file->fresh) : ""));
        entry = with_field(cx, entry, "backup", backup_name(cx, file));
        entry = with_field(cx, entry, "copy",
                           path_value(cx, file->staged.copy + folder_length(file->staged.copy)));
        entries = list_with_last(cx, entries, entry, SIZE_MAX);
        if (!add_write(archive, writes, file->staged, entry) ||
            (file->fresh && !file_stage(cx, file->staged, *file->fresh, false)))
            return NULL;
    }
    return entries;
}

static bool write_journal(const Archive *archive, const Tree *entries, bool removes, bool is_undo) {
    Context *cx = archive->cx;
    const Tree *journal = with_field(cx, EMPTY, "version", string_value(cx, "2"));
    journal = with_field(cx, journal, "replicas", entries);
    journal = with_field(cx, journal, "removes_archive", string_value(cx, removes ? "yes" : NULL));
    journal = with_field(cx, journal, "undo", string_value(cx, is_undo ? "yes" : NULL));
    Buffer text = {0};
    notation_print(journal, &text);
    bool done = buffer_ok(cx, &text) && !cx->error->raised &&
                file_replace(cx, archive->journal, buffer_text(&text), NULL, true);
    buffer_free(&text);
    return done;
}

static bool are_unchanged(const Archive *archive) {
    for (const ReplicaFile *file = archive->files; file < archive->files + archive->count; file++)
        if ((file->fresh || file->is_removed) &&
            (file->exists ? !file_is_unchanged(archive->cx, file->path, file->bytes)
                          : file_exists(file->path)))
            return REFUSE(archive->cx, "%s was made by someone else meanwhile; it is left alone",
                          file->path);
    return true;
}

bool archive_commit(Archive *archive, const Text *bytes, bool is_undo) {
    Context *cx = archive->cx;
    Writes writes = {0};
    const Tree *entries = stage_replicas(archive, &writes);
    Staged staged = archive_staging(archive);
    if (!staged.copy)
        return false;
    writes.at[writes.count++] = (Write){staged, !bytes};
    bool is_ready = entries && (!bytes || file_stage(cx, staged, *bytes, true)) &&
                    (writes.count == 1 || write_journal(archive, entries, !bytes, is_undo)) &&
                    are_unchanged(archive);
    if (is_ready && perform(cx, &writes))
        return file_remove(cx, archive->journal);
    /* Whatever fails here too is left for archive_recover. */
    Error first = *cx->error;
    error_clear(cx->error);
    if (!is_ready)
        remove_staged(archive, &writes);
    else if (is_waiting(&writes.at[writes.count - 1]))
        roll_back(archive, &writes);
    *cx->error = first;
    return false;
}
