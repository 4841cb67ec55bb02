/* Making sure that the query can find the whole view again: every term that puts it can be run
 * backwards, and between them they put all of it. */
#include "biflux/check/check.h"

/* The one element that each value of the part is, or NULL. */
static const XmlType *element_of(Context *cx, const XmlType *type) {
    const XmlType *atoms = type_is_single(type) ? type_atoms(cx, type) : NULL;
    return atoms && atoms->count == 1 ? atoms->parts[0] : NULL;
}

static ViewPart *inner_part(const ViewPart *part, PartKind kind, const Tree *name) {
    ViewPart *inner = part->first;
    while (inner && (inner->kind != kind || (name && !label_equal(inner->name, name))))
        inner = inner->next;
    return inner;
}

static size_t rank_in(const XmlType *atoms, const ViewPart *part) {
    size_t rank = 0;
    while (part->kind == PART_CHILDREN && rank < atoms->count &&
           !type_find(atoms->parts[rank], part->name))
        rank++;
    return rank;
}

static ViewPart *part_for_step(BxChecker *self, ViewPart *outer, const Term *step) {
    const XmlType *element = element_of(self->cx, outer->type);
    const XmlType *atoms = element ? type_atoms(self->cx, type_content(element)) : NULL;
    const XmlType *selected = type_atoms(self->cx, step->type);
    PartKind kind = step->kind == TERM_ATTRIBUTE ? PART_ATTRIBUTE
                    : step->name                 ? PART_CHILDREN
                                                 : PART_CONTENT;
    if (!atoms || !selected || (kind == PART_CONTENT && selected->count < atoms->count))
        return NULL;
    ViewPart *part = inner_part(outer, kind, step->name);
    if (part ||
        !(part = allocate_copy(self->cx,
                               &(ViewPart){kind, step->name, step->type,
                                           self->procedure->slot_count++, outer->variable, outer},
                               sizeof *part)))
        return part;
    ViewPart **link = &outer->first;
    while (*link && rank_in(atoms, *link) <= rank_in(atoms, part))
        link = &(*link)->next;
    part->next = *link;
    return *link = part;
}

/* NULL for a path that loses track of where its nodes were. */
static ViewPart *part_of(BxChecker *self, const Term *term) {
    if (term->kind == TERM_VARIABLE)
        return term->variable->whole;
    bool is_step =
        term->kind == TERM_CHILD || term->kind == TERM_ATTRIBUTE || term->kind == TERM_FILTER;
    ViewPart *outer = is_step && !term->operands->next ? part_of(self, term->operands) : NULL;
    if (outer && term->kind == TERM_FILTER)
        return element_of(self->cx, outer->type) ? outer : NULL;
    return outer ? part_for_step(self, outer, term) : NULL;
}

bool term_can_be_inverted(BxChecker *self, const Term *term) {
    if (term->kind != TERM_SEQUENCE && term->kind != TERM_ELEMENT && term->kind != TERM_NAMED) {
        const ViewPart *part = term->uses & SIDE_VIEW ? part_of(self, term) : NULL;
        return part ? part->variable->focus_level == self->here.view_level
                    : !(term->uses & SIDE_VIEW);
    }
    const Term *part = term->operands;
    while (part && term_can_be_inverted(self, part))
        part = part->next;
    return !part;
}

static bool cover(BxChecker *self, const ViewPart *part) {
    return (self->covered =
                allocate_copy(self->cx, &(Covered){part, self->covered}, sizeof(Covered)));
}

/* Adds the term's patterns at `*link`, and moves that on. */
static bool add_inverse(BxChecker *self, const Term *term, BxPattern ***link) {
    for (const Term *part = term->operands; term->kind == TERM_SEQUENCE && part; part = part->next)
        if (!add_inverse(self, part, link))
            return false;
    if (term->kind == TERM_SEQUENCE)
        return true;
    bool is_built = term->kind == TERM_ELEMENT || term->kind == TERM_NAMED;
    if (!is_built && !term_can_be_inverted(self, term))
        return check_fail(
            self, term->place,
            "a get could not work the view out from this: only the view that is in focus, its "
            "children and attributes, and constructors can be run backwards");
    BxPattern made = {term->kind == TERM_ELEMENT ? PATTERN_ELEMENT
                      : is_built                 ? PATTERN_ATTRIBUTE
                      : term->uses & SIDE_VIEW   ? PATTERN_TYPE
                                                 : PATTERN_EQUAL,
                      term->place,
                      term->type,
                      type_words(self->cx, term->type),
                      term->name,
                      .term = term};
    BxPattern *pattern = **link = allocate_copy(self->cx, &made, sizeof made);
    if (!pattern || !made.words)
        return false;
    *link = &pattern->next;
    if (is_built)
        return invert_term(self, &(Term){TERM_SEQUENCE, .operands = term->operands},
                           &pattern->inner);
    return pattern->kind == PATTERN_EQUAL || cover(self, pattern->part = part_of(self, term));
}

