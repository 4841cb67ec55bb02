#include "api/api.h"

#include "core/utf8.h"
#include "lang/run_test.h"

#include <errno.h>
#include <stdlib.h>
#include <time.h>

bool focal_set_name(FocalContext *context, const char *name, const char *text) {
    if (!api_begin(context, name && text))
        return false;
    Context *cx = &context->cx;
    if (utf8_valid_length(text_of(text)) < strlen(text))
        return REFUSE(cx, "the text for %s is not UTF-8", quoted(text_of(name)).string);
    Setting setting = {{copy_text(cx, text_of(name)), strlen(name)},
                       {copy_text(cx, text_of(text)), strlen(text)}};
    return setting.name.data && setting.value.data &&
           BUFFER_PUSH(cx, &context->settings, Setting, setting);
}

bool focal_set_dtds(FocalContext *context, const char *source_path, const char *view_path) {
    if (!api_begin(context, true))
        return false;
    context->source_dtd = source_path ? copy_text(&context->cx, text_of(source_path)) : NULL;
    context->view_dtd = view_path ? copy_text(&context->cx, text_of(view_path)) : NULL;
    return !context->error.raised;
}

static bool read_clock(Context *cx, long long *seconds) {
    const char *fixed = getenv("SOURCE_DATE_EPOCH");
    if (!fixed || !*fixed) {
        *seconds = time(NULL);
        return *seconds >= 0 || REFUSE(cx, "cannot read the clock");
    }
    char *end = NULL;
    errno = 0;
    *seconds = strtoll(fixed, &end, 10);
    return (!errno && !*end && *seconds >= 0) ||
           REFUSE(cx, "SOURCE_DATE_EPOCH must be a number of seconds, found %s",
                  quoted(text_of(fixed)).string);
}

bool api_load_options(FocalContext *context, LoadOptions *options) {
    *options = (LoadOptions){BUFFER_ITEMS(&context->settings, Setting),
                             BUFFER_COUNT(&context->settings, Setting),
                             getenv("FOCAL_PATH"),
                             0,
                             context->source_dtd,
                             context->view_dtd};
    return read_clock(&context->cx, &options->now);
}

const FocalProgram *focal_program_load(FocalContext *context, const char *path) {
    LoadOptions options;
    if (!api_begin(context, path) || !api_load_options(context, &options))
        return NULL;
    return api_end(context, program_load(&context->cx, path, &options));
}

const FocalProgram *focal_program_parse(FocalContext *context, const char *name, const char *text) {
    LoadOptions options;
    if (!api_begin(context, name && text) || !api_load_options(context, &options))
        return NULL;
    return api_end(context, program_from_text(&context->cx, name, text_of(text), &options));
}

const FocalProgram *focal_program_expression(FocalContext *context, const char *expression) {
    LoadOptions options;
    if (!api_begin(context, expression) || !api_load_options(context, &options))
        return NULL;
    return api_end(context, program_from_expression(&context->cx, text_of(expression), &options));
}

const FocalLens *focal_program_lens(FocalContext *context, const FocalProgram *program,
                                    const char *name) {
    if (!api_begin(context, program))
        return NULL;
    return api_end(
        context,
        lens_with_proof(&context->cx, program_lens(&context->cx, (const Program *)program, name)));
}

size_t focal_program_test_count(const FocalProgram *program) {
    return program ? ((const Program *)program)->test_count : 0;
}

bool focal_program_test(FocalContext *context, const FocalProgram *program, size_t index,
                        const char **shown) {
    if (!api_begin(context, program && shown))
        return false;
    *shown = "";
    if (index >= focal_program_test_count(program))
        return REFUSE(&context->cx, "the program has no test number %zu", index);
    Buffer output = {0};
    bool passed = test_run(&context->cx, &((const Program *)program)->tests[index], &output);
    const char *text = buffer_finish(&context->cx, &output);
    *shown = text ? text : "";
    return passed && text;
}
