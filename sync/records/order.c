/* The order of the records inside each list or container, in each replica and in the archive. */
#include "sync/records/records.h"

#include "sync/merge/order.h"

/* The archive is numbered 0 here, and the replicas follow. */
static RecordList *result_list(SyncRecord *parent, size_t version) {
    return version ? &parent->in[version - 1].inner : &parent->inner;
}

static SyncRecord *result_parent(const SyncRecord *record, size_t version) {
    return version ? record->in[version - 1].parent : record->parent;
}

static IdList old_list(const RecordSync *sync, const SyncRecord *parent, size_t version) {
    Buffer ids = {0};
    const Row *outer = version ? parent->in[version - 1].now : NULL;
    for (const SyncRecord *inner = version ? NULL : parent->first_in_base; inner;
         inner = inner->next_in_base)
        buffer_push(&ids, &inner->index, sizeof inner->index);
    for (const Row *row = outer ? outer->first_inner : NULL; row; row = row->next)
        buffer_push(&ids, &row->record->index, sizeof row->record->index);
    size_t count = BUFFER_COUNT(&ids, uint32_t);
    IdList list = {buffer_finish(sync->cx, &ids), count};
    return list.at ? list : (IdList){0};
}

/* Those of the list that this version is to have here. */
static IdList members_of(const RecordSync *sync, const SyncRecord *parent, size_t version,
                         IdList list) {
    IdList members = {NEW_ARRAY(sync->cx, uint32_t, list.count), 0};
    for (size_t i = 0; members.at && i < list.count; i++)
        if (result_parent(all_records(sync).at[list.at[i]], version) == parent)
            members.at[members.count++] = list.at[i];
    return members;
}

static void set_members(const RecordSync *sync, SyncRecord *parent, size_t version,
                        IdList members) {
    RecordList *list = result_list(parent, version);
    for (size_t i = 0; i < members.count; i++)
        list->at[i] = all_records(sync).at[members.at[i]];
}

static const char *order_words(const RecordSync *sync, IdList list) {
    enum { MOST_SHOWN = 12 };
    Buffer text = {0};
    for (size_t i = 0; i < smaller(list.count, MOST_SHOWN); i++)
        buffer_format(&text, "%s%s", i ? ", " : "",
                      record_words(sync, all_records(sync).at[list.at[i]]));
    buffer_add_string(&text, list.count > MOST_SHOWN ? ", ..." : "");
    return buffer_finish(sync->cx, &text);
}

/* The version whose order counts; 0 if each keeps its own. */
static size_t ask(RecordSync *sync, const SyncRecord *parent, const IdList *lists) {
    Question question = {format_string(sync->cx, "the order in %s", record_words(sync, parent)),
                         NULL,
                         {.text = order_words(sync, lists[0])},
                         .subject = subject_of(parent, "order"),
                         .is_follow_up = parent->is_answered};
    for (size_t side = 0; side < sync->side_count; side++)
        if (parent->in[side].now)
            question.sides[side] =
                (FocalVersion){NULL, order_words(sync, lists[1 + side]), NULL, true};
    int winner = report_ask(sync->report, &question);
    return winner == UNSETTLED ? 0 : (size_t)winner + 1;
}

static bool are_equal(IdList a, IdList b) {
    return a.count == b.count && (!a.count || memcmp(a.at, b.at, a.count * sizeof *a.at) == 0);
}

static bool has_common_gain(const RecordSync *sync, const SyncRecord *parent, const IdList *lists) {
    for (size_t side = 1; side < sync->side_count; side++)
        for (size_t i = 0; i < lists[1 + side].count; i++) {
            const SyncRecord *record = all_records(sync).at[lists[1 + side].at[i]];
            for (size_t other = 0; record->base_parent != parent && other < side; other++)
                if (record->in[other].now && row_parent(record->in[other].now) == parent)
                    return true;
        }
    return false;
}

/* A record that leaves is a landmark only to those who still have it. Where two have gained the
 * same record, it could stand on both sides of that landmark, and part from its neighbours. */
static void drop_landmarks(const RecordSync *sync, const SyncRecord *parent, IdList *list) {
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        bool stays = false;
        for (size_t version = 0; version <= sync->side_count; version++)
            stays |= result_parent(all_records(sync).at[list->at[i]], version) == parent;
        if (stays)
            list->at[kept++] = list->at[i];
    }
    list->count = kept;
}

static bool merge_order(RecordSync *sync, SyncRecord *parent) {
    Context *cx = sync->cx;
    size_t count = 1 + sync->side_count;
    IdList lists[1 + MOST_REPLICAS] = {0};
    IdList members[1 + MOST_REPLICAS] = {0};
    bool is_unchanged = true;
    for (size_t i = 0; i < count; i++) {
        lists[i] = old_list(sync, parent, i);
        is_unchanged &= are_equal(lists[i], lists[0]);
    }
    if (!is_unchanged && has_common_gain(sync, parent, lists))
        for (size_t i = 0; i < count; i++)
            drop_landmarks(sync, parent, &lists[i]);
    Order *order = is_unchanged ? NULL : order_new(cx, lists, count);
    bool agrees = true;
    for (size_t i = 0; !cx->error->raised && i < count; i++) {
        members[i] = members_of(sync, parent, i, order ? order_merged(cx, order, i) : lists[0]);
        for (size_t k = 1; order && k < i; k++)
            agrees &= order_agrees(order, members[k], members[i]);
    }
    size_t winner = agrees ? 1 : ask(sync, parent, lists);
    for (size_t i = 0; !cx->error->raised && i < count; i++)
        set_members(sync, parent, i,
                    order && winner ? members_of(sync, parent, i, order_merged(cx, order, winner))
                                    : members[i]);
    return !cx->error->raised;
}

static void add_to_parent(SyncRecord *record, size_t version) {
    SyncRecord *parent = result_parent(record, version);
    RecordList *list = parent ? result_list(parent, version) : NULL;
    if (list && list->at)
        list->at[list->count] = record;
    if (list)
        list->count++;
}

/* A replica's own records in its own order, and then those that it gains. */
static void list_members(const RecordSync *sync, size_t version) {
    RecordList records = all_records(sync);
    Rows rows = version ? sync->sides[version - 1].now : (Rows){0};
    for (size_t i = 0; i < rows.count; i++)
        add_to_parent(rows.at[i]->record, version);
    for (size_t i = 0; i < records.count; i++)
        if (!version || !records.at[i]->in[version - 1].now)
            add_to_parent(records.at[i], version);
}

bool order_records(RecordSync *sync) {
    RecordList records = all_records(sync);
    for (size_t version = 0; version <= sync->side_count; version++) {
        /* Once to count them, and once to list them. */
        list_members(sync, version);
        for (size_t i = 0; i < records.count; i++) {
            RecordList *list = result_list(records.at[i], version);
            if (list->count && !(list->at = NEW_ARRAY(sync->cx, SyncRecord *, list->count)))
                return false;
            list->count = 0;
        }
        list_members(sync, version);
    }
    for (size_t i = 0; sync->model.is_ordered && i < records.count; i++) {
        SyncRecord *parent = records.at[i];
        bool has_inner = parent->inner.count;
        for (size_t side = 0; side < sync->side_count; side++)
            has_inner |= parent->in[side].inner.count > 0;
        if (has_inner && !merge_order(sync, parent))
            return false;
    }
    return true;
}
