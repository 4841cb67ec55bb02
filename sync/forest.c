#include "sync/forest.h"

#include "trees/compare.h"
#include "trees/list.h"

typedef struct Builder {
    Context *cx;
    Scope scope;
    Forest *forest;
} Builder;

static const Tree *detach(Builder *builder, const Tree *tree, const Trail *labels);

static const Tree *path_of(Context *cx, const Trail *labels) {
    const Tree *path = EMPTY_LIST;
    for (; labels; labels = labels->outer)
        path = list_cons(cx, labels->label, path);
    return path;
}

static const Tree *take_list(Builder *builder, const Tree *list, const Trail *labels) {
    Forest *forest = builder->forest;
    Chunks *chunks = &forest->chunks;
    uint32_t outer = chunks->open;
    uint32_t index = chunks_add_list(builder->cx, chunks, list->count);
    const Tree *path = index == NO_INDEX ? NULL : path_of(builder->cx, labels);
    buffer_add_repeated(&forest->shells, 0, list->count * sizeof(const Tree *));
    if (!path || !BUFFER_PUSH(builder->cx, &forest->paths, const Tree *, path) ||
        !buffer_ok(builder->cx, &forest->shells))
        return NULL;
    Cursor cursor = list_cursor(list);
    for (uint32_t chunk = list_at(chunks, index)->first; cursor_remaining(cursor); chunk++) {
        const Tree *element = cursor_next(&cursor);
        chunk_at(chunks, chunk)->view = chunk_at(chunks, chunk)->identity = element;
        chunks->open = chunk;
        const Tree *shell = builder->scope.is_wide ? detach(builder, element, NULL) : element;
        if (!shell)
            return NULL;
        BUFFER_ITEMS(&forest->shells, const Tree *)[chunk] = shell;
    }
    chunks->open = outer;
    return EMPTY_LIST;
}

static const Tree *detach(Builder *builder, const Tree *tree, const Trail *labels) {
    const Tree *shell = tree;
    bool has_edges = tree->kind == TREE_RECORD || (tree_is_value(tree) && tree->listed);
    for (size_t i = 0; shell && has_edges && i < tree_width(tree); i++) {
        const Tree *child = record_child_at(tree, i);
        Trail step = {labels, tree_label_at(tree, i)};
        bool is_taken = tree_is_list(child) && rules_is_wide(builder->scope.rules, step.label);
        const Tree *emptied =
            is_taken ? take_list(builder, child, &step) : detach(builder, child, &step);
        shell = emptied == child ? shell : tree_set(builder->cx, shell, step.label, emptied);
    }
    return shell;
}

bool forest_build(Run *run, Scope scope, const Tree *tree, Forest *forest) {
    Builder builder = {run->cx, scope, forest};
    *forest = (Forest){.chunks.open = NO_INDEX, .tree = tree, .trail = scope.trail};
    forest->shell =
        tree_is_list(tree) ? take_list(&builder, tree, NULL) : detach(&builder, tree, NULL);
    return forest->shell;
}

void forest_free(Forest *forest) {
    Buffer *buffers[] = {&forest->chunks.chunks, &forest->chunks.lists, &forest->shells,
                         &forest->paths};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
}

bool forest_align(Run *run, Scope scope, const Forest *old, const Forest *fresh, Pairing *pairing) {
    ChunkIndex chunk_index = {
        .matcher = scope_matcher(scope), .old = old->chunks, .fresh = fresh->chunks};
    HashTable roots = {0};
    bool fine = true;
    for (size_t i = 0; fine && i < list_count(&old->chunks); i++)
        if (list_at(&old->chunks, i)->parent == NO_INDEX)
            fine = table_store(run->cx, &roots, TABLE_KEY(tree_hash(forest_path(old, i)), 0),
                               list_at(&old->chunks, i));
    for (size_t i = 0; i < list_count(&fresh->chunks); i++) {
        ChunkList *list = list_at(&fresh->chunks, i);
        const ChunkList *home =
            list->parent == NO_INDEX
                ? table_find(&roots, TABLE_KEY(tree_hash(forest_path(fresh, i)), 0))
                : NULL;
        list->home = home ? (uint32_t)(home - list_at(&old->chunks, 0)) : NO_INDEX;
    }
    table_free(&roots);
    fine = fine && pair_chunks(run, &chunk_index);
    *pairing = chunk_index.plan;
    return fine;
}

const bool *list_anchors(Context *cx, const Pairing *all, const ChunkList *old,
                         const ChunkList *fresh) {
    Pairing within;
    if (!pairing_init(cx, &within, old ? old->count : 0, fresh->count))
        return NULL;
    for (size_t i = 0; old && i < fresh->count; i++)
        if (all->old_of[fresh->first + i] - old->first < old->count)
            pair(&within, all->old_of[fresh->first + i] - old->first, i);
    return pairing_anchors(cx, &within);
}

static const Trail *extended(Run *run, const Trail *outer, Trail step) {
    step.outer = outer;
    const Trail *trail = allocate_copy(&run->work, &step, sizeof step);
    return trail ? trail : outer;
}

const Trail *forest_trail(Run *run, const Forest *forest, uint32_t chunk) {
    if (chunk == NO_INDEX)
        return forest->trail;
    uint32_t index = chunk_at(&forest->chunks, chunk)->list;
    const ChunkList *list = list_at(&forest->chunks, index);
    const Trail *trail = forest_trail(run, forest, list->parent);
    for (Cursor labels = list_cursor(forest_path(forest, index)); cursor_remaining(labels);)
        trail = extended(run, trail, (Trail){.label = cursor_next(&labels)});
    return extended(
        run, trail,
        (Trail){.element = forest_element(forest, chunk), .index = chunk - list->first});
}
