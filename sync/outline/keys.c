/* What tells a part from its siblings. The evidence is taken from all the versions, and from
 * wherever parts of that name stand under parents of that name: a group. */
#include "sync/outline/outline.h"

/* An attribute or a child that some of a group have. */
typedef struct Field {
    const PartMeaning *name;
    size_t count, rank;
    bool repeats;   /* two siblings have one value */
    bool has_words; /* and not only numbers or truth values, which are unique by chance */
    PartKind kind;
    struct Field *next;
} Field;

typedef struct Group {
    size_t count;
    const void *last_list;
    bool repeats, is_decided;
    Field *first, *last;
    const Field *key;
} Group;

/* From the surest down. A prefix such as android: does not count. */
static const char *const usual_keys[] = {
    "guid", "uuid", "uid", "id", "tzid", "artifactid", "include", "key", "name", "update", "remove",
};
enum { UNUSUAL = COUNT_OF(usual_keys) };

static size_t rank_of(Text name) {
    size_t colon = text_find(name, 0, TEXT(":"));
    size_t rank = 0;
    while (rank < UNUSUAL &&
           !text_equal_any_case(text_from(name, colon < name.length ? colon + 1 : 0),
                                text_of(usual_keys[rank])))
        rank++;
    return rank;
}

static bool is_record(const Part *part) {
    return part->kind == PART_ELEMENT || part->kind == PART_ITEM || part->kind == PART_ROW;
}

static Group *group_of(Outlines *outlines, const Part *part) {
    const Part *parent = part->parent;
    while (parent->parent && (parent->kind == PART_ITEM || parent->parent->kind == PART_PAIR))
        parent = parent->parent;
    const PartMeaning *outer = meaning_for(outlines, parent->kind, parent->name, NULL);
    TableKey key = TABLE_KEY(meaning_for(outlines, part->kind, part->name, outer), 0);
    Group *group = (Group *)table_find(&outlines->groups, key);
    if (group)
        return group;
    group = NEW(outlines->cx, Group);
    return table_store(outlines->cx, &outlines->groups, key, group) ? group : NULL;
}

static const Part *field_at_index(const Part *part, size_t index) {
    const Part *field = index < part->attributes.count
                            ? &part->attributes.at[index]
                            : &part->children.at[index - part->attributes.count];
    return field->name.length && part_scalar(field) ? field : NULL;
}

static bool has_words(Text text) {
    for (size_t i = 0; i < text.length; i++)
        if (!strchr("0123456789.,+- ", text.data[i]))
            return !text_equal_any_case(text, TEXT("true")) &&
                   !text_equal_any_case(text, TEXT("false"));
    return false;
}

static bool count_field(Outlines *outlines, Group *group, const Part *field, size_t index) {
    const PartMeaning *name = meaning_for(outlines, field->kind, field->name, NULL);
    Field *known = (Field *)table_find(&outlines->fields, TABLE_KEY(group, name));
    if (!known) {
        known = allocate_copy(outlines->cx,
                              &(Field){name, 0, rank_of(field->name), .kind = field->kind},
                              sizeof(Field));
        if (!table_store(outlines->cx, &outlines->fields, TABLE_KEY(group, name), known))
            return false;
        *(group->last ? &group->last->next : &group->first) = known;
        group->last = known;
    }
    const void **seen = field->meaning->seen_in;
    known->count++;
    known->repeats |= (seen[0] == group->last_list && seen[1] == group) ||
                      text_equal(field->name, outlines->not_a_key);
    known->rank = text_equal(field->name, outlines->not_a_key) ? UNUSUAL : known->rank;
    known->has_words |=
        has_words(scalar_text(part_scalar(field))) || (field->kind == PART_CELL && !index);
    seen[0] = group->last_list;
    seen[1] = group;
    return true;
}

static bool is_document_id(const Part *part) {
    return part->kind == PART_ATTRIBUTE &&
           (text_is(part->name, "id") || text_ends(part->name, TEXT(":id")));
}

static bool survey(Outlines *outlines, size_t version, const Part *parent) {
    for (size_t i = 0; i < parent->attributes.count; i++)
        outlines->has_repeated_id |= is_document_id(&parent->attributes.at[i]) &&
                                     parent->attributes.at[i].meaning->counts[version] > 1;
    for (size_t i = 0; i < parent->children.count; i++) {
        const Part *part = &parent->children.at[i];
        Group *group = is_record(part) ? group_of(outlines, part) : NULL;
        if (group) {
            group->count++;
            group->repeats |= group->last_list == parent;
            group->last_list = parent;
        }
        for (size_t k = 0; group && k < part->attributes.count + part->children.count; k++)
            if (field_at_index(part, k) &&
                !count_field(outlines, group, field_at_index(part, k), k))
                return false;
    }
    for (size_t i = 0; i < parent->children.count; i++)
        if (!survey(outlines, version, &parent->children.at[i]))
            return false;
    return !outlines->cx->error->raised;
}

/* As <modules> is for <module>, even while it has only one. */
static bool is_in_a_list(const Part *part) {
    Text outer = part->parent->name;
    if (part->kind == PART_ITEM || part->kind == PART_ROW || part->shape == ':')
        return part->shape == ':' || part->kind == PART_ITEM || text_is(part->name, "row");
    return text_is(outer, "array") ||
           (part->name.length > 2 && outer.length > part->name.length &&
            text_starts_any_case(outer, text_slice(part->name, 0, part->name.length - 1)));
}

