/* The three formats made of brackets, braces and commas: JSON documents, and views in JSON or in
 * tree notation. They share one reader and one writer.
 *
 * A JSON document tags every value with its type, so that nothing is ambiguous: {string = "1"},
 * {number = "1"}, {boolean = "true"}, {null = {}}, {array = [...]} and {object = {...}}. */
#ifndef FOCAL_FORMATS_JSON_JSON_H
#define FOCAL_FORMATS_JSON_JSON_H

#include "formats/document.h"

extern const Codec json_codec, json_view_codec, tree_codec;

typedef enum JsonType {
    JSON_STRING,
    JSON_NUMBER,
    JSON_BOOLEAN,
    JSON_NULL,
    JSON_ARRAY,
    JSON_OBJECT,
    JSON_NONE,
} JsonType;

const Tree *json_tag(JsonType type);

/* The type that a document's node is tagged with. */
JsonType json_type(const Tree *tree);

/* The length of the JSON number that starts the text, or 0. */
size_t json_number_length(Text text);

/* A piece is a whole member, from its label to the end of its value. */
enum {
    PIECE_ARRAY = PIECE_CODEC_FLAG,
    PIECE_OBJECT = PIECE_CODEC_FLAG << 1,
    PIECE_ESCAPED = PIECE_CODEC_FLAG << 2, /* a string that is not spelled as it reads */
};

const Tree *json_read(Reader *reader);
bool json_write(Writer *writer, const Tree *tree);

/* Writes a string in place of `old`, if that is not NULL, keeping the escapes at its ends. */
bool json_write_string(Writer *writer, Text value, const Piece *old, bool is_json);

#endif
