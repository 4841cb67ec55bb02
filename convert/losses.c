#include "convert/convert.h"

#include "core/hash_table.h"
#include "trees/compare.h"
#include "trees/list.h"

typedef struct Tally {
    const Tree *name;
    long count;
    struct Tally *next;
} Tally;

typedef struct Tallies {
    HashTable by_name;
    Tally *first, **last;
} Tallies;

static bool add_facts(Context *cx, Tallies *tallies, const Tree *facts, long weight) {
    if (!facts || !tree_is_list(facts))
        return REFUSE(cx, "a converter's facts must be a list of names");
    for (Cursor cursor = list_cursor(facts); cursor_remaining(cursor);) {
        const Tree *name = cursor_next(&cursor);
        TableKey key = tree_key(name);
        Tally *tally = (Tally *)table_find(&tallies->by_name, key);
        if (!tally) {
            if (!table_store(cx, &tallies->by_name, key, tally = NEW(cx, Tally)))
                return false;
            tally->name = name;
            *tallies->last = tally;
            tallies->last = &tally->next;
        }
        tally->count += weight;
    }
    return true;
}

/* What was lost is measured on the result, not worked out from what the format should hold. */
bool report_losses(Context *cx, Converter from, Converter to, const Tree *source,
                   const Tree *common, const Tree *result) {
    Tallies tallies = {.by_name.equal = tree_keys_equal, .last = &tallies.first};
    const Tree *carried = lens_get(cx, converter_lens(cx, to, "common"), result);
    bool fine =
        carried && add_facts(cx, &tallies, program_apply(cx, from.program, "facts", common), 1) &&
        add_facts(cx, &tallies, program_apply(cx, from.program, "facts", carried), -1) &&
        add_facts(cx, &tallies, lens_get(cx, converter_lens(cx, from, "unread"), source), 1);
    table_free(&tallies.by_name);
    Buffer report = {0};
    for (const Tally *tally = tallies.first; fine && tally; tally = tally->next) {
        if (tally->count <= 0 || !tree_is_value(tally->name))
            continue;
        if (!report.length)
            buffer_format(&report, "Not carried from %.*s to %.*s:", (int)from.format->count,
                          tree_text(from.format).data, (int)to.format->count,
                          tree_text(to.format).data);
        buffer_format(&report, "\n%6ld  ", tally->count);
        path_print_label(tally->name, &report);
    }
    const char *text = buffer_finish(cx, &report);
    if (text && *text && cx->listener.notify)
        cx->listener.notify(cx->listener.data, text);
    return fine && text;
}
