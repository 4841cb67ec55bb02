/* What the lenses on lists, and those on texts, share. */
#ifndef FOCAL_COMBINATORS_LISTS_ELEMENTS_H
#define FOCAL_COMBINATORS_LISTS_ELEMENTS_H

#include "combinators/machine/run.h"
#include "trees/list.h"

/* The tree's elements. Fails under the lens's name if it is no list. */
const Tree *const *lens_elements(Run *run, const Lens *lens, const Tree *tree);

/* The same for the text of a value. */
bool lens_text(Run *run, const Lens *lens, const Tree *tree, Text *text);

bool is_list_of_pairs(const Tree *tree);

/* The state of a lens that runs another on each element. */
typedef struct ElementLoop {
    const Tree *const *inputs;
    const Tree **results;
    ArenaMark traces_before;
    size_t calls_before, pinned_before;
    void (*before_each)(struct ElementLoop *loop, size_t index); /* in a get; may be NULL */
    void *data;
} ElementLoop;

/* Starts the loop over the frame's input. */
ElementLoop *element_loop(Run *run, Frame *frame);

/* The whole get step of such a lens. */
const Tree *elements_get(Run *run, Frame *frame, const Lens *lens, const Tree *result);

#endif
