/* Procedures, and the two DTDs. */
#include "lang/bx/parser.h"

static BxPattern *parameter(Bx *self, Text name, Place place, const XmlType *type, Side side) {
    return BX_NEW(self, BxPattern, PATTERN_TYPE, place, type,
                  .variable = BX_NEW(self, Variable, name, place, type, side));
}

static BxPattern *parse_parameter(Bx *self) {
    size_t start = self->at;
    Side side = bx_accept(self, "SOURCE") ? SIDE_SOURCE
                : bx_accept(self, "VIEW") ? SIDE_VIEW
                                          : SIDE_NEITHER;
    const Tree *name = bx_variable(self);
    /* Fig. 6 of the paper leaves it out. */
    bx_accept(self, "AS");
    const XmlType *type = name ? bx_type(self) : NULL;
    return type ? parameter(self, tree_text(name), bx_since(self, start), type, side) : NULL;
}

static Procedure *parse_procedure(Bx *self) {
    size_t start = self->at;
    const Tree *name = bx_expect(self, "PROCEDURE") ? bx_name(self) : NULL;
    Procedure *procedure = name && bx_expect(self, "(")
                               ? BX_NEW(self, Procedure, tree_text(name), bx_since(self, start))
                               : NULL;
    for (BxPattern **link = procedure ? &procedure->parameters : NULL;
         link && !bx_accept(self, ")"); link = &(*link)->next)
        if ((procedure->parameters && !bx_accept(self, ",") && !bx_expect(self, ")")) ||
            !(*link = parse_parameter(self)))
            return NULL;
    return procedure && bx_expect(self, "=") && (procedure->body = bx_statements(self)) ? procedure
                                                                                        : NULL;
}

/* A statement alone has $source and $view, as in section 2 of the paper. */
static Procedure *parse_lone_statement(Bx *self) {
    Statement *body = bx_statements(self);
    BxPattern *source = body ? parameter(self, TEXT("$source"), body->place,
                                         grammar_root(self->cx, self->program->source), SIDE_SOURCE)
                             : NULL;
    if (source)
        source->next = parameter(self, TEXT("$view"), body->place,
                                 grammar_root(self->cx, self->program->view), SIDE_VIEW);
    return source ? BX_NEW(self, Procedure, TEXT("main"), body->place, source, body) : NULL;
}

static const Grammar *grammar_of(Context *cx, const Source *source, const char *path,
                                 const char *side) {
    int stem = (int)(strlen(source->name) - strlen(".bx"));
    const Grammar *grammar =
        grammar_read(cx, path ? path : format_string(cx, "%.*s.%s.dtd", stem, source->name, side));
    if (!grammar) {
        char preface[ERROR_TEXT_SIZE];
        format_into(preface, sizeof preface, "%s needs its %s DTD, beside it or from --%s-dtd",
                    source->name, side, side);
        error_preface(cx->error, preface);
    }
    return grammar;
}

const Biflux *bx_load(Context *cx, const Source *source, const char *source_dtd,
                      const char *view_dtd) {
    Biflux *program = NEW(cx, Biflux);
    Bx self = {cx, source, program};
    if (!program || !(program->source = grammar_of(cx, source, source_dtd, "source")) ||
        !(program->view = grammar_of(cx, source, view_dtd, "view")))
        return NULL;
    bx_skip(&self, 0);
    Procedure *last = program->procedures =
        bx_sees(&self, "PROCEDURE") ? parse_procedure(&self) : parse_lone_statement(&self);
    while (last && bx_rest(&self).length)
        last = last->next = bx_sees(&self, "PROCEDURE")
                                ? parse_procedure(&self)
                                : bx_expected(&self, "\";\", PROCEDURE or the end of the program");
    return last && biflux_check(cx, program) ? program : NULL;
}
