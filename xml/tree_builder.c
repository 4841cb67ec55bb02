#include "xml/tree_builder.h"

#include "trees/compare.h"

enum { LONGEST_FOLDED = 16 << 10 };

static inline void extend_run(Builder *builder, size_t start, size_t end, bool must_copy) {
    Piece *run = &builder->run;
    if (!builder->in_run) {
        uint32_t at = (uint32_t)start;
        *run = (Piece){
            .start = at, .body = at, .close = at, .end = at, .flags = PIECE_TEXT | PIECE_BLANK};
        builder->in_run = true;
        builder->is_copied = false;
        builder->copied.length = 0;
    }
    if (!builder->is_copied && (must_copy || start != run->end)) {
        buffer_add(&builder->copied, text_slice(builder->reader->text, run->start, run->end));
        builder->is_copied = true;
    }
    run->end = (uint32_t)larger(end, run->end);
}

static void solid_up_to(Builder *builder, size_t end) {
    builder->run.close = (uint32_t)end;
    builder->run.flags &= ~(uint32_t)PIECE_BLANK;
}

void builder_add_literal(Builder *builder, size_t start, size_t end) {
    Text text = text_slice(builder->reader->text, start, end);
    extend_run(builder, start, end, false);
    if (builder->is_copied)
        buffer_add(&builder->copied, text);
    size_t solid = text_trim_end(text).length;
    if (solid)
        solid_up_to(builder, start + solid);
}

void builder_add_spelled(Builder *builder, Text text, size_t start, size_t end, bool is_literal) {
    extend_run(builder, start, end, true);
    buffer_add(&builder->copied, text);
    if (!is_literal)
        solid_up_to(builder, end);
}

static inline const Tree *near_label(Builder *builder, const Tree **copy, const Tree *label) {
    Reader *reader = builder->reader;
    if (!*copy || !label_is_near(reader->cx, *copy))
        *copy = reader_label(reader, tree_text(label));
    return *copy ? *copy : label;
}

static const Tree *text_node(Builder *builder, Text text, size_t offset) {
    Reader *reader = builder->reader;
    const Tree *label = near_label(builder, &builder->text_label, TEXT_LABEL);
    return reader_set_origin(
        reader, tree_packed(reader->cx, label, reader_value(reader, text, offset)), offset);
}

/* Blank text is most often layout, so it gets no node until its element ends. It waits as MISSING,
 * or as a shared label if it is not spelled as it reads. */
static inline bool end_run(Builder *builder) {
    Reader *reader = builder->reader;
    Piece *run = &builder->run;
    if (!builder->in_run)
        return true;
    builder->in_run = false;
    if (!buffer_ok(reader->cx, &builder->copied))
        return false;
    Text text =
        builder->is_copied ? buffer_text(&builder->copied) : piece_text(reader->document, run);
    OpenElement *parent = builder_top(builder);
    if (!(run->flags & PIECE_BLANK) || parent->flags & PIECE_KEEPS_SPACE)
        parent->flags |= PIECE_HAS_TEXT;
    if (run->flags & PIECE_BLANK)
        run->tree = builder->is_copied ? reader_label(reader, text) : MISSING;
    else
        run->tree = text_node(builder, text, run->start);
    return reader_push(reader, run);
}

static void expect_next(const Builder *builder, OpenElement *element) {
    Reader *reader = builder->reader;
    const Tree *expected = reader->document->expected;
    if (builder_depth(builder) > 1)
        while ((expected = cursor_next(&element[-1].expected_children)) && !markup_tag(expected))
            continue;
    const Tree *body = expected ? tree_only_edge(expected).child : NULL;
    const Tree *children = body ? tree_child(reader->cx, body, CHILDREN_LABEL) : NULL;
    element->expected = expected;
    element->expected_children = list_cursor(children && tree_is_list(children) ? children : EMPTY);
    element->memory_before = arena_mark(&reader->cx->arena);
    element->labels_before = reader->labels_made;
}

OpenElement *builder_begin(Builder *builder, size_t start) {
    Reader *reader = builder->reader;
    if (!end_run(builder) || !reader_may_nest(reader, builder_depth(builder) + 1, start))
        return NULL;
    OpenElement *element = buffer_extend(&builder->open, sizeof *element);
    if (!buffer_ok(reader->cx, &builder->open))
        return NULL;
    element->attribute_count = 0;
    element->start = (uint32_t)start;
    element->first_piece = reader_piece_count(reader);
    element->expected = NULL;
    if (reader->document->expected)
        expect_next(builder, element);
    return element;
}

