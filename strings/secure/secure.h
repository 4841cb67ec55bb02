/* Secure lenses, after chapter 5 of Foster's dissertation.
 *
 * A lens's labelled types are pushed down to its parts, and the side conditions of sections 5.4 and
 * 5.5 are then decided at each. So the labels may stand in the lens, or only in its declared type.
 */
#ifndef FOCAL_STRINGS_SECURE_SECURE_H
#define FOCAL_STRINGS_SECURE_SECURE_H

#include "strings/lens.h"
#include "strings/secure/labelled_automata.h"

typedef struct LabelledTypes {
    const Regex *source, *view;
} LabelledTypes;

/* The lens's own labels, raised by the rules of section 5.4 wherever its structure leaks. */
LabelledTypes secure_infer(Context *cx, const StringLens *lens);

/* A lens with the marked languages that it has where it stands. */
typedef struct LabelledLens {
    const StringLens *lens;
    const Dfa *source, *view;
    const struct LabelledLens *parts; /* NULL where there is nothing to go by */
} LabelledLens;

/* By its declared type if it has one, and otherwise by its own labels. */
const LabelledLens *labelled_lens_new(Context *cx, const StringLens *lens);

/* Can one who does not see `hidden` tell how the lens splits its source, or view, among its parts?
 */
bool labelled_lens_shows_structure(Context *cx, const LabelledLens *self, bool is_view,
                                   unsigned hidden);

/* The same for languages side by side, one repeated, or alternatives. */
bool observes_structure(Context *cx, StringForm form, const Dfa *const *marked, size_t count,
                        unsigned hidden);

/* The part at which the rules fail to show GetNoLeak (for MARK_SECRET) or the trusted GetPut (for
 * MARK_TAINTED), or NULL. */
const StringLens *labelled_lens_unproved_part(Context *cx, const LabelledLens *self,
                                              unsigned hidden);

/* Two sources that look alike and whose views do not; or a source, and a view that looks like its
 * own but changes its trusted data. `first.data` is NULL if the search finds none. */
typedef struct Leak {
    Text first, second;
} Leak;

Leak labelled_lens_find_leak(Context *cx, const LabelledLens *self, unsigned hidden);

/* The `safe` test of section 5.5, for a Tainted user. False, with no error, if the put is unsafe.
 */
bool put_is_safe(Context *cx, const LabelledLens *labelled_lens, bool sees_secrets, Text view,
                 Text source);

#endif
