#include "sync/git_driver/lines.h"

#include "alignment/align.h"
#include "trees/compare.h"
#include "trees/list.h"

typedef struct Lines {
    const Tree *const *at;
    size_t count;
} Lines;

typedef struct Marking {
    const FocalMergeOptions *options;
    Text line_end;
    Buffer *out;
    size_t written;  /* lines */
    size_t *numbers; /* the next of those for our lines */
} Marking;

static size_t marker_size(const FocalMergeOptions *options) {
    return options->marker_size ? options->marker_size : USUAL_MARKER_SIZE;
}

static Text line_at(Text text, size_t at) {
    return text_slice(text, at, smaller(text_find(text, at, TEXT("\n")) + 1, text.length));
}

static Lines lines_of(Context *cx, Text text) {
    Buffer lines = {0};
    for (size_t at = 0; at < text.length; at += line_at(text, at).length)
        buffer_push(&lines, &(const Tree *){tree_value(cx, line_at(text, at))},
                    sizeof(const Tree *));
    size_t count = BUFFER_COUNT(&lines, const Tree *);
    return (Lines){buffer_finish(cx, &lines), count};
}

static void write_lines(Marking *self, const Tree *const *lines, size_t count, Side side) {
    for (size_t i = 0; i < count; i++) {
        buffer_add(self->out, tree_text(lines[i]));
        self->written++;
        if (side == SIDE_A)
            *self->numbers++ = self->written;
    }
}

static void write_marker(Marking *self, char sign, const char *label) {
    if (self->out->length && !text_ends(buffer_text(self->out), TEXT("\n")))
        buffer_add(self->out, self->line_end);
    buffer_add_repeated(self->out, sign, marker_size(self->options));
    buffer_format(self->out, "%s%s", label ? " " : "", label ? label : "");
    buffer_add(self->out, self->line_end);
    self->written++;
}

static void write_conflict(Marking *self, const Lines parts[SIDES]) {
    Lines ours = parts[SIDE_A];
    Lines theirs = parts[SIDE_B];
    size_t most = smaller(ours.count, theirs.count);
    size_t front = 0;
    size_t back = 0;
    while (front < most && tree_equal(ours.at[front], theirs.at[front]))
        front++;
    if (front == larger(ours.count, theirs.count)) {
        write_lines(self, ours.at, ours.count, SIDE_A);
        return;
    }
    while (front + back < most &&
           tree_equal(ours.at[ours.count - 1 - back], theirs.at[theirs.count - 1 - back]))
        back++;
    if (self->options->style == FOCAL_STYLE_DIFF3)
        front = back = 0;
    write_lines(self, ours.at, front, SIDE_A);
    write_marker(self, '<', version_label(self->options, SIDE_A));
    write_lines(self, ours.at + front, ours.count - front - back, SIDE_A);
    if (self->options->style != FOCAL_STYLE_MERGE) {
        write_marker(self, '|', version_label(self->options, BASE));
        write_lines(self, parts[BASE].at, parts[BASE].count, BASE);
    }
    write_marker(self, '=', NULL);
    write_lines(self, theirs.at + front, theirs.count - front - back, SIDE_B);
    write_marker(self, '>', version_label(self->options, SIDE_B));
    write_lines(self, ours.at + ours.count - back, back, SIDE_A);
}

static bool align_lines(Context *cx, Lines ours, Lines other, Pairing *pairing) {
    return !cx->error->raised && pairing_init(cx, pairing, ours.count, other.count) &&
           align_identical(cx, pairing, (Keys){ours.at, other.at}) && pairing_uncross(cx, pairing);
}

bool mark_conflicts(Context *cx, const Text texts[SIDES], const FocalMergeOptions *options,
                    Buffer *out, const size_t **line_numbers) {
    Lines lines[SIDES];
    Pairing pairings[SIDES];
    for (Side side = BASE; side < SIDES; side++)
        lines[side] = lines_of(cx, texts[side]);
    size_t count = lines[SIDE_A].count;
    Marking self = {options, text_has(texts[SIDE_A], TEXT("\r\n")) ? TEXT("\r\n") : TEXT("\n"), out,
                    0, NEW_ARRAY(cx, size_t, count + 1)};
    *line_numbers = self.numbers;
    for (Side side = BASE; side < SIDES; side++)
        if (!self.numbers || !align_lines(cx, lines[SIDE_A], lines[side], &pairings[side]))
            return false;
    size_t from[SIDES] = {0};
    for (size_t i = 0; i <= count; i++) {
        if (i < count &&
            (pairings[BASE].new_of[i] == UNPAIRED || pairings[SIDE_B].new_of[i] == UNPAIRED))
            continue;
        Lines parts[SIDES];
        for (Side side = BASE; side < SIDES; side++) {
            size_t to = i < count ? pairings[side].new_of[i] : lines[side].count;
            parts[side] = (Lines){lines[side].at + from[side], to - from[side]};
            from[side] = to + 1;
        }
        write_conflict(&self, parts);
        write_lines(&self, lines[SIDE_A].at + i, i < count, SIDE_A);
    }
    *self.numbers = self.written;
    return buffer_ok(cx, out);
}

/* The sign of the marker that the line is, or 0. */
static char marker_sign(Text line, size_t size) {
    size_t length = 0;
    while (length < line.length && line.data[length] == line.data[0])
        length++;
    return (char)(length == size && is_space(text_at(line, length)) ? line.data[0] : '\0');
}

Text version_in_markers(Context *cx, Text marked, const FocalMergeOptions *options, Side side) {
    Buffer version = {0};
    Side inside = SIDES;
    size_t conflicts = 0;
    size_t bases = 0;
    for (size_t at = 0; at < marked.length; at += line_at(marked, at).length) {
        char sign = marker_sign(line_at(marked, at), marker_size(options));
        Side next = sign == '<' && inside == SIDES    ? SIDE_A
                    : sign == '|' && inside == SIDE_A ? BASE
                    : sign == '=' && inside <= SIDE_A ? SIDE_B
                    : sign == '>' && inside == SIDE_B ? SIDES
                                                      : inside;
        conflicts += next != inside && next == SIDE_A;
        bases += next != inside && next == BASE;
        if (next == inside && (inside == SIDES || inside == side))
            buffer_add(&version, line_at(marked, at));
        inside = next;
    }
    Text text = {NULL, version.length};
    text.data = buffer_finish(cx, &version);
    return conflicts && inside == SIDES && (side != BASE || bases == conflicts) ? text : (Text){0};
}
