#include "convert/convert.h"

#include "documents/checked_write.h"
#include "documents/open.h"

static bool refuse_target(Context *cx, const LoadOptions *options, const Document *source,
                          Converter from, const char *name, const char *format) {
    Converter other;
    if (!converter_for_name(cx, options, name, format, &other))
        return false;
    if (other.program) {
        context_fail(cx, "this is %s, and the target is %s", converter_kind(cx, from.program),
                     converter_kind(cx, other.program));
        error_in_file(cx->error, source->name);
        return false;
    }
    Buffer known = {0};
    const Tree *formats = program_value(from.program, "formats").pointer;
    for (size_t i = 0; i < formats->count; i++) {
        buffer_add_string(&known, i ? ", " : "");
        buffer_add(&known, tree_text(tree_label_at(formats, i)));
    }
    const char *list = buffer_finish(cx, &known);
    return list && REFUSE(cx, "%s %s; for %s, --to takes %s",
                          format ? "there is no format" : "cannot tell a format from the name",
                          quoted(text_of(format ? format : name)).string,
                          converter_kind(cx, from.program), list);
}

bool convert_document(Context *cx, const LoadOptions *options, const Document *source,
                      const char *name, const char *format, Buffer *bytes) {
    Converter from = {0};
    if (!converter_for_document(cx, options, source, &from))
        return false;
    if (!from.program) {
        context_fail(cx, "this %s file is of no kind that can be converted", source->codec->name);
        error_in_file(cx->error, source->name);
        return false;
    }
    Converter to = {from.program, program_format_for(from.program, name, format)};
    if (!to.format)
        return refuse_target(cx, options, source, from, name, format);
    Document target;
    const Tree *blank = NULL;
    const Tree *common = lens_get(cx, converter_lens(cx, from, "common"), source->tree);
    if (!common || !format_template(cx, to, name ? name : "the result", &target, &blank))
        return false;
    const Lens *lens = converter_lens(cx, to, "common");
    Buffer counters = {0};
    WriteCheck check = {lens_put(cx, lens, common, blank, (PutOptions){.counters = &counters}),
                        .allows_respacing = true, .counters = &counters};
    bool done = check.tree && checked_write(cx, &target, check, bytes);
    buffer_free(&counters);
    Document result = {.name = target.name,
                       .codec = target.codec,
                       .bytes = buffer_text(bytes),
                       .number = READ_BACK_DOCUMENT};
    return done && document_read(cx, &result) &&
           report_losses(cx, from, to, source->tree, common, result.tree);
}
