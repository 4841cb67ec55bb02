/* The shipped converters, one program to a kind of file: bookmarks, address books, calendars.
 *
 * C knows nothing of any of them. It asks each program for the names that docs/converters.md lists:
 * `kind`, `formats`, `format_of`, and those of the command at hand. */
#ifndef FOCAL_CONVERT_CONVERTER_H
#define FOCAL_CONVERT_CONVERTER_H

#include "formats/document.h"
#include "lang/program.h"

typedef struct Converter {
    const Program *program;
    const Tree *format; /* a label of its `formats` */
} Converter;

/* The program is NULL, without an error, where no shipped one knows the document. Set it first,
 * to NULL or to a program that is likely to, which spares loading the others. */
bool converter_for_document(Context *cx, const LoadOptions *options, const Document *document,
                            Converter *converter);

/* The same for a file that is yet to be made, by `format` or else by its name. */
bool converter_for_name(Context *cx, const LoadOptions *options, const char *name,
                        const char *format, Converter *converter);

/* Such as "an address book". */
const char *converter_kind(Context *cx, const Program *program);

/* The program's format for a file's name or a format's name, or NULL. */
const Tree *program_format_for(const Program *program, const char *name, const char *format);

/* The place of its format among the `formats`, where those that hold the most come first. */
size_t converter_format_rank(Converter converter);

/* The first of its `formats`, or NULL if it has none. */
const Tree *program_first_format(const Program *program);

/* An empty file of the format, and the tree that a new one starts from. */
bool format_template(Context *cx, Converter converter, const char *name, Document *document,
                     const Tree **tree);

/* Applies one of the program's functions, or a lens's get. */
const Tree *program_apply(Context *cx, const Program *program, const char *name,
                          const Tree *argument);

/* What one of the program's lens maps gives for the format. */
const Lens *converter_lens(Context *cx, Converter converter, const char *name);

/* What a create starts from: one of the program's formats, or else a blank document of the codec
 * that `format` or `name` gives. With neither, `document` and `source` are left as they are. */
bool program_new_document(Context *cx, const Program *program, const char *name, const char *format,
                          Document *document, const Tree **source);

#endif
