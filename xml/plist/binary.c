#include "xml/plist/plist.h"

#include "core/date_time.h"
#include "core/utf8.h"
#include "formats/layout/writer.h"
#include "formats/reader.h"
#include "trees/compare.h"
#include "trees/list.h"
#include "xml/markup.h"

#include <plist/plist.h>
#include <stdlib.h>

/* ---- From libplist ---- */

typedef struct Import {
    Context *cx;
    HashTable *originals; /* if set, each real and date by its tree, which may round it */
} Import;

static const Tree *element(Context *cx, const char *tag, const Tree *children) {
    return tree_edge(cx, tree_value(cx, text_of(tag)), tree_edge(cx, CHILDREN_LABEL, children));
}

static const Tree *leaf(Context *cx, const char *tag, Text text) {
    if (utf8_valid_length(text) < text.length)
        return FAIL(cx, "the property list has a string that is not valid Unicode");
    return element(cx, tag,
                   text.length ? list_cons(cx, tree_edge(cx, TEXT_LABEL, tree_value_copy(cx, text)),
                                           EMPTY_LIST)
                               : EMPTY_LIST);
}

/* libplist's XML is the only place where it gives a signed integer, or a date after 2069. */
static const Tree *leaf_from_xml(Context *cx, plist_t node, const char *tag) {
    char *xml = NULL;
    uint32_t length = 0;
    plist_to_xml(node, &xml, &length);
    if (!xml)
        return FAIL(cx, "libplist cannot show a value");
    Text text = {xml, length};
    size_t start =
        text_find(text, text_find(text, text_find(text, 0, TEXT("<plist")) + 1, TEXT("<")),
                  TEXT(">")) +
        1;
    Buffer content = {0};
    for (size_t at = start; at < text.length && text.data[at] != '<'; at++)
        buffer_add_repeated(&content, text.data[at], !is_space(text.data[at]));
    int32_t seconds = 0;
    int32_t microseconds = 0;
    if (plist_get_node_type(node) == PLIST_DATE)
        plist_get_date_val(node, &seconds, &microseconds);
    if (seconds >= 0 && microseconds > 0 && microseconds < 1000000 && content.length) {
        content.length--;
        buffer_format(&content, ".%06dZ", microseconds);
    }
    const Tree *tree = buffer_ok(cx, &content) ? leaf(cx, tag, buffer_text(&content)) : NULL;
    buffer_free(&content);
    free(xml);
    return tree;
}

static const Tree *import(Import *self, plist_t node);

static const Tree *import_dictionary(Import *self, plist_t node) {
    Buffer items = {0};
    plist_dict_iter iterator = NULL;
    plist_dict_new_iter(node, &iterator);
    items.failed = !iterator;
    for (plist_t value = node; iterator && value;) {
        char *key = NULL;
        plist_dict_next_item(node, iterator, &key, &value);
        const Tree *pair[] = {key ? leaf(self->cx, "key", text_of(key)) : NULL,
                              value ? import(self, value) : NULL};
        buffer_push(&items, pair, value ? sizeof pair : 0);
        free(key);
    }
    free(iterator);
    return element(self->cx, "dict", list_from_buffer(self->cx, &items));
}

static const Tree *import_array(Import *self, plist_t node) {
    uint32_t count = plist_array_get_size(node);
    const Tree **items = list_reserve(self->cx, count);
    plist_array_iter iterator = NULL;
    plist_array_new_iter(node, &iterator);
    for (uint32_t i = 0; items && i < count; i++) {
        plist_t item = NULL;
        plist_array_next_item(node, iterator, &item);
        items[i] = import(self, item);
    }
    free(iterator);
    return element(self->cx, "array", list_over(self->cx, items, count));
}

static const Tree *import_rounded(Import *self, plist_t node, const char *tag) {
    const Tree *tree = leaf_from_xml(self->cx, node, tag);
    return tree && (!self->originals ||
                    table_store(self->cx, self->originals, TABLE_KEY(tree_hash(tree), 0), node))
               ? tree
               : NULL;
}

static const Tree *import(Import *self, plist_t node) {
    Context *cx = self->cx;
    uint64_t number = 0;
    const char *text = NULL;
    switch (plist_get_node_type(node)) {
    case PLIST_DICT:
        return import_dictionary(self, node);
    case PLIST_ARRAY:
        return import_array(self, node);
    case PLIST_STRING:
        text = plist_get_string_ptr(node, &number);
        return leaf(cx, "string", text ? (Text){text, number} : TEXT(""));
    case PLIST_BOOLEAN:
        return element(cx, plist_bool_val_is_true(node) ? "true" : "false", EMPTY_LIST);
    case PLIST_UINT:
        return leaf_from_xml(cx, node, "integer");
    case PLIST_DATA:
        return leaf_from_xml(cx, node, "data");
    case PLIST_REAL:
        return import_rounded(self, node, "real");
    case PLIST_DATE:
        return import_rounded(self, node, "date");
    case PLIST_UID:
        plist_get_uid_val(node, &number);
        text = format_string(cx, "%llu", (unsigned long long)number);
        return text ? leaf(cx, "uid", text_of(text)) : NULL;
    default:
        return FAIL(cx, "the property list has a value of an unknown type");
    }
}

static plist_t parse(Context *cx, Text bytes) {
    plist_t root = NULL;
    if (plist_check_bounds(cx, bytes))
        plist_from_bin(bytes.data, (uint32_t)bytes.length, &root);
    return root ? root : FAIL(cx, "the binary property list is malformed");
}

