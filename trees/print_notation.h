/* Tree notation: the language's own literals, as in {name = "Pat", tags = ["a", "b"]}. */
#ifndef FOCAL_TREES_PRINT_NOTATION_H
#define FOCAL_TREES_PRINT_NOTATION_H

#include "core/buffer.h"
#include "trees/tree.h"

/* Both print what fits on a line on one line, and end without a line break. */
void notation_print(const Tree *tree, Buffer *out);
void notation_print_json(const Tree *tree, Buffer *out);

/* On one line, however long. */
void notation_print_line(const Tree *tree, Buffer *out);

/* On one line, cut off with "..." after about `most` bytes. */
void notation_print_brief(const Tree *tree, size_t most, Buffer *out);

/* A string with its quotes, in each notation. */
void notation_print_string(Text text, Buffer *out);
void json_print_string(Text text, Buffer *out);

/* The length of the identifier that starts the text, or 0. */
size_t identifier_length(Text text);

typedef struct Sink {
    bool (*take)(void *data, const char *bytes, size_t length);
    void *data;
} Sink;

/* Prints the tree and a line end, a part at a time. False if memory runs out or the sink refuses.
 */
bool notation_stream(const Tree *tree, bool is_json, Sink sink);

#endif
