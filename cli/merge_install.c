/* focal merge --install [PATTERN]... */
#include "cli/commands.h"
#include "cli/git.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char *const usual_patterns[] = {"*.xml",    "*.json",  "*.plist", "*.resx",
                                             "*.csproj", "*.props", "*.xlf",   "*.svg",
                                             "*.csv",    "*.vcf",   "*.ics"};

/* Whether the name alone runs this very program. */
static bool is_on_path(const char *own) {
    const char *folders = getenv("PATH");
    for (Text rest = text_of(folders ? folders : ""); rest.length;) {
        size_t end = text_find(rest, 0, TEXT(":"));
        char path[PATH_MAX];
        char real[PATH_MAX];
        if (snprintf(path, sizeof path, "%.*s/focal", (int)end, rest.data) < PATH_MAX &&
            realpath(path, real))
            return strcmp(real, own) == 0;
        rest = text_from(rest, smaller(end + 1, rest.length));
    }
    return false;
}

static void add_program(Buffer *command) {
    char own[PATH_MAX];
    if (!realpath("/proc/self/exe", own) || is_on_path(own)) {
        buffer_add_string(command, "focal");
        return;
    }
    /* Git expands percent signs, and then gives the line to a shell. */
    buffer_add_char(command, '\'');
    for (const char *c = own; *c; c++)
        buffer_add(command, *c == '\'' ? TEXT("'\\''") : *c == '%' ? TEXT("%%") : (Text){c, 1});
    buffer_add_char(command, '\'');
}

static bool set(const char *name, const char *value) {
    return git_run((const char *const[]){"git", "config", "--local", name, value, NULL}, NULL)
               ? report_failure("git could not set %s", name)
               : printf("Set %s to: %s\n", name, value) > 0;
}

static bool set_driver(void) {
    Buffer command = {0};
    add_program(&command);
    buffer_add_string(&command, " merge %O %A %B --name %P --marker-size %L --base-label %S "
                                "--ours-label %X --theirs-label %Y");
    bool done = buffer_push(&command, "", 1)
                    ? set("merge.focal.name", "Focal") && set("merge.focal.driver", command.data)
                    : report_failure("out of memory");
    buffer_free(&command);
    return done;
}

/* The line that gives the pattern a merge driver, or one with no `data`. */
static Text rule_for_pattern(Text attributes, Text pattern) {
    for (Text rest = attributes; rest.length;) {
        Text line = text_slice(rest, 0, text_find(rest, 0, TEXT("\n")));
        if (text_starts(line, pattern) && is_blank(text_at(line, pattern.length)) &&
            (text_has(line, TEXT("merge")) || text_has(line, TEXT(" binary"))))
            return text_trim(line);
        rest = text_from(rest, smaller(line.length + 1, rest.length));
    }
    return (Text){0};
}

static bool add_patterns(FocalContext *context, const char *path, const char *const *patterns,
                         size_t count) {
    FocalBytes old = access(path, F_OK) ? focal_bytes("") : focal_file_load(context, path);
    if (!old.data)
        return report_error(context);
    Text before = {old.data, old.length};
    const char *line_end = text_has(before, TEXT("\r\n")) ? "\r\n" : "\n";
    Buffer text = {0};
    Buffer said = {0};
    buffer_add(&text, before);
    for (size_t i = 0; i < count; i++) {
        Text rule = rule_for_pattern(buffer_text(&text), text_of(patterns[i]));
        if (rule.data) {
            buffer_format(&said, "Kept in %s: %.*s\n", path, (int)rule.length, rule.data);
            continue;
        }
        buffer_format(&text, "%s%s merge=focal%s",
                      text.length && !text_ends(buffer_text(&text), TEXT("\n")) ? line_end : "",
                      patterns[i], line_end);
        buffer_format(&said, "Added to %s: %s merge=focal\n", path, patterns[i]);
    }
    bool done = text.failed || !buffer_push(&said, "", 1)
                    ? report_failure("out of memory")
                    : write_output(context, (FocalBytes){buffer_text(&text).data, text.length},
                                   path, NULL) &&
                          fputs(said.data, stdout) >= 0;
    buffer_free(&text);
    buffer_free(&said);
    return done;
}

Status command_merge_install(FocalContext *context, Options *options) {
    if (!options_allow(options, ALLOW(OPTION_INSTALL), "merge --install"))
        return STATUS_ERROR;
    for (int i = 0; i < options->word_count; i++)
        if (strpbrk(options->words[i], " \t\r\n\"") || !*options->words[i])
            return status_of(report_usage(
                "a pattern cannot be empty or hold a space or a quote; write ? for one"));
    Buffer output = {0};
    const char *top =
        git_line((const char *const[]){"git", "rev-parse", "--show-cdup", NULL}, &output);
    char path[PATH_MAX];
    bool is_inside = top && snprintf(path, sizeof path, "%s.gitattributes", top) < PATH_MAX;
    buffer_free(&output);
    if (!is_inside)
        return status_of(report_failure("merge --install must be run inside a git repository"));
    bool has_patterns = options->word_count;
    return status_of(
        set_driver() &&
        add_patterns(context, path,
                     has_patterns ? (const char *const *)options->words : usual_patterns,
                     has_patterns ? (size_t)options->word_count : COUNT_OF(usual_patterns)) &&
        puts("Commit .gitattributes. Each other clone needs `focal merge --install` too.") >= 0 &&
        flush_output());
}
