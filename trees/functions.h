/* Functions on trees that programs can call. docs/lenses.md says what each is for.
 *
 * "Texts" are a value, or a list of texts to any depth, read from left to right. */
#ifndef FOCAL_TREES_FUNCTIONS_H
#define FOCAL_TREES_FUNCTIONS_H

#include "trees/tree.h"

/* A path is a name or a list of names. Where it leads nowhere, the subtree is MISSING. */
const Tree *tree_at(Context *cx, const Tree *path, const Tree *tree);
const Tree *tree_set_at(Context *cx, const Tree *path, const Tree *subtree, const Tree *tree);

/* The elements of a list of lists. */
const Tree *tree_append(Context *cx, const Tree *lists);

/* A list of {key = label, value = child}. */
const Tree *tree_entries(Context *cx, const Tree *tree);

/* The list of all the subtrees, at any depth, that are under this label. */
const Tree *tree_all_under(Context *cx, const Tree *label, const Tree *tree);

/* The list of the labels, at any depth, whose children are not empty. */
const Tree *tree_all_labels(Context *cx, const Tree *tree);

const Tree *tree_join_text(Context *cx, const Tree *texts, Text separator);
const Tree *tree_recase(Context *cx, const Tree *value, bool to_upper_case);

/* The value's bytes in another encoding, for tree_digest alone. */
const Tree *tree_encode(Context *cx, const Tree *encoding, const Tree *value);

/* The "md5" or "sha256" of the texts, in hexadecimal. */
const Tree *tree_digest(Context *cx, const Tree *algorithm, const Tree *texts);

/* ---- reshape.c ---- */

/* A record of lists as a list of records. One past the end of a shorter list lacks that field. */
const Tree *tree_zip(Context *cx, const Tree *lists);

/* The tree with these ASCII characters taken out of every value in it. */
const Tree *tree_without_characters(Context *cx, Text characters, const Tree *tree);

/* ---- fresh_ids.c ---- */

/* Stands for an identifier until tree_fill_in. It is known by its address, so no text is taken for
 * one. The kinds are "number", "uuid", "UUID" and "token". */
const Tree *tree_placeholder(Context *cx, const Tree *kind);

/* The largest whole number in the tree, or "". */
const Tree *tree_largest_number(Context *cx, const Tree *tree);

/* Replaces the placeholders. Numbers follow `last`; if that is "", their edges are left out. The
 * others depend only on `seed` and the tree. */
const Tree *tree_fill_in(Context *cx, const Tree *seed, const Tree *last, const Tree *tree);

/* Is it a name, or a list of names? */
bool tree_is_path(const Tree *path);

#endif
