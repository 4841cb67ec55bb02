#include "sync/records/model.h"

/* The index of the field's text among the choices, of which the first is for none. */
static unsigned choice(Context *cx, const Tree *entry, const char *name,
                       const char *const *choices) {
    Text text = field_text(entry, name);
    for (unsigned i = 0; choices[i]; i++)
        if (!text.length || text_is(text, choices[i]))
            return i;
    context_fail(cx, "in the converter's `records`, %s cannot be %s", name, quoted(text).string);
    return 0;
}

static Comparison comparison_of(Context *cx, const Tree *entry) {
    static const char *const names[] = {"text", "name", "words", "phone",
                                        "url",  "site", "time",  NULL};
    return (Comparison)choice(cx, entry, "compare", names);
}

static bool read_rule(Context *cx, const Tree *label, const Tree *entry, FieldRule *rule);

static bool read_fields(Context *cx, const Tree *entry, FieldRule *rule) {
    const Tree *listed = field(entry, "fields");
    FieldRule *fields = NEW_ARRAY(cx, FieldRule, tree_width(listed) + 1);
    if (!(rule->fields = fields))
        return false;
    rule->field_count = tree_width(listed);
    for (size_t i = 0; i < rule->field_count; i++)
        if (!read_rule(cx, tree_label_at(listed, i), field_at(listed, tree_label_at(listed, i)),
                       &fields[i]))
            return false;
    rule->others = field(entry, "others") == MISSING ? NULL : &fields[rule->field_count];
    return !rule->others ||
           read_rule(cx, MISSING, field(entry, "others"), &fields[rule->field_count]);
}

static bool read_rule(Context *cx, const Tree *label, const Tree *entry, FieldRule *rule) {
    static const char *const roles[] = {"single", "set",        "set if repeated", "record",
                                        "minor",  "identifier", "counter",         NULL};
    *rule = (FieldRule){label,
                        field_text(entry, "called"),
                        (FieldRole)choice(cx, entry, "is", roles),
                        comparison_of(cx, entry),
                        field(entry, "key"),
                        field(entry, "initial"),
                        field(entry, "made_from")};
    if (rule->role != FIELD_SET && rule->role != FIELD_SET_IF_REPEATED)
        return read_fields(cx, entry, rule);
    FieldRule *item = allocate_copy(cx, rule, sizeof *rule);
    if (!(rule->item = item))
        return false;
    item->role = field(entry, "fields") == MISSING ? FIELD_SINGLE : FIELD_RECORD;
    item->is_item = true;
    return read_fields(cx, entry, item);
}

static bool read_clues(Context *cx, const Tree *topics, Model *model) {
    static const char *const weights[] = {"nothing", "detail", "part", "name", "key", NULL};
    Buffer clues = {0};
    if (tree_width(topics) > MOST_TOPICS)
        context_past_limit(cx, "a converter's evidence has too many topics", MOST_TOPICS);
    for (size_t topic = 0; topic < tree_width(topics); topic++)
        for (Cursor cursor = elements_of(field_at(topics, tree_label_at(topics, topic)));
             cursor_remaining(cursor);) {
            const Tree *entry = cursor_next(&cursor);
            ClueRule clue = {topic,
                             field(entry, "at"),
                             field(entry, "only"),
                             field(entry, "joined"),
                             comparison_of(cx, entry),
                             (Weight)choice(cx, entry, "unique", weights),
                             (Weight)choice(cx, entry, "repeated", weights),
                             field(entry, "must_agree") != MISSING,
                             field(entry, "rarely_changes") != MISSING,
                             field(entry, "only_in_history") != MISSING};
            buffer_push(&clues, &clue, sizeof clue);
        }
    model->clue_count = BUFFER_COUNT(&clues, ClueRule);
    return (model->clues = buffer_finish(cx, &clues));
}

bool model_read(Context *cx, const Tree *table, Model *model) {
    if (!table)
        return false;
    *model = (Model){table,
                     field(table, "lists"),
                     field(table, "children"),
                     MISSING,
                     field(field(table, "series"), "occurrence"),
                     field(table, "ordered") != MISSING,
                     field(table, "shared_identifiers") != MISSING};
    if (!read_rule(cx, MISSING, table, &model->record) ||
        !read_clues(cx, field(table, "evidence"), model))
        return false;
    model->record.role = FIELD_RECORD;
    for (size_t i = 0; i < model->record.field_count; i++)
        if (model->record.fields[i].role == FIELD_IDENTIFIER)
            model->identifier = model->record.fields[i].label;
    return !cx->error->raised &&
           ((model->identifier != MISSING && tree_is_cell(model->lists)) ||
            REFUSE(cx, "a converter's `records` needs `lists`, and a field that is an identifier"));
}

const FieldRule *rule_for(const FieldRule *record, const Tree *label) {
    static const FieldRule single = {
        MISSING, {"", 0}, .key = MISSING, .initial = MISSING, .made_from = MISSING};
    for (size_t i = 0; i < record->field_count; i++)
        if (label_equal(record->fields[i].label, label))
            return &record->fields[i];
    return record->others ? record->others : &single;
}
