/* Undoing the last run, and listing the runs that are kept. */
#include "sync/archive/archive.h"
#include "sync/report.h"

static const Tree *last_run(const Archive *archive) {
    const Tree *run = MISSING;
    for (Cursor runs = elements_of(field(archive->header, "runs")); cursor_remaining(runs);)
        run = cursor_next(&runs);
    return run;
}

static const Text *read_backup(const Archive *archive, const char *path, const char *of) {
    Text *bytes = path ? NEW(archive->cx, Text) : NULL;
    if (bytes && !file_exists(path))
        return FAIL(archive->cx,
                    "the run cannot be undone: the backup of %s, %s, is no longer kept", of, path);
    return bytes && file_read(archive->cx, path, bytes) ? bytes : NULL;
}

static bool plan_file(const Archive *archive, ReplicaFile *file, const Tree *run, Report *report) {
    Context *cx = archive->cx;
    Text time = field_text(run, "time");
    Text before = field_text(file->stored, "before");
    if (file->stored == MISSING)
        return REFUSE(cx, "%s took no part in the last run", file->path);
    if (text_is(before, file->digest))
        return true;
    if (!text_is(field_text(file->stored, "digest"), file->digest))
        return REFUSE(cx,
                      "%s has been edited since the run of %.*s UTC, and an undo would lose that "
                      "edit; nothing was changed. The files that the run replaced are in %s",
                      file->path, (int)time.length, time.data, archive->backups);
    file->is_removed = !before.length;
    if (!file->is_removed) {
        const char *path = backup_named(archive, field_text(file->stored, "backup"));
        const char *digest = (file->fresh = read_backup(archive, path, file->path))
                                 ? bytes_digest(cx, *file->fresh)
                                 : NULL;
        if (!digest || !text_is(before, digest))
            return REFUSE(cx, "the run cannot be undone: the backup %s has been changed",
                          path ? path : "");
    }
    report_change(report, (FocalChange){file->is_removed ? FOCAL_REMOVED : FOCAL_CHANGED,
                                        side_numbered((size_t)(file - archive->files)), "",
                                        file->is_removed ? "removed, as the run had made it"
                                                         : "put back as it was before the run"});
    return true;
}

static bool undo(Archive *archive, bool is_dry_run, Report *report) {
    Context *cx = archive->cx;
    if (archive->note && archive->header != MISSING)
        report_note(report, "%s", archive->note);
    if (archive->finished_an_undo)
        return true;
    const Tree *run = last_run(archive);
    if (run == MISSING)
        return REFUSE(cx, archive->is_version_1 ? "the last run of these files was made by an "
                                                  "older Focal, which kept nothing to undo it with"
                                                : "these files have no run to undo");
    for (size_t i = 0; i < archive->count; i++)
        if (!plan_file(archive, &archive->files[i], run, report))
            return false;
    const Text *previous = NULL;
    if (field(run, "first") == MISSING &&
        !(previous = read_backup(archive, backup_of_archive(archive, field_number(run, "number")),
                                 "the archive")))
        return false;
    Text time = field_text(run, "time");
    report_note(report, "run %zu, of %.*s UTC, %s undone.", field_number(run, "number"),
                (int)time.length, time.data, is_dry_run ? "would be" : "is");
    size_t number = backups_next_number(archive);
    return !cx->error->raised && (is_dry_run || (backups_save(archive, number) &&
                                                 archive_commit(archive, previous, true)));
}

const FocalReport *sync_undo(Context *cx, const char *const *paths, size_t count,
                             const FocalSyncOptions *options) {
    Archive archive;
    Report report = {cx, options, &archive};
    bool done = archive_open(cx, &archive, paths, count,
                             (ArchiveOptions){options->archive, options->dry_run}) &&
                undo(&archive, options->dry_run, &report);
    archive_close(&archive);
    return report_finish(&report, done);
}

const FocalRun *sync_log(Context *cx, const char *const *paths, size_t count,
                         const FocalSyncOptions *options, size_t *run_count) {
    Archive archive;
    Buffer kept = {0};
    bool done = archive_open(cx, &archive, paths, count, (ArchiveOptions){options->archive, true});
    for (Cursor runs = elements_of(done ? field(archive.header, "runs") : MISSING);
         cursor_remaining(runs);) {
        const Tree *run = cursor_next(&runs);
        FocalRun shown = {field_number(run, "number"), copy_text(cx, field_text(run, "time")),
                          field_number(run, "changes"), field_number(run, "conflicts"),
                          field(run, "first") != MISSING};
        const char *previous = backup_of_archive(&archive, shown.number);
        if (previous && (shown.is_first || file_exists(previous)))
            buffer_push(&kept, &shown, sizeof shown);
    }
    archive_close(&archive);
    size_t found = BUFFER_COUNT(&kept, FocalRun);
    const FocalRun *result = buffer_finish(cx, &kept);
    *run_count = cx->error->raised ? 0 : found;
    return cx->error->raised ? NULL : result;
}
