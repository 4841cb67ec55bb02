/* One query or update in progress. A function that fails gives nodes whose `at` is NULL. */
#ifndef FOCAL_BIFLUX_RUN_RUN_H
#define FOCAL_BIFLUX_RUN_RUN_H

#include "alignment/align.h"
#include "biflux/syntax.h"
#include "core/hash_table.h"

/* An element, or a text or an attribute as its value, with the way to it from the focus. */
typedef struct Node {
    const Tree *tree;
    const struct Node *parent; /* NULL for one of the focus, or one that was made */
    const Tree *attribute;
    size_t index;
} Node;

#define BY_CONTENT_MODEL SIZE_MAX

/* Where a new node goes if a path selects none. */
typedef struct InsertionPoint {
    bool exists;
    const Node *parent;
    const Tree *attribute;
    size_t index;
} InsertionPoint;

typedef enum NodesKind { NODES_PLAIN, NODES_BOOLEAN, NODES_NUMBER } NodesKind;

/* What a term gives. A boolean or a number is also one text. */
typedef struct Nodes {
    const Node *at;
    size_t count;
    NodesKind kind;
    InsertionPoint insertion;
} Nodes;

#define FAILED_NODES ((Nodes){0})
extern const Nodes no_nodes;

typedef struct BxRun {
    Context *cx;  /* for trees */
    Context work; /* for nodes, given back after each element of an alignment */
    const Biflux *program;
    Nodes *slots; /* of the procedure that is running; `at` is NULL in one that is unset */
    size_t slot_count;
    unsigned depth;
    unsigned branches_open; /* that a query is trying, and may give up */
    HashTable queried;      /* the calls that it has made inside those */
    bool is_too_deep;
    bool verifies; /* each statement's query is run after it, to find which one fails */
} BxRun;

/* What a term is evaluated in. The context is the focus, except inside a predicate. */
typedef struct TermScope {
    const Nodes *focus, *context;
    size_t position, size;
} TermScope;

#define AT_FOCUS(focus) (&(TermScope){focus, focus, 1, 1})

static inline const Tree *node_tag(const Node *node) {
    return tree_is_value(node->tree) ? NULL : tree_only_edge(node->tree).label;
}

static inline Nodes one_node(const Node *node) {
    return (Nodes){node, 1};
}

static inline Nodes nodes_slice(Nodes nodes, size_t from, size_t to) {
    return (Nodes){nodes.at + from, to - from};
}

/* nodes.c */
Node *nodes_room(BxRun *run, size_t count);
Nodes nodes_of_tree(BxRun *run, const Tree *tree); /* none for an empty text */
Nodes nodes_of_text(BxRun *run, Text text);
Nodes nodes_from_buffer(BxRun *run, Buffer *trees);
Nodes nodes_joined(BxRun *run, Nodes a, Nodes b);
Nodes nodes_default(BxRun *run, const XmlType *type);
Nodes node_children(BxRun *run, const Node *node);
Nodes node_attribute(BxRun *run, const Node *node, const Tree *name);
Text nodes_text(BxRun *run, Nodes nodes); /* all that they hold; `data` is NULL on failure */
bool nodes_equal(Nodes a, Nodes b);

/* Adds them to a buffer of an element's children, joining texts. */
bool nodes_add(BxRun *run, Nodes nodes, Buffer *children);

/* An element around them, to keep them as one tree. */
const Tree *nodes_wrapped(BxRun *run, Nodes nodes);

/* An element like `old`, or with no attributes if that is NULL. The buffer is freed. */
const Tree *element_with(BxRun *run, const Tree *tag, const Tree *old, Buffer *children);
const Tree *element_with_attribute(BxRun *run, const Tree *element, const Tree *name, Nodes value);

/* edits.c: each gives the new focus. The selection must have been made from this one. */
Nodes replace_each(BxRun *run, Nodes focus, Nodes selection, const Nodes *replacements);
Nodes replace_all(BxRun *run, Nodes focus, const Term *path, Nodes selection, Nodes value);

/* The pairs that kept their order keep their places. `places` has what stays of each other old
 * node. */
Nodes replace_paired(BxRun *run, Nodes focus, Nodes old, Nodes value, const Pairing *pairing,
                     Nodes *places);
const Tree *source_with_attribute(BxRun *run, const Tree *element, const Tree *name, Nodes value);

