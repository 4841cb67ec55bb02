/* Schema tests, compiled to a dispatch on labels.
 *
 * Most nodes of a document have one edge. For those, a whole schema reduces to a table from that
 * edge's label to the test of its child, however many unions and complements it has. Tables are
 * filled in as labels are met. A dispatch remembers no answers, so it gives up on a test that takes
 * more than a few steps, and membership.c takes over. */
#ifndef FOCAL_SCHEMAS_MEMBERSHIP_TABLE_H
#define FOCAL_SCHEMAS_MEMBERSHIP_TABLE_H

#include "schemas/membership.h"

typedef struct Dispatcher Dispatcher;

/* NULL if there is no memory. */
Dispatcher *dispatcher_new(void);
void dispatcher_free(Dispatcher *self);

/* VERDICT_FAILED, with no error, if it gives up. It adds the steps that it took to `*steps`. */
Verdict dispatch(Dispatcher *self, const Schema *schema, const Tree *tree, size_t *steps);

#endif
