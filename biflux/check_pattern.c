/* Patterns: their types, and the variables that they bind. */
#include "biflux/check.h"

const XmlType *pattern_type(Context *cx, const Shape *shape) {
    const XmlType *type = &xml_nothing;
    for (; shape; shape = shape->next)
        if (shape->kind != SHAPE_ATTRIBUTE)
            type = type_pair(cx, XML_SEQUENCE, type, shape->type);
    return type;
}

bool declare_variable(BxChecker *self, Variable *variable, Side side) {
    variable->side = side;
    variable->slot = self->procedure->slot_count++;
    variable->outer = self->here.variables;
    self->here.variables = variable;
    if (side != SIDE_VIEW || !self->here.view_level)
        return true;
    ViewPart whole = {PART_WHOLE, NULL, variable->type, self->procedure->slot_count++, variable};
    variable->focus_level = self->here.view_level;
    return (variable->whole = allocate_copy(self->cx, &whole, sizeof whole));
}

typedef struct Declaring {
    BxChecker *checker;
    Side side;
    Shape *whole;
    Term *path;
    const Variable *outside;
} Declaring;

static bool bind(const Declaring *self, const Shape *shape) {
    BxChecker *checker = self->checker;
    Variable *variable = shape->variable;
    for (const Variable *other = checker->here.variables; other != self->outside;
         other = other->outer)
        if (text_equal(other->name, variable->name))
            return check_fails(checker, shape->place, "a pattern can bind a variable only once");
    variable->type = shape->type;
    if (self->path) {
        variable->focus_level = checker->here.focus_level;
        variable->path =
            term_new(checker->cx, (Term){TERM_PICK, shape->place, self->path, .shape = self->whole,
                                         .variable = variable, .type = shape->type});
    }
    return declare_variable(checker, variable, self->side);
}

static bool check_shapes(const Declaring *self, Shape *first, const XmlType *subject);

static bool check_element(const Declaring *self, Shape *shape, const XmlType *subject) {
    BxChecker *checker = self->checker;
    const XmlType *found = type_find(subject, shape->name);
    if (!found)
        return check_fails(checker, shape->place,
                           "the DTD rules out this pattern: there can be no %s here",
                           quoted(tree_text(shape->name)).string);
    const DtdElement *declared = type_declaration(found);
    const Tree *named = EMPTY;
    for (const Shape *inner = shape->inner; named && inner; inner = inner->next)
        if (inner->kind == SHAPE_ATTRIBUTE && declared && !dtd_attribute(declared, inner->name))
            return check_fails(checker, inner->place,
                               "the DTD rules out this pattern: there is no such attribute");
        else if (inner->kind == SHAPE_ATTRIBUTE)
            named = tree_set(checker->cx, named, inner->name, HEAD_LABEL);
    bool is_put = self->side == SIDE_VIEW && checker->here.view_level;
    for (size_t i = 0; named && is_put && declared && i < declared->attribute_count; i++)
        if (!declared->attributes[i].is_fixed && !tree_has(named, declared->attributes[i].name))
            return check_fails(checker, shape->place,
                               "the view's attribute %s is never put into the source",
                               quoted(tree_text(declared->attributes[i].name)).string);
    return check_shapes(self, shape->inner, type_content(found)) &&
           (shape->type = type_element(checker->cx, shape->name, named,
                                       pattern_type(checker->cx, shape->inner)));
}

static bool check_shapes(const Declaring *self, Shape *first, const XmlType *subject) {
    BxChecker *checker = self->checker;
    Context *cx = checker->cx;
    size_t count = 0;
    for (const Shape *shape = first; shape; shape = shape->next)
        count += shape->kind != SHAPE_ATTRIBUTE;
    for (Shape *shape = first; shape; shape = shape->next) {
        if (shape->kind == SHAPE_TYPE && !shape->type && count > 1)
            return check_fails(checker, shape->place,
                               "this variable needs AS and a type, since it does not stand alone");
        if (shape->kind != SHAPE_ELEMENT && !shape->type)
            shape->type = subject;
        bool done = shape->kind == SHAPE_ATTRIBUTE ? check_shapes(self, shape->inner, &xml_text)
                    : shape->kind == SHAPE_ELEMENT ? check_element(self, shape, subject)
                                                   : !shape->variable || bind(self, shape);
        if (!checked_at(checker, shape->place,
                        done && (shape->words = type_words(cx, shape->type))))
            return false;
    }
    const Dfa *shared =
        dfa_both(cx, type_words(cx, pattern_type(cx, first)), type_words(cx, subject));
    return shared &&
           (shared->start != DEAD || REFUSE(cx, "the DTD rules out this pattern: it leaves out a "
                                                "child, or has one that cannot stand there"));
}

bool check_pattern(BxChecker *self, Shape *shape, const XmlType *subject, Side side, Term *path) {
    return subject &&
           checked_at(self, shape->place,
                      check_shapes(&(Declaring){self, side, shape, path, self->here.variables},
                                   shape, subject));
}
