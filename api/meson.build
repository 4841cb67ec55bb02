sources += files(
  'check.c',
  'context.c',
  'convert.c',
  'documents.c',
  'lenses.c',
  'programs.c',
  'sync.c',
  'terms.c',
  'trees.c',
)