bool builder_open(Builder *builder, const Edge *attributes, size_t body) {
    OpenElement *element = builder_top(builder);
    size_t count = element->attribute_count;
    element->body = (uint32_t)body;
    if (count && !(element->attributes = tree_reserve_edges(builder->reader->cx, count + 1)))
        return false;
    for (size_t i = 0; i < count; i++)
        element->attributes[i] = attributes[i];
    return element->tag;
}

static bool settle_blanks(Builder *builder, const OpenElement *element) {
    Reader *reader = builder->reader;
    Piece *first = reader_piece(reader, element->first_piece);
    Piece *kept = first;
    for (Piece *piece = first, *end = reader_piece(reader, reader_piece_count(reader)); piece < end;
         piece++) {
        if (piece->flags & PIECE_BLANK && !(element->flags & PIECE_HAS_TEXT))
            continue;
        if (piece->flags & PIECE_BLANK) {
            Text text = piece->tree == MISSING ? piece_text(reader->document, piece)
                                               : tree_text(piece->tree);
            if (!(piece->tree = text_node(builder, text, piece->start)))
                return false;
        }
        /* All that one entity gives has the span of its reference, which only the first keeps. */
        if (piece->flags & PIECE_FIXED && kept > first)
            piece->start = (uint32_t)smaller(larger(piece->start, kept[-1].end), piece->end);
        if (kept != piece)
            *kept = *piece;
        kept++;
    }
    reader->pieces.length = (size_t)((char *)kept - reader->pieces.data);
    return true;
}

static size_t end_of_content(Reader *reader, const OpenElement *element) {
    size_t count = reader_piece_count(reader) - element->first_piece;
    if (!count)
        return element->body;
    Piece *last = reader_piece(reader, element->first_piece + count - 1);
    if (last->flags & PIECE_TEXT && last->close < last->end) {
        last->flags |= PIECE_SPACE_PAST_END;
        last->end = last->close;
    }
    return last->end;
}

static const Tree *element_node(Builder *builder, const OpenElement *element) {
    Reader *reader = builder->reader;
    const Tree *label = near_label(builder, &builder->children_label, CHILDREN_LABEL);
    const Tree *children =
        reader_set_origin(reader, reader_list(reader, element->first_piece), element->start);
    if (element->attribute_count)
        element->attributes[element->attribute_count] = (Edge){label, children};
    const Tree *body = element->attribute_count ? tree_finish(reader->cx, element->attributes,
                                                              element->attribute_count + 1)
                                                : tree_packed(reader->cx, label, children);
    const Tree *node =
        tree_packed(reader->cx, element->tag, reader_set_origin(reader, body, element->start));
    if (!node || !element->expected || !tree_equal(node, element->expected))
        return reader_set_origin(reader, node, element->start);
    if (reader->labels_made == element->labels_before)
        arena_rewind(&reader->cx->arena, element->memory_before);
    return element->expected;
}

bool builder_close(Builder *builder, size_t close, size_t end, uint32_t flags) {
    Reader *reader = builder->reader;
    if (!end_run(builder))
        return false;
    const OpenElement *element = builder_top(builder);
    builder->open.length -= sizeof *element;
    if (reader_piece_count(reader) > element->first_piece && !settle_blanks(builder, element))
        return false;
    if (flags & PIECE_NO_END_TAG)
        close = end = end_of_content(reader, element);
    Piece piece = {.tree = element_node(builder, element),
                   .start = element->start,
                   .body = element->body,
                   .close = (uint32_t)close,
                   .end = (uint32_t)end,
                   .flags = element->flags | flags};
    if (builder->folds && end - element->start <= LONGEST_FOLDED)
        reader_fold(reader, element->first_piece, &piece);
    else if (!reader_attach_children(reader, element->first_piece, &piece))
        return false;
    return reader_push(reader, &piece);
}

const Tree *builder_finish(Builder *builder, bool done) {
    buffer_free(&builder->open);
    buffer_free(&builder->copied);
    return done ? reader_piece(builder->reader, 0)->tree : NULL;
}
