#include "formats/csv/csv.h"

#include "core/utf8.h"
#include "formats/layout/writer.h"
#include "trees/compare.h"
#include "trees/list.h"
#include "trees/name_set.h"

#define NEW_COLUMN SIZE_MAX

typedef struct Column {
    const Tree *label;
    size_t old; /* its index in the old header, or NEW_COLUMN */
} Column;

typedef struct Table {
    const CsvLayout *layout;
    Buffer columns; /* of Column */
    bool has_same_columns;
    bool quotes_all; /* as the header does */
    Buffer cells, model_cells, spare;
} Table;

static bool needs_quotes(Text value, char delimiter) {
    for (size_t i = 0; i < value.length; i++)
        if (value.data[i] == delimiter || value.data[i] == '"' || is_line_end(value.data[i]))
            return true;
    return value.length && (is_blank(value.data[0]) || is_blank(value.data[value.length - 1]));
}

static bool write_cell(Writer *writer, const Tree *node, bool is_quoted, bool breaks_as_file) {
    const Table *table = writer->state;
    Text value = tree_text(node);
    Buffer *out = &writer->out;
    /* With one column, nothing else in the file tells the other delimiters from text. */
    bool is_alone = BUFFER_COUNT(&table->columns, Column) == 1;
    is_quoted = is_quoted || needs_quotes(value, table->layout->delimiter.character) ||
                (is_alone && (needs_quotes(value, ';') || needs_quotes(value, '\t') ||
                              needs_quotes(value, ',')));
    buffer_add_repeated(out, '"', is_quoted);
    buffer_add_repeated(out, '\'', csv_looks_like_formula(value));
    for (size_t at = 0, length = 0; at < value.length; at += length) {
        uint32_t code = 0;
        length = larger(1, utf8_decode(value, at, &code));
        if (!code || !encoding_holds(&writer->document->encoding, code))
            return writer_refuse(writer, node, "this file, in %s, cannot hold the character %s",
                                 encoding_name(&writer->document->encoding),
                                 quoted(text_slice(value, at, at + length)).string);
        /* Spreadsheets break a cell's lines with LF whatever ends their rows. */
        bool as_file = code == '\n' && (breaks_as_file || (at && value.data[at - 1] == '\r'));
        buffer_add_repeated(out, '"', code == '"');
        buffer_add(out, as_file ? writer->line_end : text_slice(value, at, at + length));
    }
    buffer_add_repeated(out, '"', is_quoted);
    return true;
}

static void split(const Writer *writer, size_t start, Buffer *cells) {
    csv_split_row(writer->text, &start, ((const Table *)writer->state)->layout->delimiter, cells);
}

static const Cell *cell_at(const Buffer *cells, size_t index) {
    return index < BUFFER_COUNT(cells, Cell) ? &BUFFER_ITEMS(cells, const Cell)[index] : NULL;
}

/* A cell is quoted like the one above it, unless that one had to be. */
static bool is_usually_quoted(Writer *writer, size_t column) {
    Table *table = writer->state;
    const Cell *above = cell_at(&table->model_cells, column);
    if (!above || above->start == above->end)
        return table->quotes_all;
    Text value = csv_cell_value(writer->text, *above, writer->line_end, &table->spare);
    return needs_quotes(value, table->layout->delimiter.character) ? table->quotes_all
                                                                   : above->is_quoted;
}

/* The delimiter before an old cell stays as it was spelled. */
static void write_delimiter(Writer *writer, size_t position, const Cell *cell, size_t old) {
    Delimiter delimiter = ((const Table *)writer->state)->layout->delimiter;
    if (position && cell && old) {
        writer_copy(writer, cell[-1].end, cell->start);
    } else if (position) {
        buffer_add_char(&writer->out, delimiter.character);
        buffer_add_repeated(&writer->out, ' ', delimiter.is_padded);
    }
}

