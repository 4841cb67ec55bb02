#include "strings/run.h"

#include "core/limits.h"

bool part_survey(StringRun *run, const StringLens *lens, Text view, Survey survey) {
    if (survey.wants_key ? lens->has_keys : lens->tag_count > 0)
        return lens->class->survey(run, lens, view, survey);
    if (survey.is_in_key)
        buffer_add(survey.found, view);
    return true;
}

static Text finish_text(Context *cx, Buffer *text, bool done) {
    size_t length = text->length;
    if (length > LIMIT_FILE_BYTES)
        context_past_limit(cx, "a text has too many bytes", LIMIT_FILE_BYTES);
    if (done && length <= LIMIT_FILE_BYTES)
        return (Text){buffer_finish(cx, text), length};
    buffer_free(text);
    return (Text){0};
}

Text get_text(StringRun *run, const StringLens *lens, Text source) {
    Buffer *out = run->out;
    Buffer text = {0};
    run->out = &text;
    bool done = source.data && part_get(run, lens, source);
    run->out = out;
    return finish_text(run->cx, &text, done);
}

Text put_text(StringRun *run, const StringLens *lens, Text view, Text source) {
    Buffer *out = run->out;
    Buffer text = {0};
    run->out = &text;
    bool done = view.data && part_put(run, lens, view, source);
    run->out = out;
    return finish_text(run->cx, &text, done);
}

Text string_run(Context *cx, bool (*work)(StringRun *run, const void *data), const void *data) {
    Context scratch = context_scratch(cx);
    Buffer out = {0};
    StringRun run = {&scratch, context_scratch(cx), .out = &out};
    run.splitting.cx = &run.stack;
    bool done = work(&run, data);
    splitting_free(&run.splitting);
    arena_free(&run.stack.arena);
    arena_free(&scratch.arena);
    return finish_text(cx, &out, done);
}

typedef struct Job {
    const StringLens *lens;
    Text view, source;
} Job;

static bool perform(StringRun *run, const void *data) {
    const Job *job = data;
    return job->view.data ? put_aligned(run, job->lens, job->view, job->source)
                          : part_get(run, job->lens, job->source);
}

Text string_get(Context *cx, const StringLens *lens, Text source) {
    return source.data ? string_run(cx, perform, &(Job){lens, {0}, source}) : source;
}

Text string_put(Context *cx, const StringLens *lens, Text view, Text source) {
    return view.data ? string_run(cx, perform, &(Job){lens, view, source}) : view;
}
