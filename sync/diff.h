/* What differs between two trees, by content. */
#ifndef FOCAL_SYNC_DIFF_H
#define FOCAL_SYNC_DIFF_H

#include "sync/rules.h"

typedef enum ChangeKind { CHANGE_ADDED, CHANGE_REMOVED, CHANGE_CHANGED, CHANGE_MOVED } ChangeKind;

typedef struct Change {
    ChangeKind kind;
    const Tree *before, *after; /* either may be MISSING */
    const char *place;
    const char *text; /* the whole of it, for a person */
} Change;

/* Appends a Change for each difference. */
bool tree_diff(Context *cx, const MergeRules *rules, const Tree *old, const Tree *fresh,
               Buffer *changes);

#endif
