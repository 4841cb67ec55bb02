/* Writing components. */
#include "formats/content_lines/content_lines.h"

#include "formats/layout/writer.h"
#include "trees/list.h"

static bool is_component(const Tree *tree) {
    Edge edge = tree_only_edge(tree);
    return edge.label && tree_has(edge.child, LINES_CHILDREN);
}

static bool is_like(const Tree *tree, const Piece *piece) {
    const Tree *label = tree_only_edge(tree).label;
    return label && label_equal(label, tree_first_edge(piece->tree).label) &&
           is_component(tree) == is_component(piece->tree);
}

static bool can_change_parent(const Piece *piece) {
    return true;
}

/* Components keep any empty line that stands between their neighbours. */
static Text lead(Writer *writer, const Sequence *sequence, const Item *item,
                 const Piece *neighbour) {
    if (!item->model || !is_component(item->tree))
        return writer->line_end;
    Text usual = space_before(writer->text, item->model->start);
    return has_line_end(usual) && usual.length < item->model->start ? usual : writer->line_end;
}

bool write_line_name(Writer *writer, const Tree *node, Text name, bool is_lower, Buffer *out) {
    bool fine = name.length;
    for (size_t i = 0; i < name.length; i++) {
        char c = name.data[i];
        fine &= (is_letter(c) && !is_upper(c)) || is_digit(c) || c == '-' || c == '_';
        buffer_add_char(out, (char)(is_lower ? c : to_upper(c)));
    }
    return fine || writer_refuse(
                       writer, node,
                       "%s cannot be a name here: names are lower-case letters, digits and hyphens",
                       quoted(name).string);
}

static Dialect dialect_of(Text component, const Tree *children) {
    for (Cursor cursor = list_cursor(children); cursor_remaining(cursor);) {
        const Tree *child = cursor_next(&cursor);
        Edge edge = tree_only_edge(child);
        if (is_component(child))
            break;
        if (edge.label && text_is(tree_text(edge.label), "version") &&
            edge.child->kind == TREE_RECORD && tree_has(edge.child, LINES_VALUE)) {
            const Tree *version = record_child_at(edge.child, tree_index(edge.child, LINES_VALUE));
            return content_lines_dialect(component,
                                         tree_is_value(version) ? tree_text(version) : TEXT(""));
        }
    }
    return content_lines_dialect(component, TEXT(""));
}

static bool write_marker(Writer *writer, const Tree *node, const char *marker) {
    bool is_lower = ((const LinesStyle *)writer->document->details)->has_lower_names;
    write_line_name(writer, node, text_of(marker), is_lower, &writer->out);
    buffer_add_char(&writer->out, ':');
    return write_line_name(writer, node, tree_text(tree_only_edge(node).label), is_lower,
                           &writer->out);
}

static bool write_item(Writer *writer, const Sequence *sequence, const Item *item);

static const Syntax syntax = {write_item, is_like, .can_change_parent = can_change_parent,
                              .lead = lead};

static bool write_component(Writer *writer, const Item *item, const Dialect *outer) {
    static const Piece nothing;
    Edge edge = tree_only_edge(item->tree);
    const Tree *children = tree_only_edge(edge.child).child;
    if (!children || !tree_is_list(children))
        return writer_refuse(writer, item->tree,
                             "a component needs a list under \"*\", and nothing else");
    Dialect dialect = outer && !text_is(tree_text(edge.label), "vcard")
                          ? *outer
                          : dialect_of(tree_text(edge.label), children);
    const Piece *old = item->old;
    if (old && old->flags == dialect && writer_copy_unchanged(writer, item))
        return true;
    if (old)
        writer_copy(writer, old->start, old->body);
    else if (!write_marker(writer, item->tree, "begin"))
        return false;
    Sequence sequence = {&syntax, old ? old : &nothing, .trail = writer->line_end,
                         .data = &dialect};
    if (!writer_items(writer, &sequence, children) || !writer_sequence(writer, &sequence))
        return false;
    if (!old && !children->count)
        buffer_add(&writer->out, writer->line_end);
    if (old)
        writer_copy(writer, old->close, old->end);
    return old || write_marker(writer, item->tree, "end");
}

static bool write_item(Writer *writer, const Sequence *sequence, const Item *item) {
    const Dialect *dialect = sequence->data;
    if (is_component(item->tree))
        return write_component(writer, item, dialect);
    if (!dialect)
        return writer_refuse(writer, item->tree,
                             "expected a component, {name = {\"*\" = [...]}}, found %s",
                             tree_summary(item->tree).string);
    Item property = *item;
    if (property.old && property.old->flags != *dialect)
        property.old = NULL;
    return writer_copy_unchanged(writer, &property) || write_property(writer, &property, *dialect);
}

bool content_lines_write(Writer *writer, const Tree *tree) {
    if (!tree_is_list(tree))
        return writer_refuse(writer, tree, "expected a list of components, found %s",
                             tree_summary(tree).string);
    if (!has_line_end(writer->text))
        writer->line_end = TEXT("\r\n");
    Sequence sequence = {&syntax, &writer->document->whole, .trail = TEXT("")};
    return writer_items(writer, &sequence, tree) && writer_sequence(writer, &sequence);
}
