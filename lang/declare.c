/* Taking in the definitions and tests of one file, in any of the three languages. */
#include "lang/loader.h"

#include "lang/boom/parser.h"
#include "lang/bx/parser.h"
#include "lang/check_sorts.h"
#include "lang/evaluate.h"
#include "lang/fcl/parser.h"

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

static bool declare_all(File *file, Module *module, const Decl *decl);

static bool declare(File *file, Module *module, const Decl *decl) {
    Context *cx = file->loader->cx;
    Checker checker = {.cx = cx, .module = module, .import = import_module, .importer = file};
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

bool declare_file(File *file, const Source *source) {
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
            (BoomHost){
                {.cx = cx, .module = file->module, .import = import_module, .importer = file},
                define_for_boom,
                test_for_boom});
    const Decl *parsed = (file->is_main && loader->is_expression ? parse_lens_expression
                                                                 : parse_program)(cx, source);
    return parsed && declare_all(file, file->module, parsed->body);
}
