/* focal edit PROGRAM SOURCE */
#include "cli/commands.h"
#include "cli/progress.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* The view's file, in a folder that only the user can read. */
typedef struct Draft {
    char folder[PATH_MAX];
    char path[PATH_MAX];
} Draft;

static const char *setting(const char *name, const char *otherwise) {
    const char *value = getenv(name);
    return value && *value ? value : otherwise;
}

static bool fits(int length, size_t size) {
    return (length >= 0 && (size_t)length < size) ||
           report_failure("a path or a command is too long");
}

static bool make_draft(Draft *draft, const char *source, const char *notation) {
    const char *slash = strrchr(source, '/');
    if (!fits(snprintf(draft->folder, sizeof draft->folder, "%s/focal-XXXXXX",
                       setting("TMPDIR", "/tmp")),
              sizeof draft->folder))
        return false;
    if (!mkdtemp(draft->folder))
        return report_failure("cannot make the folder %s: %s", draft->folder, strerror(errno));
    return fits(snprintf(draft->path, sizeof draft->path, "%s/%.100s.view.%s", draft->folder,
                         slash ? slash + 1 : source, notation),
                sizeof draft->path);
}

/* An editor may have left its own files in the folder, which then stays. */
static bool remove_draft(const Draft *draft) {
    if ((unlink(draft->path) == 0 || errno == ENOENT) &&
        (rmdir(draft->folder) == 0 || errno == ENOTEMPTY))
        return true;
    return report_failure("cannot remove %s: %s", draft->path, strerror(errno));
}

/* Interrupts belong to the editor while it runs. */
static bool wait_for(pid_t child, int *status) {
    void (*on_interrupt)(int) = signal(SIGINT, SIG_IGN);
    pid_t ended = 0;
    do
        ended = waitpid(child, status, 0);
    while (ended < 0 && errno == EINTR);
    return on_interrupt != SIG_ERR && signal(SIGINT, on_interrupt) != SIG_ERR && ended == child;
}

/* The setting may hold arguments, so a shell reads it; the path is never part of what it reads. */
static bool run_editor(Draft *draft) {
    const char *editor = setting("VISUAL", setting("EDITOR", "vi"));
    char shell[] = "sh";
    char flag[] = "-c";
    char command[PATH_MAX];
    if (!fits(snprintf(command, sizeof command, "%s \"$1\"", editor), sizeof command))
        return false;
    char *arguments[] = {shell, flag, command, shell, draft->path, NULL};
    pid_t child = 0;
    int status = 0;
    progress_end();
    int failure = posix_spawn(&child, "/bin/sh", NULL, NULL, arguments, environ);
    if (failure || !wait_for(child, &status))
        return report_failure("cannot run the editor, %s: %s", editor,
                              strerror(failure ? failure : errno));
    return status == 0 || report_failure("the editor, %s, ended with a failure", editor);
}

static bool wants_to_reopen(void) {
    char answer[64];
    print_note("Open it again? [Y/n] ");
    if (!fgets(answer, sizeof answer, stdin)) {
        print_note("\n");
        return false;
    }
    return answer[0] == '\n' || answer[0] == 'y' || answer[0] == 'Y';
}

static bool edit_until_accepted(const LensJob *job, const char *path, const FocalDocument *source,
                                Draft *draft) {
    while (run_editor(draft)) {
        const FocalTree *view = job_load_view(job, draft->path);
        FocalBytes result = view ? job_put(job, view, source) : (FocalBytes){0};
        if (result.data &&
            (focal_file_save(job->context, path, result, source) || report_error(job->context)))
            return remove_draft(draft);
        print_note("%s is unchanged. Your edit is kept in %s\n", path, draft->path);
        if (result.data || !wants_to_reopen())
            return false;
    }
    print_note("%s is unchanged. The view is kept in %s\n", path, draft->path);
    return false;
}

Status command_edit(FocalContext *context, Options *options) {
    LensJob job = job_new(context, options);
    const char *path = options_take(options);
    if (!path || options->word_count || strcmp(path, "-") == 0)
        return status_of(report_usage("edit needs a PROGRAM or -e EXPR, and then a SOURCE file"));
    if (!options_allow(options, LENS_OPTIONS | PUT_OPTIONS, "edit") || !job_load_lens(&job))
        return STATUS_ERROR;
    const FocalDocument *source = job_load_source(&job, path, FOCAL_READ_SOURCE);
    FocalBytes view = source ? job_get(&job, source) : (FocalBytes){0};
    Draft draft;
    return status_of(view.data && make_draft(&draft, path, job.notation) &&
                     (focal_file_save(context, draft.path, view, NULL) || report_error(context)) &&
                     edit_until_accepted(&job, path, source, &draft));
}
