sources += files(
  'builtins.c',
  'contracts.c',
  'grammars.c',
  'lexer.c',
  'operators.c',
  'parse_binding.c',
  'parse_declaration.c',
  'parse_expression.c',
  'parse_grammar.c',
  'parse_literal.c',
  'parse_type.c',
  'values.c',
)
