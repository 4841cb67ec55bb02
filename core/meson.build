sources += files(
  'arena.c',
  'buffer.c',
  'calendar.c',
  'context.c',
  'encoding.c',
  'error.c',
  'file.c',
  'memo.c',
  'suggestion.c',
  'text.c',
  'threads.c',
  'utf8.c',
)
