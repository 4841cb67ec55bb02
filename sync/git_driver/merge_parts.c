/* Writing the merge of one part, and of the lists inside it. */
#include "sync/git_driver/structure.h"

#include "trees/compare.h"

#define EACH(parts, member)                                                                        \
    { (parts).of[BASE]->member, (parts).of[SIDE_A]->member, (parts).of[SIDE_B]->member }

/* The side whose version is the result, or BASE if both have changed it in their own ways. */
static Side changer(bool ours_is_base, bool theirs_is_base, bool are_alike) {
    return theirs_is_base || are_alike ? SIDE_A : ours_is_base ? SIDE_B : BASE;
}

static Side changer_of_text(const Text texts[SIDES]) {
    return changer(text_equal(texts[SIDE_A], texts[BASE]), text_equal(texts[SIDE_B], texts[BASE]),
                   text_equal(texts[SIDE_A], texts[SIDE_B]));
}

static Side changer_of_meaning(PartVersions parts) {
    const PartMeaning *of[] = EACH(parts, meaning);
    return changer(of[SIDE_A] == of[BASE], of[SIDE_B] == of[BASE], of[SIDE_A] == of[SIDE_B]);
}

Text merged_spelling(const Text texts[SIDES]) {
    if (!texts[SIDE_A].data || !texts[SIDE_B].data)
        return texts[texts[SIDE_A].data ? SIDE_A : texts[SIDE_B].data ? SIDE_B : BASE];
    return texts[texts[BASE].data && changer_of_text(texts) == SIDE_B ? SIDE_B : SIDE_A];
}

void note_conflict(StructureMerge *merge, PartVersions parts, const char *reason) {
    Context *cx = merge->outlines->cx;
    const Part *base = parts.of[BASE];
    const char *ours = version_label(merge->options, SIDE_A);
    const char *theirs = version_label(merge->options, SIDE_B);
    bool has_reason = reason && *reason;
    if (!has_reason && base && (!parts.of[SIDE_A] || !parts.of[SIDE_B]))
        reason = format_string(cx, "%s removed or replaced it, and %s changed it",
                               parts.of[SIDE_A] ? theirs : ours, parts.of[SIDE_A] ? ours : theirs);
    else if (!has_reason)
        reason = format_string(cx, "%s has %s, and %s has %s; %s%s", ours,
                               part_brief(cx, parts.of[SIDE_A]), theirs,
                               part_brief(cx, parts.of[SIDE_B]), base ? "it was " : "both added it",
                               base ? part_brief(cx, base) : "");
    const char *path = part_path(cx, parts.of[parts.of[SIDE_A]   ? SIDE_A
                                              : parts.of[SIDE_B] ? SIDE_B
                                                                 : BASE]);
    PartConflict conflict = {merge->out.length,
                             reason ? format_string(cx, "%s: %s", path, reason) : NULL};
    buffer_push(&merge->conflicts, &conflict, sizeof conflict);
}

static void write_chosen(StructureMerge *merge, PartVersions parts, Side side,
                         const Text texts[SIDES]) {
    if (side == BASE)
        note_conflict(merge, parts, NULL);
    buffer_add(&merge->out, texts[side == BASE ? merge->favoured : side]);
}

/* True if the texts have several lines that merge cleanly, and then they are written. */
static bool write_by_lines(StructureMerge *merge, const Text texts[SIDES]) {
    if (!text_has(text_trim(texts[BASE]), TEXT("\n")))
        return false;
    LineMerge merged = line_merge(merge->outlines->cx, texts, merge->options, BASE);
    if (merged.is_clean)
        buffer_add(&merge->out, merged.text);
    return merged.is_clean;
}

static bool have_one_value(const Part *a, const Part *b) {
    return tree_equal(a->tree, b->tree) &&
           (a->kind == PART_ATTRIBUTE || a->kind == PART_CELL ||
            (text_at(a->value, 0) == '"') == (text_at(b->value, 0) == '"'));
}

