#include "convert/converter.h"

#include "documents/checked_write.h"
#include "documents/detect_format.h"
#include "lang/evaluate.h"
#include "trees/fields.h"

static Value required(Context *cx, const Program *program, const char *name) {
    Value value = program_value(program, name);
    if (!value.kind)
        context_fail(cx, "%s does not define %s", program->name, name);
    return value;
}

static Value applied(Context *cx, const Program *program, const char *name, const Tree *argument) {
    Value function = required(cx, program, name);
    if (function.kind == VALUE_LENS)
        return value_of(VALUE_TREE, lens_get(cx, function.pointer, argument));
    return apply(&(Evaluator){.cx = cx}, function, value_of(VALUE_TREE, argument),
                 program->last_lens->place);
}

const Tree *program_apply(Context *cx, const Program *program, const char *name,
                          const Tree *argument) {
    return as_view(cx, applied(cx, program, name, argument));
}

const Lens *converter_lens(Context *cx, Converter converter, const char *name) {
    return as_lens(cx, applied(cx, converter.program, name, converter.format));
}

const char *converter_kind(Context *cx, const Program *program) {
    const Tree *description = as_name(cx, required(cx, program, "kind"));
    const char *text = description ? copy_text(cx, tree_text(description)) : NULL;
    return text ? text : program->name;
}

static const Tree *formats_of(const Program *program) {
    Value formats = program_value(program, "formats");
    return formats.kind == VALUE_TREE && ((const Tree *)formats.pointer)->kind == TREE_RECORD
               ? formats.pointer
               : EMPTY;
}

/* A pattern is a whole name, or with a dot first an ending, which as a format's name needs no dot.
 */
static bool is_called(Text pattern, const char *name, const char *format) {
    bool is_ending = text_at(pattern, 0) == '.';
    if (format)
        return text_equal_any_case(text_of(format), text_from(pattern, is_ending));
    const char *slash = strrchr(name, '/');
    Text base = text_of(slash ? slash + 1 : name);
    return text_equal_any_case(is_ending && base.length > pattern.length
                                   ? text_from(base, base.length - pattern.length)
                                   : base,
                               pattern);
}

const Tree *program_format_for(const Program *program, const char *name, const char *format) {
    const Tree *formats = formats_of(program);
    for (size_t i = 0; format && i < formats->count; i++)
        if (text_equal_any_case(tree_text(tree_label_at(formats, i)), text_of(format)))
            return tree_label_at(formats, i);
    for (size_t i = 0; (name || format) && i < formats->count; i++) {
        const Tree *patterns = field(record_child_at(formats, i), "names");
        for (Cursor cursor = list_cursor(patterns);
             tree_is_cell(patterns) && cursor_remaining(cursor);) {
            const Tree *pattern = cursor_next(&cursor);
            if (tree_is_value(pattern) && is_called(tree_text(pattern), name, format))
                return tree_label_at(formats, i);
        }
    }
    return NULL;
}

const Tree *program_first_format(const Program *program) {
    return formats_of(program)->count ? tree_label_at(formats_of(program), 0) : NULL;
}

bool format_template(Context *cx, Converter converter, const char *name, Document *document,
                     const Tree **tree) {
    const Tree *format = tree_child(cx, formats_of(converter.program), converter.format);
    const Tree *codec_name = field(format, "codec");
    const Tree *template = field(format, "template");
    if (!tree_is_value(codec_name) || !tree_is_value(template))
        return REFUSE(cx, "the format %s needs a codec and a template",
                      quoted(tree_text(converter.format)).string);
    const char *string = copy_text(cx, tree_text(codec_name));
    const Codec *codec = string ? codec_named(cx, string) : NULL;
    Text text = tree_text(template);
    /* A binary format's template is a text with the same tree. */
    if (!codec || !blank_document(cx, codec->is_binary ? codec_for_file(cx, "", text) : codec, name,
                                  &text, document))
        return false;
    *tree = document->tree;
    return !codec->is_binary || blank_document(cx, codec, name, NULL, document);
}

/* Calls `matches` with each shipped converter until it sets the kind's format. */
static bool find_converter(Context *cx, const LoadOptions *options, Converter *converter,
                           bool (*matches)(Context *, Converter *, const void *),
                           const void *data) {
    const Program *index = program_load_shipped(cx, "converters.fcl", options);
    const Tree *names = index ? as_tree(cx, required(cx, index, "programs")) : NULL;
    for (Cursor cursor = list_cursor(names); names && cursor_remaining(cursor);) {
        const char *name = copy_text(cx, tree_text(cursor_next(&cursor)));
        *converter = (Converter){name ? program_load_shipped(cx, name, options) : NULL, NULL};
        if (!converter->program || !matches(cx, converter, data))
            return false;
        if (converter->format)
            return true;
    }
    *converter = (Converter){0};
    return names;
}

static bool reads_document(Context *cx, Converter *converter, const void *document) {
    const Document *self = document;
    const Tree *format = program_apply(cx, converter->program, "format_of",
                                       self->sample ? self->sample : self->tree);
    converter->format = format && tree_is_value(format) ? format : NULL;
    return format;
}

bool converter_for_document(Context *cx, const LoadOptions *options, const Document *document,
                            Converter *converter) {
    if (converter->program && !reads_document(cx, converter, document))
        return false;
    return (converter->program && converter->format) ||
           find_converter(cx, options, converter, reads_document, document);
}

static bool has_name(Context *cx, Converter *converter, const void *names) {
    converter->format = program_format_for(converter->program, ((const char *const *)names)[0],
                                           ((const char *const *)names)[1]);
    return true;
}

bool converter_for_name(Context *cx, const LoadOptions *options, const char *name,
                        const char *format, Converter *converter) {
    return find_converter(cx, options, converter, has_name, (const char *const[]){name, format});
}

bool program_new_document(Context *cx, const Program *program, const char *name, const char *format,
                          Document *document, const Tree **source) {
    Converter converter = {program, program_format_for(program, name, format)};
    if (!converter.format && !format)
        converter.format = program_first_format(program);
    if (converter.format)
        return format_template(cx, converter, document->name, document, source);
    const Codec *codec = format ? codec_named(cx, format) : name ? codec_for_extension(name) : NULL;
    return codec ? blank_document(cx, codec, document->name, NULL, document) : !format;
}

size_t converter_format_rank(Converter converter) {
    return tree_index(formats_of(converter.program), converter.format);
}
