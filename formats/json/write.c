#include "formats/json/json.h"

#include "core/limits.h"
#include "formats/layout/writer.h"
#include "trees/compare.h"
#include "trees/print_notation.h"
#include "trees/scan_notation.h"

typedef struct Style {
    bool is_json, is_tagged;
    Text colon;            /* with the white space around it */
    Text indent;           /* one level */
    const Piece *usual[2]; /* an array and an object that show how to lay one out, or NULL */
    size_t depth;          /* of the container being written */
} Style;

/* A tree as the brackets see it. */
typedef struct Shape {
    JsonType type;
    const Tree *content;
} Shape;

static Shape shape_of(const Style *style, const Tree *tree, const Piece *old) {
    if (style->is_tagged)
        return (Shape){json_type(tree), tree_only_edge(tree).child};
    if (tree_is_cell(tree) || (tree->kind == TREE_EMPTY && tree->listed))
        return (Shape){JSON_ARRAY, tree};
    /* "a" is also {a}, which is what remains of {a, b} without b. */
    bool is_string = tree_is_value(tree) && !tree->listed &&
                     !(old && old->flags & PIECE_OBJECT && tree_has(old->tree, tree));
    return (Shape){is_string ? JSON_STRING : JSON_OBJECT, tree};
}

static uint32_t flag_of(JsonType type) {
    return type == JSON_ARRAY ? PIECE_ARRAY : type == JSON_OBJECT ? PIECE_OBJECT : 0;
}

static uint32_t container_flag(const Piece *piece) {
    return piece->flags & (PIECE_ARRAY | PIECE_OBJECT);
}

static size_t value_start(const Piece *piece) {
    return piece->body - (container_flag(piece) != 0);
}

static size_t label_end(const Writer *writer, const Piece *member) {
    Text text = writer->text;
    size_t at = member->start;
    if (text.data[at] != '"')
        return at + identifier_length(text_from(text, at));
    for (at++; text.data[at] != '"'; at++)
        at += text.data[at] == '\\';
    return at + 1;
}

static Text colon_of(const Writer *writer, const Piece *member) {
    return text_slice(writer->text, label_end(writer, member), value_start(member));
}

static Text first_gap(const Writer *writer, const Piece *container) {
    return space_before(writer->text, container->children[0].start);
}

static void learn_style(const Writer *writer, Style *style, const Piece *piece, size_t depth) {
    bool is_object = piece->flags & PIECE_OBJECT;
    if (!piece->count)
        return;
    if (!style->usual[is_object]) {
        style->usual[is_object] = piece;
        Text outer = indentation_at(writer->text, piece->body);
        Text inner = indentation_at(writer->text, piece->children[0].start);
        if (inner.length > outer.length)
            style->indent = text_from(inner, outer.length);
        Text colon = is_object ? colon_of(writer, &piece->children[0]) : TEXT("");
        if (text_trim(colon).length == 1)
            style->colon = colon;
    }
    for (size_t i = 0; i < piece->count && depth < 8 && !(style->usual[0] && style->usual[1]); i++)
        learn_style(writer, style, &piece->children[i], depth + 1);
}

static bool write_scalar(Writer *writer, const Item *item, Shape shape) {
    const Tree *node = item->tree;
    const Style *style = writer->state;
    if (shape.type == JSON_NULL) {
        buffer_add(&writer->out, TEXT("null"));
        return shape.content->kind == TREE_EMPTY ||
               writer_refuse(writer, node, "JSON's null is written {null = {}}");
    }
    if (!tree_is_value(shape.content))
        return writer_refuse(writer, node, "a JSON %s needs a value, found %s",
                             tree_text(json_tag(shape.type)).data,
                             tree_summary(shape.content).string);
    Text text = tree_text(shape.content);
    if (shape.type == JSON_STRING)
        return json_write_string(writer, text, item->old, style->is_json);
    buffer_add(&writer->out, text);
    bool fits = shape.type == JSON_NUMBER ? text.length && json_number_length(text) == text.length
                                          : text_is(text, "true") || text_is(text, "false");
    return fits || writer_refuse(writer, node, "%s is not a JSON %s", quoted(text).string,
                                 tree_text(json_tag(shape.type)).data);
}

static void write_label(Writer *writer, const Item *item) {
    const Style *style = writer->state;
    const Piece *old = item->old && item->old->label ? item->old : NULL;
    const Piece *model = old ? old : item->model;
    Text label = tree_text(item->label);
    if (old && label_equal(old->label, item->label))
        writer_copy(writer, old->start, label_end(writer, old));
    else if (style->is_json)
        json_print_string(label, &writer->out);
    else if (label.length && identifier_length(label) == label.length)
        buffer_add(&writer->out, label);
    else
        notation_print_string(label, &writer->out);
    Text colon = model && model->label ? colon_of(writer, model) : TEXT("");
    bool is_usable = model == old ? colon.length : text_trim(colon).length == 1;
    buffer_add(&writer->out, is_usable ? colon : style->colon);
}

