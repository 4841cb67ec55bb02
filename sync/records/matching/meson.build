sources += files(
  'additions.c',
  'clues.c',
  'doubts.c',
  'equal_rows.c',
  'evidence.c',
  'past.c',
  'weigh.c',
)
