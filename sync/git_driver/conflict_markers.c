#include "sync/git_driver/merge_layout.h"

#include "trees/list.h"

static const Tree *lines_of(Context *cx, Text text) {
    Buffer lines = {0};
    for (size_t at = 0, end = 0; at < text.length; at = end) {
        end = smaller(text_find(text, at, TEXT("\n")) + 1, text.length);
        const Tree *line = tree_value(cx, text_slice(text, at, end));
        buffer_push(&lines, &line, sizeof(const Tree *));
    }
    return list_from_buffer(cx, &lines);
}

/* Writes the unpaired lines from `*at` on, so that a marker can follow. */
static void write_own(const Tree *const *lines, const uint32_t *partners, size_t count, size_t *at,
                      Text line_end, Buffer *out) {
    for (; *at < count && partners[*at] == UNPAIRED; ++*at) {
        buffer_add(out, tree_text(lines[*at]));
        if (!text_ends(tree_text(lines[*at]), TEXT("\n")))
            buffer_add(out, line_end);
    }
}

bool mark_conflicts(Context *cx, Text ours, Text theirs, Buffer *out) {
    const Tree *lists[] = {lines_of(cx, ours), lines_of(cx, theirs)};
    Pairing pairing;
    if (!lists[0] || !lists[1] || !pairing_init(cx, &pairing, lists[0]->count, lists[1]->count))
        return false;
    Keys lines = {list_items(cx, lists[0]), list_items(cx, lists[1])};
    if (!lines.old || !lines.fresh || !align_identical(cx, &pairing, lines) ||
        !pairing_uncross(cx, &pairing))
        return false;
    Text line_end = text_has(ours, TEXT("\r\n")) ? TEXT("\r\n") : TEXT("\n");
    for (size_t a = 0, b = 0; a < pairing.old_count || b < pairing.new_count;) {
        if (a < pairing.old_count && pairing.new_of[a] == b) {
            buffer_add(out, tree_text(lines.old[a++]));
            b++;
            continue;
        }
        buffer_format(out, "<<<<<<< ours%s", line_end.data);
        write_own(lines.old, pairing.new_of, pairing.old_count, &a, line_end, out);
        buffer_format(out, "=======%s", line_end.data);
        write_own(lines.fresh, pairing.old_of, pairing.new_count, &b, line_end, out);
        buffer_format(out, ">>>>>>> theirs%s", line_end.data);
    }
    return buffer_ok(cx, out);
}
