/* Keeping layout from becoming content.
 *
 * White space between children is layout only where their parent has no text. And in HTML, an
 * element with no end tag runs on until a token closes it, so what follows it must be one that
 * does, and the white space before that token must be what its text ends in. */
#include "xml/write/write.h"

#include "xml/tokens.h"

static Text gap_of(const Writer *writer) {
    return text_from(buffer_text(&writer->out), writer->gap_start);
}

static void strip_space(Writer *writer) {
    const Markup *markup = writer->state;
    Text gap = gap_of(writer);
    size_t length = writer->gap_start;
    while (gap.length) {
        size_t kept = (markup->is_html ? html_markup_length : xml_comment_length)(gap);
        if (!kept && !is_space(gap.data[0]))
            kept = 1;
        memmove(writer->out.data + length, gap.data, kept);
        length += kept;
        gap = text_from(gap, larger(kept, 1));
    }
    writer->out.length = length;
}

static bool gap_is_owed(Writer *writer) {
    const Markup *markup = writer->state;
    Decoder decoder = markup_decoder(writer, MODE_CONTENT);
    Buffer space = {0};
    decode_all(&decoder, gap_of(writer), &space);
    bool same = text_equal(buffer_text(&space), buffer_text(&markup->owed));
    buffer_free(&space);
    return same;
}

static void write_owed(Writer *writer) {
    Text owed = buffer_text(&((const Markup *)writer->state)->owed);
    for (size_t i = 0; i < owed.length; i++)
        buffer_add(&writer->out,
                   owed.data[i] == '\n' ? writer->line_end : text_slice(owed, i, i + 1));
}

/* True if the gap now suits the unclosed text before it. */
static bool pay_owed(Writer *writer) {
    const Markup *markup = writer->state;
    Text gap = gap_of(writer);
    if (!markup->unclosed_has_text || gap_is_owed(writer))
        return true;
    if (writer->may_respace && gap.length)
        return writer->has_respaced = true;
    if (!text_is_space(gap) || (has_line_end(gap) && !has_line_end(buffer_text(&markup->owed))))
        return false;
    writer->out.length = writer->gap_start;
    write_owed(writer);
    return true;
}

static void close_explicitly(Writer *writer) {
    const Markup *markup = writer->state;
    Text gap = writer_join(writer, gap_of(writer), TEXT(""), TEXT(""));
    OpenTags open = open_tags(&markup->open);
    writer->out.length = writer->gap_start;
    if (markup->unclosed_has_text)
        write_owed(writer);
    while (open.count-- > markup->ancestors) {
        buffer_add(&writer->out, TEXT("</"));
        write_name(writer, name_in_label(open.at[open.count].name), markup_style(writer)->is_upper);
        buffer_add_char(&writer->out, '>');
    }
    writer->gap_start = writer->out.length;
    buffer_add(&writer->out, gap);
}

static bool closes_unclosed(const Markup *markup, NextToken next, OpenTag tag) {
    OpenTags open = open_tags(&markup->open);
    if (next == NEXT_START_TAG)
        return html_open_after_start(open, html_tag(tag.name, open)) == markup->ancestors;
    if (next == NEXT_END_TAG)
        return html_open_after_end(open, tag) == markup->ancestors - 1;
    return next == NEXT_NOTHING;
}

void make_gap_insignificant(Writer *writer, const Parent *parent, NextToken next, OpenTag tag) {
    Markup *markup = writer->state;
    bool has_unclosed = open_tags(&markup->open).count > markup->ancestors;
    bool is_absorbed = has_unclosed && closes_unclosed(markup, next, tag) && pay_owed(writer);
    if (has_unclosed && !is_absorbed)
        close_explicitly(writer);
    if (!is_absorbed && (parent->has_text || parent->keeps_space))
        strip_space(writer);
    markup->open.length = smaller(markup->open.length, markup->ancestors * sizeof(OpenTag));
}

void leave_unclosed(Writer *writer, const Parent *element) {
    Markup *markup = writer->state;
    writer->keeps_gap_open = true;
    if (open_tags(&markup->open).count > markup->ancestors--)
        return;
    markup->unclosed_has_text = element->has_text || element->keeps_space;
    if (!markup->unclosed_has_text)
        return;
    strip_space(writer);
    /* The last text's own white space becomes a debt, which the layout after it will often pay. */
    Text written = text_slice(buffer_text(&writer->out), 0, writer->gap_start);
    Text space =
        writer->out.length == writer->gap_start ? space_before(written, written.length) : TEXT("");
    Decoder decoder = markup_decoder(writer, MODE_RAW);
    markup->owed.length = 0;
    decode_all(&decoder, space, &markup->owed);
    writer->gap_start = writer->out.length -= space.length;
}

Text trailing_space(Writer *writer, const Piece *text) {
    if (!(text->flags & PIECE_SPACE_PAST_END))
        return TEXT("");
    Text value = tree_text(markup_text(text->tree));
    Decoder decoder = markup_decoder(writer, text_mode_of(text));
    Buffer within = {0};
    decode_all(&decoder, piece_text(writer->document, text), &within);
    size_t kept = larger(smaller(within.length, value.length), text_trim_end(value).length);
    buffer_free(&within);
    return text_from(value, kept);
}

void note_unclosed_in(Writer *writer, const Piece *piece) {
    Markup *markup = writer->state;
    for (; piece && piece->flags & PIECE_NO_END_TAG;
         piece = piece->count ? &piece->children[piece->count - 1] : NULL) {
        OpenTag tag = html_tag(markup_tag(piece->tree), open_tags(&markup->open));
        buffer_push(&markup->open, &tag, sizeof tag);
        markup->unclosed_has_text = piece->flags & (PIECE_HAS_TEXT | PIECE_KEEPS_SPACE);
    }
    markup->owed.length = 0;
    if (piece)
        buffer_add(&markup->owed, trailing_space(writer, piece));
}
