#include "schemas/random_tree.h"

#include "trees/list.h"

enum { MOST_EXAMPLES = 4096, EXAMPLES_TRIED = 24, EDIT_SIZE = 12, EDITS_TRIED = 8 };

static size_t pick(TreeGenerator *self, size_t bound) {
    return random_pick(&self->random, bound);
}

static bool fits(TreeGenerator *self, const Schema *schema, const Tree *tree) {
    return tree && schema_has(self->membership, schema, tree) == VERDICT_YES;
}

static void learn(TreeGenerator *self, Edge edge) {
    const Tree *tree = edge.child;
    if (BUFFER_COUNT(&self->examples, Edge) >= MOST_EXAMPLES ||
        !buffer_push(&self->examples, &edge, sizeof edge))
        return;
    for (Cursor cursor = list_cursor(tree); tree_is_cell(tree) && cursor_remaining(cursor);)
        learn(self, (Edge){HEAD_LABEL, cursor_next(&cursor)});
    for (size_t i = 0; tree->kind == TREE_RECORD && i < tree->count; i++)
        learn(self, record_edge(tree, i));
}

bool generator_add_examples(TreeGenerator *self, const Tree *tree) {
    if (tree && tree != MISSING)
        learn(self, (Edge){NULL, tree});
    return buffer_ok(self->solver->cx, &self->examples);
}

static Edge any_example(TreeGenerator *self) {
    size_t count = BUFFER_COUNT(&self->examples, Edge);
    return count ? BUFFER_ITEMS(&self->examples, Edge)[pick(self, count)] : (Edge){0};
}

static const Tree *example_under(TreeGenerator *self, const Tree *label, const Schema *schema) {
    for (size_t i = 0; label && i < EXAMPLES_TRIED; i++) {
        Edge example = any_example(self);
        if (example.label && label_equal(example.label, label) && fits(self, schema, example.child))
            return example.child;
    }
    return NULL;
}

static const Tree *any_label(TreeGenerator *self, const Tree *taken) {
    static const ValueNode words[] = {
        STATIC_VALUE("a"), STATIC_VALUE("b"), STATIC_VALUE("x"),        STATIC_VALUE("y"),
        STATIC_VALUE("1"), STATIC_VALUE(""),  STATIC_VALUE("two words")};
    const Tree *label = pick(self, 3) ? NULL : any_example(self).label;
    size_t next = 0;
    label = label ? label : &words[pick(self, COUNT_OF(words))].tree;
    return tree_has(taken, label) ? unused_label(self->solver->cx, taken, &next) : label;
}

static const Tree *draw_under(TreeGenerator *self, const Tree *label, const Schema *schema) {
    Context *cx = self->solver->cx;
    const Tree *example = pick(self, 3) ? example_under(self, label, schema) : NULL;
    if (example || !self->edges_left || cx->error->raised)
        return example ? example : solver_witness(self->solver, schema);
    Cases cases = cases_of(self->solver, schema);
    if (!cases.count)
        return NULL;
    const Case *chosen = &cases.at[pick(self, cases.count)];
    /* Lists would mostly be empty if ending were as likely as going on. */
    if (!chosen->field_count && !chosen->other_count)
        chosen = &cases.at[pick(self, cases.count)];
    const Tree *taken =
        chosen->other_count ? cases_labels(self->solver, (Cases){chosen, 1}) : EMPTY;
    const Tree *tree = EMPTY;
    for (const Field *field = chosen->fields; field && field < chosen->fields + chosen->field_count;
         field++) {
        if (field->is_optional &&
            (field->schema == &schema_nothing || !self->edges_left || pick(self, 2)))
            continue;
        self->edges_left -= self->edges_left > 0;
        tree = tree_set(cx, tree, field->label, draw_under(self, field->label, field->schema));
    }
    for (const Wildcard *other = chosen->others; other < chosen->others + chosen->other_count;
         other++)
        for (size_t count = 0; tree && taken && count < other->most &&
                               (count < other->least || (self->edges_left && pick(self, 5) < 2));
             count++) {
            const Tree *name = any_label(self, taken);
            self->edges_left -= self->edges_left > 0;
            taken = tree_set(cx, taken, name, EMPTY);
            tree = taken ? tree_set(cx, tree, name, draw_under(self, name, other->schema)) : NULL;
        }
    return tree;
}

const Tree *random_tree(TreeGenerator *self, const Schema *schema, size_t size) {
    self->edges_left = size;
    return draw_under(self, NULL, schema);
}

/* Drops, repeats, moves, adds or edits one element. */
static const Tree *edited_list(TreeGenerator *self, const Schema *schema, const Tree *list);

static const Tree *edited(TreeGenerator *self, const Tree *label, const Schema *schema,
                          const Tree *tree) {
    Context *cx = self->solver->cx;
    if (tree_is_cell(tree) && pick(self, 8))
        return edited_list(self, schema, tree);
    if (tree->kind != TREE_RECORD || !pick(self, 6))
        return draw_under(self, label, schema);
    Edge edge = record_edge(tree, pick(self, tree->count));
    const Schema *under = schema_under(self->solver, schema, edge.label);
    return tree_set(cx, tree, edge.label,
                    pick(self, 8) ? edited(self, edge.label, under, edge.child) : MISSING);
}

static const Tree *edited_list(TreeGenerator *self, const Schema *schema, const Tree *list) {
    Context *cx = self->solver->cx;
    size_t count = list->count;
    const Tree **items = list_reserve(cx, count + 1);
    Cursor cursor = list_cursor(list);
    size_t at = pick(self, count);
    for (size_t i = 0; items && i < count; i++) {
        items[i] = cursor_next(&cursor);
        schema = i < at ? schema_under(self->solver, schema, TAIL_LABEL) : schema;
    }
    if (!items)
        return NULL;
    const Schema *element = schema_under(self->solver, schema, HEAD_LABEL);
    const Tree *old = items[at];
    size_t action = pick(self, 8);
    if (action == 0)
        items[at] = items[--count];
    else if (action <= 3)
        items[at] = action == 1 ? items[0] : draw_under(self, HEAD_LABEL, element);
    else
        items[at] = edited(self, HEAD_LABEL, element, old);
    if (action >= 1 && action <= 3)
        items[action == 1 ? 0 : count++] = old;
    return list_over(cx, items, count);
}

const Tree *random_tree_near(TreeGenerator *self, const Schema *schema, const Tree *model) {
    for (size_t i = 0; i < EDITS_TRIED && !self->solver->cx->error->raised; i++) {
        self->edges_left = EDIT_SIZE;
        const Tree *tree = edited(self, NULL, schema, model);
        if (fits(self, schema, tree))
            return tree;
    }
    return random_tree(self, schema, EDIT_SIZE);
}
