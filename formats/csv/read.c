#include "formats/csv/csv.h"

#include "core/hash_table.h"
#include "formats/reader.h"
#include "trees/compare.h"
#include "trees/list.h"

enum { SAMPLED_ROWS = 24, MOST_TITLE_ROWS = 3 };

/* The first rows that are not blank, as one delimiter splits them. */
typedef struct Sample {
    Delimiter delimiter;
    size_t count;
    size_t starts[SAMPLED_ROWS], widths[SAMPLED_ROWS];
    bool may_be_title[SAMPLED_ROWS];
    size_t header; /* the row after any title */
    size_t score;
} Sample;

static size_t filled_cells(Text text, const Buffer *cells) {
    size_t count = 0;
    for (size_t i = 0; i < BUFFER_COUNT(cells, Cell); i++) {
        Cell cell = BUFFER_ITEMS(cells, Cell)[i];
        count += !text_is_space(text_slice(text, cell.start, cell.end));
    }
    return count;
}

/* Some writers quote even empty cells. One such cell alone is a column with no name. */
static bool has_one_text_at_most(Text text, const Buffer *cells) {
    size_t empty = 0;
    for (size_t i = 0; i < BUFFER_COUNT(cells, Cell); i++) {
        Cell cell = BUFFER_ITEMS(cells, Cell)[i];
        empty += text_is(text_slice(text, cell.start, cell.end), "\"\"");
    }
    return filled_cells(text, cells) - (empty > 1 ? empty : 0) <= 1;
}

/* A title is a few rows of one cell each, above a table that is mostly wider. */
static size_t find_header(const Sample *sample) {
    size_t header = 0;
    while (header < sample->count && header <= MOST_TITLE_ROWS && sample->may_be_title[header])
        header++;
    size_t wide = 0;
    for (size_t i = header; i < sample->count; i++)
        wide += sample->widths[i] > 1;
    return header <= MOST_TITLE_ROWS && 2 * wide > sample->count - header ? header : 0;
}

static Sample sample_rows(Text text, size_t at, Delimiter delimiter, Buffer *cells) {
    Sample sample = {delimiter};
    RowFault fault = ROW_FINE;
    for (; at < text.length && sample.count < SAMPLED_ROWS; at += text_line_end(text, at)) {
        sample.starts[sample.count] = at;
        if ((fault = csv_split_row(text, &at, delimiter, cells)))
            break;
        sample.widths[sample.count] = BUFFER_COUNT(cells, Cell);
        sample.may_be_title[sample.count] = has_one_text_at_most(text, cells);
        sample.count += filled_cells(text, cells) > 0;
    }
    sample.header = find_header(&sample);
    size_t width = sample.count ? sample.widths[sample.header] : 1;
    for (size_t i = sample.header; width > 1 && i < sample.count; i++)
        sample.score += sample.widths[i] == width ? 2000 : sample.widths[i] < width ? 1000 : 0;
    sample.score =
        (sample.score + smaller(width - 1, 999)) / (fault == ROW_TEXT_AFTER_QUOTE ? 4 : 1);
    return sample;
}

static Sample take_sample(Text text, size_t at, char delimiter, Buffer *cells) {
    Sample sample = sample_rows(text, at, (Delimiter){delimiter, true}, cells);
    size_t header = sample.starts[sample.header];
    csv_split_row(text, &header, sample.delimiter, cells);
    bool is_padded = BUFFER_COUNT(cells, Cell) > 1;
    for (size_t i = 1; i < BUFFER_COUNT(cells, Cell); i++)
        is_padded &= BUFFER_ITEMS(cells, Cell)[i].start > BUFFER_ITEMS(cells, Cell)[i - 1].end + 1;
    return is_padded ? sample : sample_rows(text, at, (Delimiter){delimiter, false}, cells);
}

static Sample best_sample(Text text, Buffer *cells) {
    /* Excel's own mark, which it writes bare or, having saved the file again, in quotes. */
    size_t quoted = text_at(text, 0) == '"';
    char declared = text_at(text, quoted + strlen("sep="));
    if (text_starts_any_case(text_from(text, quoted), TEXT("sep=")) && declared &&
        strchr(",;\t|:", declared)) {
        size_t at = 0;
        while (at < text.length && !is_line_end(text.data[at]))
            at++;
        return take_sample(text, at, declared, cells);
    }
    Sample best = take_sample(text, 0, ',', cells);
    for (const char *delimiter = ";\t"; *delimiter; delimiter++) {
        Sample other = take_sample(text, 0, *delimiter, cells);
        /* A header over rows of its own width is no title, though more lines hold another sign. */
        bool is_steady = !best.header && best.count > 1 && best.score >= 2000 * best.count;
        best = other.score > best.score && !(is_steady && other.header) ? other : best;
    }
    return best;
}

