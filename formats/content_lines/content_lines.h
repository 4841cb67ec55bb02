/* Content lines, the syntax of vCard and iCalendar, as a tree.
 *
 * A file is a list of components. A component is {vcard = {"*" = [properties and components]}}, and
 * a property is {tel = {value = "...", ?group = "item1", ?params = {type = ["home", "voice"]}}}.
 * Names are lower case. The value is a list where the property's is, as for N and CATEGORIES.
 * Folding, escapes, quoted-printable and charsets are layout. */
#ifndef FOCAL_FORMATS_CONTENT_LINES_CONTENT_LINES_H
#define FOCAL_FORMATS_CONTENT_LINES_CONTENT_LINES_H

#include "formats/document.h"

extern const Codec vcard_codec, icalendar_codec;

extern const ValueNode lines_children_label, lines_value_label, lines_group_label,
    lines_params_label;
#define LINES_CHILDREN (&lines_children_label.tree)
#define LINES_VALUE (&lines_value_label.tree)
#define LINES_GROUP (&lines_group_label.tree)
#define LINES_PARAMS (&lines_params_label.tree)

/* It is kept in a piece's flags. */
typedef enum Dialect {
    DIALECT_OLD = PIECE_CODEC_FLAG, /* vCard 2.1 and vCalendar 1.0 */
    DIALECT_VCARD_3 = PIECE_CODEC_FLAG << 1,
    DIALECT_VCARD_4 = PIECE_CODEC_FLAG << 2,
    DIALECT_ICALENDAR = PIECE_CODEC_FLAG << 3,
} Dialect;

/* Of a vcard or vcalendar component with this VERSION, which may be empty. */
Dialect content_lines_dialect(Text component, Text version);

/* A Document's details: what its lines show of their writer's habits. */
typedef struct LinesStyle {
    bool has_legacy_bytes; /* undeclared, and taken for Windows-1252 */
    bool has_lower_names, has_long_lines;
    bool shows_types, has_lower_types, has_lower_type_name, repeats_types;
} LinesStyle;

enum { LINE_WIDTH = 75 };

/* ---- parse_line.c: one line, unfolded and split ---- */

typedef struct Parameter {
    Text whole, name; /* the name is empty for a bare value, as in TEL;HOME */
    Text values;
} Parameter;

typedef struct Fold {
    size_t at;      /* in the unfolded line */
    size_t removed; /* bytes of the file, up to and with this fold */
} Fold;

/* Zeroed, it is ready for line_scan, and can be used again. */
typedef struct Line {
    size_t start, end; /* in the file, without the last line end */
    Text text;         /* unfolded */
    Text group, name, value;
    Buffer parameters; /* of Parameter */
    Buffer folds;      /* of Fold */
    Buffer unfolded;
    bool has_colon;
} Line;

void line_scan(Line *line, Text file, size_t start);
bool line_ok(Context *cx, const Line *line);
void line_free(Line *line);

/* The offset in the file of a place in the unfolded line, before any fold there. */
size_t line_offset(const Line *line, size_t at);

/* The name that a parameter has or, if it is bare, implies. */
Text parameter_name(Parameter parameter);

/* Takes the next value off `*values`, with its quotes. False at the end. */
bool parameter_next_value(Text *values, Text *value);

/* Whether the parameter only says how the value is spelled. */
bool parameter_is_layout(Parameter parameter);

/* ---- decode_value.c: what values and parameters stand for ---- */

typedef enum ValueShape {
    SHAPE_TEXT,
    SHAPE_PLAIN,        /* a URI, a date or a rule, whose commas and semicolons need no escape */
    SHAPE_LIST,         /* with commas */
    SHAPE_PARTS,        /* with semicolons */
    SHAPE_LISTED_PARTS, /* with semicolons, and commas within a part */
    SHAPE_BASE64,
} ValueShape;

typedef struct Coding {
    Dialect dialect;
    ValueShape shape;
    bool is_quoted_printable;
    bool has_charset;
    Encoding charset;
} Coding;

/* By the property's name and its `params`, which may be MISSING. */
ValueShape value_shape(Text name, const Tree *params, Dialect dialect);

/* Sets how the line spells its value. False if its charset is unknown. */
bool coding_of_line(const Document *document, const Line *line, Coding *coding);

/* Takes the raw text up to the next unescaped separator off `*rest`. False at the end. */
bool value_next_part(const Coding *coding, char separator, Text *rest, Text *part);

/* Each appends UTF-8, and returns false if it had to take the bytes for Windows-1252. */
bool decode_leaf(Context *cx, const Coding *coding, Text raw, Buffer *out);
bool decode_parameter(Context *cx, Dialect dialect, Text name, Text raw, Buffer *out);

/* ---- read.c, write.c and write_property.c ---- */

const Tree *content_lines_read(Reader *reader);
bool content_lines_write(Writer *writer, const Tree *tree);

struct Item;
bool write_property(Writer *writer, const struct Item *item, Dialect dialect);

/* Checks a name from the tree, and appends it in the file's letter case. */
bool write_line_name(Writer *writer, const Tree *node, Text name, bool is_lower, Buffer *out);

/* Appends the value, keeping the spelling of each part of `old_raw` that `old` shows unchanged. */
bool encode_value(Writer *writer, const Coding *coding, const Tree *value, const Tree *old,
                  Text old_raw, Buffer *out);

/* Whether the value can be spelled that way. */
bool coding_holds(const Coding *coding, const Tree *value);

#endif
