sources += files(
  'check.c',
  'flows.c',
  'shrink.c',
  'trials.c',
)