static void write_value(StructureMerge *merge, PartVersions parts) {
    const Part *const *of = parts.of;
    const Text values[] = EACH(parts, value);
    Side side = changer_of_text(values);
    side = side != BASE
               ? side
               : changer(have_one_value(of[SIDE_A], of[BASE]), have_one_value(of[SIDE_B], of[BASE]),
                         have_one_value(of[SIDE_A], of[SIDE_B]));
    /* A vCard's folded line is one value, though it looks like several lines. */
    if (side != BASE || of[BASE]->kind == PART_ELEMENT || !write_by_lines(merge, values))
        write_chosen(merge, parts, side, values);
}

/* ---- Lists ---- */

static Text lead_of(const Parts lists[SIDES], const Entry *entry, bool is_first) {
    Text separator =
        lists[SIDE_A].separator.length ? lists[SIDE_A].separator : lists[SIDE_B].separator;
    Text own[SIDES] = {0};
    Text firsts[SIDES] = {0};
    Text seconds[SIDES] = {0};
    for (Side side = BASE; side < SIDES; side++) {
        const Part *part = entry->parts.of[side];
        own[side] = part && (!separator.length || part != lists[side].at) ? part->lead : own[side];
        firsts[side] = lists[side].count ? lists[side].at[0].lead : firsts[side];
        seconds[side] = lists[side].count > 1 ? lists[side].at[1].lead : seconds[side];
    }
    if (separator.length && is_first)
        return merged_spelling(firsts);
    return merged_spelling(own).data ? merged_spelling(own) : merged_spelling(seconds);
}

static void write_lead(StructureMerge *merge, const Parts lists[SIDES], const Entry *entry,
                       bool is_first) {
    Text lead = lead_of(lists, entry, is_first);
    if (!lead.data) {
        /* No version has had two parts. */
        Text first = lead_of(lists, entry, true);
        bool has_line = text_has(first, TEXT("\n")) && text_is_space(first);
        buffer_add(&merge->out,
                   has_line ? text_trim_end(lists[SIDE_A].separator) : lists[SIDE_A].separator);
        lead = has_line ? first : TEXT("");
    }
    buffer_add(&merge->out, lead);
}

static void write_trail(StructureMerge *merge, const Parts lists[SIDES], bool is_empty) {
    Text all[SIDES];
    Text fitting[SIDES] = {0};
    for (Side side = BASE; side < SIDES; side++) {
        all[side] = lists[side].trail;
        fitting[side] = !lists[side].count == is_empty ? all[side] : fitting[side];
    }
    Text trail = merged_spelling(fitting);
    trail = trail.data ? trail : merged_spelling(all);
    buffer_add(&merge->out, trail.data ? trail : TEXT(""));
}

static Text list_text(Parts list) {
    const char *start = list.count ? list.at->lead.data : list.trail.data;
    return (Text){start, list.trail.length + (start ? (size_t)(list.trail.data - start) : 0)};
}

static bool has_text(Parts list) {
    for (size_t i = 0; i < list.count; i++)
        if (list.at[i].kind == PART_TEXT)
            return true;
    return false;
}

static void write_list(StructureMerge *merge, PartVersions parents, const Parts lists[SIDES]) {
    const Text texts[] = {list_text(lists[BASE]), list_text(lists[SIDE_A]),
                          list_text(lists[SIDE_B])};
    ListPlan plan;
    if (changer_of_text(texts) != BASE) {
        buffer_add(&merge->out, texts[changer_of_text(texts)]);
        return;
    }
    if ((has_text(lists[BASE]) && write_by_lines(merge, texts)) ||
        !plan_list(merge, parents, lists, &plan))
        return;
    if (plan.dispute)
        note_conflict(merge, parents, plan.dispute);
    if (plan.is_whole) {
        buffer_add(&merge->out, texts[merge->favoured]);
        return;
    }
    size_t written = 0;
    for (size_t i = 0; i < plan.count; i++) {
        const Entry *entry = plan.entries[i];
        const Part *const *of = entry->parts.of;
        const Part *part = of[entry->dispute ? merge->favoured : of[SIDE_A] ? SIDE_A : SIDE_B];
        if (part)
            write_lead(merge, lists, entry, !written++);
        if (entry->dispute && !entry->is_quiet)
            note_conflict(merge, entry->parts, entry->dispute);
        if (of[BASE] && of[SIDE_A] && of[SIDE_B] && !entry->dispute)
            merge_part(merge, entry->parts);
        else if (part)
            buffer_add(&merge->out, part->text);
    }
    write_trail(merge, lists, !written);
}

