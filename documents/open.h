/* Reading a file's bytes as a document of the right format, and remembering which documents have
 * been read, so that an error about a node can name its file and line. */
#ifndef FOCAL_DOCUMENTS_OPEN_H
#define FOCAL_DOCUMENTS_OPEN_H

#include "formats/document.h"

/* Documents are numbered in turn, and the last number is for results being read back. */
enum { READ_BACK_DOCUMENT = UINT8_MAX };

/* Zeroed, it is empty. */
typedef struct DocumentTable {
    const Document *by_number[READ_BACK_DOCUMENT];
    size_t count;
} DocumentTable;

/* The number for the next document. Any older one that had it is forgotten. */
uint8_t document_table_next(DocumentTable *table);

/* Gives the context's error its file, line and path, if its origin is in one of the documents. */
void document_table_locate(Context *cx, const DocumentTable *table);

typedef enum DocumentUse { OPEN_FOR_GET, OPEN_FOR_PUT, OPEN_AS_VIEW } DocumentUse;

/* `format` is NULL to have it detected. The bytes must outlive the document. */
const Document *document_open(Context *cx, DocumentTable *table, const char *name, Text bytes,
                              const char *format, DocumentUse use);

#endif
