/* The tree lenses, under the names of the Focal paper. docs/lenses.md says what each does.
 *
 * A constructor returns NULL if it fails or is given NULL. */
#ifndef FOCAL_COMBINATORS_LENSES_H
#define FOCAL_COMBINATORS_LENSES_H

#include "combinators/aligned/matcher.h"
#include "schemas/schema.h"
#include "strings/lens.h"

/* id_const_assert.c */
const Lens *lens_id(Site site);
const Lens *lens_const(Site site, const Tree *view, const Tree *fallback);
const Lens *lens_assert(Site site, const Schema *schema, const char *complaint);
const Lens *lens_probe(Site site, const Tree *message);

/* compose.c */
const Lens *lens_sequence(Site site, const Lens *const *parts, size_t count);
const Lens *lens_written_sequence(Site site, const Lens *const *parts, const Place *places,
                                  size_t count);
const Lens *lens_invert(Site site, const Lens *lens);
const Lens *lens_default(Site site, const Tree *source, const Lens *lens);

/* typing/annotated.c */
typedef struct Annotation {
    const Schema *source, *view;
    const Lens *inner;
    Place source_place, view_place;
} Annotation;
const Lens *lens_annotated(Site site, Annotation annotation);
const Lens *lens_partial(Site site, const Lens *lens);

/* NULL for a lens that has none. */
const Annotation *lens_annotation(const Lens *lens);

/* Checks an annotated lens against its annotation, and returns the inferred view schema. */
const Schema *annotation_check(Typing *typing, const Lens *lens);

/* The same lens. If it is annotated, and is soon proved, it no longer makes needless tests. */
const Lens *lens_with_proof(Context *cx, const Lens *lens);

/* recursion.c: a lens to be defined later by lens_define, and one made when it first runs. */
Lens *lens_reference(Site site);
void lens_define(Lens *reference, const Lens *definition);
const Lens *lens_delayed(Site site, LensMaker maker);

/* hoist_rename_copy.c */
const Lens *lens_hoist(Site site, const Tree *name);
const Lens *lens_plunge(Site site, const Tree *name);
const Lens *lens_rename(Site site, const Tree *from, const Tree *to);
const Lens *lens_rename_if_present(Site site, const Tree *from, const Tree *to);
const Lens *lens_copy(Site site, const Tree *from, const Tree *to);
const Lens *lens_merge(Site site, const Tree *kept, const Tree *dropped);

/* filter_prune_focus.c */
const Lens *lens_filter(Site site, Names kept, const Tree *fallback);
const Lens *lens_prune(Site site, const Tree *name, const Tree *fallback);
const Lens *lens_add(Site site, const Tree *name, const Tree *child);
const Lens *lens_focus(Site site, const Tree *name, const Tree *fallback);
const Lens *lens_hd(Site site, const Tree *fallback);
const Lens *lens_tl(Site site, const Tree *fallback);

/* fork.c */
const Lens *lens_xfork(Site site, Names source_names, Names view_names, const Lens *first,
                       const Lens *second);

/* map.c */
typedef struct LensMap {
    const Tree *labels;        /* a tree with one child for each lens, in their order */
    const Lens *const *lenses; /* for those labels */
    const Lens *others;        /* for any other label; NULL is id, unless there is a maker */
    LensMaker maker;
} LensMap;
const Lens *lens_wmap(Site site, LensMap map);

/* conditional.c */
typedef struct Arm {
    const Lens *lens;
    const Schema *views;
    TreeFunction fixup; /* turns a source of the other arm into one of this */
} Arm;
const Lens *lens_ccond(Site site, const Schema *sources, const Lens *first, const Lens *second);
const Lens *lens_acond(Site site, const Schema *sources, const Schema *views, const Lens *first,
                       const Lens *second);
const Lens *lens_cond(Site site, const Schema *sources, Arm first, Arm second);

/* lists/map.c */
const Lens *lens_list_map(Site site, const Lens *lens);

/* aligned/aligned.c: `tag` is NULL to align one list alone. */
const Lens *lens_aligned(Site site, const Tree *tag, const Matcher *matcher, const Lens *lens);

/* lists/hide.c: where nothing was shown, new elements go before the first of any `successors`. */
const Lens *lens_list_hide(Site site, const Schema *hidden, const Schema *successors);

/* lists/lift.c */
const Lens *lens_list_lift(Site site, const Tree *name, const Schema *hosts, const Schema *leaders,
                           const Schema *followers);

/* lists/rotate_reverse.c */
const Lens *lens_rotate(Site site);
const Lens *lens_list_reverse(Site site);

/* lists/group.c */
const Lens *lens_group(Site site);
const Lens *lens_concat(Site site, const Tree *separator);
const Lens *lens_runs(Site site, const Schema *leaders, const Schema *followers);

/* lists/filter.c */
const Lens *lens_list_filter(Site site, const Schema *shown, const Schema *hidden);

/* lists/ordered_by.c */
const Lens *lens_ordered_by(Site site, const Tree *path);

/* extensions/assemble.c */
const Lens *lens_assemble(Site site, Names shown, Names always, LensMap map);

/* extensions/optional.c: `name` is NULL for a list's head. */
const Lens *lens_optional(Site site, const Tree *name, const Tree *empty, const Lens *lens);

/* extensions/via.c */
const Lens *lens_via(Site site, TreeFunction get, TreeFunction put);
const Lens *lens_compute(Site site, TreeFunction get);
const Lens *lens_on_put(Site site, TreeFunction finish);
const Lens *lens_raise_counter(Site site, const Tree *before, const Tree *after,
                               TreeFunction number);

/* text/split_trim_translate.c */
const Lens *lens_split(Site site, const Tree *separator);
const Lens *lens_trim(Site site);
const Lens *lens_hide_prefix(Site site, const Tree *prefix);
const Lens *lens_translate(Site site, const Tree *pairs);

/* text/date_formats.c */
const Lens *lens_instant(Site site, const Tree *unit);
const Lens *lens_reformat(Site site, const Tree *advice, const Tree *pairs);

/* text/date_arithmetic.c */
const Lens *lens_require_date(Site site, const Tree *message, const Tree *patterns);
const Lens *lens_later_by(Site site, const Tree *duration);

/* text/string_lens.c */
const Lens *lens_on_text(Context *cx, const StringLens *inner);

/* NULL for any other lens. */
const StringLens *lens_string_lens(const Lens *lens);

/* Fails, at the place in the value, unless its text matches. */
bool value_fits(Context *cx, const Regex *type, const Tree *value, bool is_view);

/* extensions/quotient.c */
const Lens *lens_quotient(Site site, const Lens *lens, const Lens *canonizer, bool is_on_right);

/* extensions/trusted.c */
const Lens *lens_trusted(Site site);

/* Does each tree that passes through `trusted` in the source's get do so in the result's too? */
bool lens_keeps_trusted(Context *cx, const Lens *lens, const Tree *source, const Tree *result);

/* lists/respell.c */
const Lens *lens_respell(Site site, const Tree *names);

/* flatten_pivot_join.c */
const Lens *lens_flatten(Site site);
const Lens *lens_pivot(Site site, const Tree *name);
const Lens *lens_join(Site site, const Tree *first, const Tree *second);

#endif
