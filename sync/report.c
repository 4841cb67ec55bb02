#include "sync/report.h"

#include "sync/archive/archive.h"
#include "trees/compare.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct OpenConflict {
    FocalQuestion question;
    const char *key;
} OpenConflict;

static void push(Report *report, Buffer *buffer, const void *item, size_t size) {
    if (!buffer_push(buffer, item, size))
        context_out_of_memory(report->cx);
}

static const FocalTree *shown_tree(const FocalTree *tree) {
    return tree ? tree : (const FocalTree *)MISSING;
}

void report_change(Report *report, FocalChange change) {
    change.before = shown_tree(change.before);
    change.after = shown_tree(change.after);
    push(report, &report->changes, &change, sizeof change);
}

void report_changes(Report *report, const Buffer *changes, FocalSide side) {
    for (size_t i = 0; i < BUFFER_COUNT(changes, Change); i++) {
        Change change = BUFFER_ITEMS(changes, const Change)[i];
        report_change(report, (FocalChange){(FocalChangeKind)change.kind, side, change.place,
                                            change.text, (const FocalTree *)change.before,
                                            (const FocalTree *)change.after});
    }
}

void report_note(Report *report, const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        context_out_of_memory(report->cx);
        return;
    }
    const char *note = copy_text(report->cx, text_of(text));
    free(text);
    push(report, &report->notes, &note, sizeof note);
}

void report_unwritten(Report *report, const char *text) {
    push(report, &report->unwritten, &text, sizeof text);
}

/* It does not depend on the order in which the files are named. */
static const char *key_of(Report *report, const Question *question) {
    uint32_t values = 0;
    for (size_t i = 0; i < report->archive->count; i++)
        if (question->sides[i].can_win)
            values += hash_mix(tree_hash((const Tree *)shown_tree(question->sides[i].tree)));
    TableKey key = TABLE_KEY(question->subject, values);
    size_t *times = (size_t *)table_find(&report->asked, key);
    if (!times && !table_store(report->cx, &report->asked, key, times = NEW(report->cx, size_t)))
        return NULL;
    return format_string(report->cx, "%" PRIx64 "-%" PRIx32 "-%zu", question->subject, values,
                         ++*times);
}

static size_t new_number(Report *report) {
    const Tree *stored = field(report->archive->header, "conflicts");
    size_t count = !report->last_number && stored->kind == TREE_RECORD ? stored->count : 0;
    for (size_t i = 0; i < count; i++)
        report->last_number = larger(report->last_number, value_number(record_child_at(stored, i)));
    return ++report->last_number;
}

static FocalQuestion shown_question(Report *report, const Question *question, size_t number) {
    Context *cx = report->cx;
    size_t count = report->archive->count;
    FocalVersion *sides = allocate_copy(cx, question->sides, count * sizeof *sides);
    FocalQuestion shown = {number,         question->place, NULL,  question->summary,
                           question->base, sides,           count, question->is_doubt};
    shown.base.tree = shown_tree(shown.base.tree);
    Buffer text = {0};
    if (question->summary)
        buffer_format(&text, "%s. ", question->summary);
    buffer_format(&text, "Before: %s", shown.base.text ? shown.base.text : "");
    for (size_t i = 0; sides && i < count; i++) {
        sides[i].path = report->archive->files[i].path;
        sides[i].tree = shown_tree(sides[i].tree);
        sides[i].text = sides[i].text ? sides[i].text : "nothing";
        if (sides[i].can_win)
            buffer_format(&text, "; %s: %s", sides[i].path, sides[i].text);
    }
    shown.text = buffer_finish(cx, &text);
    return shown;
}

static FocalConflict as_conflict(const FocalQuestion *question) {
    return (FocalConflict){question->place, question->text, question->base.tree,
                           question->sides[0].tree, question->sides[1].tree};
}

static int answer_for(const FocalQuestion *question, FocalSide side) {
    if (side == FOCAL_SAME)
        return question->is_doubt ? ANSWER_SAME : UNSETTLED;
    int index = (int)side - FOCAL_A;
    return index >= 0 && (size_t)index < question->side_count && question->sides[index].can_win
               ? index
               : UNSETTLED;
}

