sources += files(
  'aligned.c',
  'chunk_index.c',
  'explain.c',
  'matcher.c',
  'pair_chunks.c',
  'unrelated.c',
)
