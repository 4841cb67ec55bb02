/* Lenses that do not look at a tree's shape: id, const, assert and probe. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"
#include "trees/compare.h"
#include "trees/path.h"
#include "trees/print_notation.h"

/* id : C <-> C */

static const Tree *id_get(Run *run, const Lens *lens, const Tree *source) {
    return source;
}

static const Tree *id_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return view;
}

bool fused_id(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    return true;
}

const Lens *lens_id(Site site) {
    static const LensClass class = {"id", .get = id_get, .put = id_put, .fused = fused_id,
                                    .type = type_of_id};
    return LENS_NEW(site, &class, Lens, 0);
}

/* const v d : C <-> {v}, where d is in C */

typedef struct Const {
    Lens lens;
    const Tree *view, *fallback;
} Const;

static const Tree *const_get(Run *run, const Lens *lens, const Tree *source) {
    return ((const Const *)lens)->view;
}

static const Tree *const_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Const *self = (const Const *)lens;
    if (!tree_equal(view, self->view))
        return lens_fail(run, view, "const needs its view, %s, to stay as it is",
                         tree_summary(self->view).string);
    return source == MISSING ? self->fallback : source;
}

static bool const_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    return edge_buffer_set(buffer, ((const Const *)lens)->view);
}

static const Schema *const_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Const *self = (const Const *)lens;
    typing_needs_default(typing, lens, self->fallback, source, source);
    return schema_tree(typing->solver.cx, self->view);
}

const Lens *lens_const(Site site, const Tree *view, const Tree *fallback) {
    static const LensClass class = {"const", .get = const_get, .put = const_put,
                                    .fused = const_fused, .type = const_type};
    return view && fallback ? LENS_NEW(site, &class, Const, .view = view, .fallback = fallback)
                            : NULL;
}

/* assert S : S <-> S */

typedef struct Assert {
    Lens lens;
    const Schema *schema;
    const char *complaint;
} Assert;

static const Tree *assert_get(Run *run, const Lens *lens, const Tree *tree) {
    const Assert *self = (const Assert *)lens;
    Verdict verdict = run->proofs ? VERDICT_YES : schema_has(&run->membership, self->schema, tree);
    if (verdict == VERDICT_NO)
        schema_explain(&run->membership, self->schema, tree, self->complaint);
    return verdict == VERDICT_YES ? tree : NULL;
}

static const Tree *assert_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return assert_get(run, lens, view);
}

static const Schema *assert_schema(const Lens *lens) {
    return ((const Assert *)lens)->schema;
}

static const Schema *assert_type(Typing *typing, const Lens *lens, const Schema *source) {
    return typing_needs(typing, lens, source, ((const Assert *)lens)->schema,
                        "needs every source to be in its schema");
}

const Lens *lens_assert(Site site, const Schema *schema, const char *complaint) {
    static const LensClass class = {"assert", .get = assert_get, .put = assert_put,
                                    .view_schema = assert_schema, .type = assert_type};
    return schema && complaint
               ? LENS_NEW(site, &class, Assert, .schema = schema, .complaint = complaint)
               : NULL;
}

/* probe m : C <-> C */

typedef struct Probe {
    Lens lens;
    const Tree *message;
} Probe;

static const Tree *show(Run *run, const Lens *lens, const char *direction, const Tree *tree) {
    Listener listener = run->cx->listener;
    if (!listener.notify)
        return tree;
    if (run->cx->fusion == FUSION_IN_PROGRESS)
        return FAIL(run->cx, "a fused get may be run again, and so cannot show anything");
    Buffer line = {0};
    buffer_format(&line, "probe %s %s: ", LABEL(((const Probe *)lens)->message), direction);
    notation_print(tree, &line);
    buffer_add_char(&line, '\0');
    bool printed = buffer_ok(run->cx, &line);
    if (printed)
        listener.notify(listener.data, line.data);
    buffer_free(&line);
    return printed ? tree : NULL;
}

static const Tree *probe_get(Run *run, const Lens *lens, const Tree *source) {
    return show(run, lens, "get", source);
}

static const Tree *probe_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return show(run, lens, "put", view);
}

const Lens *lens_probe(Site site, const Tree *message) {
    static const LensClass class = {"probe", .get = probe_get, .put = probe_put,
                                    .type = type_of_id};
    return message ? LENS_NEW(site, &class, Probe, .message = message) : NULL;
}
