#include "sync/archive/archive.h"

#include "core/utf8.h"
#include "formats/json/json.h"
#include "trees/print_notation.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

#define OPENING "{version = \"2\", "

const char *bytes_digest(Context *cx, Text bytes) {
    XXH128_hash_t hash = XXH3_128bits(bytes.data, bytes.length);
    return format_string(cx, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
}

static const Tree *parse(Context *cx, const char *path, Text bytes) {
    Document document = {.name = path, .codec = &tree_codec, .bytes = bytes};
    if (!document_read(cx, &document)) {
        error_preface(cx->error, "the archive is damaged; remove it to start again from the union");
        return NULL;
    }
    Text version = field_text(document.tree, "version");
    if (text_is(version, "2") && !tree_is_cell(field(document.tree, "replicas")))
        return FAIL(cx,
                    "the archive %s has version \"2\", but not its list of files; remove it to "
                    "start again from the union",
                    path);
    if (text_is(version, "1") || text_is(version, "2"))
        return document.tree;
    if (version.length)
        return FAIL(cx, "the archive %s has version %s, and this Focal reads versions 1 and 2",
                    path, quoted(version).string);
    return FAIL(cx, "%s is not an archive", path);
}

const Tree *archive_read_all(Context *cx, const char *path, Text *bytes) {
    return file_read(cx, path, bytes) ? parse(cx, path, *bytes) : NULL;
}

const Tree *archive_read_header(Context *cx, const char *path) {
    FILE *file = fopen(path, "re");
    char *line = NULL;
    size_t size = 0;
    ssize_t length = file ? getline(&line, &size, file) : -1;
    Text first = {line, length < 0 ? 0 : (size_t)length};
    bool is_header = text_starts(first, TEXT(OPENING)) && text_ends(first, TEXT(",\n"));
    const char *closed = is_header ? format_string(cx, "%s}", line) : NULL;
    free(line);
    /* It was only read, so a failure to close loses nothing. */
    if (file)
        (void)fclose(file);
    if (is_header)
        return closed ? parse(cx, path, text_of(closed)) : NULL;
    return archive_read_all(cx, path, &first);
}

void archive_print(const Tree *header, Text body, Buffer *out) {
    notation_print_line(header, out);
    out->length -= !out->failed;
    buffer_add_string(out, ",\n");
    buffer_add(out, body);
    buffer_add_string(out, "}\n");
}

const Tree *path_value(Context *cx, const char *path) {
    Buffer escaped = {0};
    Text text = text_of(path ? path : "");
    for (size_t at = 0; at < text.length;) {
        uint32_t code = 0;
        size_t length = utf8_decode(text, at, &code);
        if (length && code != '%')
            buffer_add(&escaped, text_slice(text, at, at + length));
        else
            buffer_format(&escaped, "%%%02X", (unsigned char)text.data[at]);
        at += larger(length, 1);
    }
    return or_missing(tree_value_from_buffer(cx, &escaped));
}

const char *path_from_text(Context *cx, Text text) {
    Buffer path = {0};
    for (size_t at = 0; at < text.length; at++) {
        int high = text.data[at] == '%' ? hex_value(text_at(text, at + 1)) : -1;
        int low = high < 0 ? -1 : hex_value(text_at(text, at + 2));
        buffer_add_char(&path, (char)(low < 0 ? text.data[at] : high * 16 + low));
        at += low < 0 ? 0 : 2;
    }
    const char *result = buffer_finish(cx, &path);
    return result ? result : "";
}
