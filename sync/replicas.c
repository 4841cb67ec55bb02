#include "sync/replicas.h"

#include "core/file.h"
#include "core/threads.h"
#include "documents/checked_write.h"
#include "documents/detect_format.h"

#include <unistd.h>

void replicas_init(Replicas *replicas, const SyncContext *context, const char *a, const char *b,
                   const FocalSyncOptions *options) {
    static const FocalSyncOptions none = {0};
    memset(replicas, 0, sizeof *replicas);
    replicas->context = context;
    replicas->options = options ? options : &none;
    for (size_t i = 0; i < 2; i++) {
        Replica *replica = &replicas->of[i];
        replica->cx.error = &replica->error;
        replica->both = replicas;
        replica->path = i ? b : a;
        replica->document =
            (Document){.name = replica->path, .number = document_table_next(context->documents)};
    }
}

typedef struct Task {
    bool (*work)(Replica *replica);
    Replica *replica;
    bool done;
} Task;

static void perform(void *data) {
    Task *task = data;
    task->done = task->work(task->replica);
}

bool replicas_each(Replicas *replicas, bool (*work)(Replica *replica)) {
    Task tasks[] = {{work, &replicas->of[0], false}, {work, &replicas->of[1], false}};
    run_in_parallel(perform, &tasks[0], &tasks[1]);
    for (size_t i = 0; i < 2; i++) {
        if (tasks[i].done)
            continue;
        Replica *failed = &replicas->of[i];
        for (size_t k = 0; k < 2; k++)
            if (failed->error.origin.document == replicas->of[k].document.number)
                document_locate(&failed->cx, &replicas->of[k].document, failed->error.origin);
        error_in_file(&failed->error, failed->path);
        *replicas->context->cx->error = failed->error;
        return false;
    }
    return true;
}

static bool read_replica(Replica *replica) {
    Context *cx = &replica->cx;
    const char *format = replica->both->options->format;
    replica->has_file = !replica->may_be_absent || access(replica->path, F_OK) == 0;
    if (replica->has_file && !file_read(cx, replica->path, &replica->bytes))
        return false;
    replica->is_absent = text_is_space(replica->bytes);
    if (replica->is_absent)
        return replica->may_be_absent || REFUSE(cx, "the file is empty");
    replica->document.bytes = replica->bytes;
    replica->document.codec =
        format ? codec_named(cx, format) : codec_for_file(cx, replica->path, replica->bytes);
    replica->source = replica->document.codec && document_read(cx, &replica->document)
                          ? replica->document.tree
                          : NULL;
    return replica->source;
}

static bool open_replica(Replica *replica) {
    replica->cached = cached_get_new(&replica->cx, replica->lens, replica->source);
    replica->view = replica->cached ? cached_get_view(replica->cached) : NULL;
    /* A template's one blank record only stands for its format. */
    if (replica->view && replica->is_absent && tree_is_cell(replica->view))
        replica->view = EMPTY_LIST;
    return replica->view;
}

static void take_rules_from(Context *cx, const Program *program, MergeRules *rules) {
    Value identity = program_value(program, "identity");
    Value describe = program_value(program, "describe");
    Value order = program_value(program, "order_matters");
    rules->identity = identity.kind == VALUE_MATCHER ? identity.pointer : NULL;
    if (describe.kind == VALUE_FUNCTION || describe.kind == VALUE_LENS)
        rules->describe = as_tree_function((Site){cx, program->last_lens->place}, describe);
    rules->is_unordered = order.kind == VALUE_TREE && tree_is_value(order.pointer) &&
                          text_is(tree_text(order.pointer), "no");
    rules->is_for_documents = false;
}

bool default_rules(const SyncContext *context, MergeRules *rules) {
    const Program *merging =
        program_load_shipped(context->cx, "merging.fcl", &(LoadOptions){.now = context->load.now});
    if (merging)
        *rules = (MergeRules){.usual = program_value(merging, "usual").pointer,
                              .identity = program_value(merging, "identity").pointer,
                              .is_for_documents = true};
    return merging;
}

/* A replica that is not there starts as an empty file of its name's format, or else the other's. */
static bool start_afresh(Replicas *replicas, Replica *replica, const Replica *other) {
    Context *cx = replicas->context->cx;
    uint8_t number = replica->document.number;
    const Tree *format = other->converter.program
                             ? program_format_for(other->converter.program, replica->path, NULL)
                             : NULL;
    const Codec *codec = codec_for_extension(replica->path);
    replica->converter =
        (Converter){other->converter.program, format ? format : other->converter.format};
    replica->source = MISSING;
    bool done = replica->converter.program
                    ? format_template(cx, replica->converter, replica->path, &replica->document,
                                      &replica->source)
                    : blank_document(cx, codec ? codec : other->document.codec, replica->path, NULL,
                                     &replica->document);
    replica->document.number = replica->converter.program ? replica->document.number : number;
    return done;
}

