/* focal merge BASE OURS THEIRS, and focal merge --resolve FILE */
#include "cli/commands.h"
#include "cli/git.h"
#include "cli/progress.h"
#include "focal/sync.h"

#include <stdlib.h>

#define MERGE_OPTIONS                                                                              \
    (ALLOW(OPTION_NAME) | ALLOW(OPTION_OUTPUT) | ALLOW(OPTION_PREFER) | ALLOW(OPTION_SETS) |       \
     ALLOW(OPTION_MARKER_SIZE) | ALLOW(OPTION_CONFLICT_STYLE) | ALLOW(OPTION_BASE_LABEL) |         \
     ALLOW(OPTION_OURS_LABEL) | ALLOW(OPTION_THEIRS_LABEL))

enum { LONGEST_MARKER = 1000 };

static bool is_one_of(const char *word, const char *first, const char *second) {
    return word && (!strcmp(word, first) || !strcmp(word, second));
}

static bool choose_style(const char *given, FocalMergeOptions *chosen) {
    Buffer output = {0};
    const char *style =
        given ? given
              : git_line((const char *const[]){"git", "config", "merge.conflictStyle", NULL},
                         &output);
    chosen->style = !is_one_of(style, "diff3", "zdiff3") ? FOCAL_STYLE_MERGE
                    : *style == 'z'                      ? FOCAL_STYLE_ZDIFF3
                                                         : FOCAL_STYLE_DIFF3;
    buffer_free(&output);
    return !given || chosen->style || !strcmp(given, "merge") ||
           report_usage("--conflict-style is merge, diff3 or zdiff3, found \"%s\"", given);
}

static bool choose(const char *const *values, FocalMergeOptions *chosen) {
    const char *prefer = values[OPTION_PREFER];
    chosen->prefer = is_one_of(prefer, "ours", "a")     ? FOCAL_A
                     : is_one_of(prefer, "theirs", "b") ? FOCAL_B
                                                        : FOCAL_NEITHER;
    if (prefer && !chosen->prefer)
        return report_usage("--prefer is ours or theirs, found \"%s\"", prefer);
    char *end = NULL;
    chosen->marker_size =
        values[OPTION_MARKER_SIZE] ? strtoul(values[OPTION_MARKER_SIZE], &end, 10) : 0;
    if (end && (*end || !chosen->marker_size || chosen->marker_size > LONGEST_MARKER))
        return report_usage("--marker-size is a number from 1 to %d, found \"%s\"", LONGEST_MARKER,
                            values[OPTION_MARKER_SIZE]);
    for (size_t i = 0; i < COUNT_OF(chosen->labels); i++) {
        /* Git before 2.44 does not know %S, %X and %Y, and passes them on as they are. */
        const char *label = values[OPTION_BASE_LABEL + i];
        chosen->labels[i] =
            label && label[0] == '%' && label[1] == "SXY"[i] && !label[2] ? NULL : label;
    }
    chosen->arrays_are_sets = values[OPTION_SETS];
    return choose_style(values[OPTION_CONFLICT_STYLE], chosen);
}

static Status merge_into(FocalContext *context, const FocalBytes versions[3],
                         const FocalMergeOptions *chosen, const char *path) {
    bool is_clean = false;
    progress_begin("merging");
    FocalBytes merged =
        focal_merge(context, versions[0], versions[1], versions[2], chosen, &is_clean);
    if (!merged.data)
        return status_of(report_error(context));
    return !write_output(context, merged, path, NULL) ? STATUS_ERROR
           : is_clean                                 ? STATUS_DONE
                                                      : STATUS_NO;
}

/* The file as it would be checked out from one stage of git's index. `data` is NULL if it has none.
 */
static FocalBytes staged(const char *path, size_t stage, Buffer *output) {
    const char *name = strrchr(path, '/');
    Buffer words = {0};
    buffer_format(&words, "%.*s.%c", name ? (int)(name + 1 - path) : 0, path, '\0');
    size_t object = words.length;
    buffer_format(&words, ":%zu:./%s%c", stage, name ? name + 1 : path, '\0');
    bool is_found =
        !words.failed && !git_run((const char *const[]){"git", "-C", words.data, "cat-file",
                                                        "--filters", words.data + object, NULL},
                                  output);
    buffer_free(&words);
    return (FocalBytes){is_found ? buffer_text(output).data : NULL, output->length};
}

static size_t marker_size_in(Text text) {
    size_t at = text_starts(text, TEXT("<<<<<<<")) ? 0 : text_find(text, 0, TEXT("\n<<<<<<<")) + 1;
    size_t size = 0;
    while (text_at(text, at + size) == '<' && size < LONGEST_MARKER)
        size++;
    return size;
}

static Status resolve(FocalContext *context, const Options *options, FocalMergeOptions *chosen,
                      const char *output) {
    const char *path = options->words[0];
    Buffer stages[3] = {0};
    FocalBytes versions[3];
    if (!(chosen->conflicted = focal_file_load(context, path)).data)
        return status_of(report_error(context));
    if (!chosen->marker_size)
        chosen->marker_size =
            marker_size_in((Text){chosen->conflicted.data, chosen->conflicted.length});
    for (size_t i = 0; i < 3; i++)
        versions[i] = staged(path, i + 1, &stages[i]);
    bool is_staged = versions[1].data && versions[2].data;
    versions[0] = !is_staged ? (FocalBytes){0} : versions[0].data ? versions[0] : focal_bytes("");
    if (is_staged && options->values[OPTION_FORCE])
        chosen->conflicted = (FocalBytes){0};
    Status status = merge_into(context, versions, chosen, output);
    for (size_t i = 0; i < 3; i++)
        buffer_free(&stages[i]);
    if (status == STATUS_DONE && output == path)
        print_note("%s is merged.%s\n", path,
                   is_staged ? " Look it over, and then `git add` it." : "");
    return status;
}

Status command_merge(FocalContext *context, Options *options) {
    const char *const *values = options->values;
    if (values[OPTION_INSTALL])
        return command_merge_install(context, options);
    bool resolves = values[OPTION_RESOLVE];
    if (options->word_count != (resolves ? 1 : 3))
        return status_of(report_usage(resolves ? "merge --resolve needs one FILE"
                                               : "merge needs BASE, OURS and THEIRS"));
    const char *ours = options->words[resolves ? 0 : 1];
    const char *output = values[OPTION_OUTPUT] ? values[OPTION_OUTPUT] : ours;
    FocalMergeOptions chosen = {values[OPTION_NAME] ? values[OPTION_NAME] : ours};
    if (!options_allow(options,
                       MERGE_OPTIONS | (resolves ? ALLOW(OPTION_RESOLVE) | ALLOW(OPTION_FORCE) : 0),
                       "merge") ||
        !choose(values, &chosen))
        return STATUS_ERROR;
    if (resolves)
        return resolve(context, options, &chosen, output);
    FocalBytes versions[3];
    for (size_t i = 0; i < 3; i++)
        if (!(versions[i] = focal_file_load(context, options->words[i])).data)
            return status_of(report_error(context));
    return merge_into(context, versions, &chosen, output);
}
