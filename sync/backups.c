#include "sync/archive.h"

#include "core/date_time.h"
#include "core/utf8.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { BACKUPS_KEPT = 10, KEY_SHOWN = 8, LONGEST_NAME = 200 };

bool make_folders(Context *cx, const char *path) {
    char *partial = copy_text(cx, text_of(path));
    for (char *slash = partial; slash;) {
        slash = strchr(slash + 1, '/');
        if (slash)
            *slash = '\0';
        if (mkdir(partial, 0700) != 0 && errno != EEXIST)
            return system_failure(cx, "make the folder", partial);
        if (slash)
            *slash = '/';
    }
    return partial;
}

/* A backup is called KEY-NUMBER-NAME, and its numbers count up. */
const char *backup_save(Context *cx, const char *folder, const ReplicaFile *replica) {
    struct dirent **entries = NULL;
    int count = make_folders(cx, folder) ? scandir(folder, &entries, NULL, alphasort) : -1;
    if (count < 0) {
        system_failure(cx, "read the folder", folder);
        return NULL;
    }
    int64_t last = 0;
    size_t kept = 1;
    bool fine = true;
    for (int i = count; i-- > 0; free(entries[i])) {
        Text name = text_of(entries[i]->d_name);
        int64_t number = 0;
        if (!text_starts(name, (Text){replica->key, KEY_SHOWN}) || name.length <= KEY_SHOWN + 1 ||
            !parse_natural(
                text_slice(name, KEY_SHOWN + 1, text_find(name, KEY_SHOWN + 1, TEXT("-"))),
                &number))
            continue;
        last = number > last ? number : last;
        const char *path =
            ++kept > BACKUPS_KEPT ? format_string(cx, "%s/%s", folder, name.data) : NULL;
        fine = fine && (!path || file_remove(cx, path));
    }
    free(entries);
    /* The archive names it, and holds only UTF-8. */
    Text name = utf8_clip(text_of(replica->path + folder_length(replica->path)), LONGEST_NAME);
    const char *path = format_string(cx, "%s/%.*s-%08lld-%.*s", folder, KEY_SHOWN, replica->key,
                                     (long long)last + 1, (int)utf8_valid_length(name), name.data);
    return fine && path && file_replace(cx, path, *replica->old, NULL, true) ? path : NULL;
}
