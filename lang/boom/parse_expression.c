#include "lang/boom/parser.h"

#include "core/date_time.h"
#include "core/limits.h"

Expr *boom_native(Boom *self, Native *native, const Token *first, Expr *a, Expr *b) {
    if (!a || self->parser.cx->error->raised)
        return NULL;
    a->next = b;
    return expr_native(&self->parser, native, first, a);
}

Expr *boom_with_data(Boom *self, Expr *expr, const void *data, size_t size) {
    return expr && (expr->data = allocate_copy(self->parser.cx, data, size)) ? expr : NULL;
}

bool boom_is_name(const Token *token) {
    static const char *const reserved[] = {
        "and", "begin", "end",    "error", "false", "forall", "fun",  "grammar", "in",    "into",
        "let", "match", "module", "of",    "open",  "test",   "true", "type",    "where", "with"};
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        if (token_is(token, reserved[i]))
            return false;
    return token->kind == TOKEN_WORD && !is_digit(token->text.data[0]) &&
           token->text.data[0] != '\'';
}

/* `<` is also less-than, which no `>` closes. */
static bool starts_chunk(const Token *token) {
    static const char *const ends[] = {"=", "&&", "||", "let", "test", "in", "with", "->"};
    if (!token_is(token, "<"))
        return false;
    for (long depth = 0; (++token)->kind != TOKEN_END && depth >= 0;) {
        depth += token_is(token, "(") - token_is(token, ")");
        for (size_t i = 0; !depth && i < COUNT_OF(ends); i++)
            if (token_is(token, ends[i]))
                return false;
        if (!depth && token_is(token, ">"))
            return true;
    }
    return false;
}

bool boom_starts_atom(const Token *token) {
    return boom_is_name(token) || boom_starts_literal(token) || token_is(token, "(") ||
           token_is(token, "#{") || token_is(token, "begin") || token_is(token, "grammar") ||
           starts_chunk(token);
}

static bool touches_next(const Token *token) {
    return token->place.offset + token->place.length == token[1].place.offset;
}

/* As in l.get, which has no spaces. */
static bool is_field(const Token *dot) {
    static const char *const fields[] = {"get",   "put",      "create", "stype",
                                         "vtype", "canonize", "choose"};
    for (size_t i = 0; token_is(dot, ".") && touches_next(dot) && i < COUNT_OF(fields); i++)
        if (token_is(dot + 1, fields[i]))
            return true;
    return false;
}

static Binding *find(const Boom *self, Text name) {
    for (const BoomLocal *local = self->locals; local; local = local->outer)
        if (text_equal(local->binding->name, name))
            return local->binding;
    return module_lookup(self->host.names.module, name).binding;
}

/* A built-in, whatever the program has called by its name. */
static Expr *builtin(Boom *self, Text name, const Token *first) {
    const Module *module = self->host.names.module;
    while (module->outer)
        module = module->outer;
    return boom_name_of(self, module_member(module, name).binding, first);
}

static Expr *applied(Boom *self, const Token *first, Expr *function, Expr *argument) {
    if (!function || !argument)
        return NULL;
    function->next = argument;
    return expr_new(&self->parser, EXPR_APPLY, first, function);
}

/* A.b is a module's member unless A is a value, when the dot is a concatenation or a field. */
static Expr *parse_variable(Boom *self) {
    Parser *parser = &self->parser;
    const Token *first = parser->token;
    Module *module = NULL;
    for (const Token *at = first;
         is_upper(at->text.data[0]) && token_is(at + 1, ".") && touches_next(at) &&
         touches_next(at + 1) && at[2].kind == TOKEN_WORD;
         parser->token = at += 2) {
        Meaning meaning = module ? module_member(module, at->text)
                                 : module_lookup(self->host.names.module, at->text);
        if ((module ? meaning.binding : find(self, at->text)) &&
            (!meaning.module || is_field(at + 1)))
            break;
        if (!(module = check_inner_module(&self->host.names, module, at->text, at->place)))
            return NULL;
    }
    const Token *name = parser->token++;
    Binding *binding = module ? module_member(module, name->text).binding : find(self, name->text);
    if (!binding) {
        check_refuse_unknown(&self->host.names, module, name->text);
        error_in_program(parser->cx->error, place_since(parser, first));
    }
    return boom_name_of(self, binding, first);
}

