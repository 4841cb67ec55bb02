/* Synchronizing two files: get both views, merge them against the archive, put each back. */
#include "documents/checked_write.h"
#include "sync/archive.h"
#include "sync/replicas.h"
#include "trees/compare.h"

#define ADVICE "; nothing was changed, and --force goes on anyway"

static bool is_trustworthy(Replicas *replicas, const Replica *replica, const Tree *base) {
    Context *cx = replicas->context->cx;
    if (replica->is_absent)
        return REFUSE(cx, "%s is %s; nothing was changed, and --force fills it from the other file",
                      replica->path, replica->has_file ? "empty" : "missing");
    if (replica->document.unclosed) {
        error_in_document(cx->error, replica->path, replica->document.text,
                          replica->document.unclosed - 1);
        return REFUSE(cx, "%s seems to be cut off: this never closes" ADVICE, replica->path);
    }
    size_t before = rules_count_records(&replicas->rules, base);
    size_t now = rules_count_records(&replicas->rules, replica->view);
    return 2 * now >= before ||
           REFUSE(cx, "%s has only %zu records left of %zu" ADVICE, replica->path, now, before);
}

static Side side_with_replica(void *data, const Conflict *conflict) {
    return SIDE_B;
}

/* Does to `whole` what turns its `picture` into `view`. */
static const Tree *lifted(Context *cx, MergeRules rules, const Tree *picture, const Tree *whole,
                          const Tree *view) {
    Triple trees = {{picture, whole, view}};
    rules.base_pictures_a = true;
    return picture && tree_merge(cx, &rules, (Judge){side_with_replica, NULL}, &trees)
               ? trees.of[SIDE_B]
               : NULL;
}

/* A replica that cannot hold all of the archive has not deleted the rest. So what it has done to
 * its own picture of the archive is done to the archive itself, and the result stands for it. */
static bool lift(Replica *replica) {
    Context *cx = &replica->cx;
    const Tree *base = replica->merged;
    const Tree *picture = replica->fit && base != MISSING ? lens_get(cx, replica->fit, base) : base;
    replica->merged = lifted(cx, replica->both->rules, picture, base, replica->view);
    return replica->merged;
}

static Side side_with_neither(void *data, const Conflict *conflict) {
    return BASE;
}

/* With no archive, a replica may hold a poorer picture of the other's records, which a plain union
 * would add as new ones. So the replica that is nearer to its own picture of the other is united
 * with that picture, and lifted against the other. */
static bool lift_at_first(Replicas *replicas) {
    Context *cx = replicas->context->cx;
    Replica *of = replicas->of;
    const Tree *pictures[2];
    size_t distances[2];
    for (size_t i = 0; i < 2; i++) {
        Buffer changes = {0};
        pictures[i] = lens_get(cx, of[i].fit, of[1 - i].view);
        bool done =
            pictures[i] && tree_diff(cx, &replicas->rules, pictures[i], of[i].view, &changes);
        distances[i] = changes.length;
        buffer_free(&changes);
        if (!done)
            return false;
    }
    size_t poorer = distances[0] < distances[1] ? 0 : 1;
    Triple united = {{MISSING, pictures[poorer], of[poorer].view}};
    if (!tree_merge(cx, &replicas->rules, (Judge){side_with_neither, NULL}, &united))
        return false;
    of[1 - poorer].merged = of[1 - poorer].view;
    of[poorer].merged =
        lifted(cx, replicas->rules, pictures[poorer], of[1 - poorer].view, united.of[SIDE_B]);
    return of[poorer].merged;
}

static bool put_back(Replica *replica) {
    Context *cx = &replica->cx;
    const Tree *view = replica->fit ? lens_get(cx, replica->fit, replica->merged) : replica->merged;
    if (!view || (tree_equal_by_hash(view, replica->view) && !replica->is_absent))
        return view;
    Buffer counters = {0};
    WriteCheck check = {cached_get_put(replica->cached, view, (PutOptions){.counters = &counters}),
                        replica->lens, view, &counters};
    bool done = check.tree && checked_write(cx, &replica->document, check, &replica->written) &&
                tree_diff(cx, &replica->both->rules, replica->view, view, &replica->changes);
    buffer_free(&counters);
    return done;
}