typedef struct CsvReader {
    Reader *reader;
    CsvLayout layout;
    Buffer cells, spare;
} CsvReader;

static bool split(CsvReader *self, size_t *at) {
    RowFault fault = csv_split_row(self->reader->text, at, self->layout.delimiter, &self->cells);
    if (fault == ROW_UNCLOSED_QUOTE)
        return reader_fail(self->reader, *at,
                           "the file is cut off, or a quote is missing: this cell never ends");
    if (fault)
        return reader_fail(
            self->reader, *at,
            "a quoted cell goes on after its closing quote; a quote inside it must be doubled");
    return buffer_ok(self->reader->cx, &self->cells);
}

static Text value_at(CsvReader *self, size_t column) {
    return csv_cell_value(self->reader->text, BUFFER_ITEMS(&self->cells, Cell)[column],
                          self->layout.line_end, &self->spare);
}

static const Tree *distinct_label(Context *cx, HashTable *repeats, Text name) {
    size_t *count = (size_t *)table_find(repeats, TABLE_KEY(text_hash(name), name.length));
    if (!count &&
        !table_store(cx, repeats, TABLE_KEY(text_hash(name), name.length), count = NEW(cx, size_t)))
        return NULL;
    if (++*count == 1)
        return tree_value_copy(cx, name);
    const char *numbered = format_string(cx, "%.*s (%zu)", (int)name.length, name.data, *count);
    return numbered ? tree_value(cx, text_of(numbered)) : NULL;
}

/* How many columns have a name or, in some row from `at` on, a value. */
static size_t used_width(CsvReader *self, size_t at) {
    Text text = self->reader->text;
    size_t all = BUFFER_COUNT(&self->cells, Cell);
    size_t used = all;
    while (used > 1 &&
           self->reader->text.data[BUFFER_ITEMS(&self->cells, Cell)[used - 1].end - 1] != '"' &&
           !value_at(self, used - 1).length)
        used--;
    Buffer cells = {0};
    while (used < all && (at += text_line_end(text, at)) < text.length &&
           !csv_split_row(text, &at, self->layout.delimiter, &cells))
        for (size_t i = used; i < smaller(all, BUFFER_COUNT(&cells, Cell)); i++)
            if (csv_cell_value(text, BUFFER_ITEMS(&cells, Cell)[i], TEXT("\n"), &self->spare)
                    .length)
                used = i + 1;
    buffer_free(&cells);
    return used;
}

static bool read_header(CsvReader *self, size_t *at) {
    Reader *reader = self->reader;
    CsvLayout *layout = &self->layout;
    layout->header_start = *at;
    if (*at < reader->text.length && !split(self, at))
        return false;
    layout->header_end = *at;
    layout->width = *at > layout->header_start ? used_width(self, *at) : 0;
    size_t ending = text_line_end(reader->text, *at);
    layout->line_end = ending ? text_slice(reader->text, *at, *at + ending) : TEXT("\r\n");
    Edge *draft = tree_reserve_edges(reader->cx, layout->width);
    HashTable repeats = {0};
    for (size_t i = 0; draft && i < layout->width; i++)
        draft[i] =
            (Edge){distinct_label(reader->cx, &repeats, text_trim(value_at(self, i))), HEAD_LABEL};
    table_free(&repeats);
    if (!(layout->columns = tree_finish(reader->cx, draft, layout->width)))
        return false;
    size_t repeated = tree_repeated_label(layout->columns);
    return repeated == layout->width ||
           reader_fail(reader, layout->header_start, "the column %s is there twice",
                       quoted(tree_text(tree_label_at(layout->columns, repeated))).string);
}

static bool read_row(CsvReader *self, size_t start, size_t end, const Tree *empty) {
    Reader *reader = self->reader;
    const Cell *cells = BUFFER_ITEMS(&self->cells, const Cell);
    size_t count = BUFFER_COUNT(&self->cells, Cell);
    size_t width = self->layout.width;
    for (size_t i = width; i < count; i++)
        if (!text_is_space(value_at(self, i)))
            return reader_fail(reader, cells[i].start,
                               "this row has a cell %zu, and the header has only %zu", i + 1,
                               width);
    Edge *draft = tree_reserve_edges(reader->cx, width);
    for (size_t i = 0; draft && i < width; i++) {
        Text value = i < count ? value_at(self, i) : TEXT("");
        draft[i] = (Edge){tree_label_at(self->layout.columns, i),
                          value.length ? reader_value(reader, value, cells[i].start) : empty};
    }
    Piece row = {reader_set_origin(reader, tree_finish(reader->cx, draft, width), start),
                 .start = (uint32_t)start, .body = (uint32_t)start, .close = (uint32_t)end,
                 .end = (uint32_t)end};
    return reader_push(reader, &row);
}

