/* A DTD as Focal schemas. */
#include "trees/list.h"
#include "trees/print_notation.h"
#include "xml/dtd/content_model.h"

enum { LINE_WIDTH = 88, LONGEST_INLINED = 24 };

typedef struct Printer {
    Context *cx;
    const Dtd *dtd;
    const char **names; /* by element */
    Buffer *out;
    size_t line_start;
    /* Of the element being printed. */
    const char *name;
    ContentModel model;
    size_t *mentions; /* by state */
} Printer;

/* A capital keeps it from being a keyword, and primes from being any other name. */
static const char *schema_name(const Printer *self, size_t index) {
    Text tag = tree_text(self->dtd->elements[index].tag);
    char *name = format_string(self->cx, "%s%.*s", is_letter(tag.data[0]) ? "" : "E",
                               (int)tag.length, tag.data);
    for (char *c = name; c && *c; c++)
        *c = (char)(c == name ? to_upper(*c) : is_letter(*c) || is_digit(*c) ? *c : '_');
    const char *const taken[] = {"Any", "Value", "ListOf", "PCDATA"};
    for (size_t i = 0; name && i < COUNT_OF(taken) + index; i++)
        if (strcmp(name, i < COUNT_OF(taken) ? taken[i] : self->names[i - COUNT_OF(taken)]) == 0)
            name = format_string(self->cx, "%s'", name);
    return name;
}

static void separate(Printer *self, const char *separator) {
    buffer_add_string(self->out, separator);
    bool breaks = self->out->length - self->line_start > LINE_WIDTH;
    self->line_start = breaks ? self->out->length : self->line_start;
    buffer_add_string(self->out, breaks ? "\n    " : " ");
}

static void print_label(const Printer *self, const Tree *label) {
    Text text = tree_text(label);
    if (identifier_length(text) == text.length)
        buffer_add(self->out, text);
    else
        notation_print_string(text, self->out);
}

/* The children that lead from the state to `to`. */
static void print_children(Printer *self, const ContentState *state, size_t to) {
    size_t count = 0;
    for (size_t i = 0; i < state->count; i++)
        count += state->transitions[i].to == to;
    buffer_add_repeated(self->out, '(', count > 1);
    for (size_t i = 0, printed = 0; i < state->count; i++) {
        Transition transition = state->transitions[i];
        if (transition.to != to)
            continue;
        if (printed++)
            separate(self, " |");
        const DtdElement *element = transition.tag ? dtd_element(self->dtd, transition.tag) : NULL;
        buffer_add_string(self->out, element          ? self->names[element - self->dtd->elements]
                                     : transition.tag ? "(~Any)"
                                                      : "PCDATA");
    }
    buffer_add_repeated(self->out, ')', count > 1);
}

static bool is_first_to(const ContentState *state, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (state->transitions[i].to == state->transitions[index].to)
            return false;
    return true;
}

static size_t alternatives(const ContentState *state) {
    size_t count = state->is_final;
    for (size_t i = 0; i < state->count; i++)
        count += is_first_to(state, i);
    return count;
}

static bool is_list_of(const Printer *self, size_t index) {
    const ContentState *state = &self->model.states[index];
    return state->is_final && alternatives(state) == 2 && state->transitions[0].to == index;
}

static bool needs_name(const Printer *self, size_t index) {
    return self->model.states[index].count && !is_list_of(self, index) &&
           (self->mentions[index] > 1 || index % LONGEST_INLINED == LONGEST_INLINED - 1);
}

static void print_mention(Printer *self, size_t index, bool is_operand);

static void print_state(Printer *self, size_t index) {
    const ContentState *state = &self->model.states[index];
    if (is_list_of(self, index)) {
        buffer_add_string(self->out, "ListOf ");
        print_children(self, state, index);
        return;
    }
    buffer_add_string(self->out, state->is_final ? "[]" : "");
    for (size_t i = 0; i < state->count; i++) {
        if (!is_first_to(state, i))
            continue;
        if (i || state->is_final)
            separate(self, " |");
        print_children(self, state, state->transitions[i].to);
        separate(self, " ::");
        print_mention(self, state->transitions[i].to, true);
    }
}

static void print_mention(Printer *self, size_t index, bool is_operand) {
    bool is_bracketed =
        is_operand && !is_list_of(self, index) && alternatives(&self->model.states[index]) > 1;
    if (needs_name(self, index)) {
        buffer_format(self->out, "%s@%zu", self->name, index);
        return;
    }
    buffer_add_repeated(self->out, '(', is_bracketed);
    print_state(self, index);
    buffer_add_repeated(self->out, ')', is_bracketed);
}

static void print_attribute(Printer *self, const DtdAttribute *attribute) {
    buffer_add_repeated(self->out, '?', !attribute->is_required);
    print_label(self, attribute->name);
    buffer_add_string(self->out, attribute->choices ? " = " : " = Value");
    for (Cursor cursor = list_cursor(attribute->choices ? attribute->choices : EMPTY);
         cursor_remaining(cursor);) {
        notation_print_string(tree_text(cursor_next(&cursor)), self->out);
        if (cursor_remaining(cursor))
            separate(self, " |");
    }
    separate(self, ",");
}

static void start_definition(Printer *self) {
    self->line_start = self->out->length;
    buffer_format(self->out, "\nand %s", self->name);
}

static bool print_element(Printer *self, const DtdElement *element) {
    self->name = self->names[element - self->dtd->elements];
    self->model = content_model(self->cx, &element->content);
    if (!self->model.states || !(self->mentions = NEW_ARRAY(self->cx, size_t, self->model.count)))
        return false;
    self->mentions[0] = 1;
    for (const ContentState *state = self->model.states;
         state < self->model.states + self->model.count; state++)
        for (size_t i = 0; i < state->count; i++)
            self->mentions[state->transitions[i].to] += is_first_to(state, i);
    start_definition(self);
    buffer_add_string(self->out, " = {");
    print_label(self, element->tag);
    buffer_add_string(self->out, " = {");
    for (size_t i = 0; i < element->attribute_count; i++)
        print_attribute(self, &element->attributes[i]);
    buffer_add_string(self->out, "\"*\" = ");
    print_mention(self, 0, false);
    buffer_add_string(self->out, "}}");
    for (size_t i = 0; i < self->model.count; i++)
        if (needs_name(self, i)) {
            start_definition(self);
            buffer_format(self->out, "@%zu = ", i);
            print_state(self, i);
        }
    return true;
}

bool dtd_print_schemas(Context *cx, const Dtd *dtd, Buffer *out) {
    Printer self = {cx, dtd, NEW_ARRAY(cx, const char *, dtd->count), out};
    bool fine = self.names;
    for (size_t i = 0; fine && i < dtd->count; i++)
        fine = (self.names[i] = schema_name(&self, i));
    buffer_add_string(out, "schema PCDATA = {PCDATA = Value}");
    for (size_t i = 0; fine && i < dtd->count; i++)
        fine = print_element(&self, &dtd->elements[i]);
    buffer_add_char(out, '\n');
    return fine && buffer_ok(cx, out);
}
