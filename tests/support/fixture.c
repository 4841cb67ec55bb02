#include "tests/support/fixture.h"

#include "formats/json/json.h"
#include "lang/program.h"
#include "tests/support/formatted.h"
#include "trees/compare.h"
#include "trees/print_notation.h"

static Error error;
static Context context = {.error = &error};
Context *const cx = &context;
static uint64_t random_state;

void free_fixture(void) {
    arena_free(&cx->arena);
}

const Tree *tree(const char *notation) {
    Document document = {.name = "test", .codec = &tree_codec};
    document.bytes = (Text){copy_text(cx, text_of(notation)), strlen(notation)};
    cr_assert(document_read(cx, &document), "%s in %s", error.message, notation);
    return document.tree;
}

const Lens *lens(const char *expression) {
    const Program *program = program_from_expression(cx, text_of(expression), &(LoadOptions){0});
    cr_assert(program, "%s in %s", error.message, expression);
    return program_lens(cx, program, NULL);
}

const Schema *parsed_schema(const char *expression) {
    return lens_view_schema(lens(formatted("assert (%s)", expression)));
}

const char *shown(const Tree *value) {
    if (!value)
        return error.message;
    Buffer text = {0};
    notation_print(value, &text);
    return buffer_finish(cx, &text);
}

bool trees_are_equal(const Tree *a, const Tree *b) {
    return a && b && tree_equal(a, b);
}

void seed_random(uint64_t seed) {
    random_state = seed;
}

size_t random_below(size_t bound) {
    uint64_t bits = random_state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return (size_t)((bits ^ bits >> 31) % bound);
}
