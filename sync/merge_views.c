/* Merging three trees that a program holds itself. */
#include "sync/replicas.h"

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
    ConflictLog log = {judge, data, {0}};
    Triple trees = {
        {(const Tree *)replicas->base, (const Tree *)replicas->a, (const Tree *)replicas->b}};
    fine = fine && tree_merge(cx, &rules, (Judge){conflict_log_decide, &log}, &trees);
    buffer_free(&log.left);
    buffer_free(&rules.lists);
    if (fine)
        *replicas =
            (FocalReplicas){(const FocalTree *)trees.of[BASE], (const FocalTree *)trees.of[SIDE_A],
                            (const FocalTree *)trees.of[SIDE_B]};
    return fine;
}
