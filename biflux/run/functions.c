/* XPath's operators and its usual functions. */
#include "biflux/run/run.h"

#include "core/utf8.h"

#include <math.h>

#define FUNCTION(c_name)                                                                           \
    static Nodes c_name(BxRun *run, const Nodes *a, size_t count, const TermScope *scope,          \
                        const char *name)

static const ValueNode truths[] = {STATIC_VALUE("false"), STATIC_VALUE("true")};
static const Node truth_nodes[] = {{&truths[0].tree}, {&truths[1].tree}};

Nodes nodes_of_boolean(bool truth) {
    return (Nodes){&truth_nodes[truth], 1, NODES_BOOLEAN};
}

bool nodes_are_true(Nodes nodes) {
    if (nodes.kind == NODES_PLAIN || !nodes.count)
        return nodes.count;
    Text text = tree_text(nodes.at->tree);
    return !text_is(text, "false") && !text_is(text, "0") && !text_is(text, "NaN");
}

/* As in XPath, several nodes count as their first. */
static Text text_of_first(BxRun *run, Nodes nodes) {
    Text text = nodes_text(run, (Nodes){nodes.at, smaller(nodes.count, 1)});
    return text.data ? text : TEXT("");
}

/* By hand, since strtod follows the locale. */
double nodes_number(BxRun *run, Nodes nodes) {
    Text text = text_trim(text_of_first(run, nodes));
    double digits = 0;
    double scale = 0;
    bool has_digits = false;
    for (size_t at = text_at(text, 0) == '-'; at < text.length; at++) {
        if (!is_digit(text.data[at]) && (text.data[at] != '.' || scale > 0))
            return nodes.kind == NODES_BOOLEAN ? (double)nodes_are_true(nodes) : (double)NAN;
        has_digits |= text.data[at] != '.';
        scale = text.data[at] == '.' ? 1 : scale * 10;
        digits = text.data[at] == '.' ? digits : digits * 10 + (text.data[at] - '0');
    }
    return has_digits ? (text.data[0] == '-' ? -digits : digits) / (scale > 0 ? scale : 1)
                      : (double)NAN;
}

Nodes nodes_of_number(BxRun *run, double number) {
    char spelled[40];
    format_into(spelled, sizeof spelled, "%.15g", number + 0.0);
    char *comma = strchr(spelled, ',');
    if (comma)
        *comma = '.';
    Nodes text = nodes_of_text(run, isnan(number) ? TEXT("NaN") : text_of(spelled));
    return (Nodes){text.at, text.count, NODES_NUMBER};
}

static Nodes finished(BxRun *run, Buffer *text) {
    return nodes_of_tree(run, tree_value_from_buffer(run->cx, text));
}

static bool pair_compares(BxRun *run, Nodes a, Nodes b, const char *sign) {
    bool is_order = *sign == '<' || *sign == '>';
    if (!is_order && (a.kind == NODES_BOOLEAN || b.kind == NODES_BOOLEAN))
        return (nodes_are_true(a) == nodes_are_true(b)) == (*sign == '=');
    if (!is_order && a.kind == NODES_PLAIN && b.kind == NODES_PLAIN)
        return text_equal(text_of_first(run, a), text_of_first(run, b)) == (*sign == '=');
    double x = nodes_number(run, a);
    double y = nodes_number(run, b);
    return *sign == '!' ? x != y
                        : (x == y && strchr(sign, '=')) || (x < y && *sign == '<') ||
                              (x > y && *sign == '>');
}

/* True if it holds of any pair. An empty text is no node, so no nodes compare as "". */
FUNCTION(compare) {
    for (size_t i = 0; i < larger(a[0].count, 1); i++)
        for (size_t k = 0; k < larger(a[1].count, 1); k++)
            if (pair_compares(run, (Nodes){a[0].at + i, a[0].count > 0, a[0].kind},
                              (Nodes){a[1].at + k, a[1].count > 0, a[1].kind}, name))
                return nodes_of_boolean(true);
    return nodes_of_boolean(false);
}

FUNCTION(connect) {
    return nodes_of_boolean(*name == 'a' ? nodes_are_true(a[0]) && nodes_are_true(a[1])
                                         : nodes_are_true(a[0]) || nodes_are_true(a[1]));
}

FUNCTION(add) {
    return nodes_of_number(run, nodes_number(run, a[0]) +
                                    nodes_number(run, a[1]) * (*name == '+' ? 1 : -1));
}

FUNCTION(constant) {
    return nodes_of_boolean(*name == 't');
}

FUNCTION(truth) {
    return nodes_of_boolean(nodes_are_true(a[0]) == (*name == 'b'));
}

FUNCTION(presence) {
    return nodes_of_boolean((a[0].count > 0) == (strcmp(name, "exists") == 0));
}

FUNCTION(counted) {
    return nodes_of_number(run, (double)(*name == 'c'   ? a[0].count
                                         : *name == 'l' ? scope->size
                                                        : scope->position));
}

FUNCTION(number) {
    return nodes_of_number(run, nodes_number(run, a[0]));
}

