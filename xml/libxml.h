/* Using libxml2, whose error handler and file loader belong to the whole process. */
#ifndef FOCAL_XML_LIBXML_H
#define FOCAL_XML_LIBXML_H

#include "formats/document.h"

typedef struct LibxmlJob {
    Context *cx;
    const char *schema_path;
    const Document *judged; /* set while errors are about this document, and not the schema */
    void *data;
    const char *schema_uri; /* the path as libxml2 needs it; libxml_run sets it */
} LibxmlJob;

/* Runs `work` under a lock, with errors going to the context, and only local files to be had. */
bool libxml_run(LibxmlJob *job, bool (*work)(LibxmlJob *job));

/* Within a job: the document as libxml2's xmlDoc, read with nothing external, or NULL. */
void *libxml_parse(LibxmlJob *job, const Document *document);

#endif
