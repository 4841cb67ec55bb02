/* Writing elements and the text between them. */
#include "xml/write/write.h"

#include "trees/compare.h"
#include "trees/list.h"
#include "xml/tokens.h"

static const Piece no_piece;

static bool is_like(const Tree *tree, const Piece *piece) {
    const Tree *label = tree_only_edge(tree).label;
    return label && label_equal(label, tree_first_edge(piece->tree).label);
}

/* An XML element may be renamed and keep its layout. */
static bool may_become(const Tree *tree, const Piece *piece) {
    return !markup_tag(tree) == !markup_tag(piece->tree);
}

static bool can_change_parent(const Piece *piece) {
    return !(piece->flags & (PIECE_TEXT | PIECE_FIXED | PIECE_NO_START_TAG));
}

static bool is_element(const Tree *tree) {
    return markup_tag(tree);
}

static void keep_comments(Writer *writer, const Piece *piece) {
    if (piece->flags & PIECE_TEXT)
        write_comments_in(writer, piece);
}

static bool write_node(Writer *writer, const Sequence *sequence, const Item *item);

static const Syntax xml_syntax = {write_node,        is_like,     may_become,
                                  can_change_parent, markup_lead, xml_comment_length,
                                  keep_comments,     is_element};
static const Syntax html_syntax = {write_node,        is_like,     NULL,
                                   can_change_parent, markup_lead, html_markup_length,
                                   keep_comments,     is_element};

static bool write_text_node(Writer *writer, const Parent *parent, const Item *item) {
    Markup *markup = writer->state;
    const Piece *old = item->old;
    Text value = tree_text(markup_text(item->tree));
    uint32_t traits = parent->tag.traits;
    Spelling spelling = {html_text_mode(parent->tag),
                         .must_be_solid = !parent->has_solid_text && !parent->keeps_space,
                         .old = old ? piece_text(writer->document, old) : TEXT("")};
    make_gap_insignificant(writer, parent, NEXT_TEXT, (OpenTag){0});
    markup->copied_to = old ? old->end : 0;
    bool is_unchanged = old && item_is_unchanged(item);
    if (spelling.must_be_solid && writer->may_respace &&
        item->tree->document == writer->document->number &&
        (!old || (is_unchanged && old->flags & PIECE_BLANK))) {
        writer->has_respaced = true;
        spelling.must_be_solid = false;
    }
    if (is_unchanged && !(old->flags & PIECE_SPACE_PAST_END) &&
        !(spelling.must_be_solid && old->flags & PIECE_BLANK))
        return writer_copy_unchanged(writer, item);
    if (!value.length && markup->is_html)
        return writer_refuse(writer, item->tree,
                             "HTML cannot hold an empty text: leave it out of the list");
    if (!value.length && !text_has(spelling.old, TEXT("<![CDATA[")))
        buffer_add(&writer->out, TEXT("<![CDATA[]]>"));
    if (traits & TAG_EATS_NEWLINE && value.data[0] == '\n' && item == parent->first_item &&
        text_ends(buffer_text(&writer->out), TEXT(">")))
        buffer_add(&writer->out, writer->line_end);
    return write_text(writer, item->tree, value, spelling);
}

/* Checks the element's shape, and finds out what its children mean for white space. */
static const Tree *survey(Writer *writer, const Tree *node, Parent *element) {
    const Tree *children = tree_child(writer->cx, tree_only_edge(node).child, CHILDREN_LABEL);
    if (children && !tree_is_list(children))
        writer_refuse(writer, node, "the element %s needs a list of children under \"*\", found %s",
                      quoted(tree_text(element->tag.name)).string, tree_summary(children).string);
    else if (children && children->count && element->tag.traits & TAG_VOID)
        writer_refuse(writer, node, "the HTML element %s cannot have children",
                      quoted(tree_text(element->tag.name)).string);
    const Tree *previous = NULL;
    for (Cursor cursor = list_cursor(children ? children : EMPTY);
         !writer->cx->error->raised && cursor_remaining(cursor);) {
        const Tree *child = cursor_next(&cursor);
        const Tree *text = markup_text(child);
        if (text && previous)
            writer_refuse(writer, child, "two texts side by side would be read back as one");
        element->has_text |= text != NULL;
        element->has_solid_text |= text && (!text->count || !text_is_space(tree_text(text)));
        previous = text;
    }
    return writer->cx->error->raised ? NULL : children;
}

static bool keeps_space(Writer *writer, const Parent *parent, const Tree *node, OpenTag tag) {
    static const ValueNode xml_space = STATIC_VALUE("xml:space");
    if (((const Markup *)writer->state)->is_html)
        return tag.traits & TAG_RAW;
    const Tree *setting = tree_child(writer->cx, tree_only_edge(node).child, &xml_space.tree);
    return setting && tree_is_value(setting) ? text_is(tree_text(setting), "preserve")
                                             : parent->keeps_space;
}

