/* Finding and reading the files of programs and modules. */
#ifndef FOCAL_LANG_FIND_SOURCE_H
#define FOCAL_LANG_FIND_SOURCE_H

#include "core/context.h"

/* Decodes the bytes, which must outlive the context. */
Source *source_from_bytes(Context *cx, const char *name, Text bytes);

/* Where a file was found. */
typedef struct Location {
    const char *name; /* NULL if nowhere */
    bool is_shipped;
} Location;

/* Looks for `file` beside `neighbour` (if given, and not at `neighbour` itself), then on the search
 * path, then in the shipped library. */
Location source_locate(Context *cx, const char *file, const char *neighbour,
                       const char *search_path);
Source *source_read(Context *cx, Location location);

#endif
