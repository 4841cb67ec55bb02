sources += files(
  'checked_write.c',
  'detect_format.c',
  'open.c',
  'put.c',
)
