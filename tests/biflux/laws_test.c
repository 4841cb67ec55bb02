/* UpdateQuery and QueryUpdate for the examples, on documents drawn from their DTDs. */
#include "biflux/types.h"
#include "lang/program.h"
#include "tests/support/string_lenses.h"
#include "trees/list.h"
#include "xml/markup.h"

#include "tests/support/fixture.h"
#include "tests/support/formatted.h"

TestSuite(biflux_laws, .fini = free_fixture);

enum { ROUNDS = 400, DEEPEST = 7 };

/* Few, so that keys often match and repeat, and conditions often hold. */
static const Tree *drawn_text(const Tree *tag) {
    if (text_is(tree_text(tag), "email"))
        return tree_value(cx, text_of(PICK("a@work.example", "b@work.example", "c@work.example",
                                           "a@home.example")));
    return tree_value(cx, text_of(PICK("Querying XML", "Querying XML", "Ada", "Bo", "<&> é", "")));
}

static void random_tree(const XmlType *type, const Tree *parent, size_t depth, Buffer *nodes);

static const Tree *drawn_element(const XmlType *type, size_t depth) {
    const DtdElement *declared = type_declaration(type);
    Buffer children = {0};
    random_tree(type_content(type), type->tag, depth + 1, &children);
    const Tree *body = tree_edge(cx, CHILDREN_LABEL, list_from_buffer(cx, &children));
    for (size_t i = 0; i < declared->attribute_count; i++)
        if (declared->attributes[i].is_required || random_below(2))
            body = tree_set(cx, body, declared->attributes[i].name, drawn_text(type->tag));
    return tree_edge(cx, type->tag, body);
}

static void random_tree(const XmlType *type, const Tree *parent, size_t depth, Buffer *nodes) {
    const Tree *text = type->kind == XML_TEXT ? drawn_text(parent) : NULL;
    if (type->kind == XML_ELEMENT || (text && text->count))
        buffer_push(
            nodes,
            &(const Tree *){text ? tree_edge(cx, TEXT_LABEL, text) : drawn_element(type, depth)},
            sizeof(const Tree *));
    size_t count = type->kind == XML_CHOICE ? 1
                   : type->kind != XML_STAR ? type->count
                   : depth < DEEPEST        ? random_below(4)
                                            : 0;
    for (size_t i = 0; i < count; i++)
        random_tree(type->parts[type->kind == XML_SEQUENCE ? i : random_below(type->count)], parent,
                    depth, nodes);
}

static const XmlType *root_of(const char *name, const char *side) {
    const Grammar *grammar = grammar_read(cx, formatted("examples/biflux/%s.%s.dtd", name, side));
    cr_assert(grammar, "%s", cx->error->message);
    return grammar_root(cx, grammar);
}

/* False for a refusal, which must give the one reason that this example has for one. */
static bool is_done(const Tree *result, const char *excuse) {
    cr_assert(result || (excuse && strstr(cx->error->message, excuse)), "%s", cx->error->message);
    error_clear(cx->error);
    return result;
}

static void check_laws(const char *name, const char *get_excuse, const char *put_excuse) {
    const Program *program =
        program_load(cx, formatted("examples/biflux/%s.bx", name), &(LoadOptions){0});
    cr_assert(program, "%s", cx->error->message);
    const Lens *procedure = program_lens(cx, program, NULL);
    const XmlType *sources = root_of(name, "source");
    const XmlType *views = root_of(name, "view");
    const PutOptions literally = {.literal = true};
    size_t puts = 0;
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        seed_random(seed);
        const Tree *source = drawn_element(sources, 0);
        const Tree *own_view = lens_get(cx, procedure, source);
        if (!is_done(own_view, get_excuse))
            continue;
        assert_trees_equal(lens_put(cx, procedure, own_view, source, literally), source);
        const Tree *view = drawn_element(views, 0);
        const Tree *result = lens_put(cx, procedure, view, source, literally);
        if (!is_done(result, put_excuse))
            continue;
        puts++;
        assert_trees_equal(lens_get(cx, procedure, result), view);
    }
    cr_assert_gt(puts, ROUNDS / 5);
}

Test(biflux_laws, hold_for_books) {
    check_laws("books", "the source", NULL);
}

Test(biflux_laws, hold_for_staff) {
    check_laws("staff", NULL, "after this update");
}

Test(biflux_laws, hold_for_social) {
    check_laws("social", NULL, NULL);
}

Test(biflux_laws, hold_for_marks) {
    check_laws("marks", NULL, NULL);
}

Test(biflux_laws, hold_for_versions) {
    check_laws("versions", NULL, NULL);
}
