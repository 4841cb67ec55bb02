/* Merging by lines, and git's conflict markers. */
#ifndef FOCAL_SYNC_GIT_DRIVER_LINES_H
#define FOCAL_SYNC_GIT_DRIVER_LINES_H

#include "focal/sync.h"
#include "sync/merge/merge.h"

enum { USUAL_MARKER_SIZE = 7 };

static inline const char *version_label(const FocalMergeOptions *options, Side side) {
    static const char *const usual[] = {"base", "ours", "theirs"};
    return options->labels[side] ? options->labels[side] : usual[side];
}

/* ---- line_merge.c ---- */

typedef struct LineMerge {
    Text text; /* NULL on failure */
    bool is_clean;
} LineMerge;

/* Git's own merge. Where `favoured` is a side, it has its way at each conflict. */
LineMerge line_merge(Context *cx, const Text texts[SIDES], const FocalMergeOptions *options,
                     Side favoured);

/* ---- markers.c ---- */

/* The lines that the three have in common, and markers around the rest. `*line_numbers` gives, for
 * each line of ours from 0, its number in the result. */
bool mark_conflicts(Context *cx, const Text texts[SIDES], const FocalMergeOptions *options,
                    Buffer *out, const size_t **line_numbers);

/* What one version had, in a text with markers. NULL, with no error, if there are no markers, or if
 * they do not show that version. */
Text version_in_markers(Context *cx, Text marked, const FocalMergeOptions *options, Side side);

#endif
