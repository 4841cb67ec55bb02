#include "formats/document.h"

#include "core/limits.h"
#include "core/utf8.h"
#include "formats/reader.h"

static bool decode(Reader *reader) {
    Document *document = reader->document;
    const Codec *codec = document->codec;
    reader->text = document->bytes;
    if (codec->is_binary) {
        document->text = document->bytes;
        return true;
    }
    if (!encoding_detect(document->bytes, &document->encoding) && codec->find_encoding &&
        !codec->find_encoding(reader, document->bytes, &document->encoding))
        return false;
    bool decoded = encoding_decode(reader->cx, &document->encoding, document->bytes, &reader->text);
    document->text = reader->text;
    if (!decoded)
        return reader_fail_here(reader, reader->text.length);
    if (reader->text.length > LIMIT_FILE_BYTES) {
        context_past_limit(reader->cx, "the file has too many bytes", LIMIT_FILE_BYTES);
        return false;
    }
    bool is_known_valid = reader->is_valid_utf8 && reader->text.data == document->bytes.data;
    size_t valid = is_known_valid ? reader->text.length : utf8_valid_length(reader->text);
    reader->is_valid_utf8 = valid == reader->text.length;
    if (!reader->is_valid_utf8 && !codec->tolerates_bad_utf8)
        return reader_fail(reader, valid, "the byte %s is not UTF-8; save the file as UTF-8%s",
                           quoted(text_slice(reader->text, valid, valid + 1)).string,
                           codec->find_encoding ? ", or declare its encoding" : "");
    return true;
}

bool document_read(Context *cx, Document *document) {
    Reader reader = {.cx = cx, .document = document};
    if (decode(&reader))
        document->tree = document->codec->read(&reader);
    uint32_t length = (uint32_t)document->text.length;
    document->whole = (Piece){.close = length, .end = length};
    bool done = document->tree && reader_attach_children(&reader, 0, &document->whole);
    buffer_free(&reader.pieces);
    if (!done)
        error_in_file(cx->error, document->name);
    return done;
}

void document_locate_path(Context *cx, const Document *document, const Path *path) {
    Buffer printed = {0};
    (document->codec->print_path ? document->codec->print_path : path_print)(path, &printed);
    /* Where a path is too long, its end says the most. */
    Text text = buffer_text(&printed);
    size_t cut = text.length > ERROR_EXCERPT_SIZE
                     ? utf8_clip(text, text.length - ERROR_EXCERPT_SIZE).length
                     : 0;
    if (!cx->error->path[0])
        format_into(cx->error->path, sizeof cx->error->path, "%s%.*s", cut ? "..." : "",
                    (int)(text.length - cut), text.data + cut);
    error_in_file(cx->error, document->name);
    buffer_free(&printed);
}

void document_locate(Context *cx, const Document *document, Origin origin) {
    Path path = {0};
    if (cx->error->document.file[0])
        return;
    if (origin.document == document->number) {
        error_in_document(cx->error, document->name, document->text, origin.offset);
        if (!path_to_origin(document->tree, origin, &path))
            path.length = 0;
    }
    document_locate_path(cx, document, &path);
    buffer_free(&path);
}
