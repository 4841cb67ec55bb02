/* Converting: a get from the source to its kind's common form, and a put into an empty target. */
#ifndef FOCAL_CONVERT_CONVERT_H
#define FOCAL_CONVERT_CONVERT_H

#include "convert/converter.h"

/* The target's format is `format`, or else the one that `name` implies. */
bool convert_document(Context *cx, const LoadOptions *options, const Document *source,
                      const char *name, const char *format, Buffer *bytes);

/* losses.c: tells the listener what the source has and the result lacks. */
bool report_losses(Context *cx, Converter from, Converter to, const Tree *source,
                   const Tree *common, const Tree *result);

#endif
