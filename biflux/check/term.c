/* The types of paths and expressions, and what each depends on. */
#include "biflux/check/check.h"

#include "biflux/run/run.h"
#include "core/suggestion.h"

static const NodeTest ANY_NODE = {NULL, true, true};

bool check_fail(BxChecker *self, Place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error_raise(self->cx->error, format, arguments);
    va_end(arguments);
    return checked_at(self, place, false);
}

static bool use_variable(BxChecker *self, Term *term, Variable *variable) {
    if (variable->whole && variable->focus_level == self->here.absent_level)
        return check_fail(self, term->place,
                          "under UNMATCHS there is no element of the view, so this has no value");
    term->kind = TERM_VARIABLE;
    term->variable = variable;
    term->type = variable->type;
    term->uses = variable->side;
    term->follows_path = variable->path && variable->focus_level == self->here.focus_level;
    return true;
}

static bool check_variable(BxChecker *self, Term *term) {
    Suggestion suggestion = {tree_text(term->name)};
    for (Variable *each = self->here.variables; each; each = each->outer) {
        if (text_equal(each->name, suggestion.written))
            return use_variable(self, term, each);
        suggestion_consider(&suggestion, each->name);
    }
    return check_fail(self, term->place, "there is no variable %s%s",
                      quoted(suggestion.written).string, suggestion_text(&suggestion).string);
}

static bool check_operands(BxChecker *self, Term *term, Term *first) {
    for (Term *operand = first; operand; operand = operand->next) {
        if (!check_term(self, operand))
            return false;
        term->uses |= operand->uses;
    }
    return true;
}

static bool has_attribute(const XmlType *atoms, const Tree *name, Suggestion *suggestion) {
    for (size_t i = 0; i < atoms->count; i++) {
        const DtdElement *declared = type_declaration(atoms->parts[i]);
        if (atoms->parts[i]->content || (declared && dtd_attribute(declared, name)))
            return true;
        for (size_t k = 0; declared && k < declared->attribute_count; k++)
            suggestion_consider(suggestion, tree_text(declared->attributes[k].name));
    }
    return false;
}

static bool rule_out(BxChecker *self, const Term *step, const XmlType *from,
                     Suggestion *suggestion) {
    const XmlType *children = type_atoms(self->cx, type_of_children(self->cx, from, ANY_NODE));
    for (size_t i = 0; children && step->kind == TERM_CHILD && i < children->count; i++)
        if (children->parts[i]->tag)
            suggestion_consider(suggestion, tree_text(children->parts[i]->tag));
    bool has_one = from->count == 1 && from->parts[0]->tag;
    return check_fail(
        self, step->place, "the DTD rules out this path: %s has no %s%s%s",
        has_one ? quoted(tree_text(from->parts[0]->tag)).string : "what it starts from",
        step->kind == TERM_ATTRIBUTE ? "attribute "
        : step->name                 ? "child "
                                     : "such child",
        step->name ? quoted(suggestion->written).string : "", suggestion_text(suggestion).string);
}

static bool check_step(BxChecker *self, Term *term) {
    Context *cx = self->cx;
    const XmlType *from = check_term(self, term->operands) ? term->operands->type : NULL;
    const XmlType *atoms = type_atoms(cx, from);
    if (!from || !atoms)
        return false;
    /* In $source/books, the variable stands for the document, as in the paper's examples. */
    if (term->kind == TERM_CHILD && term->name && term->operands->kind == TERM_VARIABLE &&
        from->grammar && label_equal(from->tag, term->name) &&
        !type_find(type_content(from), term->name))
        term->kind = TERM_FILTER;
    Suggestion suggestion = {term->name ? tree_text(term->name) : TEXT("")};
    term->type = term->kind == TERM_FILTER  ? type_filtered(cx, from, term->test)
                 : term->kind == TERM_CHILD ? type_of_children(cx, from, term->test)
                 : has_attribute(atoms, term->name, &suggestion) ? &xml_text
                                                                 : &xml_nothing;
    const XmlType *selected = type_atoms(cx, term->type);
    if (!selected || !selected->count)
        return rule_out(self, term, atoms, &suggestion);
    CheckScope outer = self->here;
    self->here.context = selected;
    self->here.context_side = term->uses = term->operands->uses;
    self->here.context_variable = NULL;
    self->here.is_in_predicate = true;
    bool done = check_operands(self, term, term->operands->next);
    self->here = outer;
    const Term *last = term->operands;
    while (last->next)
        last = last->next;
    bool is_one =
        last->kind == TERM_NUMBER || (last->kind == TERM_CALL && last->function->selects_one);
    if (last != term->operands)
        term->type = type_is_single(term->type) ||
                             (is_one && (term->kind == TERM_FILTER || type_is_single(from)))
                         ? type_optional(cx, selected)
                         : type_star(cx, selected);
    return done;
}

