#include "lang/sorts.h"

#include "core/hash_table.h"
#include "core/limits.h"

typedef struct Flow {
    Sort *into;
    struct Flow *next;
} Flow;

/* Doubling a sort in each of a few definitions would otherwise take for ever. */
enum { MOST_SORT_NODES = 4 * LIMIT_PROGRAM_NESTING, DEEPEST_DESCRIBED = 6 };

static const struct {
    const char *word;
    char letter;
    Sort sort;
} simple_sorts[] = {
    {"name", 'n', {SORT_DATA, .least = RANK_NAME, .most = RANK_NAME}},
    {"view", 'v', {SORT_DATA, .least = RANK_VIEW, .most = RANK_VIEW}},
    {"schema", 's', {SORT_DATA, .least = RANK_SCHEMA, .most = RANK_SCHEMA}},
    {"lens", 'l', {.kind = SORT_LENS}},
    {"fmap", 'm', {.kind = SORT_LENS_MAP}},
    {"matcher", 'a', {.kind = SORT_MATCHER}},
    {"function on views, or lens", 'f', {.kind = SORT_TREE_FUNCTION}},
    {"", 'p', {SORT_DATA, .least = RANK_SCHEMA, .most = RANK_SCHEMA}},
    {"", 'o', {SORT_DATA, .least = RANK_VIEW, .most = RANK_VIEW}},
    {"", 'd', {SORT_DATA, .least = RANK_NAME, .most = RANK_SCHEMA}},
    {"", 't', {SORT_DATA, .least = RANK_VIEW, .most = RANK_SCHEMA}},
    {"anything", '?', {.kind = SORT_UNKNOWN}},
};

Sort *sort_simple(Context *cx, char letter) {
    size_t i = 0;
    while (i + 1 < COUNT_OF(simple_sorts) && simple_sorts[i].letter != letter)
        i++;
    return allocate_copy(cx, &simple_sorts[i].sort, sizeof(Sort));
}

char sort_letter(Text word) {
    for (size_t i = 0; i < COUNT_OF(simple_sorts); i++)
        if (simple_sorts[i].letter != '?' && text_is(word, simple_sorts[i].word))
            return simple_sorts[i].letter;
    return '\0';
}

Sort *sort_function(Context *cx, Sort *parameter, Sort *result) {
    Sort sort = {SORT_FUNCTION, .parameter = parameter, .result = result};
    return parameter && result ? allocate_copy(cx, &sort, sizeof sort) : NULL;
}

Sort *sort_of_signature(Context *cx, const char *letters) {
    Sort *first = sort_simple(cx, letters[0]);
    return letters[1] ? sort_function(cx, first, sort_of_signature(cx, letters + 1)) : first;
}

Sort *sort_resolved(Sort *sort) {
    while (sort->same_as)
        sort = sort->same_as;
    return sort;
}

/* Data is named by the bound that is in the way: the lowest that it is, or the highest allowed. */
static void describe(Sort *sort, bool is_wanted, unsigned depth, Buffer *out) {
    sort = sort_resolved(sort);
    if (sort->kind == SORT_DATA) {
        buffer_add_string(out, simple_sorts[is_wanted ? sort->most : sort->least].word);
    } else if (sort->kind != SORT_FUNCTION) {
        for (size_t i = 0; i < COUNT_OF(simple_sorts); i++)
            if (simple_sorts[i].sort.kind == sort->kind)
                buffer_add_string(out, simple_sorts[i].word);
    } else if (depth > DEEPEST_DESCRIBED) {
        buffer_add_string(out, "...");
    } else {
        bool nests = sort_resolved(sort->parameter)->kind == SORT_FUNCTION;
        buffer_add_string(out, nests ? "(" : "");
        describe(sort->parameter, !is_wanted, depth + 1, out);
        buffer_add_string(out, nests ? ") -> " : " -> ");
        describe(sort->result, is_wanted, depth + 1, out);
    }
}

