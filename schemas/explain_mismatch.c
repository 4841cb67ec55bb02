/* Why a tree is not in a schema: follows the failure down to the innermost node to blame. */
#include "schemas/membership.h"

#include "core/limits.h"
#include "trees/list.h"
#include "trees/path.h"

typedef struct Mismatch {
    const Schema *schema;
    const Tree *tree;
} Mismatch;

/* Counts the alternatives that suit the tree's labels, and leaves the last in `found`. */
static size_t count_plausible(const Schema *schema, const Tree *tree, const Schema **found,
                              unsigned depth) {
    if (depth < LIMIT_PROGRAM_NESTING &&
        (schema->kind == SCHEMA_UNION || schema->kind == SCHEMA_REFERENCE))
        return count_plausible(schema->first, tree, found, depth + 1) +
               (schema->second ? count_plausible(schema->second, tree, found, depth + 1) : 0);
    if (schema->kind == SCHEMA_TREE || schema->kind == SCHEMA_VALUE ||
        (schema->kind == SCHEMA_LIST && !tree_is_list(tree)) ||
        (schema->kind == SCHEMA_RECORD && !record_suits_labels(&schema->record, tree)))
        return 0;
    *found = schema;
    return 1;
}

static Mismatch inside_record(Membership *membership, const Record *record, const Tree *tree) {
    Edge spare[2];
    Edges edges = tree_edges(membership->cx, tree, spare);
    for (size_t i = 0; i < edges.count; i++) {
        const Field *field = record_field(record, edges.at[i].label);
        const Schema *schema = field ? field->schema : NULL;
        if (!field && record->wildcard_count == 1)
            schema = record->wildcards[0].schema;
        if (schema && schema_has(membership, schema, edges.at[i].child) == VERDICT_NO)
            return (Mismatch){schema, edges.at[i].child};
    }
    return (Mismatch){0};
}

static Mismatch inside(Membership *membership, Mismatch suspect) {
    const Schema *schema = suspect.schema;
    const Tree *tree = suspect.tree;
    if (schema->kind == SCHEMA_REFERENCE)
        return (Mismatch){schema->first, tree};
    if (schema->kind == SCHEMA_UNION && count_plausible(schema, tree, &suspect.schema, 0) == 1)
        return suspect;
    if (schema->kind == SCHEMA_INTERSECTION) {
        bool first_holds = schema_has(membership, schema->first, tree) == VERDICT_YES;
        return (Mismatch){first_holds ? schema->second : schema->first, tree};
    }
    if (schema->kind == SCHEMA_RECORD && record_suits_labels(&schema->record, tree))
        return inside_record(membership, &schema->record, tree);
    if (schema->kind == SCHEMA_LIST && tree_is_list(tree))
        for (Cursor cursor = list_cursor(tree); cursor_remaining(cursor);) {
            const Tree *element = cursor_next(&cursor);
            if (schema_has(membership, schema->first, element) == VERDICT_NO)
                return (Mismatch){schema->first, element};
        }
    return (Mismatch){0};
}

static const char *record_complaint(Context *cx, const Record *record, const Tree *tree) {
    for (size_t i = 0; i < record->field_count; i++) {
        const Tree *label = record->fields[i].label;
        if (record->fields[i].is_optional || tree_has(tree, label))
            continue;
        if (label_equal(label, HEAD_LABEL))
            return "expected a list with an element";
        return format_string(cx, "expected a child %s", quoted(tree_text(label)).string);
    }
    for (size_t i = 0; i < tree_width(tree) && !record->wildcard_count; i++)
        if (!record_field(record, tree_label_at(tree, i)))
            return format_string(cx, "expected no child %s",
                                 quoted(tree_text(tree_label_at(tree, i))).string);
    return "expected other children";
}

/* "" where there is nothing to say but that it does not fit. */
static const char *complaint(Context *cx, Mismatch suspect) {
    switch (suspect.schema->kind) {
    case SCHEMA_VALUE:
        return "expected a value";
    case SCHEMA_LIST:
        return "expected a list";
    case SCHEMA_TREE:
        return format_string(cx, "expected exactly %s", tree_summary(suspect.schema->tree).string);
    case SCHEMA_RECORD:
        return record_complaint(cx, &suspect.schema->record, suspect.tree);
    case SCHEMA_UNION:
        return "";
    default:
        if (!suspect.tree->count)
            return "expected it to be left out, or to hold something";
        return "";
    }
}

void schema_explain(Membership *membership, const Schema *schema, const Tree *tree,
                    const char *what) {
    Context *cx = membership->cx;
    Mismatch suspect = {schema, tree};
    Origin origin = tree_origin(tree);
    for (Mismatch next; (next = inside(membership, suspect)).schema;) {
        suspect = next;
        if (suspect.tree->document)
            origin = tree_origin(suspect.tree);
    }
    const char *reason = complaint(cx, suspect);
    if (!reason)
        return;
    context_fail(cx, "%s: %s%sfound %s", what, reason, *reason ? ", " : "",
                 tree_summary(suspect.tree).string);
    error_at_origin(cx->error, origin);
}
