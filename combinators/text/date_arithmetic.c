/* Lenses that check a date, and move it. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "core/date_time.h"
#include "trees/path.h"

/* require_date message [p1, ...] : id on the dates that exist and fit one of the patterns */

typedef struct DateCheck {
    Lens lens;
    const Tree *message, *patterns;
} DateCheck;

static const Tree *check_get(Run *run, const Lens *lens, const Tree *source) {
    const DateCheck *self = (const DateCheck *)lens;
    for (Cursor cursor = list_cursor(self->patterns);
         tree_is_value(source) && cursor_remaining(cursor);) {
        const Tree *pattern = cursor_next(&cursor);
        DateTime date;
        if (tree_is_value(pattern) && date_time_parse(tree_text(pattern), tree_text(source), &date))
            return source;
    }
    error_at_origin(run->cx->error, tree_origin(source));
    return FAIL(run->cx, "%.*s, found %s", (int)self->message->count, tree_text(self->message).data,
                tree_summary(source).string);
}

static const Tree *check_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return check_get(run, lens, view);
}

const Lens *lens_require_date(Site site, const Tree *message, const Tree *patterns) {
    static const LensClass class = {"require_date", .get = check_get, .put = check_put};
    if (!tree_is_list(patterns))
        return FAIL(site.cx, "require_date needs a list of patterns");
    return LENS_NEW(site, &class, DateCheck, .message = message, .patterns = patterns);
}

/* later_by d : an ISO date, with or without a time <-> the same after the duration d, such as "P1D"
 * or "-PT1H30M". Every day has 24 hours. */

typedef struct Shift {
    Lens lens;
    int64_t seconds;
} Shift;

static const Tree *shifted(Run *run, const Lens *lens, const Tree *tree, int64_t seconds) {
    const Text patterns[] = {TEXT("%Y-%m-%d"), TEXT("%Y-%m-%dT%H:%M:%S")};
    for (size_t i = 0; tree_is_value(tree) && i < COUNT_OF(patterns); i++) {
        DateTime date;
        if (!date_time_parse(patterns[i], tree_text(tree), &date))
            continue;
        date = date_time_from_microseconds(date_time_to_microseconds(&date) + seconds * 1000000);
        if (date.year < 0 || date.year > 9999)
            return lens_fail(run, tree, "later_by needs to stay within years of four digits");
        if (i == 0 && (date.hour || date.minute || date.second))
            return lens_fail(run, tree, "later_by needs whole days for a date with no time");
        Buffer text = {0};
        date_time_print(patterns[i], &date, &text);
        return tree_set_origin(tree_value_from_buffer(run->cx, &text), tree_origin(tree));
    }
    return lens_fail(run, tree, "later_by needs \"2024-01-31\" or \"2024-01-31T12:00:00\"");
}

static const Tree *shift_get(Run *run, const Lens *lens, const Tree *source) {
    return shifted(run, lens, source, ((const Shift *)lens)->seconds);
}

static const Tree *shift_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return shifted(run, lens, view, -((const Shift *)lens)->seconds);
}

/* Months and years have no fixed length, and are refused. */
static bool parse_duration(Text text, int64_t *seconds) {
    static const struct {
        char letter;
        bool is_time;
        int64_t seconds;
    } units[] = {{'W', false, 604800},
                 {'D', false, 86400},
                 {'H', true, 3600},
                 {'M', true, 60},
                 {'S', true, 1}};
    const int64_t most_seconds = 400000000000;
    int sign = text_at(text, 0) == '-' ? -1 : 1;
    size_t at = sign < 0 || text_at(text, 0) == '+';
    bool is_time = false;
    bool has_part = false;
    if (to_upper(text_at(text, at++)) != 'P')
        return false;
    *seconds = 0;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (units[i].is_time && !is_time && to_upper(text_at(text, at)) == 'T') {
            is_time = true;
            at++;
        }
        size_t end = at;
        while (is_digit(text_at(text, end)))
            end++;
        int64_t count = 0;
        if (units[i].is_time != is_time || to_upper(text_at(text, end)) != units[i].letter)
            continue;
        if (!parse_natural(text_slice(text, at, end), &count) ||
            count > most_seconds / units[i].seconds)
            return false;
        *seconds += sign * count * units[i].seconds;
        has_part = true;
        at = end + 1;
    }
    return has_part && at == text.length;
}

const Lens *lens_later_by(Site site, const Tree *duration) {
    static const LensClass class = {"later_by", .get = shift_get, .put = shift_put};
    int64_t seconds = 0;
    if (parse_duration(tree_text(duration), &seconds))
        return LENS_NEW(site, &class, Shift, .seconds = seconds);
    error_at_origin(site.cx->error, tree_origin(duration));
    return FAIL(site.cx, "expected a duration such as \"P2D\" or \"PT1H30M\", found %s",
                LABEL(duration));
}
