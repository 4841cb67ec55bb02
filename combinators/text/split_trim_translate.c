/* Lenses on the text of a value. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "trees/compare.h"
#include "trees/functions.h"

typedef struct TextLens {
    Lens lens;
    const Tree *argument;
} TextLens;

bool lens_text(Run *run, const Lens *lens, const Tree *tree, Text *text) {
    if (!tree_is_value(tree))
        return lens_fail(run, tree, "%s needs a value", lens->class->name);
    *text = tree_text(tree);
    return true;
}

static Text argument_of(const Lens *lens) {
    return tree_text(((const TextLens *)lens)->argument);
}

static const Tree *joined(Context *cx, Text first, Text second, Text third) {
    const Tree *parts[] = {tree_value(cx, first), tree_value(cx, second), tree_value(cx, third)};
    return tree_join_text(cx, list_over(cx, parts, COUNT_OF(parts)), TEXT(""));
}

/* split s : Value <-> the list of the texts between each s; "" <-> [] */

static const Tree *split_get(Run *run, const Lens *lens, const Tree *source) {
    Text separator = argument_of(lens);
    Text text = TEXT("");
    if (!lens_text(run, lens, source, &text))
        return NULL;
    Buffer parts = {0};
    for (size_t at = 0, end = 0; text.length && at <= text.length; at = end + separator.length) {
        end = text_find(text, at, separator);
        const Tree *part =
            tree_set_origin(tree_value(run->cx, text_slice(text, at, end)), tree_origin(source));
        buffer_push(&parts, &part, sizeof(const Tree *));
    }
    return list_from_buffer(run->cx, &parts);
}

static const Tree *split_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Tree *whole =
        lens_elements(run, lens, view) ? tree_join_text(run->cx, view, argument_of(lens)) : NULL;
    const Tree *again = whole ? split_get(run, lens, whole) : NULL;
    if (again && !tree_equal(again, view))
        return lens_fail(
            run, view,
            "split needs a list of texts that do not hold %s, and not one empty text alone",
            quoted(argument_of(lens)).string);
    return again ? whole : NULL;
}

const Lens *lens_split(Site site, const Tree *separator) {
    static const LensClass class = {"split", .get = split_get, .put = split_put};
    if (!separator->count)
        return FAIL(site.cx, "split needs a separator that is not empty");
    return LENS_NEW(site, &class, TextLens, .argument = separator);
}

/* trim : Value <-> the same without the white space around it, which is hidden */

static const Tree *trim_get(Run *run, const Lens *lens, const Tree *source) {
    Text text = TEXT("");
    return lens_text(run, lens, source, &text)
               ? tree_set_origin(tree_value(run->cx, text_trim(text)), tree_origin(source))
               : NULL;
}

static const Tree *trim_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    Text old = source == MISSING ? TEXT("") : tree_text(source);
    Text text = TEXT("");
    size_t end = text_trim_end(old).length;
    return lens_text(run, lens, view, &text)
               ? joined(run->cx, text_slice(old, 0, smaller(end, text_skip_space(old, 0))), text,
                        text_from(old, end))
               : NULL;
}

const Lens *lens_trim(Site site) {
    static const LensClass class = {"trim", .get = trim_get, .put = trim_put};
    return LENS_NEW(site, &class, TextLens, .argument = NULL);
}

/* hide_prefix p : Value <-> the same without p at its start; p comes back if it was there */

static const Tree *prefix_get(Run *run, const Lens *lens, const Tree *source) {
    Text text = TEXT("");
    if (!lens_text(run, lens, source, &text))
        return NULL;
    if (!text_starts(text, argument_of(lens)))
        return source;
    return tree_set_origin(tree_value(run->cx, text_from(text, argument_of(lens).length)),
                           tree_origin(source));
}

static const Tree *prefix_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    Text prefix = argument_of(lens);
    Text text = TEXT("");
    if (!lens_text(run, lens, view, &text))
        return NULL;
    bool has_prefix =
        text_starts(text, prefix) || (source != MISSING && text_starts(tree_text(source), prefix));
    return has_prefix ? joined(run->cx, prefix, text, TEXT("")) : view;
}

const Lens *lens_hide_prefix(Site site, const Tree *prefix) {
    static const LensClass class = {"hide_prefix", .get = prefix_get, .put = prefix_put};
    return LENS_NEW(site, &class, TextLens, .argument = prefix);
}

/* translate [[s1, v1], ...] : each s <-> its v, the first pair that fits; any other tree <-> itself
 */

static const Tree *translated(const Lens *lens, const Tree *tree, bool is_view) {
    for (Cursor pairs = list_cursor(((const TextLens *)lens)->argument); cursor_remaining(pairs);) {
        Cursor pair = list_cursor(cursor_next(&pairs));
        const Tree *source = cursor_next(&pair);
        const Tree *view = cursor_next(&pair);
        if (tree_equal(tree, is_view ? view : source))
            return is_view ? source : view;
    }
    return tree;
}

static const Tree *translate_get(Run *run, const Lens *lens, const Tree *source) {
    return translated(lens, source, false);
}

static const Tree *translate_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return tree_equal(translated(lens, source, false), view) ? source
                                                             : translated(lens, view, true);
}

bool is_list_of_pairs(const Tree *tree) {
    bool fine = tree_is_list(tree);
    for (Cursor cursor = list_cursor(tree); fine && cursor_remaining(cursor);) {
        const Tree *pair = cursor_next(&cursor);
        fine = tree_is_list(pair) && pair->count == 2;
    }
    return fine;
}

const Lens *lens_translate(Site site, const Tree *pairs) {
    static const LensClass class = {"translate", .get = translate_get, .put = translate_put};
    if (!is_list_of_pairs(pairs))
        return FAIL(site.cx, "translate needs a list of pairs, as in [[\"source\", \"view\"]]");
    return LENS_NEW(site, &class, TextLens, .argument = pairs);
}
