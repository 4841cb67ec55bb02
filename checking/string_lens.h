/* The verdict on a string lens, and on the security labels of its type. */
#ifndef FOCAL_CHECKING_STRING_LENS_H
#define FOCAL_CHECKING_STRING_LENS_H

#include "checking/tree_lens.h"
#include "strings/secure/secure.h"

/* It is never CHECK_TESTED. `report` gets why, and `types` the inferred labelled types. */
bool string_lens_check(Context *cx, const StringLens *lens, CheckVerdict *verdict, Buffer *report,
                       Buffer *types);

#endif
