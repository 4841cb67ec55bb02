#include "xml/dtd/validate_tree.h"

#include "trees/list.h"
#include "trees/path.h"
#include "xml/markup.h"

static const ContentState *after(const ContentModel *model, const ContentState *state,
                                 const Tree *tag) {
    for (const Transition *way = state->transitions; way < state->transitions + state->count; way++)
        if (way->tag && tag ? label_equal(way->tag, tag) : way->tag == tag)
            return &model->states[way->to];
    return NULL;
}

/* Under xml:space="preserve" the tree has the white space between elements too. */
static const ContentState *after_child(const ContentModel *model, const ContentState *state,
                                       const Tree *child) {
    const ContentState *next = after(model, state, markup_tag(child));
    return !next && model->states->count && markup_text(child) &&
                   text_is_space(tree_text(markup_text(child)))
               ? state
               : next;
}

static bool is_deterministic(const ContentModel *model) {
    for (const ContentState *state = model->states; state < model->states + model->count; state++)
        for (size_t i = 0; i < state->count; i++)
            if (after(model, state, state->transitions[i].tag) !=
                &model->states[state->transitions[i].to])
                return false;
    return true;
}

Validator validator_new(Context *cx, const Dtd *dtd) {
    ContentModel *models = dtd ? NEW_ARRAY(cx, ContentModel, dtd->count) : NULL;
    for (size_t i = 0; models && i < dtd->count; i++) {
        models[i] = content_model(cx, &dtd->elements[i].content);
        if (!models[i].states)
            return (Validator){0};
        if (!is_deterministic(&models[i]))
            return (Validator){FAIL(cx, "the content model of %s in %s is not deterministic",
                                    quoted(tree_text(dtd->elements[i].tag)).string, dtd->path)};
    }
    return (Validator){dtd, models};
}

bool validator_allows(Validator validator, const Tree *tag, const Tree *const *children,
                      size_t count) {
    size_t index = tree_index(validator.dtd->tags, tag);
    const ContentState *state =
        index < validator.dtd->count ? validator.models[index].states : NULL;
    for (size_t i = 0; state && i < count; i++)
        state = after_child(&validator.models[index], state, children[i]);
    return state && state->is_final;
}

typedef struct Walk {
    Context *cx;
    Validator validator;
    Buffer ids, references; /* of Edge: a name, and the element that has it */
} Walk;

static bool blame(const Walk *walk, const Tree *node) {
    error_at_origin(walk->cx->error, tree_origin(node));
    return false;
}

static void name_tag(const Tree *tag, Buffer *out) {
    buffer_format(out, tag ? "<%.*s>" : "%.*s", tag ? (int)tag->count : 4,
                  tag ? tree_text(tag).data : "text");
}

/* `child` is NULL at the end of the element. */
static bool refuse_child(const Walk *walk, const ContentState *state, const Tree *element,
                         const Tree *child) {
    Buffer message = {0};
    buffer_add_string(&message, "in ");
    name_tag(markup_tag(element), &message);
    buffer_add_string(&message, ", expected ");
    for (size_t i = 0; i < state->count; i++) {
        name_tag(state->transitions[i].tag, &message);
        buffer_add_string(&message, i + 1 < state->count || state->is_final ? " or " : "");
    }
    buffer_add_string(&message, state->is_final ? "its end, found " : ", found ");
    if (child)
        name_tag(markup_tag(child), &message);
    buffer_add_string(&message, child ? "" : "its end");
    context_fail(walk->cx, "%.*s", (int)message.length, buffer_text(&message).data);
    buffer_free(&message);
    return blame(walk, child ? child : element);
}

static bool note_names(Walk *walk, const DtdAttribute *declared, const Tree *value,
                       const Tree *element) {
    Text text = tree_text(value);
    for (size_t at = text_skip_space(text, 0), end = 0; at < text.length;
         at = text_skip_space(text, end)) {
        end = declared->role == ATTRIBUTE_IDREFS ? text_find(text, at, TEXT(" ")) : text.length;
        Edge edge = {tree_value(walk->cx, text_slice(text, at, end)), element};
        if (!edge.label ||
            !BUFFER_PUSH(walk->cx, declared->role == ATTRIBUTE_ID ? &walk->ids : &walk->references,
                         Edge, edge))
            return false;
    }
    return true;
}

static bool is_among(const Tree *value, const Tree *choices) {
    for (Cursor cursor = list_cursor(choices); cursor_remaining(cursor);)
        if (label_equal(cursor_next(&cursor), value))
            return true;
    return false;
}

