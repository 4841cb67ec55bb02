/* Printing what a sync or a diff has found. Each function reports its own errors. */
#ifndef FOCAL_CLI_SYNC_REPORT_H
#define FOCAL_CLI_SYNC_REPORT_H

#include "focal/sync.h"

#include <stdio.h>

/* The files that a report's sides stand for. */
typedef struct FileNames {
    const char *const *at;
    size_t count;
} FileNames;

/* A sync's report has more than a diff's. */
bool print_report_as_json(FocalContext *context, const FocalReport *report, FileNames files,
                          bool is_sync);
bool print_report(const FocalReport *report, FileNames files);
bool print_sync_summary(const FocalReport *report, FileNames files, bool is_dry_run);
bool print_question(FILE *out, const FocalQuestion *question);
bool print_runs(FocalContext *context, const FocalRun *runs, size_t count, bool as_json);

#endif
