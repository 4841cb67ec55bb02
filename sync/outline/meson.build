sources += files(
  'build.c',
  'changes.c',
  'keys.c',
  'meaning.c',
  'pair_parts.c',
  'soundness.c',
  'words.c',
)
