sources += files(
  'alignment.c',
  'case.c',
  'pattern.c',
  'statement.c',
  'term.c',
  'view.c',
)
