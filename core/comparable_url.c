/* The parts of the URL Standard's parser that change how a web address is spelled. */
#include "core/comparable.h"

#include "core/simd.h"

#include <idn2.h>

static size_t find_any(Text text, size_t at, const char *stops) {
    for (; at < text.length; at++)
        for (const char *stop = stops; !is_letter(text.data[at]) && *stop; stop++)
            if (text.data[at] == *stop)
                return at;
    return at;
}

static void add_host(Text host, Buffer *out) {
    size_t start = out->length;
    add_lower_case(host, out);
    if (text_skip_ascii(host, 0) == host.length || !buffer_push(out, "", 1))
        return;
    uint8_t *ascii = NULL;
    int status = idn2_lookup_u8((const uint8_t *)out->data + start, &ascii, IDN2_NONTRANSITIONAL);
    out->failed |= status == IDN2_MALLOC;
    out->length = status == IDN2_OK ? start : out->length - 1;
    if (status == IDN2_OK)
        buffer_add_string(out, (const char *)ascii);
    idn2_free(ascii);
}

/* An escape stays only where its character would mean something else. */
static void add_unescaped(Text text, Buffer *out) {
    for (size_t at = 0; at < text.length; at++) {
        int high = text.data[at] == '%' ? hex_value(text_at(text, at + 1)) : -1;
        int low = high < 0 ? -1 : hex_value(text_at(text, at + 2));
        if (low < 0) {
            buffer_add_char(out, text.data[at]);
            continue;
        }
        char c = (char)(high * 16 + low);
        if (strchr("%/?#&=+;:@,\\", c))
            buffer_format(out, "%%%X%X", (unsigned)high, (unsigned)low);
        else
            buffer_add_char(out, c);
        at += 2;
    }
}

static void add_path(Text path, Buffer *out) {
    size_t root = out->length;
    for (size_t at = 0; at < path.length;) {
        size_t end = find_any(path, at + 1, "/\\");
        Text segment = text_slice(path, at + 1, end);
        if (text_is(segment, "..")) {
            while (out->length > root && out->data[--out->length] != '/')
                continue;
        } else if (!text_is(segment, ".") && (segment.length || end < path.length)) {
            buffer_add_char(out, '/');
            add_unescaped(segment, out);
        }
        at = end;
    }
}

void comparable_url(Text url, Buffer *out) {
    size_t colon = find_any(url, 0, ":/?#");
    if (!text_starts(text_from(url, colon), TEXT("://"))) {
        size_t scheme = text_at(url, colon) == ':' ? colon : 0;
        add_lower_case(text_slice(url, 0, scheme), out);
        add_unescaped(text_from(url, scheme), out);
        return;
    }
    Text scheme = text_slice(url, 0, colon);
    size_t host = colon + strlen("://");
    size_t path = find_any(url, host, "/\\?#");
    size_t query = find_any(url, path, "?#");
    add_lower_case(text_slice(url, 0, host), out);
    size_t user_end = find_any(url, host, "@/\\?#");
    if (user_end < path) {
        buffer_add(out, text_slice(url, host, user_end + 1));
        host = user_end + 1;
    }
    size_t port = smaller(
        path, find_any(url, text_at(url, host) == '[' ? find_any(url, host, "]") : host, ":"));
    add_host(text_slice(url, host, port), out);
    const char *usual = text_equal_any_case(scheme, TEXT("https"))  ? ":443"
                        : text_equal_any_case(scheme, TEXT("http")) ? ":80"
                                                                    : ":";
    if (path > port + 1 && !text_is(text_slice(url, port, path), usual))
        buffer_add(out, text_slice(url, port, path));
    add_path(text_slice(url, path, query), out);
    add_unescaped(text_from(url, query), out);
}

void comparable_site(Text url, Buffer *out) {
    size_t colon = find_any(url, 0, ":/?#");
    size_t host = colon + strlen("://");
    if (text_starts(text_from(url, colon), TEXT("://")))
        add_host(text_slice(url, host, find_any(url, host, "/\\?#")), out);
}
