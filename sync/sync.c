/* A run of sync: open the archive, merge the replicas against it, and commit them all. */
#include "core/date_time.h"
#include "sync/archive/archive.h"
#include "sync/records/records.h"
#include "trees/path.h"

enum { EARLIER_STATES_KEPT = 50 };

typedef struct SyncRun {
    const SyncContext *context;
    Context *cx;
    const FocalSyncOptions *options;
    Archive archive;
    Replicas replicas;
    Report report;
    Text old_bytes; /* of the archive */
    Buffer body, bytes;
    Text written[MOST_REPLICAS];
} SyncRun;

/* Then the same lenses would find the same views. A user's own program may have been edited. */
static bool has_nothing_to_do(const SyncRun *self) {
    const Archive *archive = &self->archive;
    if (self->options->lenses[0] || self->options->format || self->options->choice_count ||
        archive->has_moved ||
        !text_is(field_text(archive->header, "in_step_under"), FOCAL_VERSION) ||
        field(archive->header, "replicas")->count != archive->count)
        return false;
    for (size_t i = 0; i < archive->count; i++)
        if (archive->files[i].stored == MISSING ||
            !text_is(field_text(archive->files[i].stored, "digest"), archive->files[i].digest))
            return false;
    return true;
}

static bool open_replicas(SyncRun *self) {
    const Archive *archive = &self->archive;
    Replicas *replicas = &self->replicas;
    replicas->is_for_sync = true;
    for (size_t i = 0; i < archive->count; i++) {
        const Tree *format = field(archive->files[i].stored, "format");
        replicas->of[i].bytes = archive->files[i].bytes;
        replicas->of[i].has_file = archive->files[i].exists;
        replicas->of[i].last_format = tree_is_value(format) ? format : NULL;
    }
    if (replicas->of[0].last_format && !self->options->lenses[0]) {
        const char *name = copy_text(self->cx, field_text(archive->header, "lens"));
        if (!name || !(replicas->likely_converter =
                           program_load_shipped(self->cx, name, &self->context->load)))
            return false;
    }
    if (!replicas_open(replicas))
        return false;
    const Tree *lens = field(archive->header, "lens");
    return archive->header == MISSING ||
           text_is(field_text(archive->header, "lens"), replicas->lens_name) ||
           REFUSE(
               self->cx,
               "the archive %s holds the views of %s, not of \"%s\"; name another with --archive",
               archive->path, tree_summary(lens).string, replicas->lens_name);
}

/* A file that has gone has deleted nothing, so it starts again as one that is new to the archive.
 */
static bool find_pasts(SyncRun *self) {
    const Archive *archive = &self->archive;
    if (archive->is_version_1 && archive->count != 2)
        return REFUSE(self->cx,
                      "the archive %s is of two files; sync those two once before you add another",
                      archive->path);
    for (size_t i = 0; i < archive->count; i++) {
        Replica *replica = &self->replicas.of[i];
        const Tree *stored = archive->files[i].stored;
        bool is_known = archive->is_version_1 || stored != MISSING;
        bool had_records = is_known && field(stored, "is_empty") == MISSING;
        if (!self->options->force && !guard_whole_file(self->cx, replica, had_records))
            return false;
        replica->has_past = is_known && !replica->is_blank;
        replica->has_lost_line_end =
            replica->document.lacks_line_end && field(stored, "ends_line") != MISSING;
        if (!is_known && archive->header != MISSING)
            report_note(&self->report,
                        "this is the first run for %s, which the archive does not know. It and the "
                        "others gain each other's records.",
                        replica->path);
    }
    if (archive->header == MISSING)
        report_note(&self->report, "this is a first run, as these files have no archive yet. Each "
                                   "gains the others' records, and nothing is deleted.");
    return true;
}

static const Tree *yes_if(Context *cx, bool condition) {
    return string_value(cx, condition ? "yes" : NULL);
}

/* `is_run` is false if the header only follows the files to a new place. */
static const Tree *replica_entry(const SyncRun *self, size_t index, bool is_run) {
    Context *cx = self->cx;
    const ReplicaFile *file = &self->archive.files[index];
    const Replica *replica = &self->replicas.of[index];
    const Tree *entry = archive_place_of(&self->archive, file);
    Text bytes = file->fresh ? *file->fresh : file->bytes;
    const Tree *digest = string_value(cx, file->fresh ? bytes_digest(cx, bytes) : file->digest);
    const Tree *earlier = field(file->stored, "earlier");
    const Tree *states[] = {field(file->stored, "digest"),
                            string_value(cx, file->exists ? file->digest : NULL)};
    for (size_t i = 0; i < COUNT_OF(states); i++)
        if (states[i] != MISSING && !tree_equal(states[i], digest) &&
            !list_contains(earlier, states[i]))
            earlier = list_with_last(cx, earlier, states[i], EARLIER_STATES_KEPT);
    entry = with_field(cx, entry, "format", or_missing(replica->converter.format));
    entry = with_field(cx, entry, "digest", digest);
    entry = with_field(cx, entry, "ends_line",
                       yes_if(cx, bytes.length && is_line_end(bytes.data[bytes.length - 1])));
    entry = with_field(cx, entry, "is_empty",
                       yes_if(cx, text_is_space(bytes) || (replica->is_blank && !file->fresh)));
    entry = with_field(cx, entry, "before",
                       is_run ? string_value(cx, file->digest) : field(file->stored, "before"));
    entry = with_field(cx, entry, "backup",
                       is_run ? backup_name(cx, file) : field(file->stored, "backup"));
    return with_field(cx, entry, "earlier", earlier);
}

