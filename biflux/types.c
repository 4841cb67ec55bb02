/* Building types, and taking them apart. */
#include "biflux/types.h"

const XmlType xml_text = {XML_TEXT}, xml_nothing = {XML_SEQUENCE};

static const XmlType *made(Context *cx, XmlType type) {
    return allocate_copy(cx, &type, sizeof type);
}

const XmlType *type_over(Context *cx, XmlTypeKind kind, const XmlType *const *parts, size_t count) {
    for (size_t i = 0; parts && i < count; i++)
        if (!parts[i])
            return NULL;
    const XmlType *const *copy =
        parts ? allocate_copy(cx, parts, count * sizeof(const XmlType *)) : NULL;
    return copy ? made(cx, (XmlType){kind, .parts = copy, .count = count}) : NULL;
}

const XmlType *type_pair(Context *cx, XmlTypeKind kind, const XmlType *a, const XmlType *b) {
    if (kind == XML_SEQUENCE && (a == &xml_nothing || b == &xml_nothing))
        return a == &xml_nothing ? b : a;
    return type_over(cx, kind, (const XmlType *[]){a, b}, 2);
}

const XmlType *type_star(Context *cx, const XmlType *type) {
    return type_over(cx, XML_STAR, &type, 1);
}

const XmlType *type_optional(Context *cx, const XmlType *type) {
    return type_pair(cx, XML_CHOICE, &xml_nothing, type);
}

const XmlType *type_element(Context *cx, const Tree *tag, const Tree *attributes,
                            const XmlType *content) {
    const Dfa *words = tag && attributes ? type_words(cx, content) : NULL;
    return words ? made(cx, (XmlType){XML_ELEMENT, tag, NULL, content, attributes,
                                      .content_words = words})
                 : NULL;
}

static const XmlType *of_particle(Context *cx, const Grammar *grammar, const Particle *particle) {
    const XmlType **parts = NEW_ARRAY(cx, const XmlType *, particle->part_count);
    for (size_t i = 0; parts && i < particle->part_count; i++)
        parts[i] = of_particle(cx, grammar, &particle->parts[i]);
    if (particle->kind == PARTICLE_TEXT)
        return &xml_text;
    const XmlType *type =
        particle->kind == PARTICLE_ELEMENT
            ? made(cx, (XmlType){XML_ELEMENT, particle->tag, grammar})
            : type_over(cx, particle->kind == PARTICLE_CHOICE ? XML_CHOICE : XML_SEQUENCE, parts,
                        particle->part_count);
    if (particle->repeats)
        return type_pair(cx, XML_SEQUENCE, particle->is_optional ? &xml_nothing : type,
                         type_star(cx, type));
    return particle->is_optional ? type_optional(cx, type) : type;
}

const Grammar *grammar_read(Context *cx, const char *path) {
    Validator validator = validator_new(cx, path ? dtd_read(cx, path) : NULL);
    Grammar *grammar =
        validator.models
            ? allocate_copy(
                  cx, &(Grammar){validator, NEW_ARRAY(cx, const XmlType *, validator.dtd->count)},
                  sizeof *grammar)
            : NULL;
    for (size_t i = 0; grammar && grammar->contents && i < validator.dtd->count; i++)
        grammar->contents[i] = of_particle(cx, grammar, &validator.dtd->elements[i].content);
    return cx->error->raised ? NULL : grammar;
}

const XmlType *grammar_root(Context *cx, const Grammar *grammar) {
    const Dtd *dtd = grammar->validator.dtd;
    if (dtd->root)
        return type_declared(cx, grammar, dtd->root);
    for (size_t i = 0; i < dtd->count; i++) {
        size_t other = 0;
        while (other < dtd->count &&
               (other == i || !type_find(grammar->contents[other], dtd->elements[i].tag)))
            other++;
        if (other == dtd->count)
            return type_declared(cx, grammar, dtd->elements[i].tag);
    }
    return type_declared(cx, grammar, dtd->elements[0].tag);
}

const XmlType *type_declared(Context *cx, const Grammar *grammar, const Tree *tag) {
    if (tag && !dtd_element(grammar->validator.dtd, tag))
        return FAIL(cx, "%s declares no element %s", grammar->validator.dtd->path,
                    quoted(tree_text(tag)).string);
    return tag ? made(cx, (XmlType){XML_ELEMENT, tag, grammar}) : NULL;
}

