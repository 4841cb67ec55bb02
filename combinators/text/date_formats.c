/* Lenses between spellings of dates and times. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "core/date_time.h"
#include "trees/compare.h"

#include <inttypes.h>

#define ISO_INSTANT TEXT("%Y-%m-%dT%H:%M:%S%f%z")

static const Tree *printed(Context *cx, Text pattern, const DateTime *date) {
    Buffer text = {0};
    date_time_print(pattern, date, &text);
    return tree_value_from_buffer(cx, &text);
}

/* instant unit : a point in time in that unit <-> the same in ISO 8601 and UTC, or "" for nonsense
 */

typedef struct Unit {
    const char *name;
    int64_t microseconds; /* 0 for ISO 8601 */
    int64_t epoch;        /* in microseconds before 1970 */
} Unit;

static const Unit units[] = {{"seconds", 1000000, 0},
                             {"milliseconds", 1000, 0},
                             {"microseconds", 1, 0},
                             {"microseconds since 1601", 1, 11644473600000000},
                             {"iso", 0, 0}};

typedef struct Instant {
    Lens lens;
    const Unit *unit;
} Instant;

/* Files give Unix time in any unit, whatever they should. For dates from 1973 to 5138 the size of
 * the number tells which. Returns 0 where there is no time. */
static int64_t read_instant(const Unit *unit, Text text) {
    const int64_t too_many = 100000000000;
    const Text patterns[] = {ISO_INSTANT, TEXT("%Y-%m-%d %H:%M:%S%f%z"), TEXT("%Y-%m-%dT%H:%M%z"),
                             TEXT("%Y-%m-%d"), TEXT("%d/%b/%Y:%H:%M:%S %z")};
    int64_t number = 0;
    if (parse_natural(text, &number)) {
        int64_t scale = unit->epoch || number >= too_many * 1000 ? 1
                        : number >= too_many                     ? 1000
                                                                 : 1000000;
        number = number * scale - unit->epoch;
        return number < too_many * 1000000 ? number : 0;
    }
    DateTime date;
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        if (date_time_parse(patterns[i], text, &date))
            return date_time_to_microseconds(&date);
    return 0;
}

static const Tree *instant_get(Run *run, const Lens *lens, const Tree *source) {
    int64_t time = tree_is_value(source)
                       ? read_instant(((const Instant *)lens)->unit, text_trim(tree_text(source)))
                       : 0;
    DateTime date = date_time_from_microseconds(time);
    return printed(run->cx, time > 0 ? ISO_INSTANT : TEXT(""), &date);
}

static const Tree *instant_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Unit *unit = ((const Instant *)lens)->unit;
    DateTime date;
    const Tree *old = source == MISSING ? MISSING : instant_get(run, lens, source);
    if (!old || tree_equal(view, old))
        return old ? source : NULL;
    if (!tree_is_value(view) || !date_time_parse(ISO_INSTANT, tree_text(view), &date))
        return lens_fail(run, view, "instant needs a time such as \"2024-01-31T12:00:00Z\"");
    if (!unit->microseconds)
        return view;
    const char *number = format_string(
        run->cx, "%" PRId64, (date_time_to_microseconds(&date) + unit->epoch) / unit->microseconds);
    return number ? tree_value(run->cx, text_of(number)) : NULL;
}

const Lens *lens_instant(Site site, const Tree *unit) {
    static const LensClass class = {"instant", .get = instant_get, .put = instant_put};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (text_is(tree_text(unit), units[i].name))
            return LENS_NEW(site, &class, Instant, .unit = &units[i]);
    return FAIL(site.cx, "instant needs \"seconds\", \"milliseconds\", \"microseconds\", "
                         "\"microseconds since 1601\" or \"iso\"");
}

/* reformat advice [[s1, v1], ...] : a date in a pattern s <-> the same in its v; any other text <->
 * itself. A text that two patterns read differently is refused, with the advice. */

typedef struct Reformat {
    Lens lens;
    const Tree *advice, *pairs;
} Reformat;

typedef struct Patterns {
    Text source, view;
} Patterns;

static Patterns next_patterns(Cursor *pairs) {
    Cursor pair = list_cursor(cursor_next(pairs));
    const Tree *source = cursor_next(&pair);
    const Tree *view = cursor_next(&pair);
    return (Patterns){tree_is_value(source) ? tree_text(source) : TEXT("%?"),
                      tree_is_value(view) ? tree_text(view) : TEXT("%?")};
}

static const Tree *reformat_get(Run *run, const Lens *lens, const Tree *source) {
    const Reformat *self = (const Reformat *)lens;
    const Tree *view = source;
    Text text = TEXT("");
    if (!lens_text(run, lens, source, &text))
        return NULL;
    for (Cursor pairs = list_cursor(self->pairs); cursor_remaining(pairs);) {
        Patterns patterns = next_patterns(&pairs);
        DateTime date;
        if (!date_time_parse(patterns.source, text, &date))
            continue;
        const Tree *reading = printed(run->cx, patterns.view, &date);
        if (reading && view != source && !tree_equal(view, reading)) {
            error_at_origin(run->cx->error, tree_origin(source));
            return FAIL(run->cx, "the date %s could be %s or %s; %.*s", LABEL(source), LABEL(view),
                        LABEL(reading), (int)self->advice->count, tree_text(self->advice).data);
        }
        if (!(view = reading))
            return NULL;
    }
    return view;
}

/* Whether the text gives the view back, and nothing else. */
static bool reads_only_as(Context *cx, const Reformat *self, const Tree *text, const Tree *view) {
    bool is_read = false;
    for (Cursor pairs = list_cursor(self->pairs); cursor_remaining(pairs);) {
        Patterns patterns = next_patterns(&pairs);
        DateTime date;
        if (!date_time_parse(patterns.source, tree_text(text), &date))
            continue;
        const Tree *reading = printed(cx, patterns.view, &date);
        if (!reading || !tree_equal(reading, view))
            return false;
        is_read = true;
    }
    return is_read;
}

/* The old pattern if it can hold the new date, and else the first that can. */
static const Tree *reformat_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    const Reformat *self = (const Reformat *)lens;
    const Tree *first = NULL;
    Text text = TEXT("");
    if (!lens_text(run, lens, view, &text))
        return NULL;
    for (Cursor pairs = list_cursor(self->pairs); cursor_remaining(pairs);) {
        Patterns patterns = next_patterns(&pairs);
        DateTime date;
        DateTime old;
        bool is_old =
            source != MISSING && date_time_parse(patterns.source, tree_text(source), &old);
        if ((first && !is_old) || !date_time_parse(patterns.view, text, &date))
            continue;
        const Tree *spelled = printed(run->cx, patterns.source, &date);
        if (!spelled)
            return NULL;
        if (!reads_only_as(run->cx, self, spelled, view))
            continue;
        if (is_old)
            return spelled;
        first = spelled;
    }
    return first ? first : view;
}

const Lens *lens_reformat(Site site, const Tree *advice, const Tree *pairs) {
    static const LensClass class = {"reformat", .get = reformat_get, .put = reformat_put};
    if (!is_list_of_pairs(pairs))
        return FAIL(
            site.cx,
            "reformat needs a list of pairs of patterns, as in [[\"%%Y%%m%%d\", \"%%Y-%%m-%%d\"]]");
    return LENS_NEW(site, &class, Reformat, .advice = advice, .pairs = pairs);
}
