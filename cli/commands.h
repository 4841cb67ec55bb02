/* The commands, a file to each. Each is given the words that follow its name. */
#ifndef FOCAL_CLI_COMMANDS_H
#define FOCAL_CLI_COMMANDS_H

#include "cli/options.h"
#include "cli/report.h"
#include "focal/sync.h"

Status command_run(FocalContext *context, Options *options);
bool is_direction(const char *word); /* get, put or create */
Status command_edit(FocalContext *context, Options *options);
Status command_convert(FocalContext *context, Options *options);
Status command_diff(FocalContext *context, Options *options);
Status command_sync(FocalContext *context, Options *options);
Status command_merge(FocalContext *context, Options *options);
Status command_merge_install(FocalContext *context, Options *options);
Status command_check(FocalContext *context, Options *options);
Status command_schema(FocalContext *context, Options *options);
Status command_test(FocalContext *context, Options *options);

/* What the commands that run a lens share; lens_command.c. Each function reports its own errors. */
typedef struct LensJob {
    FocalContext *context;
    Options *options;
    const char *program_path; /* NULL with -e */
    const FocalProgram *program;
    const FocalLens *lens;
    const char *notation; /* in which views are printed */
} LensJob;

#define READING_OPTIONS                                                                            \
    (ALLOW(OPTION_FORMAT) | ALLOW(OPTION_SET) | ALLOW(OPTION_DATE_ORDER) |                         \
     ALLOW(OPTION_SOURCE_DTD) | ALLOW(OPTION_VIEW_DTD))
#define LENS_OPTIONS                                                                               \
    (READING_OPTIONS | ALLOW(OPTION_EXPRESSION) | ALLOW(OPTION_LENS) | ALLOW(OPTION_VIEW) |        \
     ALLOW(OPTION_VALIDATE) | ALLOW(OPTION_TRACE))
#define PAIR_OPTIONS                                                                               \
    (READING_OPTIONS | ALLOW(OPTION_EXPRESSION) | ALLOW(OPTION_LENS) | ALLOW(OPTION_LENS_B) |      \
     ALLOW(OPTION_JSON))
#define PUT_OPTIONS (ALLOW(OPTION_NO_VERIFY) | ALLOW(OPTION_EXPLAIN) | ALLOW(OPTION_CLEARANCE))

/* Takes PROGRAM from the words, unless there is an expression. */
LensJob job_new(FocalContext *context, Options *options);
bool job_load_lens(LensJob *job);
const FocalDocument *job_load_source(const LensJob *job, const char *path, FocalReading reading);
const FocalTree *job_load_view(const LensJob *job, const char *path);

/* The source's view, printed. */
FocalBytes job_get(const LensJob *job, const FocalDocument *source);

/* With no source, this creates. */
FocalBytes job_put(const LensJob *job, const FocalTree *view, const FocalDocument *source);

/* sync.c. Takes the PROGRAM, if there is one, off the words. */
bool choose_lenses(FocalContext *context, Options *options, bool has_program,
                   FocalSyncOptions *chosen);

#endif