/* The empty cells that a row has past the last column. */
static void copy_extra_cells(Writer *writer, const Buffer *cells) {
    const Cell *extra = cell_at(cells, ((const Table *)writer->state)->layout->width);
    if (extra)
        writer_copy(writer, extra[-1].end, cell_at(cells, BUFFER_COUNT(cells, Cell) - 1)->end);
}

static bool write_in_column(Writer *writer, const Item *item, Column column, bool must_show) {
    static const ValueNode empty = STATIC_VALUE("");
    Table *table = writer->state;
    const Cell *cell = cell_at(&table->cells, column.old);
    const Tree *value = tree_child(writer->cx, item->tree, column.label);
    if (value == MISSING && !writer->may_respace)
        return writer_refuse(writer, item->tree, "this row has nothing for the column %s",
                             quoted(tree_text(column.label)).string);
    writer->has_respaced |= value == MISSING;
    value = value == MISSING ? &empty.tree : value;
    if (!value || !tree_is_value(value))
        return writer_refuse(writer, value, "a cell needs a value, found %s",
                             tree_summary(value ? value : MISSING).string);
    if (item->old && cell && !must_show &&
        tree_equal(value, record_child_at(item->old->tree, column.old))) {
        writer_copy(writer, cell->start, cell->end);
        return true;
    }
    Text old = cell ? text_slice(writer->text, cell->start, cell->end) : TEXT("");
    bool is_quoted =
        old.length ? cell->is_quoted
                   : is_usually_quoted(writer, column.old) && (value->count || table->quotes_all);
    return write_cell(writer, value, must_show || is_quoted, text_has(old, writer->line_end));
}

static bool is_blank_row(const Tree *row) {
    for (size_t i = 0; i < tree_width(row); i++)
        if (!tree_is_value(record_child_at(row, i)) ||
            !text_is_space(tree_text(record_child_at(row, i))))
            return false;
    return true;
}

static bool write_row(Writer *writer, const Sequence *sequence, const Item *item) {
    Table *table = writer->state;
    if (table->has_same_columns && writer_copy_unchanged(writer, item))
        return true;
    table->cells.length = table->model_cells.length = 0;
    if (item->old)
        split(writer, item->old->start, &table->cells);
    else if (item->model)
        split(writer, item->model->start, &table->model_cells);
    size_t count = BUFFER_COUNT(&table->columns, Column);
    size_t needed = writer->out.length;
    for (size_t i = 0; i < count; i++) {
        Column column = BUFFER_ITEMS(&table->columns, Column)[i];
        write_delimiter(writer, i, cell_at(&table->cells, column.old), column.old);
        size_t start = writer->out.length;
        /* A row with nothing in it would be skipped, but for a pair of quotes. */
        if (!write_in_column(writer, item, column, i == 0 && is_blank_row(item->tree)))
            return false;
        if (!item->old || writer->out.length > start || column.old == NEW_COLUMN ||
            cell_at(&table->cells, column.old))
            needed = writer->out.length;
    }
    writer->out.length = needed;
    copy_extra_cells(writer, item->old ? &table->cells : &table->model_cells);
    return true;
}

static bool has_same_cells(const Tree *rows, const Tree *label, const Tree *old_rows, size_t old) {
    Cursor others = list_cursor(old_rows);
    for (Cursor cursor = list_cursor(rows);
         rows->count == old_rows->count && cursor_remaining(cursor);) {
        const Tree *row = cursor_next(&cursor);
        size_t at = tree_index(row, label);
        if (at == tree_width(row) ||
            !tree_equal(record_child_at(row, at), record_child_at(cursor_next(&others), old)))
            return false;
    }
    return rows->count == old_rows->count;
}

