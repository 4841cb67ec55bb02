/* A BiFluX program. The parser builds it and the checker fills in the rest; then it never changes.
 *
 * An update runs on a focus, which is some nodes of the source. A source variable is a path from
 * the focus. A view variable is taken apart by the paths that use it, and the query puts it
 * together again from those parts. */
#ifndef FOCAL_BIFLUX_SYNTAX_H
#define FOCAL_BIFLUX_SYNTAX_H

#include "biflux/types.h"

typedef struct Term Term;
typedef struct Statement Statement;

/* Also a set: what a term depends on. */
typedef enum Side { SIDE_NEITHER, SIDE_SOURCE, SIDE_VIEW, SIDE_BOTH } Side;

typedef enum PartKind { PART_WHOLE, PART_CHILDREN, PART_ATTRIBUTE, PART_CONTENT } PartKind;

/* A view variable, or what a path selects in one. */
typedef struct ViewPart {
    PartKind kind;
    const Tree *name;
    const XmlType *type;
    size_t slot; /* for what the query finds */
    struct Variable *variable;
    struct ViewPart *parent, *first, *next;
} ViewPart;

typedef struct Variable {
    Text name;
    Place place;
    const XmlType *type;
    Side side;
    size_t slot;
    size_t focus_level; /* where it can be updated, or put into the source; 0 for nowhere */
    Term *path;         /* of a source variable */
    ViewPart *whole;    /* of a view variable */
    bool is_local;      /* to a term */
    struct Variable *outer;
} Variable;

typedef enum BxPatternKind {
    PATTERN_TYPE,
    PATTERN_ELEMENT,
    PATTERN_ATTRIBUTE,
    PATTERN_EQUAL
} BxPatternKind;

/* A pattern is a list of these. A term that the query can run backwards becomes one too. */
typedef struct BxPattern {
    BxPatternKind kind;
    Place place;
    const XmlType *type; /* from the parser, NULL for a variable with no AS */
    const Dfa *words;
    const Tree *name;
    Variable *variable; /* that it binds */
    ViewPart *part;     /* that it finds */
    const Term *term;   /* that it was made from */
    struct BxPattern *inner, *next;
} BxPattern;

typedef enum TermKind {
    TERM_CONTEXT,
    TERM_VARIABLE,
    TERM_TEXT,
    TERM_NUMBER,
    TERM_SEQUENCE,
    TERM_ELEMENT,   /* its operands are its attributes and then its content */
    TERM_NAMED,     /* an attribute in a constructor */
    TERM_CHILD,     /* the first operand's children; the others are predicates */
    TERM_ATTRIBUTE, /* the same */
    TERM_FILTER,
    TERM_DESCENDANTS, /* only as the first operand of one of the first two */
    TERM_CALL,        /* an operator too */
    TERM_IF,
    TERM_LET,
    TERM_FOR,
    TERM_ARGUMENT, /* a procedure's source parameter */
    TERM_PICK,     /* `variable`, where `pattern` matches the operand */
} TermKind;

struct Term {
    TermKind kind;
    Place place;
    Term *operands, *next;
    const Tree *name; /* or how a text or a number is spelled */
    NodeTest test;
    size_t index; /* of an argument */
    const struct XmlFunction *function;
    BxPattern *pattern;
    Variable *variable;
    bool follows_path; /* this use of a source variable sees the updates made so far */
    const XmlType *type;
    Side uses;
};

/* One of WHERE's. With `defined`, it is `$x := term`. */
typedef struct Condition {
    Side side;
    Term *term, *defined;
    BxPattern *pattern; /* of `defined` */
    struct Condition *next;
} Condition;

/* [pattern IN] path */
typedef struct Range {
    BxPattern *pattern;
    Term *path, *key;
} Range;

typedef struct Branch {
    BxPattern *pattern; /* NULL in an IF, whose first arm is for true */
    Statement *body;
    const XmlType *fits; /* the elements in focus that its paths can work on */
    struct Branch *next;
} Branch;

typedef enum StatementKind {
    DO_SEQUENCE,
    DO_CASE, /* IF and LET too */
    DO_CALL,
    DO_REPLACE, /* DELETE too */
    DO_INSERT,
    DO_UPDATE,
    DO_ALIGN, /* UPDATE ... FOR VIEW */
    DO_CREATE,
    DO_KEEP,
} StatementKind;

typedef struct CallArgument {
    Term *term;
    BxPattern *inverse; /* of one for a view parameter */
    struct CallArgument *next;
} CallArgument;

struct Statement {
    StatementKind kind;
    Place place;
    Statement *next;
    Statement *body; /* a sequence's first; what UPDATE does; MATCH */
    Statement *unmatched_view, *unmatched_source;
    Range target, view;
    Term *value;        /* or a CASE's subject */
    BxPattern *inverse; /* of the value, or of the view's path */
    Condition *conditions;
    Branch *arms;
    Side side; /* a CASE's */
    Text name;
    const struct Procedure *procedure;
    CallArgument *arguments;
    const XmlType *made; /* what it starts a new element from */
    bool is_if;
    bool is_inside;         /* REPLACE IN, DELETE FROM, INSERT ... INTO */
    bool is_before;         /* BEFORE, AS FIRST */
    bool is_for_each;       /* each selected node gets the value, and not all of them together */
    bool needs_selection;   /* it has no query where its path selects nothing */
    bool is_checked_by_get; /* a CASE whose subject the query can work out */
};

typedef struct Procedure {
    Text name;
    Place place;
    BxPattern *parameters; /* each with its variable */
    Statement *body;
    size_t slot_count;
    struct Procedure *next;
} Procedure;

typedef struct Biflux {
    const Grammar *source, *view;
    Procedure *procedures;
} Biflux;

/* check/statement.c: resolves names, and refuses what the DTDs or the laws rule out. */
bool biflux_check(Context *cx, const Biflux *program);

/* lens.c: NULL, with no error, unless its parameters are one source and one view element. */
const struct Lens *biflux_lens(Context *cx, const Biflux *program, const Procedure *procedure);

/* run/functions.c: NULL if there is none. Operators are named by their signs. */
const struct XmlFunction *xml_function_named(Text name);

#endif
