/* Matching nodes against a pattern. Each part takes as much as it can, and gives some back if the
 * rest does not match. Documents are valid, so a declared element is known by its tag. */
#include "biflux/run/run.h"

static uint32_t after_node(const Dfa *words, uint32_t state, const Node *node) {
    size_t length = 0;
    const Tree *tag = node_tag(node);
    return dfa_step(words, dfa_run(words, state, tag ? tree_text(tag) : TEXT("#PCDATA"), &length),
                    ' ');
}

static bool has_structure(const XmlType *type) {
    bool has = type->content;
    for (size_t i = 0; !has && i < type->count; i++)
        has = has_structure(type->parts[i]);
    return has;
}

static bool contents_fit(BxRun *run, const XmlType *type, Nodes nodes);

/* Could the node be one of the type's atoms? */
static bool node_fits(BxRun *run, const XmlType *type, const Node *node) {
    for (size_t i = 0; i < type->count; i++)
        if (node_fits(run, type->parts[i], node))
            return true;
    if (type->kind > XML_ELEMENT || !type_find(type, node_tag(node)))
        return false;
    Nodes children = type->content ? node_children(run, node) : no_nodes;
    uint32_t state = type->content ? type->content_words->start : DEAD;
    for (size_t i = 0; i < children.count; i++)
        state = after_node(type->content_words, state, &children.at[i]);
    return !type->content ||
           (type->content_words->accepts[state] && contents_fit(run, type->content, children));
}

static bool contents_fit(BxRun *run, const XmlType *type, Nodes nodes) {
    for (size_t i = has_structure(type) ? 0 : nodes.count; i < nodes.count; i++)
        if (!node_fits(run, type, &nodes.at[i]))
            return false;
    return true;
}

/* Where the view is known, or the query has found this part before, the two must agree. */
static bool find_part(BxRun *run, const BxPattern *pattern, Nodes nodes, const TermScope *scope) {
    Nodes *found = &run->slots[pattern->part->slot];
    if (run->slots[pattern->part->variable->slot].at)
        return nodes_equal(term_value(run, pattern->term, scope), nodes);
    if (!found->at)
        *found = nodes;
    return found->at == nodes.at || nodes_equal(*found, nodes);
}

static bool match_one(BxRun *run, const BxPattern *pattern, Nodes nodes, const TermScope *scope) {
    if (pattern->kind == PATTERN_EQUAL)
        return nodes_equal(term_value(run, pattern->term, scope), nodes);
    if (pattern->kind == PATTERN_TYPE) {
        if (pattern->variable)
            run->slots[pattern->variable->slot] = nodes;
        return contents_fit(run, pattern->type, nodes) &&
               (!pattern->part || find_part(run, pattern, nodes, scope));
    }
    for (const BxPattern *inner = pattern->inner; inner; inner = inner->next)
        if (inner->kind == PATTERN_ATTRIBUTE &&
            !pattern_match(run, inner->inner, node_attribute(run, nodes.at, inner->name), scope))
            return false;
    return pattern_match(run, pattern->inner, node_children(run, nodes.at), scope);
}

static const BxPattern *past_attributes(const BxPattern *pattern) {
    while (pattern && pattern->kind == PATTERN_ATTRIBUTE)
        pattern = pattern->next;
    return pattern;
}

/* An empty slice keeps its place as its hole. */
static Nodes slice(Nodes nodes, size_t from, size_t to) {
    const Node *near = nodes.count ? &nodes.at[smaller(from, nodes.count - 1)] : NULL;
    InsertionPoint insertion =
        near && !near->attribute
            ? (InsertionPoint){true, near->parent, NULL, near->index + (from == nodes.count)}
            : nodes.insertion;
    return (Nodes){nodes.at + from, to - from, to - from == nodes.count ? nodes.kind : NODES_PLAIN,
                   insertion};
}

typedef struct Matching {
    BxRun *run;
    const TermScope *scope;
    Nodes nodes;
    HashTable failed; /* the patterns and places from which nothing matches */
} Matching;

static bool match_from(Matching *self, const BxPattern *pattern, size_t from) {
    BxRun *run = self->run;
    size_t count = self->nodes.count;
    if (!(pattern = past_attributes(pattern)))
        return from == count;
    const Dfa *words = pattern->words;
    bool *can_end = table_find(&self->failed, TABLE_KEY(pattern, from))
                        ? NULL
                        : allocate(&run->work, count - from + 1);
    size_t end = from;
    for (uint32_t state = words->start; can_end; end++) {
        can_end[end - from] = words->accepts[state];
        if (end == count || (state = after_node(words, state, &self->nodes.at[end])) == DEAD)
            break;
    }
    /* The rest goes first, so that a pattern finds its part only once the split is settled. */
    for (end++; can_end && end-- > from && !run->cx->error->raised;)
        if (can_end[end - from] && match_from(self, pattern->next, end) &&
            match_one(run, pattern, slice(self->nodes, from, end), self->scope))
            return true;
    if (from)
        table_store(run->cx, &self->failed, TABLE_KEY(pattern, from), pattern);
    return false;
}

bool pattern_match(BxRun *run, const BxPattern *pattern, Nodes nodes, const TermScope *scope) {
    Matching self = {run, scope, nodes};
    bool matches = nodes.at && match_from(&self, pattern, 0);
    table_free(&self.failed);
    return matches;
}

static void forget_part(BxRun *run, const ViewPart *part) {
    for (; part; part = part->next) {
        run->slots[part->slot].at = NULL;
        forget_part(run, part->first);
    }
}

void pattern_unbind(BxRun *run, const BxPattern *pattern) {
    for (; pattern; pattern = pattern->next) {
        if (pattern->variable) {
            run->slots[pattern->variable->slot].at = NULL;
            forget_part(run, pattern->variable->whole);
        }
        pattern_unbind(run, pattern->inner);
    }
}
