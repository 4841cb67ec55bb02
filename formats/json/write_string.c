/* Writing a string of JSON or of tree notation in place of another. */
#include "formats/json/json.h"

#include "formats/layout/shared_ends.h"
#include "formats/layout/writer.h"
#include "trees/print_notation.h"
#include "trees/scan_notation.h"

static void print(Writer *writer, Text value, bool is_json) {
    (is_json ? json_print_string : notation_print_string)(value, &writer->out);
}

static bool read_back(Writer *writer, Text spelled, bool is_json, Text *value) {
    size_t at = 0;
    return (is_json ? scan_json_string : scan_string)(writer->cx, spelled, &at, value);
}

/* Where in a string's spelling the first `length` bytes of its value end. */
static size_t spelled_end(Writer *writer, Text spelled, size_t length, bool is_json) {
    Buffer value = {0};
    size_t at = 1;
    while (value.length < length && buffer_ok(writer->cx, &value) &&
           scan_string_unit(writer->cx, spelled, &at, is_json, &value))
        continue;
    buffer_free(&value);
    return at;
}

static bool respell(Writer *writer, Text value, Text spelled, bool is_json) {
    Buffer *out = &writer->out;
    Text old = TEXT("");
    if (!read_back(writer, spelled, is_json, &old))
        return false;
    SharedEnds ends = shared_ends(old, value);
    size_t front = spelled_end(writer, spelled, ends.front, is_json);
    size_t back = spelled_end(writer, spelled, old.length - ends.back, is_json);
    size_t start = out->length;
    print(writer, text_slice(value, ends.front, value.length - ends.back), is_json);
    if (!buffer_ok(writer->cx, out))
        return false;
    buffer_insert(out, out->length - 1, text_slice(spelled, back, spelled.length - 1));
    buffer_insert(out, start + 1, text_slice(spelled, 1, front));
    return buffer_ok(writer->cx, out) && !writer->cx->error->raised;
}

bool json_write_string(Writer *writer, Text value, const Piece *old, bool is_json) {
    size_t start = writer->out.length;
    if (old && old->flags & PIECE_ESCAPED) {
        Text read = TEXT("");
        if (!respell(writer, value, text_slice(writer->text, old->body, old->end), is_json) ||
            !read_back(writer, text_from(buffer_text(&writer->out), start), is_json, &read))
            return false;
        /* The two ends may have joined, as stray halves of a surrogate pair do. */
        if (text_equal(read, value))
            return true;
        writer->out.length = start;
    }
    print(writer, value, is_json);
    return true;
}