static int answer(Report *report, const FocalQuestion *question) {
    const FocalSyncOptions *options = report->options;
    for (size_t i = 0; question->number && i < options->choice_count; i++) {
        if (options->choices[i].number != question->number)
            continue;
        int chosen = answer_for(question, options->choices[i].side);
        if (chosen == UNSETTLED)
            context_fail(report->cx,
                         "that is no choice for conflict %zu (%s: %s); nothing was changed",
                         question->number, question->place, question->text);
        push(report, &report->chosen, &question->number, sizeof question->number);
        return chosen;
    }
    int chosen = options->chooser
                     ? answer_for(question, options->chooser(options->judge_data, question))
                     : UNSETTLED;
    FocalConflict conflict = as_conflict(question);
    return chosen == UNSETTLED && options->judge
               ? answer_for(question, options->judge(options->judge_data, &conflict))
               : chosen;
}

int report_ask(Report *report, const Question *question) {
    const char *key = key_of(report, question);
    size_t number = key ? field_number(field(report->archive->header, "conflicts"), key) : 0;
    if (!number && !question->is_follow_up)
        number = new_number(report);
    OpenConflict conflict = {shown_question(report, question, number), key};
    if (report->cx->error->raised)
        return UNSETTLED;
    int chosen = answer(report, &conflict.question);
    report->has_answers |= chosen != UNSETTLED;
    if (chosen == UNSETTLED)
        push(report, &report->open, &conflict, sizeof conflict);
    return chosen;
}

size_t report_conflict_count(const Report *report) {
    return BUFFER_COUNT(&report->open, OpenConflict);
}

static bool was_chosen(const Report *report, size_t number) {
    for (size_t i = 0; i < BUFFER_COUNT(&report->chosen, size_t); i++)
        if (BUFFER_ITEMS(&report->chosen, const size_t)[i] == number)
            return true;
    return false;
}

static int by_number(const void *a, const void *b) {
    size_t x = ((const OpenConflict *)a)->question.number;
    size_t y = ((const OpenConflict *)b)->question.number;
    return (x > y) - (x < y);
}

const Tree *report_close_questions(Report *report) {
    Context *cx = report->cx;
    for (size_t i = 0; i < report->options->choice_count; i++)
        if (!was_chosen(report, report->options->choices[i].number))
            return FAIL(cx,
                        "there is no conflict %zu now: it is settled, or its values have changed. "
                        "Nothing was changed; run without --choose to see the conflicts",
                        report->options->choices[i].number);
    OpenConflict *open = BUFFER_ITEMS(&report->open, OpenConflict);
    size_t count = report_conflict_count(report);
    Edge *edges = tree_reserve_edges(cx, count);
    for (size_t i = 0; i < count; i++)
        open[i].question.number =
            open[i].question.number ? open[i].question.number : new_number(report);
    if (count)
        qsort(open, count, sizeof *open, by_number);
    for (size_t i = 0; edges && i < count; i++)
        edges[i] = (Edge){string_value(cx, open[i].key), number_value(cx, open[i].question.number)};
    return cx->error->raised ? NULL : count ? tree_finish(cx, edges, count) : MISSING;
}

const FocalReport *report_finish(Report *report, bool done) {
    Context *cx = report->cx;
    size_t files = done && report->archive ? report->archive->count : 0;
    FocalReport result = {.change_count = BUFFER_COUNT(&report->changes, FocalChange),
                          .conflict_count = report_conflict_count(report),
                          .note_count = BUFFER_COUNT(&report->notes, const char *),
                          .unwritten_count = BUFFER_COUNT(&report->unwritten, const char *)};
    FocalConflict *conflicts = NEW_ARRAY(cx, FocalConflict, result.conflict_count);
    FocalQuestion *questions = NEW_ARRAY(cx, FocalQuestion, result.conflict_count);
    const char **backups = NEW_ARRAY(cx, const char *, larger(files, 2));
    for (size_t i = 0; conflicts && questions && i < result.conflict_count; i++) {
        questions[i] = BUFFER_ITEMS(&report->open, OpenConflict)[i].question;
        conflicts[i] = as_conflict(&questions[i]);
    }
    for (size_t i = 0; backups && i < files; i++)
        backups[i] = report->archive->files[i].backup;
    if (backups)
        memcpy(result.backups, backups, sizeof result.backups);
    result.conflicts = conflicts;
    result.questions = questions;
    result.all_backups = backups;
    result.changes = buffer_finish(cx, &report->changes);
    result.notes = buffer_finish(cx, &report->notes);
    result.unwritten = buffer_finish(cx, &report->unwritten);
    buffer_free(&report->open);
    buffer_free(&report->chosen);
    table_free(&report->asked);
    return done && !cx->error->raised ? allocate_copy(cx, &result, sizeof result) : NULL;
}
