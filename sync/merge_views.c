/* Merging three trees that a program holds itself. */
#include "sync/merge/merge.h"
#include "sync/replicas.h"

typedef struct Caller {
    FocalJudge *judge;
    void *data;
} Caller;

static Side ask_caller(void *data, const Conflict *conflict) {
    const Caller *caller = data;
    const Tree *const *of = conflict->trees.of;
    FocalConflict shown = {conflict->place, conflict->text, (const FocalTree *)of[BASE],
                           (const FocalTree *)of[SIDE_A], (const FocalTree *)of[SIDE_B]};
    FocalSide winner = caller->judge ? caller->judge(caller->data, &shown) : FOCAL_NEITHER;
    return winner == FOCAL_A ? SIDE_A : winner == FOCAL_B ? SIDE_B : BASE;
}

bool merge_views(const SyncContext *context, FocalReplicas *replicas, const Lens *lens,
                 const Tree *source, FocalJudge *judge, void *data) {
    MergeRules rules = {0};
    if (!default_rules(context, &rules))
        return false;
    Context *cx = context->cx;
    CachedGet *cached = lens ? cached_get_new(cx, lens, source) : NULL;
    rules.is_for_documents = false;
    rules.schema = lens ? lens_view_schema(lens) : NULL;
    rules.identity = lens ? NULL : rules.identity;
    bool fine = !lens || (cached && rules_learn(cx, &rules, cached));
    cached_get_free(cached);
    Triple trees = {
        {(const Tree *)replicas->base, (const Tree *)replicas->a, (const Tree *)replicas->b}};
    fine = fine && tree_merge(cx, &rules, (Judge){ask_caller, &(Caller){judge, data}}, &trees);
    buffer_free(&rules.lists);
    if (fine)
        *replicas =
            (FocalReplicas){(const FocalTree *)trees.of[BASE], (const FocalTree *)trees.of[SIDE_A],
                            (const FocalTree *)trees.of[SIDE_B]};
    return fine;
}
