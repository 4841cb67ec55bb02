/* The lens interface.
 *
 * A lens is a data structure: a class, its arguments, and the place where it was written. A leaf
 * lens has plain `get` and `put` functions. A lens made of other lenses has step functions, which
 * machine/run.h describes.
 *
 * No class deals with a missing source in get or a missing view in put: the Ω rules are applied
 * once, around all of them. A put's source has always passed the lens's get, or is MISSING. */
#ifndef FOCAL_COMBINATORS_LENS_H
#define FOCAL_COMBINATORS_LENS_H

#include "trees/tree.h"

typedef struct Lens Lens;
typedef struct Run Run;
typedef struct Frame Frame;
typedef struct EdgeBuffer EdgeBuffer;
typedef struct Typing Typing;

/* Where a lens is being built. */
typedef struct Site {
    Context *cx;
    Place place;
    unsigned fusions; /* those in progress, for which it is built */
} Site;

typedef const Tree *Step(Run *run, Frame *frame, const Tree *result);

typedef struct LensClass {
    const char *name;
    const Tree *(*get)(Run *run, const Lens *lens, const Tree *source);
    const Tree *(*put)(Run *run, const Lens *lens, const Tree *view, const Tree *source);
    Step *get_step, *put_step;
    /* The rest may be NULL. */
    const struct Schema *(*view_schema)(const Lens *lens);
    /* The get again, as machine/fusion.h describes. */
    bool (*fused)(Run *run, const Lens *lens, EdgeBuffer *buffer);
    /* One lens with the get of `first; second`, both of this class, or NULL. */
    const Lens *(*fuse)(Site site, const Lens *first, const Lens *second);
    /* Its typing rule, as typing/typing.h describes. */
    const struct Schema *(*type)(Typing *typing, const Lens *lens, const struct Schema *source);
    /* Whether its put checks the source and has GetPut exactly, and so needs no get before it. */
    bool (*puts_alone)(const Lens *lens);
    const char *format; /* the one that its sources and views have, if it is made for files */
    bool may_refuse;    /* what fails inside it is meant to */
} LensClass;

/* The first member of each class's own struct. */
struct Lens {
    const LensClass *class;
    Place place;
};

/* A function on trees that a lens calls while it runs. It may return MISSING. */
typedef struct TreeFunction {
    const Tree *(*apply)(Context *cx, const void *data, const Tree *tree);
    const void *data;
    const Lens *lens; /* if set, the function is this lens's get */
    bool is_total;    /* it is known never to fail */
    bool is_constant; /* it is known not to look at its argument */
} TreeFunction;

/* Makes a lens while another runs: for a label, or (given NULL) to unfold a recursion. */
typedef struct LensMaker {
    const Lens *(*make)(Context *cx, const void *data, const Tree *label);
    const void *data;
} LensMaker;

/* Copies a class's struct into the arena and fills in its Lens. */
Lens *lens_new(Site site, const LensClass *class, const void *fields, size_t size);
#define LENS_NEW(site, class, Type, ...) lens_new(site, class, &(Type){__VA_ARGS__}, sizeof(Type))

/* A number in a file's layout, between two texts, that must be raised to `least`. */
typedef struct Counter {
    Text before, after, least;
} Counter;

typedef struct PutOptions {
    /* Follows the definitions even where the view is unchanged, so that GetPut can be tested. */
    bool literal;
    /* Tells the listener what aligned lenses matched, moved, created and deleted. */
    bool explains;
    /* Tells the listener the tree after each step. */
    bool shows_steps;
    /* If set, it receives a Counter from each raise_counter that the put passes. */
    Buffer *counters;
    /* If set, it is made true by a lens whose views come back only up to an equivalence. */
    bool *is_quotient;
    /* Tells the listener where hidden data goes to an element that shares nothing with its old one.
     */
    bool notes_unrelated;
    /* by_place pairs no records that share nothing. */
    bool needs_evidence;
    /* Set by a caller that knows which element is which. Keyed by address, it gives for an element
     * of the view the one of the old view that it was, or MISSING if it is new; and MISSING for an
     * old one that is gone. Aligned lenses follow it before their own matchers. */
    const struct HashTable *known_pairs;
    /* For when those pairs put one element in the place of another that looks the same: a part of
     * the view is then unchanged only if it is the very same node. */
    bool follows_addresses;
    const Tree *sample; /* see Document.sample */
} PutOptions;

const Tree *lens_get(Context *cx, const Lens *lens, const Tree *source);
const Tree *lens_get_showing_steps(Context *cx, const Lens *lens, const Tree *source);
const Tree *lens_put(Context *cx, const Lens *lens, const Tree *view, const Tree *source,
                     PutOptions options);

/* The schema that the lens is annotated with for its views, or NULL. */
const struct Schema *lens_view_schema(const Lens *lens);

/* The format of the files that it reads, or that its views are; NULL unless it is made for one. */
const char *lens_format(const Lens *lens, bool of_view);

/* A get that is kept open, so that a put after it need not run it again. */
typedef struct CachedGet CachedGet;

/* How an aligned lens pairs the elements of its lists. */
typedef struct ListAlignment {
    const Tree *tag; /* NULL for one list alone */
    const struct Matcher *matcher;
} ListAlignment;

CachedGet *cached_get_new(Context *cx, const Lens *lens, const Tree *source);
const Tree *cached_get_view(const CachedGet *cached);

/* That of the lens which made this list of the view, or NULL. */
const ListAlignment *cached_get_alignment(const CachedGet *cached, const Tree *list);

/* At most once. */
const Tree *cached_get_put(CachedGet *cached, const Tree *view, PutOptions options);
void cached_get_free(CachedGet *cached);

#endif
