/* Lenses for lists of keyed records: flatten, pivot and join. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"

#include <stdlib.h>

typedef struct Keyed {
    Lens lens;
    const Tree *names[2];
} Keyed;

/* flatten : ListOf {! = D} <-> {* = D :: ListOf D} */

/* A record of all the elements' edges, repeats included, whose index finds each key's first. */
static const Tree *index_keys(Run *run, const Tree *const *items, size_t count) {
    Edge *draft = tree_reserve_edges(&run->work, count);
    for (size_t i = 0; draft && i < count; i++) {
        /* The child is a stand-in that keeps the record from being taken for a value or a list. */
        draft[i] = (Edge){tree_only_edge(items[i]).label, HEAD_LABEL};
        if (!draft[i].label)
            return lens_fail(run, items[i], "flatten needs elements with one child each");
    }
    return tree_finish(&run->work, draft, count);
}

static const Tree *flatten_get(Run *run, const Lens *lens, const Tree *source) {
    Context *cx = run->cx;
    size_t count = source->count;
    ArenaMark mark = arena_mark(&run->work.arena);
    const Tree *const *items = lens_elements(run, lens, source);
    const Tree *keys = items ? index_keys(run, items, count) : NULL;
    const Tree **lists = keys ? NEW_ARRAY(&run->work, const Tree *, count) : NULL;
    size_t width = 0;
    for (size_t i = count; lists && i-- > 0;) {
        Edge edge = tree_only_edge(items[i]);
        const Tree **list = &lists[tree_index(keys, edge.label)];
        width += !*list;
        if (!(*list = list_cons(cx, edge.child, *list ? *list : EMPTY_LIST)))
            return NULL;
    }
    Edge *draft = lists ? tree_reserve_edges(cx, width) : NULL;
    for (size_t i = 0, filled = 0; draft && i < count; i++)
        if (lists[i])
            draft[filled++] = (Edge){tree_label_at(keys, i), lists[i]};
    arena_rewind(&run->work.arena, mark);
    return tree_finish(cx, draft, width);
}

/* Where no key stands twice, the lists are left for the next lens to ask for, which it seldom does.
 */
static bool flatten_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    enum { MOST_COMPARED = 32 };
    const Tree *source = edge_buffer_tree(run->cx, buffer);
    if (!source || !tree_is_list(source))
        return false;
    if (source->count <= MOST_COMPARED && edge_buffer_start(run->cx, buffer, source->count)) {
        for (Cursor cursor = list_cursor(source); cursor_remaining(cursor);) {
            Edge edge = tree_only_edge(cursor_next(&cursor));
            if (!edge.label || edge_buffer_find(buffer, edge.label) < buffer->count)
                break;
            buffer->edges[buffer->count++] = edge;
        }
        buffer->holds_heads = true;
        if (buffer->count == source->count)
            return edge_buffer_changed(run->cx, buffer);
    }
    return edge_buffer_set(buffer, flatten_get(run, lens, source));
}

typedef struct Bucket {
    const Tree *key;
    Cursor rest;
} Bucket;

static int by_key(const void *a, const void *b) {
    return text_compare(tree_text(((const Bucket *)a)->key), tree_text(((const Bucket *)b)->key));
}

static const Tree *flatten_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    Context *cx = run->cx;
    Edge spare[2];
    Edges edges = tree_edges(cx, view, spare);
    Bucket *buckets = edges.at ? NEW_ARRAY(&run->work, Bucket, edges.count) : NULL;
    size_t total = 0;
    for (size_t i = 0; buckets && i < edges.count; i++) {
        if (!tree_is_cell(edges.at[i].child))
            return lens_fail(run, edges.at[i].child,
                             "flatten needs a list with an element under %s",
                             LABEL(edges.at[i].label));
        buckets[i] = (Bucket){edges.at[i].label, list_cursor(edges.at[i].child)};
        total += edges.at[i].child->count;
    }
    const Tree **items = buckets ? list_reserve(cx, total) : NULL;
    if (!items)
        return NULL;
    size_t count = 0;
    for (Cursor cursor = list_cursor(source); cursor_remaining(cursor);) {
        const Tree *old = cursor_next(&cursor);
        size_t at = tree_index(view, tree_label_at(old, 0));
        const Tree *child = at < edges.count ? cursor_next(&buckets[at].rest) : NULL;
        if (child)
            items[count++] = tree_replacing(cx, tree_edge(cx, buckets[at].key, child), old);
    }
    if (count < total)
        qsort(buckets, edges.count, sizeof *buckets, by_key);
    for (size_t i = 0; i < edges.count; i++)
        while (cursor_remaining(buckets[i].rest))
            items[count++] = tree_edge(cx, buckets[i].key, cursor_next(&buckets[i].rest));
    return list_over(cx, items, count);
}