Expr *boom_parse_inner(Boom *self, BoomLevel level) {
    bool stopped = self->stops_at_arrow;
    self->stops_at_arrow = false;
    Expr *expr = boom_parse_level(self, level);
    self->stops_at_arrow = stopped;
    return expr;
}

static Expr *parse_chunk(Boom *self) {
    const Token *first = self->parser.token++;
    Expr *alignment = boom_parse_inner(self, LEVEL_UNION);
    Expr *lens = alignment;
    if (alignment && accept(&self->parser, ":")) {
        lens = boom_parse_inner(self, LEVEL_UNION);
    } else {
        Value zero = boom_int(self->parser.cx, 0);
        Expr *percent = boom_with_data(self, expr_native(&self->parser, form_constant, first, NULL),
                                       &zero, sizeof zero);
        alignment = applied(self, first, builtin(self, TEXT("sim"), first), percent);
    }
    return lens && expect(&self->parser, ">")
               ? applied(self, first,
                         applied(self, first, builtin(self, TEXT("chunk"), first), alignment), lens)
               : NULL;
}

static Expr *parse_list(Boom *self) {
    Parser *parser = &self->parser;
    const Token *first = parser->token++;
    Expr *element_type = boom_parse_type(self);
    Expr *elements = NULL;
    if (!element_type || !expect(parser, "}") || !expect(parser, "["))
        return NULL;
    for (Expr **link = &elements; !accept(parser, "]"); link = &(*link)->next)
        if ((elements && !expect(parser, ";")) || !(*link = boom_parse_inner(self, LEVEL_PAIR)))
            return NULL;
    Expr *type = boom_with_data(self, boom_native(self, form_type, first, element_type, NULL),
                                &(TypeKind){TYPE_NAMED}, sizeof(TypeKind));
    if (type)
        type->name = TEXT("t");
    return boom_native(self, form_ascribe, first, type,
                       expr_native(parser, form_list, first, elements));
}

static Expr *labelled(Boom *self, const Token *first, Expr *expr) {
    Text label = self->parser.token[1].text;
    self->parser.token += 2;
    if ((expr = boom_native(self, form_label, first, expr, NULL)))
        expr->name = label;
    return expr;
}

static bool starts_label(const Token *token) {
    return token_is(token, ":") && token[1].kind == TOKEN_WORD && label_marks(token[1].text) >= 0;
}

/* A label that stands last in brackets is for all that they hold. */
static Expr *parse_bracketed(Boom *self) {
    Parser *parser = &self->parser;
    const Token *first = parser->token++;
    Expr *expr = boom_parse_inner(self, LEVEL_COMPOSE);
    if (expr && starts_label(parser->token))
        expr = labelled(self, first, expr);
    else if (expr && accept(parser, ":"))
        expr = boom_native(self, form_ascribe, first, boom_parse_type(self), expr);
    return expr && expect(parser, token_is(first, "(") ? ")" : "end") ? expr : NULL;
}

static Expr *parse_simple(Boom *self) {
    const Token *token = self->parser.token;
    if (boom_starts_literal(token))
        return boom_parse_literal(self);
    if (boom_is_name(token))
        return parse_variable(self);
    if (token_is(token, "(") || token_is(token, "begin"))
        return parse_bracketed(self);
    if (token_is(token, "<") || token_is(token, "#{"))
        return token_is(token, "<") ? parse_chunk(self) : parse_list(self);
    return token_is(token, "grammar") ? boom_parse_grammar(self)
                                      : expected(&self->parser, "an expression");
}

static bool parse_count(Parser *parser, size_t *count) {
    int64_t number = 0;
    if (parser->token->kind != TOKEN_WORD || !parse_natural(parser->token->text, &number) ||
        number > LIMIT_STRING_LENS_DEPTH)
        return expected(parser, "a number up to 2000");
    parser->token++;
    *count = (size_t)number;
    return true;
}

