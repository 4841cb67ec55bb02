sources += files(
  'codec.c',
  'entity_references.c',
  'libxml.c',
  'markup.c',
  'read_expat.c',
  'read_fast.c',
  'tokens.c',
  'tree_builder.c',
  'validate_file.c',
)
subdir('dtd')
subdir('html')
subdir('plist')
subdir('write')
