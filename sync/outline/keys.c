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

bool part_is_document_id(const Part *part) {
    return part->kind == PART_ATTRIBUTE &&
           (text_is(part->name, "id") || text_ends(part->name, TEXT(":id")));
}

static bool survey(Outlines *outlines, size_t version, const Part *parent) {
    for (size_t i = 0; i < parent->attributes.count; i++)
        outlines->has_repeated_id |= part_is_document_id(&parent->attributes.at[i]) &&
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

/* The properties of vCard and iCalendar that people have several of. */
static bool is_repeatable_property(const Part *part) {
    static const char *const names[] = {"adr",  "attach", "attendee", "comment", "email", "exdate",
                                        "impp", "member", "rdate",    "related", "tel"};
    for (size_t i = 0; part->parent->shape == ':' && i < COUNT_OF(names); i++)
        if (text_is(part->name, names[i]))
            return true;
    return false;
}

/* As <modules> is for <module>, even while it has only one. */
static bool is_in_a_list(const Part *part) {
    Text outer = part->parent->name;
    if (part->kind == PART_ITEM || part->kind == PART_ROW || part->shape == ':')
        return part->shape == ':' || part->kind == PART_ITEM || text_is(part->name, "row");
    return is_repeatable_property(part) || text_is(outer, "array") ||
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

void outline_set_keys(Outlines *outlines, const Part *parent) {
    for (size_t i = 0; i < parent->attributes.count; i++)
        set_key(outlines, &parent->attributes.at[i]);
    for (size_t i = 0; i < parent->children.count && !outlines->cx->error->raised; i++) {
        set_key(outlines, &parent->children.at[i]);
        outline_set_keys(outlines, &parent->children.at[i]);
    }
}

bool outline_find_keys(Outlines *outlines) {
    outlines->groups.is_in_arena = outlines->fields.is_in_arena = true;
    for (size_t version = 0; version < RESULT && outlines->roots[version]; version++)
        if (!survey(outlines, version, outlines->roots[version]))
            return false;
    for (size_t version = 0; version < RESULT && outlines->roots[version]; version++)
        outline_set_keys(outlines, outlines->roots[version]);
    return !outlines->cx->error->raised;
}
