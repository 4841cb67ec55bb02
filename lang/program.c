#include "lang/program.h"

#include "core/file.h"
#include "lang/boom/parser.h"
#include "lang/builtins.h"
#include "lang/bx/parser.h"
#include "lang/check.h"
#include "lang/evaluate.h"
#include "lang/parser.h"
#include "lang/sources.h"

enum { DEEPEST_IMPORT = 30 };

typedef struct Loader {
    Context *cx;
    const LoadOptions *options;
    bool *settings_used;
    Module *prelude, *boom_prelude; /* each is loaded when it is first needed */
    struct File *files;
    Buffer definitions; /* of Binding *: every top-level one, each after those that it uses */
    Buffer tests;
    Buffer annotated; /* of NamedLens */
    Buffer schemas;   /* of NamedSchema */
    const Source *main;
    bool is_expression; /* the main source is one */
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

static bool is_in(const Source *source, const char *extension) {
    return text_ends(text_of(source->name), text_of(extension));
}

static bool apply_settings(Loader *loader, Binding *binding) {
    for (size_t i = 0; i < loader->options->setting_count; i++) {
        Setting setting = loader->options->settings[i];
        if (!text_equal(setting.name, binding->name))
            continue;
        const Sort *sort = sort_resolved(binding->sort);
        if (sort->kind != SORT_DATA && !is_in(binding->place.source, ".boom")) {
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

static bool add_definition(Loader *loader, Binding *binding) {
    return (binding->global = NEW(loader->cx, Thunk)) && apply_settings(loader, binding) &&
           BUFFER_PUSH(loader->cx, &loader->definitions, Binding *, binding);
}

static bool declare_definitions(File *file, Checker *checker, Binding *bindings) {
    Loader *loader = file->loader;
    if (!check_definitions(checker, bindings))
        return false;
    for (Binding *binding = bindings; binding; binding = binding->next) {
        if (!add_definition(loader, binding))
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

static bool define_for_boom(void *importer, Module *module, Binding *binding) {
    Loader *loader = ((File *)importer)->loader;
    return add_definition(loader, binding) &&
           (!binding->name.length || module_define(loader->cx, module, binding));
}

static bool test_for_boom(void *importer, const Test *test) {
    const File *file = importer;
    return !file->is_main || BUFFER_PUSH(file->loader->cx, &file->loader->tests, Test, *test);
}

static bool define_lens(File *file, Text name, const Lens *lens) {
    Context *cx = file->loader->cx;
    Binding *binding = allocate_copy(cx,
                                     &(Binding){.name = name,
                                                .place = lens->place,
                                                .sort = sort_simple(cx, 'l'),
                                                .global = NEW(cx, Thunk)},
                                     sizeof *binding);
    if (!binding || !binding->sort || !binding->global)
        return false;
    binding->global->value = value_of(VALUE_LENS, lens);
    return module_define(cx, file->module, binding);
}

/* Each procedure between two documents is a lens, and the first is also `main`. */
static bool declare_procedures(File *file, const Source *source) {
    Context *cx = file->loader->cx;
    const LoadOptions *options = file->is_main ? file->loader->options : &(LoadOptions){0};
    const Biflux *program = bx_load(cx, source, options->source_dtd, options->view_dtd);
    const Lens *first = program ? biflux_lens(cx, program, program->procedures) : NULL;
    if (program && !first) {
        context_fail(cx, "the first procedure is the lens, so it needs just a SOURCE of a type "
                         "s:NAME and a VIEW of a type v:NAME");
        error_in_program(cx->error, program->procedures->place);
    }
    for (const Procedure *each = first ? program->procedures : NULL; each; each = each->next) {
        const Lens *lens = biflux_lens(cx, program, each);
        if (lens && !define_lens(file, each->name, lens))
            return false;
    }
    return first && define_lens(file, TEXT("main"), first);
}

static Module *load_module(Loader *loader, Location location);

/* While a prelude is itself being loaded, it has only the built-in names around it. */
static Module *prelude_for(Loader *loader, bool is_boom) {
    Module **prelude = is_boom ? &loader->boom_prelude : &loader->prelude;
    if (!*prelude && (*prelude = is_boom ? boom_builtin_module(loader->cx)
                                         : builtin_module(loader->cx, loader->options->now)))
        *prelude = load_module(loader, (Location){is_boom ? "core.boom" : "prelude.fcl", true});
    return *prelude;
}

static bool declare_file(File *file, const Source *source) {
    Loader *loader = file->loader;
    Context *cx = loader->cx;
    if (is_in(source, ".bx"))
        return declare_procedures(file, source);
    bool is_users = file->is_main && !file->location.is_shipped;
    if (is_users && (loader->options->source_dtd || loader->options->view_dtd))
        return REFUSE(cx, "only a .bx program has a source and a view DTD");
    if (is_in(source, ".boom"))
        return boom_load(
            cx, source,
            (BoomHost){{.cx = cx, .module = file->module, .import = import, .importer = file},
                       define_for_boom,
                       test_for_boom});
    const Decl *parsed = (file->is_main && loader->is_expression ? parse_lens_expression
                                                                 : parse_program)(cx, source);
    return parsed && declare_all(file, file->module, parsed->body);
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
static Module *import(void *importer, Text name) {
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
    /* The prelude's own tests load it a second time, as any other file. */
    bool is_shipped = location.is_shipped && strcmp(location.name, "prelude.fcl") != 0 &&
                      strcmp(location.name, "core.boom") != 0;
    return load(cx, (Location){source->name, is_shipped}, source, false, options);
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
