#include "trees/copy_out.h"

#include "core/hash_table.h"
#include "trees/list.h"

typedef struct CopyOut {
    Context *cx;
    const Arena *old_arena;
    HashTable copies;
} CopyOut;

static const Tree *copied_out(CopyOut *self, const Tree *tree);

static bool is_doomed(const CopyOut *self, const void *address) {
    return arena_holds(self->old_arena, address);
}

static const Tree *copy_value(CopyOut *self, const Tree *tree) {
    ValueNode *copy = allocate_copy(self->cx, tree, sizeof *copy);
    /* An empty text may point just past the arena's end. */
    if (copy && (!tree->count || is_doomed(self, copy->text)))
        copy->text = allocate_copy(self->cx, copy->text, tree->count);
    return copy && copy->text ? &copy->tree : NULL;
}

static const Tree *copy_record(CopyOut *self, const Tree *tree) {
    RecordNode *copy = (RecordNode *)tree_copy_node(self->cx, tree);
    for (size_t i = 0; copy && i < tree->count; i++) {
        Edge *edge = &copy->edges[i];
        if (!(edge->label = copied_out(self, edge->label)) ||
            !(edge->child = copied_out(self, edge->child)))
            return NULL;
    }
    return copy ? &copy->tree : NULL;
}

static const Tree *copy_array(CopyOut *self, const Tree *tree) {
    ArrayNode *copy = allocate_copy(self->cx, tree, sizeof *copy);
    if (!copy || !is_doomed(self, copy->items))
        return copy ? &copy->tree : NULL;
    const Tree **items = list_reserve(self->cx, tree->count);
    for (size_t i = 0; items && i < tree->count; i++)
        if (!(items[i] = copied_out(self, copy->items[i])))
            return NULL;
    copy->items = items;
    return items ? &copy->tree : NULL;
}

/* In a loop, since a list may be longer than the stack is deep. */
static const Tree *copy_cells(CopyOut *self, const Tree *tree) {
    const Tree *first = tree;
    const Tree **link = &first;
    while ((*link)->kind == TREE_CONS && is_doomed(self, *link)) {
        ConsNode *copy = (ConsNode *)tree_copy_node(self->cx, *link);
        if (!copy || !(copy->head = copied_out(self, copy->head)))
            return NULL;
        *link = &copy->tree;
        link = &copy->tail;
    }
    return (*link = copied_out(self, *link)) ? first : NULL;
}

static const Tree *copied_out(CopyOut *self, const Tree *tree) {
    if (!is_doomed(self, tree))
        return tree;
    const Tree *copy = table_find(&self->copies, TABLE_KEY(tree, 0));
    if (copy)
        return copy;
    copy = tree->kind == TREE_VALUE   ? copy_value(self, tree)
           : tree->kind == TREE_ARRAY ? copy_array(self, tree)
           : tree->kind == TREE_CONS  ? copy_cells(self, tree)
                                      : copy_record(self, tree);
    return table_store(self->cx, &self->copies, TABLE_KEY(tree, 0), copy) ? copy : NULL;
}

const Tree *tree_copy_out(Context *cx, const Arena *old_arena, const Tree *tree) {
    CopyOut self = {cx, old_arena};
    const Tree *copy = tree ? copied_out(&self, tree) : NULL;
    table_free(&self.copies);
    return copy;
}

const Tree *tree_copy(Context *cx, const Tree *tree) {
    if (tree->is_static)
        return tree;
    if (tree_is_value(tree))
        return tree_edge(cx, tree_value_copy(cx, tree_text(tree)), value_child(tree));
    if (tree_is_cell(tree)) {
        const Tree **items = list_reserve(cx, tree->count);
        Cursor cursor = list_cursor(tree);
        for (size_t i = 0; items && i < tree->count; i++)
            items[i] = tree_copy(cx, cursor_next(&cursor));
        return list_over(cx, items, tree->count);
    }
    Edge *edges = tree_reserve_edges(cx, tree->count);
    for (size_t i = 0; edges && i < tree->count; i++)
        edges[i] =
            (Edge){tree_copy(cx, tree_label_at(tree, i)), tree_copy(cx, record_child_at(tree, i))};
    return tree_finish(cx, edges, tree->count);
}
