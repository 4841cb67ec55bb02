#include "trees/rescue.h"

#include "core/memo.h"
#include "trees/list.h"

typedef struct Rescue {
    Context *cx;
    const Arena *doomed;
    Memo copies;
} Rescue;

static const Tree *rescued(Rescue *self, const Tree *tree);

static bool is_doomed(const Rescue *self, const void *address) {
    return arena_holds(self->doomed, address);
}

static const Tree *copy_value(Rescue *self, const Tree *tree) {
    ValueNode *copy = allocate_copy(self->cx, tree, sizeof *copy);
    /* An empty text may point just past the arena's end. */
    if (copy && (!tree->count || is_doomed(self, copy->text)))
        copy->text = allocate_copy(self->cx, copy->text, tree->count);
    return copy && copy->text ? &copy->tree : NULL;
}

static const Tree *copy_record(Rescue *self, const Tree *tree) {
    RecordNode *copy = (RecordNode *)tree_copy_node(self->cx, tree);
    for (size_t i = 0; copy && i < tree->count; i++) {
        Edge *edge = &copy->edges[i];
        if (!(edge->label = rescued(self, edge->label)) ||
            !(edge->child = rescued(self, edge->child)))
            return NULL;
    }
    return copy ? &copy->tree : NULL;
}

static const Tree *copy_array(Rescue *self, const Tree *tree) {
    ArrayNode *copy = allocate_copy(self->cx, tree, sizeof *copy);
    if (!copy || !is_doomed(self, copy->items))
        return copy ? &copy->tree : NULL;
    const Tree **items = list_draft(self->cx, tree->count);
    for (size_t i = 0; items && i < tree->count; i++)
        if (!(items[i] = rescued(self, copy->items[i])))
            return NULL;
    copy->items = items;
    return items ? &copy->tree : NULL;
}

/* In a loop, since a list may be longer than the stack is deep. */
static const Tree *copy_cells(Rescue *self, const Tree *tree) {
    const Tree *first = tree;
    const Tree **link = &first;
    while ((*link)->kind == TREE_CONS && is_doomed(self, *link)) {
        ConsNode *copy = (ConsNode *)tree_copy_node(self->cx, *link);
        if (!copy || !(copy->head = rescued(self, copy->head)))
            return NULL;
        *link = &copy->tree;
        link = &copy->tail;
    }
    return (*link = rescued(self, *link)) ? first : NULL;
}

static const Tree *rescued(Rescue *self, const Tree *tree) {
    if (!is_doomed(self, tree))
        return tree;
    const Tree *copy = memo_find(&self->copies, MEMO_KEY(tree, 0));
    if (copy)
        return copy;
    copy = tree->kind == TREE_VALUE   ? copy_value(self, tree)
           : tree->kind == TREE_ARRAY ? copy_array(self, tree)
           : tree->kind == TREE_CONS  ? copy_cells(self, tree)
                                      : copy_record(self, tree);
    return memo_store(self->cx, &self->copies, MEMO_KEY(tree, 0), copy) ? copy : NULL;
}

const Tree *tree_rescue(Context *cx, const Arena *doomed, const Tree *tree) {
    Rescue self = {cx, doomed};
    const Tree *copy = tree ? rescued(&self, tree) : NULL;
    memo_free(&self.copies);
    return copy;
}
