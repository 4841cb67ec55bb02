/* What the expressions of a `.boom` program do. Each is an EXPR_NATIVE, with the operands and the
 * `data` that its comment gives. */
#ifndef FOCAL_LANG_BOOM_FORMS_H
#define FOCAL_LANG_BOOM_FORMS_H

#include "lang/boom/values.h"

/* operators.c. The operators work on strings, regular expressions, lenses and canonizers alike, and
 * give the most general of their operands' types. */
Native form_constant; /* data: a Value */
Native form_concat, form_swap, form_union, form_compose, form_minus, form_both, form_arrow;
Native form_pair, form_list;
Native form_and, form_or, form_compare; /* its name is the operator */
Native form_label;                      /* its name is the label */
Native form_repeat;                     /* data: a Repeat */

typedef struct Repeat {
    size_t least, most; /* SIZE_MAX for no end */
} Repeat;

/* contracts.c. Types are values, and are checked as the program is evaluated. */
typedef enum TypeKind {
    TYPE_ANY,
    TYPE_NAMED,    /* a base type or a data type; a data type's operands are its arguments */
    TYPE_PRODUCT,  /* of its two operands */
    TYPE_FUNCTION, /* from its first operand; the second is a function that gives the result's type
                    */
    TYPE_REFINED,  /* a type, and a predicate */
    TYPE_STRING_IN,
    TYPE_LENS_IN,
} TypeKind;

Native form_type;      /* data: a TypeKind */
Native form_ascribe;   /* a type, and what must have it */
Native form_parameter; /* as a function's body: its parameter's type, and the real body */
Native form_construct; /* data: a Data, which its operand completes if it has one */
Native form_match;     /* what is matched, and a function for each arm; data: the first Pattern */

/* With neither `tag` nor `constant`, it matches anything. */
typedef struct Pattern {
    bool binds;
    Text tag;
    const Expr *constant;
    const struct Pattern *parts[2];
    struct Pattern *next_arm;
} Pattern;

/* grammars.c */
typedef struct GrammarAtom {
    Text variable;    /* may be empty */
    const Expr *expr; /* NULL for a variable on the right, and for a production */
    Text production;
    struct GrammarAtom *next;
} GrammarAtom;

typedef struct GrammarRule {
    size_t production; /* its number */
    Text name;
    Place place;
    GrammarAtom *left, *right;
    struct GrammarRule *next;
} GrammarRule;

Native form_grammar; /* data: the first GrammarRule */

#endif
