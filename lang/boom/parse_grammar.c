#include "lang/boom/parser.h"

/* Is this the name of a production of the grammar that starts at `token`? */
static bool is_production(const Token *token, const Token *name) {
    for (size_t depth = 0; token->kind != TOKEN_END; token++) {
        depth += token_is(token, "grammar") || token_is(token, "begin");
        if (token_is(token, "end") && --depth == 0)
            break;
        if (depth == 1 && token_is(token + 1, "::=") && name->kind == TOKEN_WORD &&
            text_equal(token->text, name->text))
            return true;
    }
    return false;
}

static bool is_variable_of(const GrammarRule *rule, const Token *token) {
    for (const GrammarAtom *atom = rule->left; atom && token->kind == TOKEN_WORD; atom = atom->next)
        if (text_equal(atom->variable, token->text))
            return true;
    return false;
}

static bool parse_atoms(Boom *self, const Token *grammar, GrammarRule *rule, GrammarAtom **link) {
    Parser *parser = &self->parser;
    bool is_left = link == &rule->left;
    for (; boom_starts_atom(parser->token); link = &(*link)->next) {
        GrammarAtom *atom = *link = NEW(parser->cx, GrammarAtom);
        if (!atom)
            return false;
        if (is_left ? boom_is_name(parser->token) && token_is(parser->token + 1, ":")
                    : is_variable_of(rule, parser->token)) {
            atom->variable = parser->token->text;
            parser->token += 1 + is_left;
        }
        if (is_left && atom->variable.length && is_production(grammar, parser->token))
            atom->production = parser->token++->text;
        else if ((is_left || !atom->variable.length) && !(atom->expr = boom_parse_postfix(self)))
            return false;
    }
    return true;
}

Expr *boom_parse_grammar(Boom *self) {
    Parser *parser = &self->parser;
    const Token *first = parser->token++;
    GrammarRule *rules = NULL;
    GrammarRule **link = &rules;
    for (size_t production = 0; !production || accept(parser, "and"); production++) {
        const Token *name = parser->token;
        if (!boom_is_name(name))
            return expected(parser, "a production's name");
        parser->token++;
        if (!expect(parser, "::="))
            return NULL;
        accept(parser, "|");
        do {
            const Token *start = parser->token;
            GrammarRule *rule = *link =
                allocate_copy(parser->cx, &(GrammarRule){production, name->text}, sizeof *rule);
            if (!rule || !parse_atoms(self, first, rule, &rule->left) || !expect(parser, "<->") ||
                !parse_atoms(self, first, rule, &rule->right))
                return NULL;
            rule->place = place_since(parser, start);
            link = &rule->next;
        } while (accept(parser, "|"));
    }
    Expr *grammar = expect(parser, "end") ? expr_native(parser, form_grammar, first, NULL) : NULL;
    if (grammar)
        grammar->data = rules;
    return grammar;
}
