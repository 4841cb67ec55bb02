#include "cli/options.h"

#include "cli/report.h"
#include "core/suggestion.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name, *other_name, *value, *help;
} table[OPTION_COUNT] = {
    [OPTION_EXPRESSION] = {"-e", NULL, "EXPR", "a lens expression, in PROGRAM's place"},
    [OPTION_LENS] = {"--lens", NULL, "NAME", "the lens to run (default: main, else the last one)"},
    [OPTION_VIEW] = {"--view", NULL, "NOTATION", "the view's notation: tree, json, xml or text"},
    [OPTION_FORMAT] = {"--format", NULL, "NAME", "the source's format, where it cannot be told"},
    [OPTION_SET] = {"--set", NULL, "NAME=TEXT", "replace a top-level name, such as today"},
    [OPTION_OUTPUT] = {"-o", "--output", "FILE", "write to FILE"},
    [OPTION_IN_PLACE] = {"-i", "--in-place", NULL, "write over SOURCE"},
    [OPTION_NO_VERIFY] = {"--no-verify", NULL, NULL,
                          "skip the check that the result gives the view back"},
    [OPTION_EXPLAIN] = {"--explain", NULL, NULL,
                        "list what a put matched, moved, created and deleted"},
    [OPTION_TRACE] = {"--trace", NULL, NULL, "show the tree after each step of the lens"},
    [OPTION_VALIDATE] = {"--validate", NULL, "SCHEMA",
                         "check source and result against a DTD, XSD or RELAX NG"},
    [OPTION_TO] = {"--to", NULL, "NAME", "the format to convert to, where TO's name does not tell"},
    [OPTION_FORCE] = {"--force", NULL, NULL,
                      "let convert replace a file, or sync go on past a guard"},
    [OPTION_DATE_ORDER] = {"--date-order", NULL, "dmy|mdy",
                           "whether 01/02/2024 has its day or its month first"},
    [OPTION_LENS_B] = {"--lens-b", NULL, "NAME", "another lens for B, in sync and diff"},
    [OPTION_ARCHIVE] = {"--archive", NULL, "FILE", "where sync remembers its last run"},
    [OPTION_DRY_RUN] = {"--dry-run", NULL, NULL, "say what sync would do, and do nothing"},
    [OPTION_PREFER] = {"--prefer", NULL, "SIDE",
                       "the side that wins every conflict: a, b, c..., ours or theirs"},
    [OPTION_CHOOSE] = {"--choose", NULL, "NUMBER=SIDE",
                       "the side that wins one conflict; may be repeated"},
    [OPTION_INTERACTIVE] = {"--interactive", NULL, NULL, "ask about each conflict, on a terminal"},
    [OPTION_UNDO] = {"--undo", NULL, NULL, "put the files back as they were before the last sync"},
    [OPTION_LOG] = {"--log", NULL, NULL, "list the syncs of these files that are kept"},
    [OPTION_JSON] = {"--json", NULL, NULL, "report a sync or a diff as JSON"},
    [OPTION_NAME] = {"--name", NULL, "PATH", "the real name of the file being merged: git's %P"},
    [OPTION_INSTALL] = {"--install", NULL, NULL, "make merge this git repository's driver"},
    [OPTION_RESOLVE] = {"--resolve", NULL, NULL, "merge a file that git has left in conflict"},
    [OPTION_SETS] = {"--sets", NULL, NULL, "merge arrays of plain values as sets"},
    [OPTION_MARKER_SIZE] = {"--marker-size", NULL, "N", "the length of conflict markers: git's %L"},
    [OPTION_CONFLICT_STYLE] = {"--conflict-style", NULL, "NAME",
                               "merge, diff3 or zdiff3 (default: git's setting)"},
    [OPTION_BASE_LABEL] = {"--base-label", NULL, "TEXT", "what markers call the base: git's %S"},
    [OPTION_OURS_LABEL] = {"--ours-label", NULL, "TEXT", "the same for ours: %X"},
    [OPTION_THEIRS_LABEL] = {"--theirs-label", NULL, "TEXT", "the same for theirs: %Y"},
    [OPTION_SHOW] = {"--show", NULL, NULL, "print the view schemas that check infers"},
    [OPTION_CLEARANCE] = {"--clearance", NULL, "LEVELS",
                          "get or put for someone who is, say, Public,Tainted"},
    [OPTION_SOURCE_DTD] = {"--source-dtd", NULL, "FILE",
                           "a .bx program's source DTD, if it is not beside it"},
    [OPTION_VIEW_DTD] = {"--view-dtd", NULL, "FILE", "the same for its view"},
    [OPTION_HELP] = {"--help", "-h", NULL, "show this help"},
    [OPTION_VERSION] = {"--version", NULL, NULL, "show the version"},
};

