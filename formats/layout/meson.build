sources += files(
  'moved_pieces.c',
  'pair_pieces.c',
  'shared_ends.c',
  'splice.c',
  'writer.c',
)
