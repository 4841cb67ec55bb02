/* Fusion: running a get without building the trees between its steps.
 *
 * When `;` is built, its parts are rewritten: nested sequences are spliced in, and neighbours that
 * can become one step do, as `map l; map k` becomes `map (l; k)`. Those steps then work in turn on
 * one EdgeBuffer, through their classes' `fused` functions.
 *
 * A fused get only has to succeed. If it fails, or meets a `probe`, the lens that the user wrote is
 * run plainly on the same tree, so errors and their places are those of the plain lens. */
#ifndef FOCAL_COMBINATORS_MACHINE_FUSION_H
#define FOCAL_COMBINATORS_MACHINE_FUSION_H

#include "combinators/machine/edge_buffer.h"
#include "combinators/machine/run.h"

/* The view, or NULL. With no error, that means that the plain machine must get it. */
const Tree *fused_get(Run *run, const Lens *lens, const Tree *source);

/* The same for an element whose trace is not worth keeping. */
const Tree *fused_get_untraced(Run *run, const Lens *lens, const Tree *source);

bool fused_call_composite(Run *run, const Lens *lens, EdgeBuffer *buffer);

/* Replaces the tree in the buffer with its view. */
static inline bool fused_call(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const LensClass *class = lens->class;
    run->calls++;
    if (!class->get)
        return fused_call_composite(run, lens, buffer);
    if (class->fused)
        return class->fused(run, lens, buffer);
    const Tree *source = edge_buffer_tree(run->cx, buffer);
    return source && edge_buffer_set(buffer, class->get(run, lens, source));
}

static inline const Tree *fused_view(Run *run, const Lens *lens, const Tree *source) {
    EdgeBuffer buffer;
    return edge_buffer_set(&buffer, source) && fused_call(run, lens, &buffer)
               ? edge_buffer_tree(run->cx, &buffer)
               : NULL;
}

/* For any class whose get gives its source. */
bool fused_id(Run *run, const Lens *lens, EdgeBuffer *buffer);

/* Gets each element of a list, on two cores if the list is large. */
bool fused_each(Run *run, const Lens *element, EdgeBuffer *buffer);

/* Hands the second core's memory to the run's context. */
void fusion_end(Run *run);

/* first; second, as a part of a lens that is itself being fused. */
const Lens *fusion_sequence(Site site, const Lens *first, const Lens *second);

#endif