/* Would the reader still imply this element from its first child? */
static bool may_omit_start_tag(const Parent *element, const Tree *node, const Tree *children) {
    const Tree *first = children->count ? markup_tag(list_head(children)) : NULL;
    uint32_t traits = first ? html_tag(first, (OpenTags){0}).traits : 0;
    if (tree_width(tree_first_edge(node).child) > 1)
        return false;
    if (tag_is(element->tag, "body"))
        return !(traits & TAG_IN_HEAD) && (first || !children->count);
    return element->tag.traits & TAG_FRAME || traits & TAG_TABLE_PART;
}

/* Ends the start tag. Returns true if that ends the element too. */
static bool finish_start_tag(Writer *writer, const Parent *element, const Piece *old, Text rest,
                             bool is_empty) {
    bool is_html = ((const Markup *)writer->state)->is_html;
    bool is_void = element->tag.traits & TAG_VOID;
    const Piece *spelled = old ? old : element->model;
    bool was_closed = spelled && spelled->flags & PIECE_SELF_CLOSED;
    bool was_open_and_empty = spelled && !was_closed && !spelled->count;
    bool closes = is_void || (is_empty && (old || is_html ? was_closed : !was_open_and_empty));
    if (old && closes == was_closed &&
        !text_starts(piece_text(writer->document, old), TEXT("</"))) {
        bool would_join_value =
            text_at(rest, 0) == '/' && is_html && tree_width(tree_only_edge(old->tree).child) > 1 &&
            !strchr("\"'", text_at(buffer_text(&writer->out), writer->out.length - 1));
        buffer_add_repeated(&writer->out, ' ', would_join_value);
        buffer_add(&writer->out, rest);
    } else if (closes && was_closed) {
        Text tag = text_slice(writer->text, spelled->start, spelled->body);
        buffer_add(&writer->out, text_ends(tag, TEXT(" />"))              ? TEXT(" />")
                                 : text_ends(tag, TEXT("/>")) || !is_html ? TEXT("/>")
                                                                          : TEXT(">"));
    } else {
        buffer_add(&writer->out, closes ? markup_style(writer)->empty_tag_end : TEXT(">"));
    }
    return closes;
}

static bool write_children(Writer *writer, Parent *element, const Tree *children, const Piece *old,
                           bool has_start_tag) {
    const Markup *markup = writer->state;
    Text closing_line = writer_join(writer, writer->line_end, element->indentation, TEXT(""));
    Sequence sequence = {markup->is_html ? &html_syntax : &xml_syntax,
                         old ? writer_unfold(writer, old) : &no_piece,
                         .continues_gap = !has_start_tag,
                         .trail = element->is_unclosed ? TEXT("") : closing_line, .data = element};
    if (!writer_items(writer, &sequence, children))
        return false;
    element->first_item = sequence.items;
    if (!writer_sequence(writer, &sequence))
        return false;
    const Piece *model = element->model;
    if (old || !model || !model->count || model->flags & PIECE_HAS_TEXT || !children->count ||
        element->is_unclosed || writer->gap_start < writer->out.length)
        return true;
    Text usual = space_before(writer->text, model->close);
    buffer_add(&writer->out, has_line_end(usual) ? closing_line : usual);
    return true;
}

static void write_end_tag(Writer *writer, const Parent *element, const Piece *old, Text name) {
    Markup *markup = writer->state;
    make_gap_insignificant(writer, element, NEXT_END_TAG, element->tag);
    markup->open.length = --markup->ancestors * sizeof(OpenTag);
    markup->copied_to = old ? old->end : 0;
    if (old && old->close < old->end && label_equal(markup_tag(old->tree), element->tag.name))
        writer_copy(writer, old->close, old->end);
    else
        buffer_add(&writer->out, writer_join(writer, TEXT("</"), name, TEXT(">")));
}

static bool leaves_end_tag_out(Writer *writer, const Parent *element, const Piece *old) {
    if (old || !(element->tag.traits & TAG_OPTIONAL_END))
        return old && old->flags & PIECE_NO_END_TAG;
    return element->model ? element->model->flags & PIECE_NO_END_TAG
                          : markup_style(writer)->omits_end_tags;
}