static const XmlType *with_descendants(Context *cx, const XmlType *type) {
    const XmlType *atoms = type_atoms(cx, type);
    for (size_t count = 0; atoms && atoms->count > count;) {
        count = atoms->count;
        atoms =
            type_atoms(cx, type_pair(cx, XML_CHOICE, atoms, type_of_children(cx, atoms, ANY_NODE)));
    }
    return type_star(cx, atoms);
}

static bool check_binding(BxChecker *self, Term *term) {
    CheckScope outer = self->here;
    Term *subject = term->operands;
    bool done = check_term(self, subject);
    self->here.view_level = 0;
    done =
        done &&
        check_pattern(self, term->pattern,
                      term->kind == TERM_FOR ? type_atoms(self->cx, subject->type) : subject->type,
                      subject->uses, NULL) &&
        check_term(self, subject->next);
    for (Variable *each = self->here.variables; each != outer.variables; each = each->outer)
        each->is_local = true;
    self->here = outer;
    term->uses = subject->uses | subject->next->uses;
    term->type =
        term->kind == TERM_FOR ? type_star(self->cx, subject->next->type) : subject->next->type;
    return done;
}

static const XmlType *type_of_compound(BxChecker *self, const Term *term) {
    Context *cx = self->cx;
    const XmlType *content = &xml_nothing;
    const Tree *attributes = EMPTY;
    size_t count = 0;
    for (const Term *part = term->operands; part && attributes; part = part->next, count++)
        if (part->kind == TERM_NAMED)
            attributes = tree_has(attributes, part->name)
                             ? FAIL(cx, "this attribute is given twice")
                             : tree_set(cx, attributes, part->name, HEAD_LABEL);
        else if (term->kind != TERM_CALL)
            content = type_pair(cx, XML_SEQUENCE, content, part->type);
    if (term->kind == TERM_CALL && (count < term->function->least || count > term->function->most))
        return FAIL(cx, "%s cannot take %zu arguments", term->function->name, count);
    if (term->kind == TERM_CALL && !self->here.is_in_predicate && term->function->needs_predicate)
        return FAIL(cx, "%s() has a meaning only in a path's predicate", term->function->name);
    if (term->kind == TERM_DESCENDANTS)
        return with_descendants(cx, content);
    return term->kind == TERM_ELEMENT    ? type_element(cx, term->name, attributes, content)
           : term->kind == TERM_SEQUENCE ? content
                                         : &xml_text;
}

static bool check_by_kind(BxChecker *self, Term *term) {
    switch (term->kind) {
    case TERM_CONTEXT:
        term->type = self->here.context;
        term->uses = self->here.context_side;
        if (self->here.context_variable)
            return use_variable(self, term, self->here.context_variable);
        return term->type ||
               check_fail(self, term->place, "a path must start from a variable here");
    case TERM_VARIABLE:
        return term->variable ? use_variable(self, term, term->variable)
                              : check_variable(self, term);
    case TERM_CHILD:
    case TERM_ATTRIBUTE:
    case TERM_FILTER:
        return check_step(self, term);
    case TERM_IF: {
        const Term *yes = term->operands->next;
        const Term *no = yes->next;
        return check_operands(self, term, term->operands) &&
               (term->type = type_pair(self->cx, XML_CHOICE, yes->type, no->type));
    }
    case TERM_LET:
    case TERM_FOR:
        return check_binding(self, term);
    default:
        if (term->kind == TERM_CALL && !term->operands && term->function->most)
            term->operands = term_new(self->cx, (Term){TERM_CONTEXT, term->place});
        return check_operands(self, term, term->operands) &&
               (term->type = type_of_compound(self, term));
    }
}

bool check_term(BxChecker *self, Term *term) {
    return term && checked_at(self, term->place,
                              check_by_kind(self, term) && term->type && !self->cx->error->raised);
}

bool term_is_target(const Term *term) {
    bool is_step =
        term->kind == TERM_CHILD || term->kind == TERM_ATTRIBUTE || term->kind == TERM_FILTER;
    return is_step ? term_is_target(term->operands)
                   : term->follows_path || (term->kind == TERM_CONTEXT && term->uses != SIDE_VIEW);
}

bool check_target(BxChecker *self, Term *term) {
    return check_term(self, term) &&
           (term_is_target(term) ||
            check_fail(self, term->place,
                       "only a path of children and attributes can be updated, from the part of "
                       "the source that is in focus"));
}
