/* Lenses made of functions. Nothing about them follows from a typing rule: it is the check before
 * writing that holds them to PutGet. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"

typedef struct FunctionLens {
    Lens lens;
    TreeFunction get, put;
    Text before, after;
} FunctionLens;

static const Tree *applied(Run *run, const Lens *lens, TreeFunction function, const Tree *tree) {
    const Tree *result = tree ? call_function(run, function, tree) : NULL;
    return result == MISSING
               ? lens_fail(run, tree, "%s needs a function that does not give missing",
                           lens->class->name)
               : result;
}

/* via f g: f is its get, and g, which is given {view = ..., ?source = ...}, its put */

static const Tree *via_get(Run *run, const Lens *lens, const Tree *source) {
    return applied(run, lens, ((const FunctionLens *)lens)->get, source);
}

static bool via_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const Lens *get = ((const FunctionLens *)lens)->get.lens;
    return get ? fused_call_composite(run, get, buffer)
               : edge_buffer_set(buffer, via_get(run, lens, edge_buffer_tree(run->cx, buffer)));
}

static const Tree *via_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    static const ValueNode labels[] = {STATIC_VALUE("view"), STATIC_VALUE("source")};
    const Edge both[] = {{&labels[0].tree, view}, {&labels[1].tree, source}};
    return applied(run, lens, ((const FunctionLens *)lens)->put,
                   tree_of(run->cx, both, COUNT_OF(both)));
}

static const Schema *via_type(Typing *typing, const Lens *lens, const Schema *source) {
    typing_cannot_decide(typing, lens, "is made of functions, of which the rules know nothing",
                         NULL);
    return type_of_function(typing, lens, ((const FunctionLens *)lens)->get, source);
}

const Lens *lens_via(Site site, TreeFunction get, TreeFunction put) {
    static const LensClass class = {"via", .get = via_get, .put = via_put, .fused = via_fused,
                                    .type = via_type};
    return LENS_NEW(site, &class, FunctionLens, .get = get, .put = put);
}

/* compute f: f is its get, and its view cannot be changed */

static const Tree *compute_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return lens_fail(run, view, "this part of the view is computed, and needs to stay as it is");
}

const Lens *lens_compute(Site site, TreeFunction get) {
    static const LensClass class = {"compute", .get = via_get, .put = compute_put,
                                    .fused = via_fused, .type = via_type};
    return LENS_NEW(site, &class, FunctionLens, .get = get);
}

/* on_put f: id, but a changed tree passes through f on its way back */

static const Tree *same_get(Run *run, const Lens *lens, const Tree *source) {
    return source;
}

static const Tree *finishing_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return run->is_surveying ? view : applied(run, lens, ((const FunctionLens *)lens)->put, view);
}

const Lens *lens_on_put(Site site, TreeFunction finish) {
    static const LensClass class = {"on_put", .get = same_get, .put = finishing_put,
                                    .fused = fused_id};
    return LENS_NEW(site, &class, FunctionLens, .put = finish);
}

/* raise_counter before after f: id, but a change raises a number in the file's layout to f's */

static const Tree *counter_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const FunctionLens *self = (const FunctionLens *)lens;
    const Tree *number = finishing_put(run, lens, view, source);
    if (!number || run->is_surveying || !run->options.counters)
        return number ? view : NULL;
    if (!tree_is_value(number))
        return lens_fail(run, number, "raise_counter needs a number");
    Counter counter = {self->before, self->after, tree_text(number)};
    return BUFFER_PUSH(run->cx, run->options.counters, Counter, counter) ? view : NULL;
}

const Lens *lens_raise_counter(Site site, const Tree *before, const Tree *after,
                               TreeFunction number) {
    static const LensClass class = {"raise_counter", .get = same_get, .put = counter_put,
                                    .fused = fused_id};
    return LENS_NEW(site, &class, FunctionLens, .put = number, .before = tree_text(before),
                    .after = tree_text(after));
}
