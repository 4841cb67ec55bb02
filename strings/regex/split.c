#include "strings/regex/split.h"

/* Readings share their earlier cuts. They are counted from 1, and 0 is none. */
typedef struct Cut {
    uint32_t before, at;
} Cut;

typedef struct Reading {
    uint32_t part, state, last_cut;
} Reading;

Splitter splitter_new(Context *cx, const Dfa *const *languages, size_t count, bool repeats) {
    SplitPart *parts = NEW_ARRAY(cx, SplitPart, count);
    for (size_t i = count; parts && i-- > 0;) {
        if (!(parts[i].dfa = languages[i]))
            return (Splitter){0};
        const SplitPart *next = repeats ? &parts[i] : i + 1 < count ? &parts[i + 1] : NULL;
        for (unsigned byte = 0; next && byte < BYTE_VALUES; byte++)
            parts[i].may_follow[byte] =
                dfa_step(next->dfa, next->dfa->start, (unsigned char)byte) != DEAD ||
                (next->dfa->accepts[next->dfa->start] && next->may_follow[byte]);
    }
    return (Splitter){parts, count, repeats};
}

void splitting_free(Splitting *self) {
    buffer_free(&self->readings);
    buffer_free(&self->cuts);
}

static inline uint32_t cut(Splitting *self, uint32_t before, size_t at) {
    buffer_push(&self->cuts, &(Cut){before, (uint32_t)at}, sizeof(Cut));
    return (uint32_t)BUFFER_COUNT(&self->cuts, Cut);
}

/* Adds it after the first `old_count` readings, unless one like it is there. */
static inline void keep(Splitting *self, size_t old_count, Reading reading) {
    const Reading *readings = BUFFER_ITEMS(&self->readings, const Reading);
    for (size_t i = old_count; i < BUFFER_COUNT(&self->readings, Reading); i++)
        if (readings[i].part == reading.part && readings[i].state == reading.state)
            return;
    if (reading.state != DEAD)
        buffer_push(&self->readings, &reading, sizeof reading);
}

static void advance_all(Splitting *self, const Splitter *splitter, unsigned char byte, size_t at) {
    size_t count = BUFFER_COUNT(&self->readings, Reading);
    for (size_t i = 0; i < count; i++) {
        Reading reading = BUFFER_ITEMS(&self->readings, Reading)[i];
        for (bool may_end = true;; may_end = !splitter->repeats) {
            const SplitPart *part = &splitter->parts[reading.part];
            keep(self, count,
                 (Reading){reading.part, dfa_step(part->dfa, reading.state, byte),
                           reading.last_cut});
            if (!may_end || !part->dfa->accepts[reading.state] || !part->may_follow[byte])
                break;
            reading.part += !splitter->repeats;
            reading = (Reading){reading.part, splitter->parts[reading.part].dfa->start,
                                cut(self, reading.last_cut, at)};
        }
    }
    self->readings.length -= count * sizeof(Reading);
    memmove(self->readings.data, self->readings.data + count * sizeof(Reading),
            self->readings.length);
}

/* Takes the only reading as far as it has no choice. */
static size_t advance_one(Splitting *self, const Splitter *splitter, Text text, size_t at) {
    Reading *reading = BUFFER_ITEMS(&self->readings, Reading);
    for (;;) {
        const SplitPart *part = &splitter->parts[reading->part];
        const Dfa *dfa = part->dfa;
        uint32_t state = reading->state;
        if (!splitter->repeats && reading->part + 1 == splitter->count)
            return text.length;
        for (; at < text.length &&
               !(part->may_follow[(unsigned char)text.data[at]] && dfa->accepts[state]);
             at++)
            state = dfa_step(dfa, state, (unsigned char)text.data[at]);
        reading->state = state;
        if (at == text.length || dfa_step(dfa, state, (unsigned char)text.data[at]) != DEAD)
            return at;
        reading->part += !splitter->repeats;
        reading->state = splitter->parts[reading->part].dfa->start;
        reading->last_cut = cut(self, reading->last_cut, at);
    }
}

static bool can_end(const Splitter *splitter, Reading reading) {
    bool can = splitter->parts[reading.part].dfa->accepts[reading.state];
    for (const SplitPart *part = splitter->parts + reading.part + 1;
         can && part < splitter->parts + splitter->count; part++)
        can = part->dfa->accepts[part->dfa->start];
    return can;
}

Parts split(Splitting *self, const Splitter *splitter, Text text) {
    self->readings.length = self->cuts.length = 0;
    if (!BUFFER_PUSH(self->cx, &self->readings, Reading,
                     ((Reading){0, splitter->parts[0].dfa->start, 0})))
        return (Parts){0};
    for (size_t at = 0; at < text.length; at++) {
        if (self->readings.length == sizeof(Reading) &&
            (at = advance_one(self, splitter, text, at)) == text.length)
            break;
        advance_all(self, splitter, (unsigned char)text.data[at], at);
    }
    const Reading *reading = BUFFER_ITEMS(&self->readings, const Reading);
    for (size_t left = BUFFER_COUNT(&self->readings, Reading);
         left > 1 && !can_end(splitter, *reading); left--)
        reading++;
    if (!buffer_ok(self->cx, &self->readings) || !buffer_ok(self->cx, &self->cuts))
        return (Parts){0};
    const Cut *cuts = BUFFER_ITEMS(&self->cuts, const Cut);
    size_t cut_count = splitter->repeats ? 0 : reading->part;
    for (uint32_t each = reading->last_cut; splitter->repeats && each; each = cuts[each - 1].before)
        cut_count++;
    size_t count = !splitter->repeats ? splitter->count : cut_count + (text.length > 0);
    uint32_t *ends = allocate(self->cx, count * sizeof *ends);
    for (size_t i = cut_count; ends && i < count; i++)
        ends[i] = (uint32_t)text.length;
    for (uint32_t each = reading->last_cut; ends && each; each = cuts[each - 1].before)
        ends[--cut_count] = cuts[each - 1].at;
    return (Parts){ends, count, text.data};
}
