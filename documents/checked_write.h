/* Writing a tree into a document, and making sure of the result before anyone saves it. */
#ifndef FOCAL_DOCUMENTS_CHECKED_WRITE_H
#define FOCAL_DOCUMENTS_CHECKED_WRITE_H

#include "combinators/lens.h"
#include "formats/document.h"

typedef struct WriteCheck {
    const Tree *tree; /* the bytes must read back as this */
    const Lens *lens; /* and, if there is a lens, its get must give `view` */
    const Tree *view;
    const Buffer *counters; /* of Counter; may be NULL */
    bool allows_respacing;  /* with no lens: white space and empty cells need not read back the same
                             */
    bool is_trusted;        /* checks nothing that it need not */
    bool is_quotient;       /* the view need only come back up to the lens's equivalence */
    /* If set, it judges the view in the place of `view`, which does not outlive the call. */
    bool (*accepts)(void *data, const Tree *view);
    void *data;
} WriteCheck;

bool checked_write(Context *cx, const Document *document, WriteCheck check, Buffer *bytes);

/* An empty document to write a new one into, or a template for it if `text` is not NULL. */
bool blank_document(Context *cx, const Codec *codec, const char *name, const Text *text,
                    Document *document);

#endif