/* ---- Parts ---- */

static bool is_self_closed(const Part *part) {
    return part->shape == '<' && !part->closing.length && text_ends(part->infix, TEXT("/>"));
}

/* An element that one side has closed in itself stays open for what the other has put in it. */
static void write_inside(StructureMerge *merge, PartVersions parts, Side namer) {
    const Part *const *of = parts.of;
    const Parts lists[] = EACH(parts, children);
    Side ender = is_self_closed(of[SIDE_A]) == is_self_closed(of[BASE]) ? SIDE_B : SIDE_A;
    if (is_self_closed(of[ender]) && lists[other_side(ender)].count &&
        !text_equal(list_text(lists[other_side(ender)]), list_text(lists[BASE])))
        ender = other_side(ender);
    Text infixes[SIDES] = {0};
    Text closings[SIDES] = {0};
    for (Side side = BASE; side < SIDES; side++)
        if (is_self_closed(of[side]) == is_self_closed(of[ender])) {
            infixes[side] = of[side]->infix;
            closings[side] = of[side]->shape != '<' || text_equal(of[side]->name, of[namer]->name)
                                 ? of[side]->closing
                                 : closings[side];
        }
    buffer_add(&merge->out, merged_spelling(infixes));
    if (is_self_closed(of[ender]))
        return;
    write_list(merge, parts, lists);
    if (merged_spelling(closings).data || of[namer]->shape != '<')
        buffer_add(&merge->out, merged_spelling(closings));
    else
        buffer_format(&merge->out, "</%.*s>", (int)of[namer]->name.length, of[namer]->name.data);
}

/* A number and a list have no parts in common, and nor have a plist's <string> and <integer>. */
static bool have_one_shape(PartVersions parts) {
    const Part *base = parts.of[BASE];
    for (Side side = SIDE_A; side < SIDES; side++)
        if (parts.of[side]->shape != base->shape || parts.of[side]->kind != base->kind ||
            (!text_equal(parts.of[side]->name, base->name) &&
             (base->shape == ':' || (base->parent && base->parent->kind == PART_PAIR))))
            return false;
    return true;
}

void merge_part(StructureMerge *merge, PartVersions parts) {
    const Text texts[] = EACH(parts, text);
    const Text names[] = EACH(parts, name);
    const Text openings[] = EACH(parts, opening);
    Side side = changer_of_text(texts);
    if (side != BASE || !have_one_shape(parts) || merge->outlines->cx->error->raised) {
        write_chosen(merge, parts, side != BASE ? side : changer_of_meaning(parts), texts);
        return;
    }
    Side namer = changer_of_text(names);
    if (namer == BASE)
        note_conflict(merge, parts, "each side has renamed it in its own way");
    bool is_renamed = !text_equal(names[SIDE_A], names[SIDE_B]);
    namer = namer == BASE ? merge->favoured : namer;
    buffer_add(&merge->out, is_renamed ? openings[namer] : merged_spelling(openings));
    write_list(merge, parts, (const Parts[])EACH(parts, attributes));
    if (parts.of[BASE]->shape) {
        write_inside(merge, parts, namer);
        return;
    }
    buffer_add(&merge->out, merged_spelling((const Text[])EACH(parts, infix)));
    write_value(merge, parts);
}
