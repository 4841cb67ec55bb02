/* The merge driver. Git's line merge is the result if it is clean and sound, and if a version
 * cannot be read. Otherwise the versions are merged by structure. */
#include "documents/detect_format.h"
#include "sync/git_driver/derived.h"
#include "sync/git_driver/structure.h"
#include "sync/git_driver/versions.h"
#include "trees/compare.h"

typedef struct Job {
    const SyncContext *context;
    Context *cx;
    const FocalMergeOptions *options;
    Text bytes[SIDES];
    Side preferred;
    FileVersions versions;
    Outlines outlines;
    Derived derived;
    const char *fault; /* why the last result that was tried is not sound */
    bool is_clean;
} Job;

static void tell(const Job *job, const char *message) {
    if (message && job->cx->listener.notify)
        job->cx->listener.notify(job->cx->listener.data, message);
}

/* Clears an error that the files caused, and returns its message. */
static const char *take_error(const Job *job) {
    Error *error = job->cx->error;
    if (error->is_fatal)
        return NULL;
    char message[sizeof error->message + 32];
    format_into(message, sizeof message, error->document.line ? "%s (line %zu)" : "%s",
                error->message, (size_t)error->document.line);
    error_clear(error);
    return copy_text(job->cx, text_of(message));
}

static bool is_text(const Job *job) {
    for (Side side = BASE; side < SIDES; side++)
        if (memchr(job->bytes[side].data, '\0', job->bytes[side].length))
            return false;
    return true;
}

/* The bytes, with whatever follows from them renewed. NULL if they are not sound. */
static Text if_sound(Job *job, Text bytes, bool renews) {
    Context *cx = job->cx;
    Document result;
    const Part *repeat = NULL;
    if (!document_read_like(cx, job->versions.documents, bytes, &result) ||
        !outline_add(&job->outlines, RESULT, &result) ||
        !outline_find_repeat(&job->outlines, &repeat)) {
        const char *reason = take_error(job);
        job->fault =
            reason ? format_string(cx, "the merged file could not be read: %s", reason) : NULL;
        return (Text){0};
    }
    if (repeat || (result.unclosed && !job->versions.documents[BASE].unclosed)) {
        job->fault = repeat ? format_string(cx, "%s would be there twice", part_path(cx, repeat))
                            : "the merged file would leave something unclosed";
        return (Text){0};
    }
    const Part *misfit = outline_find_misfit(&job->outlines);
    if (misfit) {
        job->fault = format_string(cx, "%s would have %s", part_path(cx, misfit),
                                   misfit->shape == ':' ? "both an end and a duration"
                                                        : "a prefix that is not declared");
        return (Text){0};
    }
    Text text = job->derived.serial.length ? derived_renumber(&job->outlines, job->derived.serial)
                                           : result.text;
    if (!text.data || !text_equal(text, result.text)) {
        bytes = versions_encode(cx, &job->versions, text);
        if (!(renews = document_read_like(cx, job->versions.documents, bytes, &result)))
            return (Text){0};
    }
    return renews && job->derived.lens ? derived_renew(cx, job->derived.lens, &result) : bytes;
}

static Text by_structure(Job *job, Side favoured, Buffer *conflicts) {
    StructureMerge merge = {&job->outlines, job->options, favoured};
    Part *const *roots = job->outlines.roots;
    merge_part(&merge, (PartVersions){{roots[BASE], roots[SIDE_A], roots[SIDE_B]}});
    bool done = buffer_ok(job->cx, &merge.conflicts);
    if (conflicts)
        *conflicts = merge.conflicts;
    else
        buffer_free(&merge.conflicts);
    Text text = {NULL, merge.out.length};
    text.data = buffer_finish(job->cx, &merge.out);
    return done && !job->cx->error->raised ? text : (Text){0};
}

/* Two checksums are no conflict. */
static bool differ_only_in_derived(Job *job, const Text texts[SIDES]) {
    const Tree *views[SIDES] = {0};
    for (Side side = SIDE_A; job->derived.lens && side < SIDES; side++) {
        Document document;
        if (document_read_like(job->cx, job->versions.documents,
                               versions_encode(job->cx, &job->versions, texts[side]), &document))
            views[side] = lens_get(job->cx, job->derived.lens, document.tree);
    }
    if (job->cx->error->raised)
        take_error(job);
    return views[SIDE_A] && views[SIDE_B] && tree_equal(views[SIDE_A], views[SIDE_B]);
}

