#include "sync/archive/archive.h"

#include "sync/sync.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sha2.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { KEY_DIGITS = 16 };

static const char *key_of(Context *cx, Text text) {
    char hex[SHA256_DIGEST_STRING_LENGTH];
    return SHA256Data((const uint8_t *)text.data, text.length, hex)
               ? copy_text(cx, (Text){hex, KEY_DIGITS})
               : NULL;
}

/* A number alone would not do, since a new folder may get that of one that was removed. */
static const char *folder_id(Context *cx, const char *folder) {
    struct statx status;
    if (statx(AT_FDCWD, folder, 0, STATX_INO | STATX_BTIME, &status) != 0 ||
        !(status.stx_mask & STATX_BTIME))
        return "";
    return format_string(cx, "%llu %lld.%u", (unsigned long long)status.stx_ino,
                         (long long)status.stx_btime.tv_sec, status.stx_btime.tv_nsec);
}

/* The replica itself need not exist. */
static bool identify(Context *cx, ReplicaFile *file) {
    char real[PATH_MAX];
    if (strcmp(file->path, "-") == 0)
        return REFUSE(cx, "standard input cannot be synchronized");
    const char *target = file_staging(cx, file->path, "").target;
    const char *folder = target ? format_string(cx, "%.*s.", folder_length(target), target) : NULL;
    if (!folder || !realpath(folder, real))
        return system_failure(cx, "find", file->path);
    return (file->real_path = format_string(cx, "%s/%s", real, target + folder_length(target))) &&
           (file->key = key_of(cx, text_of(file->real_path))) &&
           (file->folder_id = folder_id(cx, real));
}

static int by_text(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* A digest of all the files' places, in whatever order they are given. */
static const char *name_for(const Archive *archive) {
    const char *keys[MOST_REPLICAS];
    char joined[MOST_REPLICAS * KEY_DIGITS];
    for (size_t i = 0; i < archive->count; i++) {
        keys[i] = archive->files[i].key;
        for (size_t k = 0; k < i; k++)
            if (strcmp(keys[k], keys[i]) == 0)
                return FAIL(archive->cx, "%s and %s are the same file", archive->files[k].path,
                            archive->files[i].path);
    }
    qsort(keys, archive->count, sizeof *keys, by_text);
    for (size_t i = 0; i < archive->count; i++)
        memcpy(joined + i * KEY_DIGITS, keys[i], KEY_DIGITS);
    return key_of(archive->cx, (Text){joined, archive->count * KEY_DIGITS});
}

/* A file's lock would be lost when the file is replaced, so its folder is locked. */
static bool lock(Archive *archive, const char *folder) {
    Context *cx = archive->cx;
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
        return system_failure(cx, "lock", folder);
    archive->locks[archive->lock_count++] = descriptor;
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0)
        return true;
    const char *note =
        errno == EWOULDBLOCK
            ? format_string(cx, "Waiting for another sync, which holds the lock on %s", folder)
            : NULL;
    if (note && cx->listener.notify)
        cx->listener.notify(cx->listener.data, note);
    while (flock(descriptor, LOCK_EX) != 0)
        if (errno != EINTR)
            return system_failure(cx, "lock", folder);
    return true;
}

/* Always in the same order, so that two runs cannot wait for each other. */
static bool lock_all(Archive *archive) {
    const char *folders[MOST_REPLICAS];
    for (size_t i = 0; i < archive->count; i++) {
        const char *path = archive->files[i].real_path;
        if (!(folders[i] = copy_text(archive->cx, (Text){path, (size_t)folder_length(path) - 1})))
            return false;
    }
    qsort(folders, archive->count, sizeof *folders, by_text);
    for (size_t i = 0; i < archive->count; i++)
        if ((!i || strcmp(folders[i - 1], folders[i]) != 0) && !lock(archive, folders[i]))
            return false;
    return true;
}

static bool read_files(Archive *archive) {
    for (ReplicaFile *file = archive->files; file < archive->files + archive->count; file++) {
        file->exists = access(file->path, F_OK) == 0;
        file->bytes = TEXT("");
        if ((file->exists && !file_read(archive->cx, file->path, &file->bytes)) ||
            !(file->digest = file->exists ? bytes_digest(archive->cx, file->bytes) : ""))
            return false;
    }
    return true;
}

static bool refuse_others(const Archive *archive) {
    Buffer paths = {0};
    for (Cursor cursor = elements_of(field(archive->header, "replicas"));
         cursor_remaining(cursor);) {
        buffer_add(&paths, field_text(cursor_next(&cursor), "path"));
        buffer_add_string(&paths, cursor_remaining(cursor) > 1 ? ", "
                                  : cursor_remaining(cursor)   ? " and "
                                                               : "");
    }
    const char *list = buffer_finish(archive->cx, &paths);
    return list &&
           REFUSE(archive->cx,
                  "the archive %s is of other files: %s; nothing was changed. Name another with "
                  "--archive, or use --force to make it forget those that are not named here",
                  archive->path, list);
}

static bool read_header(Archive *archive, bool accepts_others) {
    archive->header =
        file_exists(archive->path) ? archive_read_header(archive->cx, archive->path) : MISSING;
    if (!archive->header)
        return false;
    archive->is_version_1 = text_is(field_text(archive->header, "version"), "1");
    const Tree *unknown =
        archive_assign(archive, archive->path, field(archive->header, "replicas"));
    return unknown == MISSING || accepts_others || refuse_others(archive);
}

static bool name_files(Archive *archive, const char *name) {
    Context *cx = archive->cx;
    for (ReplicaFile *file = archive->files; file < archive->files + archive->count; file++) {
        const char *copy = format_string(cx, "%s-%.8s", name, file->key);
        if (!copy || !(file->staged = file_staging(cx, file->path, copy)).copy)
            return false;
    }
    return (archive->journal = format_string(cx, "%s.pending", archive->path)) &&
           (archive->backups = format_string(cx, "%s.backups", archive->path));
}

bool archive_open(Context *cx, Archive *archive, const char *const *paths, size_t count,
                  ArchiveOptions options) {
    *archive = (Archive){cx, options.path, .count = count};
    if (count < 2 || count > MOST_REPLICAS)
        return REFUSE(cx, "a sync needs from 2 to %d files", MOST_REPLICAS);
    if (!(archive->files = NEW_ARRAY(cx, ReplicaFile, count)) ||
        !(archive->locks = NEW_ARRAY(cx, int, count)))
        return false;
    for (size_t i = 0; i < count; i++) {
        archive->files[i].path = paths[i];
        if (!identify(cx, &archive->files[i]))
            return false;
    }
    const char *name = name_for(archive);
    if (!name || !lock_all(archive) || !read_files(archive) ||
        (!archive->path && !archive_find(archive, name)) || !name_files(archive, name))
        return false;
    bool was_cut_short = file_exists(archive->journal);
    if (was_cut_short && options.is_read_only)
        archive->note = "an earlier run was cut short, and the next real run will first finish it "
                        "or take it back.";
    if (!options.is_read_only &&
        (!archive_recover(archive) || (was_cut_short && !read_files(archive))))
        return false;
    return read_header(archive, options.accepts_others) && !cx->error->raised;
}

void archive_close(Archive *archive) {
    /* Nothing was written through them, so a failure to close loses nothing. */
    for (size_t i = 0; i < archive->lock_count; i++)
        (void)close(archive->locks[i]);
}
