/* Whether a tree is valid under a DTD. */
#ifndef FOCAL_XML_VALIDITY_H
#define FOCAL_XML_VALIDITY_H

#include "xml/content_model.h"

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
