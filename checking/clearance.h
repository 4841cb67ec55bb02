/* Running under a clearance. Each test fails with an error that gives nothing away. */
#ifndef FOCAL_CHECKING_CLEARANCE_H
#define FOCAL_CHECKING_CLEARANCE_H

#include "combinators/lens.h"

/* Zeroed, it allows everything. */
typedef struct Clearance {
    bool hides_secrets, is_tainted;
} Clearance;

/* From a text such as "Public,Tainted". */
bool clearance_parse(Context *cx, Text both, Clearance *clearance);

/* Before a get: whether a string lens's view is known to hold nothing secret. */
bool clearance_allows_get(Context *cx, Clearance clearance, const Lens *lens);

/* Before a put: the `safe` test of a string lens. */
bool clearance_allows_view(Context *cx, Clearance clearance, const Lens *lens, const Tree *view,
                           const Tree *source);

/* After it: whether every trusted record of a tree is still there. */
bool clearance_allows_result(Context *cx, Clearance clearance, const Lens *lens, const Tree *source,
                             const Tree *result);

/* Replaces an error that could quote what the clearance may not see. */
void clearance_redact(Context *cx, Clearance clearance);

#endif
