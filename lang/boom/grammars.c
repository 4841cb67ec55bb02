/* `grammar`, as in section 6.5 of Foster's dissertation: each rule becomes a permutation, and then
 * right recursion becomes iteration. */
#include "lang/boom/forms.h"

typedef struct RuleParts {
    const StringLens **lenses; /* in the source's order */
    Text *variables;
    size_t *view_order;
    size_t count, placed;
} RuleParts;

static size_t atom_count(const GrammarAtom *atom) {
    size_t count = 0;
    for (; atom; atom = atom->next)
        count++;
    return count;
}

/* The atoms from here that have no variable, as one regular expression. Moves past them. */
static const Regex *unbound_run(Evaluator *evaluator, const Environment *environment,
                                const GrammarAtom **atom) {
    const Regex *run = NULL;
    for (; *atom && !(*atom)->variable.length; *atom = (*atom)->next) {
        const Regex *next =
            as_regex(evaluator->cx, evaluate(evaluator, (*atom)->expr, environment));
        if (!(run = run ? regex_pair(evaluator->cx, REGEX_CONCAT, run, next) : next))
            return NULL;
    }
    return run;
}

static const StringLens *inserting(StringSite site, const Regex *regex) {
    const Regex *empty = regex_text(site.cx, TEXT(""));
    if (!regex || dfa_has_one_string(regex->dfa))
        return string_const(site, empty, regex, (Text){0});
    const StringLens *canonizer =
        string_canonizer(site, string_const(site, regex, empty, (Text){0}));
    return string_rquot(site, string_copy(site, empty), canonizer);
}

static bool place_variable(Context *cx, RuleParts *parts, Text variable) {
    for (size_t i = 0; i < parts->count; i++)
        if (text_equal(parts->variables[i], variable)) {
            parts->variables[i] = TEXT("");
            parts->view_order[parts->placed++] = i;
            return true;
        }
    return REFUSE(cx, "the variable %s must stand once on each side of its rule",
                  quoted(variable).string);
}

/* The lens of all but the production that ends the rule, which is left in `*tail`. */
static const StringLens *rule_lens(Evaluator *evaluator, const Environment *environment,
                                   const GrammarRule *rule, const GrammarAtom **tail) {
    Context *cx = evaluator->cx;
    StringSite site = {cx, rule->place};
    size_t most = atom_count(rule->left) + atom_count(rule->right);
    RuleParts parts = {NEW_ARRAY(cx, const StringLens *, most), NEW_ARRAY(cx, Text, most),
                       NEW_ARRAY(cx, size_t, most)};
    const GrammarAtom *atom = rule->left;
    for (; !cx->error->raised && atom && atom->expr; parts.count++) {
        if (!(parts.variables[parts.count] = atom->variable).length) {
            parts.view_order[parts.placed++] = parts.count;
            parts.lenses[parts.count] =
                string_const(site, unbound_run(evaluator, environment, &atom),
                             regex_text(cx, TEXT("")), (Text){0});
            continue;
        }
        parts.lenses[parts.count] =
            as_string_lens(site, evaluate(evaluator, atom->expr, environment));
        atom = atom->next;
    }
    *tail = atom;
    bool ends_alike = !atom;
    for (atom = rule->right; !cx->error->raised && atom;) {
        if (!atom->variable.length) {
            parts.view_order[parts.placed++] = parts.count;
            parts.lenses[parts.count++] =
                inserting(site, unbound_run(evaluator, environment, &atom));
            continue;
        }
        if (*tail && !atom->next && text_equal(atom->variable, (*tail)->variable))
            ends_alike = !(*tail)->next;
        else if (!*tail || !text_equal(atom->variable, (*tail)->variable))
            place_variable(cx, &parts, atom->variable);
        atom = atom->next;
    }
    if (!ends_alike)
        return FAIL(cx, "a production may stand only at the end of a rule, on both sides");
    if (parts.placed < parts.count)
        return FAIL(cx, "each variable must stand once on each side of its rule");
    return cx->error->raised ? NULL
                             : string_concat(site, parts.lenses, parts.count, parts.view_order);
}

/* Here NULL with no error is the lens that takes nothing. */
static const StringLens *either(StringSite site, const StringLens *a, const StringLens *b) {
    return a && b ? string_union(site, (const StringLens *[]){a, b}, 2) : a ? a : b;
}

static const StringLens *then(StringSite site, const StringLens *a, const StringLens *b) {
    return a && b ? string_concat(site, (const StringLens *[]){a, b}, 2, NULL) : NULL;
}

/* Row i has the lens that leads from production i to each other, and last to the end. */
static const StringLens *solved(StringSite site, const StringLens **rows, size_t count) {
    size_t width = count + 1;
    for (size_t gone = count; gone-- > 0;) {
        const StringLens **row = rows + gone * width;
        const StringLens *loop = row[gone] ? string_star(site, row[gone]) : NULL;
        row[gone] = NULL;
        for (size_t to = 0; to < width; to++) {
            row[to] = loop ? then(site, loop, row[to]) : row[to];
            for (size_t from = 0; from < gone; from++)
                rows[from * width + to] = either(site, rows[from * width + to],
                                                 then(site, rows[from * width + gone], row[to]));
        }
        for (size_t from = 0; from < gone; from++)
            rows[from * width + gone] = NULL;
    }
    return rows[count] && !site.cx->error->raised
               ? rows[count]
               : FAIL(site.cx, "this grammar has no rule that ends");
}

Value form_grammar(Evaluator *evaluator, const Expr *expr, const Environment *environment) {
    StringSite site = {evaluator->cx, expr->place};
    size_t count = 0;
    for (const GrammarRule *rule = expr->data; rule; rule = rule->next)
        count = rule->production + 1;
    const StringLens **rows = NEW_ARRAY(site.cx, const StringLens *, count *(count + 1));
    for (const GrammarRule *rule = expr->data; rows && rule; rule = rule->next) {
        const GrammarAtom *tail = NULL;
        const StringLens *lens = rule_lens(evaluator, environment, rule, &tail);
        size_t to = count;
        for (const GrammarRule *other = expr->data; tail && other; other = other->next)
            to = text_equal(other->name, tail->production) ? other->production : to;
        const StringLens **cell = &rows[rule->production * (count + 1) + to];
        if (!lens || !(*cell = either(site, *cell, lens))) {
            error_in_program(site.cx->error, rule->place);
            return FAILED;
        }
    }
    return boom_lens(rows ? solved(site, rows, count) : NULL);
}
