/* A content model as an automaton, by Glushkov's construction, with equal states merged.
 *
 * It is not built by strings/regex/nfa.c, which reads bytes and determinizes whatever it is given.
 * This one reads tags, and must keep any two transitions on one tag apart: they are how a model
 * that XML forbids as ambiguous is found. */
#ifndef FOCAL_XML_DTD_CONTENT_MODEL_H
#define FOCAL_XML_DTD_CONTENT_MODEL_H

#include "xml/dtd/dtd.h"

typedef struct Transition {
    const Tree *tag; /* NULL for text */
    size_t to;
} Transition;

typedef struct ContentState {
    bool is_final;
    const Transition *transitions;
    size_t count;
} ContentState;

/* The first state is the start. */
typedef struct ContentModel {
    const ContentState *states; /* NULL on failure */
    size_t count;
} ContentModel;

ContentModel content_model(Context *cx, const Particle *particle);

#endif
