/* The parser of `.boom` files. Its definitions are not recursive, so it finds each name's binding
 * as it goes, and hands each declaration to the loader at once. */
#ifndef FOCAL_LANG_BOOM_PARSER_H
#define FOCAL_LANG_BOOM_PARSER_H

#include "lang/boom/forms.h"
#include "lang/check_sorts.h"
#include "lang/fcl/parser.h"

typedef struct BoomHost {
    Checker names; /* its `module` is the one being defined */
    bool (*define)(void *importer, Module *module, Binding *binding);
    bool (*test)(void *importer, const Test *test);
} BoomHost;

bool boom_load(Context *cx, const Source *source, BoomHost host);

/* The rest is shared by the parser's files. */

const Token *boom_lex(Context *cx, const Source *source);

typedef struct BoomLocal {
    Binding *binding;
    const struct BoomLocal *outer;
} BoomLocal;

typedef struct Boom {
    Parser parser;
    BoomHost host;
    Sort *unknown; /* the sort of everything */
    const BoomLocal *locals;
    bool stops_at_arrow; /* in a type or a grammar, where <-> has another meaning */
} Boom;

/* Loosest first. */
typedef enum BoomLevel {
    LEVEL_COMPOSE,
    LEVEL_PAIR,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_COMPARE,
    LEVEL_UNION,
    LEVEL_MINUS,
    LEVEL_SWAP,
    LEVEL_CONCAT,
    LEVEL_ARROW,
    LEVEL_APPLY,
} BoomLevel;

/* parse_expression.c */
Expr *boom_native(Boom *self, Native *native, const Token *first, Expr *a, Expr *b);
Expr *boom_with_data(Boom *self, Expr *expr, const void *data, size_t size);
Expr *boom_parse_level(Boom *self, BoomLevel level);
Expr *boom_parse_postfix(Boom *self);
Expr *boom_parse_literal(Boom *self);
bool boom_starts_literal(const Token *token);
bool boom_starts_atom(const Token *token);
bool boom_is_name(const Token *token);

/* An expression between brackets, where nothing stops it early. */
Expr *boom_parse_inner(Boom *self, BoomLevel level);

/* parse_binding.c */
Binding *boom_bind(Boom *self, Text name, Place place);
Expr *boom_name_of(Boom *self, Binding *binding, const Token *first);

/* fun BINDING -> body, after which the binding leaves the scope. */
Expr *boom_function(Boom *self, const Token *first, Expr *body);
Expr *boom_parse_let(Boom *self);
Expr *boom_parse_fun(Boom *self);
Expr *boom_parse_match(Boom *self);

/* Is this `|` the start of the next arm of a match? */
bool boom_starts_arm(const Token *token);

/* From after `let` to the end of its expression. The pattern's names are left in `names`. */
Expr *boom_parse_definition(Boom *self, Pattern **pattern, Buffer *names);

/* match SUBJECT with PATTERN -> body, once the names have been bound and the body parsed. */
Expr *boom_destructure(Boom *self, const Token *first, Expr *subject, const Pattern *pattern,
                       size_t name_count, Expr *body);
bool boom_bind_all(Boom *self, const Buffer *names);

/* parse_type.c */
Expr *boom_parse_type(Boom *self);
Expr *boom_parse_product_type(Boom *self);

/* A type, and then perhaps `where` and a predicate on the name. */
Expr *boom_parse_refined(Boom *self, const Token *name);

/* parse_grammar.c */
Expr *boom_parse_grammar(Boom *self);

#endif