static const Tree *run_entry(const SyncRun *self, size_t number) {
    Context *cx = self->cx;
    Buffer time = {0};
    DateTime now = date_time_from_microseconds(self->context->load.now * 1000000);
    date_time_print(TEXT("%Y-%m-%d %H:%M:%S"), &now, &time);
    const Tree *run = with_field(cx, EMPTY, "number", number_value(cx, number));
    run = with_field(cx, run, "time", or_missing(tree_value_from_buffer(cx, &time)));
    run = with_field(cx, run, "changes",
                     number_value(cx, BUFFER_COUNT(&self->report.changes, FocalChange)));
    run = with_field(cx, run, "conflicts", number_value(cx, report_conflict_count(&self->report)));
    return with_field(cx, run, "first", yes_if(cx, self->archive.header == MISSING));
}

/* `number` is 0 if this is no run of its own. */
static const Tree *new_header(const SyncRun *self, const Tree *conflicts, size_t number) {
    Context *cx = self->cx;
    const Archive *archive = &self->archive;
    const Tree *replicas = EMPTY_LIST;
    for (size_t i = 0; i < archive->count; i++)
        replicas = list_with_last(cx, replicas, replica_entry(self, i, number), SIZE_MAX);
    const Tree *runs = field(archive->header, "runs");
    bool is_in_step =
        conflicts == MISSING && !self->report.unwritten.length && !self->options->lenses[0];
    const Tree *header = with_field(cx, EMPTY, "version", string_value(cx, "2"));
    header = with_field(cx, header, "lens", string_value(cx, self->replicas.lens_name));
    header = with_field(cx, header, "in_step_under",
                        string_value(cx, is_in_step ? FOCAL_VERSION : NULL));
    header = with_field(cx, header, "replicas", replicas);
    header = with_field(cx, header, "conflicts", conflicts);
    return with_field(cx, header, "runs",
                      number ? list_with_last(cx, runs, run_entry(self, number), RUNS_KEPT) : runs);
}

/* Is there anything in it that an undo could take back? */
static bool is_worth_logging(const SyncRun *self) {
    const Archive *archive = &self->archive;
    bool has_news = archive->is_version_1 || self->report.has_answers ||
                    field(archive->header, "replicas")->count != archive->count;
    for (size_t i = 0; i < archive->count; i++)
        has_news |=
            archive->files[i].fresh ||
            !text_is(field_text(archive->files[i].stored, "digest"), archive->files[i].digest);
    return has_news;
}

static bool commit(SyncRun *self, const Tree *conflicts) {
    Context *cx = self->cx;
    Archive *archive = &self->archive;
    const char *folder = format_string(cx, "%.*s.", folder_length(archive->path), archive->path);
    size_t number = is_worth_logging(self) ? backups_next_number(archive) : 0;
    if (cx->error->raised || !make_folders(cx, folder) ||
        (number && !backups_save(archive, number)))
        return false;
    const Tree *header = new_header(self, conflicts, number);
    archive_print(header, buffer_text(&self->body), &self->bytes);
    Text bytes = buffer_text(&self->bytes);
    if (!buffer_ok(cx, &self->body) || !buffer_ok(cx, &self->bytes) || cx->error->raised)
        return false;
    if (text_equal(bytes, self->old_bytes))
        return true;
    const Tree *runs = field(header, "runs");
    return archive_commit(archive, &bytes, false) &&
           (runs->count < RUNS_KEPT ||
            backups_remove_before(archive, field_number(list_head(runs), "number")));
}

static bool synchronize(SyncRun *self) {
    Archive *archive = &self->archive;
    if (archive->note)
        report_note(&self->report, "%s", archive->note);
    if (archive->has_moved)
        report_note(&self->report, "the files have moved since the last run. Their archive is %s.",
                    archive->path);
    if (has_nothing_to_do(self))
        return true;
    if (!open_replicas(self) || !find_pasts(self))
        return false;
    const Tree *stored = archive->header == MISSING || archive->is_version_1
                             ? archive->header
                             : archive_read_all(self->cx, archive->path, &self->old_bytes);
    if (!stored || !(self->replicas.of[0].converter.program ? sync_records : sync_whole_views)(
                       &self->replicas, &self->report, stored, &self->body))
        return false;
    for (size_t i = 0; i < archive->count; i++) {
        const Replica *replica = &self->replicas.of[i];
        self->written[i] = buffer_text(&replica->written);
        if (replica->is_written &&
            (!replica->has_file || !text_equal(self->written[i], replica->bytes)))
            archive->files[i].fresh = &self->written[i];
    }
    const Tree *conflicts = report_close_questions(&self->report);
    return conflicts && (self->options->force || guard_earlier_states(&self->replicas, archive)) &&
           (self->options->dry_run || commit(self, conflicts));
}

const FocalReport *sync_files(const SyncContext *context, const char *const *paths, size_t count,
                              const FocalSyncOptions *options) {
    SyncRun self = {context, context->cx, options};
    self.report = (Report){self.cx, options, &self.archive};
    bool done =
        archive_open(self.cx, &self.archive, paths, count,
                     (ArchiveOptions){options->archive, options->dry_run, options->force}) &&
        replicas_init(&self.replicas, context, paths, count, options) && synchronize(&self);
    archive_close(&self.archive);
    replicas_close(&self.replicas);
    buffer_free(&self.body);
    buffer_free(&self.bytes);
    return report_finish(&self.report, done);
}
