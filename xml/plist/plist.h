/* Binary property lists, through libplist. One has the tree that it would have as XML, so the same
 * lens serves both. It has no layout: a changed one is written anew, with every untouched value as
 * it was. */
#ifndef FOCAL_XML_PLIST_PLIST_H
#define FOCAL_XML_PLIST_PLIST_H

#include "formats/document.h"

extern const Codec binary_plist_codec;

/* libplist recurs without a limit, and copies an object each time that it is referred to. This
 * refuses a file that would take it too deep or too far. */
bool plist_check_bounds(Context *cx, Text bytes);

#endif
