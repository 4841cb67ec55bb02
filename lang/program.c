#include "lang/program.h"

#include "core/file.h"
#include "lang/builtins.h"
#include "lang/check.h"
#include "lang/evaluate.h"
#include "lang/parser.h"
#include "lang/sources.h"

enum { DEEPEST_IMPORT = 30 };

typedef struct Loader {
    Context *cx;
    const LoadOptions *options;
    bool *settings_used;
    Module *prelude;
    struct File *files;
    Buffer definitions; /* of Binding *: every top-level one, each after those that it uses */
    Buffer tests;
    Buffer annotated; /* of NamedLens */
    Buffer schemas;   /* of NamedSchema */
    const Source *main;
    Program program;
    unsigned depth;
} Loader;

typedef struct File {
    Loader *loader;
    Location location;
    Module *module;
    bool is_main, is_checked;
    struct File *next;
} File;

static bool apply_settings(Loader *loader, Binding *binding) {
    for (size_t i = 0; i < loader->options->setting_count; i++) {
        Setting setting = loader->options->settings[i];
        if (!text_equal(setting.name, binding->name))
            continue;
        const Sort *sort = sort_resolved(binding->sort);
        if (sort->kind != SORT_DATA) {
            context_fail(loader->cx, "%s cannot be set to a text: it is not a name",
                         quoted(binding->name).string);
            error_in_program(loader->cx->error, binding->place);
            return false;
        }
        loader->settings_used[i] = true;
        binding->global->value = value_of(VALUE_TREE, tree_value_copy(loader->cx, setting.value));
        if (!binding->global->value.kind)
            return false;
    }
    return true;
}

static bool declare_definitions(File *file, Checker *checker, Binding *bindings) {
    Loader *loader = file->loader;
    if (!check_definitions(checker, bindings))
        return false;
    for (Binding *binding = bindings; binding; binding = binding->next) {
        if (!(binding->global = NEW(loader->cx, Thunk)) || !apply_settings(loader, binding) ||
            !BUFFER_PUSH(loader->cx, &loader->definitions, Binding *, binding))
            return false;
        if (file->is_main && checker->module == file->module &&
            sort_resolved(binding->sort)->kind == SORT_LENS)
            loader->program.last_lens = binding;
    }
    return true;
}

static Module *import(void *importer, Text name);
static bool declare_all(File *file, Module *module, const Decl *decl);

static bool declare(File *file, Module *module, const Decl *decl) {
    Context *cx = file->loader->cx;
    Checker checker = {.cx = cx, .module = module, .import = import, .importer = file};
    Module *other = NULL;
    switch (decl->kind) {
    case DECL_LET:
        return declare_definitions(file, &checker, decl->bindings);
    case DECL_OPEN:
        other = check_module_name(&checker, decl->name);
        return other && module_open(cx, module, other);
    case DECL_MODULE:
        other = allocate_copy(cx, &(Module){.outer = module}, sizeof *other);
        return other && declare_all(file, other, decl->body) &&
               module_nest(cx, module, decl->name->name, other);
    case DECL_TEST:
        return !file->is_main || (check_test(&checker, &decl->test) &&
                                  BUFFER_PUSH(cx, &file->loader->tests, Test, decl->test));
    }
    return false;
}

static bool declare_all(File *file, Module *module, const Decl *decl) {
    for (; decl; decl = decl->next)
        if (!declare(file, module, decl))
            return false;
    return true;
}

static Module *check_file(Loader *loader, Location location, const Decl *parsed, bool is_main) {
    Context *cx = loader->cx;
    Module *module = allocate_copy(cx, &(Module){.outer = loader->prelude}, sizeof *module);
    File *file = allocate_copy(cx, &(File){loader, location, module, is_main, false, loader->files},
                               sizeof *file);
    if (!parsed || !module || !file)
        return NULL;
    loader->files = file;
    if (++loader->depth > DEEPEST_IMPORT) {
        context_past_limit(cx, "modules load one another too deeply", DEEPEST_IMPORT);
        return NULL;
    }
    file->is_checked = declare_all(file, module, parsed->body);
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
    const Source *source = source_read(loader->cx, location);
    return source ? check_file(loader, location, parse_program(loader->cx, source), false) : NULL;
}

/* `MyLenses` is in MyLenses.fcl, myLenses.fcl or mylenses.fcl. */
static Module *import(void *importer, Text name) {
    const File *from = importer;
    Loader *loader = from->loader;
    char *file = format_string(loader->cx, "%.*s.fcl", (int)name.length, name.data);
    const size_t lowered[] = {0, 1, name.length};
    /* What is shipped means the same in every folder. */
    bool looks_around = !from->location.is_shipped;
    for (size_t i = 0; file && i < COUNT_OF(lowered); i++) {
        for (size_t k = 0; k < lowered[i]; k++)
            file[k] = to_lower(file[k]);
        Location location =
            source_locate(loader->cx, file, looks_around ? from->location.name : NULL,
                          looks_around ? loader->options->search_path : NULL);
        if (location.name)
            return load_module(loader, location);
    }
    return FAIL(loader->cx,
                "there is no module %s: no %s beside the program, on FOCAL_PATH or in the library",
                quoted(name).string, file ? file : "file");
}

