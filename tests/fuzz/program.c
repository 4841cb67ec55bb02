/* Fuzzes the parser and the checker of the language whose extension FOCAL_FUZZ_FORMAT gives. */
#include <focal/focal.h>

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FocalContext *context = focal_context_new();
    char *text = strndup((const char *)data, size);
    const char *extension = getenv("FOCAL_FUZZ_FORMAT");
    char name[32];
    if (!context || !text || !extension || snprintf(name, sizeof name, "input.%s", extension) < 0)
        abort();
    bool is_refused = !focal_program_parse(context, name, text);
    if (is_refused && !focal_error_report(context)[0])
        abort();
    free(text);
    focal_context_free(context);
    return 0;
}
