/* Patterns: their types, and the variables that they bind. */
#include "biflux/check/check.h"

const XmlType *pattern_type(Context *cx, const BxPattern *pattern) {
    const XmlType *type = &xml_nothing;
    for (; pattern; pattern = pattern->next)
        if (pattern->kind != PATTERN_ATTRIBUTE)
            type = type_pair(cx, XML_SEQUENCE, type, pattern->type);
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
    BxPattern *whole;
    Term *path;
    const Variable *outside;
} Declaring;

static bool bind(const Declaring *self, const BxPattern *pattern) {
    BxChecker *checker = self->checker;
    Variable *variable = pattern->variable;
    for (const Variable *other = checker->here.variables; other != self->outside;
         other = other->outer)
        if (text_equal(other->name, variable->name))
            return check_fail(checker, pattern->place, "a pattern can bind a variable only once");
    variable->type = pattern->type;
    if (self->path) {
        variable->focus_level = checker->here.focus_level;
        variable->path = term_new(checker->cx, (Term){TERM_PICK, pattern->place, self->path,
                                                      .pattern = self->whole, .variable = variable,
                                                      .type = pattern->type});
    }
    return declare_variable(checker, variable, self->side);
}

static bool check_shapes(const Declaring *self, BxPattern *first, const XmlType *subject);

static bool check_element(const Declaring *self, BxPattern *pattern, const XmlType *subject) {
    BxChecker *checker = self->checker;
    const XmlType *found = type_find(subject, pattern->name);
    if (!found)
        return check_fail(checker, pattern->place,
                          "the DTD rules out this pattern: there can be no %s here",
                          quoted(tree_text(pattern->name)).string);
    const DtdElement *declared = type_declaration(found);
    const Tree *named = EMPTY;
    for (const BxPattern *inner = pattern->inner; named && inner; inner = inner->next)
        if (inner->kind == PATTERN_ATTRIBUTE && declared && !dtd_attribute(declared, inner->name))
            return check_fail(checker, inner->place,
                              "the DTD rules out this pattern: there is no such attribute");
        else if (inner->kind == PATTERN_ATTRIBUTE)
            named = tree_set(checker->cx, named, inner->name, HEAD_LABEL);
    bool is_put = self->side == SIDE_VIEW && checker->here.view_level;
    for (size_t i = 0; named && is_put && declared && i < declared->attribute_count; i++)
        if (!declared->attributes[i].is_fixed && !tree_has(named, declared->attributes[i].name))
            return check_fail(checker, pattern->place,
                              "the view's attribute %s is never put into the source",
                              quoted(tree_text(declared->attributes[i].name)).string);
    return check_shapes(self, pattern->inner, type_content(found)) &&
           (pattern->type = type_element(checker->cx, pattern->name, named,
                                         pattern_type(checker->cx, pattern->inner)));
}

static bool check_shapes(const Declaring *self, BxPattern *first, const XmlType *subject) {
    BxChecker *checker = self->checker;
    Context *cx = checker->cx;
    size_t count = 0;
    for (const BxPattern *pattern = first; pattern; pattern = pattern->next)
        count += pattern->kind != PATTERN_ATTRIBUTE;
    for (BxPattern *pattern = first; pattern; pattern = pattern->next) {
        if (pattern->kind == PATTERN_TYPE && !pattern->type && count > 1)
            return check_fail(checker, pattern->place,
                              "this variable needs AS and a type, since it does not stand alone");
        if (pattern->kind != PATTERN_ELEMENT && !pattern->type)
            pattern->type = subject;
        bool done = pattern->kind == PATTERN_ATTRIBUTE
                        ? check_shapes(self, pattern->inner, &xml_text)
                    : pattern->kind == PATTERN_ELEMENT ? check_element(self, pattern, subject)
                                                       : !pattern->variable || bind(self, pattern);
        if (!checked_at(checker, pattern->place,
                        done && (pattern->words = type_words(cx, pattern->type))))
            return false;
    }
    const Dfa *shared =
        dfa_both(cx, type_words(cx, pattern_type(cx, first)), type_words(cx, subject));
    return shared &&
           (shared->start != DEAD || REFUSE(cx, "the DTD rules out this pattern: it leaves out a "
                                                "child, or has one that cannot stand there"));
}

bool check_pattern(BxChecker *self, BxPattern *pattern, const XmlType *subject, Side side,
                   Term *path) {
    return subject &&
           checked_at(self, pattern->place,
                      check_shapes(&(Declaring){self, side, pattern, path, self->here.variables},
                                   pattern, subject));
}
