#include "cli/commands.h"
#include "cli/progress.h"
#include "core/suggestion.h"

#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    Status (*run)(FocalContext *context, Options *options);
    const char *help;
} commands[] = {
    {"run", command_run,
     "  focal run PROGRAM get SOURCE         print the view\n"
     "  focal run PROGRAM put VIEW SOURCE    print the updated source\n"
     "  focal run PROGRAM create VIEW        print a new source with that view\n"},
    {"edit", command_edit,
     "  focal edit PROGRAM SOURCE            open the view in $VISUAL or $EDITOR, and put it "
     "back\n"},
    {"convert", command_convert,
     "  focal convert FROM TO                between formats of bookmarks, contacts or "
     "calendars\n"},
    {"diff", command_diff, "  focal diff [PROGRAM] A B             what differs, by content\n"},
    {"sync", command_sync,
     "  focal sync [PROGRAM] A B [C]...      carry each side's changes to the others\n"},
    {"merge", command_merge,
     "  focal merge BASE OURS THEIRS         three-way merge into OURS, as a git merge driver\n"
     "  focal merge --install [PATTERN]...   set it up as one\n"
     "  focal merge --resolve FILE           merge a file that git has left in conflict\n"},
    {"test", command_test, "  focal test PROGRAM...                run their tests\n"},
    {"check", command_check,
     "  focal check PROGRAM [SAMPLE]...      prove or refute its annotated lenses\n"},
    {"schema", command_schema,
     "  focal schema DTD                     print a DTD as Focal schemas\n"},
};

enum { COMMAND_COUNT = sizeof commands / sizeof *commands };

static bool print_help(void) {
    bool printed =
        puts("Focal runs lenses: programs that turn a document into a view, and an edited view\n"
             "back into the document.\n\nUsage:") >= 0;
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        printed = printed && fputs(commands[i].help, stdout) >= 0;
    printed =
        printed && puts("\nOptions, which may stand anywhere:") >= 0 && options_print_help() &&
        puts("\nA file called - is standard input. A PROGRAM that is no file here is looked up on\n"
             "FOCAL_PATH, then in the shipped library.\n"
             "Exit status: 0 done; 1 the answer is no; 2 an error, and nothing was written.") >= 0;
    return flush_output() && printed;
}

static Status dispatch(FocalContext *context, Options *options) {
    const char *name = options_take(options);
    if (options->values[OPTION_HELP] || (name && strcmp(name, "help") == 0))
        return status_of(print_help());
    if (options->values[OPTION_VERSION])
        return status_of(printf("focal %s\n", focal_version()) > 0 && flush_output());
    if (!name)
        return status_of(report_usage("focal needs a command"));
    Suggestion suggestion = {text_of(name)};
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        if (strcmp(name, commands[i].name) == 0)
            return commands[i].run(context, options);
        suggestion_consider(&suggestion, text_of(commands[i].name));
    }
    if (is_direction(name))
        return status_of(report_usage(
            "there is no command \"%s\"; did you mean \"run PROGRAM %s\"?", name, name));
    return status_of(
        report_usage("there is no command \"%s\"%s", name, suggestion_text(&suggestion).string));
}

static void hear(void *data, const char *message) {
    print_note("%s\n", message);
}

int main(int count, char **arguments) {
    /* A write past a size limit then fails like any other, and its temporary file is removed. */
    if (signal(SIGXFSZ, SIG_IGN) == SIG_ERR)
        return status_of(report_failure("cannot set up signals"));
#ifdef M_MMAP_THRESHOLD
    /* Left to itself, malloc learns to keep large buffers. It is only advice. */
    (void)mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
    FocalContext *context = focal_context_new();
    if (!context)
        return status_of(report_error(context));
    focal_set_listener(context, hear, NULL);
    Options options;
    Status status = options_parse(context, count - 1, arguments + 1, &options)
                        ? dispatch(context, &options)
                        : STATUS_ERROR;
    options_free(&options);
    progress_end();
    focal_context_free(context);
    return (int)status;
}
