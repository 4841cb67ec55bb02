/* Building values of the language from C. Each is made by the evaluator from a small expression. */
#ifndef FOCAL_LANG_TERMS_H
#define FOCAL_LANG_TERMS_H

#include "lang/program.h"

/* Where an error about such a value points. */
extern const Place place_in_c;

/* Applies an operator such as ";", or a name that the prelude has in scope. */
Value term_call(Context *cx, const Program *prelude, const char *function,
                const Value *const *arguments, size_t count);

/* A record, a schema or a lens map, as the values are. */
Value term_record(Context *cx, const Tree *const *labels, const Value *const *values, size_t count);

#endif