static void decide(Group *group, const Part *member) {
    bool is_single = !group->repeats && !is_in_a_list(member);
    for (const Field *field = group->first; field; field = field->next) {
        bool serves = field->rank < UNUSUAL
                          ? 2 * field->count >= group->count && field->count <= group->count &&
                                (!is_single || field->kind == PART_ATTRIBUTE)
                          : group->repeats && field->count == group->count && !field->repeats &&
                                field->has_words;
        const Field *best = group->key;
        /* A usual key that repeats here and there still tells the rest apart. */
        bool is_better = !best || (field->rank < UNUSUAL && best->rank < UNUSUAL &&
                                           field->repeats != best->repeats
                                       ? best->repeats
                                       : field->rank < best->rank);
        group->key = serves && is_better ? field : best;
    }
    group->repeats = !is_single;
    group->is_decided = true;
}

static void set_key(Outlines *outlines, Part *part) {
    if (!is_record(part)) {
        part->key = is_ordered_kind(part->kind)
                        ? NULL
                        : meaning_for(outlines, part->kind, part->name, NULL);
        return;
    }
    bool is_root = part->parent->kind == PART_FILE && part->kind != PART_ROW && part->shape != ':';
    if (is_root || part->parent->kind == PART_PAIR) {
        part->key = meaning_for(outlines, PART_FILE, TEXT(""), NULL);
        return;
    }
    Group *group = group_of(outlines, part);
    if (!group || !group->count)
        return;
    if (!group->is_decided)
        decide(group, part);
    for (size_t k = 0;
         group->key && !part->key_field && k < part->attributes.count + part->children.count; k++) {
        const Part *field = field_at_index(part, k);
        if (field && meaning_for(outlines, field->kind, field->name, NULL) == group->key->name)
            part->key_field = field;
    }
    if (part->key_field || !group->repeats)
        part->key = meaning_for(outlines, part->kind, part->name,
                                part->key_field ? part->key_field->meaning : NULL);
}

static void set_keys(Outlines *outlines, const Part *parent) {
    for (size_t i = 0; i < parent->attributes.count; i++)
        set_key(outlines, &parent->attributes.at[i]);
    for (size_t i = 0; i < parent->children.count && !outlines->cx->error->raised; i++) {
        set_key(outlines, &parent->children.at[i]);
        set_keys(outlines, &parent->children.at[i]);
    }
}

bool outline_find_keys(Outlines *outlines) {
    outlines->groups.is_in_arena = outlines->fields.is_in_arena = true;
    for (size_t version = 0; version < RESULT && outlines->roots[version]; version++)
        if (!survey(outlines, version, outlines->roots[version]))
            return false;
    for (size_t version = 0; version < RESULT && outlines->roots[version]; version++)
        set_keys(outlines, outlines->roots[version]);
    return !outlines->cx->error->raised;
}

/* ---- Repeats ---- */

static bool is_doubled(const Outlines *outlines, const Part *part) {
    const uint32_t *counts = part->meaning->counts;
    if (counts[RESULT] < 2 || counts[0] > 1 || counts[1] > 1 || counts[2] > 1)
        return false;
    /* Each side has moved it to a place of its own. */
    return (counts[0] && counts[1] && counts[2] && part->key_field) ||
           (is_document_id(part) && !outlines->has_repeated_id);
}

/* The versions' repeats go into `allowed`, and the result's are looked up there. */
static const Part *repeat_in(Outlines *outlines, HashTable *allowed, bool is_result,
                             const Part *parent) {
    const Part *found = NULL;
    const PartMeaning *outer = meaning_for(outlines, parent->kind, parent->name, NULL);
    for (size_t i = 0; outer && !found && i < parent->attributes.count + parent->children.count;
         i++) {
        const Part *part = i < parent->attributes.count
                               ? &parent->attributes.at[i]
                               : &parent->children.at[i - parent->attributes.count];
        bool is_torn = part->kind == PART_ELEMENT && text_is(parent->name, "dict");
        TableKey key = TABLE_KEY(outer, is_torn ? NULL : part->key);
        bool repeats = is_torn || (part->key && part->key->seen_in[0] == parent);
        if (part->key)
            part->key->seen_in[0] = parent;
        if (repeats && !is_result && !table_store(outlines->cx, allowed, key, part))
            return NULL;
        found = is_result && ((repeats && !table_find(allowed, key)) || is_doubled(outlines, part))
                    ? part
                    : NULL;
    }
    for (size_t i = 0; !found && i < parent->children.count; i++)
        found = repeat_in(outlines, allowed, is_result, &parent->children.at[i]);
    return found;
}

/* So that another result can be judged after this one. */
static void forget(const Part *part) {
    part->meaning->counts[RESULT] = 0;
    if (part->key)
        part->key->seen_in[0] = NULL;
    for (size_t i = 0; i < part->attributes.count; i++)
        forget(&part->attributes.at[i]);
    for (size_t i = 0; i < part->children.count; i++)
        forget(&part->children.at[i]);
}

bool outline_find_repeat(Outlines *outlines, const Part **repeat) {
    HashTable allowed = {0};
    set_keys(outlines, outlines->roots[RESULT]);
    for (size_t version = 0; version < VERSIONS; version++)
        *repeat = repeat_in(outlines, &allowed, version == RESULT, outlines->roots[version]);
    table_free(&allowed);
    for (size_t version = 0; version < VERSIONS; version++)
        forget(outlines->roots[version]);
    return !outlines->cx->error->raised;
}

const Part *outline_find_revived(const Part *result) {
    const uint32_t *counts = result->meaning->counts;
    const Part *found =
        result->key_field && counts[0] == 1 && counts[1] + counts[2] == 1 ? result : NULL;
    for (size_t i = 0; !found && i < result->children.count; i++)
        found = outline_find_revived(&result->children.at[i]);
    return found;
}
