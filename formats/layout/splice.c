/* Writing a sequence of items into the layout of the old one.
 *
 * The longest run of items that kept their order are anchors, and stay in their places. Between two
 * anchors, the other items take the places that were vacated there; the rest are inserted, or the
 * rest of the places are removed. */
#include "formats/layout/pair_pieces.h"

enum { FARTHEST_MODEL = 8 };

typedef struct Splice {
    Writer *writer;
    const Sequence *sequence;
    const Piece *places;
    size_t place_count;
    size_t place;     /* the first that has not been dealt with */
    size_t cursor;    /* the text before this has been dealt with */
    size_t written;   /* items */
    size_t new_start; /* the length of the whole lines that have been put before the file's first */
    bool broke_line, needs_separator;
} Splice;

/* Where the gap at the cursor ends. */
static size_t gap_end(const Splice *splice) {
    size_t end = splice->place < splice->place_count ? splice->places[splice->place].start
                                                     : splice->sequence->old->close;
    return larger(end, splice->cursor);
}

static void copy_gap_to(Splice *splice, size_t end) {
    writer_copy(splice->writer, splice->cursor, end);
    splice->cursor = end;
}

static size_t comment_at(const Splice *splice, size_t at, size_t end) {
    size_t (*comment_length)(Text) = splice->sequence->syntax->comment_length;
    return comment_length ? comment_length(text_slice(splice->writer->text, at, end)) : 0;
}

static const Piece *nearest_like(const Splice *splice, const Tree *tree) {
    for (size_t distance = 0; distance < FARTHEST_MODEL; distance++) {
        const size_t sides[] = {splice->place - 1 - distance, splice->place + distance};
        for (size_t i = 0; i < COUNT_OF(sides); i++)
            if (sides[i] < splice->place_count &&
                syntax_is_like(splice->sequence->syntax, tree, &splice->places[sides[i]]))
                return &splice->places[sides[i]];
    }
    return NULL;
}

static bool write_item(Splice *splice, const Item *item) {
    Writer *writer = splice->writer;
    ArenaMark mark = arena_mark(&writer->cx->arena);
    bool done = splice->sequence->syntax->write(writer, splice->sequence, item);
    arena_rewind(&writer->cx->arena, mark);
    if (!writer->keeps_gap_open)
        writer->gap_start = writer->out.length;
    writer->keeps_gap_open = false;
    splice->written++;
    splice->needs_separator = true;
    return done;
}

static bool refuse_fixed(Splice *splice, const Piece *piece) {
    Writer *writer = splice->writer;
    context_fail(
        writer->cx,
        "this comes from an entity, so it can only be changed where the entity is declared");
    document_locate(writer->cx, writer->document, (Origin){writer->document->number, piece->start});
    return false;
}

/* Separated items. A gap is kept or dropped whole, with its separator, but for its comments. */

typedef struct Span {
    size_t start, end;
} Span;

/* From the first comment to the end of the last; empty, at `end`, if there is none. */
static Span comments_within(const Splice *splice, size_t at, size_t end) {
    Span span = {end, end};
    for (size_t length = 0; at < end; at += larger(length, 1))
        if ((length = comment_at(splice, at, end)))
            span = (Span){smaller(span.start, at), at + length};
    return span;
}

static void copy_but_separator(const Splice *splice, size_t at, size_t end) {
    Text text = splice->writer->text;
    size_t separator = at;
    while (separator < end && text.data[separator] != splice->sequence->separator.data[0])
        separator += larger(1, comment_at(splice, separator, end));
    writer_copy(splice->writer, at, separator);
    writer_copy(splice->writer, smaller(separator + 1, end), end);
}

/* Of a gap that goes, keeps the comments, with the white space on the side where an item stays. */
static void keep_comments(const Splice *splice, bool item_follows) {
    size_t end = gap_end(splice);
    Span comments = comments_within(splice, splice->cursor, end);
    if (comments.start < end)
        copy_but_separator(splice, item_follows ? comments.start : splice->cursor,
                           item_follows ? end : comments.end);
}

static void write_new_separator(const Splice *splice) {
    Writer *writer = splice->writer;
    if (splice->place_count < 2) {
        buffer_add(&writer->out, splice->sequence->separator);
        return;
    }
    const Piece *second =
        &splice->places[larger(1, smaller(splice->place, splice->place_count - 1))];
    bool has_comment = comments_within(splice, second[-1].end, second->start).start < second->start;
    buffer_add(&writer->out, has_comment ? splice->sequence->separator
                                         : text_slice(writer->text, second[-1].end, second->start));
}