static bool mismatch(Context *cx, Sort *found, Sort *wanted) {
    Buffer message = {0};
    for (int is_wanted = 1; is_wanted >= 0; is_wanted--) {
        Sort *sort = sort_resolved(is_wanted ? wanted : found);
        buffer_add_string(&message, is_wanted ? "expected " : ", found ");
        buffer_add_string(&message, sort->kind == SORT_FUNCTION   ? "a function of sort "
                                    : sort->kind == SORT_LENS_MAP ? "an "
                                                                  : "a ");
        describe(sort, is_wanted, 0, &message);
    }
    const char *text = buffer_finish(cx, &message);
    return text && REFUSE(cx, "%s", text);
}

static bool too_many_parts(Context *cx) {
    context_past_limit(cx, "a sort has too many parts", MOST_SORT_NODES);
    return false;
}

/* Pushes every node of the sort, resolved, onto `nodes`. */
static bool gather(Context *cx, Sort *sort, Buffer *nodes) {
    sort = sort_resolved(sort);
    if (BUFFER_COUNT(nodes, Sort *) >= MOST_SORT_NODES)
        return too_many_parts(cx);
    return BUFFER_PUSH(cx, nodes, Sort *, sort) &&
           (sort->kind != SORT_FUNCTION ||
            (gather(cx, sort->parameter, nodes) && gather(cx, sort->result, nodes)));
}

static size_t position_in(const Buffer *nodes, const Sort *sort) {
    size_t i = 0;
    while (i < BUFFER_COUNT(nodes, Sort *) && BUFFER_ITEMS(nodes, Sort *)[i] != sort)
        i++;
    return i;
}

static bool is_among(const Buffer *nodes, const Sort *sort) {
    return position_in(nodes, sort) < BUFFER_COUNT(nodes, Sort *);
}

/* Pushes the data, and all that it flows into, onto `reached`. */
static bool reach(Context *cx, Sort *data, Rank below, Buffer *reached) {
    HashTable seen = {0};
    bool fine = BUFFER_PUSH(cx, reached, Sort *, data);
    for (size_t i = 0; fine && i < BUFFER_COUNT(reached, Sort *); i++)
        for (Flow *flow = BUFFER_ITEMS(reached, Sort *)[i]->flows; fine && flow; flow = flow->next)
            if (flow->into->least < below && !table_find(&seen, TABLE_KEY(flow->into, 0)))
                fine = table_store(cx, &seen, TABLE_KEY(flow->into, 0), flow) &&
                       BUFFER_PUSH(cx, reached, Sort *, flow->into);
    table_free(&seen);
    return fine;
}

static bool add_flow(Context *cx, Sort *from, Sort *into) {
    Flow *flow = allocate_copy(cx, &(Flow){into, from->flows}, sizeof *flow);
    if (flow)
        from->flows = flow;
    return flow;
}

static bool flow_data(Context *cx, Sort *found, Sort *wanted) {
    if (found->least < found->most && !add_flow(cx, found, wanted))
        return false;
    if (wanted->least >= found->least)
        return true;
    Buffer reached = {0};
    bool fine = reach(cx, wanted, found->least, &reached);
    for (size_t i = 0; fine && i < BUFFER_COUNT(&reached, Sort *); i++) {
        Sort *raised = BUFFER_ITEMS(&reached, Sort *)[i];
        fine = raised->most >= found->least || mismatch(cx, found, raised);
        raised->least = fine ? found->least : raised->least;
    }
    buffer_free(&reached);
    return fine;
}

/* `parts` counts the functions passed: a sort can grow without bound by being applied. */
static bool flow(Context *cx, size_t *parts, Sort *found, Sort *wanted);

static bool learn(Context *cx, size_t *parts, Sort *unknown, Sort *known) {
    Buffer nodes = {0};
    bool fine = gather(cx, known, &nodes) &&
                (!is_among(&nodes, unknown) || REFUSE(cx, "this would need an endless sort"));
    buffer_free(&nodes);
    if (!fine)
        return false;
    unknown->same_as = known->kind == SORT_DATA ? sort_simple(cx, 'd') : known;
    return unknown->same_as &&
           (!unknown->must_map_trees || flow(cx, parts, unknown, sort_simple(cx, 'f')));
}

