#include "lang/value.h"

#include "lang/builtins.h"
#include "lang/evaluate.h"
#include "trees/copy_out.h"
#include "trees/list.h"

/* The checker rules these failures out, but for what comes from a `.boom` module. */
static const void *as_kind(Context *cx, Value value, ValueKind kind, const char *wanted) {
    return value.kind == kind ? value.pointer : FAIL(cx, "expected %s", wanted);
}

const Tree *as_view(Context *cx, Value value) {
    return as_kind(cx, value, VALUE_TREE, "a view");
}

const Tree *as_tree(Context *cx, Value value) {
    const Tree *tree = as_view(cx, value);
    return tree == MISSING ? FAIL(cx, "expected a tree, found missing") : tree;
}

const Tree *as_name(Context *cx, Value value) {
    const Tree *tree = as_view(cx, value);
    return tree && tree_is_value(tree) ? tree : FAIL(cx, "expected a name");
}

const Schema *as_schema(Context *cx, Value value) {
    if (value.kind == VALUE_TREE)
        return schema_tree(cx, as_tree(cx, value));
    return as_kind(cx, value, VALUE_SCHEMA, "a schema");
}

Names as_names(Context *cx, Value value) {
    /* [{}] is also the set {"*h", "*t"}. */
    const Tree *list =
        value.kind == VALUE_TREE && tree_is_cell(value.pointer) ? value.pointer : NULL;
    if (list && (list->count > 1 || list_head(list)->kind != TREE_EMPTY))
        return (Names){FAIL(cx, "a set of names is written in braces, as in {a, b}; found a list")};
    const Schema *schema = as_schema(cx, value);
    return schema ? schema_names(cx, schema) : (Names){0};
}

const Lens *as_lens(Context *cx, Value value) {
    if (value.kind == VALUE_STRING_LENS)
        return lens_on_text(cx, value.pointer);
    if (value.kind == VALUE_REGEX)
        return lens_on_text(cx, string_copy((StringSite){cx}, value.pointer));
    return as_kind(cx, value, VALUE_LENS, "a lens");
}

const Matcher *as_matcher(Context *cx, Value value) {
    return as_kind(cx, value, VALUE_MATCHER, "a matcher");
}

/* A function that a lens keeps, to call while it runs. */
typedef struct Callback {
    Value function;
    Place place;
} Callback;

static const Callback *callback(Site site, Value function) {
    return allocate_copy(site.cx, &(Callback){function, site.place}, sizeof(Callback));
}

static Value call_back(Context *cx, const Callback *callback, const Tree *argument) {
    Evaluator evaluator = {.cx = cx};
    return apply(&evaluator, callback->function, value_of(VALUE_TREE, argument), callback->place);
}

static const Lens *lens_for_label(Context *cx, const void *data, const Tree *label) {
    return as_lens(cx, call_back(cx, data, tree_value(cx, tree_text(label))));
}

/* A call leaves closures, schemas and lenses behind that far outweigh its result, and a lens may
 * call a function for every record of a file. So only the result is kept. */
static const Tree *tree_for_tree(Context *cx, const void *data, const Tree *tree) {
    Context scratch = context_scratch(cx);
    const Tree *result =
        tree_copy_out(cx, &scratch.arena, as_view(&scratch, call_back(&scratch, data, tree)));
    cx->work_done += scratch.work_done;
    arena_free(&scratch.arena);
    return result;
}

LensMap as_lens_map(Site site, Value value) {
    if (value.kind == VALUE_LENS_MAP)
        return *(const LensMap *)value.pointer;
    const Callback *function =
        as_kind(site.cx, value, VALUE_FUNCTION, "a lens map") ? callback(site, value) : NULL;
    return (LensMap){.labels = function ? EMPTY : NULL, .maker = {lens_for_label, function}};
}

TreeFunction as_tree_function(Site site, Value value) {
    if (value.kind != VALUE_FUNCTION)
        return (TreeFunction){.lens = as_lens(site.cx, value)};
    const Callback *function = callback(site, value);
    const Closure *closure = value.pointer;
    const Builtin *builtin = builtin_awaiting_last(value);
    const Binding *parameter = closure->builtin ? NULL : closure->function->bindings;
    for (size_t i = 0; parameter && i < closure->count; i++)
        parameter = parameter->next;
    return (TreeFunction){.apply = function ? tree_for_tree : NULL,
                          .data = function,
                          .is_total =
                              builtin && builtin->is_total && builtin->is_total(closure->arguments),
                          .is_constant = parameter && !parameter->next && !parameter->is_used};
}
