#include "schemas/print.h"

#include "core/limits.h"
#include "trees/print_notation.h"

enum { LONGEST_PRINTED = 1 << 16 };

/* Loosest first. */
typedef enum Level {
    LEVEL_UNION,
    LEVEL_BOTH,
    LEVEL_MINUS,
    LEVEL_CONS,
    LEVEL_APPLY,
    LEVEL_ATOM
} Level;

typedef struct Printer {
    const NamedSchema *named;
    size_t named_count;
    Buffer references; /* of const Schema *, in the order of their numbers */
    Buffer *out;
    size_t depth;
} Printer;

static void print(Printer *self, const Schema *schema, Level level);

static void print_label(const Printer *self, const Tree *label) {
    Text text = tree_text(label);
    if (text.length && identifier_length(text) == text.length)
        buffer_add(self->out, text);
    else
        notation_print_string(text, self->out);
}

/* Those of the labels that the record's fields do not name. */
static void print_label_list(const Printer *self, const char *lead, const Tree *labels,
                             const Record *record) {
    size_t count = 0;
    for (size_t i = 0; i < tree_width(labels); i++) {
        if (record_field(record, tree_label_at(labels, i)))
            continue;
        buffer_add_string(self->out, count++ ? ", " : lead);
        print_label(self, tree_label_at(labels, i));
    }
    buffer_add_repeated(self->out, ')', count > 0);
}

static void print_record(Printer *self, const Record *record) {
    Buffer *out = self->out;
    buffer_add_char(out, '{');
    for (size_t i = 0; i < record->field_count; i++) {
        buffer_add_string(out, i ? ", " : "");
        buffer_add_repeated(out, '?', record->fields[i].is_optional);
        print_label(self, record->fields[i].label);
        buffer_add_string(out, " = ");
        print(self, record->fields[i].schema, LEVEL_UNION);
    }
    for (size_t i = 0; i < record->wildcard_count; i++) {
        Wildcard wildcard = record->wildcards[i];
        buffer_add_string(out, i + record->field_count ? ", " : "");
        buffer_add_repeated(out, '!', wildcard.least);
        if (wildcard.most == UNBOUNDED)
            buffer_add_char(out, '*');
        else
            buffer_add_repeated(out, '?', wildcard.most - wildcard.least);
        print_label_list(self, " \\ (", wildcard.labels.listed, record);
        buffer_add_string(out, " = ");
        print(self, wildcard.schema, LEVEL_UNION);
    }
    buffer_add_char(out, '}');
}

static const Schema *cell_part(const Schema *schema, const Tree *label) {
    const Record *record = &schema->record;
    if (schema->kind != SCHEMA_RECORD || record->field_count != 2 || record->wildcard_count)
        return NULL;
    const Field *head = record_field(record, HEAD_LABEL);
    const Field *tail = record_field(record, TAIL_LABEL);
    return head && tail && !head->is_optional && !tail->is_optional
               ? (label == HEAD_LABEL ? head : tail)->schema
               : NULL;
}

static bool has_fixed_length(const Schema *schema) {
    while (cell_part(schema, TAIL_LABEL))
        schema = cell_part(schema, TAIL_LABEL);
    return schema->kind == SCHEMA_TREE
               ? schema->tree->kind == TREE_EMPTY
               : schema->kind == SCHEMA_RECORD && !schema->record.field_count &&
                     !schema->record.wildcard_count;
}

static void print_operation(Printer *self, const Schema *first, const char *sign,
                            const Schema *second, Level own, Level level) {
    buffer_add_repeated(self->out, '(', own < level);
    if (first)
        print(self, first, own == LEVEL_CONS ? own + 1 : own);
    buffer_add_string(self->out, sign);
    print(self, second, own == LEVEL_MINUS || own == LEVEL_APPLY ? own + 1 : own);
    buffer_add_repeated(self->out, ')', own < level);
}