static void tell_conflicts(const Job *job, Text ours, const Buffer *conflicts,
                           const size_t *line_numbers) {
    size_t line = 0;
    size_t at = 0;
    for (size_t i = 0; i < BUFFER_COUNT(conflicts, PartConflict); i++) {
        PartConflict conflict = BUFFER_ITEMS(conflicts, const PartConflict)[i];
        for (; at < conflict.offset; at++)
            line += ours.data[at] == '\n';
        tell(job, format_string(job->cx, "%s:%zu: %s at %s", job->options->name,
                                line_numbers ? line_numbers[line] : line + 1,
                                line_numbers ? "conflict" : "settled a conflict", conflict.words));
    }
}

/* Markers would spoil a file that is not text, so that is left as ours. */
static Text marked(Job *job, const Text texts[SIDES], const Buffer *conflicts) {
    Buffer text = {0};
    const size_t *line_numbers = NULL;
    bool done = mark_conflicts(job->cx, texts, job->options, &text, &line_numbers);
    Text bytes = !done ? (Text){0}
                 : job->versions.binary
                     ? job->bytes[SIDE_A]
                     : versions_encode(job->cx, &job->versions, buffer_text(&text));
    buffer_free(&text);
    if (bytes.data && conflicts)
        tell_conflicts(job, texts[SIDE_A], conflicts, line_numbers);
    return bytes;
}

/* NULL, with `fault` set, if no conflict is found and yet the result is not sound. */
static Text merge_structures(Job *job, Buffer *conflicts) {
    Side first = job->preferred == BASE ? SIDE_A : job->preferred;
    Text texts[SIDES] = {0};
    if (!(texts[first] = by_structure(job, first, conflicts)).data)
        return texts[first];
    bool is_settled = !conflicts->length || job->preferred != BASE;
    if (!is_settled && (!(texts[SIDE_B] = by_structure(job, SIDE_B, NULL)).data ||
                        !(texts[BASE] = by_structure(job, BASE, NULL)).data))
        return (Text){0};
    if (!is_settled && !text_equal(texts[SIDE_A], texts[SIDE_B]) &&
        !differ_only_in_derived(job, texts))
        return marked(job, texts, conflicts);
    Text bytes = if_sound(job, versions_encode(job->cx, &job->versions, texts[first]), true);
    const Part *revived = bytes.data && job->preferred == BASE
                              ? outline_find_revived(job->outlines.roots[RESULT])
                              : NULL;
    if (revived) {
        job->fault = format_string(job->cx, "one side moved %s there, and the other removed it",
                                   part_path(job->cx, revived));
        return (Text){0};
    }
    if (bytes.data && job->preferred != BASE)
        tell_conflicts(job, texts[first], conflicts, NULL);
    job->is_clean = bytes.data;
    return bytes.data ? versions_finish(job->cx, &job->versions, bytes) : bytes;
}

/* For when there is no structure to go by. */
static Text fall_back(Job *job, LineMerge lines, const char *reason) {
    const char *name = job->options->name;
    job->is_clean = lines.is_clean || job->preferred != BASE;
    if (reason)
        tell(job, format_string(job->cx, "%s: %s, as %s", name,
                                lines.text.data ? "merged by lines" : "not merged", reason));
    if (!lines.text.data)
        return job->bytes[job->preferred == SIDE_B ? SIDE_B : SIDE_A];
    return lines.is_clean || job->preferred == BASE
               ? lines.text
               : line_merge(job->cx, job->bytes, job->options, job->preferred).text;
}

/* The changes of the two sides do not go together, though they touch nowhere. */
static Text refuse_unsound(Job *job, LineMerge lines) {
    const Document *documents = job->versions.documents;
    tell(job, format_string(job->cx, "%s: conflict: %s", job->options->name, job->fault));
    if (lines.text.data && !lines.is_clean)
        return lines.text;
    return marked(
        job, (const Text[]){documents[BASE].text, documents[SIDE_A].text, documents[SIDE_B].text},
        NULL);
}

