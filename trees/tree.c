#include "trees/tree.h"

#include "core/limits.h"
#include "trees/compare.h"
#include "trees/list.h"

const Tree tree_missing = {.kind = TREE_MISSING, .is_static = 1};
const Tree tree_empty = {.kind = TREE_EMPTY, .is_static = 1};
const Tree tree_empty_list = {.kind = TREE_EMPTY, .listed = 1, .is_static = 1};
const ValueNode tree_head_label = STATIC_VALUE("*h");
const ValueNode tree_tail_label = STATIC_VALUE("*t");

/* A wide record indexes its own labels, and does not use a HashTable. The index is part of the
 * node, so it is copied and freed with it, and a slot costs 4 bytes where a table's costs 32. Up to
 * this width, looking at every label is quicker than hashing one. */
enum { WIDEST_UNINDEXED = 12 };

static size_t index_slots(size_t width) {
    if (width <= WIDEST_UNINDEXED)
        return 0;
    size_t slots = 32;
    while (slots < width * 2)
        slots *= 2;
    return slots;
}

static size_t record_size(size_t width) {
    return sizeof(RecordNode) + width * sizeof(Edge) + index_slots(width) * sizeof(uint32_t);
}

/* The slot that holds the label's position plus one, or the free slot where it would go. */
static size_t index_slot(const RecordNode *record, const Tree *label) {
    const uint32_t *index = (const uint32_t *)(record->edges + record->tree.count);
    size_t mask = index_slots(record->tree.count) - 1;
    size_t slot = tree_hash(label) & mask;
    while (index[slot] && !label_equal(record->edges[index[slot] - 1].label, label))
        slot = (slot + 1) & mask;
    return slot;
}

static void build_index(RecordNode *record) {
    size_t width = record->tree.count;
    uint32_t *index = (uint32_t *)(record->edges + width);
    memset(index, 0, index_slots(width) * sizeof *index);
    for (size_t i = width; i > 0; i--)
        index[index_slot(record, record->edges[i - 1].label)] = (uint32_t)i;
}

bool tree_depth_allowed(Context *cx, size_t child_depth) {
    if (child_depth >= LIMIT_TREE_DEPTH)
        context_past_limit(cx, "a tree is nested too deeply", LIMIT_TREE_DEPTH);
    return child_depth < LIMIT_TREE_DEPTH;
}

static const Tree *value_over(Context *cx, Text text, bool listed) {
    if (text.length > LIMIT_FILE_BYTES) {
        context_past_limit(cx, "a text has too many bytes", LIMIT_FILE_BYTES);
        return NULL;
    }
    ValueNode *value = text.data ? allocate(cx, sizeof *value) : NULL;
    if (!value)
        return NULL;
    *value = (ValueNode){
        {.kind = TREE_VALUE, .listed = listed, .depth = 1, .count = (uint32_t)text.length},
        text.data};
    return &value->tree;
}

const Tree *tree_value(Context *cx, Text text) {
    return value_over(cx, text, false);
}

const Tree *tree_value_copy(Context *cx, Text text) {
    return tree_value(cx, (Text){allocate_copy(cx, text.data, text.length), text.length});
}

const Tree *tree_value_from_buffer(Context *cx, Buffer *text) {
    size_t length = text->length;
    return tree_value(cx, (Text){buffer_finish(cx, text), length});
}

Edge *tree_reserve_edges(Context *cx, size_t capacity) {
    RecordNode *record = allocate(cx, capacity > UINT32_MAX ? SIZE_MAX : record_size(capacity));
    return record ? record->edges : NULL;
}

const Tree *tree_finish(Context *cx, Edge *draft, size_t count) {
    if (!draft)
        return NULL;
    size_t depth = 0;
    for (size_t i = 0; i < count; i++) {
        if (!draft[i].label || !draft[i].child)
            return NULL;
        depth = larger(depth, draft[i].child->depth);
    }
    if (count == 0)
        return EMPTY;
    if (count == 1 && draft[0].child->kind == TREE_EMPTY)
        return value_over(cx, tree_text(draft[0].label), draft[0].child->listed);
    for (size_t head = 0; count == 2 && head < 2; head++)
        if (label_equal(draft[head].label, HEAD_LABEL) &&
            label_equal(draft[1 - head].label, TAIL_LABEL) && tree_is_list(draft[1 - head].child))
            return list_cons(cx, draft[head].child, draft[1 - head].child);
    if (!tree_depth_allowed(cx, depth))
        return NULL;
    RecordNode *record = (RecordNode *)((char *)draft - offsetof(RecordNode, edges));
    record->tree =
        (Tree){.kind = TREE_RECORD, .depth = (uint16_t)(depth + 1), .count = (uint32_t)count};
    if (count > WIDEST_UNINDEXED)
        build_index(record);
    return &record->tree;
}