static const Schema *table_of(Context *cx, uint32_t least, uint32_t most, const Schema *row) {
    return schema_record(cx, (Record){.wildcards = &(Wildcard){least, most, {EMPTY, true}, row},
                                      .wildcard_count = 1});
}

static const Schema *buckets_under(Solver *solver, const Schema *elements, const Tree *key) {
    const Schema *child = key ? schema_under(solver, elements, key) : NULL;
    return child == &schema_nothing
               ? child
               : schema_cons(solver->cx, child, schema_list(solver->cx, child));
}

static const Schema *flatten_type(Typing *typing, const Lens *lens, const Schema *source) {
    Solver *solver = &typing->solver;
    source = typing_needs(typing, lens, source,
                          schema_list(solver->cx, table_of(solver->cx, 1, 1, &schema_any)),
                          "needs every source to be a list of elements with one child each");
    const Schema *elements = typing_elements(typing, lens, source, NULL);
    const Tree *keys = cases_labels(solver, cases_of(solver, elements));
    size_t next = 0;
    Case view = {
        .others = {{0,
                    UNBOUNDED,
                    {EMPTY, true},
                    buckets_under(solver, elements, unused_label(solver->cx, keys, &next))}}};
    view.other_count = view.others[0].schema != &schema_nothing;
    for (size_t i = 0; i < tree_width(keys); i++)
        view = case_with(solver, view,
                         (Field){tree_label_at(keys, i),
                                 buckets_under(solver, elements, tree_label_at(keys, i)), true});
    return case_schema(solver, view);
}

const Lens *lens_flatten(Site site) {
    static const LensClass class = {"flatten", .get = flatten_get, .put = flatten_put,
                                    .fused = flatten_fused, .type = flatten_type};
    return LENS_NEW(site, &class, Lens, 0);
}

/* pivot n : {n = Value} + C <-> {! = C}, where C has no n */

static const Tree *pivot_get(Run *run, const Lens *lens, const Tree *source) {
    const Tree *name = ((const Keyed *)lens)->names[0];
    const Tree *key = tree_child(run->cx, source, name);
    if (key && !tree_is_value(key))
        return lens_fail(run, key, "pivot %s needs a value under that name", LABEL(name));
    return tree_edge(run->cx, key, tree_set(run->cx, source, name, MISSING));
}

static const Tree *pivot_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    Context *cx = run->cx;
    const Tree *name = ((const Keyed *)lens)->names[0];
    Edge edge = tree_only_edge(view);
    if (!edge.label)
        return lens_fail(run, view, "pivot %s needs a view with one child", LABEL(name));
    if (tree_has(edge.child, name))
        return lens_fail(run, edge.child, "pivot %s needs a record without that child",
                         LABEL(name));
    const Tree *key = tree_child(cx, source, name);
    key = key ? tree_replacing(cx, tree_value(cx, tree_text(edge.label)), key) : NULL;
    return tree_join(cx, tree_edge(cx, name, key), edge.child);
}

static const Schema *pivot_type(Typing *typing, const Lens *lens, const Schema *source) {
    Solver *solver = &typing->solver;
    const Tree *name = ((const Keyed *)lens)->names[0];
    source = typing_needs(typing, lens, source,
                          schema_having(solver->cx, (Field){name, &schema_value, false}),
                          "needs every source to have a value under that name");
    Cases cases = cases_naming(solver, source, name);
    const Schema *view = &schema_nothing;
    for (size_t i = 0; i < cases.count; i++) {
        const Schema *rest =
            case_schema(solver, case_with(solver, cases.at[i], absent_field(name)));
        Cases keys = cases_of(solver, case_field(&cases.at[i], name)->schema);
        for (size_t k = 0; k < keys.count; k++) {
            Case key = keys.at[k];
            for (size_t at = 0; at < key.field_count; at++)
                if (key.fields[at].schema != &schema_nothing)
                    key =
                        case_with(solver, key,
                                  (Field){key.fields[at].label, rest, key.fields[at].is_optional});
            key.others[0].schema = rest;
            view = solver_either(solver, view, case_schema(solver, key));
        }
    }
    return view;
}

const Lens *lens_pivot(Site site, const Tree *name) {
    static const LensClass class = {"pivot", .get = pivot_get, .put = pivot_put,
                                    .type = pivot_type};
    return name ? LENS_NEW(site, &class, Keyed, .names = {name}) : NULL;
}