FUNCTION(name_of) {
    const Tree *label = !a[0].count          ? NULL
                        : a[0].at->attribute ? a[0].at->attribute
                                             : node_tag(a[0].at);
    return label ? nodes_of_tree(run, label) : no_nodes;
}

FUNCTION(concat) {
    Buffer text = {0};
    for (size_t i = 0; i < larger(count, 1); i++)
        buffer_add(&text, text_of_first(run, a[i]));
    return finished(run, &text);
}

FUNCTION(join) {
    Buffer text = {0};
    for (size_t i = 0; i < a[0].count; i++) {
        buffer_add(&text, i ? text_of_first(run, a[1]) : TEXT(""));
        buffer_add(&text, text_of_first(run, one_node(&a[0].at[i])));
    }
    return finished(run, &text);
}

FUNCTION(holds) {
    Text text = text_of_first(run, a[0]);
    Text part = text_of_first(run, a[1]);
    return nodes_of_boolean(!part.length || (*name == 'c'   ? text_has
                                             : *name == 's' ? text_starts
                                                            : text_ends)(text, part));
}

FUNCTION(cut) {
    Text text = text_of_first(run, a[0]);
    Text part = text_of_first(run, a[1]);
    size_t at = part.length ? text_find(text, 0, part) : 0;
    if (at == text.length)
        return no_nodes;
    return nodes_of_text(run, strstr(name, "before") ? text_slice(text, 0, at)
                                                     : text_from(text, at + part.length));
}

static Text character_at(Text text, size_t at) {
    uint32_t code = 0;
    return text_slice(text, at, at + larger(1, utf8_decode(text, at, &code)));
}

FUNCTION(substring) {
    Text text = text_of_first(run, a[0]);
    double first = floor(nodes_number(run, a[1]) + 0.5);
    double end = count > 2 ? first + floor(nodes_number(run, a[2]) + 0.5) : (double)INFINITY;
    Buffer part = {0};
    for (size_t at = 0, position = 1; at < text.length;
         at += character_at(text, at).length, position++)
        if ((double)position >= first && (double)position < end)
            buffer_add(&part, character_at(text, at));
    return finished(run, &part);
}

FUNCTION(length) {
    return nodes_of_number(run, (double)utf8_count(text_of_first(run, a[0])));
}

FUNCTION(normalize) {
    Text text = text_trim(text_of_first(run, a[0]));
    Buffer result = {0};
    for (size_t at = 0; at < text.length;
         at = is_space(text.data[at]) ? text_skip_space(text, at) : at + 1)
        buffer_add_char(&result, (char)(is_space(text.data[at]) ? ' ' : text.data[at]));
    return finished(run, &result);
}

FUNCTION(recase) {
    Text text = text_of_first(run, a[0]);
    Buffer result = {0};
    for (size_t at = 0; at < text.length; at++)
        buffer_add_char(&result, (*name == 'u' ? to_upper : to_lower)(text.data[at]));
    return finished(run, &result);
}

FUNCTION(translate) {
    Text text = text_of_first(run, a[0]);
    Text from = text_of_first(run, a[1]);
    Text to = text_of_first(run, a[2]);
    Buffer result = {0};
    for (size_t at = 0; at < text.length; at += character_at(text, at).length) {
        size_t found = text_find(from, 0, character_at(text, at));
        size_t place = 0;
        for (size_t left = utf8_count(text_slice(from, 0, found)); left && place < to.length;
             left--)
            place += character_at(to, place).length;
        if (found == from.length || place < to.length)
            buffer_add(&result,
                       found == from.length ? character_at(text, at) : character_at(to, place));
    }
    return finished(run, &result);
}

const XmlFunction *xml_function_named(Text name) {
    static const XmlFunction functions[] = {
        {"=", 2, 2, compare},
        {"!=", 2, 2, compare},
        {"<", 2, 2, compare},
        {"<=", 2, 2, compare},
        {">", 2, 2, compare},
        {">=", 2, 2, compare},
        {"and", 2, 2, connect},
        {"or", 2, 2, connect},
        {"+", 2, 2, add},
        {"-", 2, 2, add},
        {"true", 0, 0, constant},
        {"false", 0, 0, constant},
        {"boolean", 1, 1, truth},
        {"not", 1, 1, truth},
        {"exists", 1, 1, presence},
        {"empty", 1, 1, presence},
        {"count", 1, 1, counted},
        {"last", 0, 0, counted, .needs_predicate = true, .selects_one = true},
        {"position", 0, 0, counted, .needs_predicate = true},
        {"number", 0, 1, number},
        {"name", 0, 1, name_of},
        {"string", 0, 1, concat},
        {"concat", 2, SIZE_MAX, concat},
        {"string-join", 2, 2, join},
        {"contains", 2, 2, holds},
        {"starts-with", 2, 2, holds},
        {"ends-with", 2, 2, holds},
        {"substring-before", 2, 2, cut},
        {"substring-after", 2, 2, cut},
        {"substring", 2, 3, substring},
        {"string-length", 0, 1, length},
        {"normalize-space", 0, 1, normalize},
        {"upper-case", 1, 1, recase},
        {"lower-case", 1, 1, recase},
        {"translate", 3, 3, translate}};
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (text_is(name, functions[i].name))
            return &functions[i];
    return NULL;
}
