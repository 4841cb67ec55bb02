/* A parsed program.
 *
 * The parser builds it, and the checker then fills in each name's binding and each binding's sort.
 * Once its top-level definitions are evaluated it never changes, so threads may share it. */
#ifndef FOCAL_LANG_SYNTAX_H
#define FOCAL_LANG_SYNTAX_H

#include "lang/sorts.h"
#include "trees/tree.h"

typedef struct Expr Expr;
struct Evaluator;
struct Environment;

/* Evaluates a form of another language than Focal's own. */
typedef struct Value Native(struct Evaluator *evaluator, const Expr *expr,
                            const struct Environment *environment);

typedef struct Binding {
    struct Binding *next; /* in the same `let`, or the next parameter */
    Text name;
    Place place;
    Expr *definition; /* NULL for a parameter or a built-in */
    Sort *sort;       /* from the parser, only if declared */
    bool is_used;
    bool is_general;      /* each use gets its own copy of the sort */
    struct Thunk *global; /* its value, if it has but one */
} Binding;

typedef enum ExprKind {
    EXPR_TREE,     /* a string, or `missing` */
    EXPR_NAME,     /* `qualifiers` then `name` */
    EXPR_LET,      /* `bindings` in the operand */
    EXPR_FUNCTION, /* from `bindings` to the operand */
    EXPR_APPLY,    /* the first operand to the others */
    EXPR_GET,      /* lens, source */
    EXPR_PUT,      /* lens, view, source */
    EXPR_TYPED,    /* source schema, view schema, lens */
    EXPR_SEQUENCE,
    EXPR_UNION,
    EXPR_INTERSECTION,
    EXPR_DIFFERENCE,
    EXPR_JOIN,
    EXPR_CONS,
    EXPR_COMPLEMENT,
    EXPR_LIST,
    EXPR_RECORD,
    EXPR_LENS_MAP,
    EXPR_NATIVE,
} ExprKind;

typedef struct FieldSyntax {
    struct FieldSyntax *next;
    Expr *labels; /* for a wildcard, those that it leaves out */
    Expr *value;  /* NULL in {a, b} */
    bool is_optional, is_wildcard;
    uint32_t least, most;
} FieldSyntax;

struct Expr {
    ExprKind kind;
    Place place;
    Expr *next; /* its sibling */
    Expr *operands;
    FieldSyntax *fields;
    Binding *bindings; /* for a name, the one that it refers to */
    const Tree *tree;
    Text name;
    Expr *qualifiers; /* the modules before a name, as names */
    Sort *result;     /* of a function */
    Native *native;
    const void *data; /* its own */
};

typedef enum TestKind {
    TEST_EQUAL,
    TEST_ERROR,
    TEST_PRINT,
    TEST_BOTH_WAYS,
    TEST_SUCCEEDS
} TestKind;

typedef struct Test {
    TestKind kind;
    Place place;
    Expr *subject, *source, *expected;
} Test;

typedef enum DeclKind { DECL_LET, DECL_MODULE, DECL_OPEN, DECL_TEST } DeclKind;

typedef struct Decl {
    struct Decl *next;
    DeclKind kind;
    Binding *bindings;
    Expr *name; /* of a module */
    struct Decl *body;
    Test test;
} Decl;

static inline size_t expr_count(const Expr *first) {
    size_t count = 0;
    for (; first; first = first->next)
        count++;
    return count;
}

#endif
