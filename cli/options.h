/* The command line. Options may stand anywhere. */
#ifndef FOCAL_CLI_OPTIONS_H
#define FOCAL_CLI_OPTIONS_H

#include "focal/focal.h"

#include <stdint.h>

typedef enum OptionId {
    OPTION_EXPRESSION,
    OPTION_LENS,
    OPTION_VIEW,
    OPTION_FORMAT,
    OPTION_SET,
    OPTION_OUTPUT,
    OPTION_IN_PLACE,
    OPTION_NO_VERIFY,
    OPTION_EXPLAIN,
    OPTION_TRACE,
    OPTION_VALIDATE,
    OPTION_TO,
    OPTION_FORCE,
    OPTION_DATE_ORDER,
    OPTION_LENS_B,
    OPTION_ARCHIVE,
    OPTION_DRY_RUN,
    OPTION_PREFER,
    OPTION_CHOOSE,
    OPTION_INTERACTIVE,
    OPTION_UNDO,
    OPTION_LOG,
    OPTION_JSON,
    OPTION_NAME,
    OPTION_INSTALL,
    OPTION_RESOLVE,
    OPTION_SETS,
    OPTION_MARKER_SIZE,
    OPTION_CONFLICT_STYLE,
    OPTION_BASE_LABEL,
    OPTION_OURS_LABEL,
    OPTION_THEIRS_LABEL,
    OPTION_SHOW,
    OPTION_CLEARANCE,
    OPTION_SOURCE_DTD,
    OPTION_VIEW_DTD,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT,
} OptionId;

#define ALLOW(option) ((uint64_t)1 << (option))

typedef struct Options {
    const char *values[OPTION_COUNT]; /* NULL if absent, and "" for a switch that is given */
    char **words;                     /* what is not an option */
    int word_count;
    const char **choices; /* each --choose, in turn; options_free frees the array */
    size_t choice_count;
} Options;

/* Passes each --set to the context. Reports its own errors. */
bool options_parse(FocalContext *context, int count, char **arguments, Options *options);

void options_free(Options *options);

/* Reports an option that `command` has no use for. */
bool options_allow(const Options *options, uint64_t allowed, const char *command);

/* Removes and returns the first word, or NULL. */
const char *options_take(Options *options);

bool options_print_help(void);

#endif
