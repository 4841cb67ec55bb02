/* Git's line merge, from libgit2. That is loaded when it is first needed, as it brings network
 * libraries with it that would slow the start of every other command. */
#include "sync/git_driver/lines.h"

#include <dlfcn.h>
#include <git2.h>
#include <pthread.h>

#define LIBRARY_NAME "libgit2.so." LIBGIT2_SOVERSION

typedef struct Library {
    int (*init)(void);
    int (*merge)(git_merge_file_result *, const git_merge_file_input *,
                 const git_merge_file_input *, const git_merge_file_input *,
                 const git_merge_file_options *);
    void (*free)(git_merge_file_result *);
    bool is_ready;
} Library;

static Library library;

/* ISO C has no cast from an object's address to a function's. */
static bool find_function(void *handle, const char *name, void *function) {
    void *address = handle ? dlsym(handle, name) : NULL;
    memcpy(function, &address, sizeof address);
    return address;
}

static void load(void) {
    void *handle = dlopen(LIBRARY_NAME, RTLD_LAZY | RTLD_LOCAL);
    library.is_ready = find_function(handle, "git_libgit2_init", &library.init) &&
                       find_function(handle, "git_merge_file", &library.merge) &&
                       find_function(handle, "git_merge_file_result_free", &library.free) &&
                       library.init() > 0;
}

static LineMerge merge_with(Context *cx, const Text texts[SIDES],
                            const git_merge_file_options *options) {
    git_merge_file_input inputs[SIDES];
    for (Side side = BASE; side < SIDES; side++)
        inputs[side] = (git_merge_file_input){GIT_MERGE_FILE_INPUT_VERSION, texts[side].data,
                                              texts[side].length};
    git_merge_file_result result = {0};
    if (library.merge(&result, &inputs[BASE], &inputs[SIDE_A], &inputs[SIDE_B], options) < 0) {
        context_fail(cx, "libgit2 could not merge the lines");
        return (LineMerge){0};
    }
    Text text = {result.ptr ? result.ptr : "", result.len};
    LineMerge merged = {{copy_text(cx, text), text.length}, result.automergeable};
    library.free(&result);
    return merged;
}

LineMerge line_merge(Context *cx, const Text texts[SIDES], const FocalMergeOptions *options,
                     Side favoured) {
    static const git_merge_file_favor_t favours[] = {
        GIT_MERGE_FILE_FAVOR_NORMAL, GIT_MERGE_FILE_FAVOR_OURS, GIT_MERGE_FILE_FAVOR_THEIRS};
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (pthread_once(&once, load) || !library.is_ready) {
        context_fail(cx, "merging needs the library " LIBRARY_NAME
                         ", which cannot be loaded; install libgit2");
        return (LineMerge){0};
    }
    git_merge_file_options chosen = {
        GIT_MERGE_FILE_OPTIONS_VERSION,
        version_label(options, BASE),
        version_label(options, SIDE_A),
        version_label(options, SIDE_B),
        favours[favoured],
        options->style == FOCAL_STYLE_DIFF3    ? GIT_MERGE_FILE_STYLE_DIFF3
        : options->style == FOCAL_STYLE_ZDIFF3 ? GIT_MERGE_FILE_STYLE_ZDIFF3
                                               : GIT_MERGE_FILE_SIMPLIFY_ALNUM,
        (unsigned short)(options->marker_size ? options->marker_size : USUAL_MARKER_SIZE)};
    LineMerge merged = merge_with(cx, texts, &chosen);
    if (!merged.text.data || merged.is_clean)
        return merged;
    /* `git merge` aligns by histogram, and of libgit2's ways this one is the nearest to that. */
    chosen.flags |= GIT_MERGE_FILE_DIFF_PATIENCE;
    LineMerge patient = merge_with(cx, texts, &chosen);
    return patient.is_clean || !patient.text.data ? patient : merged;
}
