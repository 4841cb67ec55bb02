#include "lang/builtins.h"

#include "lang/evaluate.h"
#include "trees/functions.h"

enum { MOST_ARGUMENTS = 7 };

static bool starts_with_path(const Value *arguments) {
    return tree_is_path(arguments[0].pointer);
}

/* name, signature, what it makes from `site` and the arguments `a`, any other fields of Builtin */
#define BUILTINS(X)                                                                                \
    X(Any, "s", &schema_any)                                                                       \
    X(Value, "s", &schema_value)                                                                   \
    X(ListOf, "ss", schema_list(site.cx, a[0].schema))                                             \
    X(id, "l", lens_id(site))                                                                      \
    X(const, "vvl", lens_const(site, a[0].tree, a[1].tree))                                        \
    X(assert, "sl", lens_assert(site, a[0].schema, "assert failed"))                               \
    X(probe, "nl", lens_probe(site, a[0].tree))                                                    \
    X(partial, "ll", lens_partial(site, a[0].lens))                                                \
    X(trusted, "l", lens_trusted(site))                                                            \
    X(lquot, "lll", lens_quotient(site, a[1].lens, a[0].lens, false))                              \
    X(rquot, "lll", lens_quotient(site, a[0].lens, a[1].lens, true))                               \
    X(invert, "ll", lens_invert(site, a[0].lens))                                                  \
    X(default, "vll", lens_default(site, a[0].tree, a[1].lens))                                    \
    X(hoist, "nl", lens_hoist(site, a[0].tree))                                                    \
    X(plunge, "nl", lens_plunge(site, a[0].tree))                                                  \
    X(xfork, "pplll", lens_xfork(site, a[0].names, a[1].names, a[2].lens, a[3].lens))              \
    X(filter, "pvl", lens_filter(site, a[0].names, a[1].tree))                                     \
    X(prune, "nvl", lens_prune(site, a[0].tree, a[1].tree))                                        \
    X(add, "nvl", lens_add(site, a[0].tree, a[1].tree))                                            \
    X(focus, "nvl", lens_focus(site, a[0].tree, a[1].tree))                                        \
    X(rename, "nnl", lens_rename(site, a[0].tree, a[1].tree))                                      \
    X(rename_if_present, "nnl", lens_rename_if_present(site, a[0].tree, a[1].tree))                \
    X(map, "ll", lens_wmap(site, (LensMap){.labels = EMPTY, .others = a[0].lens}))                 \
    X(wmap, "ml", lens_wmap(site, a[0].map))                                                       \
    X(copy, "nnl", lens_copy(site, a[0].tree, a[1].tree))                                          \
    X(merge, "nnl", lens_merge(site, a[0].tree, a[1].tree))                                        \
    X(ccond, "slll", lens_ccond(site, a[0].schema, a[1].lens, a[2].lens))                          \
    X(acond, "sslll", lens_acond(site, a[0].schema, a[1].schema, a[2].lens, a[3].lens))            \
    X(cond, "sssfflll",                                                                            \
      lens_cond(site, a[0].schema, (Arm){a[5].lens, a[1].schema, a[3].function},                   \
                (Arm){a[6].lens, a[2].schema, a[4].function}))                                     \
    X(hd, "vl", lens_hd(site, a[0].tree))                                                          \
    X(tl, "vl", lens_tl(site, a[0].tree))                                                          \
    X(list_map, "ll", lens_list_map(site, a[0].lens))                                              \
    X(rotate, "l", lens_rotate(site))                                                              \
    X(list_reverse, "l", lens_list_reverse(site))                                                  \
    X(group, "l", lens_group(site))                                                                \
    X(concat, "vl", lens_concat(site, a[0].tree))                                                  \
    X(runs, "ssl", lens_runs(site, a[0].schema, a[1].schema))                                      \
    X(list_filter, "ssl", lens_list_filter(site, a[0].schema, a[1].schema))                        \
    X(list_hide, "sl", lens_list_hide(site, a[0].schema, NULL))                                    \
    X(list_hide_before, "ssl", lens_list_hide(site, a[0].schema, a[1].schema))                     \
    X(list_lift, "nsssl", lens_list_lift(site, a[0].tree, a[1].schema, a[2].schema, a[3].schema))  \
    X(aligned, "all", lens_aligned(site, NULL, a[0].matcher, a[1].lens))                           \
    X(aligned_in, "nall", lens_aligned(site, a[0].tree, a[1].matcher, a[2].lens))                  \
    X(by_position, "a", matcher_new(site.cx, BY_POSITION, (TreeFunction){0}, NULL))                \
    X(by_key, "fa", matcher_new(site.cx, BY_KEY, a[0].function, NULL))                             \
    X(by_place, "fa", matcher_new(site.cx, BY_PLACE, a[0].function, NULL))                         \
    X(by_similarity, "nfa", matcher_new(site.cx, BY_SIMILARITY, a[1].function, a[0].tree))         \
    X(by_diff, "nfa", matcher_new(site.cx, BY_DIFF, a[1].function, a[0].tree))                     \
    X(by_overlap, "nfa", matcher_new(site.cx, BY_OVERLAP, a[1].function, a[0].tree))               \
    X(locally, "aa", matcher_locally(site.cx, a[0].matcher))                                       \
    X(at, "voo", tree_at(site.cx, a[0].tree, a[1].tree), .is_total = starts_with_path)             \
    X(require, "nsl", lens_assert(site, a[1].schema, copy_text(site.cx, tree_text(a[0].tree))))    \
    X(ordered_by, "vl", lens_ordered_by(site, a[0].tree))                                          \
    X(assemble_only, "ppml", lens_assemble(site, a[0].names, a[1].names, a[2].map))                \
    X(optional, "nvll", lens_optional(site, a[0].tree, a[1].tree, a[2].lens))                      \
    X(optional_head, "vll", lens_optional(site, NULL, a[0].tree, a[1].lens))                       \
    X(via, "ffl", lens_via(site, a[0].function, a[1].function))                                    \
    X(compute, "fl", lens_compute(site, a[0].function))                                            \
    X(on_put, "fl", lens_on_put(site, a[0].function))                                              \
    X(raise_counter, "nnfl", lens_raise_counter(site, a[0].tree, a[1].tree, a[2].function))        \
    X(split, "nl", lens_split(site, a[0].tree))                                                    \
    X(trim, "l", lens_trim(site))                                                                  \
    X(hide_prefix, "nl", lens_hide_prefix(site, a[0].tree))                                        \
    X(translate, "vl", lens_translate(site, a[0].tree))                                            \
    X(instant, "nl", lens_instant(site, a[0].tree))                                                \
    X(reformat, "nvl", lens_reformat(site, a[0].tree, a[1].tree))                                  \
    X(set_at, "vooo", tree_set_at(site.cx, a[0].tree, a[1].tree, a[2].tree))                       \
    X(or_else, "ooo", a[1].tree == MISSING ? a[0].tree : a[1].tree)                                \
    X(append, "vv", tree_append(site.cx, a[0].tree))                                               \
    X(entries, "vv", tree_entries(site.cx, a[0].tree))                                             \
    X(zip, "vv", tree_zip(site.cx, a[0].tree))                                                     \
    X(without_characters, "nvv",                                                                   \
      tree_without_characters(site.cx, tree_text(a[0].tree), a[1].tree))                           \
    X(all_under, "nvv", tree_all_under(site.cx, a[0].tree, a[1].tree))                             \
    X(all_labels, "vv", tree_all_labels(site.cx, a[0].tree))                                       \
    X(join_text, "nvn", tree_join_text(site.cx, a[1].tree, tree_text(a[0].tree)))                  \
    X(lower_case, "vn", tree_recase(site.cx, a[0].tree, false))                                    \
    X(upper_case, "vn", tree_recase(site.cx, a[0].tree, true))                                     \
    X(encode, "nvn", tree_encode(site.cx, a[0].tree, a[1].tree))                                   \
    X(digest, "nvn", tree_digest(site.cx, a[0].tree, a[1].tree))                                   \
    X(fresh, "nn", tree_placeholder(site.cx, a[0].tree))                                           \
    X(largest_number, "vn", tree_largest_number(site.cx, a[0].tree))                               \
    X(fill_in_seeded, "vvvv", tree_fill_in(site.cx, a[0].tree, a[1].tree, a[2].tree))              \
    X(flatten, "l", lens_flatten(site))                                                            \
    X(later_by, "nl", lens_later_by(site, a[0].tree))                                              \
    X(require_date, "nvl", lens_require_date(site, a[0].tree, a[1].tree))                          \
    X(respell, "vl", lens_respell(site, a[0].tree))                                                \
    X(pivot, "nl", lens_pivot(site, a[0].tree))                                                    \
    X(join, "nnl", lens_join(site, a[0].tree, a[1].tree))

