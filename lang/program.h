/* Loading a program with its modules: parse and check them all, then evaluate. */
#ifndef FOCAL_LANG_PROGRAM_H
#define FOCAL_LANG_PROGRAM_H

#include "lang/scope.h"
#include "lang/value.h"
#include "schemas/print.h"

typedef struct Setting {
    Text name, value;
} Setting;

typedef struct LoadOptions {
    const Setting *settings; /* each replaces the top-level definitions of a name */
    size_t setting_count;
    const char *search_path; /* folders with colons between them, or NULL */
    long long now;
    const char *source_dtd, *view_dtd; /* of a main file in BiFluX, or NULL */
} LoadOptions;

typedef struct Program {
    const char *name;
    const Module *module;
    const Binding *last_lens;
    const Test *tests; /* those of its own file */
    size_t test_count;
    const NamedLens *annotated; /* the same, with one for each time that a function made one */
    size_t annotated_count;
    const NamedSchema *schemas;
    size_t schema_count;
} Program;

/* A path that names no file is looked up on the search path, then among the shipped files. */
const Program *program_load(Context *cx, const char *path, const LoadOptions *options);

const Program *program_load_shipped(Context *cx, const char *name, const LoadOptions *options);

/* The same from memory. Modules are found as for a file in the current folder. */
const Program *program_from_text(Context *cx, const char *name, Text text,
                                 const LoadOptions *options);
const Program *program_from_expression(Context *cx, Text text, const LoadOptions *options);

/* The value of a name, which may be qualified; FAILED, without an error, if there is none. */
Value program_value(const Program *program, const char *name);

/* For NULL, `main` or else the last lens defined. */
const Lens *program_lens(Context *cx, const Program *program, const char *name);

#endif
