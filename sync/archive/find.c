/* Which archive belongs to these files, and which of its replicas each file is. */
#include "sync/archive/archive.h"

#include "trees/compare.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>

/* The way to a file from the archive's folder, which stays the same when both are copied. */
static const Tree *relative_path(Context *cx, const char *archive_path, const char *real_path) {
    char from[PATH_MAX];
    const char *folder = format_string(cx, "%.*s.", folder_length(archive_path), archive_path);
    if (!folder || !realpath(folder, from) || !(folder = format_string(cx, "%s/", from)))
        return MISSING;
    size_t shared = 0;
    for (size_t i = 0; folder[i] && folder[i] == real_path[i]; i++)
        shared = folder[i] == '/' ? i + 1 : shared;
    Buffer path = {0};
    for (const char *rest = folder + shared; *rest; rest++)
        buffer_add_string(&path, *rest == '/' ? "../" : "");
    buffer_add_string(&path, real_path + shared);
    return path_value(cx, buffer_finish(cx, &path));
}

const Tree *archive_place_of(const Archive *archive, const ReplicaFile *file) {
    Context *cx = archive->cx;
    const Tree *place = with_field(cx, EMPTY, "path", path_value(cx, file->real_path));
    place = with_field(cx, place, "relative", relative_path(cx, archive->path, file->real_path));
    return with_field(cx, place, "folder", string_value(cx, file->folder_id));
}

/* From the surest sign down. */
typedef enum Sign {
    SAME_PATH,
    SAME_RELATIVE_PATH,
    SAME_FOLDER_AND_NAME,
    SAME_NAME_AND_BYTES,
    SAME_NAME,
    SAME_BYTES,
    SIGNS
} Sign;

static bool shows(Context *cx, Sign sign, const char *archive_path, const ReplicaFile *file,
                  const Tree *stored) {
    const char *was = path_from_text(cx, field_text(stored, "path"));
    if (sign == SAME_PATH)
        return strcmp(was, file->real_path) == 0;
    if (sign == SAME_RELATIVE_PATH)
        return field(stored, "relative") != MISSING &&
               tree_equal(field(stored, "relative"),
                          relative_path(cx, archive_path, file->real_path));
    bool has_name =
        strcmp(was + folder_length(was), file->real_path + folder_length(file->real_path)) == 0;
    if (sign == SAME_FOLDER_AND_NAME)
        return has_name && *file->folder_id &&
               text_is(field_text(stored, "folder"), file->folder_id);
    bool has_bytes = file->bytes.length && text_is(field_text(stored, "digest"), file->digest);
    /* While the old file is still there, this one is at most a copy of it. */
    return (has_name || sign == SAME_BYTES) && (has_bytes || sign == SAME_NAME) &&
           !file_exists(was);
}

static bool is_assigned(const Archive *archive, const Tree *stored) {
    for (size_t i = 0; i < archive->count; i++)
        if (archive->files[i].stored == stored)
            return true;
    return false;
}

/* `signs` counts the files that each one recognised. */
static const Tree *assign(Archive *archive, const char *archive_path, const Tree *replicas,
                          size_t signs[SIGNS]) {
    for (size_t i = 0; i < archive->count; i++)
        archive->files[i].stored = MISSING;
    const Tree *unknown = MISSING;
    for (Sign sign = SAME_PATH; sign < SIGNS; sign++) {
        unknown = MISSING;
        Cursor cursor = elements_of(replicas);
        for (size_t index = 0; cursor_remaining(cursor); index++) {
            const Tree *stored = cursor_next(&cursor);
            for (ReplicaFile *file = archive->files; file < archive->files + archive->count; file++)
                if (file->stored == MISSING && !is_assigned(archive, stored) &&
                    shows(archive->cx, sign, archive_path, file, stored)) {
                    file->stored = stored;
                    file->stored_index = index;
                    signs[sign]++;
                }
            unknown = is_assigned(archive, stored) ? unknown : stored;
        }
    }
    return unknown;
}

