/* Fuzzes the parser and the checker of the language whose extension FOCAL_FUZZ_FORMAT gives. A
 * BiFluX program is also run, so this must be started at the project's root. */
#include <focal/focal.h>

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MARKS "examples/biflux/marks"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void run_both_ways(FocalContext *context, const FocalProgram *program) {
    static const char edited[] = "<xbel><title/><folder><title>f</title></folder><bookmark "
                                 "href='u'><title>t</title></bookmark></xbel>";
    const FocalLens *lens = focal_program_lens(context, program, NULL);
    const FocalTree *view = focal_document_tree(
        focal_document_parse(context, "view", focal_bytes(edited), "xml", FOCAL_READ_VIEW));
    const FocalTree *source = focal_document_tree(
        focal_document_load(context, MARKS ".xml", "xml", FOCAL_READ_SOURCE_ONLY));
    if (!focal_put(context, lens, view, source) && !focal_error(context))
        abort();
    if (!focal_create(context, lens, view) && !focal_error(context))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FocalContext *context = focal_context_new();
    char *text = strndup((const char *)data, size);
    const char *extension = getenv("FOCAL_FUZZ_FORMAT");
    char name[32];
    if (!context || !text || !extension || snprintf(name, sizeof name, "input.%s", extension) < 0)
        abort();
    bool is_biflux = strcmp(extension, "bx") == 0;
    if (is_biflux && !focal_set_dtds(context, MARKS ".source.dtd", MARKS ".view.dtd"))
        abort();
    const FocalProgram *program = focal_program_parse(context, name, text);
    if (!program && !focal_error_report(context)[0])
        abort();
    if (program && is_biflux)
        run_both_ways(context, program);
    free(text);
    focal_context_free(context);
    return 0;
}
