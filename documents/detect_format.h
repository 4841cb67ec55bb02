/* The formats that there are, and how to tell which one is meant. */
#ifndef FOCAL_DOCUMENTS_DETECT_FORMAT_H
#define FOCAL_DOCUMENTS_DETECT_FORMAT_H

#include "formats/document.h"

const Codec *codec_named(Context *cx, const char *format);
const Codec *view_codec_named(Context *cx, const char *notation);

/* NULL, without an error, for an unknown extension. */
const Codec *codec_for_extension(const char *name);

/* By the content, and by the name's extension where that allows two readings. */
const Codec *codec_for_file(Context *cx, const char *name, Text bytes);
const Codec *view_codec_for_file(Context *cx, const char *name, Text bytes);

/* The format whose trees look like this one; failing any other, tree notation. */
const Codec *codec_for_tree(const Tree *tree);

#endif