static bool check_attributes(Walk *walk, const DtdElement *declared, const Tree *element,
                             const Tree *body) {
    const char *complaint = NULL;
    const Tree *name = NULL;
    for (size_t i = 0; !complaint && i < tree_width(body); i++)
        if (!label_equal(name = tree_label_at(body, i), CHILDREN_LABEL) &&
            !dtd_attribute(declared, name))
            complaint = "is not declared";
    for (size_t i = 0; !complaint && i < declared->attribute_count; i++) {
        const DtdAttribute *attribute = &declared->attributes[i];
        const Tree *value = tree_child(walk->cx, body, name = attribute->name);
        if (value == MISSING)
            complaint = attribute->is_required ? "is required" : NULL;
        else if (!tree_is_value(value) ||
                 (attribute->choices && !is_among(value, attribute->choices)))
            complaint = "cannot have this value";
        else if (attribute->role != ATTRIBUTE_PLAIN && !note_names(walk, attribute, value, element))
            return false;
    }
    if (complaint)
        context_fail(walk->cx, "the attribute %s of %s %s", quoted(tree_text(name)).string,
                     quoted(tree_text(declared->tag)).string, complaint);
    return !complaint;
}

static bool is_element(Context *cx, const Tree *node) {
    const Tree *body = markup_tag(node) ? tree_only_edge(node).child : NULL;
    return (body && !tree_is_list(body) && tree_is_list(tree_child(cx, body, CHILDREN_LABEL))) ||
           REFUSE(cx, "expected an element, found %s", tree_summary(node).string);
}

static bool check_element(Walk *walk, const Tree *element) {
    if (!is_element(walk->cx, element))
        return blame(walk, element);
    Edge edge = tree_first_edge(element);
    const DtdElement *declared = dtd_element(walk->validator.dtd, edge.label);
    if (!declared)
        context_fail(walk->cx, "the element %s is not declared",
                     quoted(tree_text(edge.label)).string);
    if (!declared || !check_attributes(walk, declared, element, edge.child))
        return blame(walk, element);
    const ContentModel *model = &walk->validator.models[declared - walk->validator.dtd->elements];
    const ContentState *state = model->states;
    for (Cursor cursor = list_cursor(tree_child(walk->cx, edge.child, CHILDREN_LABEL));
         cursor_remaining(cursor);) {
        const Tree *child = cursor_next(&cursor);
        const ContentState *next = after_child(model, state, child);
        if (!next)
            return refuse_child(walk, state, element, child) || blame(walk, element);
        if (!markup_text(child) && !check_element(walk, child))
            return blame(walk, element);
        state = next;
    }
    return state->is_final || refuse_child(walk, state, element, NULL);
}

static bool check_names(Walk *walk) {
    size_t count = BUFFER_COUNT(&walk->ids, Edge);
    const Edge *edges = BUFFER_ITEMS(&walk->ids, const Edge);
    Edge *draft = tree_reserve_edges(walk->cx, count);
    for (size_t i = 0; draft && i < count; i++)
        draft[i] = (Edge){edges[i].label, HEAD_LABEL};
    const Tree *ids = tree_finish(walk->cx, draft, count);
    size_t repeated = ids && count > 1 ? tree_repeated_label(ids) : count;
    if (repeated < count) {
        context_fail(walk->cx, "the ID %s is used twice",
                     quoted(tree_text(edges[repeated].label)).string);
        return blame(walk, edges[repeated].child);
    }
    edges = BUFFER_ITEMS(&walk->references, const Edge);
    for (size_t i = 0; ids && i < BUFFER_COUNT(&walk->references, Edge); i++)
        if (!tree_has(ids, edges[i].label)) {
            context_fail(walk->cx, "no element has the ID %s",
                         quoted(tree_text(edges[i].label)).string);
            return blame(walk, edges[i].child);
        }
    return ids;
}

bool validator_accepts(Context *cx, Validator validator, const Tree *root, const Tree *root_tag,
                       const char *what) {
    Context scratch = context_scratch(cx);
    Walk walk = {&scratch, validator};
    if (is_element(cx, root) && !label_equal(markup_tag(root), root_tag))
        context_fail(cx, "expected the root %s, found %s", quoted(tree_text(root_tag)).string,
                     quoted(tree_text(markup_tag(root))).string);
    bool is_valid = !cx->error->raised && check_element(&walk, root) && check_names(&walk);
    if (!is_valid) {
        char preface[ERROR_TEXT_SIZE];
        format_into(preface, sizeof preface, "%s is not valid under %s", what, validator.dtd->path);
        error_preface(cx->error, preface);
        blame(&walk, root);
    }
    buffer_free(&walk.ids);
    buffer_free(&walk.references);
    arena_free(&scratch.arena);
    return is_valid;
}
