sources += files(
  'arena.c',
  'buffer.c',
  'context.c',
  'date_time.c',
  'encoding.c',
  'error.c',
  'file.c',
  'hash_table.c',
  'suggestion.c',
  'text.c',
  'threads.c',
  'utf8.c',
)
