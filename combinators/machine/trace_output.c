/* --trace: the tree after each step of the user's own sequences, as in Fig. 8 of the Focal paper.
 */
#include "combinators/machine/run.h"

#include "core/utf8.h"
#include "trees/print_notation.h"

enum { LONGEST_STEP = 60, LONGEST_TREE = 600 };

void run_show_step(Run *run, Place place, bool is_start, const Tree *tree) {
    Listener listener = run->cx->listener;
    if (!listener.notify || !place.source || place.source->is_library)
        return;
    Text text = place.source->text;
    size_t line = 1;
    for (size_t at = 0; at < place.offset; at++)
        line += text.data[at] == '\n';
    Text step = text_slice(text, place.offset, place.offset + place.length);
    Text shown =
        text_trim_end(utf8_clip(text_slice(step, 0, text_find(step, 0, TEXT("\n"))), LONGEST_STEP));
    Buffer message = {0};
    buffer_format(&message, "%s:%zu: %s %.*s%s: ", place.source->name, line,
                  is_start ? "before" : "after", (int)shown.length, shown.data,
                  shown.length < step.length ? "..." : "");
    notation_print_brief(tree, LONGEST_TREE, &message);
    buffer_add_char(&message, '\0');
    if (buffer_ok(run->cx, &message))
        listener.notify(listener.data, message.data);
    buffer_free(&message);
}