static bool choose_shipped_lenses(Replicas *replicas) {
    Context *cx = replicas->context->cx;
    Replica *of = replicas->of;
    if (!of[0].converter.program || !of[1].converter.program ||
        strcmp(of[0].converter.program->name, of[1].converter.program->name) != 0)
        return REFUSE(cx, "%s is %s, and %s is %s", of[0].path,
                      of[0].converter.program ? converter_kind(cx, of[0].converter.program)
                                              : "of no known kind",
                      of[1].path,
                      of[1].converter.program ? converter_kind(cx, of[1].converter.program)
                                              : "of no known kind");
    bool are_alike = label_equal(of[0].converter.format, of[1].converter.format);
    for (size_t i = 0; i < 2; i++)
        if (!(of[i].lens = converter_lens(cx, of[i].converter, "shared")) ||
            (!are_alike && !(of[i].fit = converter_lens(cx, of[i].converter, "fit"))))
            return false;
    take_rules_from(cx, of[0].converter.program, &replicas->rules);
    replicas->rules.omits_empty_lists = true;
    replicas->lens_name = of[0].converter.program->name;
    return true;
}

static bool choose_lenses(Replicas *replicas) {
    Context *cx = replicas->context->cx;
    const FocalSyncOptions *options = replicas->options;
    Replica *of = replicas->of;
    if (of[0].is_absent && of[1].is_absent)
        return REFUSE(cx, "both %s and %s are missing or empty", of[0].path, of[1].path);
    for (size_t i = 0; i < 2 && !options->lenses[0]; i++)
        if (!of[i].is_absent && !converter_for_document(cx, &replicas->context->load,
                                                        &of[i].document, &of[i].converter))
            return false;
    for (size_t i = 0; i < 2; i++)
        if (of[i].is_absent && !start_afresh(replicas, &of[i], &of[1 - i]))
            return false;
    if (of[0].converter.program || of[1].converter.program)
        return choose_shipped_lenses(replicas);
    replicas->lens_name = options->lens_name ? options->lens_name : "id";
    for (size_t i = 0; i < 2; i++)
        of[i].lens = options->lenses[0] ? (const Lens *)options->lenses[options->lenses[1] ? i : 0]
                                        : lens_id((Site){cx});
    if (!options->lenses[0])
        return of[0].document.codec == of[1].document.codec ||
               REFUSE(cx, "%s is %s and %s is %s, so they need a program with a lens for each",
                      of[0].path, of[0].document.codec->name, of[1].path,
                      of[1].document.codec->name);
    replicas->rules.schema = lens_view_schema(of[0].lens);
    replicas->rules.is_for_documents = false;
    if (options->program)
        take_rules_from(cx, (const Program *)options->program, &replicas->rules);
    return true;
}

bool replicas_open(Replicas *replicas, bool for_writing) {
    Context *cx = replicas->context->cx;
    for (size_t i = 0; i < 2; i++) {
        replicas->of[i].document.has_layout = replicas->of[i].document.may_fold = for_writing;
        replicas->of[i].may_be_absent = for_writing;
    }
    return replicas_each(replicas, read_replica) &&
           default_rules(replicas->context, &replicas->rules) && choose_lenses(replicas) &&
           replicas_each(replicas, open_replica) &&
           rules_learn(cx, &replicas->rules, replicas->of[0].cached) &&
           rules_learn(cx, &replicas->rules, replicas->of[1].cached);
}

void replicas_close(Replicas *replicas) {
    buffer_free(&replicas->rules.lists);
    for (Replica *replica = replicas->of; replica < replicas->of + 2; replica++) {
        cached_get_free(replica->cached);
        buffer_free(&replica->changes);
        buffer_free(&replica->written);
        arena_adopt(&replicas->context->cx->arena, &replica->cx.arena);
    }
}

bool report_changes(Context *cx, Buffer *report, const Buffer *changes, FocalSide side) {
    for (size_t i = 0; i < BUFFER_COUNT(changes, Change); i++) {
        Change change = BUFFER_ITEMS(changes, const Change)[i];
        FocalChange shown = {(FocalChangeKind)change.kind,
                             side,
                             change.place,
                             change.text,
                             (const FocalTree *)change.before,
                             (const FocalTree *)change.after};
        buffer_push(report, &shown, sizeof shown);
    }
    return buffer_ok(cx, report);
}

Side conflict_log_decide(void *log, const Conflict *conflict) {
    ConflictLog *self = log;
    const Tree *const *of = conflict->trees.of;
    FocalConflict shown = {conflict->place, conflict->text, (const FocalTree *)of[BASE],
                           (const FocalTree *)of[SIDE_A], (const FocalTree *)of[SIDE_B]};
    FocalSide winner = self->judge ? self->judge(self->data, &shown) : FOCAL_NEITHER;
    if (winner == FOCAL_A || winner == FOCAL_B)
        return winner == FOCAL_A ? SIDE_A : SIDE_B;
    buffer_push(&self->left, &shown, sizeof shown);
    return BASE;
}