/* Makes ready for an item, with the gap at the cursor if `takes_gap`. */
static void separate(Splice *splice, bool takes_gap) {
    size_t end = gap_end(splice);
    bool has_own = takes_gap && splice->cursor < end && splice->place > 0;
    if (splice->needs_separator && has_own)
        writer_copy(splice->writer, splice->cursor, end);
    else if (splice->needs_separator)
        write_new_separator(splice);
    else if (has_own)
        keep_comments(splice, true);
    splice->cursor = takes_gap ? end : splice->cursor;
    splice->needs_separator = false;
}

static void drop_gap(Splice *splice) {
    size_t end = gap_end(splice);
    if (splice->written == splice->sequence->count)
        keep_comments(splice, false);
    else if (comments_within(splice, splice->cursor, end).start < end)
        separate(splice, true);
}

/* Items on lines. */

static void trim_blanks(Writer *writer) {
    while (writer->out.length > writer->gap_start &&
           is_blank(writer->out.data[writer->out.length - 1]))
        writer->out.length--;
}

static bool is_at_line_start(const Writer *writer) {
    size_t at = writer->out.length;
    while (at > writer->gap_start && is_blank(writer->out.data[at - 1]))
        at--;
    return at == 0 || (at > writer->gap_start && is_line_end(writer->out.data[at - 1]));
}

static void trim_line_end(Writer *writer) {
    Text gap = text_from(buffer_text(&writer->out), writer->gap_start);
    for (size_t length = smaller(gap.length, 3); length; length--)
        if (text_line_end(gap, gap.length - length) == length) {
            writer->out.length -= length;
            return;
        }
}

/* The gap before the piece has been written, and the cursor is after it. */
static void remove_line(Splice *splice) {
    Writer *writer = splice->writer;
    size_t end = gap_end(splice);
    size_t after = splice->cursor;
    while (after < end && is_blank(writer->text.data[after]))
        after++;
    size_t line_end = text_line_end(text_slice(writer->text, 0, end), after);
    if (!is_at_line_start(writer)) {
        trim_blanks(writer);
    } else if (line_end) {
        trim_blanks(writer);
        splice->cursor = after + line_end;
    } else if (after == end && splice->place == splice->place_count) {
        trim_blanks(writer);
        trim_line_end(writer);
    } else {
        splice->cursor = after;
    }
}

static bool remove_place(Splice *splice) {
    const Piece *piece = &splice->places[splice->place];
    const Sequence *sequence = splice->sequence;
    if (piece->flags & PIECE_FIXED)
        return refuse_fixed(splice, piece);
    if (!sequence->separator.length)
        copy_gap_to(splice, gap_end(splice));
    else if (splice->place)
        drop_gap(splice);
    splice->cursor = larger(splice->cursor, piece->end);
    splice->place++;
    if (sequence->syntax->remains)
        sequence->syntax->remains(splice->writer, piece);
    if (!sequence->separator.length)
        remove_line(splice);
    return true;
}

static bool fill_place(Splice *splice, Item *item) {
    const Piece *piece = &splice->places[splice->place];
    const Sequence *sequence = splice->sequence;
    if (piece->flags & PIECE_FIXED && (item->old != piece || !item_is_unchanged(item)))
        return refuse_fixed(splice, piece);
    item->gap_from = splice->cursor;
    item->model = item->old ? item->old : nearest_like(splice, item->tree);
    if (sequence->separator.length)
        separate(splice, true);
    else
        copy_gap_to(splice, gap_end(splice));
    splice->cursor = larger(splice->cursor, piece->end);
    splice->place++;
    return write_item(splice, item);
}

static Text lead_for(Splice *splice, const Item *item) {
    const Sequence *sequence = splice->sequence;
    const Piece *neighbour =
        splice->place_count ? &splice->places[splice->place - (splice->place > 0)] : NULL;
    if (sequence->syntax->lead)
        return sequence->syntax->lead(splice->writer, sequence, item, neighbour);
    const Piece *model = item->model ? item->model : neighbour;
    Text lead = model ? space_before(splice->writer->text, model->start) : TEXT("");
    return lead.length ? lead : sequence->lead;
}

