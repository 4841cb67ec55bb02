/* UPDATE ... FOR VIEW: matching a sequence of the source with one of the view. */
#include "biflux/run/run.h"

#include "trees/list.h"

typedef struct Aligning {
    BxRun *run;
    const Statement *statement;
    const Nodes *focus;
    Nodes old, views;
    Pairing pairing;
} Aligning;

/* Keys are compared by their texts, since the two sides may have different tags. */
static const Tree *key_of(const Aligning *self, Range range, const Node *node) {
    BxRun *run = self->run;
    Nodes context = one_node(node);
    TermScope scope = {self->focus, &context, 1, 1};
    if (!range.key || (range.pattern && !pattern_match(run, range.pattern, context, &scope)))
        return EMPTY;
    Buffer texts = {0};
    bool has_several = range.key->kind == TERM_SEQUENCE;
    for (const Term *part = has_several ? range.key->operands : range.key; part;
         part = has_several ? part->next : NULL) {
        Text text = nodes_text(run, term_value(run, part, &scope));
        buffer_push(&texts, &(const Tree *){text.data ? tree_value_copy(&run->work, text) : NULL},
                    sizeof(const Tree *));
    }
    if (run->cx->error->raised)
        texts.length = 0;
    return list_from_buffer(&run->work, &texts);
}

static bool pair_up(Aligning *self) {
    BxRun *run = self->run;
    size_t count = self->old.count;
    const Tree **keys = NEW_ARRAY(&run->work, const Tree *, count + self->views.count);
    for (size_t i = 0; keys && i < count + self->views.count; i++)
        keys[i] = i < count ? key_of(self, self->statement->target, &self->old.at[i])
                            : key_of(self, self->statement->view, &self->views.at[i - count]);
    if (run->cx->error->raised || !keys ||
        !pairing_init(&run->work, &self->pairing, count, self->views.count))
        return false;
    if (self->statement->target.key)
        return align_by_key(&run->work, &self->pairing, (Keys){keys, keys + count});
    align_by_position(&self->pairing, (Keys){keys, keys + count});
    return true;
}

static Nodes created(const Aligning *self, const Node *view) {
    const Statement *statement = self->statement;
    bool is_created = false;
    Nodes made = statement->unmatched_view
                     ? statement_perform(self->run, statement->unmatched_view,
                                         node_in_focus(self->run, view), &is_created)
                     : no_nodes;
    if (made.at && !is_created)
        return node_made_for(self->run, statement->made, statement->target.path,
                             statement->conditions);
    return !made.at || made.count == 1
               ? made
               : statement_fail(self->run, statement->unmatched_view, one_node(view),
                                "CREATE VALUE must give one element");
}

/* The source element for one of the view, or NULL. */
static const Tree *put_element(const Aligning *self, size_t index) {
    BxRun *run = self->run;
    const Statement *statement = self->statement;
    Nodes view = one_node(&self->views.at[index]);
    uint32_t old = self->pairing.old_of[index];
    Nodes result = FAILED_NODES;
    if (!pattern_match(run, statement->view.pattern, view, AT_FOCUS(self->focus)))
        statement_fail(run, statement, view, "this element of the view does not match the pattern");
    else if (statement_defines_view(run, statement) && statement_allows_view(run, statement, &view))
        result = old == UNPAIRED ? created(self, view.at) : one_node(&self->old.at[old]);
    result = result.count ? node_updated(run, statement, result.at, self->focus) : result;
    if (result.count != 1)
        statement_fail(run, statement, view, "MATCH must leave one element");
    return result.count == 1 ? result.at->tree : NULL;
}

static Nodes recovered(const Aligning *self, const Node *node) {
    BxRun *run = self->run;
    const Statement *statement = self->statement;
    bool is_kept = false;
    if (!statement->unmatched_source || !statement_selects(run, statement, node, self->focus))
        return no_nodes;
    Nodes kept =
        statement_perform(run, statement->unmatched_source, node_in_focus(run, node), &is_kept);
    return is_kept || !kept.at ? kept : no_nodes;
}

static Nodes merge_updated(const Aligning *self, const Node *results) {
    Nodes *places = NEW_ARRAY(&self->run->work, Nodes, self->old.count);
    for (size_t i = 0; places && i < self->old.count; i++)
        if (!(places[i] = self->pairing.new_of[i] == UNPAIRED ? recovered(self, &self->old.at[i])
                                                              : no_nodes)
                 .at)
            return FAILED_NODES;
    return places ? replace_paired(self->run, *self->focus, self->old,
                                   (Nodes){results, self->views.count}, &self->pairing, places)
                  : FAILED_NODES;
}

Nodes statement_align(BxRun *run, const Statement *statement, const Nodes *focus) {
    Aligning self = {run, statement, focus, statement_selection(run, statement, focus)};
    self.views =
        self.old.at ? term_value(run, statement->view.path, AT_FOCUS(focus)) : FAILED_NODES;
    Node *results = self.views.at && pair_up(&self) ? nodes_room(run, self.views.count) : NULL;
    bool has_changed = self.old.count != self.views.count;
    for (size_t i = 0; results && i < self.views.count; i++) {
        ArenaMark mark = arena_mark(&run->work.arena);
        if (!(results[i] = (Node){put_element(&self, i)}).tree)
            return FAILED_NODES;
        has_changed = has_changed || results[i].tree != self.old.at[i].tree;
        arena_rewind(&run->work.arena, mark);
    }
    pattern_unbind(run, statement->view.pattern);
    if (!results || !has_changed)
        return results ? *focus : FAILED_NODES;
    return self.old.count ? merge_updated(&self, results)
                          : replace_all(run, *focus, statement->target.path, self.old,
                                        (Nodes){results, self.views.count});
}
