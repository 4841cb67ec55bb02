/* Patterns and types. A type is read as a pattern that has no variables. */
#include "lang/bx/parser.h"

static Shape *parse_choice(Bx *self);

static Shape *of_type(Bx *self, size_t start, const XmlType *type) {
    if (!type)
        error_in_program(self->cx->error, bx_since(self, start));
    return BX_NEW(self, Shape, SHAPE_TYPE, bx_since(self, start), type);
}

static const XmlType *as_type(Bx *self, const Shape *shape) {
    const XmlType *type = &xml_nothing;
    for (; shape && type; shape = shape->next) {
        if (shape->variable) {
            context_fail(self->cx, "a variable cannot stand in a type, a choice or a repetition");
            error_in_program(self->cx->error, shape->place);
        }
        const XmlType *inner = as_type(self, shape->inner);
        if (shape->kind != SHAPE_ATTRIBUTE)
            type = type_pair(self->cx, XML_SEQUENCE, type,
                             shape->kind == SHAPE_ELEMENT
                                 ? type_element(self->cx, shape->name, EMPTY, inner)
                                 : shape->type);
    }
    return self->cx->error->raised ? NULL : type;
}

static Shape *parse_named(Bx *self) {
    size_t start = self->at;
    bool is_attribute = bx_accept(self, "@");
    const Tree *name =
        bx_name_in(bx_rest(self)).length ? bx_name(self) : bx_expected(self, "a pattern");
    if (name && bx_accept(self, "[")) {
        Shape *inner = bx_sees(self, "]") ? NULL : parse_choice(self);
        return !self->cx->error->raised && bx_expect(self, "]")
                   ? BX_NEW(self, Shape, is_attribute ? SHAPE_ATTRIBUTE : SHAPE_ELEMENT,
                            bx_since(self, start), .name = name, .inner = inner)
                   : NULL;
    }
    Text text = name && !is_attribute ? tree_text(name) : TEXT("");
    if (text_is(text, "String") || text_is(text, "string"))
        return of_type(self, start, &xml_text);
    if (text_starts(text, TEXT("s:")) || text_starts(text, TEXT("v:")))
        return of_type(
            self, start,
            type_declared(self->cx,
                          text.data[0] == 's' ? self->program->source : self->program->view,
                          tree_value(self->cx, text_from(text, 2))));
    self->at = start;
    return bx_expected(self, "a type: String, s:NAME, v:NAME or NAME[...]");
}

static Shape *parse_repeated(Bx *self) {
    size_t start = self->at;
    Context *cx = self->cx;
    Shape *shape = NULL;
    if (!bx_accept(self, "("))
        shape = parse_named(self);
    else if (!(shape =
                   bx_sees(self, ")") ? of_type(self, start, &xml_nothing) : parse_choice(self)) ||
             !bx_expect(self, ")"))
        return NULL;
    char sign = text_at(bx_rest(self), 0);
    if (!shape || !sign || !strchr("*+?", sign))
        return shape;
    bx_skip(self, 1);
    const XmlType *type = as_type(self, shape);
    return of_type(self, start,
                   sign == '?' ? type_optional(cx, type)
                               : type_pair(cx, XML_SEQUENCE, sign == '+' ? type : &xml_nothing,
                                           type_star(cx, type)));
}

const XmlType *bx_type(Bx *self) {
    return as_type(self, parse_repeated(self));
}

static Shape *parse_item(Bx *self) {
    size_t start = self->at;
    if (!bx_sees(self, "$"))
        return parse_repeated(self);
    const Tree *name = bx_variable(self);
    Variable *variable =
        name ? BX_NEW(self, Variable, tree_text(name), bx_since(self, start)) : NULL;
    const XmlType *type =
        variable && (bx_accept(self, "AS") || bx_accept(self, "as")) ? bx_type(self) : NULL;
    return BX_NEW(self, Shape, SHAPE_TYPE, bx_since(self, start), type, .variable = variable);
}

Shape *bx_pattern(Bx *self) {
    unsigned depth = self->depth;
    Shape *first = NULL;
    Shape **link = &first;
    while (bx_enter(self) && (*link = parse_item(self)) && bx_accept(self, ","))
        while (*link)
            link = &(*link)->next;
    self->depth = depth;
    return self->cx->error->raised ? NULL : first;
}

static Shape *parse_choice(Bx *self) {
    size_t start = self->at;
    unsigned depth = self->depth;
    Shape *shape = bx_pattern(self);
    while (shape && bx_accept(self, "|") && bx_enter(self)) {
        const XmlType *first = as_type(self, shape);
        shape = of_type(self, start,
                        type_pair(self->cx, XML_CHOICE, first, as_type(self, bx_pattern(self))));
    }
    self->depth = depth;
    return self->cx->error->raised ? NULL : shape;
}
