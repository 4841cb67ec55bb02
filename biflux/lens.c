/* A procedure as a lens between two valid XML documents. */
#include "biflux/run/run.h"

#include "combinators/machine/run.h"
#include "trees/compare.h"
#include "trees/path.h"

typedef struct ProcedureLens {
    Lens lens;
    Biflux program;
    const Procedure *procedure;
    const Variable *source, *view;
} ProcedureLens;

static bool is_valid(Context *cx, const Variable *side, const Tree *tree, const char *what) {
    return tree &&
           validator_accepts(cx, side->type->grammar->validator, tree, side->type->tag, what);
}

/* The query's view if `view` is NULL, and otherwise the updated source. */
static const Tree *run_procedure(Context *cx, const ProcedureLens *self, const Tree *source,
                                 const Tree *view, bool verifies) {
    BxRun run = {cx, context_scratch(cx), &self->program, .verifies = verifies};
    Nodes arguments[2] = {0};
    bool is_view_first = self->procedure->parameters->variable == self->view;
    arguments[is_view_first] =
        source == MISSING ? nodes_default(&run, self->source->type) : nodes_of_tree(&run, source);
    arguments[!is_view_first] = nodes_of_tree(&run, view);
    Call call = call_new(&run, self->procedure, arguments);
    call_swap(&run, &call);
    Nodes result = FAILED_NODES;
    if (view && (result = statement_update(&run, self->procedure->body, call.focus)).at)
        result = node_children(&run, result.at);
    else if (!view && call.focus.at && statement_query(&run, self->procedure->body, call.focus))
        result = view_part_build(&run, self->view->whole);
    const Tree *tree = result.count == 1 ? result.at->tree
                                         : FAIL(cx, "the %s would not have one root element",
                                                view ? "source" : "view");
    table_free(&run.queried);
    arena_free(&run.work.arena);
    return tree;
}

static const Tree *procedure_get(Run *run, const Lens *lens, const Tree *source) {
    const ProcedureLens *self = (const ProcedureLens *)lens;
    const Tree *view = is_valid(run->cx, self->source, source, "the source")
                           ? run_procedure(run->cx, self, source, NULL, false)
                           : NULL;
    return is_valid(run->cx, self->view, view, "the view that this source gives") ? view : NULL;
}

static void tell_difference(Context *cx, const Tree *view, const Tree *again) {
    Error *error = cx->error;
    Path path = {0};
    path_to_difference(&view, &again, &path);
    size_t length = strlen(error->message);
    format_into(error->message + length, sizeof error->message - length,
                ": %s would come back as %s", tree_summary(view).string,
                tree_summary(again).string);
    error->origin = tree_origin(view);
    for (size_t i = BUFFER_COUNT(&path, PathStep); i-- > 0;)
        error_at_origin(error, tree_origin(BUFFER_ITEMS(&path, PathStep)[i].parent));
    buffer_free(&path);
}

/* UpdateQuery is tested once, on the whole. Only if it fails is the statement at fault sought. */
static const Tree *procedure_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const ProcedureLens *self = (const ProcedureLens *)lens;
    Context *cx = run->cx;
    const Tree *result = is_valid(cx, self->view, view, "the view")
                             ? run_procedure(cx, self, source, view, false)
                             : NULL;
    if (!is_valid(cx, self->source, result, "the updated source"))
        return NULL;
    Context scratch = context_scratch(cx);
    const Tree *again = run_procedure(&scratch, self, result, NULL, false);
    bool gives_view = again && tree_equal(again, view);
    if (!gives_view && !cx->error->is_fatal) {
        error_clear(cx->error);
        run_procedure(&scratch, self, source, view, true);
        context_fail(cx, "the updated source would not give this view back");
        if (again)
            tell_difference(cx, view, again);
    }
    arena_free(&scratch.arena);
    return gives_view ? result : NULL;
}

const Lens *biflux_lens(Context *cx, const Biflux *program, const Procedure *procedure) {
    static const LensClass class = {"a BiFluX procedure", .get = procedure_get,
                                    .put = procedure_put, .format = "xml"};
    const Variable *sides[SIDE_BOTH] = {0};
    size_t count = 0;
    for (const BxPattern *each = procedure->parameters; each; each = each->next, count++)
        if (each->type->grammar ==
            (each->variable->side == SIDE_VIEW ? program->view : program->source))
            sides[each->variable->side] = each->variable;
    if (count != 2 || !sides[SIDE_SOURCE] || !sides[SIDE_VIEW])
        return NULL;
    return LENS_NEW(((Site){cx, procedure->place}), &class, ProcedureLens, .program = *program,
                    .procedure = procedure, .source = sides[SIDE_SOURCE], .view = sides[SIDE_VIEW]);
}
