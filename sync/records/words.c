/* Records, fields and values in the words of the converter's table. */
#include "sync/records/records.h"

#include "core/utf8.h"
#include "trees/functions.h"

enum { BRIEF_BYTES = 160 };

static const char *finished(Context *cx, Buffer *text) {
    if (text->length > BRIEF_BYTES) {
        text->length = utf8_clip(buffer_text(text), BRIEF_BYTES).length;
        buffer_add_string(text, "...");
    }
    const char *result = buffer_finish(cx, text);
    return result ? result : "";
}

static void add_texts(const Tree *tree, const Tree *label, size_t start, Buffer *out) {
    if (tree_is_value(tree) && out->length <= BRIEF_BYTES) {
        buffer_add_string(out, out->length > start ? " " : "");
        add_visibly(tree_text(label && text_is(tree_text(tree), "yes") ? label : tree), out);
        return;
    }
    for (Cursor cursor = elements_of(tree); cursor_remaining(cursor);)
        add_texts(cursor_next(&cursor), NULL, start, out);
    for (size_t i = 0; tree->kind == TREE_RECORD && i < tree->count; i++)
        add_texts(record_child_at(tree, i), tree_label_at(tree, i), start, out);
}

static void add_value(Context *cx, const FieldRule *rule, const Tree *value, Buffer *out) {
    const Tree *key = rule->key == MISSING ? MISSING : field_at(value, rule->key);
    for (Cursor cursor = elements_of(value); cursor_remaining(cursor);) {
        add_value(cx, rule, cursor_next(&cursor), out);
        buffer_add_string(out, cursor_remaining(cursor) ? ", " : "");
    }
    if (tree_is_cell(value))
        return;
    if (rule->role == FIELD_RECORD && rule->label == MISSING && value->kind == TREE_RECORD) {
        for (size_t i = 0; i < value->count; i++) {
            const FieldRule *inner = rule_for(rule, tree_label_at(value, i));
            buffer_format(out, "%s%s ", i ? ", " : "",
                          field_words(cx, inner, tree_label_at(value, i)));
            add_value(cx, inner, record_child_at(value, i), out);
        }
        return;
    }
    bool is_quoted = tree_is_value(value) || key != MISSING;
    buffer_add_repeated(out, '"', is_quoted);
    add_texts(key == MISSING ? value : key, NULL, out->length, out);
    buffer_add_repeated(out, '"', is_quoted);
    if (key != MISSING && value->count > 1) {
        buffer_add_string(out, " (");
        add_texts(with_field_at(cx, value, rule->key, MISSING), NULL, out->length, out);
        buffer_add_char(out, ')');
    }
}

const char *value_words(Context *cx, const FieldRule *rule, const Tree *value) {
    Buffer text = {0};
    if (value == MISSING || value->kind == TREE_EMPTY)
        return "nothing";
    add_value(cx, rule, value, &text);
    return finished(cx, &text);
}

const char *field_words(Context *cx, const FieldRule *rule, const Tree *label) {
    Buffer text = {0};
    add_visibly(rule->called.length || label == MISSING ? rule->called : tree_text(label), &text);
    return finished(cx, &text);
}

/* The first of the ways that gives any text. Each is a list of paths. */
static void add_title(Context *cx, const Tree *ways, const Tree *fields, Buffer *out) {
    size_t start = out->length;
    for (Cursor cursor = elements_of(ways); cursor_remaining(cursor) && out->length == start;)
        for (Cursor paths = elements_of(cursor_next(&cursor)); cursor_remaining(paths);)
            add_texts(or_missing(tree_at(cx, cursor_next(&paths), fields)), NULL, start, out);
}

const char *fields_words(const RecordSync *sync, const Tree *kind, const Tree *fields) {
    Context *cx = sync->cx;
    const Tree *entry = field_at(field(sync->model.table, "kinds"), kind);
    Buffer text = {0};
    buffer_add(&text,
               field(entry, "called") == MISSING ? tree_text(kind) : field_text(entry, "called"));
    if (field(entry, "title") != MISSING) {
        buffer_add_string(&text, " \"");
        add_title(cx, field(entry, "title"), fields, &text);
        buffer_add_char(&text, '"');
    }
    const Tree *date = field(entry, "date") == MISSING
                           ? MISSING
                           : or_missing(tree_at(cx, field(entry, "date"), fields));
    if (date != MISSING) {
        buffer_add_string(&text, " on");
        add_texts(date, NULL, 0, &text);
    }
    return finished(cx, &text);
}

const char *fields_name(const RecordSync *sync, const Tree *kind, const Tree *fields) {
    const Tree *entry = field_at(field(sync->model.table, "kinds"), kind);
    Buffer text = {0};
    if (field(entry, "by_name") != MISSING)
        add_title(sync->cx, field(entry, "title"), fields, &text);
    const char *name = finished(sync->cx, &text);
    return *name ? name : fields_words(sync, kind, fields);
}

const char *record_words(const RecordSync *sync, const SyncRecord *record) {
    if (record->list) {
        const char *called = copy_text(sync->cx, field_text(record->list, "called"));
        return called ? called : "";
    }
    size_t holder = record_holder(sync, record);
    return fields_words(sync, record->kind,
                        holder < sync->side_count ? record->in[holder].now->fields : record->base);
}
