#include "sync/archive.h"

#include "formats/json/json.h"
#include "trees/print_notation.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sha2.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

enum { KEY_DIGITS = 16 };

static const ValueNode version_label = STATIC_VALUE("version"), lens_label = STATIC_VALUE("lens"),
                       view_label = STATIC_VALUE("view"), staged_label = STATIC_VALUE("staged"),
                       current_version = STATIC_VALUE("1");

static const char *digest(Context *cx, const char *text) {
    char hex[SHA256_DIGEST_STRING_LENGTH];
    return text && SHA256Data((const uint8_t *)text, strlen(text), hex)
               ? copy_text(cx, (Text){hex, KEY_DIGITS})
               : NULL;
}

/* The replica itself need not exist. Returns the real path of its folder. */
static const char *identify(Context *cx, ReplicaFile *replica) {
    char real[PATH_MAX];
    const char *target = file_staging(cx, replica->path, "").target;
    const char *folder = target ? format_string(cx, "%.*s.", folder_length(target), target) : NULL;
    if (!folder || !realpath(folder, real)) {
        system_failure(cx, "find", replica->path);
        return NULL;
    }
    replica->key = digest(cx, format_string(cx, "%s/%s", real, target + folder_length(target)));
    return replica->key ? copy_text(cx, text_of(real)) : NULL;
}

static const char *usual_path(Context *cx, const char *pair) {
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    if (state && *state == '/')
        return format_string(cx, "%s/focal/%s.archive", state, pair);
    if (!home || !*home)
        return FAIL(cx, "neither XDG_STATE_HOME nor HOME is set; name an archive with --archive");
    return format_string(cx, "%s/.local/state/focal/%s.archive", home, pair);
}

/* A file's lock would be lost when the file is replaced, so its folder is locked. */
static bool lock(Context *cx, const char *folder, int *descriptor) {
    *descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    while (*descriptor >= 0 && flock(*descriptor, LOCK_EX) != 0)
        if (errno != EINTR)
            return system_failure(cx, "lock", folder);
    return *descriptor >= 0 || system_failure(cx, "lock", folder);
}

bool archive_open(Context *cx, Archive *archive, const char *path, const char *const replicas[2],
                  bool is_dry_run) {
    *archive = (Archive){
        .replicas = {{replicas[0]}, {replicas[1]}}, .locks = {-1, -1}, .is_dry_run = is_dry_run};
    ReplicaFile *files = archive->replicas;
    const char *folders[] = {identify(cx, &files[0]), identify(cx, &files[1])};
    if (!folders[0] || !folders[1])
        return false;
    int order = strcmp(files[0].key, files[1].key);
    if (order == 0)
        return REFUSE(cx, "%s and %s are the same file", replicas[0], replicas[1]);
    const char *pair =
        digest(cx, format_string(cx, "%s%s", files[order > 0].key, files[order < 0].key));
    archive->path = path ? path : pair ? usual_path(cx, pair) : NULL;
    if (!pair || !archive->path ||
        !(archive->pending = format_string(cx, "%s.pending", archive->path)))
        return false;
    for (size_t i = 0; i < 2; i++) {
        const char *name = format_string(cx, "%s-%.8s", pair, files[i].key);
        if (!name || !(files[i].staged = file_staging(cx, files[i].path, name)).copy)
            return false;
    }
    /* Always in the same order, so that two runs cannot wait for each other. */
    order = strcmp(folders[0], folders[1]);
    return lock(cx, folders[order > 0], &archive->locks[0]) &&
           (order == 0 || lock(cx, folders[order < 0], &archive->locks[1]));
}

void archive_close(Archive *archive) {
    /* Nothing was written through them, so a failure to close loses nothing. */
    for (size_t i = 0; i < 2; i++)
        if (archive->locks[i] >= 0)
            (void)close(archive->locks[i]);
}

static const Tree *read_file(Context *cx, const char *path) {
    Document document = {.name = path, .codec = &tree_codec};
    if (!file_read(cx, path, &document.bytes) || !document_read(cx, &document)) {
        error_preface(cx->error, "the archive is damaged; remove it to start again from the union");
        return NULL;
    }
    const Tree *version = tree_child(cx, document.tree, &version_label.tree);
    if (version && tree_is_value(version) && label_equal(version, &current_version.tree))
        return document.tree;
    if (version && tree_is_value(version))
        return FAIL(cx, "the archive %s has version %s, and this Focal reads version 1", path,
                    quoted(tree_text(version)).string);
    return FAIL(cx, "%s is not an archive", path);
}

/* The backup that the pending archive names for a replica that it replaces, or NULL. */
static const char *backup_named(Context *cx, const Tree *pending, const ReplicaFile *replica) {
    const Tree *key = tree_value(cx, text_of(replica->key));
    const Tree *name =
        key ? tree_child(cx, tree_child(cx, pending, &staged_label.tree), key) : NULL;
    return name && tree_is_value(name) ? copy_text(cx, tree_text(name)) : NULL;
}

