/* Signs that a file is not what its user meant it to be. records/guards.c has those that need
 * records. */
#include "sync/archive/archive.h"
#include "sync/replicas.h"

bool guard_whole_file(Context *cx, const Replica *replica, bool had_records) {
    /* Where a file of no records is a file of no bytes, as with vCard, that is a replica too. */
    bool may_be_empty = replica->has_file && replica->converter.program && !had_records &&
                        !*replica->document.codec->blank;
    if (replica->is_blank && !may_be_empty)
        return REFUSE(cx,
                      "%s is %s; nothing was changed, and --force fills it from the other file%s",
                      replica->path, replica->has_file ? "empty" : "missing",
                      replica->all->count > 2 ? "s" : "");
    if (!replica->document.unclosed)
        return true;
    error_in_document(cx->error, replica->path, replica->document.text,
                      replica->document.unclosed - 1);
    return REFUSE(cx, "%s seems to be cut off: %s" GUARD_ADVICE, replica->path,
                  replica->document.lacks_line_end ? "its last row has too few cells"
                                                   : "this never closes");
}

bool guard_record_count(Context *cx, const char *path, size_t kept, size_t before) {
    return 2 * kept >= before ||
           REFUSE(cx,
                  "%s has lost over half of its records, with only %zu left of %zu, as if it had "
                  "been emptied or replaced" GUARD_ADVICE,
                  path, kept, before);
}

static bool changes_others(const Replicas *replicas, const Archive *archive, size_t index) {
    for (size_t i = 0; i < replicas->count; i++)
        if (i != index && archive->files[i].fresh)
            return true;
    return false;
}

bool guard_earlier_states(const Replicas *replicas, const Archive *archive) {
    Context *cx = archive->cx;
    bool can_undo = true;
    const ReplicaFile *reverted = NULL;
    for (size_t i = 0; i < archive->count; i++) {
        const ReplicaFile *file = &archive->files[i];
        bool is_current = text_is(field_text(file->stored, "digest"), file->digest);
        can_undo &= is_current || text_is(field_text(file->stored, "before"), file->digest);
        if (!reverted && !is_current && !replicas->of[i].is_blank &&
            changes_others(replicas, archive, i) &&
            list_contains(field(file->stored, "earlier"), string_value(cx, file->digest)))
            reverted = file;
    }
    return !reverted ||
           REFUSE(cx,
                  "%s is byte for byte as it was at an earlier run, as if it had been restored "
                  "from a backup. Going on would take its later changes out of the other file%s "
                  "too. Nothing was changed. %s--force goes on, and takes this for an edit",
                  reverted->path, archive->count > 2 ? "s" : "",
                  can_undo ? "--undo takes the last run back in full; "
                           : "To get those changes back into it, remove it and sync with --force; "
                             "otherwise ");
}
