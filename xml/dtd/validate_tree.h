/* Whether a tree is valid under a DTD.
 *
 * xml/validate_file.c leaves files to libxml2. BiFluX cannot use that: it asks about trees that
 * have no bytes yet, asks once for each place where a new child could go, and runs on any thread,
 * while libxml2 needs a whole document of its own and a lock. */
#ifndef FOCAL_XML_DTD_VALIDATE_TREE_H
#define FOCAL_XML_DTD_VALIDATE_TREE_H

#include "xml/dtd/content_model.h"

typedef struct Validator {
    const Dtd *dtd;
    const ContentModel *models; /* for each element; NULL on failure */
} Validator;

/* Fails for a content model that is not deterministic, as XML requires. */
Validator validator_new(Context *cx, const Dtd *dtd);

/* Fails with "WHAT is not valid under ...", at the first element that is not. */
bool validator_accepts(Context *cx, Validator validator, const Tree *root, const Tree *root_tag,
                       const char *what);

/* Could these be the children of such an element? */
bool validator_allows(Validator validator, const Tree *tag, const Tree *const *children,
                      size_t count);

#endif
