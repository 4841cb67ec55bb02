sources += files(
  'codec.c',
  'read.c',
  'write.c',
  'write_string.c',
)
