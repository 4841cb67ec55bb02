#include "schemas/solver/automata.h"

#include "core/limits.h"

/* The smallest choice of children so far that leaves the automata in these states. */
typedef struct Choice {
    const struct Choice *before;
    Edge edge; /* with no child where the label is left out, and no label for an unmentioned one */
    size_t size;
    bool is_outdone;
    Counts states[];
} Choice;

typedef struct Choices {
    Buffer all; /* of Choice * */
    HashTable by_states;
} Choices;

typedef struct Search {
    Solver *solver;
    const Plan *plan;
    Context scratch;
    size_t choice_size;
} Search;

static void choices_free(Choices *choices) {
    buffer_free(&choices->all);
    table_free(&choices->by_states);
}

static Counts step(const Automaton *automaton, const ChildChoices *taking, Counts states,
                   const Profile *child) {
    if (!child)
        return taking->is_required ? 0 : states;
    Counts next = taking->field & child->members ? states : 0;
    for (size_t i = 0; i < automaton->record->wildcard_count; i++) {
        if (!(taking->wildcards[i] & child->members))
            continue;
        next |= (states & automaton->below_cap[i]) << automaton->stride[i] % 64;
        if (automaton->record->wildcards[i].most == UNBOUNDED)
            next |= states & ~automaton->below_cap[i];
    }
    return next;
}

static bool offer(Search *self, Choices *choices, const Choice *before, const Column *column,
                  const Profile *child) {
    const Plan *plan = self->plan;
    ArenaMark mark = arena_mark(&self->scratch.arena);
    Choice *choice = allocate(&self->scratch, self->choice_size);
    if (!choice || !solver_count_work(self->solver, plan->automaton_count + 4))
        return false;
    *choice = (Choice){before,
                       {column->label, child ? child->witness : NULL},
                       before->size + (child ? child->size + 1 : 0)};
    for (size_t i = 0; i < plan->automaton_count; i++)
        choice->states[i] = before->states[i] ? step(&plan->automata[i], &column->takings[i],
                                                     before->states[i], child)
                                              : 0;
    Text states = {(const char *)choice->states, plan->automaton_count * sizeof(Counts)};
    TableKey key = TABLE_KEY(text_hash(states), 0);
    Choice *rival = NULL;
    while ((rival = (Choice *)table_find(&choices->by_states, key)) &&
           memcmp(rival->states, states.data, states.length) != 0)
        key.third++;
    if (rival && rival->size <= choice->size) {
        arena_rewind(&self->scratch.arena, mark);
        return true;
    }
    if (rival)
        rival->is_outdone = true;
    return table_store(&self->scratch, &choices->by_states, key, choice) &&
           BUFFER_PUSH(&self->scratch, &choices->all, Choice *, choice);
}

/* For the unmentioned labels `from` is `to`, since any number of them may be added. */
static bool extend(Search *self, const Choices *from, Choices *to, const Column *column) {
    for (size_t i = 0; i < BUFFER_COUNT(&from->all, Choice *); i++) {
        const Choice *before = BUFFER_ITEMS(&from->all, Choice *)[i];
        if (!before->is_outdone && from != to && !offer(self, to, before, column, NULL))
            return false;
        for (size_t k = 0; !before->is_outdone && k < column->children->profile_count; k++)
            if (!offer(self, to, before, column, &column->children->profiles[k]))
                return false;
    }
    return true;
}

static uint64_t members_of(const Question *question, const Choice *choice, bool *holds) {
    const Plan *plan = question->plan;
    for (size_t i = 0; i < plan->formula_count; i++) {
        Formula formula = plan->formulas[i];
        holds[i] =
            formula.kind == SCHEMA_RECORD
                ? (choice->states[formula.first] & plan->automata[formula.first].accepting) != 0
            : formula.kind == SCHEMA_UNION ? holds[formula.first] || holds[formula.second]
            : formula.kind == SCHEMA_INTERSECTION
                ? holds[formula.first] && holds[formula.second]
                : formula.kind == SCHEMA_ANY || !holds[formula.first];
    }
    uint64_t members = ANY_BIT;
    for (size_t i = 0; i < question->count; i++)
        members |= (uint64_t)holds[plan->roots[i]] << i;
    return members;
}