const Tree *tree_of(Context *cx, const Edge *edges, size_t count) {
    Edge *draft = tree_reserve_edges(cx, count);
    size_t kept = 0;
    for (size_t i = 0; draft && i < count; i++)
        if (edges[i].child != MISSING)
            draft[kept++] = edges[i];
    return tree_finish(cx, draft, kept);
}

const Tree *tree_edge(Context *cx, const Tree *label, const Tree *child) {
    return tree_of(cx, &(Edge){label, child}, 1);
}

const Tree *tree_packed(Context *cx, const Tree *label, const Tree *child) {
    /* A packed node keeps no hash, so a chain of them must be short. */
    enum { DEEPEST_PACKED = 8, FARTHEST_CHILD = UINT8_MAX * ARENA_ALIGNMENT };
    if (!child)
        return NULL;
    uintptr_t next = (uintptr_t)cx->arena.next;
    if (cx->arena.room <= sizeof(Tree) || child->depth >= DEEPEST_PACKED ||
        child->kind == TREE_EMPTY || next - (uintptr_t)child > FARTHEST_CHILD ||
        (label && !label_is_near(cx, label)))
        return label ? tree_edge(cx, label, child) : list_cons(cx, child, EMPTY_LIST);
    Tree *node = arena_allocate(&cx->arena, sizeof *node);
    *node = (Tree){.kind = label ? TREE_RECORD : TREE_CONS,
                   .is_packed = 1,
                   .depth = (uint16_t)(child->depth + 1),
                   .count = 1};
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wconversion" /* both were seen to fit */
    node->to_label = label ? (int)(((intptr_t)next - (intptr_t)label) / ARENA_ALIGNMENT) : 0;
    node->to_child = (next - (uintptr_t)child) / ARENA_ALIGNMENT;
#pragma GCC diagnostic pop
    return node;
}

size_t tree_repeated_label(const Tree *tree) {
    if (tree->kind == TREE_RECORD)
        for (size_t i = 1; i < tree->count; i++)
            if (tree_index(tree, ((const RecordNode *)tree)->edges[i].label) != i)
                return i;
    return tree_width(tree);
}

Edges tree_edges(Context *cx, const Tree *tree, Edge spare[2]) {
    if (tree->kind == TREE_RECORD && !tree->is_packed)
        return (Edges){((const RecordNode *)tree)->edges, tree->count};
    if ((spare[0] = tree_only_edge(tree)).label)
        return (Edges){spare, 1};
    if (!tree_is_cell(tree))
        return (Edges){spare, 0};
    spare[0] = (Edge){HEAD_LABEL, list_head(tree)};
    spare[1] = (Edge){TAIL_LABEL, list_tail(cx, tree)};
    return spare[1].child ? (Edges){spare, 2} : (Edges){NULL, 0};
}

size_t tree_index(const Tree *tree, const Tree *label) {
    if (tree_is_value(tree))
        return !label_equal(tree, label);
    if (tree_is_cell(tree))
        return label_equal(label, HEAD_LABEL) ? 0 : label_equal(label, TAIL_LABEL) ? 1 : 2;
    if (tree->is_packed)
        return !label_equal(record_edge(tree, 0).label, label);
    const RecordNode *record = (const RecordNode *)tree;
    if (tree->count > WIDEST_UNINDEXED) {
        const uint32_t *index = (const uint32_t *)(record->edges + tree->count);
        uint32_t found = index[index_slot(record, label)];
        return found ? found - 1 : tree->count;
    }
    size_t i = 0;
    while (i < tree->count && !label_equal(record->edges[i].label, label))
        i++;
    return i;
}

const Tree *tree_child(Context *cx, const Tree *tree, const Tree *label) {
    if (!tree)
        return NULL;
    size_t i = tree_index(tree, label);
    if (i == tree_width(tree))
        return MISSING;
    if (tree_is_cell(tree))
        return i == 0 ? list_head(tree) : list_tail(cx, tree);
    return record_child_at(tree, i);
}

