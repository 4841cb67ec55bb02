/* A tree taken apart at its lists, so that elements can be followed from one list to another.
 *
 * Each element becomes a chunk, and a shell: the element with those lists emptied. A forest is
 * either one list alone, or all the wide lists of a tree. */
#ifndef FOCAL_SYNC_FOREST_H
#define FOCAL_SYNC_FOREST_H

#include "combinators/machine/run.h"
#include "sync/rules.h"

typedef struct Forest {
    Chunks chunks;
    Buffer shells; /* of const Tree *, by chunk */
    Buffer paths;  /* of const Tree *, by list: the labels that lead to it from its parent */
    const Tree *tree, *shell;
    const Trail *trail; /* to the tree */
} Forest;

/* What a forest is made of. */
typedef struct Scope {
    const MergeRules *rules;
    const Tree *label; /* that the tree stands under, or NULL */
    bool is_wide;
    const Trail *trail;
} Scope;

static inline const Matcher *scope_matcher(Scope scope) {
    return scope.is_wide ? scope.rules->wide->matcher : rules_matcher(scope.rules, scope.label);
}

/* The tree may be MISSING. */
bool forest_build(Run *run, Scope scope, const Tree *tree, Forest *forest);
void forest_free(Forest *forest);

bool forest_align(Run *run, Scope scope, const Forest *old, const Forest *fresh, Pairing *pairing);

static inline const Tree *forest_shell(const Forest *forest, size_t chunk) {
    return BUFFER_ITEMS(&forest->shells, const Tree *)[chunk];
}

static inline const Tree *forest_path(const Forest *forest, size_t list) {
    return BUFFER_ITEMS(&forest->paths, const Tree *)[list];
}

static inline const Tree *forest_element(const Forest *forest, size_t chunk) {
    return chunk_at(&forest->chunks, chunk)->view;
}

/* For each element of a new list, whether it has kept its place in the old one, which may be NULL.
 */
const bool *list_anchors(Context *cx, const Pairing *all, const ChunkList *old,
                         const ChunkList *fresh);

/* A record, as against a text or a list with something in it. */
static inline bool has_fields(const Tree *tree) {
    return tree->kind == TREE_RECORD || tree->kind == TREE_EMPTY ||
           (tree_is_value(tree) && tree->listed);
}

/* As a JSON string and a number have, or two elements with different names. */
static inline bool have_other_tags(const Tree *a, const Tree *b) {
    return tree_width(a) == 1 && tree_width(b) == 1 &&
           !label_equal(tree_label_at(a, 0), tree_label_at(b, 0));
}

/* The way to a chunk, or for NO_INDEX to the whole tree. */
const Trail *forest_trail(Run *run, const Forest *forest, uint32_t chunk);

#endif
