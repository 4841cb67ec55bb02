/* A matcher says how the elements of an edited list are recognised: rules, tried in turn on what is
 * still unpaired. Equal elements are always paired first, unless the first rule is by position. */
#ifndef FOCAL_COMBINATORS_ALIGNED_MATCHER_H
#define FOCAL_COMBINATORS_ALIGNED_MATCHER_H

#include "alignment/align.h"
#include "combinators/lens.h"

typedef enum Species {
    BY_EQUALITY, /* the rule that comes before the others */
    BY_POSITION,
    BY_KEY,
    BY_PLACE,
    BY_SIMILARITY,
    BY_DIFF,
    BY_OVERLAP,
} Species;

typedef struct Rule {
    Species species;
    TreeFunction key;
    unsigned percent;
    bool is_local; /* under a tag, it never pairs elements of different lists */
} Rule;

typedef struct Matcher {
    const Rule *rules;
    size_t count;
} Matcher;

/* `percent` is a name such as "60", or NULL for a species that has no threshold. */
const Matcher *matcher_new(Context *cx, Species species, TreeFunction key, const Tree *percent);
const Matcher *matcher_then(Context *cx, const Matcher *first, const Matcher *second);
const Matcher *matcher_locally(Context *cx, const Matcher *matcher);

/* Stage 0 is BY_EQUALITY, and the rules follow. */
static inline size_t matcher_stages(const Matcher *matcher) {
    return matcher->count + 1;
}

Rule matcher_stage(const Matcher *matcher, size_t stage);

/* An element's key under the rule: MISSING if it has none, NULL on failure. */
const Tree *rule_key(Run *run, Rule rule, const Tree *view);

/* Pairs what it can of the elements that have keys. */
bool matcher_apply(Run *run, const Matcher *matcher, size_t stage, Pairing *pairing, Keys keys);

/* What a later aligned lens in a composition has said that this element replaces, or else the
 * element itself. Through it, both lenses move their hidden data in the same way. */
const Tree *element_identity(const Run *run, const Tree *element);
bool element_replaces(Run *run, const Tree *element, const Tree *old);

/* Pairs the elements that PutOptions.known_pairs has, and those that are the very same node. One
 * that must stay unpaired is replaced by NULL in its array. */
bool align_known(Run *run, Pairing *pairing, const Tree **old, const Tree **fresh);

#endif