#define DEFINE(name, signature, ...)                                                               \
    static const void *make_##name(Site site, const Argument *a) {                                 \
        return FIRST(__VA_ARGS__, );                                                               \
    }
BUILTINS(DEFINE)

#define LIST(name, signature, ...) {#name, signature, make_##name, REST(__VA_ARGS__, )},
static const Builtin builtins[] = {BUILTINS(LIST)};

static Argument coerce(Site site, char letter, Value value) {
    switch (letter) {
    case 'n':
        return (Argument){.tree = as_name(site.cx, value)};
    case 'v':
        return (Argument){.tree = as_tree(site.cx, value)};
    case 'o':
        return (Argument){.tree = as_view(site.cx, value)};
    case 's':
        return (Argument){.schema = as_schema(site.cx, value)};
    case 'p':
        return (Argument){.names = as_names(site.cx, value)};
    case 'a':
        return (Argument){.matcher = as_matcher(site.cx, value)};
    case 'm':
        return (Argument){.map = as_lens_map(site, value)};
    case 'f':
        return (Argument){.function = as_tree_function(site, value)};
    default:
        return (Argument){.lens = as_lens(site.cx, value)};
    }
}

const Builtin *builtin_awaiting_last(Value value) {
    const Closure *closure = value.kind == VALUE_FUNCTION ? value.pointer : NULL;
    return closure && closure->builtin && closure->count + 1 == builtin_arity(closure->builtin)
               ? closure->builtin
               : NULL;
}

