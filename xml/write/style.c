/* How something new is spelled: like a sibling of its kind, else like another element of its kind,
 * else as the document does things in general. */
#include "xml/write/write.h"

#include "trees/compare.h"
#include "xml/tokens.h"

enum { MOST_CHILDREN_SEARCHED = 16, MOST_UNFOLDED = 1 << 20 };

Text piece_name(const Writer *writer, const Piece *element) {
    if (element->flags & (PIECE_NO_START_TAG | PIECE_FIXED))
        return TEXT("");
    size_t start = element->start + 1;
    start += text_at(writer->text, start) == '/';
    return text_slice(writer->text, start, tag_name_end(writer->text, start));
}

void write_name(Writer *writer, Text name, bool is_upper) {
    for (size_t i = 0; i < name.length; i++)
        buffer_add_char(&writer->out, (char)(is_upper ? to_upper(name.data[i]) : name.data[i]));
}

static Text lead_of(const Writer *writer, const Piece *piece) {
    return space_before(writer->text, piece->start);
}

/* How much further in than its parent an element's line starts. */
static Text relative_indent(const Writer *writer, Example example) {
    Text inner = indentation_at(writer->text, example.piece->start);
    Text outer = indentation_at(writer->text, example.parent->start);
    return text_from(inner, smaller(inner.length, outer.length));
}

static void learn_from(Writer *writer, Style *style, Example example, long *upper_balance) {
    const Piece *piece = example.piece;
    Text name = piece_name(writer, piece);
    Text tag = text_slice(writer->text, piece->start, piece->body);
    RawAttribute raw;
    size_t at = tag_name_end(tag, 1);
    *upper_balance += is_upper(name.data[0]) ? 1 : -1;
    style->omits_end_tags |= piece->flags & PIECE_NO_END_TAG;
    if (!style->quote && tag_next_attribute(tag, &at, &raw) && raw.value_end < raw.end)
        style->quote = tag.data[raw.value_end];
    if (!style->empty_tag_end.length && text_ends(tag, TEXT("/>")))
        style->empty_tag_end = text_ends(tag, TEXT(" />")) ? TEXT(" />") : TEXT("/>");
    if (has_line_end(lead_of(writer, piece)) && example.parent->tree) {
        style->is_on_lines = true;
        if (!style->indent.length)
            style->indent = relative_indent(writer, example);
    }
}

static void remember(Writer *writer, Style *style, TableKey key, Example example) {
    if (!table_find(&style->examples, key) &&
        !table_store(writer->cx, &style->examples, key,
                     allocate_copy(writer->lasting, &example, sizeof example)))
        writer->out.failed = true;
}

static void learn(Writer *writer, Style *style, const Piece *parent, long *upper_balance) {
    if (!parent->children && style->unfolded >= MOST_UNFOLDED)
        return;
    style->unfolded += parent->children ? 0 : parent->end - parent->start;
    parent = writer_unfold(writer, parent);
    for (size_t i = 0; i < parent->count; i++) {
        Example example = {&parent->children[i], parent};
        const Tree *tag = markup_tag(example.piece->tree);
        if (tag && piece_name(writer, example.piece).length) {
            learn_from(writer, style, example, upper_balance);
            remember(writer, style, TABLE_KEY(0, tree_hash(tag)), example);
            if (parent->tree)
                remember(writer, style,
                         TABLE_KEY(tree_hash(markup_tag(parent->tree)), tree_hash(tag)), example);
        }
        learn(writer, style, example.piece, upper_balance);
    }
}

const Style *markup_style(Writer *writer) {
    Markup *markup = writer->state;
    Style *style = &markup->style;
    if (style->is_learnt)
        return style;
    const Piece *root = writer->document->whole.children;
    long upper_balance = 0;
    style->is_learnt = true;
    learn(writer, style, &writer->document->whole, &upper_balance);
    style->is_upper = markup->is_html && upper_balance > 0;
    style->quote = (char)(style->quote ? style->quote : '"');
    if (!root->count)
        style->is_on_lines = has_line_end(text_slice(writer->text, 0, root->end));
    if (!style->indent.length && (markup->is_html || !root->count))
        style->indent = style->omits_end_tags ? TEXT("    ") : TEXT("  ");
    if (!style->empty_tag_end.length)
        style->empty_tag_end = markup->is_html ? TEXT(">") : TEXT("/>");
    return style;
}

static bool is_example_of(const Writer *writer, const Piece *piece, const Tree *tag) {
    const Tree *own = markup_tag(piece->tree);
    return own && label_equal(own, tag) && piece_name(writer, piece).length;
}

Example markup_example(Writer *writer, const Parent *parent, const Tree *tag) {
    const Piece *model = writer_unfold(writer, parent->model);
    for (size_t i = 0; model && i < smaller(model->count, MOST_CHILDREN_SEARCHED); i++)
        if (is_example_of(writer, &model->children[i], tag))
            return (Example){&model->children[i], model};
    const HashTable *examples = &markup_style(writer)->examples;
    const Example *found =
        parent->tag.name
            ? table_find(examples, TABLE_KEY(tree_hash(parent->tag.name), tree_hash(tag)))
            : NULL;
    if (!found)
        found = table_find(examples, TABLE_KEY(0, tree_hash(tag)));
    return found && is_example_of(writer, found->piece, tag) ? *found : (Example){0};
}

static Text own_line(Writer *writer, const Parent *parent, Text indent) {
    return writer_join(writer, writer->line_end, parent->indentation, indent);
}

static Text html_lead(Writer *writer, const Parent *parent, const Item *item,
                      const Piece *neighbour) {
    const Tree *tag = markup_tag(item->tree);
    uint32_t traits = html_tag(tag, (OpenTags){0}).traits;
    Text lead = item->model ? lead_of(writer, item->model) : TEXT("");
    if (has_line_end(lead) || (item->model && !(traits & TAG_DEFINITION)))
        return lead;
    Example example = markup_example(writer, parent, tag);
    if (example.piece) {
        lead = lead_of(writer, example.piece);
        return has_line_end(lead) ? own_line(writer, parent, relative_indent(writer, example))
                                  : lead;
    }
    bool is_block = traits & (TAG_CLOSES_P | TAG_IN_HEAD | TAG_TABLE_PART);
    bool is_caption =
        traits & TAG_HEADING && parent->tag.traits & TAG_DEFINITION && parent->is_unclosed;
    lead = neighbour ? lead_of(writer, neighbour) : TEXT("");
    if (!is_block || is_caption || has_line_end(lead) || !markup_style(writer)->is_on_lines)
        return is_block && !is_caption ? lead : TEXT("");
    return own_line(writer, parent, markup_style(writer)->indent);
}

Text markup_lead(Writer *writer, const Sequence *sequence, const Item *item,
                 const Piece *neighbour) {
    const Parent *parent = sequence->data;
    if (!markup_tag(item->tree))
        return TEXT("");
    if (((const Markup *)writer->state)->is_html)
        return html_lead(writer, parent, item, neighbour);
    if (parent->has_text || parent->keeps_space)
        return TEXT("");
    if (neighbour)
        return lead_of(writer, neighbour);
    const Piece *model = writer_unfold(writer, parent->model);
    if (model && model->count && !(model->flags & PIECE_HAS_TEXT) &&
        !has_line_end(lead_of(writer, model->children)))
        return lead_of(writer, model->children);
    const Style *style = markup_style(writer);
    return style->is_on_lines && parent->starts_line ? own_line(writer, parent, style->indent)
                                                     : TEXT("");
}