const DtdElement *type_declaration(const XmlType *element) {
    return element->grammar ? dtd_element(element->grammar->validator.dtd, element->tag) : NULL;
}

const XmlType *type_content(const XmlType *element) {
    const DtdElement *declared = type_declaration(element);
    if (declared)
        return element->grammar->contents[declared - element->grammar->validator.dtd->elements];
    return element->content ? element->content : &xml_nothing;
}

static bool has_tag(const XmlType *type, const Tree *tag) {
    return tag ? type->kind == XML_ELEMENT && label_equal(type->tag, tag) : type->kind == XML_TEXT;
}

const XmlType *type_find(const XmlType *type, const Tree *tag) {
    if (type->kind <= XML_ELEMENT)
        return has_tag(type, tag) ? type : NULL;
    const XmlType *found = NULL;
    for (size_t i = 0; !found && i < type->count; i++)
        found = type_find(type->parts[i], tag);
    return found;
}

static void gather_atoms(const XmlType *type, Buffer *atoms) {
    for (size_t i = 0; i < type->count; i++)
        gather_atoms(type->parts[i], atoms);
    for (size_t i = 0; type->kind <= XML_ELEMENT && i < BUFFER_COUNT(atoms, const XmlType *); i++) {
        const XmlType *atom = BUFFER_ITEMS(atoms, const XmlType *)[i];
        if (has_tag(atom, type->tag) && atom->grammar == type->grammar &&
            atom->content == type->content)
            return;
    }
    if (type->kind <= XML_ELEMENT)
        buffer_push(atoms, &type, sizeof(const XmlType *));
}

const XmlType *type_atoms(Context *cx, const XmlType *type) {
    Buffer atoms = {0};
    if (type)
        gather_atoms(type, &atoms);
    size_t count = BUFFER_COUNT(&atoms, const XmlType *);
    return type ? type_over(cx, XML_CHOICE, buffer_finish(cx, &atoms), count) : NULL;
}

/* The fewest and the most nodes in a value, counting up to two. */
typedef struct Counts {
    size_t least, most;
} Counts;

static Counts counts_of(const XmlType *type) {
    if (type->kind <= XML_ELEMENT)
        return (Counts){type->kind == XML_ELEMENT, 1};
    Counts all = {type->kind == XML_CHOICE && type->count ? 2 : 0, 0};
    for (size_t i = 0; i < type->count; i++) {
        Counts part = counts_of(type->parts[i]);
        all = type->kind == XML_CHOICE
                  ? (Counts){smaller(all.least, part.least), larger(all.most, part.most)}
                  : (Counts){smaller(2, all.least + part.least), smaller(2, all.most + part.most)};
    }
    return type->kind == XML_STAR ? (Counts){0, all.most ? 2 : 0} : all;
}

bool type_is_single(const XmlType *type) {
    return counts_of(type).least == 1 && counts_of(type).most == 1;
}

const XmlType *type_filtered(Context *cx, const XmlType *type, NodeTest test) {
    if (!type || type->kind <= XML_ELEMENT)
        return !type || (test.tag    ? has_tag(type, test.tag)
                         : type->tag ? test.takes_elements
                                     : test.takes_text)
                   ? type
                   : &xml_nothing;
    const XmlType **parts = NEW_ARRAY(cx, const XmlType *, type->count);
    for (size_t i = 0; parts && i < type->count; i++)
        parts[i] = type_filtered(cx, type->parts[i], test);
    const XmlType *filtered = type_over(cx, type->kind, parts, type->count);
    return filtered && !counts_of(filtered).most ? &xml_nothing : filtered;
}

/* Under several nodes the order is forgotten, which keeps a long path's type small. */
const XmlType *type_of_children(Context *cx, const XmlType *type, NodeTest test) {
    const XmlType *atoms = type_atoms(cx, type);
    const XmlType **parts = atoms ? NEW_ARRAY(cx, const XmlType *, atoms->count) : NULL;
    if (!parts)
        return NULL;
    for (size_t i = 0; i < atoms->count; i++)
        parts[i] = type_filtered(cx, type_content(atoms->parts[i]), test);
    const XmlType *any = type_over(cx, XML_CHOICE, parts, atoms->count);
    if (counts_of(type).most > 1)
        return type_star(cx, type_atoms(cx, any));
    return counts_of(type).least ? any : type_optional(cx, any);
}
