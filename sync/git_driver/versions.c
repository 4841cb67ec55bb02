#include "sync/git_driver/versions.h"

#include "documents/checked_write.h"
#include "documents/open.h"
#include "xml/markup.h"

static Text finished(Context *cx, Buffer *bytes, bool done) {
    Text text = {NULL, bytes->length};
    text.data = buffer_finish(cx, bytes);
    return done ? text : (Text){0};
}

static Text written(Context *cx, const Document *document, const Tree *tree) {
    Buffer bytes = {0};
    return finished(
        cx, &bytes,
        checked_write(cx, document, (WriteCheck){tree, .allows_respacing = true}, &bytes));
}

bool document_read_like(Context *cx, const Document *model, Text bytes, Document *document) {
    *document = (Document){model->name, model->codec, bytes, .number = READ_BACK_DOCUMENT,
                           .has_layout = true};
    return bytes.data && document_read(cx, document);
}

/* A binary plist is merged as the XML that says the same. */
static bool make_textual(Context *cx, Document *document) {
    Document blank;
    return blank_document(cx, &xml_codec, document->name, NULL, &blank) &&
           document_read_like(cx, &blank, written(cx, &blank, document->tree), document);
}

typedef enum LineEnds { ENDS_MIXED, ENDS_LF, ENDS_CRLF } LineEnds;

static LineEnds line_ends_of(Text text) {
    size_t counts[2] = {0, 0};
    for (size_t i = 0; i < text.length; i++)
        counts[i && text.data[i - 1] == '\r'] += text.data[i] == '\n';
    return !counts[0] == !counts[1] ? ENDS_MIXED : counts[0] ? ENDS_LF : ENDS_CRLF;
}

static bool change_line_ends(Context *cx, Document *document, LineEnds ends) {
    Buffer text = {0};
    Buffer bytes = {0};
    for (size_t i = 0; i < document->text.length; i++) {
        char c = document->text.data[i];
        buffer_add_repeated(&text, '\r', c == '\n' && ends == ENDS_CRLF);
        buffer_add_repeated(&text, c, c != '\r' || text_at(document->text, i + 1) != '\n');
    }
    bool done = buffer_ok(cx, &text) &&
                encoding_encode(cx, &document->encoding, buffer_text(&text), &bytes);
    buffer_free(&text);
    return document_read_like(cx, &(Document){document->name, document->codec},
                              finished(cx, &bytes, done), document);
}

static bool have_one_encoding(const Encoding *a, const Encoding *b) {
    return a->charset == b->charset && a->has_mark == b->has_mark && !strcmp(a->name, b->name);
}

bool versions_read(Context *cx, const char *name, const Codec *codec, const Text bytes[SIDES],
                   FileVersions *versions, Side *unreadable) {
    Document *documents = versions->documents;
    LineEnds ends[SIDES];
    for (Side side = *unreadable = BASE; side < SIDES; *unreadable = ++side) {
        if (!document_read_like(cx, &(Document){name, codec}, bytes[side], &documents[side]))
            return false;
        if (documents[side].unclosed && !documents[BASE].unclosed)
            return REFUSE(cx, "it seems to be cut off");
        if (codec->is_binary && side == SIDE_A)
            versions->binary = allocate_copy(cx, &documents[side], sizeof(Document));
        if (codec->is_binary && !make_textual(cx, &documents[side]))
            return false;
        ends[side] = line_ends_of(documents[side].text);
    }
    *unreadable = SIDE_A;
    LineEnds merged = ends[ends[SIDE_A] == ends[BASE] ? SIDE_B : SIDE_A];
    for (Side side = BASE; side < SIDES; side++)
        if (merged != ENDS_MIXED && ends[side] != ENDS_MIXED && ends[side] != merged &&
            !change_line_ends(cx, &documents[side], merged))
            return false;
    versions->encoding =
        documents[have_one_encoding(&documents[SIDE_A].encoding, &documents[BASE].encoding)
                      ? SIDE_B
                      : SIDE_A]
            .encoding;
    return !cx->error->raised;
}

Text versions_encode(Context *cx, const FileVersions *versions, Text text) {
    Buffer bytes = {0};
    return finished(cx, &bytes,
                    text.data && encoding_encode(cx, &versions->encoding, text, &bytes));
}

Text versions_finish(Context *cx, const FileVersions *versions, Text bytes) {
    Document document;
    if (!versions->binary)
        return bytes;
    return document_read_like(cx, versions->documents, bytes, &document)
               ? written(cx, versions->binary, document.tree)
               : (Text){0};
}
