/* The words of tree notation, which programs share: comments and strings.
 *
 * Each function starts at `*at` and moves it past what it read or, on failure, to the fault. */
#ifndef FOCAL_TREES_SCAN_NOTATION_H
#define FOCAL_TREES_SCAN_NOTATION_H

#include "core/buffer.h"

/* The length of the whole comment that starts the text, or 0. */
size_t scan_comment_length(Text text);

/* Skips white space and (* nested comments *). */
bool scan_trivia(Context *cx, Text text, size_t *at);

/* Reads a string from its opening quote. `value` may point into `text`. */
bool scan_string(Context *cx, Text text, size_t *at, Text *value);
bool scan_json_string(Context *cx, Text text, size_t *at, Text *value);

/* Appends what one byte, line end or escape within a string stands for. */
bool scan_string_unit(Context *cx, Text text, size_t *at, bool is_json, Buffer *value);

/* The character at `offset` as a message shows it, or "the end of the file". */
Quoted scan_found(Text text, size_t offset);

#endif
