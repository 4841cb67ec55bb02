/* What a format works out for itself, as its converter says: checksums, and serial numbers. */
#ifndef FOCAL_SYNC_GIT_DRIVER_DERIVED_H
#define FOCAL_SYNC_GIT_DRIVER_DERIVED_H

#include "sync/outline/outline.h"
#include "sync/sync.h"

/* Zeroed, there is nothing. */
typedef struct Derived {
    const Lens *lens; /* hides the checksums, and renews them in a put */
    Text serial;      /* the name of a member whose number no other may have */
} Derived;

bool derived_find(const SyncContext *context, const Document *document, Derived *derived);

/* The result's text, with a new number for each serial that is there again. */
Text derived_renumber(const Outlines *outlines, Text serial);

/* The document's bytes, with the checksums that its content has. NULL on failure. */
Text derived_renew(Context *cx, const Lens *lens, const Document *document);

#endif
