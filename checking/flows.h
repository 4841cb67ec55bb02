/* The verdict on a string lens, and on the security labels of its type. */
#ifndef FOCAL_CHECKING_FLOWS_H
#define FOCAL_CHECKING_FLOWS_H

#include "checking/check.h"
#include "strings/secure.h"

/* It is never STANDING_TESTED. `report` gets why, and `types` the inferred labelled types. */
bool string_lens_check(Context *cx, const StringLens *lens, Standing *standing, Buffer *report,
                       Buffer *types);

#endif
