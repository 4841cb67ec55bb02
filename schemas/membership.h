/* Is a tree in a schema?
 *
 * A Membership remembers every answer that took more than a few steps, so a test that a recursive
 * lens repeats at each level never walks a subtree again, and all the tests of a run together take
 * time linear in the tree. */
#ifndef FOCAL_SCHEMAS_MEMBERSHIP_H
#define FOCAL_SCHEMAS_MEMBERSHIP_H

#include "core/hash_table.h"
#include "schemas/schema.h"

typedef enum Verdict { VERDICT_NO, VERDICT_YES, VERDICT_FAILED } Verdict;

static inline Verdict verdict_of(bool answer) {
    return answer ? VERDICT_YES : VERDICT_NO;
}

/* Trees and schemas given to it must outlive it. */
typedef struct Membership {
    Context *cx;
    Context scratch;
    HashTable answers;
    size_t visits; /* all the work done */
    size_t cost;   /* the work that asking again would repeat */
    size_t depth;
    struct Spine *spine;
    struct Dispatcher *dispatcher; /* made once there has been work enough to repay it */
} Membership;

Membership membership_new(Context *cx);
Verdict schema_has(Membership *membership, const Schema *schema, const Tree *tree);
void membership_free(Membership *membership);

/* Whether the tree's labels suit the record, whatever lies under them. */
bool record_suits_labels(const Record *record, const Tree *tree);

/* Fails with "WHAT: why the tree is not in the schema", at the innermost node to blame. */
void schema_explain(Membership *membership, const Schema *schema, const Tree *tree,
                    const char *what);

#endif
