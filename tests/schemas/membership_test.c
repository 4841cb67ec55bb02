/* Schema membership against the definitions, worked out by brute force. */
#include "tests/support/fixture.h"
#include "tests/support/formatted.h"

#include "lang/program.h"
#include "schemas/membership_table.h"
#include "trees/list.h"

TestSuite(membership, .fini = free_fixture);

typedef enum Form { ANY, VALUE, SELF, LIST, RECORD, NOT, OR, AND, MINUS, PLUS } Form;

/* A record's field if it has a label, and otherwise a wildcard. */
typedef struct Slot {
    const char *label, *left_out;
    size_t least, most;
    const struct Model *child;
} Slot;

enum { MOST_SLOTS = 5, MANY = 1000 };

typedef struct Model {
    Form form;
    const char *text;
    const struct Model *first, *second;
    Slot slots[MOST_SLOTS];
    size_t slot_count;
} Model;

static const char *const labels[] = {"a", "b", "c", "*h", "*t"};

static const Model *random_model(unsigned depth, bool is_under_edge);

static const char *add_field(Model *record, const char *label, unsigned depth) {
    Slot *slot = &record->slots[record->slot_count++];
    *slot = (Slot){.label = label, .least = random_below(2), .most = 1};
    slot->child = random_model(depth, true);
    return formatted("%s\"%s\" = %s", slot->least ? "" : "?", label, slot->child->text);
}

static const char *add_wildcard(Model *record, unsigned depth) {
    static const struct {
        const char *text;
        size_t least, most;
    } counts[] = {{"!", 1, 1},  {"?", 0, 1},  {"*", 0, MANY}, {"*", 0, MANY},  {"+", 1, MANY},
                  {"!!", 2, 2}, {"??", 0, 2}, {"!?", 1, 2},   {"!!*", 2, MANY}};
    size_t i = random_below(COUNT_OF(counts));
    Slot *slot = &record->slots[record->slot_count++];
    *slot = (Slot){.least = counts[i].least, .most = counts[i].most};
    slot->left_out = random_below(3) ? NULL : labels[random_below(COUNT_OF(labels))];
    slot->child = random_model(depth, true);
    return formatted("%s%s = %s", counts[i].text,
                     slot->left_out ? formatted(" \\ \"%s\"", slot->left_out) : "",
                     slot->child->text);
}

static void fill_record(Model *record, unsigned depth) {
    const char *text = "";
    size_t first_label = random_below(COUNT_OF(labels));
    size_t fields = random_below(3);
    size_t slots = fields + (random_below(2) ? 0 : 1 + random_below(3));
    for (size_t i = 0; i < slots; i++) {
        const char *label = labels[(first_label + i) % COUNT_OF(labels)];
        text =
            formatted("%s%s%s", text, i ? ", " : "",
                      i < fields ? add_field(record, label, depth) : add_wildcard(record, depth));
    }
    record->text = formatted("{%s}", text);
}

static const Model *random_model(unsigned depth, bool is_under_edge) {
    static const Form forms[] = {ANY,    ANY, VALUE, SELF, LIST, RECORD, RECORD, RECORD,
                                 RECORD, NOT, OR,    OR,   AND,  MINUS,  PLUS,   PLUS};
    static const char *const spellings[] = {
        [ANY] = "Any", [VALUE] = "Value", [SELF] = "S",  [LIST] = "ListOf ", [NOT] = "~",
        [OR] = "|",    [AND] = "&",       [MINUS] = "-", [PLUS] = "+"};
    Model *model = NEW(cx, Model);
    cr_assert(model);
    model->form = forms[random_below(depth ? COUNT_OF(forms) : 4)];
    if (model->form == SELF && !is_under_edge)
        model->form = VALUE;
    model->text = spellings[model->form];
    if (model->form == RECORD) {
        fill_record(model, (unsigned)random_below(depth));
    } else if (model->form == LIST || model->form == NOT) {
        model->first = random_model(depth - 1, is_under_edge || model->form == LIST);
        model->text = formatted("(%s%s)", model->text, model->first->text);
    } else if (model->form >= OR) {
        model->first = random_model(depth - 1, is_under_edge);
        model->second = random_model(depth - 1, is_under_edge);
        model->text = formatted("(%s %s %s)", model->first->text, model->text, model->second->text);
    }
    return model;
}

static const Tree *random_tree(unsigned depth) {
    const Tree *result = EMPTY;
    bool is_list = random_below(4) == 0;
    for (size_t count = depth ? random_below(4) : 0; count; count--) {
        const Tree *child = random_tree((unsigned)random_below(depth));
        const Tree *label = tree_value(cx, text_of(labels[random_below(COUNT_OF(labels))]));
        result = is_list ? list_cons(cx, child, result) : tree_set(cx, result, label, child);
    }
    if (is_list && random_below(2))
        return list_over(cx, list_items(cx, result), result->count);
    return result;
}

static bool holds(const Model *model, const Model *self, const Tree *tree);

static bool slot_takes(const Model *record, const Slot *slot, Text label) {
    if (slot->label)
        return text_is(label, slot->label);
    for (size_t i = 0; i < record->slot_count; i++)
        if (record->slots[i].label && text_is(label, record->slots[i].label))
            return false;
    return !slot->left_out || !text_is(label, slot->left_out);
}

