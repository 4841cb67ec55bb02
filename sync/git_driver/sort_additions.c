/* The order of what the two sides have added at one place. Unless there is a reason, ours come
 * first. */
#include "sync/git_driver/structure.h"

/* People keep a long list sorted with a few slips. */
enum { SORTED_PERCENT = 90 };

typedef enum Collation { BY_BYTES, BY_LETTERS, BY_NUMBERS, COLLATIONS } Collation;

static Text sort_text(const Part *part) {
    const Part *scalar = part->key_field ? part_scalar(part->key_field)
                         : part->key     ? NULL
                                         : part_scalar(part);
    return scalar ? scalar_text(scalar) : part->name;
}

static bool is_whole_number(Text text) {
    for (size_t i = 0; i < text.length; i++)
        if (!is_digit(text.data[i]))
            return false;
    return text.length;
}

static bool precedes(Collation collation, const Part *first, const Part *second) {
    Text a = sort_text(first);
    Text b = sort_text(second);
    if (collation == BY_NUMBERS)
        return is_whole_number(a) && is_whole_number(b) &&
               (a.length == b.length ? text_compare(a, b) < 0 : a.length < b.length);
    size_t same = 0;
    while (collation == BY_LETTERS && same < smaller(a.length, b.length) &&
           to_lower(a.data[same]) == to_lower(b.data[same]))
        same++;
    return collation == BY_BYTES ? text_compare(a, b) < 0
                                 : (unsigned char)to_lower(text_at(a, same)) <
                                       (unsigned char)to_lower(text_at(b, same));
}

static bool is_sorted(Parts list, Collation collation, size_t percent) {
    const Part *last = NULL;
    size_t steps = 0;
    size_t rising = 0;
    for (size_t i = 0; i < list.count; i++) {
        if (list.at[i].kind == PART_COMMENT || (list.at[i].kind == PART_ROW && !i))
            continue;
        steps += last != NULL;
        rising += last && precedes(collation, last, &list.at[i]);
        last = &list.at[i];
    }
    return 100 * rising >= percent * steps;
}

bool scalars_are_sorted(Parts list) {
    return is_sorted(list, BY_BYTES, 100) || is_sorted(list, BY_LETTERS, 100) ||
           is_sorted(list, BY_NUMBERS, 100);
}

/* COLLATIONS if the lists are not sorted. */
static Collation collation_of(const Parts lists[SIDES]) {
    const Collation likeliest[] = {BY_NUMBERS, BY_BYTES, BY_LETTERS};
    for (size_t percent = 100; lists[BASE].count && percent >= SORTED_PERCENT;
         percent -= 100 - SORTED_PERCENT)
        for (size_t i = 0; i < COUNT_OF(likeliest); i++)
            if (is_sorted(lists[BASE], likeliest[i], percent) &&
                is_sorted(lists[SIDE_A], likeliest[i], percent) &&
                is_sorted(lists[SIDE_B], likeliest[i], percent))
                return likeliest[i];
    return COLLATIONS;
}

/* The side that alone has added it, or BASE. */
static Side adder(const Entry *entry) {
    const Part *const *of = entry->parts.of;
    return of[BASE] || entry->dispute || (of[SIDE_A] && of[SIDE_B]) ? BASE
           : of[SIDE_A]                                             ? SIDE_A
                                                                    : SIDE_B;
}

static const Part *part_of(const Entry *entry) {
    return entry->parts.of[adder(entry)];
}

static bool trails_a_part(const Part *part) {
    return part->kind == PART_COMMENT && !text_has(part->lead, TEXT("\n"));
}

/* What one side has added at a place, and has yet to be placed. */
typedef struct Additions {
    const Entry **at, **end;
} Additions;

/* The first part that is no comment, or NULL. */
static const Part *next_part(Additions run) {
    while (run.at < run.end && part_of(*run.at)->kind == PART_COMMENT)
        run.at++;
    return run.at < run.end ? part_of(*run.at) : NULL;
}

/* Moves the next part, with the comments above it and beside it. */
static void take(Additions *run, const Entry ***out) {
    const Part *part = next_part(*run);
    for (bool is_past = false;
         run->at < run->end && (!is_past || trails_a_part(part_of(*run->at)));) {
        is_past |= part_of(*run->at) == part;
        *(*out)++ = *run->at++;
    }
}

static void interleave(Additions ours, Additions theirs, Collation collation, const Entry **out) {
    /* Such a comment is about the part before the two runs. */
    while (trails_a_part(part_of(*theirs.at)) && theirs.at + 1 < theirs.end)
        *out++ = *theirs.at++;
    while (ours.at < ours.end && theirs.at < theirs.end) {
        const Part *a = next_part(ours);
        const Part *b = next_part(theirs);
        /* Comments that end a run are about the part after both. */
        bool is_theirs =
            trails_a_part(part_of(*ours.at))
                ? false
                : trails_a_part(part_of(*theirs.at)) ||
                      (b && (!a || (collation < COLLATIONS && precedes(collation, b, a))));
        take(is_theirs ? &theirs : &ours, &out);
    }
    while (ours.at < ours.end)
        *out++ = *ours.at++;
    while (theirs.at < theirs.end)
        *out++ = *theirs.at++;
}

bool sort_additions(Context *cx, const Parts lists[SIDES], ListPlan *plan) {
    Collation collation = collation_of(lists);
    const Entry **spare = NEW_ARRAY(cx, const Entry *, plan->count);
    for (size_t start = 0, end = 0; spare && start < plan->count; start = end + 1) {
        size_t counts[SIDES] = {0};
        for (end = start; end < plan->count && adder(plan->entries[end]) != BASE; end++)
            counts[adder(plan->entries[end])]++;
        if (!counts[SIDE_A] || !counts[SIDE_B])
            continue;
        Additions runs[] = {
            [SIDE_A] = {spare, spare}, [SIDE_B] = {spare + counts[SIDE_A], spare + counts[SIDE_A]}};
        for (size_t i = start; i < end; i++)
            *runs[adder(plan->entries[i])].end++ = plan->entries[i];
        interleave(runs[SIDE_A], runs[SIDE_B], collation, plan->entries + start);
    }
    return spare;
}