static Text merge_read_versions(Job *job, LineMerge lines) {
    if (!derived_find(job->context, &job->versions.documents[SIDE_A], &job->derived))
        return (Text){0};
    job->outlines = (Outlines){job->cx, .not_a_key = job->derived.serial};
    for (Side side = BASE; side < SIDES; side++)
        if (!outline_add(&job->outlines, side, &job->versions.documents[side]))
            return (Text){0};
    if (!outline_find_keys(&job->outlines))
        return (Text){0};
    Text result = lines.is_clean ? if_sound(job, lines.text, false) : (Text){0};
    if ((job->is_clean = result.data) || job->cx->error->raised)
        return result;
    Buffer conflicts = {0};
    result = merge_structures(job, &conflicts);
    buffer_free(&conflicts);
    return result.data || job->cx->error->raised ? result : refuse_unsound(job, lines);
}

static Text merge(Job *job) {
    Context *cx = job->cx;
    const Text *bytes = job->bytes;
    bool takes_ours =
        text_equal(bytes[SIDE_B], bytes[BASE]) || text_equal(bytes[SIDE_A], bytes[SIDE_B]);
    if ((job->is_clean = takes_ours || text_equal(bytes[SIDE_A], bytes[BASE])))
        return bytes[takes_ours ? SIDE_A : SIDE_B];
    LineMerge lines = is_text(job) ? line_merge(cx, bytes, job->options, BASE) : (LineMerge){0};
    if (cx->error->raised)
        return (Text){0};
    if (text_is_space(bytes[BASE]))
        return fall_back(job, lines, "each side has added a file of its own");
    const Codec *codec = codec_for_file(cx, job->options->name, bytes[SIDE_A]);
    if (!codec || (!codec_has_outline(codec) && !codec->is_binary))
        return cx->error->raised && !take_error(job)
                   ? (Text){0}
                   : fall_back(job, lines,
                               lines.is_clean ? NULL : "its format is not one that Focal reads");
    Side unreadable = BASE;
    if (versions_read(cx, job->options->name, codec, bytes, &job->versions, &unreadable))
        return merge_read_versions(job, lines);
    const char *reason = take_error(job);
    return reason ? fall_back(job, lines,
                              format_string(cx, "%s cannot be read: %s",
                                            version_label(job->options, unreadable), reason))
                  : (Text){0};
}

/* Whether git, or this driver, leaves that as one side of the markers. */
static bool is_as_left(const Job *job, Text shown, Side side) {
    Job trial = *job;
    Listener listener = job->cx->listener;
    trial.preferred = side;
    job->cx->listener = (Listener){0};
    const Text left[] = {is_text(job) ? line_merge(job->cx, job->bytes, job->options, side).text
                                      : (Text){0},
                         merge(&trial)};
    job->cx->listener = listener;
    /* A line end is put before a marker. */
    for (size_t i = 0; i < COUNT_OF(left); i++)
        if (left[i].data && text_equal(text_trim_end(shown), text_trim_end(left[i])))
            return true;
    return false;
}

/* A file that git has left in conflict is only replaced if nothing would be lost. */
static bool take_from_markers(Job *job) {
    Text marked_text = {job->options->conflicted.data, job->options->conflicted.length};
    Text shown[SIDES];
    bool is_untouched = job->bytes[BASE].data;
    for (Side side = BASE; side < SIDES; side++)
        shown[side] = version_in_markers(job->cx, marked_text, job->options, side);
    for (Side side = SIDE_A; is_untouched && side < SIDES; side++)
        is_untouched = shown[side].data ? is_as_left(job, shown[side], side)
                                        : text_equal(marked_text, job->bytes[SIDE_A]);
    if (is_untouched || job->cx->error->raised)
        return !job->cx->error->raised;
    if (shown[BASE].data)
        return memcpy(job->bytes, shown, sizeof shown);
    return REFUSE(
        job->cx, "%s %s; nothing was changed", job->options->name,
        !shown[SIDE_A].data ? "has no conflict markers"
        : job->bytes[BASE].data
            ? "is not as git left it, and merging it anew would lose your edits (--force does so "
              "all the same)"
            : "is not in conflict in a git repository, and its markers do not show the base");
}

bool merge_documents(const SyncContext *context, const Text bytes[3],
                     const FocalMergeOptions *options, Buffer *result, bool *is_clean) {
    Job job = {context,
               context->cx,
               options,
               {bytes[BASE], bytes[SIDE_A], bytes[SIDE_B]},
               options->prefer == FOCAL_A   ? SIDE_A
               : options->prefer == FOCAL_B ? SIDE_B
                                            : BASE};
    Text merged = !options->conflicted.data || take_from_markers(&job) ? merge(&job) : (Text){0};
    buffer_add(result, merged);
    *is_clean = job.is_clean;
    return merged.data && !job.cx->error->raised;
}
