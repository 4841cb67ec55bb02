#include "formats/reader.h"

#include "core/utf8.h"
#include "trees/list.h"

const Tree *reader_value(Reader *reader, Text text, size_t offset) {
    bool is_inside = (uintptr_t)text.data - (uintptr_t)reader->text.data < reader->text.length;
    return reader_set_origin(reader, (is_inside ? tree_value : tree_value_copy)(reader->cx, text),
                             offset);
}

const Tree *reader_label(Reader *reader, Text text) {
    size_t slot = (text.length * 29 + (unsigned char)text_at(text, 0) * 7UL +
                   (unsigned char)text_at(text, text.length / 2) * 131UL +
                   (unsigned char)text_at(text, text.length - 1) * 17UL) *
                  RECENT_WAYS % RECENT_LABELS;
    const Tree **recent = &reader->recent_labels[slot];
    for (size_t i = 0; i < RECENT_WAYS && recent[i]; i++)
        if (name_equal(tree_text(recent[i]), text) && label_is_near(reader->cx, recent[i]))
            return recent[i];
    memmove(recent + 1, recent, (RECENT_WAYS - 1) * sizeof(const Tree *));
    reader->labels_made++;
    return recent[0] = tree_value_copy(reader->cx, text);
}

void reader_restart(Reader *reader, ArenaMark mark) {
    arena_rewind(&reader->cx->arena, mark);
    memset(reader->recent_labels, 0, sizeof reader->recent_labels);
    reader->pieces.length = 0;
}

const Tree *reader_list(Reader *reader, size_t first) {
    size_t count = reader_piece_count(reader) - first;
    if (count == 1)
        return tree_packed(reader->cx, NULL, reader_piece(reader, first)->tree);
    const Tree **items = list_reserve(reader->cx, count);
    for (size_t i = 0; items && i < count; i++)
        items[i] = reader_piece(reader, first + i)->tree;
    return list_over(reader->cx, items, count);
}

const Tree *reader_record(Reader *reader, size_t first, const char *what) {
    size_t count = reader_piece_count(reader) - first;
    if (count == 1)
        return tree_packed(reader->cx, reader_piece(reader, first)->label,
                           reader_piece(reader, first)->tree);
    Edge *draft = tree_reserve_edges(reader->cx, count);
    for (size_t i = 0; draft && i < count; i++)
        draft[i] =
            (Edge){reader_piece(reader, first + i)->label, reader_piece(reader, first + i)->tree};
    const Tree *record = tree_finish(reader->cx, draft, count);
    size_t repeated = record ? tree_repeated_label(record) : count;
    if (repeated == count)
        return record;
    const Piece *piece = reader_piece(reader, first + repeated);
    reader_fail(reader, piece->start, "the %s %s is there twice", what,
                quoted(tree_text(piece->label)).string);
    return NULL;
}

bool reader_attach_children(Reader *reader, size_t first, Piece *parent) {
    size_t count = reader_piece_count(reader) - first;
    reader->pieces.length = first * sizeof(Piece);
    if (!count || !reader->document->has_layout)
        return true;
    parent->count = (uint32_t)count;
    return (parent->children =
                allocate_copy(reader->cx, reader_piece(reader, first), count * sizeof(Piece)));
}

bool reader_refuse_nesting(Reader *reader, size_t offset) {
    context_past_limit(reader->cx, "the document is nested too deeply", LIMIT_DOCUMENT_NESTING);
    return reader_fail_here(reader, offset);
}

bool reader_fail_here(Reader *reader, size_t offset) {
    error_in_document(reader->cx->error, reader->document->name, reader->text, offset);
    return false;
}

bool reader_fail(Reader *reader, size_t offset, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error_raise(reader->cx->error, format, arguments);
    va_end(arguments);
    return reader_fail_here(reader, offset);
}

bool reader_guess_encoding(Reader *reader, Text bytes, Encoding *encoding) {
    reader->is_valid_utf8 = utf8_valid_length(bytes) == bytes.length;
    *encoding = reader->is_valid_utf8 ? (Encoding){0} : encoding_guess(bytes);
    size_t at =
        encoding->charset == CHARSET_UTF8 ? bytes.length : encoding_find_other_script(bytes);
    return at == bytes.length || reader_fail(reader, at,
                                             "this text is neither UTF-8 nor Western, and the file "
                                             "does not say what it is; save it as UTF-8");
}
