/* Plain text: the whole file is one value. */
#ifndef FOCAL_FORMATS_PLAIN_TEXT_H
#define FOCAL_FORMATS_PLAIN_TEXT_H

#include "formats/document.h"

extern const Codec text_codec;

#endif