/* Lists the main file's schemas, and its annotated functions that have made no lens. */
static bool note_for_checking(Loader *loader, const Binding *binding) {
    const Expr *definition = binding->definition;
    NamedSchema schema = {binding->name, binding->global->value.pointer};
    NamedLens unapplied = {binding->name, NULL};
    if (binding->place.source != loader->main)
        return true;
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
    Evaluator evaluator = {.cx = loader->cx, .annotated = &loader->annotated, .listed_source = loader->main};
    for (size_t i = 0; i < BUFFER_COUNT(&loader->definitions, Binding *); i++)
        if (!evaluate_global(&evaluator, BUFFER_ITEMS(&loader->definitions, Binding *)[i]).kind)
            return false;
    for (size_t i = 0; i < BUFFER_COUNT(&loader->definitions, Binding *); i++)
        if (!note_for_checking(loader, BUFFER_ITEMS(&loader->definitions, Binding *)[i]))
            return false;
    return true;
}

static const Program *load(Context *cx, Location location, const Source *source, const Decl *parsed,
                           const LoadOptions *options) {
    Loader loader = {.cx = cx, .main = source,
                     .options = options,
                     .settings_used = NEW_ARRAY(cx, bool, options->setting_count),
                     .prelude = builtin_module(cx, options->now),
                     .program.name = location.name};
    bool loaded = parsed && loader.settings_used && loader.prelude &&
                  (loader.prelude = load_module(&loader, (Location){"prelude.fcl", true})) &&
                  (loader.program.module = check_file(&loader, location, parsed, true)) &&
                  evaluate_definitions(&loader);
    buffer_free(&loader.definitions);
    loader.program.test_count = BUFFER_COUNT(&loader.tests, Test);
    loader.program.tests = buffer_finish(cx, &loader.tests);
    loader.program.annotated_count = BUFFER_COUNT(&loader.annotated, NamedLens);
    loader.program.annotated = buffer_finish(cx, &loader.annotated);
    loader.program.schema_count = BUFFER_COUNT(&loader.schemas, NamedSchema);
    loader.program.schemas = buffer_finish(cx, &loader.schemas);
    return loaded && loader.program.tests && loader.program.annotated && loader.program.schemas ? allocate_copy(cx, &loader.program, sizeof(Program))
                                          : NULL;
}

static const Program *load_file(Context *cx, Location location, const LoadOptions *options) {
    Source *source = source_read(cx, location);
    if (!source)
        return NULL;
    source->is_library = false;
    /* The prelude's own tests load it a second time, as any other file. */
    bool is_shipped = location.is_shipped && strcmp(location.name, "prelude.fcl") != 0;
    return load(cx, (Location){source->name, is_shipped}, source, parse_program(cx, source), options);
}

const Program *program_load(Context *cx, const char *path, const LoadOptions *options) {
    Location location = {0};
    if (!file_exists(path) && !strchr(path, '/'))
        location = source_locate(cx, path, NULL, options->search_path);
    return load_file(cx, location.name ? location : (Location){path, false}, options);
}

const Program *program_load_shipped(Context *cx, const char *name, const LoadOptions *options) {
    Location location = source_locate(cx, name, NULL, NULL);
    return location.name ? load_file(cx, location, options) : FAIL(cx, "%s is not shipped", name);
}

static const Program *load_text(Context *cx, const char *name, Text text,
                                const LoadOptions *options,
                                Decl *(*parse)(Context *, const Source *)) {
    text.data = copy_text(cx, text);
    const Source *source =
        text.data ? source_from_bytes(cx, copy_text(cx, text_of(name)), text) : NULL;
    return source ? load(cx, (Location){source->name, false}, source, parse(cx, source), options) : NULL;
}

const Program *program_from_text(Context *cx, const char *name, Text text,
                                 const LoadOptions *options) {
    return load_text(cx, name, text, options, parse_program);
}

const Program *program_from_expression(Context *cx, Text text, const LoadOptions *options) {
    return load_text(cx, "-e", text, options, parse_lens_expression);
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
    if (value.kind == VALUE_LENS)
        return value.pointer;
    if (value.kind || name)
        return FAIL(cx, "%s %s %s", program->name,
                    value.kind ? "has something that is not a lens under the name"
                               : "has no lens called",
                    quoted(text_of(name ? name : "main")).string);
    if (!program->last_lens)
        return FAIL(cx, "%s defines no lens", program->name);
    return as_lens(cx, program->last_lens->global->value);
}
