sources += files(
  'codec.c',
  'read.c',
  'tags.c',
)
