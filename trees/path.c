#include "trees/path.h"

#include "trees/compare.h"
#include "trees/list.h"

enum { SKETCHED_LABELS = 4 };

/* Moves `step` to its parent's child number `step->index`. False past the last. */
static bool step_to_child(PathStep *step, Cursor *cursor) {
    if (step->index >= step->parent->count || tree_is_value(step->parent))
        return false;
    if (tree_is_cell(step->parent)) {
        step->child = cursor_next(cursor);
    } else {
        Edge edge = record_edge(step->parent, step->index);
        step->label = edge.label;
        step->child = edge.child;
    }
    return true;
}

static bool search(const Tree *tree, const Tree *node, Origin origin, Path *path) {
    if (node ? tree == node : tree->document == origin.document && tree->offset == origin.offset)
        return true;
    Cursor cursor = list_cursor(tree);
    for (PathStep step = {.parent = tree}; step_to_child(&step, &cursor); step.index++) {
        if (!buffer_push(path, &step, sizeof step))
            return false;
        if (search(step.child, node, origin, path))
            return true;
        path->length -= sizeof step;
    }
    return false;
}

bool path_to_origin(const Tree *root, Origin origin, Path *path) {
    return search(root, NULL, origin, path);
}

bool path_to_node(const Tree *root, const Tree *node, Path *path) {
    return search(root, node, (Origin){0}, path);
}

/* The counterpart in `other` of the child that `step` leads to, or NULL. */
static const Tree *counterpart(const PathStep *step, const Tree *other, Cursor *cursor) {
    if (!step->label)
        return tree_is_cell(other) ? cursor_next(cursor) : NULL;
    size_t at = other->kind == TREE_RECORD ? tree_index(other, step->label) : other->count;
    return at < other->count ? record_edge(other, at).child : NULL;
}

void path_to_difference(const Tree **a, const Tree **b, Path *path) {
    PathStep step = {.parent = *a};
    Cursor in_a = list_cursor(*a);
    Cursor in_b = list_cursor(*b);
    while (step_to_child(&step, &in_a)) {
        const Tree *other = counterpart(&step, *b, &in_b);
        if (!other)
            return;
        if (tree_equal_by_hash(step.child, other)) {
            step.index++;
            continue;
        }
        buffer_push(path, &step, sizeof step);
        *a = step.child;
        *b = other;
        step = (PathStep){.parent = *a};
        in_a = list_cursor(*a);
        in_b = list_cursor(*b);
    }
}

void path_print_label(const Tree *label, Buffer *out) {
    Text text = tree_text(label);
    Quoted shown = quoted(text);
    bool is_plain = text.length && strlen(shown.string) == text.length + 2;
    buffer_add(out, is_plain ? text : text_of(shown.string));
}

void path_print_position(const PathStep *step, Buffer *out) {
    const Tree *label = tree_only_edge(step->child).label;
    size_t position = 0;
    size_t count = 0;
    Cursor cursor = list_cursor(step->parent);
    for (size_t i = 0; cursor_remaining(cursor); i++) {
        const Tree *other = tree_only_edge(cursor_next(&cursor)).label;
        count += !label || (other && label_equal(other, label));
        position = i == step->index ? count : position;
    }
    if (count > 1 || !label)
        buffer_format(out, "[%zu]", position);
}

void path_print_tagged(const PathStep *step, Buffer *out) {
    const Tree *label = tree_only_edge(step->child).label;
    if (label)
        path_print_label(label, out);
    path_print_position(step, out);
}

void path_print(const Path *path, Buffer *out) {
    const PathStep *steps = BUFFER_ITEMS(path, const PathStep);
    for (size_t i = 0; i < BUFFER_COUNT(path, PathStep); i++) {
        if (!steps[i].label) {
            buffer_format(out, "[%zu]", steps[i].index + 1);
            continue;
        }
        if (i)
            buffer_add_char(out, '/');
        path_print_label(steps[i].label, out);
    }
}

TreeSummary tree_summary(const Tree *tree) {
    TreeSummary result = {""};
    const size_t size = sizeof result.string;
    if (tree == MISSING) {
        format_into(result.string, size, "nothing");
    } else if (tree->kind == TREE_EMPTY) {
        format_into(result.string, size, "%s", tree->listed ? "[]" : "{}");
    } else if (tree_is_cell(tree)) {
        format_into(result.string, size, "a list of %u", tree->count);
    } else if (tree_is_value(tree)) {
        format_into(result.string, size, "%s", quoted(tree_text(tree)).string);
    } else {
        for (size_t i = 0; i < tree->count && i <= SKETCHED_LABELS; i++) {
            size_t used = strlen(result.string);
            Text label = tree_text(record_edge(tree, i).label);
            format_into(result.string + used, size - used, "%s%s", i ? ", " : "",
                        i < SKETCHED_LABELS ? quoted(label).string : "...");
        }
    }
    return result;
}