const Tree *archive_assign(Archive *archive, const char *archive_path, const Tree *replicas) {
    size_t signs[SIGNS] = {0};
    const Tree *unknown = assign(archive, archive_path, replicas, signs);
    archive->has_moved = false;
    for (Sign sign = SAME_PATH + 1; sign < SIGNS; sign++)
        archive->has_moved |= signs[sign] > 0;
    return unknown;
}

typedef enum Fit { FITS_NOT, FITS_BY_NAMES, FITS_IN_PART, FITS_MOVED, FITS_EXACTLY } Fit;

static Fit fit_of(Archive *archive, const char *path, bool is_usual_name) {
    Error ignored = {0};
    Context quiet = {.error = &ignored};
    const Tree *header = archive_read_header(&quiet, path);
    size_t signs[SIGNS] = {0};
    Fit fit = FITS_NOT;
    /* One that is old or damaged says nothing of its files, so only its name can tell. */
    if (!header || field(header, "replicas") == MISSING)
        fit = is_usual_name ? FITS_EXACTLY : FITS_NOT;
    else if (assign(archive, path, field(header, "replicas"), signs) != MISSING ||
             field(header, "replicas")->count != archive->count)
        fit = signs[SAME_PATH] == smaller(archive->count, field(header, "replicas")->count)
                  ? FITS_IN_PART
                  : FITS_NOT;
    else
        fit = signs[SAME_PATH] == archive->count  ? FITS_EXACTLY
              : signs[SAME_NAME] < archive->count ? FITS_MOVED
                                                  : FITS_BY_NAMES;
    for (size_t i = 0; i < archive->count; i++)
        archive->files[i].stored = MISSING;
    arena_free(&quiet.arena);
    return fit;
}

static int is_archive(const struct dirent *entry) {
    return text_ends(text_of(entry->d_name), TEXT(".archive"));
}

/* Leaves `path` NULL unless just one archive of the folder fits best. */
static bool search(Archive *archive, const char *folder) {
    Context *cx = archive->cx;
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_archive, alphasort);
    if (count < 0)
        return errno == ENOENT || system_failure(cx, "read the folder", folder);
    Fit best = FITS_NOT;
    const char *found = NULL;
    bool is_tied = false;
    for (int i = count; i-- > 0; free(entries[i])) {
        const char *path = format_string(cx, "%s/%s", folder, entries[i]->d_name);
        Fit fit = path ? fit_of(archive, path, false) : FITS_NOT;
        is_tied = fit == best || (fit < best && is_tied);
        found = fit > best ? path : found;
        best = fit > best ? fit : best;
    }
    free(entries);
    if (best >= FITS_IN_PART && !is_tied)
        archive->path = found;
    else if (best == FITS_IN_PART)
        archive->note =
            format_string(cx,
                          "some of these files have been synced before, with the archive %s and "
                          "others. What was deleted since then comes back; to avoid that, undo "
                          "this run and name one with --archive.",
                          found);
    else if (found)
        archive->note = format_string(
            cx,
            "the archive %s is of files with these names that are no longer in their place. If "
            "these are those files, undo this run and name it with --archive.",
            found);
    return !cx->error->raised;
}

static const char *usual_folder(Context *cx) {
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    if (state && *state == '/')
        return format_string(cx, "%s/focal", state);
    if (!home || !*home)
        return FAIL(cx, "neither XDG_STATE_HOME nor HOME is set; name an archive with --archive");
    return format_string(cx, "%s/.local/state/focal", home);
}

bool archive_find(Archive *archive, const char *name) {
    Context *cx = archive->cx;
    const char *folder = usual_folder(cx);
    const char *path = folder ? format_string(cx, "%s/%s.archive", folder, name) : NULL;
    if (!path)
        return false;
    if (file_exists(path) && fit_of(archive, path, true) == FITS_EXACTLY)
        archive->path = path;
    else if (!search(archive, folder))
        return false;
    /* An archive keeps its name when its files move, so others in their old place need a new one.
     */
    for (size_t number = 2; !archive->path && path && file_exists(path); number++)
        path = format_string(cx, "%s/%s-%zu.archive", folder, name, number);
    archive->path = archive->path ? archive->path : path;
    return archive->path;
}
