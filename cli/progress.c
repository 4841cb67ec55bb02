/* A timer's signal draws the line, so the library needs no hooks. Where a call here fails, the work
 * goes on without the line. */
#include "cli/progress.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

static const char *_Atomic current_stage;
static atomic_uint seconds;
static atomic_bool is_shown;

static bool show(const char *text) {
    return write(STDERR_FILENO, text, strlen(text)) >= 0;
}

static void tick(int signal_number) {
    int saved = errno;
    const char *stage = current_stage;
    char digits[16] = {0};
    char *first = &digits[sizeof digits - 1];
    for (unsigned left = ++seconds; left; left /= 10)
        *--first = (char)('0' + left % 10);
    if (stage && show("\r\033[K"))
        is_shown = show(stage) && show("... ") && show(first) && show(" s");
    errno = saved;
}

static bool set_timer(time_t period) {
    return setitimer(ITIMER_REAL, &(struct itimerval){{period, 0}, {period, 0}}, NULL) == 0;
}

void progress_begin(const char *stage) {
    const char *terminal = getenv("TERM");
    struct sigaction action = {.sa_handler = tick, .sa_flags = SA_RESTART};
    if (current_stage || (isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0) &&
                          sigaction(SIGALRM, &action, NULL) == 0 && set_timer(1)))
        current_stage = stage;
}

void progress_reading(const char *path) {
    if (strcmp(path, "-") == 0)
        progress_end();
    else
        progress_begin("reading");
}

void progress_end(void) {
    if (atomic_exchange(&current_stage, NULL) && set_timer(0) && is_shown)
        is_shown = !show("\r\033[K");
    seconds = 0;
}
