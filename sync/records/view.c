/* A replica's view as rows, and a row as it stands in a view. */
#include "sync/records/records.h"

#include "trees/functions.h"

/* A list whose entry names a kind holds bare records. In any other, each is tagged with its kind.
 */
static bool is_bare(const RecordSync *sync, const Tree *kind) {
    for (Cursor lists = elements_of(sync->model.lists); cursor_remaining(lists);)
        if (tree_equal(field(cursor_next(&lists), "kind"), kind))
            return true;
    return false;
}

bool kind_holds_records(const RecordSync *sync, const Tree *kind) {
    return kind == MISSING || model_lists(&sync->model, "containers", kind);
}

const Tree *view_element(const RecordSync *sync, Context *cx, const Tree *kind, const Tree *fields,
                         const Tree *inner) {
    if (kind_holds_records(sync, kind))
        fields =
            with_field_at(cx, fields, sync->model.children, inner == MISSING ? EMPTY_LIST : inner);
    if (!is_bare(sync, kind))
        return tree_edge(cx, kind, fields);
    return fields->is_static ? fields : tree_copy_node(cx, fields);
}

const Tree *view_fields(const RecordSync *sync, Context *cx, const Tree *kind,
                        const Tree *element) {
    const Tree *fields = is_bare(sync, kind) ? element : field_at(element, kind);
    return fields != MISSING && kind_holds_records(sync, kind)
               ? with_field_at(cx, fields, sync->model.children, MISSING)
               : fields;
}

static bool add_rows(RecordSync *sync, Row *outer, const Tree *list, const Tree *bare_kind,
                     Buffer *all) {
    Context *cx = sync->cx;
    const Tree *children = sync->model.children;
    Row *rows = NEW_ARRAY(cx, Row, tree_is_cell(list) ? list->count : 0);
    Row **link = &outer->first_inner;
    for (Cursor cursor = elements_of(list); rows && cursor_remaining(cursor); rows++) {
        const Tree *element = cursor_next(&cursor);
        Edge edge = bare_kind == MISSING ? tree_only_edge(element) : (Edge){bare_kind, element};
        if (!edge.label)
            return REFUSE(cx, "a converter's records must each be tagged with their kind");
        const Tree *inner = children == MISSING ? MISSING : field_at(edge.child, children);
        *rows =
            (Row){edge.label,
                  inner == MISSING ? edge.child : with_field_at(cx, edge.child, children, MISSING),
                  element, .outer = outer, .depth = outer->depth + 1};
        *link = rows;
        link = &rows->next;
        if (!BUFFER_PUSH(cx, all, Row *, rows) ||
            (inner != MISSING && !add_rows(sync, rows, inner, MISSING, all)))
            return false;
    }
    return rows;
}

bool view_split(RecordSync *sync, const Tree *view, Rows *rows) {
    Context *cx = sync->cx;
    Buffer all = {0};
    Row *lists = NEW_ARRAY(cx, Row, sync->list_count);
    bool fine = lists;
    for (size_t i = 0; fine && i < sync->list_count; i++) {
        lists[i] = (Row){MISSING, EMPTY};
        fine = BUFFER_PUSH(cx, &all, Row *, &lists[i]);
    }
    for (size_t i = 0; fine && i < sync->list_count; i++) {
        const Tree *entry = all_records(sync).at[i]->list;
        const Tree *list = tree_at(cx, field(entry, "at"), view);
        fine = list && add_rows(sync, &lists[i], list, field(entry, "kind"), &all);
    }
    rows->count = BUFFER_COUNT(&all, Row *);
    return (rows->at = buffer_finish(cx, &all)) && fine;
}