static Expr *parse_repeat(Boom *self, const Token *first, Expr *expr) {
    Parser *parser = &self->parser;
    const Token *sign = parser->token++;
    Repeat repeat = {token_is(sign, "+"), token_is(sign, "?") ? 1 : SIZE_MAX};
    if (token_is(sign, "{")) {
        if (!parse_count(parser, &repeat.least))
            return NULL;
        if (!accept(parser, ","))
            repeat.most = repeat.least;
        else if (!token_is(parser->token, "}") && !parse_count(parser, &repeat.most))
            return NULL;
        if (repeat.most < repeat.least)
            return expected(parser, "a second number that is not less than the first");
    }
    return !token_is(sign, "{") || expect(parser, "}")
               ? boom_with_data(self, boom_native(self, form_repeat, first, expr, NULL), &repeat,
                                sizeof repeat)
               : NULL;
}

Expr *boom_parse_postfix(Boom *self) {
    Parser *parser = &self->parser;
    const Token *first = parser->token;
    Expr *expr = parser_enter(parser) ? parser_leave(parser, parse_simple(self)) : NULL;
    for (const Token *token = NULL; expr && (token = parser->token);) {
        if (token_is(token, "{") && !is_digit(text_at(token[1].text, 0))) {
            /* A type's arguments are not needed to check it as it runs. */
            parser->token++;
            expr = boom_parse_type(self) && expect(parser, "}") ? expr : NULL;
        } else if (token_is(token, "*") || token_is(token, "+") || token_is(token, "?") ||
                   token_is(token, "{")) {
            expr = parse_repeat(self, first, expr);
        } else if (is_field(token)) {
            parser->token += 2;
            expr = applied(self, first, builtin(self, token[1].text, first), expr);
        } else if (starts_label(token) && !token_is(token + 2, ")")) {
            expr = labelled(self, first, expr);
        } else {
            break;
        }
    }
    return expr;
}

static Expr *parse_application(Boom *self) {
    Parser *parser = &self->parser;
    const Token *first = parser->token;
    if (token_is(first, "let") || token_is(first, "fun") || token_is(first, "match"))
        return parser_enter(parser)
                   ? parser_leave(parser, (token_is(first, "let")   ? boom_parse_let
                                           : token_is(first, "fun") ? boom_parse_fun
                                                                    : boom_parse_match)(self))
                   : NULL;
    Expr *expr = boom_parse_postfix(self);
    while (expr && (accept(parser, "into") || boom_starts_atom(parser->token)))
        expr = applied(self, first, expr, boom_parse_postfix(self));
    return expr;
}

static Native *operator_at(const Boom *self, BoomLevel level) {
    static const struct {
        const char *sign;
        BoomLevel level;
        Native *native;
    } operators[] = {{";", LEVEL_COMPOSE, form_compose},  {",", LEVEL_PAIR, form_pair},
                     {"||", LEVEL_OR, form_or},           {"&&", LEVEL_AND, form_and},
                     {"=", LEVEL_COMPARE, form_compare},  {"<", LEVEL_COMPARE, form_compare},
                     {">", LEVEL_COMPARE, form_compare},  {"<=", LEVEL_COMPARE, form_compare},
                     {">=", LEVEL_COMPARE, form_compare}, {"|", LEVEL_UNION, form_union},
                     {"-", LEVEL_MINUS, form_minus},      {"&", LEVEL_MINUS, form_both},
                     {"~", LEVEL_SWAP, form_swap},        {".", LEVEL_CONCAT, form_concat},
                     {"<->", LEVEL_ARROW, form_arrow}};
    if ((level == LEVEL_ARROW && self->stops_at_arrow) ||
        (level == LEVEL_UNION && boom_starts_arm(self->parser.token)))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (operators[i].level == level && token_is(self->parser.token, operators[i].sign))
            return operators[i].native;
    return NULL;
}

Expr *boom_parse_level(Boom *self, BoomLevel level) {
    if (level == LEVEL_APPLY)
        return parse_application(self);
    Parser *parser = &self->parser;
    const Token *first = parser->token;
    Expr *expr = boom_parse_level(self, level + 1);
    for (Native *native = NULL; expr && (native = operator_at(self, level));) {
        Text sign = parser->token->text;
        Expr *last = expr;
        /* A run of these is one step, which is far cheaper to check than one for each. */
        do {
            parser->token++;
            if (!(last = last->next = boom_parse_level(self, level + 1)))
                return NULL;
        } while ((native == form_concat || native == form_union) && operator_at(self, level));
        if ((expr = expr_native(parser, native, first, expr)))
            expr->name = sign;
    }
    return expr;
}
