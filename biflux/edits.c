/* Changing the nodes that a path has selected, and rebuilding the focus around them. */
#include "biflux/run.h"

#include "trees/list.h"
#include "xml/markup.h"

enum { MOST_PLACES_TRIED = 2000 };

static Nodes slice(Nodes nodes, size_t from, size_t to) {
    return (Nodes){nodes.at + from, to - from};
}

/* `edited` are some of `old`, in order. */
static bool add_edited(Updating *run, Nodes old, Nodes edited, const Nodes *replacements,
                       Buffer *out) {
    size_t next = 0;
    bool done = old.at;
    for (size_t i = 0; done && i < edited.count; next = edited.at[i++].index + 1)
        done = nodes_add(run, slice(old, next, edited.at[i].index), out) &&
               nodes_add(run, replacements[i], out);
    return done && nodes_add(run, slice(old, next, old.count), out);
}

/* An attribute cannot be told from an empty one by its view, so only one that must be there stays.
 */
static const Tree *with_attribute(Updating *run, const Tree *element, const Tree *name,
                                  Nodes value) {
    static const ValueNode empty = STATIC_VALUE("");
    static const Node empty_node = {&empty.tree};
    const DtdElement *declared =
        dtd_element(run->program->source->validator.dtd, markup_tag(element));
    const DtdAttribute *attribute = declared ? dtd_attribute(declared, name) : NULL;
    bool stays = value.at && !value.count && attribute && attribute->is_required;
    return element_with_attribute(run, element, name, stays ? one_node(&empty_node) : value);
}

static const Tree *parent_edited(Updating *run, Nodes siblings, const Nodes *replacements) {
    const Node *parent = siblings.at->parent;
    if (siblings.at->attribute)
        return with_attribute(run, parent->tree, siblings.at->attribute, replacements[0]);
    Buffer children = {0};
    add_edited(run, node_children(run, parent), siblings, replacements, &children);
    return element_with(run, node_tag(parent), parent->tree, &children);
}

/* All that one path selects are equally deep, so the edits move up a level at a time. */
Nodes replace_each(Updating *run, Nodes focus, Nodes selection, const Nodes *replacements) {
    while (replacements && selection.count && selection.at->parent) {
        Node *parents = nodes_room(run, selection.count);
        Nodes *edited = NEW_ARRAY(&run->work, Nodes, selection.count);
        size_t count = 0;
        for (size_t from = 0, to = 0; parents && edited && from < selection.count; from = to) {
            while (to < selection.count && selection.at[to].parent == selection.at[from].parent)
                to++;
            parents[count] = *selection.at[from].parent;
            edited[count++] = nodes_of_tree(
                run, parent_edited(run, slice(selection, from, to), replacements + from));
        }
        selection = (Nodes){parents, count};
        replacements = run->cx->error->raised ? NULL : edited;
    }
    Buffer trees = {0};
    if (replacements && selection.at)
        add_edited(run, focus, selection, replacements, &trees);
    return nodes_from_buffer(run, &trees);
}

static size_t rank_of(const XmlType *atoms, const Tree *tag) {
    size_t rank = 0;
    while (rank < atoms->count && !type_find(atoms->parts[rank], tag))
        rank++;
    return rank;
}

static void add_around(Updating *run, Nodes old, size_t index, Nodes value, Buffer *children) {
    children->length = 0;
    if (nodes_add(run, slice(old, 0, index), children) && nodes_add(run, value, children))
        nodes_add(run, slice(old, index, old.count), children);
}

/* After all that the content model names earlier; or, if that is invalid, at the last place that is
 * valid. An element that is still being made may have none. */
static void add_by_model(Updating *run, const Node *parent, Nodes old, Nodes value,
                         Buffer *children) {
    const Grammar *grammar = run->program->source;
    const XmlType *atoms =
        type_atoms(&run->work, type_content(&(XmlType){XML_ELEMENT, node_tag(parent), grammar}));
    size_t usual = old.count;
    while (atoms && usual &&
           rank_of(atoms, node_tag(&old.at[usual - 1])) > rank_of(atoms, node_tag(value.at)))
        usual--;
    for (size_t tried = 0; tried <= smaller(old.count + 1, MOST_PLACES_TRIED); tried++) {
        add_around(run, old, tried ? old.count + 1 - tried : usual, value, children);
        if (validator_allows(grammar->validator, node_tag(parent),
                             BUFFER_ITEMS(children, const Tree *),
                             BUFFER_COUNT(children, const Tree *)))
            return;
    }
    add_around(run, old, usual, value, children);
}

static Nodes fill_hole(Updating *run, Nodes focus, Hole hole, Nodes value) {
    Buffer children = {0};
    Nodes old = hole.parent ? node_children(run, hole.parent) : focus;
    if (!old.at)
        return old;
    if (hole.index == BY_CONTENT_MODEL && hole.parent)
        add_by_model(run, hole.parent, old, value, &children);
    else if (!hole.attribute)
        add_around(run, old, smaller(hole.index, old.count), value, &children);
    if (!hole.parent)
        return nodes_from_buffer(run, &children);
    Nodes parent = nodes_of_tree(
        run, hole.attribute
                 ? with_attribute(run, hole.parent->tree, hole.attribute, value)
                 : element_with(run, node_tag(hole.parent), hole.parent->tree, &children));
    return replace_each(run, focus, one_node(hole.parent), &parent);
}

/* The elements on the way to it are made too, where they are missing. */
static Nodes insert(Updating *run, Nodes focus, const Term *path, Nodes value) {
    Nodes selection = term_value(run, path, AT_FOCUS(&focus));
    while (path->kind == TERM_FILTER ||
           (path->kind == TERM_VARIABLE && path->variable->path->kind == TERM_FILTER))
        path = path->kind == TERM_FILTER ? path->operands : path->variable->path;
    if (selection.at && !selection.hole.exists &&
        (path->kind == TERM_CHILD || path->kind == TERM_ATTRIBUTE)) {
        focus = insert(run, focus, path->operands,
                       nodes_default(run, type_atoms(&run->work, path->operands->type)));
        selection = focus.at ? term_value(run, path, AT_FOCUS(&focus)) : focus;
    }
    if (selection.at && !selection.hole.exists) {
        context_fail(run->cx, "the source has no place for a new element on this path");
        error_in_program(run->cx->error, path->place);
    }
    return selection.hole.exists && value.at ? fill_hole(run, focus, selection.hole, value)
                                             : FAILED_NODES;
}

Nodes replace_all(Updating *run, Nodes focus, const Term *path, Nodes selection, Nodes value) {
    if (!selection.at || !value.at || nodes_equal(selection, value))
        return selection.at && value.at ? focus : FAILED_NODES;
    if (!selection.count)
        return insert(run, focus, path, value);
    Nodes *replacements = NEW_ARRAY(&run->work, Nodes, selection.count);
    for (size_t i = 0; replacements && i < selection.count; i++)
        replacements[i] =
            slice(value, smaller(i, value.count),
                  i + 1 == selection.count ? value.count : smaller(i + 1, value.count));
    return replace_each(run, focus, selection, replacements);
}