/* insertion.c. The first makes any missing parents too. The second gives a smallest element that
 * meets what it can of the path's last predicates and of the conditions. */
Nodes insert_at_path(BxRun *run, Nodes focus, const Term *path, Nodes value);
Nodes node_made_for(BxRun *run, const XmlType *type, const Term *path, const Condition *conditions);

/* evaluate.c. A constructor in `term` keeps the other attributes of its namesake in `old`. */
Nodes term_value(BxRun *run, const Term *term, const TermScope *scope);
Nodes term_value_over(BxRun *run, const Term *term, const TermScope *scope, Nodes old);
bool term_holds(BxRun *run, const Term *term, const TermScope *scope); /* false on failure too */

/* functions.c */
typedef struct XmlFunction {
    const char *name;
    size_t least, most; /* arguments; with none, it is given the context */
    Nodes (*call)(BxRun *run, const Nodes *arguments, size_t count, const TermScope *scope,
                  const char *name);
    bool needs_predicate; /* it asks where the context stands among the nodes being filtered */
    bool selects_one;     /* as a predicate */
} XmlFunction;

bool nodes_are_true(Nodes nodes);
double nodes_number(BxRun *run, Nodes nodes);
Nodes nodes_of_number(BxRun *run, double number);
Nodes nodes_of_boolean(bool truth);

/* match_pattern.c. The first is false, with no error, if it does not match. */
bool pattern_match(BxRun *run, const BxPattern *pattern, Nodes nodes, const TermScope *scope);
void pattern_unbind(BxRun *run, const BxPattern *pattern);

/* build_view.c: a view from what the query has found. */
Nodes view_part_build(BxRun *run, const ViewPart *part);
Nodes pattern_build_view(BxRun *run, const BxPattern *pattern);

/* statement.c: what the query and the update share. Each failure gets the statement's place. */
Nodes statement_fail(BxRun *run, const Statement *statement, Nodes about, const char *message);
bool statement_enter(BxRun *run);
bool statement_leave(BxRun *run, const Statement *statement, Nodes focus, bool done);
bool statement_selects(BxRun *run, const Statement *statement, const Node *node,
                       const Nodes *focus);
Nodes statement_selection(BxRun *run, const Statement *statement, const Nodes *focus);

/* WHERE's view bindings, which in a query find their variables; and its other view conditions. */
bool statement_defines_view(BxRun *run, const Statement *statement);
bool statement_allows_view(BxRun *run, const Statement *statement, const Nodes *context);
const Branch *statement_arm(BxRun *run, const Statement *statement, Nodes subject);
bool arm_fits(const Branch *arm, Nodes focus);

/* A procedure's slots, and its focus: an element around each source argument. */
typedef struct Call {
    Nodes *slots;
    size_t slot_count;
    Nodes focus;
} Call;

/* An argument whose `at` is NULL stays unset. */
Call call_new(BxRun *run, const Procedure *procedure, const Nodes *arguments);
Call call_prepare(BxRun *run, const Statement *statement, const Nodes *focus, bool has_view);

/* Makes it the running one. A second swap comes back. */
void call_swap(BxRun *run, Call *call);

/* The node as a focus of its own. */
Nodes node_in_focus(BxRun *run, const Node *node);

/* query.c: fills in the slots of the view's parts or, where the view is known, compares with it. */
bool statement_query(BxRun *run, const Statement *statement, Nodes focus);

/* query_call.c: a list with an element for each parameter, around its view if it is one. */
const Tree *call_query(BxRun *run, const Procedure *procedure, Call *call);

/* update.c and align.c: each gives the new focus. */
Nodes statement_update(BxRun *run, const Statement *statement, Nodes focus);
Nodes statement_align(BxRun *run, const Statement *statement, const Nodes *focus);

/* What one selected node becomes by REPLACE; and by any update, which must leave it selected. */
Nodes node_replaced(BxRun *run, const Statement *statement, const Node *node, const Nodes *focus);
Nodes node_updated(BxRun *run, const Statement *statement, const Node *node, const Nodes *focus);

/* one_way.c: UNMATCHV and UNMATCHS. `*is_kept` is set by CREATE VALUE and by KEEP. */
Nodes statement_perform(BxRun *run, const Statement *statement, Nodes focus, bool *is_kept);

#endif
