/* Merging what no tree holds: comments, quotes and white space.
 *
 * The three documents have been made to hold one tree, so their pieces correspond one to one, and
 * each stretch of text between them is merged on its own. */
#ifndef FOCAL_SYNC_GIT_DRIVER_MERGE_LAYOUT_H
#define FOCAL_SYNC_GIT_DRIVER_MERGE_LAYOUT_H

#include "formats/document.h"
#include "sync/merge/merge.h"

/* Appends the merged text. Where both sides changed one comment, `favoured` has its way. */
void layout_merge(const Document documents[SIDES], Side favoured, Buffer *out);

/* Whether `merged` has every comment that `side` has and `base` has not. */
bool layout_keeps_comments(Context *cx, const Codec *codec, Text base, Text side, Text merged,
                           bool *answer);

/* conflict_markers.c: the lines that both have, and git's conflict markers around the rest. */
bool mark_conflicts(Context *cx, Text ours, Text theirs, Buffer *out);

#endif