/* Returns the new archive's view. */
static const Tree *merge_replicas(Replicas *replicas, const Tree *base, ConflictLog *log) {
    Replica *of = replicas->of;
    for (size_t i = 0; i < 2; i++)
        if (!replicas->options->force && !is_trustworthy(replicas, &of[i], base))
            return NULL;
    /* A file that has gone has deleted nothing: the two start again from their union. */
    bool has_both = !of[0].is_absent && !of[1].is_absent;
    base = has_both ? base : MISSING;
    of[0].merged = of[1].merged = base;
    if (base == MISSING && has_both && of[0].fit ? !lift_at_first(replicas)
                                                 : !replicas_each(replicas, lift))
        return NULL;
    Triple trees = {{base, of[0].merged, of[1].merged}};
    if (!tree_merge(replicas->context->cx, &replicas->rules, (Judge){conflict_log_decide, log},
                    &trees))
        return NULL;
    of[0].merged = trees.of[SIDE_A];
    of[1].merged = trees.of[SIDE_B];
    return replicas_each(replicas, put_back) ? trees.of[BASE] : NULL;
}

static bool commit(Replicas *replicas, Archive *archive, const Tree *base, const Tree *view) {
    Text written[2];
    for (size_t i = 0; i < 2; i++) {
        const Replica *replica = &replicas->of[i];
        written[i] = buffer_text(&replica->written);
        archive->replicas[i].old = replica->has_file ? &replica->bytes : NULL;
        archive->replicas[i].fresh =
            replica->written.data && !text_equal(written[i], replica->bytes) ? &written[i] : NULL;
    }
    bool is_idle = !archive->replicas[0].fresh && !archive->replicas[1].fresh &&
                   tree_equal_by_hash(base, view);
    bool done =
        is_idle || archive->is_dry_run || archive_commit(replicas->context->cx, archive, view);
    archive->replicas[0].fresh = archive->replicas[1].fresh = NULL;
    return done;
}

static bool synchronize(Replicas *replicas, Archive *archive, ConflictLog *log, Buffer *changes) {
    Context *cx = replicas->context->cx;
    if (!archive_recover(cx, archive) || !replicas_open(replicas, true))
        return false;
    archive->lens = replicas->lens_name;
    const Tree *base = archive_read(cx, archive);
    const Tree *view = base ? merge_replicas(replicas, base, log) : NULL;
    return view && report_changes(cx, changes, &replicas->of[0].changes, FOCAL_A) &&
           report_changes(cx, changes, &replicas->of[1].changes, FOCAL_B) &&
           buffer_ok(cx, &log->left) && commit(replicas, archive, base, view);
}

const FocalReport *sync_files(const SyncContext *context, const char *a, const char *b,
                              const FocalSyncOptions *options) {
    Replicas *replicas = NEW(context->cx, Replicas);
    if (!replicas)
        return NULL;
    Context *cx = context->cx;
    if (strcmp(a, "-") == 0 || strcmp(b, "-") == 0)
        return FAIL(cx, "standard input cannot be synchronized");
    replicas_init(replicas, context, a, b, options);
    options = replicas->options;
    Archive archive;
    ConflictLog log = {options->judge, options->judge_data, {0}};
    Buffer changes = {0};
    bool done = archive_open(cx, &archive, options->archive, (const char *const[]){a, b},
                             options->dry_run) &&
                synchronize(replicas, &archive, &log, &changes);
    archive_close(&archive);
    replicas_close(replicas);
    FocalReport report = {NULL,
                          BUFFER_COUNT(&changes, FocalChange),
                          NULL,
                          BUFFER_COUNT(&log.left, FocalConflict),
                          {archive.replicas[0].backup, archive.replicas[1].backup}};
    report.changes = buffer_finish(cx, &changes);
    report.conflicts = buffer_finish(cx, &log.left);
    return done && report.changes && report.conflicts ? allocate_copy(cx, &report, sizeof report)
                                                      : NULL;
}
