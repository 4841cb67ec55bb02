/* The parser of `.bx` files. It reads characters and not tokens, since a constructor holds XML. A
 * function that fails returns NULL or false, with the place. */
#ifndef FOCAL_LANG_BX_PARSER_H
#define FOCAL_LANG_BX_PARSER_H

#include "biflux/syntax.h"

/* A NULL path stands for the DTD beside the program. */
const Biflux *bx_load(Context *cx, const Source *source, const char *source_dtd,
                      const char *view_dtd);

/* The rest is shared by the parser's files. */

typedef struct Bx {
    Context *cx;
    const Source *source;
    Biflux *program;
    size_t at;       /* past any white space and comments */
    size_t last_end; /* of what was last read */
    unsigned depth;
} Bx;

/* scanner.c */
static inline Text bx_rest(const Bx *self) {
    return text_from(self->source->text, self->at);
}

/* Moves on, and then past white space and comments. */
void bx_skip(Bx *self, size_t length);

/* The XML name that the text starts with, which may be empty. */
Text bx_name_in(Text text);
bool bx_is_keyword(Text name);

/* A sign, or a whole word. */
bool bx_sees(const Bx *self, const char *spelling);
bool bx_accept(Bx *self, const char *spelling);
bool bx_expect(Bx *self, const char *spelling);
void *bx_expected(Bx *self, const char *what);

/* The character after the name that stands next, or NUL if none does. */
char bx_after_name(const Bx *self);
const Tree *bx_name(Bx *self);
const Tree *bx_variable(Bx *self);
Place bx_since(const Bx *self, size_t start);

/* Every recursion goes through this, and lowers `depth` again, which keeps nesting within its
 * limit. */
bool bx_enter(Bx *self);
void *bx_made(Bx *self, const void *node, size_t size);
#define BX_NEW(self, Type, ...) ((Type *)bx_made(self, &(Type){__VA_ARGS__}, sizeof(Type)))

/* The first may be several, with commas between them. */
Term *bx_terms(Bx *self);
Term *bx_term(Bx *self);
Term *bx_constructor(Bx *self);
BxPattern *bx_pattern(Bx *self);
const XmlType *bx_type(Bx *self);
Statement *bx_statements(Bx *self);

#endif
