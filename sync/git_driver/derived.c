#include "sync/git_driver/derived.h"

#include "convert/converter.h"
#include "documents/checked_write.h"
#include "trees/compare.h"
#include "trees/fields.h"

bool derived_find(const SyncContext *context, const Document *document, Derived *derived) {
    Context *cx = context->cx;
    Converter converter = {0};
    *derived = (Derived){0};
    if (!converter_for_document(cx, &context->load, document, &converter))
        return false;
    if (!converter.program)
        return true;
    Value serials = program_value(converter.program, "serial");
    const Tree *serial =
        serials.kind == VALUE_TREE ? field_at(serials.pointer, converter.format) : MISSING;
    derived->serial = tree_is_value(serial) ? tree_text(serial) : TEXT("");
    if (!program_value(converter.program, "underived").pointer)
        return true;
    const Lens *lens = converter_lens(cx, converter, "underived");
    const Tree *view = lens_get(cx, lens, document->tree);
    derived->lens = view && !tree_equal(view, document->tree) ? lens : NULL;
    return view;
}

typedef struct Renumbering {
    Text serial;
    size_t highest;
    const char *copied_to;
    Buffer out;
} Renumbering;

static bool is_serial(const Renumbering *self, const Part *part) {
    return part->kind == PART_MEMBER && !part->shape && text_equal(part->name, self->serial);
}

static void find_highest(Renumbering *self, const Part *part) {
    if (is_serial(self, part)) {
        self->highest = larger(self->highest, value_number(part->tree));
        part->meaning->seen_in[1] = NULL;
    }
    for (size_t i = 0; i < part->children.count; i++)
        find_highest(self, &part->children.at[i]);
}

static void renumber(Renumbering *self, const Part *part) {
    if (is_serial(self, part) && part->meaning->seen_in[1]) {
        const char *quote = text_at(part->value, 0) == '"' ? "\"" : "";
        buffer_push(&self->out, self->copied_to, (size_t)(part->value.data - self->copied_to));
        buffer_format(&self->out, "%s%zu%s", quote, ++self->highest, quote);
        self->copied_to = part->value.data + part->value.length;
    }
    if (is_serial(self, part))
        part->meaning->seen_in[1] = part;
    for (size_t i = 0; i < part->children.count; i++)
        renumber(self, &part->children.at[i]);
}

Text derived_renumber(const Outlines *outlines, Text serial) {
    Text text = outlines->texts[RESULT];
    Renumbering self = {serial, 0, text.data};
    find_highest(&self, outlines->roots[RESULT]);
    renumber(&self, outlines->roots[RESULT]);
    buffer_add(&self.out, text_from(text, (size_t)(self.copied_to - text.data)));
    text.length = self.out.length;
    text.data = buffer_finish(outlines->cx, &self.out);
    return text;
}

Text derived_renew(Context *cx, const Lens *lens, const Document *document) {
    const Tree *tree = lens_put(cx, lens, lens_get(cx, lens, document->tree), document->tree,
                                (PutOptions){.literal = true});
    Buffer bytes = {0};
    bool done = tree && checked_write(cx, document, (WriteCheck){tree}, &bytes);
    Text text = {NULL, bytes.length};
    text.data = buffer_finish(cx, &bytes);
    return done ? text : (Text){0};
}
