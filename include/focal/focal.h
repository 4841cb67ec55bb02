/* libfocal: lenses between documents and views. These comments are the reference; trees.h,
 * lenses.h, sync.h and check.h have the rest.
 *
 * Ownership. Everything that a function returns belongs to the context that it was given, and lives
 * until that context is freed. Nothing else is ever freed by the caller. Strings and bytes that are
 * passed in are copied.
 *
 * Errors. A function that fails returns NULL, false, or bytes whose `data` is NULL, and focal_error
 * says why. Given such a result as an argument, a function fails in turn and leaves the first error
 * as it is, so a chain of calls needs one check. The library never prints and never exits.
 *
 * Threads. A context is for one thread at a time. Programs, lenses and trees never change, so other
 * contexts on other threads may use them while their own context lives. */
#ifndef FOCAL_FOCAL_H
#define FOCAL_FOCAL_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

// clang-format off
#ifdef __cplusplus
#define FOCAL_BEGIN_DECLARATIONS extern "C" { _Pragma("GCC visibility push(default)")
#define FOCAL_END_DECLARATIONS _Pragma("GCC visibility pop") }
#else
#define FOCAL_BEGIN_DECLARATIONS _Pragma("GCC visibility push(default)")
#define FOCAL_END_DECLARATIONS _Pragma("GCC visibility pop")
#endif
// clang-format on

FOCAL_BEGIN_DECLARATIONS

typedef struct FocalContext FocalContext;
typedef struct FocalProgram FocalProgram;
typedef struct FocalLens FocalLens;
typedef struct FocalDocument FocalDocument;
typedef struct FocalTree FocalTree;

/* Bytes, which may hold NULs. */
typedef struct FocalBytes {
    const char *data;
    size_t length;
} FocalBytes;

static inline FocalBytes focal_bytes(const char *string) {
    FocalBytes bytes = {string, string ? strlen(string) : 0};
    return bytes;
}

/* Such as "0.1.0". */
const char *focal_version(void);

/* ---- Contexts and errors ---- */

/* NULL if there is no memory. */
FocalContext *focal_context_new(void);
void focal_context_free(FocalContext *context);

/* Sets who receives what a lens wants a person to see, such as a `probe`'s output. */
void focal_set_listener(FocalContext *context, void (*hear)(void *data, const char *message),
                        void *data);

/* What is unknown is "" or 0. Lines and columns count from 1, and columns count characters. */
typedef struct FocalError {
    const char *message;
    const char *program; /* the place in the program */
    size_t program_line, program_column;
    const char *document; /* the place in the document */
    size_t document_line, document_column;
    const char *path;
} FocalError;

/* Why the last call failed, or NULL if it did not. It lasts until the next call. */
const FocalError *focal_error(FocalContext *context);

/* The same as the `focal` command prints it, with the program's line; "" if there is no error. */
const char *focal_error_report(FocalContext *context);

/* ---- Programs ---- */

/* Replaces the top-level name with this text in programs that are loaded from now on. */
bool focal_set_name(FocalContext *context, const char *name, const char *text);

/* Gives `.bx` programs that are loaded from now on these DTDs. NULL stands for the one beside it.
 */
bool focal_set_dtds(FocalContext *context, const char *source_path, const char *view_path);

/* A path that names no file is looked up on FOCAL_PATH, then in the shipped library. */
const FocalProgram *focal_program_load(FocalContext *context, const char *path);

/* A program from memory. `name` is for errors. */
const FocalProgram *focal_program_parse(FocalContext *context, const char *name, const char *text);

/* A program whose one lens is this expression. */
const FocalProgram *focal_program_expression(FocalContext *context, const char *expression);

/* For a NULL name: `main`, or else the last lens defined. */
const FocalLens *focal_program_lens(FocalContext *context, const FocalProgram *program,
                                    const char *name);

size_t focal_program_test_count(const FocalProgram *program);

/* Runs one of the program's tests; a failure is an error. `*shown` is set to what the test has to
 * show: the result for `= ?`, the two trees that differ, or "". */
bool focal_program_test(FocalContext *context, const FocalProgram *program, size_t index,
                        const char **shown);

/* ---- Documents ---- */

typedef enum FocalReading {
    FOCAL_READ_SOURCE,      /* a document that may be written back */
    FOCAL_READ_SOURCE_ONLY, /* one that will not be: quicker, and smaller */
    FOCAL_READ_VIEW,        /* a view in "tree", "json", "xml" or "text" notation */
} FocalReading;

