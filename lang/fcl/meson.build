sources += files(
  'lexer.c',
  'parse_declaration.c',
  'parse_expression.c',
)