Value builtin_call(const Builtin *builtin, Site site, const Value *arguments) {
    if (builtin->call)
        return builtin->call(site, arguments);
    Argument coerced[MOST_ARGUMENTS];
    size_t arity = builtin_arity(builtin);
    for (size_t i = 0; i < arity; i++)
        coerced[i] = coerce(site, builtin->signature[i], arguments[i]);
    if (site.cx->error->raised)
        return FAILED;
    char result = builtin->signature[arity];
    ValueKind kind = result == 'l'   ? VALUE_LENS
                     : result == 's' ? VALUE_SCHEMA
                     : result == 'a' ? VALUE_MATCHER
                                     : VALUE_TREE;
    return value_of(kind, builtin->make(site, coerced));
}

static bool define(Context *cx, Module *module, const char *name, const char *signature,
                   Value value) {
    Binding binding = {.name = text_of(name),
                       .sort = sort_of_signature(cx, signature),
                       .is_general = true,
                       .global = allocate_copy(cx, &(Thunk){.value = value}, sizeof(Thunk))};
    Binding *copy = allocate_copy(cx, &binding, sizeof binding);
    return value.kind && binding.sort && binding.global && copy && module_define(cx, module, copy);
}

Module *module_of_builtins(Context *cx, const Builtin *table, size_t count) {
    Module *module = NEW(cx, Module);
    for (size_t i = 0; module && i < count; i++) {
        const Closure *closure =
            allocate_copy(cx, &(Closure){.builtin = &table[i]}, sizeof *closure);
        if (!define(cx, module, table[i].name, table[i].signature,
                    value_of(VALUE_FUNCTION, closure)))
            return NULL;
    }
    return module;
}

Module *builtin_module(Context *cx, long long seconds) {
    Module *module = module_of_builtins(cx, builtins, COUNT_OF(builtins));
    const char *now = format_string(cx, "%lld", seconds);
    return module && now &&
                   define(cx, module, "now", "n",
                          value_of(VALUE_TREE, tree_value(cx, text_of(now))))
               ? module
               : NULL;
}
