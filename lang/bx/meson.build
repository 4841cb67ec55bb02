sources += files(
  'parse_constructor.c',
  'parse_pattern.c',
  'parse_program.c',
  'parse_statement.c',
  'parse_term.c',
  'scanner.c',
)
