/* Putting a view together from the parts that the query has found. */
#include "biflux/run/run.h"

static bool is_found(const BxRun *run, const ViewPart *part) {
    bool found = run->slots[part->slot].at;
    for (const ViewPart *inner = part->first; !found && inner; inner = inner->next)
        found = is_found(run, inner);
    return found;
}

/* An empty attribute is left out, unless the DTD requires it. */
static const Tree *with_attribute(BxRun *run, const Tree *element, const DtdElement *declared,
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

static const Tree *with_fixed_attributes(BxRun *run, const Tree *element,
                                         const DtdElement *declared) {
    for (size_t i = 0; declared && i < declared->attribute_count; i++)
        if (declared->attributes[i].is_fixed)
            element = element_with_attribute(run, element, declared->attributes[i].name,
                                             nodes_of_tree(run, declared->attributes[i].fallback));
    return element;
}

/* The checker keeps the parts in the content model's order. */
Nodes view_part_build(BxRun *run, const ViewPart *part) {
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
            nodes_add(run, view_part_build(run, inner), &children);
    const Tree *element = with_fixed_attributes(
        run, element_with(run, type->parts[0]->tag, NULL, &children), declared);
    for (const ViewPart *inner = part->first; inner; inner = inner->next)
        if (inner->kind == PART_ATTRIBUTE)
            element =
                with_attribute(run, element, declared, inner->name, view_part_build(run, inner));
    return nodes_of_tree(run, element);
}

static Nodes element_assembled(BxRun *run, const BxPattern *pattern) {
    const DtdElement *declared = dtd_element(run->program->view->validator.dtd, pattern->name);
    Buffer children = {0};
    nodes_add(run, pattern_build_view(run, pattern->inner), &children);
    const Tree *element =
        with_fixed_attributes(run, element_with(run, pattern->name, NULL, &children), declared);
    for (const BxPattern *inner = pattern->inner; inner; inner = inner->next)
        if (inner->kind == PATTERN_ATTRIBUTE)
            element = with_attribute(run, element, declared, inner->name,
                                     pattern_build_view(run, inner->inner));
    return nodes_of_tree(run, element);
}

Nodes pattern_build_view(BxRun *run, const BxPattern *pattern) {
    Nodes all = no_nodes;
    for (; pattern && all.at; pattern = pattern->next)
        if (pattern->kind != PATTERN_ATTRIBUTE)
            all = nodes_joined(run, all,
                               pattern->variable ? view_part_build(run, pattern->variable->whole)
                               : pattern->kind == PATTERN_ELEMENT
                                   ? element_assembled(run, pattern)
                                   : nodes_default(run, pattern->type));
    return all;
}
