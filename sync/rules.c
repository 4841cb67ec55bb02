#include "sync/rules.h"

#include "combinators/machine/run.h"
#include "trees/list.h"
#include "trees/path.h"
#include "trees/print_notation.h"

enum { BRIEF_BYTES = 100 };

typedef struct ListRule {
    const Tree *label;
    const ListAlignment *how;
} ListRule;

static const ListAlignment *alignment_under(const MergeRules *rules, const Tree *label) {
    for (size_t i = 0; i < BUFFER_COUNT(&rules->lists, ListRule); i++) {
        ListRule rule = BUFFER_ITEMS(&rules->lists, const ListRule)[i];
        if (label && rule.label ? label_equal(label, rule.label) : label == rule.label)
            return rule.how;
    }
    return NULL;
}

static void learn(MergeRules *rules, const CachedGet *cached, const Tree *label, const Tree *tree) {
    enum { MOST_RULES = 256 };
    const ListAlignment *how = tree_is_cell(tree) && !alignment_under(rules, label)
                                   ? cached_get_alignment(cached, tree)
                                   : NULL;
    if (how && BUFFER_COUNT(&rules->lists, ListRule) < MOST_RULES)
        buffer_push(&rules->lists, &(ListRule){label, how}, sizeof(ListRule));
    if (how && how->tag && !rules->wide)
        rules->wide = how;
    for (Cursor cursor = list_cursor(tree); tree_is_cell(tree) && cursor_remaining(cursor);)
        learn(rules, cached, NULL, cursor_next(&cursor));
    for (size_t i = 0; tree->kind == TREE_RECORD && i < tree->count; i++)
        if (record_child_at(tree, i)->depth > 1)
            learn(rules, cached, tree_label_at(tree, i), record_child_at(tree, i));
}

bool rules_learn(Context *cx, MergeRules *rules, const CachedGet *cached) {
    learn(rules, cached, NULL, cached_get_view(cached));
    return buffer_ok(cx, &rules->lists);
}

const Matcher *rules_matcher(const MergeRules *rules, const Tree *label) {
    const ListAlignment *how = alignment_under(rules, label);
    return how ? how->matcher : rules->usual;
}

bool rules_is_wide(const MergeRules *rules, const Tree *label) {
    const ListAlignment *how = rules->wide ? alignment_under(rules, label) : NULL;
    return how && how->tag && label_equal(how->tag, rules->wide->tag);
}

static size_t count_records(const MergeRules *rules, const Tree *label, const Tree *tree,
                            bool is_outermost, const HashTable *left_out) {
    size_t count = 0;
    if (tree_is_cell(tree) && (is_outermost || rules_is_wide(rules, label)))
        for (Cursor cursor = list_cursor(tree); cursor_remaining(cursor);) {
            const Tree *record = cursor_next(&cursor);
            count += !(left_out && table_find(left_out, TABLE_KEY(record, 0)));
            count += rules->wide ? count_records(rules, NULL, record, false, left_out) : 0;
        }
    for (size_t i = 0; tree->kind == TREE_RECORD && i < tree->count; i++)
        count += count_records(rules, tree_label_at(tree, i), record_child_at(tree, i),
                               is_outermost, left_out);
    return count;
}

size_t rules_count_records(const MergeRules *rules, const Tree *view, const HashTable *left_out) {
    size_t count = count_records(rules, NULL, view, true, left_out);
    return count || (left_out && count_records(rules, NULL, view, true, NULL)) ? count
                                                                               : tree_width(view);
}

static const Tree *description(Run *run, const MergeRules *rules, const Tree *tree) {
    const Tree *name = rules->describe.apply || rules->describe.lens
                           ? call_function(run, rules->describe, tree)
                           : NULL;
    return name && tree_is_value(name) ? name : NULL;
}

void add_visibly(Text text, Buffer *out) {
    for (size_t i = 0; i < text.length; i++)
        if ((unsigned char)text.data[i] < ' ' || text.data[i] == 0x7F)
            buffer_format(out, "\\u{%X}", (unsigned)text.data[i]);
        else
            buffer_add_char(out, text.data[i]);
}

const char *record_text(Run *run, const MergeRules *rules, const Tree *tree) {
    const Tree *name = tree == MISSING ? NULL : description(run, rules, tree);
    Buffer text = {0};
    if (name)
        add_visibly(tree_text(name), &text);
    else if (tree == MISSING)
        buffer_add_string(&text, "nothing");
    else
        notation_print_brief(tree, BRIEF_BYTES, &text);
    return buffer_finish(run->cx, &text);
}

/* Prints the steps, and returns where the last record's name ends. The labels between two named
 * records only say that one holds the other, and are dropped. */
static size_t print_trail(Run *run, const MergeRules *rules, const Trail *trail, Buffer *out) {
    if (!trail)
        return 0;
    size_t named = print_trail(run, rules, trail->outer, out);
    const Tree *name = trail->element ? description(run, rules, trail->element) : NULL;
    if (name) {
        if (out->length)
            out->length = named ? named : text_find(buffer_text(out), 0, TEXT("/"));
        buffer_add_string(out, out->length ? " > " : "");
        add_visibly(tree_text(name), out);
        return out->length;
    }
    bool is_tag = trail->outer && trail->outer->element && named == out->length &&
                  tree_width(trail->outer->element) == 1;
    if (trail->element) {
        buffer_format(out, "[%zu]", trail->index + 1);
    } else if (!is_tag && !text_is(tree_text(trail->label), "*") &&
               !(rules->is_for_documents && text_is(tree_text(trail->label), "PCDATA"))) {
        buffer_add_string(out, !out->length ? "" : named == out->length ? ": " : "/");
        path_print_label(trail->label, out);
    }
    return named;
}

/* As jq writes it. Returns true if the next step gives a type. */
static bool print_json_trail(const Trail *trail, Buffer *out) {
    if (!trail || print_json_trail(trail->outer, out))
        return !trail;
    buffer_add_string(out, !trail->element || !out->length ? "." : "");
    if (trail->element)
        buffer_format(out, "[%zu]", trail->index);
    else
        path_print_label(trail->label, out);
    return true;
}

const char *trail_text(Run *run, const MergeRules *rules, const Trail *trail) {
    Buffer text = {0};
    if (rules->is_for_json)
        print_json_trail(trail, &text);
    else
        print_trail(run, rules, trail, &text);
    return buffer_finish(run->cx, &text);
}
