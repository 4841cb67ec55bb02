#include "formats/csv/csv.h"

/* The offset after the closing quote, or 0. */
static size_t quoted_end(Text text, size_t at) {
    while ((at = text_find(text, at + 1, TEXT("\""))) < text.length)
        if (text_at(text, ++at) != '"')
            return at;
    return 0;
}

RowFault csv_split_row(Text text, size_t *at, Delimiter delimiter, Buffer *cells) {
    cells->length = 0;
    for (;; ++*at) {
        while (delimiter.is_padded && cells->length && text_at(text, *at) == ' ')
            ++*at;
        Cell cell = {*at, *at, text_at(text, *at) == '"'};
        if (cell.is_quoted && !(cell.end = quoted_end(text, *at)))
            return ROW_UNCLOSED_QUOTE;
        *at = cell.end;
        while (*at < text.length && text.data[*at] != delimiter.character &&
               !is_line_end(text.data[*at])) {
            if (cell.is_quoted && text.data[*at] != ' ')
                return ROW_TEXT_AFTER_QUOTE;
            ++*at;
        }
        cell.end = *at;
        buffer_push(cells, &cell, sizeof cell);
        if (*at == text.length || text.data[*at] != delimiter.character)
            return ROW_FINE;
    }
}

/* A signed number, or a phone number with its extension, has no operator and calls nothing. */
static bool is_number_or_phone(Text text) {
    size_t first = text_skip_space(text, 1);
    first += text_at(text, first) == '(' || text_at(text, first) == '.';
    bool fine = is_digit(text_at(text, first));
    bool after_letter = false;
    for (size_t i = 1; fine && i < text.length; i++) {
        char c = text.data[i];
        fine = is_digit(c) || is_letter(c) ||
               (c && strchr(" ()-./,#%", c) && !(c == '(' && after_letter));
        after_letter |= is_letter(c);
    }
    return fine;
}

bool csv_looks_like_formula(Text value) {
    size_t at = 0;
    while (text_at(value, at) == '\'')
        at++;
    if (text_at(value, at) == '\t' || text_at(value, at) == '\r')
        return true;
    Text rest = text_from(value, text_skip_space(value, at));
    char first = text_at(rest, 0);
    if (first == '+' || first == '-')
        return rest.length > 1 && !is_number_or_phone(rest);
    return first == '=' || first == '@';
}

Text csv_cell_value(Text text, Cell cell, Text line_end, Buffer *spare) {
    Text value = text_slice(text, cell.start, cell.end);
    if (cell.is_quoted)
        value = text_slice(value, 1, text_trim_end(value).length - 1);
    if (cell.is_quoted && (text_has(value, TEXT("\"")) || text_has(value, TEXT("\r")))) {
        spare->length = 0;
        for (size_t at = 0; at < value.length;) {
            bool ends_line = line_end.length && text_starts(text_from(value, at), line_end);
            buffer_add_char(spare, (char)(ends_line ? '\n' : value.data[at]));
            at += ends_line ? line_end.length : value.data[at] == '"' ? 2 : 1;
        }
        value = buffer_text(spare);
    }
    return text_from(value, text_at(value, 0) == '\'' && csv_looks_like_formula(value));
}