/* Tries every way to hand the children, from `next` on, to the slots. */
static bool can_assign(const Model *record, const Model *self, const Tree *tree, size_t next,
                       size_t taken[MOST_SLOTS]) {
    bool is_done = next == tree_width(tree);
    for (size_t i = 0; i < record->slot_count; i++) {
        const Slot *slot = &record->slots[i];
        if (is_done && (taken[i] < slot->least || taken[i] > slot->most))
            return false;
        const Tree *label = is_done ? NULL : tree_label_at(tree, next);
        if (!label || !slot_takes(record, slot, tree_text(label)) ||
            !holds(slot->child, self, tree_child(cx, tree, label)))
            continue;
        taken[i]++;
        if (can_assign(record, self, tree, next + 1, taken))
            return true;
        taken[i]--;
    }
    return is_done;
}

static bool can_split(const Model *model, const Model *self, const Tree *tree) {
    for (unsigned set = 0; set < 1U << tree_width(tree); set++) {
        const Tree *halves[] = {EMPTY, EMPTY};
        for (size_t i = 0; i < tree_width(tree); i++) {
            const Tree *label = tree_label_at(tree, i);
            const Tree **half = &halves[set >> i & 1];
            *half = tree_set(cx, *half, label, tree_child(cx, tree, label));
        }
        if (holds(model->first, self, halves[0]) && holds(model->second, self, halves[1]))
            return true;
    }
    return false;
}

static bool holds(const Model *model, const Model *self, const Tree *tree) {
    switch (model->form) {
    case ANY:
        return true;
    case VALUE:
        return tree_width(tree) == 1 && !tree_width(tree_first_edge(tree).child);
    case SELF:
        return holds(self, self, tree);
    case LIST:
        return !tree_width(tree) ||
               (tree_width(tree) == 2 && tree_has(tree, HEAD_LABEL) && tree_has(tree, TAIL_LABEL) &&
                holds(model->first, self, tree_child(cx, tree, HEAD_LABEL)) &&
                holds(model, self, tree_child(cx, tree, TAIL_LABEL)));
    case RECORD:
        return can_assign(model, self, tree, 0, (size_t[MOST_SLOTS]){0});
    case NOT:
        return !holds(model->first, self, tree);
    case OR:
        return holds(model->first, self, tree) || holds(model->second, self, tree);
    case AND:
        return holds(model->first, self, tree) && holds(model->second, self, tree);
    case MINUS:
        return holds(model->first, self, tree) && !holds(model->second, self, tree);
    case PLUS:
        break;
    }
    return can_split(model, self, tree);
}

/* NULL where `+` is given operands that it does not join. */
static const Schema *compile(const Model *model) {
    const char *text = formatted("schema S = %s", model->text);
    const Program *program = program_from_text(cx, "test", text_of(text), &(LoadOptions){0});
    if (program)
        return as_schema(cx, program_value(program, "S"));
    const char *message = cx->error->message;
    cr_assert(strstr(text, " + ") && (strstr(message, "+ can join") || strstr(message, "twice") ||
                                      strstr(message, "too many wildcards")),
              "%s in %s", message, text);
    error_clear(cx->error);
    return NULL;
}

Test(membership, agrees_with_brute_force) {
    enum { SCHEMAS = 4000, TREES = 40 };
    size_t verdicts[2] = {0};
    size_t joins = 0;
    for (size_t seed = 0; seed < SCHEMAS; seed++) {
        seed_random(seed);
        const Model *model = random_model(1 + (unsigned)seed % 3, false);
        const Schema *schema = compile(model);
        joins += schema && strstr(model->text, " + ");
        /* One for all the trees, so that what it remembers is tested too. */
        Membership membership = membership_new(cx);
        membership.dispatcher = seed % 2 ? dispatcher_new() : NULL;
        for (size_t i = 0; schema && i < TREES; i++) {
            const Tree *subject = random_tree(4);
            bool expected = holds(model, model, subject);
            if (schema_has(&membership, schema, subject) != (expected ? VERDICT_YES : VERDICT_NO))
                cr_assert_fail("%s should%s be in %s", shown(subject), expected ? "" : " not",
                               model->text);
            verdicts[expected]++;
        }
        membership_free(&membership);
        free_fixture();
    }
    cr_assert_gt(verdicts[false], SCHEMAS * TREES / 5);
    cr_assert_gt(verdicts[true], SCHEMAS * TREES / 5);
    cr_assert_gt(joins, SCHEMAS / 10);
}

Test(membership, what_is_remembered_of_a_long_list_holds_for_each_of_its_tails) {
    enum { LENGTH = 200, ODD_ONE = 120 };
    const Tree *items[LENGTH];
    for (size_t i = 0; i < LENGTH; i++)
        items[i] = i == ODD_ONE ? EMPTY : HEAD_LABEL;
    const char *texts[] = {"ListOf Value", "[] | Value :: S"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const Schema *schema = compile(&(Model){.text = texts[i]});
        Membership membership = membership_new(cx);
        for (size_t round = 0; round < 1000; round++) {
            size_t start = random_below(LENGTH);
            size_t count = random_below(LENGTH - start + 1);
            bool has_odd_one = start <= ODD_ONE && ODD_ONE < start + count;
            cr_assert_eq(schema_has(&membership, schema, list_over(cx, items + start, count)),
                         has_odd_one ? VERDICT_NO : VERDICT_YES);
        }
        membership_free(&membership);
    }
}
