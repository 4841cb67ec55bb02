#include "formats/layout/writer.h"

#include "trees/compare.h"
#include "trees/list.h"

/* A long line is not searched for its start: its indentation would mean nothing. */
enum { LONGEST_LINE_SEARCHED = 4096 };

bool writer_items(Writer *writer, Sequence *sequence, const Tree *tree) {
    Edge spare[2];
    Edges edges = tree_edges(writer->cx, sequence->is_keyed ? tree : EMPTY, spare);
    sequence->count = sequence->is_keyed ? edges.count : tree->count;
    sequence->items = edges.at ? NEW_ARRAY(writer->cx, Item, sequence->count) : NULL;
    Cursor cursor = list_cursor(tree);
    for (size_t i = 0; sequence->items && i < sequence->count; i++)
        sequence->items[i] = sequence->is_keyed
                                 ? (Item){.label = edges.at[i].label, .tree = edges.at[i].child}
                                 : (Item){.tree = cursor_next(&cursor)};
    return sequence->items;
}

const Piece *writer_unfold(Writer *writer, const Piece *piece) {
    static const Piece childless;
    if (!piece || !piece->count || piece->children)
        return piece;
    const Piece *known = table_find(&writer->unfolded, TABLE_KEY(piece, 0));
    if (known)
        return known;
    Piece *opened = allocate_copy(writer->lasting, piece, sizeof *piece);
    if (opened &&
        (opened->children =
             writer->document->codec->unfold(writer->lasting, writer->document, piece)) &&
        table_store(writer->cx, &writer->unfolded, TABLE_KEY(piece, 0), opened))
        return opened;
    writer->out.failed = true;
    return &childless;
}

bool item_is_unchanged(const Item *item) {
    const Piece *old = item->old;
    if (!old || (item->label && old->label && !label_equal(item->label, old->label)))
        return false;
    /* Hashing reads every node, while comparing skips what is shared but is repeated at each level.
     */
    enum { DEEPEST_COMPARED = 64 };
    return (old->tree->depth <= DEEPEST_COMPARED ? tree_equal : tree_equal_by_hash)(item->tree,
                                                                                    old->tree);
}

bool writer_copy_unchanged(Writer *writer, const Item *item) {
    bool is_unchanged = item_is_unchanged(item);
    if (is_unchanged)
        writer_copy(writer, item->old->start, item->old->end);
    return is_unchanged;
}

Text space_before(Text text, size_t offset) {
    return text_slice(text, text_trim_end(text_slice(text, 0, offset)).length, offset);
}

Text indentation_at(Text text, size_t offset) {
    size_t start = offset;
    while (start && !is_line_end(text.data[start - 1]))
        if (offset - --start > LONGEST_LINE_SEARCHED)
            return TEXT("");
    size_t end = start;
    while (end < offset && is_blank(text.data[end]))
        end++;
    return text_slice(text, start, end);
}

bool has_line_end(Text text) {
    return text_has(text, TEXT("\n")) || text_has(text, TEXT("\r"));
}

Text writer_join(Writer *writer, Text first, Text second, Text third) {
    const Text parts[] = {first, second, third};
    char *joined = allocate(writer->cx, first.length + second.length + third.length);
    if (!joined) {
        writer->out.failed = true;
        return TEXT("");
    }
    size_t length = 0;
    for (size_t i = 0; i < COUNT_OF(parts); length += parts[i++].length)
        if (parts[i].length)
            memcpy(joined + length, parts[i].data, parts[i].length);
    return (Text){joined, length};
}

Text writer_new_line(Writer *writer, Text more) {
    Text indentation = indentation_at(buffer_text(&writer->out), writer->out.length);
    return writer_join(writer, writer->line_end, indentation, more);
}

bool writer_refuse(Writer *writer, const Tree *node, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error_raise(writer->cx->error, format, arguments);
    va_end(arguments);
    Path path = {0};
    if (!path_to_node(writer->tree, node, &path))
        path.length = 0;
    document_locate_path(writer->cx, writer->document, &path);
    buffer_free(&path);
    return false;
}

static Text first_line_end(Text text) {
    for (size_t at = 0; at < text.length; at++)
        if (is_line_end(text.data[at]))
            return text_slice(text, at, at + text_line_end(text, at));
    return TEXT("\n");
}

/* Some legacy encodings have two spellings of a character, and iconv gives back only one. */
static bool encodes_as_it_was(Context *cx, const Document *document) {
    if (document->encoding.charset != CHARSET_OTHER)
        return true;
    Buffer again = {0};
    bool same = encoding_encode(cx, &document->encoding, document->text, &again) &&
                text_equal(buffer_text(&again), document->bytes);
    buffer_free(&again);
    return same ||
           REFUSE(cx, "the file's %s cannot be written back byte for byte; save it as UTF-8",
                  encoding_name(&document->encoding));
}

static bool encode(Writer *writer, Buffer *bytes) {
    const Encoding *encoding = &writer->document->encoding;
    if (encoding->charset != CHARSET_UTF8 || encoding->has_mark)
        return encodes_as_it_was(writer->cx, writer->document) &&
               encoding_encode(writer->cx, encoding, buffer_text(&writer->out), bytes);
    *bytes = writer->out;
    writer->out = (Buffer){0};
    return true;
}

bool document_write(Context *cx, const Document *document, const Tree *tree, bool may_respace,
                    Written *written) {
    *written = (Written){0};
    if (!document->has_layout)
        return REFUSE(cx, "%s was read without its layout, so it cannot be written",
                      document->name);
    if (tree == MISSING)
        return REFUSE(cx, "there is nothing to write: the tree is missing");
    if (tree_equal(tree, document->tree)) {
        buffer_add(&written->bytes, document->bytes);
        return buffer_ok(cx, &written->bytes);
    }
    Context scratch = context_scratch(cx);
    Context lasting = context_scratch(cx);
    Writer writer = {.cx = &scratch,
                     .lasting = &lasting,
                     .document = document,
                     .tree = tree,
                     .text = document->text,
                     .line_end = first_line_end(document->text),
                     .may_respace = may_respace};
    buffer_grow(&writer.out, document->text.length + document->text.length / 16);
    bool done = buffer_ok(cx, &writer.out) && document->codec->write(&writer, tree) &&
                buffer_ok(cx, &writer.out) && encode(&writer, &written->bytes);
    written->has_respaced = writer.has_respaced;
    buffer_free(&writer.out);
    table_free(&writer.pieces_by_hash);
    table_free(&writer.unfolded);
    arena_free(&scratch.arena);
    arena_free(&lasting.arena);
    if (!done) {
        buffer_free(&written->bytes);
        error_in_file(cx->error, document->name);
    }
    return done;
}
