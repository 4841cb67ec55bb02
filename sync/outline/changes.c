/* What differs between two documents, with the file and line of each difference. */
#include "sync/outline/outline.h"

#include "sync/diff.h"

typedef struct Differ {
    Outlines *outlines;
    const char *const *names;
    Buffer *changes;
    size_t offsets[2], lines[2]; /* of the last place that was named in each */
} Differ;

static size_t line_of(Differ *self, size_t version, const Part *part) {
    Text text = self->outlines->texts[version];
    size_t offset = (size_t)(part->text.data - text.data);
    while (self->offsets[version] < offset)
        self->lines[version] += text.data[self->offsets[version]++] == '\n';
    while (self->offsets[version] > offset)
        self->lines[version] -= text.data[--self->offsets[version]] == '\n';
    return self->lines[version] + 1;
}

static bool note(Differ *self, ChangeKind kind, const Part *before, const Part *after,
                 bool is_renamed) {
    Context *cx = self->outlines->cx;
    const Part *part = after ? after : before;
    if (!part)
        return false;
    const char *place = part_path(cx, part);
    const char *what =
        is_renamed             ? format_string(cx, "renamed %s to %s", part_path(cx, before), place)
        : kind == CHANGE_MOVED ? format_string(cx, "moved %s to position %zu", place,
                                               (size_t)(part - part->parent->children.at) + 1)
        : kind == CHANGE_CHANGED ? format_string(cx, "changed %s from %s to %s", place,
                                                 part_brief(cx, before), part_brief(cx, after))
                                 : format_string(cx, "%s %s = %s", after ? "added" : "removed",
                                                 place, part_brief(cx, part));
    const char *text = what ? format_string(cx, "%s:%zu: %s", self->names[after != NULL],
                                            line_of(self, after != NULL, part), what)
                            : NULL;
    return text &&
           BUFFER_PUSH(cx, self->changes, Change,
                       ((Change){kind, before && before->tree ? before->tree : MISSING,
                                 after && after->tree ? after->tree : MISSING, place, text}));
}

static bool diff_part(Differ *self, const Part *old, const Part *fresh);

static bool diff_list(Differ *self, Parts old, Parts fresh) {
    PartPairs pairs;
    if (!old.count && !fresh.count)
        return true;
    if (!pair_parts(self->outlines, old, fresh, PAIR_LOOSELY, &pairs))
        return false;
    const bool *anchors = pairing_anchors(self->outlines->cx, &pairs.pairing);
    bool fine = anchors;
    for (size_t i = 0; fine && i < old.count; i++)
        fine = pairs.pairing.new_of[i] != UNPAIRED ||
               note(self, CHANGE_REMOVED, &old.at[i], NULL, false);
    for (size_t i = 0; fine && i < fresh.count; i++) {
        const Part *part = &fresh.at[i];
        const Part *was =
            pairs.pairing.old_of[i] == UNPAIRED ? NULL : &old.at[pairs.pairing.old_of[i]];
        fine = !was ? note(self, CHANGE_ADDED, NULL, part, false)
                    : (anchors[i] || !is_ordered_kind(part->kind) ||
                       note(self, CHANGE_MOVED, was, part, false)) &&
                          diff_part(self, was, part);
    }
    return fine;
}

static bool diff_part(Differ *self, const Part *old, const Part *fresh) {
    if (old->meaning == fresh->meaning)
        return true;
    bool has_name = text_equal(old->name, fresh->name);
    if (old->shape != fresh->shape || (!has_name && old->parent->kind == PART_PAIR))
        return note(self, CHANGE_CHANGED, old, fresh, false);
    if (!has_name && !note(self, CHANGE_CHANGED, old, fresh, true))
        return false;
    if (!old->shape)
        return (!has_name && text_equal(old->value, fresh->value)) ||
               note(self, CHANGE_CHANGED, old, fresh, false);
    return diff_list(self, old->attributes, fresh->attributes) &&
           diff_list(self, old->children, fresh->children);
}

bool outline_changes(Outlines *outlines, const char *const names[2], Buffer *changes) {
    return diff_list(&(Differ){outlines, names, changes}, outlines->roots[0]->children,
                     outlines->roots[1]->children);
}
