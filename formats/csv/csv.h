/* CSV as a tree: a list with a record for each row, which has a value under each column's name.
 *
 * The header, the order of the columns, a title above the header and blank rows are layout. Of two
 * columns with one name, the second is called "name (2)". */
#ifndef FOCAL_FORMATS_CSV_CSV_H
#define FOCAL_FORMATS_CSV_CSV_H

#include "formats/document.h"

extern const Codec csv_codec;

typedef struct Delimiter {
    char character;
    bool is_padded; /* the spaces after it are layout, as the header shows */
} Delimiter;

/* A Document's details. */
typedef struct CsvLayout {
    Delimiter delimiter;
    Text line_end;
    size_t header_start, header_end;
    const Tree *columns; /* a record whose labels are the columns, in order */
    size_t width;        /* without the last columns, if they have no name and nothing in them */
} CsvLayout;

typedef struct Cell {
    size_t start, end; /* with its quotes */
    bool is_quoted;
} Cell;

typedef enum RowFault { ROW_FINE, ROW_UNCLOSED_QUOTE, ROW_TEXT_AFTER_QUOTE } RowFault;

/* Fills `cells` with the row's. `*at` is left at the row's end, or at the fault. */
RowFault csv_split_row(Text text, size_t *at, Delimiter delimiter, Buffer *cells);

/* What a cell stands for; it may lie in `spare`. */
Text csv_cell_value(Text text, Cell cell, Text line_end, Buffer *spare);

/* True of a text that a spreadsheet would run, with or without apostrophes before it. Such a text
 * is written with one apostrophe more, and read with one less. */
bool csv_looks_like_formula(Text value);

bool csv_write(Writer *writer, const Tree *tree);

#endif
