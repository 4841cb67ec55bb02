#include "sync/records/values.h"

static const Tree *join_fields(Context *cx, const Tree *record, const Tree *labels,
                               Text separator) {
    Buffer text = {0};
    for (Cursor cursor = elements_of(labels); cursor_remaining(cursor);) {
        const Tree *part = field_at(record, cursor_next(&cursor));
        if (!tree_is_value(part) || !part->count)
            continue;
        buffer_add(&text, text.length ? separator : TEXT(""));
        buffer_add(&text, tree_text(part));
    }
    return text.length || text.failed ? or_missing(tree_value_from_buffer(cx, &text)) : MISSING;
}

static const Tree *made(Context *cx, const Tree *way, const Tree *record) {
    return join_fields(cx, record, field(way, "parts"), field_text(way, "separator"));
}

const Tree *way_made(Context *cx, const FieldRule *rule, const Tree *record) {
    const Tree *value = field_at(record, rule->label);
    for (Cursor ways = elements_of(rule->made_from); value != MISSING && cursor_remaining(ways);) {
        const Tree *way = cursor_next(&ways);
        if (tree_equal(comparable_tree(cx, COMPARE_TEXT, made(cx, way, record)),
                       comparable_tree(cx, COMPARE_TEXT, value)))
            return way;
    }
    return MISSING;
}

const Tree *remake_fields(Context *cx, const FieldRule *rule, const Tree *model,
                          const Tree *record) {
    for (const FieldRule *inner = rule->fields; inner < rule->fields + rule->field_count; inner++) {
        if (inner->made_from == MISSING ||
            !tree_equal(field_at(model, inner->label), field_at(record, inner->label)))
            continue;
        const Tree *way = way_made(cx, inner, model);
        const Tree *value = way == MISSING ? MISSING : made(cx, way, record);
        /* With no parts left, the old text is all that there is. */
        if (value != MISSING && way_made(cx, inner, record) == MISSING)
            record = with_field_at(cx, record, inner->label, value);
    }
    return record;
}
