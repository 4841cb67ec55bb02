#include "core/file.h"

#include "core/buffer.h"
#include "core/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

enum { READ_STEP = 64 << 10, MOST_LINKS = 40, MOST_TEMPORARY_NAMES = 1000 };

bool system_failure(Context *cx, const char *action, const char *path) {
    char reason[128];
    return REFUSE(cx, "cannot %s %s: %s", action, path, strerror_r(errno, reason, sizeof reason));
}

/* Reads until `room` is full or the input ends. Returns the count, or -1. */
static ssize_t read_fully(int descriptor, char *into, size_t room) {
    size_t total = 0;
    while (total < room) {
        ssize_t count = read(descriptor, into + total, room - total);
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            return -1;
        total += count < 0 ? 0 : (size_t)count;
    }
    return (ssize_t)total;
}

static bool read_descriptor(Context *cx, int descriptor, const char *name, Text *bytes) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return system_failure(cx, "read", name);
    size_t room = S_ISREG(status.st_mode) ? (size_t)status.st_size + 1 : READ_STEP;
    *bytes = TEXT("");
    for (; room <= LIMIT_FILE_BYTES; room = room * 2 + READ_STEP) {
        char *data = allocate(cx, room);
        if (!data)
            return false;
        memcpy(data, bytes->data, bytes->length);
        ssize_t count = read_fully(descriptor, data + bytes->length, room - bytes->length);
        if (count < 0)
            return system_failure(cx, "read", name);
        *bytes = (Text){data, bytes->length + (size_t)count};
        if (bytes->length < room)
            return true;
    }
    context_past_limit(cx, "the file has too many bytes", LIMIT_FILE_BYTES);
    error_in_file(cx->error, name);
    return false;
}

bool file_read(Context *cx, const char *path, Text *bytes) {
    if (strcmp(path, "-") == 0)
        return read_descriptor(cx, STDIN_FILENO, "standard input", bytes);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return system_failure(cx, "read", path);
    bool done = read_descriptor(cx, descriptor, path, bytes);
    return (close(descriptor) == 0 || system_failure(cx, "read", path)) && done;
}

bool file_exists(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

static bool write_fully(int descriptor, Text bytes) {
    while (bytes.length) {
        ssize_t count = write(descriptor, bytes.data, bytes.length);
        if (count < 0 && errno != EINTR)
            return false;
        bytes = text_from(bytes, count < 0 ? 0 : (size_t)count);
    }
    return true;
}

int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static const char *follow_links(Context *cx, const char *path) {
    char target[PATH_MAX];
    for (int hops = 0; path && hops < MOST_LINKS; hops++) {
        ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0)
            return path;
        int kept = target[0] == '/' ? 0 : folder_length(path);
        path = format_string(cx, "%.*s%.*s", kept, path, (int)length, target);
    }
    return FAIL(cx, "cannot write through so many symbolic links");
}

/* Access control lists are among these. Some belong to the system and cannot be set. */
static bool copy_attributes(Context *cx, const char *from, int to) {
    char *names = allocate(cx, XATTR_LIST_MAX);
    char *value = allocate(cx, XATTR_SIZE_MAX);
    if (!names || !value)
        return false;
    ssize_t length = listxattr(from, names, XATTR_LIST_MAX);
    for (ssize_t at = 0; at < length; at += (ssize_t)strlen(names + at) + 1) {
        ssize_t size = getxattr(from, names + at, value, XATTR_SIZE_MAX);
        if (size >= 0 && fsetxattr(to, names + at, value, (size_t)size, 0) != 0 && errno != EPERM &&
            errno != EACCES && errno != ENOTSUP)
            return false;
    }
    return true;
}

static bool copy_metadata(Context *cx, const char *path, const struct stat *old, int descriptor) {
    struct stat fresh;
    if (fstat(descriptor, &fresh) != 0)
        return false;
    if ((fresh.st_uid != old->st_uid || fresh.st_gid != old->st_gid) &&
        fchown(descriptor, old->st_uid, old->st_gid) != 0)
        return system_failure(cx, "keep the owner of", path);
    return copy_attributes(cx, path, descriptor) && fchmod(descriptor, old->st_mode & 07777) == 0;
}

/* Fills a file that has just been made, and closes it. `old` is NULL where there is none. */
static bool fill(Context *cx, Staged staged, int descriptor, const struct stat *old, Text bytes) {
    bool done =
        (write_fully(descriptor, bytes) &&
         (!old || copy_metadata(cx, staged.target, old, descriptor)) && fsync(descriptor) == 0) ||
        system_failure(cx, "write", staged.target);
    done = (close(descriptor) == 0 || system_failure(cx, "write", staged.target)) && done;
    if (!done)
        file_remove(cx, staged.copy);
    return done;
}

