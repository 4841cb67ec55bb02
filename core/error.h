/* An error: a message, the place in the program and the place in the document.
 *
 * It holds copies and allocates nothing, so it outlives whatever failed and can say "out of
 * memory". The first failure wins: callers further up only add the places that they know. */
#ifndef FOCAL_CORE_ERROR_H
#define FOCAL_CORE_ERROR_H

#include "core/text.h"

#include <stdarg.h>

#define PRINTF_LIKE(format_index, first_index)                                                     \
    __attribute__((format(printf, format_index, first_index)))

/* A program's text. */
typedef struct Source {
    const char *name;
    Text text;
    bool is_library; /* errors prefer to point at the user's own code */
} Source;

typedef struct Place {
    const Source *source; /* NULL for what was not written in a program */
    uint32_t offset, length;
} Place;

/* Where a node was read: which of a context's documents (0 for none), and at what offset. */
typedef struct Origin {
    uint8_t document;
    uint32_t offset;
} Origin;

enum { ERROR_TEXT_SIZE = 1024, ERROR_EXCERPT_SIZE = 256, ERROR_REPORT_SIZE = 2 * ERROR_TEXT_SIZE };

typedef struct Position {
    char file[ERROR_TEXT_SIZE]; /* empty while unknown */
    size_t line, column;        /* from 1; 0 while unknown */
} Position;

typedef struct Error {
    bool raised;
    bool is_fatal;        /* out of memory: never the answer to a question */
    bool is_intended;     /* a refusal by a partial lens, or the end of the work allowed */
    bool holds_no_secret; /* it may be shown under any clearance */
    char message[ERROR_TEXT_SIZE];
    Position program;
    char excerpt[ERROR_EXCERPT_SIZE];
    size_t marked_from, marked_length; /* in characters of the excerpt */
    Position document;
    char path[ERROR_TEXT_SIZE];
    Origin origin; /* becomes `document` and `path` where the documents are known */
} Error;

void error_clear(Error *error);
void error_raise(Error *error, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* Puts "WHAT: " before the message. */
void error_preface(Error *error, const char *what);
void error_in_program(Error *error, Place place);
void error_in_document(Error *error, const char *name, Text text, size_t offset);
void error_at_origin(Error *error, Origin origin);
void error_in_file(Error *error, const char *name);

/* The lines that show the place in the program, or none if it is unknown. */
void error_show_program(const Error *error, char *array, size_t size);

/* The message and both places, as the command prints them. Empty if nothing was raised. */
void error_report(const Error *error, char *array, size_t size);

/* Formats into a fixed array, cutting what does not fit. */
void format_into(char *array, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

/* A text as a message quotes it: escaped, and clipped if long. */
typedef struct Quoted {
    char string[200];
} Quoted;
Quoted quoted(Text text);

#endif