static const Tree *tree_of_choice(Context *cx, const Plan *plan, const Choice *last) {
    size_t count = 0;
    for (const Choice *choice = last; choice; choice = choice->before)
        count += choice->edge.child != NULL;
    Edge *draft = tree_reserve_edges(cx, count);
    size_t fresh = 0;
    for (size_t at = count; draft && at; last = last->before)
        if (last->edge.child)
            draft[--at] = last->edge;
    for (size_t i = 0; draft && i < count; i++)
        if (!draft[i].label)
            draft[i].label = unused_label(cx, plan->labels, &fresh);
    return tree_finish(cx, draft, count);
}

static bool note_profile(Solver *solver, Question *question, uint64_t members,
                         const Choice *choice) {
    size_t at = 0;
    while (at < question->profile_count && question->profiles[at].members != members)
        at++;
    if (at < question->profile_count && question->profiles[at].size <= choice->size)
        return true;
    /* The array doubles whenever its length is a power of two. */
    if (at == question->profile_count && !(at & (at - 1))) {
        Profile *grown = NEW_ARRAY(solver->cx, Profile, 2 * at + 1);
        if (!grown)
            return false;
        question->profiles = at ? memcpy(grown, question->profiles, at * sizeof *grown) : grown;
    }
    const Tree *witness = choice->size <= LIMIT_WITNESS_EDGES
                              ? tree_of_choice(solver->cx, question->plan, choice)
                              : NULL;
    if (!witness)
        return false;
    question->profile_count += at == question->profile_count;
    question->profiles[at] = (Profile){members, choice->size, witness};
    question->changed_at = ++solver->clock;
    return true;
}

/* Answers the question from the present answers about its children. */
static bool answer(Solver *solver, Question *question) {
    const Plan *plan = question->plan;
    Search search = {solver, plan, context_scratch(solver->cx),
                     sizeof(Choice) + plan->automaton_count * sizeof(Counts)};
    Choices choices = {0};
    Choice *start = allocate_array(&search.scratch, 1, search.choice_size);
    bool *holds = NEW_ARRAY(&search.scratch, bool, plan->formula_count);
    for (size_t i = 0; start && i < plan->automaton_count; i++)
        start->states[i] = 1;
    bool fine = start && holds && BUFFER_PUSH(solver->cx, &choices.all, Choice *, start);
    const Column *column = plan->columns;
    for (; fine && column->label; column++) {
        Choices next = {0};
        fine = extend(&search, &choices, &next, column);
        choices_free(&choices);
        choices = next;
    }
    fine = fine && extend(&search, &choices, &choices, column);
    question->answered_at = ++solver->clock;
    for (size_t i = 0; fine && i < BUFFER_COUNT(&choices.all, Choice *); i++) {
        const Choice *choice = BUFFER_ITEMS(&choices.all, Choice *)[i];
        fine = choice->is_outdone ||
               (solver_count_work(solver, plan->formula_count + question->profile_count) &&
                note_profile(solver, question, members_of(question, choice, holds), choice));
    }
    choices_free(&choices);
    arena_free(&search.scratch.arena);
    return fine;
}

/* Brings up to date all that the question rests on, and lists it. */
static bool visit(Solver *solver, Question *question, size_t round, Buffer *visited,
                  unsigned depth) {
    if (question->is_final || question->visited_at == round)
        return true;
    question->visited_at = round;
    if (depth > LIMIT_SOLVER_DEPTH || !BUFFER_PUSH(solver->cx, visited, Question *, question) ||
        (!question->plan && !(question->plan = plan_for(solver, question))))
        return false;
    bool is_stale = !question->answered_at;
    for (size_t i = 0; i <= tree_width(question->plan->labels); i++) {
        Question *children = question->plan->columns[i].children;
        if (!solver_count_work(solver, 1) || !visit(solver, children, round, visited, depth + 1))
            return false;
        is_stale |= children->changed_at > question->answered_at;
    }
    return !is_stale || answer(solver, question);
}

const Question *question_answered(Solver *solver, const Schema *const *schemas, size_t count) {
    Question *question =
        solver_count_work(solver, 1) ? question_about(solver, schemas, count) : NULL;
    Buffer visited = {0};
    bool fine = question;
    for (size_t round = SIZE_MAX; fine && round != solver->clock;) {
        visited.length = 0;
        round = ++solver->clock;
        fine = visit(solver, question, round, &visited, 0);
    }
    for (size_t i = 0; fine && i < BUFFER_COUNT(&visited, Question *); i++)
        BUFFER_ITEMS(&visited, Question *)[i]->is_final = true;
    buffer_free(&visited);
    return fine || solver_give_up(solver) ? question : NULL;
}
