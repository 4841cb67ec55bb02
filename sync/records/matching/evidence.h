/* Pairing rows that have no identifiers, by what they have in common.
 *
 * A row gives clues: values of its fields, in their comparable forms. A clue weighs more if no
 * other row on either side has it. Two rows are paired if their clues show that they are one
 * record, and each is the other's one best match. If the clues only suggest it, that is a doubt. */
#ifndef FOCAL_SYNC_RECORDS_MATCHING_EVIDENCE_H
#define FOCAL_SYNC_RECORDS_MATCHING_EVIDENCE_H

#include "sync/records/records.h"

/* Beside a pair, the old row and the new one that would also have done: each plus one. */
typedef struct PassedOver {
    uint32_t old, fresh;
} PassedOver;

/* Two lists of rows, and what is known so far of which is which. */
typedef struct RowMatch {
    RecordSync *sync;
    Rows old, fresh;
    Pairing pairing;
    bool is_history;          /* `old` is what `fresh` used to be, and not another replica's */
    bool ignores_identifiers; /* otherwise two rows with different ones are two records */
    bool awaits_series;       /* overrides are left until their series are paired */
    /* The rest is the evidence's own. */
    struct Clues *clues; /* by row, the old ones first */
    HashTable values;
    uint32_t *doubt_of; /* by old row: an unpaired new one that it may be, or UNPAIRED */
    struct PassedOver *passed_over; /* by old row */
    bool *is_weak; /* by old row: it was paired on little evidence, which the report says */
} RowMatch;

/* ---- equal_rows.c ---- */

bool row_match_start(RowMatch *match);

/* In a history, the new row then has the old one's record. */
void row_match_pair(RowMatch *match, size_t old, size_t fresh);

static inline bool row_has_identifier(const RowMatch *match, const Row *row) {
    return field_at(row->fields, match->sync->model.identifier) != MISSING;
}

/* The row's fields but for its identifier and counters, which an export may have made anew. */
const Tree *row_looks(const RowMatch *match, const Row *row);

/* Pairs the rows whose keys are equal and unique. The old rows' keys come first. */
bool match_keys(RowMatch *match, const Tree **keys);

/* Pairs the rows whose identifiers are equal, and occur once on each side. Says whether any was on
 * both sides, however often. */
bool match_identifiers(RowMatch *match, bool *has_common);

typedef enum Sameness {
    SAME_FIELDS = 0,
    SAME_MEANING = 1,
    SAME_PARENT = 2,
    ONLY_UNIQUE = 4,
    NOT_GONE = 8
} Sameness;

/* Pairs the rows that are equal but for their identifiers. `how` is a set of Sameness. */
bool match_equal(RowMatch *match, unsigned how);

/* ---- clues.c ---- */

/* A value that some rows have. */
typedef struct ClueValue {
    Text text;
    uint32_t last_row;          /* that was counted, plus one */
    uint32_t counts[2];         /* of the old rows, and of the new ones */
    struct ClueHolder *holders; /* the old rows that were unpaired when it was indexed */
} ClueValue;

typedef struct ClueHolder {
    uint32_t row;
    struct ClueHolder *next;
} ClueHolder;

typedef struct Clue {
    const ClueRule *rule;
    ClueValue *value;
} Clue;

typedef struct Clues {
    const Clue *at;
    size_t count;
} Clues;

/* Fills in `clues`, once. */
bool gather_clues(RowMatch *match);

/* ---- weigh.c ---- */

typedef enum Likelihood { LIKELY_TWO, LIKELY_EITHER, LIKELY_ONE_BARELY, LIKELY_ONE } Likelihood;

/* What is known of a pair apart from its clues. */
typedef struct Circumstances {
    bool has_same_parent, has_same_place;
    size_t shared_inner, most_inner; /* records inside both, and inside the fuller of the two */
    size_t old_inner;
} Circumstances;

typedef struct Weighing {
    Likelihood likelihood;
    unsigned score;  /* for choosing among several; its lowest bit is for the place */
    bool has_unique; /* the two have something that no other row has */
} Weighing;

Weighing weigh(const RowMatch *match, size_t old, size_t fresh, Circumstances around);

/* ---- evidence.c ---- */

typedef enum Scope {
    ALL_ROWS,
    CONTAINERS,
    EQUAL_CONTAINERS, /* with one parent, which only the records inside them tell apart */
} Scope;

/* Pairs what the clues decide, and fills in `doubt_of`. */
bool match_by_evidence(RowMatch *match, Scope scope);

#endif
