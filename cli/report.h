/* What the command says, and the status with which it ends. */
#ifndef FOCAL_CLI_REPORT_H
#define FOCAL_CLI_REPORT_H

#include "focal/focal.h"

typedef enum Status { STATUS_DONE, STATUS_NO, STATUS_ERROR } Status;

static inline Status status_of(bool done) {
    return done ? STATUS_DONE : STATUS_ERROR;
}

/* Prints to standard error. */
void print_note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Each reports an error and returns false. `report_usage` also points to --help. */
bool report_error(FocalContext *context);
bool report_failure(const char *format, ...) __attribute__((format(printf, 1, 2)));
bool report_usage(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Saves the bytes, or prints them for a path that is NULL or "-". It reports its own errors, but
 * not that of bytes that failed to be made. `replaced` is the document read from `path`, if any. */
bool write_output(FocalContext *context, FocalBytes bytes, const char *path,
                  const FocalDocument *replaced);

/* Reports a failure to write to standard output, if there has been one. */
bool flush_output(void);

#endif
