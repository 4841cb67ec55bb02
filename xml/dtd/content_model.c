#include "xml/dtd/content_model.h"

#include "core/limits.h"

/* Each place where the model names a child is a position. 0 stands before the first child, and
 * also, as a successor, for the end. */
typedef struct Positions {
    size_t count;
    const Tree **tags;
    bool *follows; /* a row for each position */
} Positions;

static size_t count_positions(const Particle *particle) {
    size_t count = particle->kind <= PARTICLE_ELEMENT;
    for (size_t i = 0; i < particle->part_count; i++)
        count += count_positions(&particle->parts[i]);
    return count;
}

static bool is_nullable(const Particle *particle) {
    bool is_sequence = particle->kind == PARTICLE_SEQUENCE;
    for (size_t i = 0; !particle->is_optional && i < particle->part_count; i++)
        if (is_nullable(&particle->parts[i]) != is_sequence)
            return !is_sequence;
    return particle->is_optional || is_sequence;
}

/* Marks the positions with which the particle, whose own start at `first`, can begin. */
static void mark_firsts(const Particle *particle, size_t first, bool *set) {
    if (particle->kind <= PARTICLE_ELEMENT)
        set[first] = true;
    for (size_t i = 0; i < particle->part_count; first += count_positions(&particle->parts[i++])) {
        mark_firsts(&particle->parts[i], first, set);
        if (particle->kind == PARTICLE_SEQUENCE && !is_nullable(&particle->parts[i]))
            break;
    }
}

static bool link_positions(Context *cx, Positions *self, const Particle *particle, size_t first,
                           const bool *after) {
    bool *next = allocate_copy(cx, after, self->count);
    if (!next)
        return false;
    if (particle->repeats)
        mark_firsts(particle, first, next);
    if (particle->kind <= PARTICLE_ELEMENT) {
        self->tags[first] = particle->tag;
        memcpy(self->follows + first * self->count, next, self->count);
    }
    size_t at = first + count_positions(particle);
    for (size_t i = particle->part_count; i-- > 0;) {
        const Particle *part = &particle->parts[i];
        if (!link_positions(cx, self, part, at -= count_positions(part), next))
            return false;
        if (particle->kind == PARTICLE_SEQUENCE && !is_nullable(part))
            memset(next, 0, self->count);
        if (particle->kind == PARTICLE_SEQUENCE)
            mark_firsts(part, at, next);
    }
    return true;
}

static ContentModel merged(Context *cx, const Positions *self) {
    size_t count = self->count;
    size_t *state_of = NEW_ARRAY(cx, size_t, count);
    size_t *examples = NEW_ARRAY(cx, size_t, count);
    ContentState *states = state_of && examples ? NEW_ARRAY(cx, ContentState, count) : NULL;
    size_t state_count = 0;
    for (size_t i = 0; states && i < count; i++) {
        while (state_of[i] < state_count &&
               memcmp(self->follows + i * count, self->follows + examples[state_of[i]] * count,
                      count) != 0)
            state_of[i]++;
        if (state_of[i] == state_count)
            examples[state_count++] = i;
    }
    for (size_t i = 0; states && i < state_count; i++) {
        const bool *follows = self->follows + examples[i] * count;
        Buffer transitions = {0};
        for (size_t k = 1; k < count; k++)
            if (follows[k])
                buffer_push(&transitions, &(Transition){self->tags[k], state_of[k]},
                            sizeof(Transition));
        states[i] = (ContentState){follows[0], NULL, BUFFER_COUNT(&transitions, Transition)};
        if (!(states[i].transitions = buffer_finish(cx, &transitions)))
            return (ContentModel){0};
    }
    return (ContentModel){states, state_count};
}

ContentModel content_model(Context *cx, const Particle *particle) {
    Positions self = {1 + count_positions(particle)};
    if (self.count > LIMIT_CONTENT_MODEL) {
        context_past_limit(cx, "a content model names too many children", LIMIT_CONTENT_MODEL);
        return (ContentModel){0};
    }
    self.tags = NEW_ARRAY(cx, const Tree *, self.count);
    self.follows = NEW_ARRAY(cx, bool, self.count *self.count);
    if (!self.tags || !self.follows)
        return (ContentModel){0};
    self.follows[0] = true;
    if (!link_positions(cx, &self, particle, 1, self.follows))
        return (ContentModel){0};
    self.follows[0] = is_nullable(particle);
    mark_firsts(particle, 1, self.follows);
    return merged(cx, &self);
}
