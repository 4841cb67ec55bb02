/* A schema in Focal's syntax. */
#ifndef FOCAL_SCHEMAS_PRINT_H
#define FOCAL_SCHEMAS_PRINT_H

#include "schemas/schema.h"

typedef struct NamedSchema {
    Text name;
    const Schema *schema;
} NamedSchema;

/* Parts that are among `named` are printed by name. Recursion gets a `schema ... in` of its own. */
bool schema_print(Context *cx, const Schema *schema, const NamedSchema *named, size_t count,
                  Buffer *out);

#endif
