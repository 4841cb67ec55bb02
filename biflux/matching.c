/* Matching nodes against a pattern. Each shape takes as much as it can, and gives some back if the
 * rest does not match. Documents are valid, so a declared element is known by its tag. */
#include "biflux/run.h"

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

static bool contents_fit(Updating *run, const XmlType *type, Nodes nodes);

/* Could the node be one of the type's atoms? */
static bool node_fits(Updating *run, const XmlType *type, const Node *node) {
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

static bool contents_fit(Updating *run, const XmlType *type, Nodes nodes) {
    for (size_t i = has_structure(type) ? 0 : nodes.count; i < nodes.count; i++)
        if (!node_fits(run, type, &nodes.at[i]))
            return false;
    return true;
}

/* Where the view is known, or the query has found this part before, the two must agree. */
static bool find_part(Updating *run, const Shape *shape, Nodes nodes, const Outlook *outlook) {
    Nodes *found = &run->slots[shape->part->slot];
    if (run->slots[shape->part->variable->slot].at)
        return nodes_equal(term_value(run, shape->term, outlook), nodes);
    if (!found->at)
        *found = nodes;
    return found->at == nodes.at || nodes_equal(*found, nodes);
}

static bool match_one(Updating *run, const Shape *shape, Nodes nodes, const Outlook *outlook) {
    if (shape->kind == SHAPE_EQUAL)
        return nodes_equal(term_value(run, shape->term, outlook), nodes);
    if (shape->kind == SHAPE_TYPE) {
        if (shape->variable)
            run->slots[shape->variable->slot] = nodes;
        return contents_fit(run, shape->type, nodes) &&
               (!shape->part || find_part(run, shape, nodes, outlook));
    }
    for (const Shape *inner = shape->inner; inner; inner = inner->next)
        if (inner->kind == SHAPE_ATTRIBUTE &&
            !shape_match(run, inner->inner, node_attribute(run, nodes.at, inner->name), outlook))
            return false;
    return shape_match(run, shape->inner, node_children(run, nodes.at), outlook);
}

static const Shape *past_attributes(const Shape *shape) {
    while (shape && shape->kind == SHAPE_ATTRIBUTE)
        shape = shape->next;
    return shape;
}

/* An empty slice keeps its place as its hole. */
static Nodes slice(Nodes nodes, size_t from, size_t to) {
    const Node *near = nodes.count ? &nodes.at[smaller(from, nodes.count - 1)] : NULL;
    Hole hole = near && !near->attribute
                    ? (Hole){true, near->parent, NULL, near->index + (from == nodes.count)}
                    : nodes.hole;
    return (Nodes){nodes.at + from, to - from, to - from == nodes.count ? nodes.kind : NODES_PLAIN,
                   hole};
}

typedef struct Matching {
    Updating *run;
    const Outlook *outlook;
    Nodes nodes;
    Memo failed; /* the shapes and places from which nothing matches */
} Matching;

static bool match_from(Matching *self, const Shape *shape, size_t from) {
    Updating *run = self->run;
    size_t count = self->nodes.count;
    if (!(shape = past_attributes(shape)))
        return from == count;
    const Dfa *words = shape->words;
    bool *can_end = memo_find(&self->failed, MEMO_KEY(shape, from))
                        ? NULL
                        : allocate(&run->work, count - from + 1);
    size_t end = from;
    for (uint32_t state = words->start; can_end; end++) {
        can_end[end - from] = words->accepts[state];
        if (end == count || (state = after_node(words, state, &self->nodes.at[end])) == DEAD)
            break;
    }
    /* The rest goes first, so that a shape finds its part only once the split is settled. */
    for (end++; can_end && end-- > from && !run->cx->error->raised;)
        if (can_end[end - from] && match_from(self, shape->next, end) &&
            match_one(run, shape, slice(self->nodes, from, end), self->outlook))
            return true;
    if (from)
        memo_store(run->cx, &self->failed, MEMO_KEY(shape, from), shape);
    return false;
}

bool shape_match(Updating *run, const Shape *shape, Nodes nodes, const Outlook *outlook) {
    Matching self = {run, outlook, nodes};
    bool matches = nodes.at && match_from(&self, shape, 0);
    memo_free(&self.failed);
    return matches;
}

static void forget_part(Updating *run, const ViewPart *part) {
    for (; part; part = part->next) {
        run->slots[part->slot].at = NULL;
        forget_part(run, part->first);
    }
}

void shape_forget(Updating *run, const Shape *shape) {
    for (; shape; shape = shape->next) {
        if (shape->variable) {
            run->slots[shape->variable->slot].at = NULL;
            forget_part(run, shape->variable->whole);
        }
        shape_forget(run, shape->inner);
    }
}
