/* UPDATE ... FOR VIEW. */
#include "biflux/check/check.h"

static Term *copy_of(Context *cx, const Term *term) {
    Term *copy = term_new(cx, *term);
    if (copy)
        copy->next = NULL;
    for (Term **link = copy ? &copy->operands : NULL; link && *link;) {
        Term *next = (*link)->next;
        if (!(*link = copy_of(cx, *link)))
            return NULL;
        (*link)->next = next;
        link = &(*link)->next;
    }
    return copy;
}

/* What a key's path reaches in the view's pattern: a part of it, and then a path from its variable.
 */
typedef struct Reached {
    const BxPattern *pattern;
    Term *path;
} Reached;

static Reached at_shape(Context *cx, const BxPattern *pattern, Place place) {
    return pattern && pattern->variable
               ? (Reached){NULL, term_new(cx, (Term){TERM_VARIABLE, place,
                                                     .variable = pattern->variable})}
               : (Reached){pattern};
}

static Reached into(Context *cx, Reached from, const Term *step) {
    if (from.path)
        return (Reached){NULL, term_new(cx, (Term){step->kind, step->place, from.path,
                                                   .name = step->name, .test = step->test})};
    const BxPattern *inner =
        from.pattern && from.pattern->kind == PATTERN_ELEMENT ? from.pattern->inner : NULL;
    while (inner && (step->kind == TERM_ATTRIBUTE
                         ? inner->kind != PATTERN_ATTRIBUTE || !label_equal(inner->name, step->name)
                         : inner->kind == PATTERN_ATTRIBUTE || !type_find(inner->type, step->name)))
        inner = inner->next;
    return at_shape(cx, inner && inner->kind == PATTERN_ATTRIBUTE ? inner->inner : inner,
                    step->place);
}

static Reached reach(Context *cx, const BxPattern *pattern, const Term *key) {
    if (key->kind == TERM_CONTEXT || key->kind == TERM_VARIABLE)
        return key->kind == TERM_CONTEXT ? at_shape(cx, pattern, key->place)
                                         : (Reached){NULL, copy_of(cx, key)};
    bool is_step = (key->kind == TERM_CHILD || key->kind == TERM_ATTRIBUTE) && !key->operands->next;
    return is_step ? into(cx, reach(cx, pattern, key->operands), key) : (Reached){0};
}

/* A matched element has the view's key already, so nobody writes the statement that puts it there.
 * A new one needs it, and so does the query. */
static bool put_key(BxChecker *self, Statement *statement, const Term *source_key,
                    const Term *view_key) {
    Context *cx = self->cx;
    Reached reached = reach(cx, statement->view.pattern, view_key);
    bool is_inside = type_is_single(view_key->type);
    if (is_inside)
        reached =
            into(cx, reached, &(Term){TERM_CHILD, view_key->place, .test = {NULL, true, true}});
    Term *target = reached.path ? copy_of(cx, source_key) : NULL;
    if (!target || !check_term(self, reached.path) || !check_term(self, target) ||
        !term_is_target(target) || !term_can_be_inverted(self, reached.path) ||
        term_is_known(self, reached.path))
        return !cx->error->raised;
    Statement *first =
        allocate_copy(cx,
                      &(Statement){DO_REPLACE, source_key->place, statement->body,
                                   .target.path = target, .value = reached.path,
                                   .is_inside = (is_inside || type_find(view_key->type, NULL)) &&
                                                !type_find(target->type, NULL)},
                      sizeof *first);
    statement->body = allocate_copy(cx, &(Statement){DO_SEQUENCE, statement->place, .body = first},
                                    sizeof *first);
    return first && statement->body && check_statement(self, first, &(Mode){MODE_BOTH_WAYS});
}

static bool put_keys(BxChecker *self, Statement *statement) {
    const Term *source = statement->target.key;
    const Term *view = statement->view.key;
    if (!source || (source->kind != TERM_SEQUENCE && view->kind != TERM_SEQUENCE))
        return !source || put_key(self, statement, source, view);
    bool are_alike = source->kind == view->kind;
    for (source = source->operands, view = view->operands; are_alike && source && view;
         source = source->next, view = view->next)
        if (!put_key(self, statement, source, view))
            return false;
    return (are_alike && !source && !view) ||
           check_fail(self, statement->view.key->place, "the two keys must have as many parts");
}

/* A key is worked out from one element, before that is in focus. */
static bool check_key(BxChecker *self, Term *key, Side other_side) {
    size_t level = self->here.focus_level;
    self->here.focus_level = ++self->levels;
    bool done =
        !key || (check_term(self, key) &&
                 (!(key->uses & other_side) ||
                  check_fail(self, key->place, "the source's key cannot depend on the view")));
    self->here.focus_level = level;
    return done;
}

static bool check_unmatched(BxChecker *self, Statement *clause, Mode mode) {
    CheckScope outer = self->here;
    self->here.absent_level = mode == MODE_BEFORE_KEEP ? outer.view_level : 0;
    self->here.view_level = 0;
    bool done = !clause || check_statement(self, clause, &mode);
    self->here = outer;
    return done;
}

static void look_at_view(BxChecker *self, const XmlType *elements) {
    self->here.context = elements;
    self->here.context_side = SIDE_VIEW;
    self->here.context_variable = NULL;
    self->here.focus_level = ++self->levels;
}

bool check_alignment(BxChecker *self, Statement *statement) {
    Context *cx = self->cx;
    Range *view = &statement->view;
    const XmlType *elements =
        check_term(self, view->path) && invert_term(self, view->path, &statement->inverse)
            ? type_atoms(cx, view->path->type)
            : NULL;
    const Covered *outside = self->covered;
    self->here.view_level = ++self->levels;
    if (!elements || !check_pattern(self, view->pattern, elements, SIDE_VIEW, NULL))
        return false;
    CheckScope before = self->here;
    if (!enter_target(self, statement))
        return false;
    CheckScope matched = self->here;
    if (type_find(elements, NULL) || type_find(matched.context, NULL))
        return check_fail(self, statement->place,
                          "FOR VIEW matches elements, and one of its paths may select a text");
    self->here = before;
    self->created = matched.context;
    look_at_view(self, elements);
    bool done = check_key(self, view->key, SIDE_NEITHER) &&
                check_unmatched(self, statement->unmatched_view, MODE_BEFORE_CREATE);
    self->here = matched;
    done = done && check_key(self, statement->target.key, SIDE_VIEW) &&
           check_unmatched(self, statement->unmatched_source, MODE_BEFORE_KEEP) &&
           check_statement(self, statement->body, &(Mode){MODE_BOTH_WAYS}) &&
           put_keys(self, statement) && choose_made(self, statement);
    look_at_view(self, elements);
    done = done && check_view_conditions(self, statement) && require_covered(self, view->pattern);
    self->covered = outside;
    return done;
}