static bool sync_folder(Context *cx, const char *path) {
    const char *folder = format_string(cx, "%.*s.", folder_length(path), path);
    if (!folder)
        return false;
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
        return errno == EACCES || system_failure(cx, "sync the folder of", path);
    bool synced = fsync(descriptor) == 0 || errno == EINVAL;
    return (close(descriptor) == 0 && synced) || system_failure(cx, "sync the folder of", path);
}

/* A device or a pipe cannot be replaced, only written to. */
static bool write_special(Context *cx, const char *path, Text bytes) {
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return system_failure(cx, "write", path);
    bool done = write_fully(descriptor, bytes) || system_failure(cx, "write", path);
    return (close(descriptor) == 0 || system_failure(cx, "write", path)) && done;
}

bool file_holds(Context *cx, const char *path, Text bytes, bool *answer) {
    ArenaMark mark = arena_mark(&cx->arena);
    Text present = {0};
    bool done = file_read(cx, path, &present);
    *answer = done && text_equal(present, bytes);
    arena_rewind(&cx->arena, mark);
    return done;
}

bool file_is_unchanged(Context *cx, const char *path, Text expected) {
    bool same = false;
    return file_holds(cx, path, expected, &same) &&
           (same || REFUSE(cx, "%s was changed by someone else meanwhile; it is left alone", path));
}

bool file_remove(Context *cx, const char *path) {
    return unlink(path) == 0 || errno == ENOENT || system_failure(cx, "remove", path);
}

bool file_rename(Context *cx, const char *from, const char *to) {
    return (rename(from, to) == 0 || system_failure(cx, "replace", to)) && sync_folder(cx, to);
}

Staged file_staging(Context *cx, const char *path, const char *name) {
    const char *target = follow_links(cx, path);
    return (Staged){
        target, target ? format_string(cx, "%.*s.focal-%s.tmp", folder_length(target), target, name)
                       : NULL};
}

/* `*is_taken` is set, without an error, if the copy's name is in use. */
static bool stage(Context *cx, Staged staged, Text bytes, bool is_private, bool *is_taken) {
    struct stat old;
    bool exists = stat(staged.target, &old) == 0;
    if (exists ? access(staged.target, W_OK) != 0 : errno != ENOENT)
        return system_failure(cx, "write", staged.target);
    int descriptor = open(staged.copy, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                          exists || is_private ? 0600 : 0666);
    *is_taken = descriptor < 0 && errno == EEXIST;
    if (descriptor < 0)
        return !*is_taken && system_failure(cx, "write", staged.target);
    return fill(cx, staged, descriptor, exists ? &old : NULL, bytes);
}

bool file_stage(Context *cx, Staged staged, Text bytes, bool is_private) {
    bool is_taken = false;
    return staged.copy && file_remove(cx, staged.copy) &&
           (stage(cx, staged, bytes, is_private, &is_taken) ||
            system_failure(cx, "write", staged.copy)) &&
           sync_folder(cx, staged.copy);
}

static bool replace(Context *cx, const char *path, Text bytes, const Text *expected,
                    bool is_private) {
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return write_special(cx, path, bytes);
    bool same = false;
    if (exists && (size_t)old.st_size == bytes.length && !file_holds(cx, path, bytes, &same))
        return false;
    if (same)
        return true;
    Staged staged = {0};
    bool is_taken = true;
    for (int attempt = 0; is_taken; attempt++) {
        const char *name = attempt < MOST_TEMPORARY_NAMES
                               ? format_string(cx, "%ld-%d", (long)getpid(), attempt)
                               : NULL;
        staged = name ? file_staging(cx, path, name) : (Staged){0};
        if (!staged.copy ||
            (!stage(cx, staged, bytes, is_private, &is_taken) && (!is_taken || cx->error->raised)))
            return REFUSE(cx, "cannot find a free name beside %s", path);
    }
    /* Checked last, so that the time in which a change can slip by is short. */
    if ((!expected || file_is_unchanged(cx, path, *expected)) &&
        file_rename(cx, staged.copy, staged.target))
        return true;
    file_remove(cx, staged.copy);
    return false;
}

bool file_replace(Context *cx, const char *path, Text bytes, const Text *expected,
                  bool is_private) {
    if (expected && text_equal(*expected, bytes))
        return true;
    Context scratch = context_scratch(cx);
    bool done = replace(&scratch, path, bytes, expected, is_private);
    arena_free(&scratch.arena);
    return done;
}

bool make_folders(Context *cx, const char *path) {
    char *partial = copy_text(cx, text_of(path));
    for (char *slash = partial; slash;) {
        slash = strchr(slash + 1, '/');
        if (slash)
            *slash = '\0';
        if (mkdir(partial, 0700) != 0 && errno != EEXIST)
            return system_failure(cx, "make the folder", partial);
        if (slash)
            *slash = '/';
    }
    return partial;
}
