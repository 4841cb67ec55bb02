/* The three versions of a file as texts in one encoding and with one kind of line end, and the way
 * back from such a text to the file's bytes. */
#ifndef FOCAL_SYNC_GIT_DRIVER_VERSIONS_H
#define FOCAL_SYNC_GIT_DRIVER_VERSIONS_H

#include "formats/document.h"
#include "sync/merge/merge.h"

typedef struct FileVersions {
    Document documents[SIDES];
    Encoding encoding;      /* as the merge has it */
    const Document *binary; /* ours, if the documents only stand for files that are not text */
} FileVersions;

/* On failure `*unreadable` is the version to blame. */
bool versions_read(Context *cx, const char *name, const Codec *codec, const Text bytes[SIDES],
                   FileVersions *versions, Side *unreadable);

/* Reads bytes of the same format as `model`. */
bool document_read_like(Context *cx, const Document *model, Text bytes, Document *document);

/* Each gives NULL on failure. The second is for a text with no markers. */
Text versions_encode(Context *cx, const FileVersions *versions, Text text);
Text versions_finish(Context *cx, const FileVersions *versions, Text bytes);

#endif