/* The first line end in the gap that is outside a comment, or the cursor if there is none. */
static size_t end_of_line(const Splice *splice) {
    size_t end = gap_end(splice);
    for (size_t at = splice->cursor; at < end; at += larger(1, comment_at(splice, at, end)))
        if (is_line_end(splice->writer->text.data[at]))
            return at;
    return splice->cursor;
}

/* Of fixed pieces that share their bytes, all but the first have empty spans. */
static bool is_within_fixed(const Splice *splice) {
    if (splice->place >= splice->place_count)
        return false;
    const Piece *next = &splice->places[splice->place];
    return next->flags & PIECE_FIXED && next->start == next->end;
}

static bool insert(Splice *splice, Item *item) {
    Writer *writer = splice->writer;
    if (is_within_fixed(splice))
        return refuse_fixed(splice, &splice->places[splice->place]);
    item->gap_from = NEW_GAP;
    item->model = nearest_like(splice, item->tree);
    if (splice->sequence->separator.length) {
        /* A comment at the end of a line stays with the item on that line. */
        size_t line_end = end_of_line(splice);
        separate(splice, splice->place < splice->place_count &&
                             comments_within(splice, splice->cursor, line_end).start < line_end);
        return write_item(splice, item);
    }
    Text lead = lead_for(splice, item);
    if (has_line_end(lead)) {
        splice->broke_line = true;
        if (writer->out.length == splice->new_start) {
            bool done = write_item(splice, item);
            buffer_add(&writer->out, lead);
            splice->new_start = writer->out.length;
            return done;
        }
        copy_gap_to(splice, end_of_line(splice));
    }
    buffer_add(&writer->out, lead);
    return write_item(splice, item);
}

static bool splice_items(Splice *splice, const Pairing *pairing, const bool *anchors) {
    Item *items = splice->sequence->items;
    size_t count = splice->sequence->count;
    for (size_t first = 0; first <= count;) {
        size_t anchor = first;
        while (anchor < count && !anchors[anchor])
            anchor++;
        size_t anchor_place = anchor < count ? pairing->old_of[anchor] : splice->place_count;
        for (; first < anchor; first++) {
            bool takes_place = splice->place < anchor_place;
            if (!(takes_place ? fill_place : insert)(splice, &items[first]))
                return false;
        }
        while (splice->place < anchor_place)
            if (!remove_place(splice))
                return false;
        if (first++ < count && !fill_place(splice, &items[anchor]))
            return false;
    }
    return true;
}

static void open_separated(Splice *splice) {
    Writer *writer = splice->writer;
    const Sequence *sequence = splice->sequence;
    size_t end = gap_end(splice);
    if (splice->place_count && sequence->count)
        writer_copy(writer, splice->cursor, end);
    else if (splice->place_count || sequence->count)
        keep_comments(splice, false);
    else
        return;
    splice->cursor = end;
    if (!splice->place_count)
        buffer_add(&writer->out, sequence->lead);
}

static void close_sequence(Splice *splice) {
    Writer *writer = splice->writer;
    const Sequence *sequence = splice->sequence;
    size_t end = gap_end(splice);
    bool is_separated = sequence->separator.length;
    bool needs_trail =
        !splice->place_count && sequence->count &&
        (is_separated ||
         (splice->broke_line && !has_line_end(text_slice(writer->text, splice->cursor, end))));
    /* A separator after the last item goes when that does. */
    if (is_separated && !sequence->count)
        copy_but_separator(splice, splice->cursor, end);
    else
        copy_gap_to(splice, end);
    if (needs_trail) {
        trim_blanks(writer);
        buffer_add(&writer->out, sequence->trail);
    }
}

bool writer_sequence(Writer *writer, Sequence *sequence) {
    const Piece *old = sequence->old;
    Splice splice = {writer, sequence, old->children, old->count, .cursor = old->body};
    Pairing pairing;
    const bool *anchors =
        sequence_pair(writer, sequence, &pairing) ? pairing_anchors(writer->cx, &pairing) : NULL;
    if (!anchors)
        return false;
    if (!sequence->continues_gap)
        writer->gap_start = writer->out.length;
    if (sequence->separator.length)
        open_separated(&splice);
    if (!splice_items(&splice, &pairing, anchors))
        return false;
    close_sequence(&splice);
    return true;
}
