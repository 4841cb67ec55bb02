#include "checking/random_trials.h"

#include "checking/shrink.h"
#include "combinators/lenses.h"
#include "core/limits.h"
#include "schemas/random_tree.h"
#include "trees/compare.h"

enum { ROUNDS = 300, LARGEST_DRAWN = 40, KEPT_SOURCES = 32, MOST_SHRINKS = 3000 };

typedef struct Tester {
    Context *cx;
    const Lens *lens;
    const Annotation *annotation;
    Trials *trials;
    TreeGenerator generator;
    const Tree *sources[KEPT_SOURCES]; /* some that the lens accepts */
    size_t source_count;
} Tester;

static bool may_go_on(const Tester *self) {
    return !self->cx->error->raised && self->cx->work_done < LIMIT_TRIAL_WORK;
}

static bool is_in(Tester *self, const Schema *schema, const Tree *tree) {
    return tree && schema_has(self->generator.membership, schema, tree) == VERDICT_YES;
}

/* The get's view or the put's result; NULL, with the error left in the context, on failure. */
static const Tree *outcome(const Tester *self, Trial trial) {
    Context *cx = self->cx;
    if (!trial.view)
        return lens_get(cx, self->lens, trial.source);
    const Tree *result = lens_put(cx, self->lens, trial.view, trial.source, (PutOptions){0});
    const Tree *again = lens_get(cx, self->lens, result);
    if (again && !tree_equal(again, trial.view))
        return FAIL(cx, "the result does not give this view back");
    return again ? result : NULL;
}

/* As `outcome`, but it keeps a failure as the counterexample, and clears the error. */
static const Tree *attempt(Tester *self, Trial trial, bool *has_failed) {
    Error *error = self->cx->error;
    const Tree *result = outcome(self, trial);
    *has_failed = !result && !error->is_intended && !error->is_fatal;
    if (*has_failed) {
        self->trials->has_failed = true;
        self->trials->failure = trial;
        self->trials->error = *error;
    }
    if (!result && !error->is_fatal)
        error_clear(error);
    return result;
}

static const Tree *try(Tester *self, Trial trial) {
    Trials *trials = self->trials;
    bool is_fair =
        (trial.source == MISSING || is_in(self, self->annotation->source, trial.source)) &&
        (trial.view ? is_in(self, self->annotation->view, trial.view) : trial.source != MISSING);
    bool has_failed = false;
    if (!is_fair || trials->has_failed || !may_go_on(self))
        return NULL;
    const Tree *result = attempt(self, trial, &has_failed);
    *(!result ? &trials->refusals : trial.view ? &trials->puts : &trials->gets) += !has_failed;
    return result;
}

static void keep(Tester *self, const Tree *source) {
    if (source)
        self->sources[self->source_count < KEPT_SOURCES
                          ? self->source_count++
                          : random_pick(&self->generator.random, KEPT_SOURCES)] = source;
}

static const Tree *try_put(Tester *self, const Tree *view, const Tree *source) {
    return view && source ? try(self, (Trial){source, view}) : NULL;
}

static void try_suspects(Tester *self, const Doubt *doubt) {
    Solver *solver = self->generator.solver;
    const Tree *sources[] = {doubt->sources[0], doubt->sources[1],
                             solver_witness(solver, self->annotation->source), MISSING};
    const Tree *views[] = {NULL, NULL, NULL, doubt->view,
                           solver_witness(solver, self->annotation->view)};
    for (size_t i = 0; i < 3; i++) {
        keep(self, (views[i] = try(self, (Trial){sources[i], NULL})) ? sources[i] : NULL);
        if (!sources[i] || !views[i])
            sources[i] = NULL;
    }
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        generator_add_examples(&self->generator, views[i]);
        for (size_t k = 0; k < COUNT_OF(sources); k++)
            try_put(self, views[i], sources[k]);
    }
}

static void try_round(Tester *self, size_t round, const Tree *sample) {
    TreeGenerator *generator = &self->generator;
    size_t size = 2 + round % LARGEST_DRAWN;
    const Tree *source = sample;
    if (!sample && round % 2 && self->source_count)
        source = self->sources[random_pick(&generator->random, self->source_count)];
    else if (!sample)
        source = random_tree(generator, self->annotation->source, size);
    const Tree *view = try(self, (Trial){source, NULL});
    const Tree *fresh = random_tree(generator, self->annotation->view, size);
    keep(self, try_put(self, fresh, MISSING));
    if (!view)
        return;
    try_put(self, fresh, source);
    keep(self, try_put(self, random_tree_near(generator, self->annotation->view, view), source));
}

/* Shrinks the failure's source or view as far as it still fails. Says whether it did at all. */
static bool shrink_side(Tester *self, bool is_view, size_t *budget) {
    bool has_shrunk = false;
    for (size_t number = 0; *budget && may_go_on(self); --*budget) {
        Trial trial = self->trials->failure;
        const Tree **side = is_view ? &trial.view : &trial.source;
        if (!*side || (*side = tree_shrunk(self->cx, *side, number)) == MISSING)
            break;
        bool fails = false;
        if (is_in(self, is_view ? self->annotation->view : self->annotation->source, *side))
            attempt(self, trial, &fails);
        has_shrunk |= fails;
        number += !fails;
    }
    return has_shrunk;
}

bool trials_run(Context *cx, const Lens *lens, const Doubt *doubt, const Tree *const *samples,
                size_t sample_count, Trials *trials) {
    Solver solver = {cx, LIMIT_PROOF_WORK};
    Membership membership = membership_new(cx);
    Tester self = {cx, lens, lens_annotation(lens), trials, {&solver, &membership}};
    cx->call_limit = LIMIT_TRIAL_CALLS;
    try_suspects(&self, doubt);
    for (size_t i = 0; i < sample_count; i++)
        generator_add_examples(&self.generator, try(&self, (Trial){samples[i], NULL}));
    for (size_t round = 0; round < ROUNDS && !trials->has_failed && may_go_on(&self); round++)
        try_round(&self, round,
                  sample_count && round % 2 ? samples[round / 2 % sample_count] : NULL);
    cx->work_done = 0;
    size_t budget = MOST_SHRINKS;
    for (bool has_shrunk = trials->has_failed; has_shrunk;) {
        has_shrunk = shrink_side(&self, false, &budget);
        has_shrunk |= shrink_side(&self, true, &budget);
    }
    cx->call_limit = 0;
    buffer_free(&self.generator.examples);
    membership_free(&membership);
    solver_forget(&solver);
    return !cx->error->raised;
}
