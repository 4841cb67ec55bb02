/* focal run PROGRAM get|put|create */
#include "cli/commands.h"
#include "cli/progress.h"
#include "core/suggestion.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool is_standard_stream(const char *path) {
    return path && strcmp(path, "-") == 0;
}

static bool is_same_file(const char *a, const char *b) {
    struct stat x;
    struct stat y;
    return a && b && stat(a, &x) == 0 && stat(b, &y) == 0 && S_ISREG(x.st_mode) &&
           x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

static bool print_bytes(void *data, const char *bytes, size_t length) {
    progress_end();
    return fwrite(bytes, 1, length, stdout) == length;
}

static bool run_get(LensJob *job, char *const *files) {
    const char *output = job->options->values[OPTION_OUTPUT];
    if (is_same_file(output, files[0]))
        return report_failure("-o names the source, %s, which its view would replace", output);
    const FocalDocument *source = job_load_source(job, files[0], FOCAL_READ_SOURCE_ONLY);
    if (!source || (output && !is_standard_stream(output)))
        return source && write_output(job->context, job_get(job, source), output, NULL);
    progress_begin("getting the view");
    const FocalTree *view = focal_get(job->context, job->lens, focal_document_tree(source));
    bool printed = focal_tree_stream(job->context, view, job->notation, print_bytes, NULL);
    return flush_output() && (printed || report_error(job->context));
}

static bool run_put(LensJob *job, char *const *files) {
    const char *output = job->options->values[OPTION_OUTPUT];
    bool in_place = job->options->values[OPTION_IN_PLACE];
    if (in_place && (output || is_standard_stream(files[1])))
        return report_usage(output ? "-i and -o cannot go together"
                                   : "-i cannot write over standard input");
    if (is_standard_stream(files[0]) && is_standard_stream(files[1]))
        return report_usage("VIEW and SOURCE cannot both be standard input");
    const FocalTree *view = job_load_view(job, files[0]);
    const FocalDocument *source = view ? job_load_source(job, files[1], FOCAL_READ_SOURCE) : NULL;
    in_place = in_place || is_same_file(output, files[1]);
    return source && write_output(job->context, job_put(job, view, source),
                                  in_place ? files[1] : output, in_place ? source : NULL);
}

static bool run_create(LensJob *job, char *const *files) {
    const FocalTree *view = job_load_view(job, files[0]);
    return view && write_output(job->context, job_put(job, view, NULL),
                                job->options->values[OPTION_OUTPUT], NULL);
}

static const struct {
    const char *name, *files;
    int file_count;
    uint64_t options;
    bool (*run)(LensJob *job, char *const *files);
} directions[] = {
    {"get", "SOURCE", 1, ALLOW(OPTION_CLEARANCE), run_get},
    {"put", "VIEW and SOURCE", 2, ALLOW(OPTION_IN_PLACE) | PUT_OPTIONS, run_put},
    {"create", "VIEW", 1, ALLOW(OPTION_NO_VERIFY), run_create},
};

bool is_direction(const char *word) {
    for (size_t i = 0; i < COUNT_OF(directions); i++)
        if (strcmp(word, directions[i].name) == 0)
            return true;
    return false;
}

Status command_run(FocalContext *context, Options *options) {
    LensJob job = job_new(context, options);
    const char *direction = options_take(options);
    Suggestion suggestion = {text_of(direction ? direction : "")};
    for (size_t i = 0; direction && i < COUNT_OF(directions); i++) {
        suggestion_consider(&suggestion, text_of(directions[i].name));
        if (strcmp(direction, directions[i].name) != 0)
            continue;
        if (options->word_count != directions[i].file_count)
            return status_of(
                report_usage("%s needs %s, and nothing more", direction, directions[i].files));
        return status_of(options_allow(options,
                                       LENS_OPTIONS | ALLOW(OPTION_OUTPUT) | directions[i].options,
                                       direction) &&
                         job_load_lens(&job) && directions[i].run(&job, options->words));
    }
    return status_of(report_usage("run needs a PROGRAM or -e EXPR, and then get, put or create%s",
                                  suggestion_text(&suggestion).string));
}
