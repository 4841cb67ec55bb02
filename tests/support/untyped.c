#include "tests/support/untyped.h"

#include "tests/support/fixture.h"
#include "tests/support/formatted.h"

/* Few labels, so that untyped steps often meet, collide and make cells by accident. */
static const char *any_label(void) {
    static const char *const labels[] = {"\"a\"", "\"b\"", "\"*h\"", "\"*t\""};
    return labels[random_below(COUNT_OF(labels))];
}

const char *any_tree(unsigned depth) {
    switch (depth ? random_below(6) : 0) {
    case 0:
        return random_below(2) ? "{}" : random_below(2) ? "[]" : any_label();
    case 1:
    case 2:
        return formatted("[{%s = %s}, {%s = %s}]", any_label(), any_tree(depth - 1), any_label(),
                         any_tree(depth - 1));
    case 3:
        return formatted("{%s = %s}", any_label(), any_tree(depth - 1));
    default:
        return formatted("{%s = %s, %s = %s}", random_below(2) ? "a" : "\"*t\"",
                         any_tree(depth - 1), random_below(2) ? "b" : "\"*h\"",
                         any_tree(depth - 1));
    }
}

const char *any_lens(unsigned depth) {
    static const char *const leaves[] = {"id",
                                         "flatten",
                                         "hd []",
                                         "tl {}",
                                         "hoist L",
                                         "plunge L",
                                         "rename L L",
                                         "rename_if_present L L",
                                         "filter {L} {}",
                                         "filter (~{L}) {}",
                                         "prune L {}",
                                         "add L []",
                                         "focus L {}",
                                         "const [] {}",
                                         "merge \"a\" \"b\"",
                                         "pivot L",
                                         "list_reverse",
                                         "group",
                                         "list_hide {L = Any}",
                                         "prune L \"a\""};
    static const char *const composites[] = {"K; K",
                                             "K; K; K",
                                             "map (K); map (K)",
                                             "wmap {L -> K}; wmap {L -> K}",
                                             "list_map (K); list_map (K)",
                                             "xfork {L} {L} (K) (K)",
                                             "fork {L} (K) (K)",
                                             "flatten; K",
                                             "assemble {a} {a -> K, b -> K}",
                                             "optional L {} (K)",
                                             "ccond {L = Any, * = Any} (K) (K)",
                                             "compute (K)",
                                             "acond {L = Any} {L = Any} (K) (K)"};
    const char *pattern = depth && random_below(4) ? composites[random_below(COUNT_OF(composites))]
                                                   : leaves[random_below(COUNT_OF(leaves))];
    const char *text = "";
    for (; *pattern; pattern++)
        text = formatted("%s%s", text,
                         *pattern == 'L'   ? any_label()
                         : *pattern == 'K' ? any_lens(depth - 1)
                                           : formatted("%c", *pattern));
    return text;
}

const char *any_schema(unsigned depth) {
    static const char *const leaves[] = {"Any", "Value", "{}", "L", "(L | L)", "(Value | {})"};
    static const char *const composites[] = {
        "{L = S}",    "{a = S, b = S}",   "{a = S, ?b = S}", "{?a = S, \"*h\" = S}",
        "{* = S}",    "{! = S}",          "{a = S, * = S}",  "{?b = S, !? = S}",
        "(ListOf S)", "(ListOf {! = S})", "[S, S]",          "(S :: ListOf S)",
        "(S | S)",    "(S - S)",          "(S & ~S)",        "(schema R = S | {a = R} in R)"};
    const char *pattern = depth && random_below(6) ? composites[random_below(COUNT_OF(composites))]
                                                   : leaves[random_below(COUNT_OF(leaves))];
    const char *text = "";
    for (; *pattern; pattern++) {
        bool is_label = *pattern == 'L' && pattern[1] != 'i';
        text = formatted("%s%s", text,
                         is_label          ? any_label()
                         : *pattern == 'S' ? any_schema(depth - 1)
                                           : formatted("%c", *pattern));
    }
    return text;
}
