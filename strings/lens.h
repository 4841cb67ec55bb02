/* Lenses on text: the basic, matching and quotient lenses of Boomerang, and their canonizers.
 *
 * A lens is checked when it is built, so it is total between its two regular languages, and only
 * the outermost one tests its input. A canonizer is a lens of which only get and create are used.
 * A constructor returns NULL if it fails or is given NULL. */
#ifndef FOCAL_STRINGS_LENS_H
#define FOCAL_STRINGS_LENS_H

#include "strings/regex/regex.h"

typedef struct StringLens StringLens;

typedef enum ChunkSpecies { CHUNKS_BY_POSITION, CHUNKS_AS_SET, CHUNKS_AS_DIFF } ChunkSpecies;

/* How the chunks of one tag are aligned. */
typedef struct ChunkTag {
    Text name;
    ChunkSpecies species;
    unsigned percent;
} ChunkTag;

/* How a lens is made of others, for those who take it apart. */
typedef enum StringForm {
    FORM_OTHER,
    FORM_COPY,
    FORM_CONST,
    FORM_CONCAT,
    FORM_UNION,
    FORM_STAR,
    FORM_COMPOSE,
    FORM_FILTER,  /* its parts copy what it shows and what it hides */
    FORM_WRAPPER, /* its get and put are those of its one part */
} StringForm;

struct StringLens {
    const struct StringClass *class;
    StringForm form;
    const Regex *source, *view;
    const StringLens *const *parts;
    size_t count;
    const size_t *view_order; /* of a concatenation: which part stands at each place of the view */
    const ChunkTag *tags;
    size_t tag_count;
    Place place;
    unsigned depth;
    bool is_canonizer;
    bool is_declared; /* its two types, with their labels, are a program's */
    bool has_keys;    /* outside its chunks */
    bool uses_source; /* its put does, outside its chunks */
    bool quotients_source, quotients_view;
};

/* Where a lens is being built. */
typedef struct StringSite {
    Context *cx;
    Place place;
} StringSite;

/* `data` is NULL in the result of one that fails. */
typedef struct TextFunction {
    Text (*apply)(Context *cx, const void *data, Text text);
    const void *data;
} TextFunction;

/* basic.c: `fallback.data` may be NULL, for a shortest source. */
const StringLens *string_copy(StringSite site, const Regex *regex);
const StringLens *string_const(StringSite site, const Regex *source, const Regex *view,
                               Text fallback);
const StringLens *string_filter(StringSite site, const Regex *shown, const Regex *hidden);
const StringLens *string_merge(StringSite site, const Regex *regex);

/* concat_union_star.c: `view_order` is NULL for the source's own. */
const StringLens *string_concat(StringSite site, const StringLens *const *parts, size_t count,
                                const size_t *view_order);
const StringLens *string_union(StringSite site, const StringLens *const *parts, size_t count);
const StringLens *string_star(StringSite site, const StringLens *lens);

/* wrappers.c */
const StringLens *string_default(StringSite site, const StringLens *lens, TextFunction source_for);
const StringLens *string_key(StringSite site, const StringLens *lens, bool is_key);
const StringLens *string_declared(StringSite site, const StringLens *lens, const Regex *source,
                                  const Regex *view);
const StringLens *string_canonizer(StringSite site, const StringLens *lens);

/* chunks.c */
const StringLens *string_chunk(StringSite site, ChunkTag tag, const StringLens *lens);
const StringLens *string_lower(StringSite site, const StringLens *lens);

/* compose.c */
const StringLens *string_compose(StringSite site, const StringLens *first,
                                 const StringLens *second);
const StringLens *string_lquot(StringSite site, const StringLens *canonizer,
                               const StringLens *lens);
const StringLens *string_rquot(StringSite site, const StringLens *lens,
                               const StringLens *canonizer);

/* quotients.c */
const StringLens *string_duplicate(StringSite site, const StringLens *lens, TextFunction copy,
                                   const Regex *copies, bool is_copy_first);
const StringLens *string_normalize(StringSite site, const Regex *all, const Regex *normal,
                                   TextFunction function);
const StringLens *string_sort(StringSite site, const Regex *const *parts, size_t count);
const StringLens *string_unwrap(StringSite site, size_t width, const Regex *lines, Text space,
                                Text line_break);

/* run.c: the texts must be of the lens's types. A source with NULL `data` is none, and a result
 * with that is a failure. */
Text string_get(Context *cx, const StringLens *lens, Text source);
Text string_put(Context *cx, const StringLens *lens, Text view, Text source);

/* Fails with a shortest string that only one of the two has. */
bool regexes_must_agree(Context *cx, const Regex *a, const char *a_name, const Regex *b,
                        const char *b_name);

#endif
