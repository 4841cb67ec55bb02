#include "formats/plain_text.h"

#include "formats/layout/writer.h"
#include "formats/reader.h"

static Resemblance recognise(Text text) {
    return MAY_BE_THIS_FORMAT;
}

static const Tree *read_text(Reader *reader) {
    return reader_set_origin(reader, tree_value(reader->cx, reader->text), 0);
}

static bool write_text(Writer *writer, const Tree *tree) {
    if (!tree_is_value(tree))
        return writer_refuse(writer, tree, "a text file holds one value, found %s",
                             tree_summary(tree).string);
    buffer_add(&writer->out, tree_text(tree));
    return true;
}

const Codec text_codec = {"text",
                          "",
                          recognise,
                          tree_is_value,
                          reader_guess_encoding,
                          .read = read_text,
                          .write = write_text,
                          .blank = ""};