/* `format` is a name such as "xml", or NULL to tell it from the content and the file's name. */
const FocalDocument *focal_document_parse(FocalContext *context, const char *name, FocalBytes bytes,
                                          const char *format, FocalReading reading);

/* The same for a file. "-" is standard input. */
const FocalDocument *focal_document_load(FocalContext *context, const char *path,
                                         const char *format, FocalReading reading);

const FocalTree *focal_document_tree(const FocalDocument *document);
const char *focal_document_format(const FocalDocument *document);

/* The document's bytes, changed as little as they can be to hold `tree`. They are read back, and
 * refused unless they give that tree. */
FocalBytes focal_document_write(FocalContext *context, const FocalDocument *document,
                                const FocalTree *tree);

/* Checks an XML document against a DTD, an XML Schema or a RELAX NG grammar. Nothing is fetched.
 * While it runs it replaces libxml2's entity loader, which the whole process shares. */
bool focal_document_validate(FocalContext *context, const FocalDocument *document,
                             const char *schema_path);

/* A whole file. "-" is standard input. */
FocalBytes focal_file_load(FocalContext *context, const char *path);

/* Replaces a file atomically, keeping its mode and owner, and writing through a symbolic link. If
 * `read_from_it` is not NULL, the file must still be as it was when that document was read. */
bool focal_file_save(FocalContext *context, const char *path, FocalBytes bytes,
                     const FocalDocument *read_from_it);

/* ---- Running lenses ---- */

/* The format of the sources that the lens is written for: "text" for a string lens, "xml" for a
 * BiFluX program, and otherwise NULL. */
const char *focal_lens_format(const FocalLens *lens);

/* The same for its views, with "tree" in NULL's place. */
const char *focal_lens_notation(const FocalLens *lens);

/* Has later gets and puts tell the listener the tree after each step of the program. */
void focal_set_trace(FocalContext *context, bool traces);

/* Runs later gets and puts for someone with this clearance, such as "Public,Tainted". A Tainted put
 * that could change trusted data is refused, and so is a Public get that could show a secret. Under
 * Public the listener hears nothing, and no error quotes a source. */
bool focal_set_clearance(FocalContext *context, const char *clearance);

const FocalTree *focal_get(FocalContext *context, const FocalLens *lens, const FocalTree *source);
const FocalTree *focal_put(FocalContext *context, const FocalLens *lens, const FocalTree *view,
                           const FocalTree *source);
const FocalTree *focal_create(FocalContext *context, const FocalLens *lens, const FocalTree *view);

enum {
    FOCAL_NO_VERIFY = 1, /* skips the check that the result gives the view back */
    FOCAL_EXPLAIN = 2,   /* tells the listener what was matched, moved, created and deleted */
};

/* Puts the view into the document, writes the result and checks it. */
FocalBytes focal_put_document(FocalContext *context, const FocalLens *lens, const FocalTree *view,
                              const FocalDocument *source, unsigned flags);

/* The same for a new document, to be called `name`. Its format is `format`, or else that of the
 * name, or else the one that the created tree suits. If the program lists `formats`, it is one of
 * those, and the view is put into its template. `name` and `format` may be NULL. */
FocalBytes focal_create_document(FocalContext *context, const FocalProgram *program,
                                 const FocalLens *lens, const FocalTree *view, const char *name,
                                 const char *format, unsigned flags);

/* A view in "tree", "json" or "xml" notation, with a line end after it; or as "text", as it is. */
FocalBytes focal_tree_print(FocalContext *context, const FocalTree *tree, const char *notation);

/* The same, handed to `take` a part at a time, so that it is never all in memory. If `take` returns
 * false, it is not called again. */
bool focal_tree_stream(FocalContext *context, const FocalTree *tree, const char *notation,
                       bool (*take)(void *data, const char *bytes, size_t length), void *data);

/* ---- Bookmarks, address books and calendars ---- */

/* The document in another format of its kind: `format`, or if that is NULL, the one that a file
 * called `name` has. The listener is told, by count, what that format could not hold. */
FocalBytes focal_convert(FocalContext *context, const FocalDocument *source, const char *name,
                         const char *format);

FOCAL_END_DECLARATIONS

#endif
