#include "combinators/typing/typing.h"

#include "core/limits.h"

enum { WORK_PER_STEP = 50, MOST_ASSUMPTIONS = 16, WORK_TO_CREATE = 100000 };

typedef struct Assumption {
    const Lens *lens;
    const Schema *source, *view; /* NULL for an annotated lens */
    bool is_open;
    struct Assumption *next;
} Assumption;

typedef struct TaggedElements {
    const Tree *tag;
    const Schema *elements;
    struct TaggedElements *next;
} TaggedElements;

static bool doubt(Typing *self, const Lens *lens, const char *reason) {
    if (!typing_is_proved(self) || self->guesses)
        return false;
    bool has_given_up = self->solver.has_given_up;
    reason = has_given_up ? "is past the bound on the work of a proof" : reason;
    const char *sentence = format_string(self->solver.cx, "%s %s", lens->class->name, reason);
    self->doubt = (Doubt){sentence ? sentence : reason, lens->place};
    return !has_given_up;
}

const Schema *typing_cannot_decide(Typing *self, const Lens *lens, const char *reason,
                                   const Schema *view) {
    doubt(self, lens, reason);
    return view;
}

void typing_rule_broken(Typing *self, const Lens *lens, const char *reason, const Tree *source,
                        const Tree *other_source) {
    if (doubt(self, lens, reason))
        self->doubt = (Doubt){self->doubt.reason, lens->place, true, {source, other_source}};
}

const Schema *type_of_id(Typing *typing, const Lens *lens, const Schema *source) {
    return source;
}

const Schema *type_of(Typing *self, const Lens *lens, const Schema *source) {
    Solver *solver = &self->solver;
    bool was_sure = typing_is_proved(self);
    const Schema *view = &schema_any;
    if (self->depth >= LIMIT_SOLVER_DEPTH / 2 || !source)
        solver_give_up(solver);
    if (!was_sure && self->stops_at_doubt)
        return view;
    self->depth++;
    if (solver_is_empty(solver, source))
        view = &schema_nothing;
    else if (solver_count_work(solver, WORK_PER_STEP))
        view = lens->class->type ? lens->class->type(self, lens, source)
                                 : typing_cannot_decide(self, lens, "has no typing rule", view);
    self->depth--;
    if (!view || solver->has_given_up) {
        solver_give_up(solver);
        view = typing_cannot_decide(self, lens, "", &schema_any);
    }
    const Source *blamed = self->doubt.place.source;
    if (was_sure && !typing_is_proved(self) && lens->place.source &&
        (!blamed || (blamed->is_library && !lens->place.source->is_library)))
        self->doubt.place = lens->place;
    return view;
}

/* While it is guessed, the view stands for a tree that no lens can mention. */
static const Schema *guess_view(Typing *self, Assumption *assumption) {
    static const ValueNode unknown = STATIC_VALUE("\xFF");
    Context *cx = self->solver.cx;
    Schema *view = schema_reference(cx);
    if (!view || !(view->first = schema_tree(cx, tree_edge(cx, &unknown.tree, &unknown.tree))))
        return NULL;
    assumption->view = view;
    self->guesses++;
    const Schema *guess = type_of(self, assumption->lens, assumption->source);
    self->guesses--;
    /* Where it recurs under no edge, the least solution is what the other cases give. */
    bool is_guarded = !schema_mentions_at_top(guess, view);
    view->first = is_guarded ? guess : &schema_nothing;
    solver_forget(&self->solver);
    return is_guarded ? view : guess;
}

