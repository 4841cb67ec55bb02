/* The merge by structure. It writes one text, in which one version has its way at every conflict.
 * So three runs give three texts that differ only at the conflicts, for markers.c to set side by
 * side. */
#ifndef FOCAL_SYNC_GIT_DRIVER_STRUCTURE_H
#define FOCAL_SYNC_GIT_DRIVER_STRUCTURE_H

#include "sync/git_driver/lines.h"
#include "sync/outline/outline.h"

typedef struct PartConflict {
    size_t offset; /* in the text */
    const char *words;
} PartConflict;

typedef struct StructureMerge {
    Outlines *outlines;
    const FocalMergeOptions *options;
    Side favoured;
    Buffer out;
    Buffer conflicts; /* of PartConflict */
} StructureMerge;

/* One part in each version; NULL where a version lacks it. */
typedef struct PartVersions {
    const Part *of[SIDES];
} PartVersions;

/* ---- merge_parts.c ---- */

/* All three versions must have it. */
void merge_part(StructureMerge *merge, PartVersions parts);

/* `reason` is NULL to have the versions shown. */
void note_conflict(StructureMerge *merge, PartVersions parts, const char *reason);

/* Two spellings of one thing are no conflict: ours stays. A text whose `data` is NULL has no say.
 */
Text merged_spelling(const Text texts[SIDES]);

/* ---- plan_list.c ---- */

/* A place in a merged list. */
typedef struct Entry {
    PartVersions parts;
    const char *dispute; /* why it is a conflict; "" if the versions say why; NULL if it is none */
    bool is_quiet;       /* its conflict is told at another entry */
} Entry;

typedef struct ListPlan {
    const Entry **entries; /* in order; one in dispute may be absent from the favoured version */
    size_t count;
    const char *dispute; /* of the whole list */
    bool is_whole;       /* the favoured version's list is to be taken as it is */
} ListPlan;

bool plan_list(StructureMerge *merge, PartVersions parents, const Parts lists[SIDES],
               ListPlan *plan);

/* ---- sort_additions.c ---- */

/* Whether the scalars rise strictly. */
bool scalars_are_sorted(Parts list);

/* Where both sides have added at one place, keeps a sorted list sorted, and a comment with its
 * part. */
bool sort_additions(Context *cx, const Parts lists[SIDES], ListPlan *plan);

#endif
