/* Comparing types. What is wanted has one content for each tag, as in a DTD, so inclusion is that
 * of the sequences of tags, and then of each tag's content. */
#include "biflux/types.h"

#include "core/hash_table.h"

const Dfa *type_words(Context *cx, const XmlType *type) {
    const Dfa **parts = type ? NEW_ARRAY(cx, const Dfa *, type->count) : NULL;
    if (!parts)
        return NULL;
    if (type->kind <= XML_ELEMENT) {
        Nfa nfa = NFA_EMPTY;
        uint32_t middle = nfa_states(&nfa, 1);
        nfa_text(&nfa, NFA_START, middle, type->tag ? tree_text(type->tag) : TEXT("#PCDATA"));
        nfa_text(&nfa, middle, NFA_END, TEXT(" "));
        return type->tag ? nfa_finish(cx, &nfa) : dfa_star(cx, nfa_finish(cx, &nfa));
    }
    for (size_t i = 0; i < type->count; i++)
        parts[i] = type_words(cx, type->parts[i]);
    if (type->kind == XML_STAR)
        return dfa_star(cx, parts[0]);
    return (type->kind == XML_CHOICE && type->count ? dfa_union : dfa_concat)(cx, parts,
                                                                              type->count);
}

typedef struct Comparison {
    Context *cx;
    bool may_be_partial;
    HashTable assumed;
} Comparison;

static bool require_words(Context *cx, const XmlType *found, const XmlType *wanted,
                          const Tree *parent) {
    const Dfa *extra = dfa_minus(cx, type_words(cx, found), type_words(cx, wanted));
    if (!extra || extra->start == DEAD)
        return extra;
    Text example = text_trim_end(dfa_shortest(cx, extra));
    return REFUSE(
        cx, "this value has the wrong type: %s%s may be (%.*s), which the source cannot hold there",
        parent ? "the content of " : "it", parent ? quoted(tree_text(parent)).string : "",
        (int)example.length, example.data ? example.data : "");
}

static bool require_attributes(Context *cx, const XmlType *found, const XmlType *wanted) {
    const DtdElement *own = type_declaration(found);
    const DtdElement *allowed = type_declaration(wanted);
    size_t count = own                 ? own->attribute_count
                   : found->attributes ? tree_width(found->attributes)
                                       : 0;
    for (size_t i = 0; allowed && i < count; i++) {
        const Tree *name = own ? own->attributes[i].name : tree_label_at(found->attributes, i);
        if (!dtd_attribute(allowed, name))
            return REFUSE(cx, "this value has the wrong type: the source's %s has no attribute %s",
                          quoted(tree_text(found->tag)).string, quoted(tree_text(name)).string);
    }
    return true;
}

static bool require(Comparison *self, const XmlType *found, const XmlType *wanted,
                    const Tree *parent) {
    Context *cx = self->cx;
    const XmlType *atoms = type_atoms(cx, found);
    bool fits =
        atoms && (self->may_be_partial
                      ? require_words(cx, atoms, type_star(cx, type_atoms(cx, wanted)), parent)
                      : require_words(cx, found, wanted, parent));
    for (size_t i = 0; fits && i < atoms->count; i++) {
        const XmlType *own = atoms->parts[i];
        const XmlType *other = own->tag ? type_find(wanted, own->tag) : NULL;
        if (!other || (own->grammar && own->grammar == other->grammar))
            continue;
        TableKey key = TABLE_KEY(type_content(own), type_content(other));
        fits = require_attributes(cx, own, other) &&
               (table_find(&self->assumed, key) ||
                (table_store(cx, &self->assumed, key, own) &&
                 require(self, type_content(own), type_content(other), own->tag)));
    }
    return fits;
}

bool type_require(Context *cx, const XmlType *found, const XmlType *wanted, bool may_be_partial) {
    Context scratch = context_scratch(cx);
    Comparison self = {&scratch, may_be_partial};
    bool fits = found && wanted && require(&self, found, wanted, NULL);
    table_free(&self.assumed);
    arena_free(&scratch.arena);
    return fits;
}
