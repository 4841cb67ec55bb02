#include "cli/git.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

static bool read_all(int file, Buffer *output) {
    char block[1 << 14];
    for (ssize_t count = 0; (count = read(file, block, sizeof block));)
        if (count < 0 ? errno != EINTR : !buffer_push(output, block, (size_t)count))
            return false;
    return true;
}

/* `into` is the descriptor for its output, or -1. */
static bool start(const char *const *arguments, int into, pid_t *child) {
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions))
        return false;
    /* The strings are not written to, whatever the prototype says. */
    char *const *words = NULL;
    memcpy(&words, &arguments, sizeof words);
    bool is_started =
        (into < 0 ||
         (!posix_spawn_file_actions_adddup2(&actions, into, STDOUT_FILENO) &&
          !posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0))) &&
        !posix_spawnp(child, "git", &actions, NULL, words, environ);
    return !posix_spawn_file_actions_destroy(&actions) && is_started;
}

int git_run(const char *const *arguments, Buffer *output) {
    int ends[2] = {-1, -1};
    pid_t child = 0;
    if (output && pipe2(ends, O_CLOEXEC))
        return -1;
    bool is_started = start(arguments, ends[1], &child);
    bool fine = !output || (!close(ends[1]) && read_all(ends[0], output));
    fine &= !output || !close(ends[0]);
    int status = 0;
    while (is_started && waitpid(child, &status, 0) < 0)
        is_started = errno == EINTR;
    return is_started && fine && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

const char *git_line(const char *const *arguments, Buffer *output) {
    output->length = 0;
    if (git_run(arguments, output) || !buffer_push(output, "", 1))
        return NULL;
    output->data[strcspn(output->data, "\n")] = '\0';
    return output->data;
}