static void print_braces(Printer *self, const Schema *schema, Level level) {
    const Schema *head = cell_part(schema, HEAD_LABEL);
    if (!head) {
        print_record(self, &schema->record);
    } else if (!has_fixed_length(schema)) {
        print_operation(self, head, " :: ", cell_part(schema, TAIL_LABEL), LEVEL_CONS, level);
    } else {
        for (const char *lead = "["; (head = cell_part(schema, HEAD_LABEL)); lead = ", ") {
            buffer_add_string(self->out, lead);
            print(self, head, LEVEL_UNION);
            schema = cell_part(schema, TAIL_LABEL);
        }
        buffer_add_char(self->out, ']');
    }
}

static void print_reference(Printer *self, const Schema *schema) {
    size_t number = 0;
    size_t count = BUFFER_COUNT(&self->references, const Schema *);
    while (number < count && BUFFER_ITEMS(&self->references, const Schema *)[number] != schema)
        number++;
    if (number == count)
        buffer_push(&self->references, &schema, sizeof(const Schema *));
    buffer_format(self->out, "T'%zu", number + 1);
}

static void print_unnamed(Printer *self, const Schema *schema, Level level) {
    bool is_difference =
        schema->kind == SCHEMA_INTERSECTION && schema->second->kind == SCHEMA_COMPLEMENT;
    if (schema->kind == SCHEMA_ANY || schema->kind == SCHEMA_VALUE)
        buffer_add_string(self->out, schema->kind == SCHEMA_ANY ? "Any" : "Value");
    else if (schema->kind == SCHEMA_TREE)
        notation_print_brief(schema->tree, LONGEST_PRINTED, self->out);
    else if (schema->kind == SCHEMA_RECORD)
        print_braces(self, schema, level);
    else if (schema->kind == SCHEMA_REFERENCE)
        print_reference(self, schema);
    else if (schema->kind == SCHEMA_LIST)
        print_operation(self, NULL, "ListOf ", schema->first, LEVEL_APPLY, level);
    else if (schema->kind == SCHEMA_COMPLEMENT)
        print_operation(self, NULL, "~", schema->first, LEVEL_ATOM, level);
    else if (is_difference)
        print_operation(self, schema->first, " - ", schema->second->first, LEVEL_MINUS, level);
    else if (schema->kind == SCHEMA_UNION)
        print_operation(self, schema->first, " | ", schema->second, LEVEL_UNION, level);
    else
        print_operation(self, schema->first, " & ", schema->second, LEVEL_BOTH, level);
}

static void print(Printer *self, const Schema *schema, Level level) {
    bool is_basic = schema == &schema_any || schema == &schema_value;
    for (size_t i = 0; !is_basic && i < self->named_count; i++)
        if (self->named[i].schema == schema) {
            buffer_add(self->out, self->named[i].name);
            return;
        }
    if (++self->depth > LIMIT_PROGRAM_NESTING || self->out->length > LONGEST_PRINTED)
        buffer_add_string(self->out, "...");
    else
        print_unnamed(self, schema, level);
    self->depth--;
}

bool schema_print(Context *cx, const Schema *schema, const NamedSchema *named, size_t count,
                  Buffer *out) {
    Buffer body = {0};
    Printer self = {named, count, .out = &body};
    print(&self, schema, LEVEL_UNION);
    self.out = out;
    for (size_t i = 0; i < BUFFER_COUNT(&self.references, const Schema *); i++) {
        buffer_format(out, "%s T'%zu = ", i ? "and" : "schema", i + 1);
        print(&self, BUFFER_ITEMS(&self.references, const Schema *)[i]->first, LEVEL_UNION);
        buffer_add_char(out, '\n');
    }
    buffer_add_string(out, self.references.length ? "in " : "");
    buffer_add(out, buffer_text(&body));
    bool done = buffer_ok(cx, &body) && buffer_ok(cx, &self.references) && buffer_ok(cx, out);
    buffer_free(&body);
    buffer_free(&self.references);
    return done;
}
