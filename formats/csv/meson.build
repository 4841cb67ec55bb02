sources += files(
  'cells.c',
  'read.c',
  'write.c',
)