const Schema *type_of_recursive(Typing *self, const Lens *lens, const Schema *source) {
    size_t others = 0;
    self->has_recursion = true;
    for (const Assumption *each = self->assumptions; each; each = each->next) {
        bool is_own = each->lens == lens && each->source && each->is_open;
        if (is_own && solver_are_equal(&self->solver, each->source, source))
            return each->view;
        others += is_own;
    }
    Assumption *assumption =
        allocate_copy(self->solver.cx, &(Assumption){lens, source, NULL, true, self->assumptions},
                      sizeof *assumption);
    if (!assumption || others > MOST_ASSUMPTIONS || !solver_count_work(&self->solver, others))
        return typing_cannot_decide(
            self, lens, "recurs on ever new schemas, and needs an annotation", &schema_any);
    self->assumptions = assumption;
    const Schema *view = assumption->view = guess_view(self, assumption);
    if (view && !self->guesses &&
        !solver_are_equal(&self->solver, type_of(self, lens, source), view))
        view = typing_cannot_decide(self, lens, "recurs in a way that needs an annotation",
                                    &schema_any);
    assumption->is_open = false;
    return view;
}

bool typing_has_met(Typing *self, const Lens *lens) {
    for (const Assumption *each = self->assumptions; each; each = each->next)
        if (each->lens == lens && !each->source) {
            self->has_recursion |= each->is_open;
            return true;
        }
    Assumption *met =
        self->guesses
            ? NULL
            : allocate_copy(self->solver.cx,
                            &(Assumption){lens, .is_open = true, .next = self->assumptions},
                            sizeof *met);
    self->assumptions = met ? met : self->assumptions;
    return !met && (self->guesses || !solver_give_up(&self->solver));
}

void typing_leave(Typing *self, const Lens *lens) {
    for (Assumption *each = self->assumptions; each; each = each->next)
        each->is_open &= each->lens != lens || each->source;
}

const Schema *typing_needs(Typing *self, const Lens *lens, const Schema *sources,
                           const Schema *wanted, const char *reason) {
    if (solver_is_within(&self->solver, sources, wanted))
        return sources;
    typing_rule_broken(self, lens, reason,
                       solver_compare(&self->solver, sources, wanted).only_first, NULL);
    return solver_both(&self->solver, sources, wanted);
}

const Schema *typing_needs_views(Typing *self, const Lens *part, const Lens *lens,
                                 const Schema *views, const Schema *wanted) {
    bool was_sure = typing_is_proved(self);
    views = typing_needs(
        self, lens, views, wanted,
        "needs the views of each lens in it to be of the kind that it is given for that lens");
    if (was_sure)
        self->doubt.sources[0] = typing_create(self, part, self->doubt.sources[0]);
    return views;
}

void typing_needs_default(Typing *self, const Lens *lens, const Tree *fallback,
                          const Schema *allowed, const Schema *sources) {
    if (!solver_is_within(&self->solver, schema_tree(self->solver.cx, fallback), allowed))
        typing_rule_broken(self, lens, "needs a default that the source schema allows",
                           solver_witness(&self->solver, sources), NULL);
}

const Tree *typing_complete(Typing *self, const Tree *half, const Schema *whole, Names names) {
    Solver *solver = &self->solver;
    if (!half)
        return NULL;
    const Schema *rest = schema_labelled(solver->cx, names_complement(names));
    return solver_compare(solver, whole,
                          schema_product(solver, schema_tree(solver->cx, half), names, rest))
        .both;
}

void typing_needs_product(Typing *self, const Lens *lens, const Schema *source, Names names) {
    Solver *solver = &self->solver;
    Names others = names_complement(names);
    const Schema *product = schema_product(solver, schema_restricted(solver, source, names), names,
                                           schema_restricted(solver, source, others));
    const Tree *mixed = solver_compare(solver, product, source).only_first;
    if (mixed)
        typing_rule_broken(
            self, lens, "needs the two parts of the source to be independent of each other",
            typing_complete(self, tree_restrict(solver->cx, mixed, names), source, names),
            typing_complete(self, tree_restrict(solver->cx, mixed, others), source, others));
}

const Schema *typing_elements(Typing *self, const Lens *lens, const Schema *source,
                              Positions **positions) {
    Solver *solver = &self->solver;
    source = typing_needs(self, lens, source, schema_list(solver->cx, &schema_any),
                          "needs every source to be a list");
    Positions *found = positions_of(solver, source);
    if (positions)
        *positions = found;
    const Schema *elements = found ? positions_elements(solver, found) : &schema_any;
    for (size_t i = 0; found && i < found->count; i++)
        found->heads[i] = elements;
    const Schema *wanted =
        found && positions ? positions_schema(solver, found) : schema_list(solver->cx, elements);
    if (!solver_is_within(solver, wanted, source))
        typing_cannot_decide(
            self, lens,
            positions ? "has a rule only for lists in which any element may stand anywhere"
                      : "has a rule only for a source schema of the form ListOf X",
            NULL);
    return elements;
}

