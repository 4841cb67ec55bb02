#include "checking/flows.h"

#include "trees/notation.h"

static void show(const char *heading, Text text, Buffer *out) {
    buffer_add_string(out, heading);
    notation_print_string(text.data ? text : TEXT(""), out);
    buffer_add_char(out, '\n');
}

static void show_place(const StringLens *weak, Buffer *report) {
    Error step = {0};
    char excerpt[ERROR_REPORT_SIZE];
    error_in_program(&step, weak->place);
    error_show_program(&step, excerpt, sizeof excerpt);
    buffer_add_string(report, excerpt);
}

static Standing judge(Context *cx, const Secured *secured, unsigned hidden, Buffer *report) {
    const StringLens *lens = secured->lens;
    const StringLens *weak = secured_weak_part(cx, secured, hidden);
    bool is_put = hidden == MARK_TAINTED;
    if (!weak)
        return STANDING_PROVED;
    Leak leak = secured_find_leak(cx, secured, hidden);
    buffer_format(report, "%s%s\n", leak.first.data ? "" : "the rules cannot rule out that ",
                  is_put ? "an edit of tainted data changes trusted data"
                         : "the public view leaks secret data");
    show_place(weak, report);
    if (!leak.first.data)
        return STANDING_UNPROVED;
    show("  source: ", leak.first, report);
    show("  its view: ", string_get(cx, lens, leak.first), report);
    show(is_put ? "  a view with the same trusted data: "
                : "  a source with the same public data: ",
         leak.second, report);
    show(is_put ? "  the source after its put: " : "  its view: ",
         is_put ? string_put(cx, lens, leak.second, leak.first) : string_get(cx, lens, leak.second),
         report);
    return STANDING_REFUTED;
}

bool string_lens_check(Context *cx, const StringLens *lens, Standing *standing, Buffer *report,
                       Buffer *types) {
    LabelledTypes inferred = secure_infer(cx, lens->is_declared ? lens->parts[0] : lens);
    if (!inferred.source || !inferred.view)
        return false;
    regex_print(inferred.source, types);
    buffer_add_string(types, " <-> ");
    regex_print(inferred.view, types);
    *standing = STANDING_PROVED;
    const Secured *secured = lens->is_declared ? secured_new(cx, lens) : NULL;
    const unsigned lattices[] = {MARK_SECRET, MARK_TAINTED};
    for (size_t i = 0; secured && i < COUNT_OF(lattices); i++) {
        Standing own = judge(cx, secured, lattices[i], report);
        *standing = own == STANDING_REFUTED || *standing == STANDING_PROVED ? own : *standing;
    }
    if (*standing == STANDING_PROVED)
        buffer_add_string(report, secured ? "well behaved, total, and secure at its declared type\n"
                                          : "well behaved and total\n");
    return !cx->error->raised;
}
