/* The smallest value of a type, from which a new element starts. */
#include "biflux/types.h"

#include "trees/list.h"
#include "xml/markup.h"

/* The elements that are being made, outermost last. */
typedef struct Making {
    const XmlType *element;
    const struct Making *outer;
} Making;

static bool add_default(Context *cx, const XmlType *type, const Making *making, Buffer *nodes);

static const Tree *required_attributes(Context *cx, const DtdElement *declared) {
    const Tree *body = EMPTY;
    for (size_t i = 0; body && declared && i < declared->attribute_count; i++) {
        const DtdAttribute *attribute = &declared->attributes[i];
        if (attribute->is_required || attribute->is_fixed)
            body = tree_set(cx, body, attribute->name,
                            attribute->choices ? list_head(attribute->choices)
                                               : tree_value(cx, TEXT("")));
    }
    return body;
}

static bool add_element(Context *cx, const XmlType *type, const Making *making, Buffer *nodes) {
    for (const Making *outer = making; outer; outer = outer->outer)
        if (type->grammar && outer->element->grammar && label_equal(outer->element->tag, type->tag))
            return false;
    Buffer children = {0};
    bool has_content = add_default(cx, type_content(type), &(Making){type, making}, &children);
    const Tree *list = list_from_buffer(cx, &children);
    const Tree *element = tree_edge(
        cx, type->tag,
        tree_set(cx, required_attributes(cx, type_declaration(type)), CHILDREN_LABEL, list));
    return has_content && element && BUFFER_PUSH(cx, nodes, const Tree *, element);
}

/* False, with no error, where the value would have to hold itself. */
static bool add_default(Context *cx, const XmlType *type, const Making *making, Buffer *nodes) {
    size_t length = nodes->length;
    if (type->kind == XML_ELEMENT)
        return add_element(cx, type, making, nodes);
    for (size_t i = 0; type->kind != XML_STAR && i < type->count; i++) {
        if (add_default(cx, type->parts[i], making, nodes) == (type->kind == XML_CHOICE))
            return type->kind == XML_CHOICE;
        nodes->length = type->kind == XML_CHOICE ? length : nodes->length;
    }
    return type->kind != XML_CHOICE || !type->count;
}

bool type_add_default(Context *cx, const XmlType *type, Buffer *nodes) {
    return add_default(cx, type, NULL, nodes) ||
           REFUSE(cx, "the DTD allows no finite element here");
}
