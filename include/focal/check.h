/* Proving and refuting a program's annotated lenses. focal.h says who owns what, and how functions
 * fail. */
#ifndef FOCAL_CHECK_H
#define FOCAL_CHECK_H

#include "focal/focal.h"

FOCAL_BEGIN_DECLARATIONS

typedef enum FocalVerdict {
    FOCAL_PROVED,    /* well behaved, and total unless it is recursive */
    FOCAL_TESTED,    /* the rules cannot decide, and no trial failed */
    FOCAL_REFUTED,   /* it has been seen to fail */
    FOCAL_UNPROVED,  /* its security labels can be neither proved nor refuted */
    FOCAL_UNCHECKED, /* a function that the program never applies */
} FocalVerdict;

/* Later versions may add members at its end. */
typedef struct FocalFinding {
    const char *name;
    FocalVerdict verdict;
    const char *report;      /* why, as `focal check` prints it */
    const char *view_schema; /* the one inferred, or a string lens's two types, or "" */
    /* For a refuted lens: it fails to get this source or, if there is a view, to put that into it.
     * A NULL source stands for none. */
    const FocalTree *source, *view;
} FocalFinding;

size_t focal_program_check_count(const FocalProgram *program);

/* `samples` are real sources, for trials to start from. There may be none. */
const FocalFinding *focal_program_check(FocalContext *context, const FocalProgram *program,
                                        size_t index, const FocalTree *const *samples,
                                        size_t sample_count);

/* A Focal program with a schema for each element that the DTD declares. */
FocalBytes focal_schemas_from_dtd(FocalContext *context, const char *path);

FOCAL_END_DECLARATIONS

#endif