static const Tree *plist_read(Reader *reader) {
    static const ValueNode version[] = {STATIC_VALUE("version"), STATIC_VALUE("1.0")};
    Context *cx = reader->cx;
    plist_t root = reader->text.length ? parse(cx, reader->text) : plist_new_dict();
    const Tree *value = root ? import(&(Import){cx, NULL}, root) : NULL;
    plist_free(root);
    const Edge body[] = {{&version[0].tree, &version[1].tree},
                         {CHILDREN_LABEL, list_cons(cx, value, EMPTY_LIST)}};
    return tree_edge(cx, tree_value(cx, TEXT("plist")), tree_of(cx, body, COUNT_OF(body)));
}

/* ---- To libplist ---- */

typedef struct Export {
    Writer *writer;
    HashTable originals;
} Export;

static const Tree *children_of(const Tree *node) {
    const Tree *body = markup_tag(node) ? tree_first_edge(node).child : EMPTY;
    size_t at = tree_is_cell(body) ? 2 : tree_index(body, CHILDREN_LABEL);
    return at < tree_width(body) && tree_is_list(record_child_at(body, at))
               ? record_child_at(body, at)
               : NULL;
}

/* The element's text with a NUL after it, or NULL if it has anything else. */
static const char *string_in(Context *cx, const Tree *children) {
    const Tree *value = children && children->count == 1 ? markup_text(list_head(children)) : NULL;
    if (!value || memchr(tree_text(value).data, '\0', value->count))
        return children && !children->count ? "" : NULL;
    return copy_text(cx, tree_text(value));
}

static plist_t export_leaf(Export *self, const Tree *node, Text tag, const char *text) {
    Context *cx = self->writer->cx;
    plist_t original = (plist_t)table_find(&self->originals, TABLE_KEY(tree_hash(node), 0));
    int64_t number = 0;
    const Tree *as_it_was = original ? import(&(Import){cx, NULL}, original) : NULL;
    if (as_it_was && tree_equal(node, as_it_was))
        return plist_copy(original);
    if (text_is(tag, "string"))
        return plist_new_string(text);
    if (text_is(tag, "true") || text_is(tag, "false"))
        return plist_new_bool(text_is(tag, "true"));
    if (text_is(tag, "uid"))
        return parse_natural(text_of(text), &number) ? plist_new_uid((uint64_t)number) : NULL;
    const char *xml = strpbrk(text, "<&")
                          ? NULL
                          : format_string(cx, "<plist><%.*s>%s</%.*s></plist>", (int)tag.length,
                                          tag.data, text, (int)tag.length, tag.data);
    plist_t parsed = NULL;
    if (xml)
        plist_from_xml(xml, (uint32_t)strlen(xml), &parsed);
    return parsed;
}

static plist_t export(Export *self, const Tree *node);

static plist_t export_container(Export *self, const Tree *children, bool is_dictionary) {
    plist_t container = is_dictionary ? plist_new_dict() : plist_new_array();
    for (Cursor cursor = list_cursor(children); container && cursor_remaining(cursor);) {
        const char *key =
            is_dictionary ? string_in(self->writer->cx, children_of(cursor_next(&cursor))) : "";
        plist_t value = key && cursor_remaining(cursor) ? export(self, cursor_next(&cursor)) : NULL;
        if (!value) {
            plist_free(container);
            return NULL;
        }
        if (is_dictionary)
            plist_dict_set_item(container, key, value);
        else
            plist_array_append_item(container, value);
    }
    return container;
}

static plist_t export(Export *self, const Tree *node) {
    const Tree *children = children_of(node);
    Text tag = children ? tree_text(markup_tag(node)) : TEXT("");
    const char *text = string_in(self->writer->cx, children);
    plist_t exported = text_is(tag, "dict") || text_is(tag, "array")
                           ? export_container(self, children, text_is(tag, "dict"))
                       : text ? export_leaf(self, node, tag, text)
                              : NULL;
    if (!exported)
        writer_refuse(self->writer, node, "a property list cannot hold this %s",
                      tree_summary(node).string);
    return exported;
}

static bool plist_write(Writer *writer, const Tree *tree) {
    const Tree *children = children_of(tree);
    if (!children || children->count != 1)
        return writer_refuse(writer, tree, "a property list is a plist element with one child");
    Export self = {writer};
    plist_t old = writer->text.length ? parse(writer->cx, writer->text) : plist_new_dict();
    plist_t root = old && import(&(Import){writer->cx, &self.originals}, old)
                       ? export(&self, list_head(children))
                       : NULL;
    char *bytes = NULL;
    uint32_t length = 0;
    if (root)
        plist_to_bin(root, &bytes, &length);
    buffer_push(&writer->out, bytes, bytes ? length : 0);
    bool done = bytes || REFUSE(writer->cx, "libplist cannot write the property list");
    free(bytes);
    plist_free(root);
    plist_free(old);
    table_free(&self.originals);
    return done;
}

static Resemblance recognise(Text text) {
    return text_starts(text, TEXT("bplist0")) ? LOOKS_LIKE_THIS_FORMAT : NOT_THIS_FORMAT;
}

static bool holds(const Tree *tree) {
    return false;
}

const Codec binary_plist_codec = {"binary-plist",
                                  "",
                                  recognise,
                                  holds,
                                  .is_binary = true,
                                  .read = plist_read,
                                  .write = plist_write,
                                  .print_path = markup_print_path,
                                  .blank = ""};
