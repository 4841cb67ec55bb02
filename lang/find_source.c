#include "lang/find_source.h"

#include "core/encoding.h"
#include "core/file.h"
#include "core/utf8.h"
#include "lang/library.h"

Source *source_from_bytes(Context *cx, const char *name, Text bytes) {
    Source *source = allocate_copy(cx, &(Source){.name = name}, sizeof *source);
    Encoding encoding;
    encoding_detect(bytes, &encoding);
    if (!source || !name)
        return NULL;
    bool decoded = encoding_decode(cx, &encoding, bytes, &source->text);
    size_t valid = utf8_valid_length(source->text);
    if (decoded && valid == source->text.length)
        return source;
    source->text.length = valid;
    context_fail(cx, "a program must be saved as UTF-8, and this byte is not");
    error_in_program(cx->error, (Place){source, (uint32_t)valid, 1});
    return NULL;
}

static const LibraryFile *shipped(const char *name) {
    for (size_t i = 0; i < library_file_count; i++)
        if (strcmp(library_files[i].name, name) == 0)
            return &library_files[i];
    return NULL;
}

Location source_locate(Context *cx, const char *file, const char *neighbour,
                       const char *search_path) {
    if (neighbour) {
        const char *slash = strrchr(neighbour, '/');
        const char *path =
            format_string(cx, "%.*s%s", slash ? (int)(slash - neighbour) + 1 : 0, neighbour, file);
        if (path && strcmp(path, neighbour) != 0 && file_exists(path))
            return (Location){path, false};
    }
    for (const char *folder = search_path; folder && *folder;) {
        size_t length = strcspn(folder, ":");
        const char *path = format_string(cx, "%.*s/%s", (int)length, folder, file);
        if (length && path && file_exists(path))
            return (Location){path, false};
        folder += length + (folder[length] == ':');
    }
    const LibraryFile *found = shipped(file);
    return (Location){found ? found->name : NULL, true};
}

Source *source_read(Context *cx, Location location) {
    Text bytes = {0};
    const LibraryFile *file = location.is_shipped ? shipped(location.name) : NULL;
    if (file)
        bytes = file->text;
    else if (!file_read(cx, location.name, &bytes))
        return NULL;
    Source *source = source_from_bytes(cx, copy_text(cx, text_of(location.name)), bytes);
    if (source)
        source->is_library = file;
    return source;
}
