#include "focal/check.h"

#include "api/api.h"
#include "checking/string_lens.h"
#include "lang/program.h"
#include "trees/copy_out.h"
#include "xml/dtd/dtd.h"

size_t focal_program_check_count(const FocalProgram *program) {
    return program ? ((const Program *)program)->annotated_count : 0;
}

static const FocalTree *kept(Context *cx, const Context *scratch, const Tree *tree) {
    return tree == MISSING ? NULL : (const FocalTree *)tree_copy_out(cx, &scratch->arena, tree);
}

static bool check_lens(Context *cx, const Program *program, const Lens *lens,
                       const Tree *const *samples, size_t count, FocalFinding *shown) {
    static const FocalVerdict verdicts[] = {[CHECK_PROVED] = FOCAL_PROVED,
                                            [CHECK_TESTED] = FOCAL_TESTED,
                                            [CHECK_REFUTED] = FOCAL_REFUTED,
                                            [CHECK_UNPROVED] = FOCAL_UNPROVED};
    Context scratch = context_scratch(cx);
    Finding finding = {0};
    Buffer report = {0};
    Buffer views = {0};
    if (lens_string_lens(lens)) {
        if (!string_lens_check(&scratch, lens_string_lens(lens), &finding.verdict, &report, &views))
            error_in_program(cx->error, lens->place);
    } else if (lens_check(&scratch, lens, samples, count, &finding)) {
        finding_describe(&finding, &report);
        schema_print(cx, finding.views, program->schemas, program->schema_count, &views);
        shown->source = kept(cx, &scratch, finding.trials.failure.source);
        shown->view = kept(cx, &scratch, finding.trials.failure.view);
    }
    shown->verdict = verdicts[finding.verdict];
    shown->report = buffer_finish(cx, &report);
    shown->view_schema = buffer_finish(cx, &views);
    arena_free(&scratch.arena);
    return !cx->error->raised;
}

const FocalFinding *focal_program_check(FocalContext *context, const FocalProgram *program,
                                        size_t index, const FocalTree *const *samples,
                                        size_t sample_count) {
    bool has_samples = samples || !sample_count;
    for (size_t i = 0; has_samples && i < sample_count; i++)
        has_samples = samples[i];
    if (!api_begin(context, program && has_samples))
        return NULL;
    Context *cx = &context->cx;
    if (index >= focal_program_check_count(program))
        return FAIL(cx, "the program has no annotated lens number %zu", index);
    NamedLens named = ((const Program *)program)->annotated[index];
    FocalFinding finding = {copy_text(cx, named.name), FOCAL_UNCHECKED,
                            "it takes arguments, and the program never gives it any\n", ""};
    bool done = finding.name &&
                (!named.lens || check_lens(cx, (const Program *)program, named.lens,
                                           (const Tree *const *)samples, sample_count, &finding));
    return done ? allocate_copy(cx, &finding, sizeof finding) : NULL;
}

FocalBytes focal_schemas_from_dtd(FocalContext *context, const char *path) {
    if (!api_begin(context, path))
        return (FocalBytes){0};
    Buffer text = {0};
    const Dtd *dtd = dtd_read(&context->cx, path);
    return api_end_with_bytes(context, dtd && dtd_print_schemas(&context->cx, dtd, &text), &text);
}