static bool is_spelled(const char *argument, size_t length, const char *name) {
    return name && strlen(name) == length && strncmp(argument, name, length) == 0;
}

static bool set_name(FocalContext *context, char *setting) {
    char *equals = strchr(setting, '=');
    if (!equals)
        return report_usage("--set needs NAME=TEXT, found \"%s\"", setting);
    *equals = '\0';
    bool done = focal_set_name(context, setting, equals + 1) || report_error(context);
    *equals = '=';
    return done;
}

static bool refuse_unknown(Text written) {
    Suggestion suggestion = {written};
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        suggestion_consider(&suggestion, text_of(table[id].name));
        suggestion_consider(&suggestion, text_of(table[id].other_name ? table[id].other_name : ""));
    }
    return report_usage("there is no option %.*s%s", (int)written.length, written.data,
                        suggestion_text(&suggestion).string);
}

/* Moves `*next` past the option and its value. */
static bool parse_option(FocalContext *context, char ***next, Options *options) {
    char *argument = *(*next)++;
    size_t length = argument[1] == '-' ? strcspn(argument, "=") : strlen(argument);
    OptionId id = 0;
    while (id < OPTION_COUNT && !is_spelled(argument, length, table[id].name) &&
           !is_spelled(argument, length, table[id].other_name))
        id++;
    if (id == OPTION_COUNT)
        return refuse_unknown((Text){argument, length});
    if (!table[id].value) {
        options->values[id] = "";
        return !argument[length] || report_usage("%s takes no value", table[id].name);
    }
    char *value = argument[length] ? argument + length + 1 : *(*next)++;
    if (!value)
        return report_usage("%s needs its %s", table[id].name, table[id].value);
    if (options->values[id] && id != OPTION_SET && id != OPTION_CHOOSE)
        return report_usage("%s is given twice", table[id].name);
    options->values[id] = value;
    if (id == OPTION_CHOOSE)
        options->choices[options->choice_count++] = value;
    if (id == OPTION_DATE_ORDER && strcmp(value, "dmy") != 0 && strcmp(value, "mdy") != 0)
        return report_usage("--date-order is dmy or mdy, found \"%s\"", value);
    if (id == OPTION_DATE_ORDER)
        return focal_set_name(context, "date_order", value) || report_error(context);
    return id != OPTION_SET || set_name(context, value);
}

bool options_parse(FocalContext *context, int count, char **arguments, Options *options) {
    *options = (Options){.words = arguments, .choices = calloc((size_t)count + 1, sizeof(char *))};
    if (!options->choices)
        return report_failure("out of memory");
    bool only_words = false;
    for (char **next = arguments; next < arguments + count;) {
        if (only_words || (*next)[0] != '-' || !(*next)[1]) {
            options->words[options->word_count++] = *next++;
        } else if (strcmp(*next, "--") == 0) {
            only_words = true;
            next++;
        } else if (!parse_option(context, &next, options)) {
            return false;
        }
    }
    return focal_set_dtds(context, options->values[OPTION_SOURCE_DTD],
                          options->values[OPTION_VIEW_DTD]) ||
           report_error(context);
}

void options_free(Options *options) {
    free(options->choices);
}

bool options_allow(const Options *options, uint64_t allowed, const char *command) {
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        if (options->values[id] && !(allowed & ALLOW(id)))
            return report_usage("%s has no use for %s", command, table[id].name);
    return true;
}

const char *options_take(Options *options) {
    if (!options->word_count)
        return NULL;
    options->word_count--;
    return *options->words++;
}

bool options_print_help(void) {
    enum { NAME_WIDTH = 22 };
    bool printed = true;
    for (OptionId id = 0; id < OPTION_COUNT && printed; id++)
        printed = printf("  %s %-*s%s\n", table[id].name, NAME_WIDTH - (int)strlen(table[id].name),
                         table[id].value ? table[id].value : "", table[id].help) > 0;
    return printed;
}
