/* A content model as an automaton, by Glushkov's construction, with equal states merged. */
#ifndef FOCAL_XML_CONTENT_MODEL_H
#define FOCAL_XML_CONTENT_MODEL_H

#include "xml/dtd.h"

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
