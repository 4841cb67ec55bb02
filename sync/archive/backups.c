/* The folder ARCHIVE.backups. A replica's backup is called KEY-NUMBER-NAME, and the archive's
 * previous-NUMBER, where the number is that of the run that replaced them. */
#include "sync/archive/archive.h"

#include "core/date_time.h"
#include "core/utf8.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { KEY_SHOWN = 8, LONGEST_NAME = 200 };

/* Removes the backups with lower numbers than `first_kept`, and finds the highest. */
static bool visit(const Archive *archive, size_t first_kept, size_t *highest) {
    struct dirent **entries = NULL;
    int count = scandir(archive->backups, &entries, NULL, NULL);
    if (count < 0)
        return errno == ENOENT || system_failure(archive->cx, "read the folder", archive->backups);
    bool fine = true;
    for (int i = count; i-- > 0; free(entries[i])) {
        Text name = text_of(entries[i]->d_name);
        int64_t number = 0;
        if (text_at(name, smaller(KEY_SHOWN, name.length)) != '-' ||
            !parse_natural(
                text_slice(name, KEY_SHOWN + 1, text_find(name, KEY_SHOWN + 1, TEXT("-"))),
                &number))
            continue;
        *highest = larger(*highest, (size_t)number);
        if (fine && (size_t)number < first_kept) {
            const char *path = format_string(archive->cx, "%s/%s", archive->backups, name.data);
            fine = path && file_remove(archive->cx, path);
        }
    }
    free(entries);
    return fine;
}

size_t backups_next_number(const Archive *archive) {
    size_t highest = 0;
    for (Cursor runs = elements_of(field(archive->header, "runs")); cursor_remaining(runs);)
        highest = field_number(cursor_next(&runs), "number");
    return visit(archive, 0, &highest) ? highest + 1 : 0;
}

bool backups_remove_before(const Archive *archive, size_t number) {
    size_t highest = 0;
    return visit(archive, number, &highest);
}

const char *backup_of_archive(const Archive *archive, size_t number) {
    return format_string(archive->cx, "%s/previous-%08zu", archive->backups, number);
}

const char *backup_named(const Archive *archive, Text name) {
    const char *plain = path_from_text(archive->cx, name);
    if (strchr(plain, '/'))
        return FAIL(archive->cx, "the archive %s is damaged: it names a backup in another folder",
                    archive->path);
    return format_string(archive->cx, "%s/%s", archive->backups, plain);
}

const Tree *backup_name(Context *cx, const ReplicaFile *file) {
    return file->backup ? path_value(cx, file->backup + folder_length(file->backup)) : MISSING;
}

static bool save_archive(const Archive *archive, size_t number) {
    Context *cx = archive->cx;
    const char *copy = backup_of_archive(archive, number);
    Text bytes;
    /* An archive is only ever replaced, and never changed in place, so a link will do. */
    return copy && make_folders(cx, archive->backups) &&
           (linkat(AT_FDCWD, archive->path, AT_FDCWD, copy, AT_SYMLINK_FOLLOW) == 0 ||
            (file_read(cx, archive->path, &bytes) && file_replace(cx, copy, bytes, NULL, true)));
}

bool backups_save(Archive *archive, size_t number) {
    Context *cx = archive->cx;
    for (ReplicaFile *file = archive->files; file < archive->files + archive->count; file++) {
        if (!file->exists || (!file->fresh && !file->is_removed))
            continue;
        Text name = utf8_clip(text_of(file->path + folder_length(file->path)), LONGEST_NAME);
        file->backup = format_string(cx, "%s/%.*s-%08zu-%.*s", archive->backups, KEY_SHOWN,
                                     file->key, number, (int)utf8_valid_length(name), name.data);
        if (!file->backup || !make_folders(cx, archive->backups) ||
            !file_replace(cx, file->backup, file->bytes, NULL, true))
            return false;
    }
    return archive->header == MISSING || save_archive(archive, number);
}