const Schema *type_of_half(Typing *self, const Lens *lens, const Schema *part, const Schema *whole,
                           Names names) {
    bool was_sure = typing_is_proved(self);
    const Schema *view = type_of(self, lens, part);
    for (size_t i = 0; was_sure && i < COUNT_OF(self->doubt.sources); i++)
        self->doubt.sources[i] = typing_complete(self, self->doubt.sources[i], whole, names);
    return view;
}

static void lift_sources(Typing *self, const Schema *whole, const Tree *label) {
    for (const Tree **source = self->doubt.sources; source < self->doubt.sources + 2; source++)
        if (*source)
            *source = typing_complete(self, tree_edge(self->solver.cx, label, *source), whole,
                                      (Names){label, false});
}

const Schema *type_of_child(Typing *self, const Lens *lens, const Schema *part, const Schema *whole,
                            const Tree *label) {
    bool was_sure = typing_is_proved(self);
    const Schema *view = type_of(self, lens, part);
    if (was_sure)
        lift_sources(self, whole, label);
    return view;
}

const Schema *type_of_element(Typing *self, const Lens *lens, const Schema *part,
                              const Positions *whole, size_t position) {
    bool was_sure = typing_is_proved(self);
    const Schema *view = type_of_child(self, lens, part, whole->tails[position], HEAD_LABEL);
    while (was_sure && position--)
        lift_sources(self, whole->tails[position], TAIL_LABEL);
    return view;
}

const Tree *typing_create(Typing *self, const Lens *lens, const Tree *view) {
    Context *cx = self->solver.cx;
    if (!view || cx->error->raised)
        return NULL;
    size_t limit = cx->call_limit;
    cx->call_limit = WORK_TO_CREATE;
    const Tree *source = lens_put(cx, lens, view, MISSING, (PutOptions){0});
    cx->call_limit = limit;
    if (!cx->error->is_fatal)
        error_clear(cx->error);
    return source;
}

const Schema *type_of_function(Typing *self, const Lens *user, TreeFunction function,
                               const Schema *argument) {
    Context *cx = self->solver.cx;
    if (function.lens) {
        bool was_sure = typing_is_proved(self);
        const Schema *results = type_of(self, function.lens, argument);
        /* Only its get is used, and it may be its put that breaks a rule. */
        if (was_sure && !typing_is_proved(self))
            self->doubt = (Doubt){self->doubt.reason, self->doubt.place};
        return results;
    }
    if (!function.apply || function.is_total)
        return function.apply ? &schema_any : &schema_nothing;
    const Tree *result = function.is_constant && !cx->error->raised
                             ? function.apply(cx, function.data, EMPTY)
                             : NULL;
    if (result)
        return result == MISSING ? &schema_nothing : schema_tree(cx, result);
    if (function.is_constant && !cx->error->is_fatal)
        error_clear(cx->error);
    return typing_cannot_decide(self, user, "calls a function, of which the rules know nothing",
                                &schema_any);
}

void typing_needs_same_elements(Typing *self, const Lens *lens, const Tree *tag,
                                const Schema *elements) {
    const TaggedElements *known = self->tags;
    while (known && !label_equal(known->tag, tag))
        known = known->next;
    if (known && !solver_are_equal(&self->solver, known->elements, elements))
        typing_cannot_decide(
            self, lens, "has a rule only where all the lists of its tag have the same elements",
            NULL);
    if (!known && !self->guesses &&
        !(self->tags = allocate_copy(self->solver.cx, &(TaggedElements){tag, elements, self->tags},
                                     sizeof(TaggedElements))))
        solver_give_up(&self->solver);
}