bool invert_term(BxChecker *self, const Term *term, BxPattern **inverse) {
    BxPattern **link = inverse;
    if (!add_inverse(self, term, &link))
        return false;
    for (const BxPattern *pattern = *inverse; pattern && pattern->next; pattern = pattern->next)
        if (pattern->kind != PATTERN_ATTRIBUTE && type_find(pattern->type, NULL) &&
            type_find(pattern->next->type, NULL))
            return check_fail(self, pattern->next->place,
                              "two texts side by side become one, and a get could not part them");
    return true;
}

/* Do the children always stand in the order in which the content model first names them? */
static bool is_orderly(Context *cx, const XmlType *content, const XmlType *atoms) {
    const XmlType *runs = &xml_nothing;
    for (size_t i = 0; i < atoms->count; i++)
        runs = type_pair(cx, XML_SEQUENCE, runs, type_star(cx, atoms->parts[i]));
    const Dfa *others = dfa_minus(cx, type_words(cx, content), type_words(cx, runs));
    return others && others->start == DEAD;
}

static bool is_listed(const Covered *covered, const ViewPart *part) {
    while (covered && covered->part != part)
        covered = covered->earlier;
    return covered;
}

/* Where it is not, `*lacking` may be set to the name of an attribute or a child that is not. */
static bool is_covered(Context *cx, const Covered *covered, const ViewPart *part,
                       const Tree **lacking) {
    const XmlType *element = part ? element_of(cx, part->type) : NULL;
    if (!element || is_listed(covered, part))
        return part && is_listed(covered, part);
    const DtdElement *declared = type_declaration(element);
    for (size_t i = 0; declared && i < declared->attribute_count; i++)
        if (!declared->attributes[i].is_fixed &&
            !is_covered(cx, covered, inner_part(part, PART_ATTRIBUTE, declared->attributes[i].name),
                        lacking))
            return (*lacking = declared->attributes[i].name) == NULL;
    if (is_covered(cx, covered, inner_part(part, PART_CONTENT, NULL), lacking))
        return true;
    const XmlType *atoms = type_atoms(cx, type_content(element));
    for (size_t i = 0; atoms && i < atoms->count; i++) {
        const Tree *tag = atoms->parts[i]->tag;
        if (!tag || !is_covered(cx, covered, inner_part(part, PART_CHILDREN, tag), lacking)) {
            *lacking = *lacking ? *lacking : tag;
            return false;
        }
    }
    return atoms && is_orderly(cx, type_content(element), atoms);
}

static bool is_within_covered(Context *cx, const Covered *covered, const ViewPart *part) {
    const Tree *lacking = NULL;
    while (part && !is_covered(cx, covered, part, &lacking))
        part = part->parent;
    return part;
}

bool term_is_known(BxChecker *self, const Term *term) {
    if (!(term->uses & SIDE_VIEW) || term->kind == TERM_CONTEXT)
        return true;
    const ViewPart *part = part_of(self, term);
    if (part || term->kind == TERM_VARIABLE)
        return part ? is_within_covered(self->cx, self->covered, part) : term->variable->is_local;
    const Term *operand = term->operands;
    while (operand && term_is_known(self, operand))
        operand = operand->next;
    return !operand;
}

static bool has_one_value(const XmlType *type, unsigned depth) {
    enum { DEEPEST = 8 };
    const DtdElement *declared = type_declaration(type);
    bool has_one = type->kind == XML_SEQUENCE || (type->kind == XML_ELEMENT && depth < DEEPEST &&
                                                  (!declared || !declared->attribute_count) &&
                                                  has_one_value(type_content(type), depth + 1));
    for (size_t i = 0; has_one && i < type->count; i++)
        has_one = has_one_value(type->parts[i], depth);
    return has_one;
}

bool require_covered(BxChecker *self, const BxPattern *first) {
    for (const BxPattern *pattern = first; pattern; pattern = pattern->next) {
        const Variable *variable = pattern->variable;
        const Tree *lacking = NULL;
        if (variable && variable->whole &&
            !is_covered(self->cx, self->covered, variable->whole, &lacking))
            return check_fail(
                self, pattern->place, "%s%sthe view variable %.*s is never put into the source",
                lacking ? quoted(tree_text(lacking)).string : "", lacking ? " in " : "",
                (int)variable->name.length, variable->name.data);
        if (!variable && pattern->kind == PATTERN_TYPE && !has_one_value(pattern->type, 0))
            return check_fail(
                self, pattern->place,
                "this part of the view is never put into the source: give it a variable");
        if (!require_covered(self, pattern->inner))
            return false;
    }
    return true;
}

const Covered *covered_by_both(BxChecker *self, const Covered *a, const Covered *b,
                               const Covered *base) {
    self->covered = base;
    for (int turn = 0; turn < 2; turn++)
        for (const Covered *each = turn ? b : a; each && each != base; each = each->earlier)
            if (is_within_covered(self->cx, turn ? a : b, each->part))
                cover(self, each->part);
    return self->covered;
}
