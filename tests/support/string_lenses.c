#include "tests/support/string_lenses.h"

#include "combinators/lenses.h"
#include "lang/program.h"
#include "tests/support/fixture.h"
#include "tests/support/formatted.h"

const StringLens *string_lens_or_none(const char *expression) {
    const Program *program = program_from_text(
        cx, "test.boom", text_of(formatted("let main : lens = %s", expression)), &(LoadOptions){0});
    cr_assert(program || !strstr(cx->error->message, "expected"), "%s in %s", cx->error->message,
              expression);
    error_clear(cx->error);
    return program ? lens_string_lens(program_lens(cx, program, NULL)) : NULL;
}

const char *pick(const char *const *choices, size_t count) {
    return choices[random_below(count)];
}

Text drawn_from(const Regex *regex, size_t length) {
    Random random = {random_below(SIZE_MAX)};
    Text text = dfa_random_string(cx, regex->dfa, &random, random_below(length + 1));
    cr_assert(text.data && dfa_matches(regex->dfa, text));
    return text;
}
