/* Running under a clearance. Each test fails with an error that gives nothing away. */
#ifndef FOCAL_API_CLEARANCE_H
#define FOCAL_API_CLEARANCE_H

#include "api/api.h"
#include "combinators/lens.h"

/* Before a get: whether a string lens's view is known to hold nothing secret. */
bool clearance_allows_get(FocalContext *context, const Lens *lens);

/* Before a put: the `safe` test of a string lens. */
bool clearance_allows_view(FocalContext *context, const Lens *lens, const Tree *view,
                           const Tree *source);

/* After it: whether every trusted record of a tree is still there. */
bool clearance_allows_result(FocalContext *context, const Lens *lens, const Tree *source,
                             const Tree *result);

/* Replaces an error that could quote what the clearance may not see. */
void clearance_redact(FocalContext *context);

#endif
