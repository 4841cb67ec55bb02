#include "lang/loader.h"

#include "core/file.h"
#include "lang/boom/values.h"
#include "lang/builtins.h"
#include "lang/evaluate.h"

enum { DEEPEST_IMPORT = 30 };

static Module *load_module(Loader *loader, Location location);

/* While a prelude is itself being loaded, it has only the built-in names around it. */
static Module *prelude_for(Loader *loader, bool is_boom) {
    Module **prelude = is_boom ? &loader->boom_prelude : &loader->prelude;
    if (!*prelude && (*prelude = is_boom ? boom_builtin_module(loader->cx)
                                         : builtin_module(loader->cx, loader->options->now)))
        *prelude = load_module(loader, (Location){is_boom ? "core.boom" : "prelude.fcl", true});
    return *prelude;
}

static Module *check_file(Loader *loader, Location location, const Source *source) {
    Context *cx = loader->cx;
    Module *prelude = source ? prelude_for(loader, is_in(source, ".boom")) : NULL;
    Module *module =
        prelude ? allocate_copy(cx, &(Module){.outer = prelude}, sizeof *module) : NULL;
    File *file = module ? allocate_copy(cx,
                                        &(File){loader, location, module, source == loader->main,
                                                false, loader->files},
                                        sizeof *file)
                        : NULL;
    if (!file)
        return NULL;
    loader->files = file;
    if (++loader->depth > DEEPEST_IMPORT) {
        context_past_limit(cx, "modules load one another too deeply", DEEPEST_IMPORT);
        return NULL;
    }
    file->is_checked = declare_file(file, source);
    loader->depth--;
    return file->is_checked ? module : NULL;
}

static Module *load_module(Loader *loader, Location location) {
    for (const File *file = loader->files; file; file = file->next)
        if (file->location.is_shipped == location.is_shipped &&
            strcmp(file->location.name, location.name) == 0)
            return file->is_checked
                       ? file->module
                       : FAIL(loader->cx, "%s and this module use each other", location.name);
    return check_file(loader, location, source_read(loader->cx, location));
}

/* `MyLenses` is in MyLenses.fcl, myLenses.fcl or mylenses.fcl, or a file of another language. What
 * is near comes before what is shipped, and what is shipped means the same in every folder. */
Module *import_module(void *importer, Text name) {
    static const char *const extensions[] = {"fcl", "boom", "bx"};
    const File *from = importer;
    Loader *loader = from->loader;
    const size_t lowered[] = {0, 1, name.length};
    bool looks_around = !from->location.is_shipped;
    Location shipped = {0};
    for (size_t i = 0; i < COUNT_OF(extensions) * COUNT_OF(lowered); i++) {
        char *file = format_string(loader->cx, "%.*s.%s", (int)name.length, name.data,
                                   extensions[i / COUNT_OF(lowered)]);
        if (!file)
            return NULL;
        for (size_t k = 0; k < lowered[i % COUNT_OF(lowered)]; k++)
            file[k] = to_lower(file[k]);
        Location location =
            source_locate(loader->cx, file, looks_around ? from->location.name : NULL,
                          looks_around ? loader->options->search_path : NULL);
        if (location.name && !location.is_shipped)
            return load_module(loader, location);
        shipped = shipped.name ? shipped : location;
    }
    return shipped.name ? load_module(loader, shipped)
                        : FAIL(loader->cx,
                               "there is no module %s: no .fcl, .boom or .bx file of that name "
                               "beside the program, on FOCAL_PATH or in the library",
                               quoted(name).string);
}

/* Lists the main file's schemas, and its annotated functions that have made no lens. */
static bool note_for_checking(Loader *loader, const Binding *binding) {
    const Expr *definition = binding->definition;
    NamedSchema schema = {binding->name, binding->global->value.pointer};
    NamedLens unapplied = {binding->name, NULL};
    if (binding->place.source != loader->main)
        return true;
    if (binding->global->value.kind == VALUE_STRING_LENS && binding->name.length &&
        !((const StringLens *)binding->global->value.pointer)->is_canonizer) {
        NamedLens named = {binding->name, as_lens(loader->cx, binding->global->value)};
        if (module_member(loader->program.module, binding->name).binding == binding)
            loader->program.last_lens = binding;
        return named.lens && BUFFER_PUSH(loader->cx, &loader->annotated, NamedLens, named);
    }
    if (binding->global->value.kind == VALUE_SCHEMA)
        return BUFFER_PUSH(loader->cx, &loader->schemas, NamedSchema, schema);
    if (definition->kind != EXPR_FUNCTION || definition->operands->kind != EXPR_TYPED)
        return true;
    for (size_t i = 0; i < BUFFER_COUNT(&loader->annotated, NamedLens); i++)
        if (BUFFER_ITEMS(&loader->annotated, NamedLens)[i].name.data == binding->name.data)
            return true;
    return BUFFER_PUSH(loader->cx, &loader->annotated, NamedLens, unapplied);
}