const Tree *tree_set(Context *cx, const Tree *tree, const Tree *label, const Tree *child) {
    if (!tree || !label || !child)
        return NULL;
    Edge spare[2];
    Edges edges = tree_edges(cx, tree, spare);
    size_t at = tree_index(tree, label);
    if (!edges.at)
        return NULL;
    if (child == (at < edges.count ? edges.at[at].child : MISSING))
        return tree;
    Edge *draft = tree_reserve_edges(cx, edges.count + (at == edges.count) - (child == MISSING));
    size_t count = 0;
    for (size_t i = 0; draft && i < larger(edges.count, at + 1); i++)
        if (i != at)
            draft[count++] = edges.at[i];
        else if (child != MISSING)
            draft[count++] = (Edge){label, child};
    return tree_finish(cx, draft, count);
}

const Tree *tree_join(Context *cx, const Tree *first, const Tree *second) {
    if (!first || !second)
        return NULL;
    if (second->kind == TREE_EMPTY)
        return first->kind == TREE_EMPTY && second->listed ? second : first;
    if (first->kind == TREE_EMPTY)
        return second;
    Edge spares[2][2];
    Edges a = tree_edges(cx, first, spares[0]);
    Edges b = tree_edges(cx, second, spares[1]);
    Edge *draft = a.at && b.at ? tree_reserve_edges(cx, a.count + b.count) : NULL;
    if (!draft)
        return NULL;
    for (size_t i = 0; i < b.count; i++)
        if (tree_has(first, b.at[i].label))
            return FAIL(cx, "cannot join two trees that both have a child %s",
                        quoted(tree_text(b.at[i].label)).string);
    memcpy(draft, a.at, a.count * sizeof *draft);
    memcpy(draft + a.count, b.at, b.count * sizeof *draft);
    return tree_finish(cx, draft, a.count + b.count);
}

static bool same_children(const Tree *a, const Tree *b) {
    if (tree_is_cell(a) && tree_is_cell(b))
        return list_same_elements(a, b);
    if (a->kind != b->kind || a->count != b->count)
        return false;
    if (tree_is_value(a))
        return label_equal(a, b);
    for (size_t i = 0; i < a->count; i++) {
        Edge edge = record_edge(a, i);
        size_t at = tree_index(b, edge.label);
        if (at == b->count)
            return false;
        const Tree *other = record_edge(b, at).child;
        if (other != edge.child && (other->kind != TREE_EMPTY || edge.child->kind != TREE_EMPTY))
            return false;
    }
    return true;
}

static size_t node_size(const Tree *tree) {
    if (tree_is_cell(tree))
        return tree->kind == TREE_ARRAY ? sizeof(ArrayNode) : sizeof(ConsNode);
    return tree_is_value(tree) ? sizeof(ValueNode) : record_size(tree->count);
}

Tree *tree_copy_node(Context *cx, const Tree *tree) {
    Tree *copy = allocate(cx, node_size(tree));
    if (!copy)
        return NULL;
    /* Field by field: another thread may be storing the hash. */
    *copy = (Tree){.kind = tree->kind,
                   .listed = tree->listed,
                   .document = tree->document,
                   .depth = tree->depth,
                   .count = tree->count,
                   .offset = tree->offset,
                   .hash = tree_known_hash(tree)};
    if (!tree->is_packed) {
        memcpy(copy + 1, tree + 1, node_size(tree) - sizeof *tree);
    } else if (tree->kind == TREE_RECORD) {
        ((RecordNode *)copy)->edges[0] = record_edge(tree, 0);
    } else {
        ((ConsNode *)copy)->head = list_head(tree);
        ((ConsNode *)copy)->tail = EMPTY_LIST;
    }
    return copy;
}

/* A lone edge that was read with its child, as an element's tag is, goes where that child goes. */
static const Tree *origin_giver(const Tree *tree, const Tree *old) {
    const Tree *child = tree_only_edge(tree).child;
    const Tree *old_child = tree_only_edge(old).child;
    bool follows_child =
        child && old_child && child->document == old->document && old_child->offset == old->offset;
    return follows_child ? child : old;
}

const Tree *tree_replacing(Context *cx, const Tree *tree, const Tree *old) {
    if (!tree || tree == old || tree == MISSING || old == MISSING)
        return tree;
    if (same_children(tree, old))
        return old;
    if (!old->document || tree->document == old->document || tree->kind == TREE_EMPTY)
        return tree;
    return tree_set_origin(tree_copy_node(cx, tree), tree_origin(origin_giver(tree, old)));
}
