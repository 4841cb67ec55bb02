/* Reading files, and replacing them so that a crash leaves the old one or the new one. */
#ifndef FOCAL_CORE_FILE_H
#define FOCAL_CORE_FILE_H

#include "core/context.h"

/* Reads a whole file, or standard input for "-", into the context. */
bool file_read(Context *cx, const char *path, Text *bytes);

/* True for anything readable by name but a folder. */
bool file_exists(const char *path);

/* Gives the file new contents atomically. It keeps its mode, owner and extended attributes, is
 * written through symbolic links, and is not touched if it holds `bytes` already. With `expected`,
 * it is refused unless the file still holds exactly that. A new file that is private is
 * for its owner alone. */
bool file_replace(Context *cx, const char *path, Text bytes, const Text *expected, bool is_private);

/* The same in steps, for replacing several files together: stage each, then rename each copy. */
typedef struct Staged {
    const char *target; /* past any symbolic links */
    const char *copy;   /* beside it; NULL on failure */
} Staged;

Staged file_staging(Context *cx, const char *path, const char *name);
bool file_stage(Context *cx, Staged staged, Text bytes, bool is_private);
bool file_rename(Context *cx, const char *from, const char *to);

bool file_holds(Context *cx, const char *path, Text bytes, bool *answer);
bool file_is_unchanged(Context *cx, const char *path, Text expected);

/* It is no failure if there is no such file. */
bool file_remove(Context *cx, const char *path);

/* Makes the folder and those above it, for their owner alone. */
bool make_folders(Context *cx, const char *path);

/* The length of the folder part of a path, with its slash. */
int folder_length(const char *path);

/* Fails with "cannot ACTION PATH" and errno's reason. Returns false. */
bool system_failure(Context *cx, const char *action, const char *path);

#endif
