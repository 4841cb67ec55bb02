sources += files(
  'basic.c',
  'chunk_boundaries.c',
  'chunks.c',
  'compose.c',
  'concat_union_star.c',
  'construct.c',
  'quotients.c',
  'run.c',
  'wrappers.c',
)
subdir('regex')
subdir('secure')
