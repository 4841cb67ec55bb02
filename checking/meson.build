sources += files(
  'check.c',
  'shrink.c',
  'trials.c',
)
