/* A program that is being loaded: load_program.c finds its files, and declare.c takes in what each
 * defines. */
#ifndef FOCAL_LANG_LOADER_H
#define FOCAL_LANG_LOADER_H

#include "lang/find_source.h"
#include "lang/program.h"

typedef struct Loader {
    Context *cx;
    const LoadOptions *options;
    bool *settings_used;
    Module *prelude, *boom_prelude; /* each is loaded when it is first needed */
    struct File *files;
    Buffer definitions; /* of Binding *: every top-level one, each after those that it uses */
    Buffer tests;
    Buffer annotated; /* of NamedLens */
    Buffer schemas;   /* of NamedSchema */
    const Source *main;
    bool is_expression; /* the main source is one */
    Program program;
    unsigned depth;
} Loader;

typedef struct File {
    Loader *loader;
    Location location;
    Module *module;
    bool is_main, is_checked;
    struct File *next;
} File;

static inline bool is_in(const Source *source, const char *extension) {
    return text_ends(text_of(source->name), text_of(extension));
}

/* `importer` is a File. */
Module *import_module(void *importer, Text name);
bool declare_file(File *file, const Source *source);

#endif