static const Tree *blank_row(CsvReader *self, const Tree *empty) {
    Edge *draft = tree_reserve_edges(self->reader->cx, self->layout.width);
    for (size_t i = 0; draft && i < self->layout.width; i++)
        draft[i] = (Edge){tree_label_at(self->layout.columns, i), empty};
    return tree_finish(self->reader->cx, draft, self->layout.width);
}

static const Tree *csv_read(Reader *reader) {
    Text text = reader->text;
    CsvReader self = {reader};
    Sample sample = best_sample(text, &self.cells);
    size_t at = sample.starts[sample.header];
    self.layout.delimiter = sample.delimiter;
    const Tree *empty = tree_value(reader->cx, TEXT(""));
    bool fine = empty && read_header(&self, &at);
    size_t narrowest = self.layout.width;
    while (fine && (at += text_line_end(text, at)) < text.length) {
        size_t start = at;
        if (!(fine = split(&self, &at)) || !filled_cells(text, &self.cells))
            continue;
        fine = read_row(&self, start, at, empty);
        reader->document->lacks_line_end = at == text.length;
        /* Some writers leave out a row's last empty cells, but then other rows are short too. */
        if (at == text.length && BUFFER_COUNT(&self.cells, Cell) < narrowest)
            reader->document->unclosed = start + 1;
        narrowest = smaller(narrowest, BUFFER_COUNT(&self.cells, Cell));
    }
    if (fine && !reader_piece_count(reader))
        fine =
            (reader->document->sample = list_cons(reader->cx, blank_row(&self, empty), EMPTY_LIST));
    fine =
        fine && buffer_ok(reader->cx, &self.spare) &&
        (reader->document->details = allocate_copy(reader->cx, &self.layout, sizeof self.layout));
    buffer_free(&self.cells);
    buffer_free(&self.spare);
    return fine ? reader_set_origin(reader, reader_list(reader, 0), self.layout.header_start)
                : NULL;
}

/* Nearly any text is a table of one column, so only a steady one with more counts as likely. */
static Resemblance recognise(Text text) {
    char first = text_at(text, text_skip_space(text, 0));
    Buffer cells = {0};
    Sample sample = best_sample(text, &cells);
    buffer_free(&cells);
    if (memchr(text.data, '\0', text.length) ||
        text_starts_any_case(text_trim(text), TEXT("BEGIN:V")) ||
        (first == '<' && sample.score < 2000))
        return NOT_THIS_FORMAT;
    bool is_steady = sample.score >= 1500 * (sample.count - sample.header) && sample.score &&
                     !strchr("<{[", first);
    return is_steady ? LOOKS_LIKE_THIS_FORMAT : MAY_BE_THIS_FORMAT;
}

static bool is_row(const Tree *tree) {
    bool fine = tree->kind == TREE_RECORD;
    for (size_t i = 0; fine && i < tree->count; i++)
        fine = tree_is_value(record_child_at(tree, i));
    return fine;
}

static bool holds(const Tree *tree) {
    return tree_is_cell(tree) && is_row(list_head(tree));
}

/* Whether `read` is `written` with an empty cell for each column that it left out. */
static bool same_but_for_space(const Tree *read, const Tree *written) {
    Cursor rows = list_cursor(read);
    for (Cursor others = list_cursor(written);
         read->count == written->count && cursor_remaining(rows);) {
        const Tree *row = cursor_next(&rows);
        const Tree *other = cursor_next(&others);
        for (size_t i = 0; i < row->count; i++) {
            size_t at = tree_index(other, tree_label_at(row, i));
            const Tree *cell = record_child_at(row, i);
            if (at < tree_width(other) ? !tree_equal(cell, record_child_at(other, at))
                                       : cell->count > 0)
                return false;
        }
    }
    return read->count == written->count;
}

const Codec csv_codec = {"csv",
                         ".csv .tsv ",
                         recognise,
                         holds,
                         reader_guess_encoding,
                         .read = csv_read,
                         .write = csv_write,
                         .same_but_for_space = same_but_for_space,
                         .blank = ""};
