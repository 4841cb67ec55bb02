/* Putting a view together from the parts that the query has found. */
#include "biflux/run.h"

static bool is_found(const Updating *run, const ViewPart *part) {
    bool found = run->slots[part->slot].at;
    for (const ViewPart *inner = part->first; !found && inner; inner = inner->next)
        found = is_found(run, inner);
    return found;
}

/* An empty attribute is left out, unless the DTD requires it. */
static const Tree *with_attribute(Updating *run, const Tree *element, const DtdElement *declared,
                                  const Tree *name, Nodes value) {
    const DtdAttribute *attribute = declared ? dtd_attribute(declared, name) : NULL;
    Node empty = {tree_value(run->cx, TEXT(""))};
    if (!value.at || !empty.tree)
        return NULL;
    bool is_empty = nodes_equal(value, no_nodes);
    return !is_empty || (attribute && attribute->is_required)
               ? element_with_attribute(run, element, name, is_empty ? one_node(&empty) : value)
               : element;
}

static const Tree *with_fixed_attributes(Updating *run, const Tree *element,
                                         const DtdElement *declared) {
    for (size_t i = 0; declared && i < declared->attribute_count; i++)
        if (declared->attributes[i].is_fixed)
            element = element_with_attribute(run, element, declared->attributes[i].name,
                                             nodes_of_tree(run, declared->attributes[i].fallback));
    return element;
}

/* The checker keeps the parts in the content model's order. */
Nodes part_assembled(Updating *run, const ViewPart *part) {
    if (run->slots[part->slot].at)
        return run->slots[part->slot];
    if (!type_is_single(part->type))
        return nodes_default(run, part->type);
    const XmlType *type = type_atoms(&run->work, part->type);
    if (!type)
        return FAILED_NODES;
    const DtdElement *declared = type_declaration(type->parts[0]);
    const ViewPart *content = part->first;
    while (content && !(content->kind == PART_CONTENT && is_found(run, content)))
        content = content->next;
    Buffer children = {0};
    for (const ViewPart *inner = part->first; inner; inner = inner->next)
        if (content ? inner == content : inner->kind == PART_CHILDREN)
            nodes_add(run, part_assembled(run, inner), &children);
    const Tree *element = with_fixed_attributes(
        run, element_with(run, type->parts[0]->tag, NULL, &children), declared);
    for (const ViewPart *inner = part->first; inner; inner = inner->next)
        if (inner->kind == PART_ATTRIBUTE)
            element =
                with_attribute(run, element, declared, inner->name, part_assembled(run, inner));
    return nodes_of_tree(run, element);
}

static Nodes element_assembled(Updating *run, const Shape *shape) {
    const DtdElement *declared = dtd_element(run->program->view->validator.dtd, shape->name);
    Buffer children = {0};
    nodes_add(run, shape_assembled(run, shape->inner), &children);
    const Tree *element =
        with_fixed_attributes(run, element_with(run, shape->name, NULL, &children), declared);
    for (const Shape *inner = shape->inner; inner; inner = inner->next)
        if (inner->kind == SHAPE_ATTRIBUTE)
            element = with_attribute(run, element, declared, inner->name,
                                     shape_assembled(run, inner->inner));
    return nodes_of_tree(run, element);
}

Nodes shape_assembled(Updating *run, const Shape *shape) {
    Nodes all = no_nodes;
    for (; shape && all.at; shape = shape->next)
        if (shape->kind != SHAPE_ATTRIBUTE)
            all = nodes_joined(run, all,
                               shape->variable ? part_assembled(run, shape->variable->whole)
                               : shape->kind == SHAPE_ELEMENT ? element_assembled(run, shape)
                                                              : nodes_default(run, shape->type));
    return all;
}