static bool flow(Context *cx, size_t *parts, Sort *found, Sort *wanted) {
    if (!found || !wanted)
        return false;
    found = sort_resolved(found);
    wanted = sort_resolved(wanted);
    if (found == wanted)
        return true;
    if (wanted->kind == SORT_TREE_FUNCTION && found->kind == SORT_UNKNOWN)
        return found->must_map_trees = true;
    if (found->kind == SORT_UNKNOWN)
        return learn(cx, parts, found, wanted) && flow(cx, parts, found, wanted);
    if (wanted->kind == SORT_UNKNOWN)
        return learn(cx, parts, wanted, found) && flow(cx, parts, found, wanted);
    if (wanted->kind == SORT_TREE_FUNCTION && found->kind == SORT_FUNCTION)
        return flow(cx, parts, found, sort_of_signature(cx, "vv"));
    if (wanted->kind == SORT_LENS_MAP && found->kind == SORT_FUNCTION)
        return flow(cx, parts, found, sort_of_signature(cx, "nl"));
    if (wanted->kind == SORT_FUNCTION && found->kind == SORT_LENS_MAP)
        return flow(cx, parts, sort_of_signature(cx, "nl"), wanted);
    if (found->kind != wanted->kind)
        return wanted->kind == SORT_TREE_FUNCTION && found->kind == SORT_LENS;
    if (found->kind == SORT_DATA)
        return flow_data(cx, found, wanted);
    if (found->kind == SORT_FUNCTION && ++*parts > MOST_SORT_NODES)
        return too_many_parts(cx);
    return found->kind != SORT_FUNCTION || (flow(cx, parts, wanted->parameter, found->parameter) &&
                                            flow(cx, parts, found->result, wanted->result));
}

bool sort_flow(Context *cx, Sort *found, Sort *wanted) {
    size_t parts = 0;
    return flow(cx, &parts, found, wanted) || (found && wanted && mismatch(cx, found, wanted));
}

/* Replaces the data's flows by what they amount to: a bound, and flows into the sort's own data. */
static bool summarise(Context *cx, Sort *data, const Buffer *nodes) {
    Buffer reached = {0};
    bool fine = reach(cx, data, RANK_SCHEMA + 1, &reached);
    data->flows = NULL;
    for (size_t i = 1; fine && i < BUFFER_COUNT(&reached, Sort *); i++) {
        Sort *into = BUFFER_ITEMS(&reached, Sort *)[i];
        data->most = into->most < data->most ? into->most : data->most;
        fine = !is_among(nodes, into) || add_flow(cx, data, into);
    }
    buffer_free(&reached);
    return fine;
}

bool sort_generalise(Context *cx, Sort *sort) {
    Buffer nodes = {0};
    bool fine = gather(cx, sort, &nodes);
    for (size_t i = 0; fine && i < BUFFER_COUNT(&nodes, Sort *); i++) {
        Sort *node = BUFFER_ITEMS(&nodes, Sort *)[i];
        fine = node->kind != SORT_DATA || summarise(cx, node, &nodes);
    }
    buffer_free(&nodes);
    return fine;
}

static Sort *copy_of(Sort *sort, const Buffer *nodes, Sort *copies) {
    return &copies[position_in(nodes, sort_resolved(sort))];
}

Sort *sort_instance(Context *cx, Sort *sort) {
    Buffer nodes = {0};
    Sort *copies =
        gather(cx, sort, &nodes) ? NEW_ARRAY(cx, Sort, BUFFER_COUNT(&nodes, Sort *)) : NULL;
    bool fine = copies;
    for (size_t i = 0; fine && i < BUFFER_COUNT(&nodes, Sort *); i++) {
        Sort *node = BUFFER_ITEMS(&nodes, Sort *)[i];
        copies[i] = *node;
        copies[i].flows = NULL;
        if (node->kind == SORT_FUNCTION) {
            copies[i].parameter = copy_of(node->parameter, &nodes, copies);
            copies[i].result = copy_of(node->result, &nodes, copies);
        }
        for (const Flow *flow = node->flows; fine && flow; flow = flow->next)
            fine = !is_among(&nodes, flow->into) ||
                   add_flow(cx, &copies[i], copy_of(flow->into, &nodes, copies));
    }
    buffer_free(&nodes);
    return fine ? copies : NULL;
}
