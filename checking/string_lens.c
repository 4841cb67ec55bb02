#include "checking/string_lens.h"

#include "trees/print_notation.h"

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

static CheckVerdict judge(Context *cx, const LabelledLens *labelled_lens, unsigned hidden,
                          Buffer *report) {
    const StringLens *lens = labelled_lens->lens;
    const StringLens *weak = labelled_lens_unproved_part(cx, labelled_lens, hidden);
    bool is_put = hidden == MARK_TAINTED;
    if (!weak)
        return CHECK_PROVED;
    Leak leak = labelled_lens_find_leak(cx, labelled_lens, hidden);
    buffer_format(report, "%s%s\n", leak.first.data ? "" : "the rules cannot rule out that ",
                  is_put ? "an edit of tainted data changes trusted data"
                         : "the public view leaks secret data");
    show_place(weak, report);
    if (!leak.first.data)
        return CHECK_UNPROVED;
    show("  source: ", leak.first, report);
    show("  its view: ", string_get(cx, lens, leak.first), report);
    show(is_put ? "  a view with the same trusted data: "
                : "  a source with the same public data: ",
         leak.second, report);
    show(is_put ? "  the source after its put: " : "  its view: ",
         is_put ? string_put(cx, lens, leak.second, leak.first) : string_get(cx, lens, leak.second),
         report);
    return CHECK_REFUTED;
}

bool string_lens_check(Context *cx, const StringLens *lens, CheckVerdict *verdict, Buffer *report,
                       Buffer *types) {
    LabelledTypes inferred = secure_infer(cx, lens->is_declared ? lens->parts[0] : lens);
    if (!inferred.source || !inferred.view)
        return false;
    regex_print(inferred.source, types);
    buffer_add_string(types, " <-> ");
    regex_print(inferred.view, types);
    *verdict = CHECK_PROVED;
    const LabelledLens *labelled_lens = lens->is_declared ? labelled_lens_new(cx, lens) : NULL;
    const unsigned lattices[] = {MARK_SECRET, MARK_TAINTED};
    for (size_t i = 0; labelled_lens && i < COUNT_OF(lattices); i++) {
        CheckVerdict own = judge(cx, labelled_lens, lattices[i], report);
        *verdict = own == CHECK_REFUTED || *verdict == CHECK_PROVED ? own : *verdict;
    }
    if (*verdict == CHECK_PROVED)
        buffer_add_string(report, labelled_lens
                                      ? "well behaved, total, and secure at its declared type\n"
                                      : "well behaved and total\n");
    return !cx->error->raised;
}
