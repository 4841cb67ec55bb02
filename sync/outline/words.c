/* Parts as messages name them: in the manner of jq for JSON, and of XPath for the rest. */
#include "sync/outline/outline.h"

#include "core/utf8.h"
#include "sync/rules.h"
#include "trees/print_notation.h"

enum { BRIEF_BYTES = 80 };

static void add_quoted(Text text, Buffer *out) {
    const char *quote = text_has(text, TEXT("\"")) && !text_has(text, TEXT("'")) ? "'" : "\"";
    buffer_add_string(out, quote);
    add_visibly(text, out);
    buffer_add_string(out, quote);
}

static void add_json_step(const Part *part, Buffer *out) {
    bool is_plain = part->name.length && identifier_length(part->name) == part->name.length &&
                    !text_has(part->name, TEXT("-")) && !text_has(part->name, TEXT("'"));
    buffer_add_string(out, part->kind == PART_MEMBER || !out->length ? "." : "");
    if (part->kind == PART_ITEM)
        buffer_format(out, "[%zu]", (size_t)(part - part->parent->children.at));
    else if (is_plain)
        buffer_add(out, part->name);
    else
        add_quoted(part->name, out);
}

static void add_position(const Part *part, Buffer *out) {
    Parts siblings = part->parent->children;
    size_t before = 0;
    size_t count = 0;
    for (const Part *other = siblings.at;
         other < siblings.at + siblings.count && (other <= part || count < 2); other++) {
        before = other == part ? count : before;
        count += other->kind == part->kind && text_equal(other->name, part->name);
    }
    if (count > 1)
        buffer_format(out, "[%zu]", before + 1);
}

static void add_path(const Part *part, Buffer *out) {
    if (part->kind == PART_FILE || (part->kind == PART_ITEM && part->parent->kind == PART_FILE))
        return;
    add_path(part->parent, out);
    if (part->kind == PART_MEMBER || part->kind == PART_ITEM) {
        add_json_step(part, out);
        return;
    }
    if (part->parent->kind == PART_PAIR ||
        (part->kind == PART_TEXT && part->parent->children.count == 1))
        return;
    buffer_add_string(out, part->kind == PART_ATTRIBUTE ? "/@"
                           : part->kind == PART_TEXT    ? "/text()"
                           : part->kind == PART_COMMENT ? "/comment()"
                           : part->kind == PART_PAIR    ? "/key[.="
                                                        : "/");
    const Part *field = part->kind == PART_PAIR ? NULL : part->key_field;
    if (part->kind == PART_PAIR)
        add_quoted(part->name, out);
    else
        add_visibly(part->name, out);
    if (field) {
        buffer_add_string(out, field->kind == PART_ATTRIBUTE ? "[@" : "[");
        add_visibly(field->name, out);
        buffer_add_char(out, '=');
        add_quoted(scalar_text(part_scalar(field)), out);
    }
    if (field || part->kind == PART_PAIR)
        buffer_add_char(out, ']');
    else if (is_ordered_kind(part->kind))
        add_position(part, out);
}

const char *part_path(Context *cx, const Part *part) {
    Buffer path = {0};
    add_path(part, &path);
    bool is_json =
        part->kind == PART_ITEM || (part->children.count && part->children.at->kind == PART_ITEM);
    buffer_add_string(&path, path.length ? "" : is_json ? "." : "/");
    const char *text = buffer_finish(cx, &path);
    return text ? text : "";
}

const char *part_brief(Context *cx, const Part *part) {
    if (!part)
        return "nothing";
    bool is_quoted =
        part->kind == PART_TEXT || part->kind == PART_CELL || part->kind == PART_ATTRIBUTE;
    Text text = is_quoted                 ? scalar_text(part)
                : part->kind == PART_PAIR ? part->children.at->text
                : !part->shape            ? part->value
                : part->kind == PART_MEMBER
                    ? text_from(part->text, part->opening.length + part->infix.length - 1)
                    : part->text;
    Text shown = utf8_clip(text, (size_t)BRIEF_BYTES * 4);
    Buffer brief = {0};
    size_t at = 0;
    buffer_add_string(&brief, is_quoted ? "\"" : "");
    for (; at < shown.length && (brief.length < BRIEF_BYTES || (shown.data[at] & 0xC0) == 0x80);
         at++)
        if (is_quoted && shown.data[at] == '\n')
            buffer_add_string(&brief, "\\n");
        else if (is_quoted || !is_space(shown.data[at]))
            add_visibly(text_slice(shown, at, at + 1), &brief);
        else if (!is_space(text_at(shown, at + 1)))
            buffer_add_char(&brief, ' ');
    buffer_format(&brief, "%s%s", at < text.length ? "..." : "", is_quoted ? "\"" : "");
    const char *result = buffer_finish(cx, &brief);
    return result ? result : "";
}
