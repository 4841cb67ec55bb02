/* The meaning of security labels, as in section 5.3 of Foster's dissertation.
 *
 * A marked language spells each byte as two: its marks, and then the byte. So all that is asked of
 * labels becomes a question about ordinary automata. `hidden` is MARK_SECRET for what a Public
 * observer sees, and MARK_TAINTED for the Trusted data. */
#ifndef FOCAL_STRINGS_SECURE_LABELLED_AUTOMATA_H
#define FOCAL_STRINGS_SECURE_LABELLED_AUTOMATA_H

#include "strings/regex/regex.h"

const Dfa *marked_of(Context *cx, const Regex *regex);

/* The language, marked in every possible way. */
const Dfa *marked_every_way(Context *cx, const Dfa *plain);

/* The strings without their marks, and without the bytes that have one of `hidden`. */
const Dfa *marked_visible(Context *cx, const Dfa *marked, unsigned hidden);

/* The same with only `kept` of their marks. */
const Dfa *marked_only(Context *cx, const Dfa *marked, unsigned kept);

/* Has some byte, of the marks in `mask`, exactly `marks`? */
bool marked_has(Context *cx, const Dfa *marked, unsigned mask, unsigned marks);

/* Is each string marked in one way only? */
bool marked_is_function(Context *cx, const Dfa *marked);

/* How a `part` is marked, where it stands between one of `before` and one of `after`. */
const Dfa *marked_part(Context *cx, const Dfa *marked, const Dfa *before, const Dfa *part,
                       const Dfa *after);

/* What is left of one of its strings when the bytes with one of `hidden` go. */
Text marked_hide(Context *cx, const Dfa *marked, Text text, unsigned hidden);

/* The strings of which just that is left. */
const Dfa *marked_with_visible(Context *cx, const Dfa *marked, Text visible, unsigned hidden);

#endif