/* The labels that the rows use, in the order in which they first do. */
static const Tree *labels_used(Writer *writer, const Tree *rows) {
    Names used = {EMPTY, false};
    for (Cursor cursor = list_cursor(rows); used.listed && cursor_remaining(cursor);) {
        const Tree *row = cursor_next(&cursor);
        if (row->kind != TREE_RECORD && (row->kind != TREE_EMPTY || !writer->may_respace)) {
            writer_refuse(writer, row, "a row needs a value under each column's name, found %s",
                          tree_summary(row).string);
            return NULL;
        }
        if (tree_label_outside(row, used))
            used = names_union(writer->cx, used, (Names){row, false});
    }
    return used.listed;
}

/* An old column stays if any row has it, or if rows may leave columns out. One that has gone gives
 * its place to a new one with the same cells. */
static bool plan_columns(Writer *writer, Table *table, const Tree *rows) {
    const Tree *old = table->layout->columns;
    const Tree *used = labels_used(writer, rows);
    const Tree *added = used ? tree_restrict(writer->cx, used, (Names){old, true}) : NULL;
    table->has_same_columns = added && !tree_width(added);
    for (size_t i = 0; added && i < table->layout->width; i++) {
        Column column = {tree_label_at(old, i), i};
        if (rows->count && !writer->may_respace && !tree_has(used, column.label)) {
            table->has_same_columns = false;
            column.label = tree_width(added) ? tree_label_at(added, 0) : NULL;
            if (!column.label || !has_same_cells(rows, column.label, writer->document->tree, i))
                continue;
            added = tree_set(writer->cx, added, column.label, MISSING);
        }
        buffer_push(&table->columns, &column, sizeof column);
    }
    for (size_t i = 0; added && i < tree_width(added); i++)
        buffer_push(&table->columns, &(Column){tree_label_at(added, i), NEW_COLUMN},
                    sizeof(Column));
    return added && buffer_ok(writer->cx, &table->columns);
}

static bool write_header(Writer *writer, Table *table) {
    const CsvLayout *layout = table->layout;
    if (layout->width)
        split(writer, layout->header_start, &table->cells);
    const Cell *first = cell_at(&table->cells, 0);
    const Cell *last = cell_at(&table->cells, layout->width - 1);
    table->quotes_all = first && last && first->is_quoted && last->is_quoted;
    writer_copy(writer, 0, layout->header_start);
    for (size_t i = 0; i < BUFFER_COUNT(&table->columns, Column); i++) {
        Column column = BUFFER_ITEMS(&table->columns, Column)[i];
        const Cell *cell = cell_at(&table->cells, column.old);
        write_delimiter(writer, i, cell, column.old);
        if (cell && column.label == tree_label_at(layout->columns, column.old))
            writer_copy(writer, cell->start, cell->end);
        else if (!write_cell(writer, column.label, table->quotes_all || !column.label->count,
                             false))
            return false;
    }
    copy_extra_cells(writer, &table->cells);
    return true;
}

static Text row_lead(Writer *writer, const Sequence *sequence, const Item *item,
                     const Piece *neighbour) {
    return writer->line_end;
}

bool csv_write(Writer *writer, const Tree *tree) {
    static const Syntax syntax = {.write = write_row, .lead = row_lead};
    if (!tree_is_list(tree))
        return writer_refuse(writer, tree, "CSV needs a list of rows, found %s",
                             tree_summary(tree).string);
    Table table = {writer->document->details};
    Piece rows = writer->document->whole;
    rows.body = (uint32_t)table.layout->header_end;
    writer->line_end = table.layout->line_end;
    writer->state = &table;
    Sequence sequence = {&syntax, &rows, .trail = writer->line_end};
    bool done = plan_columns(writer, &table, tree) && write_header(writer, &table) &&
                writer_items(writer, &sequence, tree) && writer_sequence(writer, &sequence) &&
                buffer_ok(writer->cx, &table.cells) && buffer_ok(writer->cx, &table.model_cells);
    Buffer *buffers[] = {&table.columns, &table.cells, &table.model_cells, &table.spare};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    writer->state = NULL;
    return done;
}
