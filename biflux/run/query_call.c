/* A procedure's query. Branches that are tried in turn often make the same call, which would double
 * the work at each level of a recursion, so under those its outcome is remembered. */
#include "biflux/run/run.h"

#include "trees/compare.h"
#include "trees/list.h"

typedef struct Outcome {
    const Tree *arguments, *views;
    const Error *failure;
} Outcome;

/* Of the running procedure. */
static const Tree *parameters_wrapped(BxRun *run, const Procedure *procedure, bool are_views) {
    Buffer trees = {0};
    for (const BxPattern *each = procedure->parameters; each; each = each->next) {
        const Variable *variable = each->variable;
        Nodes nodes = !are_views        ? run->slots[variable->slot]
                      : variable->whole ? view_part_build(run, variable->whole)
                                        : no_nodes;
        buffer_push(&trees, &(const Tree *){nodes_wrapped(run, nodes)}, sizeof(const Tree *));
    }
    trees.length = run->cx->error->raised ? 0 : trees.length;
    const Tree *list = list_from_buffer(run->cx, &trees);
    return run->cx->error->raised ? NULL : list;
}

static const Tree *views_of(BxRun *run, const Procedure *procedure, Nodes focus) {
    return statement_query(run, procedure->body, focus) ? parameters_wrapped(run, procedure, true)
                                                        : NULL;
}

static const Tree *views_remembered(BxRun *run, const Procedure *procedure, Nodes focus) {
    Context *cx = run->cx;
    Outcome outcome = {parameters_wrapped(run, procedure, false)};
    if (!outcome.arguments)
        return NULL;
    TableKey key = TABLE_KEY(procedure, tree_hash(outcome.arguments));
    const Outcome *known = table_find(&run->queried, key);
    if (known && tree_equal(known->arguments, outcome.arguments)) {
        if (known->failure)
            *cx->error = *known->failure;
        return known->views;
    }
    if (!(outcome.views = views_of(run, procedure, focus)) &&
        !(outcome.failure = allocate_copy(cx, cx->error, sizeof(Error))))
        return NULL;
    return table_store(cx, &run->queried, key, allocate_copy(cx, &outcome, sizeof outcome))
               ? outcome.views
               : NULL;
}

const Tree *call_query(BxRun *run, const Procedure *procedure, Call *call) {
    call_swap(run, call);
    const Tree *views = (run->branches_open || run->queried.count ? views_remembered : views_of)(
        run, procedure, call->focus);
    call_swap(run, call);
    return views;
}
