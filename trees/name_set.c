#include "trees/name_set.h"

Names names_union(Context *cx, Names a, Names b) {
    if (!a.listed || !b.listed)
        return (Names){0};
    if (a.inverted)
        return (Names){tree_restrict(cx, a.listed, names_complement(b)), true};
    if (b.inverted)
        return names_union(cx, b, a);
    const Tree *others = tree_restrict(cx, b.listed, names_complement(a));
    return (Names){tree_join(cx, a.listed, others), false};
}

const Tree *tree_restrict(Context *cx, const Tree *tree, Names names) {
    if (!tree_label_outside(tree, names))
        return tree;
    Edge spare[2];
    Edges edges = tree_edges(cx, tree, spare);
    size_t most = names.inverted ? edges.count : smaller(edges.count, tree_width(names.listed));
    Edge *draft = edges.at ? tree_reserve_edges(cx, most) : NULL;
    size_t count = 0;
    for (size_t i = 0; draft && i < edges.count; i++)
        if (names_contain(names, edges.at[i].label))
            draft[count++] = edges.at[i];
    return tree_finish(cx, draft, count);
}

const Tree *tree_label_outside(const Tree *tree, Names names) {
    for (size_t i = 0; i < tree_width(tree); i++) {
        const Tree *label = tree_label_at(tree, i);
        if (!names_contain(names, label))
            return label;
    }
    return NULL;
}

const Tree *unused_label(Context *cx, const Tree *taken, size_t *next) {
    const Tree *label = NULL;
    do {
        size_t number = (*next)++;
        const char *text = number < 3 ? format_string(cx, "%c", "xyz"[number])
                                      : format_string(cx, "x%zu", number - 2);
        label = text ? tree_value(cx, text_of(text)) : NULL;
    } while (label && tree_has(taken, label));
    return label;
}