/* How a container that shows nothing itself is laid out: like `model`, or else on lines. */
static void plan_layout(Writer *writer, Sequence *sequence, const Piece *model) {
    const Style *style = writer->state;
    Text gap = model ? first_gap(writer, model) : writer->line_end;
    if (has_line_end(gap)) {
        sequence->lead = model == sequence->old ? gap : writer_new_line(writer, style->indent);
        sequence->trail = writer_new_line(writer, TEXT(""));
        sequence->separator = writer_join(writer, TEXT(","), sequence->lead, TEXT(""));
        return;
    }
    sequence->lead = gap;
    sequence->trail = gap;
    sequence->separator = text_ends(style->colon, TEXT(" ")) ? TEXT(", ") : TEXT(",");
    if (model && model->count > 1) {
        Text between = text_slice(writer->text, model->children[0].end, model->children[1].start);
        if (text_trim(between).length == 1 && !has_line_end(between))
            sequence->separator = between;
    }
}

static bool write_item(Writer *writer, const Sequence *sequence, const Item *item);

/* Other values have but one spelling. */
static bool can_change_parent(const Piece *piece) {
    return piece->count > 0 || piece->flags & PIECE_ESCAPED;
}

static bool is_like(const Tree *tree, const Piece *piece) {
    JsonType type = json_type(tree);
    return type == JSON_NONE || flag_of(type) == container_flag(piece);
}

static const Syntax element_syntax = {write_item, is_like, .can_change_parent = can_change_parent,
                                      .comment_length = scan_comment_length};
static const Syntax member_syntax = {write_item, .can_change_parent = can_change_parent,
                                     .comment_length = scan_comment_length};

/* A view may nest deeper than a document, and than the stack allows the layout to be kept. */
static bool write_too_deep(Writer *writer, const Tree *tree) {
    const Style *style = writer->state;
    if (style->is_tagged) {
        context_past_limit(writer->cx, "the document is nested too deeply", LIMIT_DOCUMENT_NESTING);
        return false;
    }
    (style->is_json ? notation_print_json : notation_print)(tree, &writer->out);
    return true;
}

static bool write_container(Writer *writer, const Item *item, Shape shape) {
    static const Piece nothing;
    Style *style = writer->state;
    if (style->depth == LIMIT_DOCUMENT_NESTING)
        return write_too_deep(writer, item->tree);
    bool is_object = shape.type == JSON_OBJECT;
    uint32_t flag = flag_of(shape.type);
    if (!is_object && !tree_is_list(shape.content))
        return writer_refuse(writer, item->tree, "a JSON array needs a list, found %s",
                             tree_summary(shape.content).string);
    Sequence sequence = {is_object ? &member_syntax : &element_syntax,
                         item->old && item->old->flags == flag ? item->old : &nothing,
                         .is_keyed = is_object};
    const Piece *model = sequence.old;
    if (!model->count)
        model = item->model && item->model->flags == flag && item->model->count
                    ? item->model
                    : style->usual[is_object];
    plan_layout(writer, &sequence, model ? model : style->usual[!is_object]);
    buffer_add_char(&writer->out, is_object ? '{' : '[');
    style->depth++;
    bool done =
        writer_items(writer, &sequence, shape.content) && writer_sequence(writer, &sequence);
    style->depth--;
    buffer_add_char(&writer->out, is_object ? '}' : ']');
    return done;
}

static bool write_item(Writer *writer, const Sequence *sequence, const Item *item) {
    const Piece *old = item->old;
    if (old && !old->label == !item->label && writer_copy_unchanged(writer, item))
        return true;
    if (item->label)
        write_label(writer, item);
    if (old && value_start(old) < old->end && tree_equal(item->tree, old->tree)) {
        writer_copy(writer, value_start(old), old->end);
        return true;
    }
    Shape shape = shape_of(writer->state, item->tree, old);
    if (shape.type == JSON_NONE || !shape.content)
        return writer_refuse(writer, item->tree,
                             "a JSON value needs a tree whose only child is string, number, "
                             "boolean, null, array or object, found %s",
                             tree_summary(item->tree).string);
    return flag_of(shape.type) ? write_container(writer, item, shape)
                               : write_scalar(writer, item, shape);
}

bool json_write(Writer *writer, const Tree *tree) {
    const Codec *codec = writer->document->codec;
    const Piece *root = writer->document->whole.children;
    Style style = {
        codec != &tree_codec, codec == &json_codec, codec == &tree_codec ? TEXT(" = ") : TEXT(": "),
        TEXT("  "),           {NULL, NULL},         0};
    learn_style(writer, &style, root, 0);
    writer->state = &style;
    writer_copy(writer, 0, root->start);
    bool done = write_item(writer, NULL, &(Item){.tree = tree, .old = root});
    writer_copy(writer, root->end, writer->text.length);
    writer->state = NULL;
    return done;
}
