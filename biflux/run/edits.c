/* Changing the nodes that a path has selected, and rebuilding the focus around them. */
#include "biflux/run/run.h"

#include "xml/markup.h"

/* `edited` are some of `old`, in order. */
static bool add_edited(BxRun *run, Nodes old, Nodes edited, const Nodes *replacements,
                       Buffer *out) {
    size_t next = 0;
    bool done = old.at;
    for (size_t i = 0; done && i < edited.count; next = edited.at[i++].index + 1)
        done = nodes_add(run, nodes_slice(old, next, edited.at[i].index), out) &&
               nodes_add(run, replacements[i], out);
    return done && nodes_add(run, nodes_slice(old, next, old.count), out);
}

/* An attribute cannot be told from an empty one by its view, so only one that must be there stays.
 */
const Tree *source_with_attribute(BxRun *run, const Tree *element, const Tree *name, Nodes value) {
    static const ValueNode empty = STATIC_VALUE("");
    static const Node empty_node = {&empty.tree};
    const DtdElement *declared =
        dtd_element(run->program->source->validator.dtd, markup_tag(element));
    const DtdAttribute *attribute = declared ? dtd_attribute(declared, name) : NULL;
    bool stays = value.at && !value.count && attribute && attribute->is_required;
    return element_with_attribute(run, element, name, stays ? one_node(&empty_node) : value);
}

static const Tree *parent_edited(BxRun *run, Nodes siblings, const Nodes *replacements) {
    const Node *parent = siblings.at->parent;
    if (siblings.at->attribute)
        return source_with_attribute(run, parent->tree, siblings.at->attribute, replacements[0]);
    Buffer children = {0};
    add_edited(run, node_children(run, parent), siblings, replacements, &children);
    return element_with(run, node_tag(parent), parent->tree, &children);
}

/* All that one path selects are equally deep, so the edits move up a level at a time. */
Nodes replace_each(BxRun *run, Nodes focus, Nodes selection, const Nodes *replacements) {
    while (replacements && selection.count && selection.at->parent) {
        Node *parents = nodes_room(run, selection.count);
        Nodes *edited = NEW_ARRAY(&run->work, Nodes, selection.count);
        size_t count = 0;
        for (size_t from = 0, to = 0; parents && edited && from < selection.count; from = to) {
            while (to < selection.count && selection.at[to].parent == selection.at[from].parent)
                to++;
            parents[count] = *selection.at[from].parent;
            edited[count++] = nodes_of_tree(
                run, parent_edited(run, nodes_slice(selection, from, to), replacements + from));
        }
        selection = (Nodes){parents, count};
        replacements = run->cx->error->raised ? NULL : edited;
    }
    Buffer trees = {0};
    if (replacements && selection.at)
        add_edited(run, focus, selection, replacements, &trees);
    return nodes_from_buffer(run, &trees);
}

/* Puts the pending nodes in the places between two anchors that are free, the last taking all that
 * are left. Returns those that found no place. */
static Nodes fill_gap(Nodes *places, size_t count, Nodes pending) {
    Nodes *last = NULL;
    for (Nodes *place = places; pending.count && place < places + count; place++)
        if (!place->count) {
            *(last = place) = nodes_slice(pending, 0, 1);
            pending = nodes_slice(pending, 1, pending.count);
        }
    if (last)
        last->count += pending.count;
    return last ? no_nodes : pending;
}

Nodes replace_paired(BxRun *run, Nodes focus, Nodes old, Nodes value, const Pairing *pairing,
                     Nodes *places) {
    const bool *anchors = pairing_anchors(&run->work, pairing);
    for (size_t i = 0, first = 0, place = 0; anchors && i <= value.count; i++) {
        if (i < value.count && !anchors[i])
            continue;
        size_t anchor = i < value.count ? pairing->old_of[i] : old.count;
        Nodes left = fill_gap(places + place, anchor - place, nodes_slice(value, first, i));
        if (anchor < old.count)
            places[anchor] = nodes_slice(value, i - left.count, i + 1);
        else if (!(places[anchor - 1] = nodes_joined(run, places[anchor - 1], left)).at)
            return FAILED_NODES;
        first = i + 1;
        place = anchor + 1;
    }
    return anchors ? replace_each(run, focus, old, places) : FAILED_NODES;
}

static bool are_texts(Nodes nodes) {
    while (nodes.count && !node_tag(nodes.at))
        nodes = nodes_slice(nodes, 1, nodes.count);
    return !nodes.count;
}

/* As many nodes as before take the places in turn. Otherwise the unchanged ones keep theirs. */
Nodes replace_all(BxRun *run, Nodes focus, const Term *path, Nodes selection, Nodes value) {
    if (!selection.at || !value.at || nodes_equal(selection, value))
        return selection.at && value.at ? focus : FAILED_NODES;
    if (!selection.count)
        return insert_at_path(run, focus, path, value);
    if (selection.count > 1 && are_texts(selection))
        return (Nodes){FAIL(run->cx, "this path selects several texts, and an edit of the one that "
                                     "the view shows cannot be shared among them")};
    size_t count = selection.count;
    Nodes *places = NEW_ARRAY(&run->work, Nodes, count);
    const Tree **trees = NEW_ARRAY(&run->work, const Tree *, count + value.count);
    Pairing pairing;
    if (!places || !trees || !pairing_init(&run->work, &pairing, count, value.count))
        return FAILED_NODES;
    for (size_t i = 0; i < count + value.count; i++)
        trees[i] = i < count ? selection.at[i].tree : value.at[i - count].tree;
    for (size_t i = 0; i < count; i++)
        places[i] = no_nodes;
    return count == value.count ||
                   align_identical(&run->work, &pairing, (Keys){trees, trees + count})
               ? replace_paired(run, focus, selection, value, &pairing, places)
               : FAILED_NODES;
}