static bool evaluate_definitions(Loader *loader) {
    for (size_t i = 0; i < loader->options->setting_count; i++)
        if (!loader->settings_used[i])
            return REFUSE(loader->cx, "the program has no top-level name %s to set",
                          quoted(loader->options->settings[i].name).string);
    Evaluator evaluator = {
        .cx = loader->cx, .annotated = &loader->annotated, .listed_source = loader->main};
    for (size_t i = 0; i < BUFFER_COUNT(&loader->definitions, Binding *); i++)
        if (!evaluate_global(&evaluator, BUFFER_ITEMS(&loader->definitions, Binding *)[i]).kind)
            return false;
    for (size_t i = 0; i < BUFFER_COUNT(&loader->definitions, Binding *); i++)
        if (!note_for_checking(loader, BUFFER_ITEMS(&loader->definitions, Binding *)[i]))
            return false;
    return true;
}

static const Program *load(Context *cx, Location location, const Source *source, bool is_expression,
                           const LoadOptions *options) {
    Loader loader = {.cx = cx,
                     .main = source,
                     .is_expression = is_expression,
                     .options = options,
                     .settings_used = NEW_ARRAY(cx, bool, options->setting_count),
                     .program.name = location.name};
    bool loaded = loader.settings_used &&
                  (loader.program.module = check_file(&loader, location, source)) &&
                  evaluate_definitions(&loader);
    buffer_free(&loader.definitions);
    loader.program.test_count = BUFFER_COUNT(&loader.tests, Test);
    loader.program.tests = buffer_finish(cx, &loader.tests);
    loader.program.annotated_count = BUFFER_COUNT(&loader.annotated, NamedLens);
    loader.program.annotated = buffer_finish(cx, &loader.annotated);
    loader.program.schema_count = BUFFER_COUNT(&loader.schemas, NamedSchema);
    loader.program.schemas = buffer_finish(cx, &loader.schemas);
    return loaded && loader.program.tests && loader.program.annotated && loader.program.schemas
               ? allocate_copy(cx, &loader.program, sizeof(Program))
               : NULL;
}

static const Program *load_file(Context *cx, Location location, const LoadOptions *options) {
    Source *source = source_read(cx, location);
    if (!source)
        return NULL;
    source->is_library = false;
    return load(cx, (Location){source->name, location.is_shipped}, source, false, options);
}

const Program *program_load(Context *cx, const char *path, const LoadOptions *options) {
    Location location = {0};
    if (!file_exists(path) && !strchr(path, '/'))
        location = source_locate(cx, path, NULL, options->search_path);
    const char *longer =
        location.name || file_exists(path) ? NULL : format_string(cx, "%s.fcl", path);
    if (longer &&
        (file_exists(longer) || source_locate(cx, longer, NULL, options->search_path).name))
        return FAIL(cx, "there is no program %s; did you mean %s?", path, longer);
    return load_file(cx, location.name ? location : (Location){path, false}, options);
}

const Program *program_load_shipped(Context *cx, const char *name, const LoadOptions *options) {
    Location location = source_locate(cx, name, NULL, NULL);
    return location.name ? load_file(cx, location, options) : FAIL(cx, "%s is not shipped", name);
}

static const Program *load_text(Context *cx, const char *name, Text text,
                                const LoadOptions *options, bool is_expression) {
    text.data = copy_text(cx, text);
    const Source *source =
        text.data ? source_from_bytes(cx, copy_text(cx, text_of(name)), text) : NULL;
    return source ? load(cx, (Location){source->name, false}, source, is_expression, options)
                  : NULL;
}

const Program *program_from_text(Context *cx, const char *name, Text text,
                                 const LoadOptions *options) {
    return load_text(cx, name, text, options, false);
}

const Program *program_from_expression(Context *cx, Text text, const LoadOptions *options) {
    return load_text(cx, "-e", text, options, true);
}

Value program_value(const Program *program, const char *name) {
    const Module *module = program->module;
    for (const char *dot = NULL; module && (dot = strchr(name, '.')); name = dot + 1)
        module = module_member(module, (Text){name, (size_t)(dot - name)}).module;
    const Binding *binding = module ? module_member(module, text_of(name)).binding : NULL;
    return binding ? binding->global->value : FAILED;
}

const Lens *program_lens(Context *cx, const Program *program, const char *name) {
    Value value = program_value(program, name ? name : "main");
    if (value.kind == VALUE_LENS || value.kind == VALUE_STRING_LENS || value.kind == VALUE_REGEX)
        return as_lens(cx, value);
    Suggestion suggestion = {text_of(name ? name : "")};
    if (!value.kind)
        module_suggest(program->module, false, &suggestion);
    if (value.kind || name)
        return FAIL(
            cx, "%s %s %s%s", program->name,
            value.kind ? "has something that is not a lens under the name" : "has no lens called",
            quoted(text_of(name ? name : "main")).string, suggestion_text(&suggestion).string);
    if (!program->last_lens)
        return FAIL(cx, "%s defines no lens", program->name);
    return as_lens(cx, program->last_lens->global->value);
}
