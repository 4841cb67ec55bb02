#include "cli/report.h"
#include "cli/progress.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* There is nowhere left to report a failure to write to standard error. */
static void __attribute__((format(printf, 1, 0))) say_list(const char *format, va_list arguments) {
    progress_end();
    (void)vfprintf(stderr, format, arguments);
}

void print_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say_list(format, arguments);
    va_end(arguments);
}

static void say_error_word(void) {
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    bool in_colour = isatty(STDERR_FILENO) && !(no_colour && *no_colour) &&
                     !(terminal && strcmp(terminal, "dumb") == 0);
    print_note("%s", in_colour ? "\033[1;31merror:\033[0m " : "error: ");
}

bool report_error(FocalContext *context) {
    const char *report = focal_error_report(context);
    say_error_word();
    print_note("%s", *report ? report + strlen("error: ") : "unknown\n");
    return false;
}

bool report_failure(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say_error_word();
    say_list(format, arguments);
    print_note("\n");
    va_end(arguments);
    return false;
}

bool report_usage(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say_error_word();
    say_list(format, arguments);
    print_note("\nRun \"focal --help\" for the commands and options.\n");
    va_end(arguments);
    return false;
}

bool flush_output(void) {
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           report_failure("cannot write to standard output: %s", strerror(errno));
}

bool write_output(FocalContext *context, FocalBytes bytes, const char *path,
                  const FocalDocument *replaced) {
    if (!bytes.data)
        return false;
    if (path && strcmp(path, "-") != 0)
        return focal_file_save(context, path, bytes, replaced) || report_error(context);
    progress_end();
    bool written = fwrite(bytes.data, 1, bytes.length, stdout) == bytes.length;
    return flush_output() && written;
}
