#include "sync/replicas.h"

#include "core/threads.h"
#include "documents/detect_format.h"
#include "formats/json/json.h"
#include "trees/fields.h"

bool replicas_init(Replicas *replicas, const SyncContext *context, const char *const *paths,
                   size_t count, const FocalSyncOptions *options) {
    *replicas = (Replicas){context, options, NEW_ARRAY(context->cx, Replica, count)};
    for (; replicas->of && replicas->count < count; replicas->count++) {
        Replica *replica = &replicas->of[replicas->count];
        replica->cx.error = &replica->error;
        replica->all = replicas;
        replica->path = paths[replicas->count];
        replica->document =
            (Document){.name = replica->path, .number = document_table_next(context->documents)};
    }
    return replicas->of;
}

/* Every second replica, from `first` on. */
typedef struct Task {
    bool (*work)(Replica *replica);
    const Replicas *replicas;
    size_t first;
    Replica *failed;
} Task;

static void perform(void *data) {
    Task *task = data;
    for (size_t i = task->first; !task->failed && i < task->replicas->count; i += 2)
        task->failed = task->work(&task->replicas->of[i]) ? NULL : &task->replicas->of[i];
}

bool replicas_each(Replicas *replicas, bool (*work)(Replica *replica)) {
    Task tasks[] = {{work, replicas, 0}, {work, replicas, 1}};
    run_in_parallel(perform, &tasks[0], &tasks[1]);
    Replica *failed = tasks[0].failed ? tasks[0].failed : tasks[1].failed;
    if (!failed)
        return true;
    for (size_t i = 0; i < replicas->count; i++)
        if (failed->error.origin.document == replicas->of[i].document.number)
            document_locate(&failed->cx, &replicas->of[i].document, failed->error.origin);
    error_in_file(&failed->error, failed->path);
    *replicas->context->cx->error = failed->error;
    return false;
}

static bool parse(Replica *replica) {
    Context *cx = &replica->cx;
    const char *format = replica->all->options->format;
    replica->document.may_fold = replica->all->is_for_sync;
    replica->document.has_layout = replica->all->is_for_sync || !replica->all->options->lenses[0];
    replica->is_blank = text_is_space(text_starts(replica->bytes, TEXT("\xEF\xBB\xBF"))
                                          ? text_from(replica->bytes, 3)
                                          : replica->bytes);
    if (replica->is_blank)
        return replica->all->is_for_sync || !strcmp(replica->path, "/dev/null") ||
               REFUSE(cx, "the file is empty");
    replica->document.bytes = replica->bytes;
    replica->document.codec =
        format ? codec_named(cx, format) : codec_for_file(cx, replica->path, replica->bytes);
    replica->source = replica->document.codec && document_read(cx, &replica->document)
                          ? replica->document.tree
                          : NULL;
    return replica->source;
}

bool replica_get(Replica *replica) {
    replica->cached = cached_get_new(&replica->cx, replica->lens, replica->source);
    replica->view = replica->cached ? cached_get_view(replica->cached) : NULL;
    /* A template's one blank record only stands for its format. */
    if (replica->view && replica->is_blank && tree_is_cell(replica->view))
        replica->view = EMPTY_LIST;
    return replica->view;
}

