/* Building lenses from the combinators, with no Focal source. focal.h says who owns what, and how
 * functions fail.
 *
 * A term is anything that a Focal expression can be: a name, a tree, a schema, a lens, a matcher.
 * Every standard name can be called, with the arguments that docs/lenses.md gives it:
 *
 *     const FocalTerm *steps[] = {
 *         focal_term_call(context, "hoist", (const FocalTerm *[]){focal_term_name(context, "a")},
 * 1), focal_term_call(context, "list_reverse", NULL, 0)}; const FocalLens *lens =
 * focal_term_lens(context, focal_term_call(context, ";", steps, 2)); */
#ifndef FOCAL_LENSES_H
#define FOCAL_LENSES_H

#include "focal/focal.h"

FOCAL_BEGIN_DECLARATIONS

typedef struct FocalTerm FocalTerm;

const FocalTerm *focal_term_name(FocalContext *context, const char *name);

/* A tree also serves as a set of names, and as the schema that holds it alone. */
const FocalTerm *focal_term_of_tree(FocalContext *context, const FocalTree *tree);
const FocalTerm *focal_term_of_lens(FocalContext *context, const FocalLens *lens);

/* `function` is a standard name such as "xfork", or an operator: ; | & - + :: or ~. */
const FocalTerm *focal_term_call(FocalContext *context, const char *function,
                                 const FocalTerm *const *arguments, size_t count);

/* {label = term, ...}: a tree or a schema or, if the terms are lenses, a lens map. */
const FocalTerm *focal_term_record(FocalContext *context, const char *const *labels,
                                   const FocalTerm *const *terms, size_t count);

/* A recursive lens: `define` is given the lens itself, and returns its definition. */
const FocalTerm *focal_term_recursive(FocalContext *context,
                                      const FocalTerm *(*define)(FocalContext *context,
                                                                 const FocalTerm *self, void *data),
                                      void *data);

/* Fails unless the term is a lens. */
const FocalLens *focal_term_lens(FocalContext *context, const FocalTerm *term);

FOCAL_END_DECLARATIONS

#endif
