sources += files(
  'binary.c',
  'check_bounds.c',
)