bool replica_put(Replica *replica, const Tree *view, PutOptions options, WriteCheck check) {
    Buffer counters = {0};
    options.counters = &counters;
    options.sample = replica->document.sample;
    check = (WriteCheck){cached_get_put(replica->cached, view, options),
                         replica->lens,
                         view,
                         &counters,
                         .accepts = check.accepts,
                         .data = check.data};
    cached_get_free(replica->cached);
    replica->cached = NULL;
    replica->is_written =
        check.tree && checked_write(&replica->cx, &replica->document, check, &replica->written);
    buffer_free(&counters);
    return replica->is_written;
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

/* A blank replica starts as an empty file of the format that it last had, or that its name has, or
 * else that the other has. */
static bool start_afresh(Replicas *replicas, Replica *replica, const Replica *other) {
    Context *cx = replicas->context->cx;
    const Program *program = other->converter.program;
    if (!program) {
        uint8_t number = replica->document.number;
        const Codec *codec = codec_for_extension(replica->path);
        replica->source = MISSING;
        bool done = blank_document(cx, codec ? codec : other->document.codec, replica->path, NULL,
                                   &replica->document);
        replica->document.number = number;
        return done;
    }
    const char *last = replica->last_format ? copy_text(cx, tree_text(replica->last_format)) : NULL;
    const Tree *format = last ? program_format_for(program, NULL, last) : NULL;
    format = format ? format : program_format_for(program, replica->path, NULL);
    replica->converter = (Converter){program, format ? format : other->converter.format};
    return format_template(cx, replica->converter, replica->path, &replica->document,
                           &replica->source);
}

static const char *kind_words(Context *cx, const Replica *replica) {
    return replica->converter.program ? converter_kind(cx, replica->converter.program)
                                      : "of no known kind";
}

static bool choose_shipped_lenses(Replicas *replicas) {
    Context *cx = replicas->context->cx;
    Replica *first = replicas->of;
    for (const Replica *other = first + 1; other < first + replicas->count; other++)
        if (other->converter.program != first->converter.program)
            return REFUSE(cx, "%s is %s, and %s is %s", first->path, kind_words(cx, first),
                          other->path, kind_words(cx, other));
    if (!first->converter.program)
        return REFUSE(cx, "%s is of no known kind", first->path);
    replicas->lens_name = first->converter.program->name;
    for (Replica *replica = first; replica < first + replicas->count; replica++) {
        replica->rank = converter_format_rank(replica->converter);
        replicas->has_several_formats |= replica->rank != first->rank;
        if (!(replica->lens = converter_lens(cx, replica->converter,
                                             replicas->is_for_sync ? "synced" : "shared")) ||
            !(replica->fit = converter_lens(cx, replica->converter,
                                            replicas->is_for_sync ? "fit_record" : "fit")) ||
            (replicas->is_for_sync &&
             !(replica->after_edit = converter_lens(cx, replica->converter, "after_edit"))))
            return false;
    }
    if (replicas->is_for_sync)
        return true;
    if (!default_rules(replicas->context, &replicas->rules))
        return false;
    take_rules_from(cx, first->converter.program, &replicas->rules);
    return replicas->rules.omits_empty_lists = true;
}

static bool choose_own_lenses(Replicas *replicas) {
    Context *cx = replicas->context->cx;
    const FocalSyncOptions *options = replicas->options;
    Replica *of = replicas->of;
    replicas->lens_name = options->lens_name ? options->lens_name : "id";
    if (!default_rules(replicas->context, &replicas->rules))
        return false;
    for (size_t i = 0; i < replicas->count; i++) {
        of[i].lens = options->lenses[0]
                         ? (const Lens *)options->lenses[i == 1 && options->lenses[1]]
                         : lens_id((Site){cx});
        if (!options->lenses[0] && of[i].document.codec != of[0].document.codec)
            return REFUSE(cx, "%s is %s and %s is %s, so they need a program with a lens for each",
                          of[0].path, of[0].document.codec->name, of[i].path,
                          of[i].document.codec->name);
    }
    replicas->rules.is_for_json = !options->lenses[0] && of->document.codec == &json_codec;
    if (!options->lenses[0])
        return true;
    replicas->rules.schema = lens_view_schema(of[0].lens);
    replicas->rules.is_for_documents = false;
    if (options->program)
        take_rules_from(cx, (const Program *)options->program, &replicas->rules);
    return true;
}

/* Returns one that is not blank or, if all are, one whose kind is known in another way. */
static const Replica *find_kinds(Replicas *replicas) {
    Context *cx = replicas->context->cx;
    const LoadOptions *load = &replicas->context->load;
    const Program *likely = replicas->likely_converter;
    const Replica *found = NULL;
    bool has_lens = replicas->options->lenses[0] || replicas->ignores_converters;
    for (Replica *replica = replicas->of; replica < replicas->of + replicas->count; replica++) {
        if (replica->is_blank)
            continue;
        replica->converter.program = has_lens ? NULL : likely;
        if (!has_lens && !converter_for_document(cx, load, &replica->document, &replica->converter))
            return NULL;
        likely = replica->converter.program;
        found = found ? found : replica;
    }
    for (Replica *replica = replicas->of;
         !found && !has_lens && replica < replicas->of + replicas->count; replica++) {
        if (!converter_for_name(cx, load, replica->path, NULL, &replica->converter))
            return NULL;
        found = replica->converter.program && replica->has_file ? replica : NULL;
    }
    return found ? found
                 : FAIL(cx, "%s %s and %s are missing or empty",
                        replicas->count > 2 ? "all the files such as" : "both",
                        replicas->of[0].path, replicas->of[1].path);
}

bool replicas_open(Replicas *replicas) {
    const Replica *known = replicas_each(replicas, parse) ? find_kinds(replicas) : NULL;
    bool has_converter = false;
    for (Replica *replica = replicas->of; known && replica < replicas->of + replicas->count;
         replica++) {
        if (replica->is_blank && !start_afresh(replicas, replica, known))
            return false;
        has_converter |= replica->converter.program != NULL;
    }
    if (!known || !(has_converter ? choose_shipped_lenses : choose_own_lenses)(replicas) ||
        !replicas_each(replicas, replica_get))
        return false;
    for (size_t i = 0; replicas->rules.usual && i < replicas->count; i++)
        if (!rules_learn(replicas->context->cx, &replicas->rules, replicas->of[i].cached))
            return false;
    return true;
}

void replicas_close(Replicas *replicas) {
    buffer_free(&replicas->rules.lists);
    for (size_t i = 0; i < replicas->count; i++) {
        cached_get_free(replicas->of[i].cached);
        buffer_free(&replicas->of[i].written);
        arena_adopt(&replicas->context->cx->arena, &replicas->of[i].cx.arena);
    }
}
