/* A put from a view to a file's new bytes, under a clearance, and checked. */
#ifndef FOCAL_DOCUMENTS_PUT_H
#define FOCAL_DOCUMENTS_PUT_H

#include "checking/clearance.h"
#include "documents/checked_write.h"

typedef struct DocumentPut {
    const Lens *lens;
    const Tree *view, *source;
    Document document; /* with no codec, a blank one of the format that the result suits */
    Clearance clearance;
    PutOptions options;
    bool skips_check;
} DocumentPut;

bool document_put(Context *cx, DocumentPut put, Buffer *bytes);

#endif
