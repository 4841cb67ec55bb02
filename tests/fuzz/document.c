/* Fuzzes the reader and the writer of the format that FOCAL_FUZZ_FORMAT names.
 *
 * An input is two documents with a line of %% between them. Each one's tree is written into the
 * other's layout. Without that line, the input's tree is written into itself. */
#include <focal/focal.h>

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(FocalContext *context, bool holds, const char *check) {
    if (holds)
        return;
    (void)fprintf(stderr, "broken promise: %s\n%s", check, focal_error_report(context));
    abort();
}

static bool same_bytes(FocalBytes a, FocalBytes b) {
    return a.data && b.data && a.length == b.length && memcmp(a.data, b.data, a.length) == 0;
}

static void check_view(FocalContext *context, const FocalDocument *document, FocalBytes bytes,
                       const char *notation) {
    FocalBytes printed = focal_tree_print(context, focal_document_tree(document), notation);
    const FocalDocument *view =
        focal_document_parse(context, "view", printed, notation, FOCAL_READ_VIEW);
    FocalBytes written = focal_document_write(context, document, focal_document_tree(view));
    require(context, same_bytes(written, bytes), "an unchanged view gives back the source");
}

static const FocalDocument *read_checked(FocalContext *context, FocalBytes bytes,
                                         const char *format) {
    /* Telling the format reads the bytes too. */
    (void)focal_document_parse(context, "input", bytes, NULL, FOCAL_READ_SOURCE_ONLY);
    const FocalDocument *document =
        focal_document_parse(context, "input", bytes, format, FOCAL_READ_SOURCE);
    require(context, document || focal_error(context), "a refusal has a cause");
    if (document) {
        check_view(context, document, bytes, "tree");
        check_view(context, document, bytes, "json");
    }
    return document;
}

/* The writer leaves it to the check after it to find the nestings that no HTML gives, and the
 * values that an XML attribute's declared type would trim. With no byte-order mark, NULs decide
 * whether a file is UTF-16, and an edit can tip that, as it can the guess of a table's
 * header and delimiter. */
static bool relies_on_check(const char *format, const char *input, size_t size) {
    bool is_marked = size && (unsigned char)input[0] >= 0xFE;
    return strcmp(format, "html") == 0 || strcmp(format, "csv") == 0 ||
           (!is_marked && memchr(input, '\0', size)) ||
           memmem(input, size, "ATTLIST", strlen("ATTLIST"));
}

/* A writer may refuse a tree, but what it does write must pass that check. */
static void write_checked(FocalContext *context, const FocalDocument *into,
                          const FocalDocument *from, bool is_excused) {
    if (focal_document_write(context, into, focal_document_tree(from)).data || is_excused)
        return;
    const char *message = focal_error(context)->message;
    /* An edit can also tip the guess of an undeclared encoding. */
    if (strstr(message, "neither UTF-8 nor Western"))
        return;
    require(context,
            strstr(message, "the result could not be read back") != message &&
                strstr(message, "the format cannot hold this tree") != message,
            "what is written reads back the same");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char divider[] = "\n%%\n";
    const char *format = getenv("FOCAL_FUZZ_FORMAT");
    FocalContext *context = focal_context_new();
    if (!format || !context)
        abort();
    const char *input = (const char *)data;
    const char *middle = memmem(input, size, divider, strlen(divider));
    size_t length = middle ? (size_t)(middle - input) : size;
    const FocalDocument *first = read_checked(context, (FocalBytes){input, length}, format);
    if (first && middle) {
        FocalBytes rest = {middle + strlen(divider), size - length - strlen(divider)};
        const FocalDocument *second = read_checked(context, rest, format);
        if (second) {
            write_checked(context, first, second, relies_on_check(format, input, length));
            write_checked(context, second, first, relies_on_check(format, rest.data, rest.length));
        }
    }
    focal_context_free(context);
    return 0;
}