/* join m n : {m = {* = T}, n = {* = T}} <-> {* = {?m = T, ?n = T} - {}} */

/* How many of the join's two names the tree has, or 0 if it has any other. */
static size_t names_present(const Keyed *self, const Tree *tree) {
    size_t present = (size_t)tree_has(tree, self->names[0]) + tree_has(tree, self->names[1]);
    return present == tree_width(tree) ? present : 0;
}

static const Tree *join_get(Run *run, const Lens *lens, const Tree *source) {
    const Keyed *self = (const Keyed *)lens;
    Context *cx = run->cx;
    if (names_present(self, source) != 2)
        return lens_fail(run, source, "join needs a tree whose children are %s and %s",
                         LABEL(self->names[0]), LABEL(self->names[1]));
    const Tree *tables[] = {tree_child(cx, source, self->names[0]),
                            tree_child(cx, source, self->names[1])};
    const Tree *keys = names_union(cx, (Names){tables[0], false}, (Names){tables[1], false}).listed;
    Edge *draft = keys ? tree_reserve_edges(cx, tree_width(keys)) : NULL;
    if (!draft)
        return NULL;
    for (size_t i = 0; i < tree_width(keys); i++) {
        const Tree *key = tree_label_at(keys, i);
        const Edge row[] = {{self->names[0], tree_child(cx, tables[0], key)},
                            {self->names[1], tree_child(cx, tables[1], key)}};
        draft[i] = (Edge){key, tree_of(cx, row, COUNT_OF(row))};
    }
    return tree_finish(cx, draft, tree_width(keys));
}

static const Tree *column(Context *cx, Edges rows, const Tree *name) {
    Edge *draft = rows.at ? tree_reserve_edges(cx, rows.count) : NULL;
    size_t count = 0;
    for (size_t i = 0; draft && i < rows.count; i++)
        if (tree_has(rows.at[i].child, name))
            draft[count++] = (Edge){rows.at[i].label, tree_child(cx, rows.at[i].child, name)};
    return tree_finish(cx, draft, count);
}

static const Tree *join_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Keyed *self = (const Keyed *)lens;
    Edge spare[2];
    Edges rows = tree_edges(run->cx, view, spare);
    for (size_t i = 0; i < rows.count; i++)
        if (!names_present(self, rows.at[i].child))
            return lens_fail(run, rows.at[i].child, "join needs %s, %s or both under %s",
                             LABEL(self->names[0]), LABEL(self->names[1]), LABEL(rows.at[i].label));
    const Edge tables[] = {{self->names[0], column(run->cx, rows, self->names[0])},
                           {self->names[1], column(run->cx, rows, self->names[1])}};
    return tree_of(run->cx, tables, COUNT_OF(tables));
}

static const Schema *join_type(Typing *typing, const Lens *lens, const Schema *source) {
    const Keyed *self = (const Keyed *)lens;
    Solver *solver = &typing->solver;
    Field tables[] = {{self->names[0], &schema_any, false}, {self->names[1], &schema_any, false}};
    Field row[2];
    source = typing_needs(typing, lens, source, schema_record(solver->cx, (Record){tables, 2}),
                          "needs every source to have those two children alone");
    for (size_t i = 0; i < 2; i++) {
        const Schema *table = schema_under(solver, source, self->names[i]);
        size_t next = 0;
        const Tree *key =
            unused_label(solver->cx, cases_labels(solver, cases_of(solver, table)), &next);
        row[i] = (Field){self->names[i], key ? schema_under(solver, table, key) : NULL, true};
        tables[i].schema = table_of(solver->cx, 0, UNBOUNDED, row[i].schema);
    }
    if (!solver_are_equal(solver, source, schema_record(solver->cx, (Record){tables, 2})))
        return typing_cannot_decide(
            typing, lens, "has a rule only for two tables of the form {* = X}", &schema_any);
    return table_of(solver->cx, 0, UNBOUNDED,
                    schema_difference(solver->cx, schema_record(solver->cx, (Record){row, 2}),
                                      schema_tree(solver->cx, EMPTY)));
}

const Lens *lens_join(Site site, const Tree *first, const Tree *second) {
    static const LensClass class = {"join", .get = join_get, .put = join_put, .type = join_type};
    if (!first || !second)
        return NULL;
    if (label_equal(first, second))
        return FAIL(site.cx, "join needs two different names");
    return LENS_NEW(site, &class, Keyed, .names = {first, second});
}
