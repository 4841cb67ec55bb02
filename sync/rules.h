/* What merging and comparing need to know about views, and how they say where something is. */
#ifndef FOCAL_SYNC_RULES_H
#define FOCAL_SYNC_RULES_H

#include "combinators/aligned/matcher.h"
#include "core/hash_table.h"
#include "schemas/schema.h"

typedef struct MergeRules {
    const Matcher *usual;    /* for a list that no aligned lens made */
    const Matcher *identity; /* when two new elements are one; NULL: the list's first key */
    const Schema *schema;    /* of the views; may be NULL */
    TreeFunction describe;   /* a record's name for a person; may be zeroed */
    bool is_for_documents;   /* the trees are those of XML, JSON and the like, not views */
    bool is_for_json;        /* so every second step of a trail only gives a type */
    bool omits_empty_lists;  /* so a list that is not there counts as [] */
    bool is_unordered;       /* each side keeps its own order of the outermost records */
    bool needs_evidence;     /* as in PutOptions */
    /* How the lens aligned its lists, by the label that they stand under. */
    Buffer lists;
    const ListAlignment *wide; /* the one whose elements can move from list to list, if any */
} MergeRules;

/* Notes how each list of the view was aligned. */
bool rules_learn(Context *cx, MergeRules *rules, const CachedGet *cached);

/* The label is NULL for a list that is the root, or an element. */
const Matcher *rules_matcher(const MergeRules *rules, const Tree *label);
bool rules_is_wide(const MergeRules *rules, const Tree *label);

/* The number of outermost records, with those inside them that can move. `left_out` may be NULL,
 * or have the addresses of some that do not count. */
size_t rules_count_records(const MergeRules *rules, const Tree *view, const HashTable *left_out);

/* The way from the root to a place: a label or an element at each step. */
typedef struct Trail {
    const struct Trail *outer;
    const Tree *label;
    const Tree *element;
    size_t index;
} Trail;

/* Such as `folder "Reading" > link "News": name`; "" for the root. */
const char *trail_text(Run *run, const MergeRules *rules, const Trail *trail);

/* What `describe` calls the tree, or else the tree in brief. */
const char *record_text(Run *run, const MergeRules *rules, const Tree *tree);

/* A record's name reaches a terminal, so its control characters are shown and not obeyed. */
void add_visibly(Text text, Buffer *out);

#endif