static bool roll_back(Context *cx, const Archive *archive) {
    /* In this order, or a copy that is gone would be taken for one that was renamed. */
    return file_remove(cx, archive->pending) && file_remove(cx, archive->replicas[0].staged.copy) &&
           file_remove(cx, archive->replicas[1].staged.copy);
}

static bool is_as_backed_up(Context *cx, const Archive *archive, const ReplicaFile *replica,
                            const char *backup) {
    if (!*backup || !file_exists(replica->path))
        return !*backup && !file_exists(replica->path);
    const char *path = format_string(cx, "%s.backups/%s", archive->path, backup);
    Text bytes;
    bool same = false;
    return path && file_exists(path) && file_read(cx, path, &bytes) &&
           file_holds(cx, replica->path, bytes, &same) && same;
}

bool archive_recover(Context *cx, Archive *archive) {
    if (!file_exists(archive->pending))
        return archive->is_dry_run || roll_back(cx, archive);
    const Tree *pending = read_file(cx, archive->pending);
    const ReplicaFile *waiting = NULL;
    size_t renamed = 0;
    for (size_t i = 0; pending && i < 2; i++) {
        const ReplicaFile *replica = &archive->replicas[i];
        if (backup_named(cx, pending, replica) && file_exists(replica->staged.copy))
            waiting = replica;
        else
            renamed += backup_named(cx, pending, replica) != NULL;
    }
    if (!pending || archive->is_dry_run) {
        archive->path = waiting ? archive->path : archive->pending;
        return pending;
    }
    /* The old archive is always safe to merge from: it only finds the same changes again. */
    if (!renamed ||
        (waiting && !is_as_backed_up(cx, archive, waiting, backup_named(cx, pending, waiting))))
        return !cx->error->raised && roll_back(cx, archive);
    return (!waiting || file_rename(cx, waiting->staged.copy, waiting->staged.target)) &&
           file_rename(cx, archive->pending, archive->path);
}

const Tree *archive_read(Context *cx, const Archive *archive) {
    if (!file_exists(archive->path))
        return MISSING;
    const Tree *stored = read_file(cx, archive->path);
    const Tree *lens = tree_child(cx, stored, &lens_label.tree);
    if (lens && (!tree_is_value(lens) || !text_is(tree_text(lens), archive->lens)))
        return FAIL(
            cx, "the archive %s holds the views of %s, not of \"%s\"; name another with --archive",
            archive->path, tree_summary(lens).string, archive->lens);
    return lens ? tree_child(cx, stored, &view_label.tree) : NULL;
}

static bool write_file(Context *cx, const Archive *archive, const char *path, const Tree *view,
                       const Tree *staged) {
    const Edge edges[] = {{&version_label.tree, &current_version.tree},
                          {&lens_label.tree, tree_value(cx, text_of(archive->lens))},
                          {&staged_label.tree, staged},
                          {&view_label.tree, view}};
    const Tree *stored = tree_of(cx, edges, COUNT_OF(edges));
    const char *folder = format_string(cx, "%.*s.", folder_length(path), path);
    Buffer text = {0};
    if (stored)
        notation_print(stored, &text);
    buffer_add_char(&text, '\n');
    bool done = stored && folder && buffer_ok(cx, &text) && make_folders(cx, folder) &&
                file_replace(cx, path, buffer_text(&text), NULL, true);
    buffer_free(&text);
    return done;
}

/* Returns each staged replica's key, with its backup's name. */
static const Tree *stage_replicas(Context *cx, Archive *archive) {
    const char *folder = format_string(cx, "%s.backups", archive->path);
    const Tree *staged = folder ? MISSING : NULL;
    for (ReplicaFile *replica = archive->replicas; staged && replica < archive->replicas + 2;
         replica++) {
        if (!replica->fresh)
            continue;
        if ((replica->old && !(replica->backup = backup_save(cx, folder, replica))) ||
            !file_stage(cx, replica->staged, *replica->fresh, false))
            return NULL;
        const char *name = replica->backup ? replica->backup + folder_length(replica->backup) : "";
        staged = tree_set(cx, staged, tree_value(cx, text_of(replica->key)),
                          tree_value(cx, text_of(name)));
    }
    return staged;
}

bool archive_commit(Context *cx, Archive *archive, const Tree *view) {
    const Tree *staged = stage_replicas(cx, archive);
    if (staged == MISSING)
        return write_file(cx, archive, archive->path, view, MISSING);
    bool fine = staged && write_file(cx, archive, archive->pending, view, staged);
    for (const ReplicaFile *replica = archive->replicas; replica < archive->replicas + 2; replica++)
        fine = fine && (!replica->fresh || !replica->old ||
                        file_is_unchanged(cx, replica->path, *replica->old));
    if (!fine) {
        roll_back(cx, archive);
        return false;
    }
    for (const ReplicaFile *replica = archive->replicas; replica < archive->replicas + 2; replica++)
        fine = fine &&
               (!replica->fresh || file_rename(cx, replica->staged.copy, replica->staged.target));
    return fine && file_rename(cx, archive->pending, archive->path);
}
