#include "api/api.h"

#include "convert/convert.h"

FocalBytes focal_convert(FocalContext *context, const FocalDocument *source, const char *name,
                         const char *format) {
    LoadOptions options;
    if (!api_begin(context, source && (name || format)) || !api_load_options(context, &options))
        return (FocalBytes){0};
    Buffer bytes = {0};
    bool done =
        convert_document(&context->cx, &options, document_from(source), name, format, &bytes);
    return api_end_with_bytes(context, done, &bytes);
}