static bool write_changed(Writer *writer, const Parent *parent, const Item *item, OpenTag tag) {
    Markup *markup = writer->state;
    const Piece *old = item->old;
    Text so_far = buffer_text(&writer->out);
    Parent element = {
        .tag = tag,
        .model = old ? old : item->model,
        .indentation =
            writer_join(writer, indentation_at(so_far, so_far.length), TEXT(""), TEXT("")),
        .keeps_space = keeps_space(writer, parent, item->tree, tag),
        .starts_line = !parent->tag.name || has_line_end(space_before(so_far, so_far.length))};
    const Tree *children = survey(writer, item->tree, &element);
    if (!children)
        return false;
    if (!element.model)
        element.model = markup_example(writer, parent, tag.name).piece;
    element.is_unclosed = leaves_end_tag_out(writer, &element, old);
    bool had_start_tag = old && !(old->flags & PIECE_NO_START_TAG);
    bool has_start_tag =
        !old || had_start_tag || !may_omit_start_tag(&element, item->tree, children);
    Text name = name_in_label(tag.name);
    Text rest = TEXT("");
    if (has_start_tag) {
        size_t start = writer->out.length + 1;
        if (!write_start_tag(writer, item->tree, had_start_tag ? old : NULL, element.model, &rest))
            return false;
        name = writer_join(writer,
                           text_slice(buffer_text(&writer->out), start,
                                      smaller(start + name.length, writer->out.length)),
                           TEXT(""), TEXT(""));
        markup->copied_to = had_start_tag ? old->body : 0;
        if (finish_start_tag(writer, &element, had_start_tag ? old : NULL, rest, !children->count))
            return true;
    }
    markup->ancestors++;
    if (!BUFFER_PUSH(writer->cx, &markup->open, OpenTag, tag) ||
        !write_children(writer, &element, children, old, has_start_tag))
        return false;
    if (element.is_unclosed)
        leave_unclosed(writer, &element);
    else
        write_end_tag(writer, &element, old, name);
    return true;
}

/* A place that shares its line with what stood before it is no place for a line's first element. */
static void start_line_if_usual(Writer *writer, const Sequence *sequence, const Item *item) {
    const Markup *markup = writer->state;
    Text gap = text_from(buffer_text(&writer->out), writer->gap_start);
    if (item->gap_from == NEW_GAP || item->gap_from == markup->copied_to || has_line_end(gap) ||
        !text_is_space(gap))
        return;
    Item unplaced = {.tree = item->tree};
    Text lead = markup_lead(writer, sequence, &unplaced, NULL);
    if (has_line_end(lead)) {
        writer->out.length = writer->gap_start;
        buffer_add(&writer->out, lead);
    }
}

static bool write_node(Writer *writer, const Sequence *sequence, const Item *item) {
    Markup *markup = writer->state;
    const Parent *parent = sequence->data;
    const Tree *name = markup_tag(item->tree);
    if (markup_text(item->tree) && parent->tag.name)
        return write_text_node(writer, parent, item);
    if (!name)
        return writer_refuse(writer, item->tree,
                             "expected an element, {tag = {\"*\" = [...]}}%s, found %s",
                             parent->tag.name ? ", or a text, {PCDATA = \"...\"}" : "",
                             tree_summary(item->tree).string);
    OpenTag tag = {name, 0};
    if (markup->is_html)
        tag = html_tag(name, (OpenTags){open_tags(&markup->open).at, markup->ancestors});
    if (tag.traits & TAG_DEFINITION)
        start_line_if_usual(writer, sequence, item);
    make_gap_insignificant(writer, parent, NEXT_START_TAG, tag);
    const Piece *old = item->old;
    bool means_the_same =
        old && (markup->is_html || !(old->flags & PIECE_IN_KEPT_SPACE) == !parent->keeps_space);
    /* A stray </p> is an empty paragraph only after what it followed. */
    if (old && tag.traits & TAG_P && old->flags & PIECE_NO_START_TAG)
        means_the_same = item->gap_from == markup->copied_to;
    if (!means_the_same || !writer_copy_unchanged(writer, item))
        return write_changed(writer, parent, item, tag);
    markup->copied_to = old->end;
    if (markup->is_html)
        note_unclosed_in(writer, old);
    return true;
}

static bool is_html_document(const Tree *tree) {
    const Tree *body = tree_only_edge(tree).child;
    if (!body || !html_codec.holds(tree) || body->kind != TREE_RECORD)
        return false;
    const Tree *children = record_child_at(body, tree_index(body, CHILDREN_LABEL));
    if (!tree_is_list(children) || children->count != 2)
        return false;
    Cursor cursor = list_cursor(children);
    const Tree *first = markup_tag(cursor_next(&cursor));
    const Tree *second = markup_tag(cursor_next(&cursor));
    return first && second && text_is(tree_text(first), "head") &&
           text_is(tree_text(second), "body");
}

bool markup_write(Writer *writer, const Tree *tree) {
    Markup markup = {.is_html = writer->document->codec == &html_codec};
    if (markup.is_html && !is_html_document(tree))
        return writer_refuse(writer, tree,
                             "an HTML document is an html element that holds a head and a body");
    const Piece *whole = &writer->document->whole;
    Parent document = {.indentation = TEXT("")};
    Item root = {.tree = tree, .old = whole->children};
    Sequence sequence = {markup.is_html ? &html_syntax : &xml_syntax,
                         whole,
                         &root,
                         1,
                         .is_paired = true,
                         .data = &document};
    writer->state = &markup;
    bool done = writer_sequence(writer, &sequence);
    if (done)
        make_gap_insignificant(writer, &document, NEXT_NOTHING, (OpenTag){0});
    done = done && buffer_ok(writer->cx, &markup.open) && buffer_ok(writer->cx, &markup.owed);
    writer->state = NULL;
    buffer_free(&markup.open);
    buffer_free(&markup.owed);
    table_free(&markup.style.examples);
    return done;
}
