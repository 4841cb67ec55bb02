/* Patterns and types. A type is read as a pattern that has no variables. */
#include "lang/bx/parser.h"

static BxPattern *parse_choice(Bx *self);

static BxPattern *of_type(Bx *self, size_t start, const XmlType *type) {
    if (!type)
        error_in_program(self->cx->error, bx_since(self, start));
    return BX_NEW(self, BxPattern, PATTERN_TYPE, bx_since(self, start), type);
}

static const XmlType *as_type(Bx *self, const BxPattern *pattern) {
    const XmlType *type = &xml_nothing;
    for (; pattern && type; pattern = pattern->next) {
        if (pattern->variable) {
            context_fail(self->cx, "a variable cannot stand in a type, a choice or a repetition");
            error_in_program(self->cx->error, pattern->place);
        }
        const XmlType *inner = as_type(self, pattern->inner);
        if (pattern->kind != PATTERN_ATTRIBUTE)
            type = type_pair(self->cx, XML_SEQUENCE, type,
                             pattern->kind == PATTERN_ELEMENT
                                 ? type_element(self->cx, pattern->name, EMPTY, inner)
                                 : pattern->type);
    }
    return self->cx->error->raised ? NULL : type;
}

static BxPattern *parse_named(Bx *self) {
    size_t start = self->at;
    bool is_attribute = bx_accept(self, "@");
    const Tree *name =
        bx_name_in(bx_rest(self)).length ? bx_name(self) : bx_expected(self, "a pattern");
    if (name && bx_accept(self, "[")) {
        BxPattern *inner = bx_sees(self, "]") ? NULL : parse_choice(self);
        return !self->cx->error->raised && bx_expect(self, "]")
                   ? BX_NEW(self, BxPattern, is_attribute ? PATTERN_ATTRIBUTE : PATTERN_ELEMENT,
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

static BxPattern *parse_repeated(Bx *self) {
    size_t start = self->at;
    Context *cx = self->cx;
    BxPattern *pattern = NULL;
    if (!bx_accept(self, "("))
        pattern = parse_named(self);
    else if (!(pattern =
                   bx_sees(self, ")") ? of_type(self, start, &xml_nothing) : parse_choice(self)) ||
             !bx_expect(self, ")"))
        return NULL;
    char sign = text_at(bx_rest(self), 0);
    if (!pattern || !sign || !strchr("*+?", sign))
        return pattern;
    bx_skip(self, 1);
    const XmlType *type = as_type(self, pattern);
    return of_type(self, start,
                   sign == '?' ? type_optional(cx, type)
                               : type_pair(cx, XML_SEQUENCE, sign == '+' ? type : &xml_nothing,
                                           type_star(cx, type)));
}

const XmlType *bx_type(Bx *self) {
    return as_type(self, parse_repeated(self));
}

static BxPattern *parse_item(Bx *self) {
    size_t start = self->at;
    if (!bx_sees(self, "$"))
        return parse_repeated(self);
    const Tree *name = bx_variable(self);
    Variable *variable =
        name ? BX_NEW(self, Variable, tree_text(name), bx_since(self, start)) : NULL;
    const XmlType *type =
        variable && (bx_accept(self, "AS") || bx_accept(self, "as")) ? bx_type(self) : NULL;
    return BX_NEW(self, BxPattern, PATTERN_TYPE, bx_since(self, start), type, .variable = variable);
}

BxPattern *bx_pattern(Bx *self) {
    unsigned depth = self->depth;
    BxPattern *first = NULL;
    BxPattern **link = &first;
    while (bx_enter(self) && (*link = parse_item(self)) && bx_accept(self, ","))
        while (*link)
            link = &(*link)->next;
    self->depth = depth;
    return self->cx->error->raised ? NULL : first;
}

static BxPattern *parse_choice(Bx *self) {
    size_t start = self->at;
    unsigned depth = self->depth;
    BxPattern *pattern = bx_pattern(self);
    while (pattern && bx_accept(self, "|") && bx_enter(self)) {
        const XmlType *first = as_type(self, pattern);
        pattern = of_type(self, start,
                          type_pair(self->cx, XML_CHOICE, first, as_type(self, bx_pattern(self))));
    }
    self->depth = depth;
    return self->cx->error->raised ? NULL : pattern;
}
