/* A whole synchronizer on libfocal's public headers:
 *
 *     synchronizer PROGRAM ARCHIVE A B
 *
 * It gets both files' views, merges them against the archive of its last run, asks about each
 * conflict, and puts the results back. `focal sync` does the same, with more care for crashes. */
#include <focal/focal.h>
#include <focal/sync.h>
#include <focal/trees.h>

#include <stdio.h>
#include <unistd.h>

enum { DONE, CONFLICTS_REMAIN, FAILED };

typedef struct Replica {
    const char *path;
    const FocalDocument *document;
    const FocalTree *view;
} Replica;

static FocalSide ask(void *unsettled, const FocalConflict *conflict) {
    char answer[16] = "";
    bool was_asked =
        printf("%s: %s\nKeep [a], [b] or each its own? ", conflict->place, conflict->text) > 0 &&
        fflush(stdout) == 0 && fgets(answer, sizeof answer, stdin);
    if (was_asked && (answer[0] == 'a' || answer[0] == 'b'))
        return answer[0] == 'a' ? FOCAL_A : FOCAL_B;
    ++*(size_t *)unsettled;
    return FOCAL_NEITHER;
}

/* A failure passes down a chain of calls, so only the last result needs a look. */
static bool open_replica(FocalContext *context, const FocalLens *lens, Replica *replica) {
    replica->document = focal_document_load(context, replica->path, NULL, FOCAL_READ_SOURCE);
    replica->view = focal_get(context, lens, focal_document_tree(replica->document));
    return replica->view;
}

static const FocalTree *read_archive(FocalContext *context, const char *path) {
    if (access(path, F_OK) != 0)
        return focal_tree_missing();
    return focal_document_tree(focal_document_load(context, path, "tree", FOCAL_READ_VIEW));
}

static bool synchronize(FocalContext *context, const FocalLens *lens, const char *archive,
                        Replica *a, Replica *b, size_t *unsettled) {
    if (!lens || !open_replica(context, lens, a) || !open_replica(context, lens, b))
        return false;

    FocalReplicas views = {read_archive(context, archive), a->view, b->view};
    if (!focal_merge_trees(context, &views, lens, focal_document_tree(a->document), ask, unsettled))
        return false;

    /* Both results are made, and checked, before either file is touched. */
    FocalBytes new_a = focal_put_document(context, lens, views.a, a->document, 0);
    if (!new_a.data)
        return false;
    FocalBytes new_b = focal_put_document(context, lens, views.b, b->document, 0);

    /* The archive goes last: with the old one, the next run only finds the same changes again. */
    return new_b.data && focal_file_save(context, a->path, new_a, a->document) &&
           focal_file_save(context, b->path, new_b, b->document) &&
           (views.base == focal_tree_missing() ||
            focal_file_save(context, archive, focal_tree_print(context, views.base, "tree"), NULL));
}

int main(int count, char **arguments) {
    if (count != 5) {
        (void)fputs("usage: synchronizer PROGRAM ARCHIVE A B\n", stderr);
        return FAILED;
    }
    FocalContext *context = focal_context_new();
    const FocalProgram *program = focal_program_load(context, arguments[1]);
    const FocalLens *lens = focal_program_lens(context, program, NULL);
    Replica a = {.path = arguments[3]};
    Replica b = {.path = arguments[4]};
    size_t unsettled = 0;
    bool done = synchronize(context, lens, arguments[2], &a, &b, &unsettled);
    if (!done)
        (void)fputs(focal_error_report(context), stderr);
    focal_context_free(context);
    return !done ? FAILED : unsettled ? CONFLICTS_REMAIN : DONE;
}
